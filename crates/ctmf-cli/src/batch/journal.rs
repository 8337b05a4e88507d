//! A file of result lines that a later run can go on with.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Take, Write};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use ctmf_report::LineFormat;
use sha2::{Digest, Sha256};

use super::CHECKPOINT_INTERVAL;
use super::checkpoint::{Checkpoint, Files, Start, Written};
use crate::output::cannot_write;

const CHANGED: &str = "--resume finds other results in it than these inputs give, so the inputs or options changed, or the file did; leave out --resume to start again";

/// The length and the hash of the bytes so far.
#[derive(Default)]
struct Prefix {
    bytes: u64,
    hasher: Sha256,
}

impl Prefix {
    /// That of a file's first `bytes`, or of all that it has.
    fn of(path: &Path, bytes: u64) -> io::Result<Self> {
        let mut hasher = Sha256::new();
        let bytes = io::copy(&mut File::open(path)?.take(bytes), &mut hasher)?;
        Ok(Self { bytes, hasher })
    }

    fn extend(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len() as u64;
        self.hasher.update(bytes);
    }

    fn written(&self) -> Written {
        Written { bytes: self.bytes, hash: format!("{:x}", self.hasher.clone().finalize()) }
    }
}

pub struct Journal<'a> {
    files: &'a Files,
    checkpoint: Checkpoint,
    path: &'a Path,
    file: File,
    /// When the checkpoint was last saved.
    saved: Instant,
    /// The whole lines that the file began with, and then what is appended.
    kept: Prefix,
    /// Old lines that are yet to be compared with what is written. Until then, nothing changes.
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
        let (mut start, path) =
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

        // What came after the last checkpoint is written again.
        let mut vouched = u64::MAX;
        match &checkpoint.written {
            Some(own) if Prefix::of(path, own.bytes)?.written() == *own => vouched = own.bytes,
            Some(_) => start = Start::Unvouched,
            None => {}
        }
        let mut reader = BufReader::new(File::open(path)?).take(vouched);
        let (mut line, mut kept, mut whole, mut failed) = (Vec::new(), Prefix::default(), 0, 0);
        let headers = u64::from(format == LineFormat::Csv);
        while reader.read_until(b'\n', &mut line)? > 0 {
            match format.is_failure(&line) {
                Some(is_failure) => failed += u64::from(is_failure && whole >= headers),
                // Only a last line can be half-written, and a first must be shown to be ours.
                None if start == Start::Unvouched && (line.ends_with(b"\n") || whole == 0) => {}
                None => break,
            }
            kept.extend(&line);
            whole += 1;
            line.clear();
        }
        if whole > headers + count {
            bail!("cannot resume {}: it has more lines than there are scenarios", path.display());
        }

        let mut journal = Self {
            files,
            checkpoint,
            path,
            file,
            saved: Instant::now(),
            kept,
            unchecked: None,
            done: None,
            failed: 0,
        };
        if start == Start::Unvouched && journal.kept.bytes > 0 {
            reader.get_mut().rewind()?;
            reader.set_limit(journal.kept.bytes);
            journal.unchecked = Some(reader);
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
        self.file.set_len(self.kept.bytes)?;
        self.file.seek(SeekFrom::Start(self.kept.bytes))?;
        self.vouch()
    }

    fn vouch(&mut self) -> io::Result<()> {
        self.checkpoint.written = Some(self.kept.written());
        self.files.save(&self.checkpoint).map_err(io::Error::other)?;
        self.saved = Instant::now();
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.file.write(bytes)?;
        self.kept.extend(&bytes[..count]);
        if self.saved.elapsed() >= CHECKPOINT_INTERVAL {
            // After an error, these bytes would be offered again. The last checkpoint still holds.
            _ = self.vouch();
        }
        Ok(count)
    }

    pub fn finish(self) -> Result<()> {
        let Files { output, partial, .. } = self.files;
        if self.unchecked.is_some() {
            bail!("{}: {CHANGED}", cannot_write(Some(self.path)));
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
        let Some(unchecked) = &mut self.unchecked else { return self.append(bytes) };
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
