//! Tables: what every format is read as.

mod account;
mod binding;
mod cell;
mod choices;
mod clock;
mod conversion;
mod extra;
mod fields;
mod header_unit;
mod headers;
mod nodes;
mod numbers;
mod reader;
mod stored;
mod strays;
mod survey;
mod travel;
mod units;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use account::{Account, Effect, note_accounts, note_conversions};
pub(crate) use binding::{Basis, Bound, Use, says_per_lane};
pub(crate) use cell::{Cell, composed, flag_of, is_error_text, is_missing, unpadded};
pub(crate) use choices::Choices;
pub(crate) use clock::{Clock, TimeUnit};
pub(crate) use extra::Extra;
pub use fields::Purpose;
pub(crate) use fields::{Field, Kind};
pub(crate) use header_unit::{unit_of, without_unit};
pub(crate) use headers::{
    find_header, header_score, is_among, is_harmless, is_total, names_field, plain,
};
pub use numbers::DecimalMark;
pub(crate) use numbers::{Marks, is_number, note_marks};
pub(crate) use reader::{Conventions, Reader, Tally};
pub(crate) use stored::Stored;
pub(crate) use strays::Strays;
pub(crate) use survey::Holds;
pub(crate) use travel::{account_for_rates, account_for_times, check_spans};
pub(crate) use units::{Relation, is_known, is_percent, is_watts, relate, stem};

use crate::error::Log;
use crate::series::Columns;
use crate::{Message, Series};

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
    #[inline(always)]
    pub(crate) fn get(&self, column: usize) -> Cell<'a> {
        match self.cells {
            Cells::Record(record) => Cell::Text(record.get(column).map_or("", unpadded)),
            Cells::Words(line, words) => {
                words.get(column).map_or(Cell::BLANK, |word| Cell::Number(&line[word.clone()]))
            }
            Cells::Stored(stored, row) => stored.get(row, column),
            Cells::Series(columns, row) => columns[column].1.get(row),
        }
    }

    /// Whether a cell is a share that its spreadsheet shows as a percentage.
    #[inline(always)]
    pub(crate) fn is_percentage(&self, column: usize) -> bool {
        matches!(self.cells, Cells::Stored(stored, row) if stored.is_percentage(row, column))
    }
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
    /// Which of the file's lists it is, where its name does not say.
    pub(crate) list: &'static str,
    /// Empty for a column that only the format's structure gives.
    pub(crate) headers: Vec<String>,
    pub(crate) header_line: u64,
    /// The columns whose meaning the format itself fixes.
    pub(crate) fixed: Vec<(Field, usize)>,
    /// Whether the columns are attributes, which have no position in the file.
    pub(crate) by_attribute: bool,
    /// Whether a point is the likely decimal mark, as it is wherever cells end at commas or tabs.
    pub(crate) favours_point: bool,
    /// The fields that no column is taken for by its header alone.
    pub(crate) withheld: Vec<Field>,
    /// Those of them for which a user may well have added a column to a standard table.
    pub(crate) lookalikes: Vec<Field>,
    /// Whether the format gives each column its meaning, so that none needs a note.
    pub(crate) is_standard: bool,
    /// Whether a row with no amount, or 0, just stands for a node.
    pub(crate) is_sparse: bool,
    /// Whether only a field's own name is sure to mean it.
    pub(crate) has_loose_names: bool,
    /// Whether it is of no use without capacities.
    pub(crate) needs_capacity: bool,
    /// The columns that do not hold the field that their headers suggest, and why.
    pub(crate) misfits: Vec<(usize, Message)>,
    /// In a list of nodes, a further column by which they may be given.
    pub(crate) aliases: Option<usize>,
    /// Whether the user's choices of columns and rows apply to it.
    pub(crate) takes_choices: bool,
    /// Whether an arc is two-way unless it says otherwise, if the format speaks of that.
    pub(crate) two_way: Option<bool>,
    /// The unit of its amounts, if the format says.
    pub(crate) unit: Option<&'static str>,
    /// The travel time that a capacity is the rate for, if the format says.
    pub(crate) rates_per: Option<u8>,
    /// The columns that only repeat another.
    pub(crate) spare: Vec<usize>,
    pub(crate) strays: Strays,
    /// The column and the first line of each value that is merged over several rows.
    pub(crate) merged: Vec<(usize, u64)>,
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
            list: "",
            headers,
            header_line: 0,
            fixed: Vec::new(),
            by_attribute: false,
            favours_point: true,
            withheld: Vec::new(),
            lookalikes: Vec::new(),
            is_standard: false,
            is_sparse: false,
            has_loose_names: false,
            needs_capacity: false,
            misfits: Vec::new(),
            aliases: None,
            takes_choices: true,
            two_way: None,
            unit: None,
            rates_per: None,
            spare: Vec::new(),
            strays: Strays::default(),
            merged: Vec::new(),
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

    pub(crate) fn cell_message(
        &self,
        line: u64,
        column: usize,
        text: impl std::fmt::Display,
    ) -> Message {
        let message = self.message(line, text);
        if self.by_attribute { message } else { message.in_column(column + 1) }
    }

    pub(crate) fn misfit(&self, column: usize) -> Option<&Message> {
        self.misfits.iter().find(|misfit| misfit.0 == column).map(|misfit| &misfit.1)
    }
}
