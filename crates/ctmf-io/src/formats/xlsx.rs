//! Excel workbooks, with a sheet for each table.

use std::error::Error;
use std::io::{BufReader, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};
use quick_xml::events::Event;
use zip::ZipArchive;

use super::{Document, unsupported};
use crate::error::{Log, quoted};
use crate::source::Source;
use crate::table::{
    Bound, Cell, Choices, Kind, Stored, Table, composed, find_header, plain, unpadded,
};
use crate::{Message, limits};

/// Excel's own limit.
const MOST_COLUMNS: usize = 16_384;

type Book = Xlsx<Cursor<Vec<u8>>>;

pub(super) fn read(
    source: &Source,
    wanted: Kind,
    choices: &Choices,
    log: &mut Log,
) -> Result<Document, Message> {
    let damaged =
        |error: Box<dyn Error>| source.message(format!("the workbook cannot be read: {error}"));
    let mut bytes = Vec::new();
    source
        .bytes()
        .and_then(|mut reader| reader.read_to_end(&mut bytes))
        .map_err(|error| source.message(error))?;
    if let Some(format) = inspect(&bytes).map_err(damaged)? {
        return Err(unsupported(source, format));
    }
    let size = bytes.len() as u64;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(error.into()))?;
    let sheets = book.sheet_names();

    let mut document = Document::default();
    // The network's workbook may hold the whole problem.
    for kind in Kind::ALL
        .into_iter()
        .filter(|&kind| kind == wanted || (wanted == Kind::Network && kind != Kind::Scenarios))
    {
        let called = |titles: &[&str]| {
            sheets.iter().filter(|sheet| titles.contains(&&*plain(sheet))).collect::<Vec<_>>()
        };
        let takes_any_title = kind == wanted || kind == Kind::Nodes;
        let mut candidates =
            called(if takes_any_title { kind.titles() } else { &kind.titles()[..1] });
        if candidates.is_empty() && kind == wanted {
            candidates = sheets.iter().collect();
        }
        let mut found = Vec::new();
        for sheet in &candidates {
            let name = format!("{} [{sheet}]", source.name());
            let stored = store(&mut book, sheet, size).map_err(damaged)?;
            found.extend(table(&name, stored, kind, choices));
        }
        // A sheet of nodes as often just lists them.
        if kind == Kind::Nodes && kind != wanted && !choices.mentions(kind) {
            found.retain(|table| {
                let is_limit = |header: &String| {
                    ["cap", "maxflow"].iter().any(|part| plain(header).starts_with(part))
                };
                let has_limits = table.headers.iter().any(is_limit);
                if !has_limits {
                    log.note(
                        table.message(0, "this sheet is ignored, as it has no capacity column"),
                    );
                }
                has_limits
            });
        }
        // Of several sheets, those that lack the table's headers are not meant.
        if found.len() > 1 {
            found.retain(|table| Bound::new(table, kind, choices, &mut Log::default()).is_some());
        }
        match found.pop() {
            Some(table) if found.is_empty() => {
                if sheets.len() > 1
                    && !table.name.to_lowercase().ends_with(&format!("[{}]", kind.name()))
                {
                    log.note(
                        table.message(
                            0,
                            format!("this sheet is taken as the {} table", kind.name()),
                        ),
                    );
                }
                document.tables.push((kind, table));
            }
            None if kind != wanted => {}
            _ => {
                let sheets: Vec<_> = candidates.iter().map(|sheet| quoted(sheet)).collect();
                let (name, sheets) = (kind.name(), sheets.join(", "));
                return Err(source.message(format!("it is not clear which sheet of {sheets} is the {name} table; call it \"{name}\"")));
            }
        }
    }
    Ok(document)
}

/// Checks what the archive unpacks to, and names its format if it is no workbook.
fn inspect(bytes: &[u8]) -> Result<Option<&'static str>, Box<dyn Error>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut names = Vec::new();
    let mut unpacked = 0;
    let mut buffer = vec![0; 64 << 10];
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        names.push(String::from_utf8_lossy(entry.name_raw()).to_lowercase());
        // The sizes in the archive's directory may lie.
        while let count @ 1.. = entry.read(&mut buffer)? {
            unpacked += count as u64;
            limits::check_size(unpacked, bytes.len() as u64)?;
        }
    }
    for index in (0..names.len()).filter(|&index| names[index].ends_with("sharedstrings.xml")) {
        check_string_count(archive.by_index(index)?, unpacked)?;
    }
    let has = |suffix: &str| names.iter().any(|name| name.ends_with(suffix));
    Ok(match () {
        () if has("workbook.xml") => None,
        () if has("workbook.bin") => Some("a binary Excel (xlsb) workbook"),
        () if has("content.xml") => Some("an OpenDocument (ods) file"),
        () => Some("a zip archive"),
    })
}

/// calamine reserves memory for as many strings as the workbook claims to have.
fn check_string_count(strings: impl Read, unpacked: u64) -> Result<(), Box<dyn Error>> {
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::new(strings)), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Start(list) | Event::Empty(list) if list.local_name().as_ref() == "sst" => {
                let too_many = list.attributes().with_checks(false).flatten().any(|found| {
                    found.key.local_name().as_ref() == "uniqueCount"
                        && found.value.parse::<u64>().is_ok_and(|count| count > unpacked / 4)
                });
                return if too_many {
                    Err("it claims more strings than it has".into())
                } else {
                    Ok(())
                };
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The filled cells of a sheet. They are streamed, as one far corner would make a full grid huge.
fn store(book: &mut Book, sheet: &str, file_size: u64) -> Result<Stored, Box<dyn Error>> {
    let mut stored = Stored::default();
    let mut cells = match book.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(stored),
        cells => cells?,
    };
    let mut last_row = None;
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        let described;
        let value = match &cell.value {
            DataRef::Empty if cell.formula.is_some() => {
                Cell::Text("(a formula without a saved value)")
            }
            DataRef::Empty => Cell::BLANK,
            DataRef::Int(whole) => Cell::Whole(*whole),
            DataRef::Float(float) => Cell::Float(*float),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Cell::Text(unpadded(text))
            }
            DataRef::SharedString(text) => Cell::Text(unpadded(text)),
            DataRef::Bool(flag) => Cell::Text(if *flag { "true" } else { "false" }),
            // Neither a date nor an error may pass for a number.
            DataRef::DateTime(date) => {
                described = format!("(the date or time {})", date.as_f64());
                Cell::Text(&described)
            }
            DataRef::Error(error) => {
                described = error.to_string();
                Cell::Text(&described)
            }
        };
        let (row, column) = cell.pos;
        if !value.is_blank() && (column as usize) < MOST_COLUMNS {
            if last_row.replace(row) != Some(row) {
                stored.start_row(u64::from(row) + 1);
            }
            let recomposed = if let Cell::Text(text) = value { composed(text) } else { None };
            stored.add(column as usize, recomposed.as_deref().map_or(value, Cell::Text));
            limits::check_size(stored.text_bytes() as u64, file_size)?;
        }
    }
    Ok(stored)
}

/// `None` for an empty sheet.
fn table(name: &str, stored: Stored, kind: Kind, choices: &Choices) -> Option<Table> {
    let texts = |row: usize| {
        let mut texts =
            vec![String::new(); stored.cells(row).map(|(column, _)| column + 1).max().unwrap_or(0)];
        stored.cells(row).for_each(|(column, cell)| texts[column] = cell.text().into());
        texts
    };
    let mut first_rows: Vec<_> = (0..stored.row_count().min(100)).map(texts).collect();
    let header = find_header(&first_rows, kind, choices)?;
    let line = stored.line(header);
    let mut table = stored.into_table_from(name, first_rows.swap_remove(header), header + 1);
    table.header_line = line;
    Some(table)
}
