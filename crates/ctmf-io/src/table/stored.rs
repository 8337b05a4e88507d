//! Tables held in memory.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Cell, Cells, Row, Rows, Table};
use crate::Message;
use crate::error::Log;
use crate::limits::LONGEST_DEFAULT;
use crate::series::{Columns, Series};

/// The kind of a number that its spreadsheet shows as a percentage.
const PERCENTAGE: u32 = 3;

/// Where a cell's text is.
#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    length: usize,
    /// The column, above two bits for the kind of cell.
    key: u32,
}

impl Entry {
    fn column(&self) -> usize {
        self.key as usize >> 2
    }
}

/// Rows that each have only some columns, as attributes and sheets do.
#[derive(Default)]
pub(crate) struct Stored {
    text: String,
    entries: Vec<Entry>,
    /// Each row's line and first entry.
    rows: Vec<(u64, usize)>,
    /// What a row has in a column for which it has no entry.
    defaults: HashMap<usize, Entry>,
    headers: Vec<String>,
    columns: HashMap<String, usize>,
    /// Whether the columns of some row do not rise, so that a cell cannot be found by halving.
    is_unordered: bool,
    /// Most tables have none, which spares each number a second look-up.
    has_percentages: bool,
}

impl Stored {
    /// A table whose first `structural` columns have no header.
    pub(crate) fn new(structural: usize) -> Self {
        Self { headers: vec![String::new(); structural], ..Self::default() }
    }

    /// The column called `header`, which is added if it is new.
    pub(crate) fn column(&mut self, header: &str) -> usize {
        self.columns.get(header).copied().unwrap_or_else(|| {
            self.headers.push(header.into());
            self.columns.insert(header.into(), self.headers.len() - 1);
            self.headers.len() - 1
        })
    }

    pub(crate) fn set_default(&mut self, column: usize, cell: Cell<'_>) {
        // Each row could keep a copy of it, as its name.
        let fits = cell.text().len() <= LONGEST_DEFAULT;
        let entry =
            self.entry(column, if fits { cell } else { Cell::Fault("a default that is too long") });
        self.defaults.insert(column, entry);
    }

    fn entry(&mut self, column: usize, cell: Cell<'_>) -> Entry {
        let kind = match cell {
            Cell::Text(_) => 0,
            Cell::Fault(_) => 1,
            _ => 2,
        };
        let (start, text) = (self.text.len(), cell.text());
        self.text.push_str(&text);
        Entry { start, length: text.len(), key: (column as u32) << 2 | kind }
    }

    fn cell(&self, entry: &Entry) -> Cell<'_> {
        let text = &self.text[entry.start..][..entry.length];
        match entry.key & 3 {
            0 => Cell::Text(text),
            1 => Cell::Fault(text),
            _ => Cell::Number(text),
        }
    }

    pub(crate) fn start_row(&mut self, line: u64) {
        self.rows.push((line, self.entries.len()));
    }

    /// Adds a cell to the last row.
    pub(crate) fn add(&mut self, column: usize, cell: Cell<'_>) {
        let entry = self.entry(column, cell);
        self.push(entry);
    }

    /// Adds a number that is shown as a percentage, as 0.8 is as 80%.
    pub(crate) fn add_percentage(&mut self, column: usize, number: &str) {
        let entry = self.entry(column, Cell::Number(number));
        self.push(Entry { key: entry.key | PERCENTAGE, ..entry });
        self.has_percentages = true;
    }

    fn push(&mut self, entry: Entry) {
        let row = &self.entries[self.rows.last().map_or(0, |row| row.1)..];
        self.is_unordered |= row.last().is_some_and(|last| last.column() >= entry.column());
        self.entries.push(entry);
    }

    pub(super) fn is_percentage(&self, row: usize, column: usize) -> bool {
        self.has_percentages
            && self.entry_at(row, column).is_some_and(|entry| entry.key & 3 == PERCENTAGE)
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn line(&self, row: usize) -> u64 {
        self.rows[row].0
    }

    /// The cells that a row has, with their columns.
    pub(crate) fn cells(&self, row: usize) -> impl Iterator<Item = (usize, Cell<'_>)> {
        self.entries_of(row).iter().map(|entry| (entry.column(), self.cell(entry)))
    }

    fn entries_of(&self, row: usize) -> &[Entry] {
        let end = self.rows.get(row + 1).map_or(self.entries.len(), |next| next.1);
        &self.entries[self.rows[row].1..end]
    }

    fn entry_at(&self, row: usize, column: usize) -> Option<&Entry> {
        let entries = self.entries_of(row);
        if self.is_unordered {
            return entries.iter().find(|entry| entry.column() == column);
        }
        Some(&entries[entries.binary_search_by_key(&column, Entry::column).ok()?])
    }

    pub(crate) fn get(&self, row: usize, column: usize) -> Cell<'_> {
        let entry = self.entry_at(row, column).or_else(|| self.defaults.get(&column));
        entry.map_or(Cell::BLANK, |entry| self.cell(entry))
    }

    /// A copy in which each row has the texts that `over` gives for it, in their columns.
    pub(crate) fn overlaid(&self, over: impl Fn(usize) -> Vec<(usize, String)>) -> Self {
        let mut copy = Self {
            headers: self.headers.clone(),
            columns: self.columns.clone(),
            ..Self::default()
        };
        for row in 0..self.row_count() {
            copy.start_row(self.line(row));
            over(row).iter().for_each(|(column, text)| copy.add(*column, Cell::Text(text)));
            self.cells(row).for_each(|(column, cell)| copy.add(column, cell));
        }
        copy
    }

    /// The column called `header`, in any letter case.
    pub(crate) fn find(&self, header: &str) -> Option<usize> {
        self.headers.iter().position(|own| own.eq_ignore_ascii_case(header))
    }

    /// The table of attributes.
    pub(crate) fn into_table(mut self, name: &str) -> Table {
        let headers = std::mem::take(&mut self.headers);
        Table { by_attribute: true, ..self.into_table_from(name, headers, 0) }
    }

    /// The table of the rows from `first_row` on.
    pub(crate) fn into_table_from(
        self,
        name: &str,
        headers: Vec<String>,
        first_row: usize,
    ) -> Table {
        let stored = Arc::new(self);
        Table::new(name, headers, move || Ok(Box::new(StoredRows(stored.clone(), first_row))))
    }
}

struct StoredRows(Arc<Stored>, usize);

impl Rows for StoredRows {
    fn next(&mut self, _: &mut Log) -> Result<Option<Row<'_>>, Message> {
        let index = self.1;
        self.1 += 1;
        Ok(self
            .0
            .rows
            .get(index)
            .map(|&(line, _)| Row { line, cells: Cells::Stored(&self.0, index) }))
    }
}

impl Series {
    #[inline]
    pub(crate) fn get(&self, row: usize) -> Cell<'_> {
        let cell =
            match self {
                Self::Whole(values) => values.get(row).map(|&whole| Cell::Whole(whole)),
                Self::Float(values) => {
                    values.get(row).filter(|float| !float.is_nan()).map(|&float| Cell::Float(float))
                }
                Self::Text(values) => values.get(row).map(|text| Cell::Text(text)),
                Self::Mixed(values) => values.get(row).map(|(text, is_number)| {
                    if *is_number { Cell::Number(text) } else { Cell::Text(text) }
                }),
            };
        cell.unwrap_or(Cell::BLANK)
    }
}

impl Table {
    pub(crate) fn of_series(name: &str, columns: &Columns) -> Self {
        let (headers, columns) =
            (columns.iter().map(|(header, _)| header.clone()).collect(), columns.clone());
        let count = columns.iter().map(|(_, series)| series.len()).max().unwrap_or(0);
        let series = Some(columns.clone());
        let table =
            Self::new(name, headers, move || Ok(Box::new(SeriesRows(columns.clone(), 0..count))));
        Self { by_attribute: true, series, ..table }
    }
}

struct SeriesRows(Columns, std::ops::Range<usize>);

impl Rows for SeriesRows {
    fn next(&mut self, _: &mut Log) -> Result<Option<Row<'_>>, Message> {
        Ok(self
            .1
            .next()
            .map(|index| Row { line: index as u64 + 1, cells: Cells::Series(&self.0, index) }))
    }
}
