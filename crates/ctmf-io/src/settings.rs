//! The checked options that every input is read with.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use crate::Input;
use crate::error::Log;
use crate::formats::{self, Document};
use crate::source::{CodePage, Source};
use crate::table::{Choices, Conventions, Kind};

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) choices: Choices,
    pub(crate) conventions: Conventions,
    pub(crate) encoding: Option<CodePage>,
    pub(crate) progress: Arc<AtomicU64>,
}

impl Settings {
    /// Opens an input that should hold at least the `kind` table.
    pub(crate) fn open(&self, input: &Input, kind: Kind, log: &mut Log) -> Option<Document> {
        let (progress, wording) = (self.progress.clone(), self.choices.wording);
        let source = Source::new(input.clone(), self.encoding, progress, wording);
        let document = formats::read(&source, kind, &self.choices, log);
        log.keep(document)
    }
}
