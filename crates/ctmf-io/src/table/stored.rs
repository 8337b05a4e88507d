//! Tables held in memory.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Cell, Cells, Row, Rows, Table};
use crate::Message;
use crate::error::Log;
use crate::source::Columns;

/// Where a cell's text is.
#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    length: usize,
    /// The column, times two, plus one if the text is a number.
    key: u32,
}

/// Rows that each have only some columns, as attributes and sheets do.
#[derive(Default)]
pub(crate) struct Stored {
    text: String,
    entries: Vec<Entry>,
    /// Each row's line and first entry.
    rows: Vec<(u64, usize)>,
    /// What a row has in a column for which it has no entry.
    defaults: HashMap<usize, String>,
    headers: Vec<String>,
    columns: HashMap<String, usize>,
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

    pub(crate) fn set_default(&mut self, column: usize, text: &str) {
        self.defaults.insert(column, text.into());
    }

    pub(crate) fn start_row(&mut self, line: u64) {
        self.rows.push((line, self.entries.len()));
    }

    /// Adds a cell to the last row.
    pub(crate) fn add(&mut self, column: usize, cell: Cell<'_>) {
        let (text, is_number) = (cell.text(), !matches!(cell, Cell::Text(_)));
        let key = column as u32 * 2 + u32::from(is_number);
        self.entries.push(Entry { start: self.text.len(), length: text.len(), key });
        self.text.push_str(&text);
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn line(&self, row: usize) -> u64 {
        self.rows[row].0
    }

    pub(crate) fn text_bytes(&self) -> usize {
        self.text.len()
    }

    /// The cells that a row has, with their columns.
    pub(crate) fn cells(&self, row: usize) -> impl Iterator<Item = (usize, Cell<'_>)> {
        let end = self.rows.get(row + 1).map_or(self.entries.len(), |next| next.1);
        self.entries[self.rows[row].1..end].iter().map(|entry| {
            let text = &self.text[entry.start..][..entry.length];
            (
                entry.key as usize / 2,
                if entry.key % 2 == 1 { Cell::Number(text) } else { Cell::Text(text) },
            )
        })
    }

    pub(crate) fn get(&self, row: usize, column: usize) -> Cell<'_> {
        let own = self.cells(row).find(|(own, _)| *own == column).map(|(_, cell)| cell);
        own.unwrap_or_else(|| {
            self.defaults.get(&column).map_or(Cell::BLANK, |text| Cell::Text(text))
        })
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

/// A column given by a program.
#[derive(Clone, Debug)]
pub enum Series {
    /// Whole numbers.
    Whole(Vec<i64>),
    /// Floats; NaN is a blank.
    Float(Vec<f64>),
    /// Text.
    Text(Vec<String>),
}

impl Series {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Whole(values) => values.len(),
            Self::Float(values) => values.len(),
            Self::Text(values) => values.len(),
        }
    }

    #[inline]
    pub(crate) fn get(&self, row: usize) -> Cell<'_> {
        let cell = match self {
            Self::Whole(values) => values.get(row).map(|&whole| Cell::Whole(whole)),
            Self::Float(values) => {
                values.get(row).filter(|float| !float.is_nan()).map(|&float| Cell::Float(float))
            }
            Self::Text(values) => values.get(row).map(|text| Cell::Text(text)),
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
