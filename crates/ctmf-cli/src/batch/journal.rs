//! A file of result lines that a later run can go on with.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Take, Write};

use anyhow::{Context, Result, bail};
use ctmf_report::LineFormat;

use super::checkpoint::{Checkpoint, Files, Start};
use crate::output::cannot_write;

const CHANGED: &str =
    "--resume finds other results in it than these inputs give, so the inputs or options changed";

pub struct Journal<'a> {
    files: &'a Files,
    checkpoint: Checkpoint,
    file: File,
    /// The bytes of whole lines that the file began with.
    kept: u64,
    /// Those of them that are yet to be compared with what is written. Until then, nothing changes.
    unchecked: Option<Take<BufReader<File>>>,
    done: Option<u64>,
    failed: u64,
}

impl<'a> Journal<'a> {
    pub fn open(
        files: &'a Files,
        checkpoint: Checkpoint,
        format: LineFormat,
        count: u64,
    ) -> Result<Self> {
        let (start, path) =
            (checkpoint.start, if checkpoint.beside { &files.partial } else { &files.output });
        if start == Start::Afresh {
            files.forget()?;
            files.save(&checkpoint)?;
        }
        let file = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)
            .with_context(|| cannot_write(Some(path)))?;

        let mut reader = BufReader::new(File::open(path)?);
        let (mut line, mut kept, mut whole, mut failed) = (Vec::new(), 0, 0, 0);
        let headers = u64::from(format == LineFormat::Csv);
        while reader.read_until(b'\n', &mut line)? > 0 {
            match format.is_failure(&line) {
                Some(is_failure) => failed += u64::from(is_failure && whole >= headers),
                // Only a last line can be half-written, and a first must be shown to be ours.
                None if start == Start::Unvouched && (line.ends_with(b"\n") || whole == 0) => {}
                None => break,
            }
            (kept, whole) = (kept + line.len() as u64, whole + 1);
            line.clear();
        }
        if whole > headers + count {
            bail!("cannot resume {}: it has more lines than there are scenarios", path.display());
        }

        let mut journal =
            Self { files, checkpoint, file, kept, unchecked: None, done: None, failed: 0 };
        if start == Start::Unvouched && kept > 0 {
            reader.rewind()?;
            journal.unchecked = Some(reader.take(kept));
        } else {
            (journal.done, journal.failed) = ((whole > 0).then(|| whole - headers), failed);
            journal.start_appending().with_context(|| cannot_write(Some(path)))?;
        }
        Ok(journal)
    }

    /// How many scenarios need not be written again; `None` if even the header does.
    pub fn done(&self) -> Option<u64> {
        self.done
    }

    /// How many of those failed.
    pub fn failed(&self) -> u64 {
        self.failed
    }

    fn start_appending(&mut self) -> io::Result<()> {
        self.unchecked = None;
        self.file.set_len(self.kept)?;
        self.file.seek(SeekFrom::Start(self.kept))?;
        if self.checkpoint.start == Start::Unvouched {
            self.files.save(&self.checkpoint).map_err(io::Error::other)
        } else {
            Ok(())
        }
    }

    pub fn finish(self) -> Result<()> {
        let Files { output, partial, .. } = self.files;
        if self.unchecked.is_some() {
            bail!("{}: {CHANGED}", cannot_write(Some(output)));
        }
        let commit = || {
            self.file.sync_all()?;
            if self.checkpoint.beside {
                fs::metadata(output)
                    .map_or(Ok(()), |old| self.file.set_permissions(old.permissions()))?;
                fs::rename(partial, output)?;
            }
            io::Result::Ok(())
        };
        commit().with_context(|| cannot_write(Some(output)))?;
        self.files.forget()
    }
}

impl Write for Journal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(unchecked) = &mut self.unchecked else { return self.file.write(bytes) };
        let existing = unchecked.fill_buf()?;
        let count = existing.len().min(bytes.len());
        if existing[..count] != bytes[..count] {
            return Err(io::Error::other(CHANGED));
        }
        unchecked.consume(count);
        if unchecked.limit() == 0 {
            self.start_appending()?;
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
