//! The file beside an unfinished batch's output, which says what the batch was.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use ctmf::batch::Summary;
use serde::{Deserialize, Serialize};

use super::fingerprint::Fingerprint;
use crate::output::write_to;

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    format: u32,
    /// A hash of the problem, the scenarios and the options that shape the output.
    inputs: String,
    /// Whether the lines go to the partial file, as they do when there is an older output to keep.
    pub beside: bool,
    /// The summary so far, if the output is one.
    pub summary: Option<Summary>,
    /// Or the record of a simulation, whose hash no batch has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub record: Option<ctmf::time::Record>,
    /// Or the lines so far. A checkpoint of the first release has none, and vouches for any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub written: Option<Written>,
    #[serde(skip)]
    pub start: Start,
}

/// The first so many bytes of an output.
#[derive(PartialEq, Eq, Serialize, Deserialize)]
pub struct Written {
    pub bytes: u64,
    pub hash: String,
}

/// What a run has to go on from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Start {
    /// Nothing.
    Afresh,
    /// Results that the checkpoint vouches for.
    #[default]
    Vouched,
    /// An output without a checkpoint, or changed since its last, which must be checked by solving again.
    Unvouched,
}

pub struct Files {
    pub output: PathBuf,
    pub partial: PathBuf,
    checkpoint: PathBuf,
}

impl Files {
    /// The files of a run to `output`; `None` if that is a device or a pipe.
    pub fn of(output: &Path) -> Option<Self> {
        if output.exists() && !output.is_file() {
            return None;
        }
        let output =
            if output.is_symlink() { fs::canonicalize(output).ok()? } else { output.into() };
        let beside = |suffix: &str| {
            let mut name = output.clone().into_os_string();
            name.push(suffix);
            PathBuf::from(name)
        };
        Some(Self { partial: beside(".ctmf-partial"), checkpoint: beside(".ctmf-resume"), output })
    }

    pub fn all(&self) -> [&Path; 3] {
        [&self.output, &self.partial, &self.checkpoint]
    }

    /// The saved checkpoint if `resume` asks for it and there is one, and else a new one.
    pub fn checkpoint(&self, inputs: &Fingerprint<'_>, resume: bool) -> Result<Checkpoint> {
        if !(resume && self.checkpoint.exists()) {
            let (start, beside) = match (resume, self.partial.exists(), self.output.exists()) {
                (true, true, _) => (Start::Unvouched, true),
                (true, false, true) => (Start::Unvouched, false),
                (.., has_output) => (Start::Afresh, has_output),
            };
            return Ok(Checkpoint {
                format: FORMAT,
                inputs: inputs.hash()?,
                beside,
                summary: None,
                record: None,
                written: None,
                start,
            });
        }
        let unreadable = || format!("cannot resume from {}", self.checkpoint.display());
        let saved: Checkpoint = serde_json::from_slice(
            &fs::read(&self.checkpoint).with_context(unreadable)?,
        )
        .map_err(|error| anyhow!("{}: {error}; leave out --resume to start again", unreadable()))?;
        if saved.format != FORMAT {
            bail!("{}: format {} needs a newer ctmf", unreadable(), saved.format);
        }
        if !inputs.matches(&saved.inputs)? {
            bail!(
                "cannot resume {}: the inputs or options changed since that run; leave out --resume to start again",
                self.output.display()
            );
        }
        Ok(saved)
    }

    pub fn save(&self, checkpoint: &Checkpoint) -> Result<()> {
        write_to(Some(&self.checkpoint), |out| Ok(serde_json::to_writer(out, checkpoint)?))
    }

    /// Removes the checkpoint, and then any partial file.
    pub fn forget(&self) -> Result<()> {
        [&self.checkpoint, &self.partial].into_iter().try_for_each(|path| {
            match fs::remove_file(path) {
                Err(error) if error.kind() != ErrorKind::NotFound => {
                    Err(error).with_context(|| format!("cannot remove {}", path.display()))
                }
                _ => Ok(()),
            }
        })
    }
}
