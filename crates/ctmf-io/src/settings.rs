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
        let read = |input: &Input, kind, choices: &Choices, log: &mut Log| {
            let source =
                Source::new(input.clone(), self.encoding, self.progress.clone(), choices.wording);
            formats::read(&source, kind, choices, log)
        };
        let document = match input.folder().filter(|_| kind == Kind::Network) {
            Some(folder) => {
                let plain = Choices::new(self.choices.wording);
                let open = |path: &std::path::Path| {
                    Ok(read(&Input::path(path), Kind::Profile, &plain, &mut Log::default())?
                        .tables
                        .swap_remove(0)
                        .1)
                };
                formats::read_folder(folder, &open, &self.choices, log)
            }
            None => read(input, kind, &self.choices, log),
        };
        log.keep(document)
    }
}
