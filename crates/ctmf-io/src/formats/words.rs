//! Lines of words, as DIMACS and TNTP files have them.

use std::io::BufRead;
use std::ops::Range;

use crate::Message;
use crate::error::quoted;
use crate::limits::LINE_BYTES;
use crate::source::{Source, TextReader};
use crate::table::{Cells, Row};

pub(super) struct Lines {
    pub(super) source: Source,
    reader: TextReader,
    pub(super) text: String,
    pub(super) number: u64,
    pub(super) words: Vec<Range<usize>>,
}

impl Lines {
    pub(super) fn open(source: &Source) -> Result<Self, Message> {
        let reader = source.text(LINE_BYTES)?;
        Ok(Self {
            source: source.clone(),
            reader,
            text: String::new(),
            number: 0,
            words: Vec::new(),
        })
    }

    /// Moves to the next line that is not blank, and returns its first character.
    pub(super) fn advance(&mut self) -> Result<Option<char>, Message> {
        loop {
            self.text.clear();
            self.number += 1;
            if self.reader.read_line(&mut self.text).map_err(|error| self.source.message(error))?
                == 0
            {
                return Ok(None);
            }
            if let Some(first) = self.text.chars().find(|&c| !c.is_whitespace() && c != '\x1a') {
                return Ok(Some(first));
            }
        }
    }

    /// Splits the line at white space, up to its first `end` mark.
    pub(super) fn split(&mut self, end: char) {
        let line = self.text.split(end).next().unwrap_or_default();
        self.words.clear();
        for word in line.split_whitespace() {
            let start = word.as_ptr().addr() - line.as_ptr().addr();
            self.words.push(start..start + word.len());
        }
    }

    pub(super) fn word(&self, index: usize) -> &str {
        self.words.get(index).map_or("", |word| &self.text[word.clone()])
    }

    /// Checks that a word is a node's number, and drops any zeros in front of it.
    pub(super) fn node(&mut self, index: usize) -> Result<u64, Message> {
        let word = self.word(index);
        if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self
                .message(format!("node {} is not a whole number", quoted(word)))
                .in_column(index + 1));
        }
        let (number, zeros) = (
            word.parse().unwrap_or(u64::MAX),
            word.len() - word.trim_start_matches('0').len().max(1),
        );
        self.words[index].start += zeros;
        Ok(number)
    }

    pub(super) fn row(&self) -> Row<'_> {
        Row { line: self.number, cells: Cells::Words(&self.text, &self.words) }
    }

    pub(super) fn message(&self, text: impl std::fmt::Display) -> Message {
        self.source.message(text).on_line(self.number)
    }
}
