//! One sheet as a table.

use std::collections::BTreeMap;
use std::error::Error;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Xlsx, XlsxError};
use jiff::Unit;
use jiff::civil::{DateTime, Time};

use super::archive::{Archive, Layout, Place};
use crate::error::{Log, counted, listed, quoted};
use crate::table::{Cell, Choices, Kind, Stored, Strays, Table, composed, find_header, unpadded};
use crate::{Message, limits};

/// Excel's own limit.
const MOST_COLUMNS: u32 = 16_384;

pub(super) type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

#[derive(Clone, PartialEq)]
enum Value {
    Text(String),
    Number(String),
    /// A number that is shown a hundred times as large.
    Percentage(String),
    NeverCalculated,
}

/// The filled cells of each row, by column. A full grid would be huge for one far corner.
type Grid = BTreeMap<u32, Vec<(u32, Value)>>;

pub(super) struct Sheet {
    stored: Stored,
    layout: Layout,
    tall: Vec<Place>,
}

/// A spreadsheet keeps 17 digits and shows 15, so that `1.1 * 3` is 3.3 to its user.
fn shown(number: f64) -> String {
    let is_whole = number.fract() == 0.0 && number.abs() < 2f64.powi(53);
    let rounded =
        if is_whole { number } else { format!("{number:.14e}").parse().unwrap_or(number) };
    (rounded + 0.0).to_string()
}

/// A date or a time, which must not pass for a number.
fn dated(date: &ExcelDateTime) -> String {
    let seconds = (date.as_f64() * 86_400.0).round() as i64;
    if date.is_duration() || seconds < 86_400 {
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
    let [month, day, hour, minute, second] =
        [month, day, hour, minute, second].map(|own| own as i8);
    // Hours that a formula has added up fall a little short of the whole second.
    let moment = DateTime::new(
        year as i16,
        month,
        day,
        hour,
        minute,
        second,
        i32::from(milli.min(999)) * 1_000_000,
    );
    match moment.and_then(|moment| moment.round(Unit::Second)) {
        Ok(moment) if moment.time() == Time::MIN => moment.date().to_string(),
        Ok(moment) => moment.strftime("%F %T").to_string(),
        Err(_) => format!("{year}-{month:02}-{day:02}"),
    }
}

fn read_cells(
    book: &mut Book<'_>,
    sheet: &str,
    is_uncalculated: bool,
    percentages: &[Place],
    file_size: u64,
) -> Result<Grid, Box<dyn Error>> {
    let (mut grid, mut bytes) = (Grid::new(), 0);
    let mut cells = match book.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(grid),
        cells => cells?,
    };
    loop {
        let cell = match cells.next_cell_with_formula_metadata() {
            Err(XlsxError::CellError(_)) => continue,
            cell => cell?,
        };
        let Some(cell) = cell else { return Ok(grid) };
        let text = |text: &str| {
            Value::Text(composed(unpadded(text)).unwrap_or_else(|| unpadded(text).into()))
        };
        let is_percentage = percentages.binary_search(&cell.pos).is_ok();
        let number = if is_percentage { Value::Percentage } else { Value::Number };
        // Programs that cannot calculate save no value for a formula, or 0.
        let is_stand_in =
            cell.value == DataRef::Empty || (is_uncalculated && cell.value == DataRef::Float(0.0));
        let value = match &cell.value {
            _ if is_stand_in && cell.formula.is_some() => Value::NeverCalculated,
            DataRef::Empty | DataRef::Error(_) => continue,
            DataRef::Int(whole) => number(whole.to_string()),
            DataRef::Float(float) => number(shown(*float)),
            DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => {
                text(own)
            }
            DataRef::SharedString(own) => text(own),
            DataRef::Bool(flag) => Value::Text(flag.to_string()),
            DataRef::DateTime(date) => Value::Text(dated(date)),
        };
        bytes += value.cell().text().len() as u64;
        limits::check_size(bytes, file_size)?;
        if !value.cell().is_blank() && cell.pos.1 < MOST_COLUMNS {
            grid.entry(cell.pos.0).or_default().push((cell.pos.1, value));
        }
    }
}

impl Value {
    fn cell(&self) -> Cell<'_> {
        match self {
            Self::Text(text) => Cell::Text(text),
            Self::Number(text) | Self::Percentage(text) => Cell::Number(text),
            Self::NeverCalculated => {
                Cell::Fault("a formula that was never calculated; open and save the workbook")
            }
        }
    }
}

fn value_at(grid: &Grid, (row, column): Place) -> Option<&Value> {
    Some(&grid.get(&row)?.iter().find(|cell| cell.0 == column)?.1)
}

/// Gives each range's first value to all its cells, in the rows and columns that have any.
/// Returns the first cell of each value other than 0 that several rows got.
fn fill(grid: &mut Grid, ranges: &[[Place; 2]], file_size: u64) -> std::io::Result<Vec<Place>> {
    let width = grid.values().flatten().map(|(column, _)| *column).max().unwrap_or(0);
    let (mut bytes, mut tall) = (0, Vec::new());
    for &[(top, left), (bottom, right)] in ranges.iter().filter(|[first, last]| first.0 <= last.0) {
        let Some(value) = value_at(grid, (top, left)).cloned() else { continue };
        if grid.range(top..=bottom).nth(1).is_some() && value.cell().text() != "0" {
            tall.push((top, left));
        }
        for cells in grid.range_mut(top..=bottom).map(|(_, cells)| cells) {
            let columns = left..=right.min(width);
            bytes +=
                (cells.len() + columns.clone().count() * (32 + value.cell().text().len())) as u64;
            limits::check_size(bytes, file_size)?;
            cells.retain(|(column, _)| !columns.contains(column));
            cells.extend(columns.map(|column| (column, value.clone())));
        }
    }
    tall.sort_unstable();
    Ok(tall)
}

impl Sheet {
    pub(super) fn read(
        book: &mut Book<'_>,
        archive: &mut Archive<'_>,
        sheet: &str,
        file_size: u64,
    ) -> Result<Self, Box<dyn Error>> {
        let mut layout = archive.layout(sheet)?;
        let mut grid =
            read_cells(book, sheet, archive.is_uncalculated, &layout.percentages, file_size)?;
        for ((row, column), error) in
            layout.errors.drain(..).filter(|((_, column), _)| *column < MOST_COLUMNS)
        {
            grid.entry(row).or_default().push((column, Value::Text(error)));
        }
        layout.arrays.retain(|range| value_at(&grid, range[0]) == Some(&Value::NeverCalculated));
        fill(&mut grid, &layout.arrays, file_size)?;
        let tall = fill(&mut grid, &layout.merged, file_size)?;
        layout.hidden_rows.retain(|row| grid.contains_key(row));
        let mut stored = Stored::default();
        for (row, cells) in grid {
            stored.start_row(u64::from(row) + 1);
            for (column, value) in &cells {
                match value {
                    Value::Percentage(text) => stored.add_percentage(*column as usize, text),
                    _ => stored.add(*column as usize, value.cell()),
                }
            }
        }
        Ok(Self { stored, layout, tall })
    }

    /// The table, and what to say of it should it be used. `None` for an empty sheet.
    pub(super) fn into_table(
        self,
        name: &str,
        kind: Kind,
        choices: &Choices,
    ) -> Option<(Table, Log)> {
        let Self { stored, layout, tall } = self;
        let texts = |row: usize| {
            let mut texts = vec![
                String::new();
                stored.cells(row).map(|(column, _)| column + 1).max().unwrap_or(0)
            ];
            stored.cells(row).for_each(|(column, cell)| texts[column] = cell.text().into());
            texts
        };
        let mut first_rows: Vec<_> = (0..stored.row_count().min(100)).map(texts).collect();
        let header = find_header(&first_rows, kind, choices)?;
        let mut strays = Strays::above(&first_rows[..header]);
        layout.suffixes.iter().for_each(|(column, text)| strays.add_format(*column as usize, text));
        let (line, mut headers) = (stored.line(header), first_rows.swap_remove(header));
        let mut log = Log::default();
        for (column, cell) in stored.cells(header) {
            let Cell::Fault(what) = cell else { continue };
            headers[column].clear();
            let message = Message::about(name, format!("the header is {what}"));
            let message = message.on_line(line).in_column(column + 1);
            // A profile would take a first column without a header for its labels.
            if choices.profile.is_some() { log.error(message) } else { log.note(message) }
        }
        let rows = header + 1..stored.row_count();
        let width =
            rows.clone().flat_map(|row| stored.cells(row)).map(|(column, _)| column + 1).max();
        headers.resize(headers.len().max(width.unwrap_or(0)), String::new());

        // Under a header that spans columns, one that adds nothing to the first is the same column.
        let mut spare = Vec::new();
        let spans = layout
            .merged
            .iter()
            .filter(|[first, last]| (first.0..=last.0).contains(&(line as u32 - 1)));
        for &[(_, left), (_, right)] in spans {
            let left = left as usize;
            for column in left + 1..headers.len().min(right as usize + 1) {
                let adds = |row| {
                    !stored.get(row, column).is_blank()
                        && stored.get(row, column).text() != stored.get(row, left).text()
                };
                headers[column] = format!("{} {}", headers[left], column + 1 - left);
                spare.extend((!rows.clone().any(adds)).then_some(column));
            }
        }
        let mut table = stored.into_table_from(name, headers, header + 1);
        (table.header_line, table.spare, table.strays) = (line, spare, strays);
        let tall = tall.iter().map(|&(row, column)| (column as usize, u64::from(row) + 1));
        table.merged = tall.filter(|(_, first)| *first > line).collect();

        let hidden: Vec<_> =
            layout.hidden_rows.iter().filter(|&&row| u64::from(row) >= line).collect();
        if let Some(&&first) = hidden.first() {
            let rows = counted(hidden.len(), "hidden row");
            log.note(table.message(
                u64::from(first) + 1,
                format!("{rows} counted like any other, this one first"),
            ));
        }
        let is_hidden = |column: u32| {
            layout.hidden_columns.iter().any(|run| (run[0]..=run[1]).contains(&column))
        };
        let hidden: Vec<_> = (0..)
            .zip(&table.headers)
            .filter(|(column, header)| is_hidden(*column) && !header.is_empty())
            .collect();
        if !hidden.is_empty() {
            let headers = listed(hidden.iter().map(|(_, header)| quoted(header)));
            log.note(
                table.message(line, format!("hidden columns are read like any other: {headers}")),
            );
        }
        Some((table, log))
    }
}
