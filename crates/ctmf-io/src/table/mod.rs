//! Tables: what every format is read as.

mod binding;
mod delimited;
mod fields;
mod numbers;
mod stored;
mod unused;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(crate) use binding::{Bound, Choices};
pub(crate) use delimited::open_delimited;
pub(crate) use fields::{Field, Kind, find_header, plain};
pub use numbers::DecimalMark;
pub(crate) use numbers::Numbers;
pub use stored::Series;
pub(crate) use stored::Stored;

use crate::Message;
use crate::error::Log;
use crate::source::Columns;

/// One value of a table. A blank is empty text.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell<'a> {
    /// Text, in which a number may be written in any local way.
    Text(&'a str),
    /// A number as programs write it.
    Number(&'a str),
    Whole(i64),
    Float(f64),
}

impl<'a> Cell<'a> {
    pub(crate) const BLANK: Self = Self::Text("");

    #[inline]
    pub(crate) fn is_blank(self) -> bool {
        matches!(self, Self::Text(""))
    }

    pub(crate) fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) | Self::Number(text) => text.into(),
            Self::Whole(whole) => whole.to_string().into(),
            Self::Float(float) => float.to_string().into(),
        }
    }
}

/// One row of a table.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub(crate) line: u64,
    pub(crate) cells: Cells<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Cells<'a> {
    Record(&'a csv::StringRecord),
    Words(&'a str, &'a [Range<usize>]),
    Stored(&'a Stored, usize),
    Series(&'a [(String, Series)], usize),
}

impl<'a> Row<'a> {
    #[inline]
    pub(crate) fn get(&self, column: usize) -> Cell<'a> {
        match self.cells {
            Cells::Record(record) => Cell::Text(record.get(column).map_or("", unpadded)),
            Cells::Words(line, words) => {
                Cell::Text(words.get(column).map_or("", |word| &line[word.clone()]))
            }
            Cells::Stored(stored, row) => stored.get(row, column),
            Cells::Series(columns, row) => columns[column].1.get(row),
        }
    }
}

/// A cell without its padding, and without quotes that the padding hid from the CSV parser.
#[inline]
pub(crate) fn unpadded(cell: &str) -> &str {
    if let [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] = cell.as_bytes() {
        return cell;
    }
    let trimmed = cell
        .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a'));
    let inner = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| !cell.starts_with('"')).map_or(trimmed, str::trim)
}

/// `text` with its accents composed, if they are not. macOS decomposes them, and they look the same.
#[inline]
pub(crate) fn composed(text: &str) -> Option<String> {
    (!text.is_ascii() && !is_nfc(text)).then(|| text.nfc().collect())
}

/// A pass over a table's rows.
pub(crate) trait Rows: Send {
    /// The next row that is not blank. A row that is itself wrong is logged and skipped.
    fn next(&mut self, log: &mut Log) -> Result<Option<Row<'_>>, Message>;
}

type Opener = dyn Fn() -> Result<Box<dyn Rows>, Message> + Send + Sync;

/// Named columns, and rows that can be read any number of times.
#[derive(Clone)]
pub(crate) struct Table {
    /// The file, with the sheet or list if it has several.
    pub(crate) name: String,
    /// Empty for a column that only the format's structure gives.
    pub(crate) headers: Vec<String>,
    pub(crate) header_line: u64,
    /// The columns whose meaning the format itself fixes.
    pub(crate) fixed: Vec<(Field, usize)>,
    /// Whether the columns are attributes, which have no position in the file.
    pub(crate) by_attribute: bool,
    /// Whether a point is the likely decimal mark, as it is wherever cells end at commas or tabs.
    pub(crate) favours_point: bool,
    /// The columns, if a program gave them.
    series: Option<Columns>,
    opener: Arc<Opener>,
}

impl Table {
    pub(crate) fn new(
        name: &str,
        headers: Vec<String>,
        opener: impl Fn() -> Result<Box<dyn Rows>, Message> + Send + Sync + 'static,
    ) -> Self {
        let opener = Arc::new(opener);
        Self {
            name: name.into(),
            headers,
            header_line: 0,
            fixed: Vec::new(),
            by_attribute: false,
            favours_point: true,
            series: None,
            opener,
        }
    }

    pub(crate) fn rows(&self) -> Result<Box<dyn Rows>, Message> {
        (self.opener)()
    }

    /// Calls `each` for the rows, until there are too many errors to go on.
    #[inline]
    pub(crate) fn for_each(
        &self,
        log: &mut Log,
        mut each: impl FnMut(&Row<'_>, &mut Log),
    ) -> Result<(), Message> {
        let mut rows = self.rows()?;
        while !log.is_full()
            && let Some(row) = rows.next(log)?
        {
            each(&row, log);
        }
        Ok(())
    }

    pub(crate) fn message(&self, line: u64, text: impl std::fmt::Display) -> Message {
        Message::about(&self.name, text).on_line(line)
    }
}
