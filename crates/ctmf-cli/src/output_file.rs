//! Output files that appear only when they are complete.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Whether two paths lead to one regular file, through any links. `-` is standard input.
pub fn is_same_file(input: &Path, output: &Path) -> bool {
    // Opening a pipe to compare it would block, or eat its data.
    let handle =
        |path: &Path| path.is_file().then(|| same_file::Handle::from_path(path).ok()).flatten();
    let input =
        if input == Path::new("-") { same_file::Handle::stdin().ok() } else { handle(input) };
    input.is_some() && input == handle(output)
}

/// A file that replaces its destination on [`OutputFile::commit`], and vanishes if dropped.
#[derive(Debug)]
pub enum OutputFile {
    /// A temporary file beside the destination.
    Pending(NamedTempFile, PathBuf),
    /// A device or pipe, which cannot be replaced.
    Direct(File),
}

impl OutputFile {
    /// Starts a file for `path`. A link is followed, and an old file's permissions are kept.
    pub fn create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self::Direct(File::options().write(true).open(path)?));
        }
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        // Its own error would name the temporary file, not the missing folder.
        fs::metadata(folder)?;
        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new().prefix(".ctmf-").make_in(folder, create)?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self::Pending(file, path))
    }

    /// Puts the file in its place.
    pub fn commit(self) -> io::Result<()> {
        let Self::Pending(file, path) = self else { return Ok(()) };
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    }

    fn file(&mut self) -> &mut File {
        match self {
            Self::Pending(file, _) => file.as_file_mut(),
            Self::Direct(file) => file,
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}
