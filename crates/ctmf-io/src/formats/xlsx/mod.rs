//! Excel workbooks, with a sheet for each table.

mod archive;
mod sheet;

use std::error::Error;
use std::io::{Cursor, Read};

use archive::Archive;
use calamine::{Reader, SheetVisible, Xlsx};
use sheet::Sheet;

use super::foreign::Tool;
use super::{Document, unsupported};
use crate::Message;
use crate::error::{Log, quoted};
use crate::source::Source;
use crate::table::{Bound, Choices, Kind, Table, plain};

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
    if let Some(format) = archive::inspect(&bytes).map_err(damaged)? {
        return Err(unsupported(source, format));
    }
    let mut book = Xlsx::new(Cursor::new(&bytes[..])).map_err(|error| damaged(error.into()))?;
    let mut archive = Archive::open(&bytes).map_err(damaged)?;
    let sheets = book.sheet_names();
    if wanted == Kind::Network
        && ["bus", "line", "dtypes"].iter().all(|own| sheets.iter().any(|sheet| sheet == own))
    {
        return Err(Tool::Pandapower.refuse(source));
    }

    let mut document = Document::default();
    // The network's workbook may hold the whole problem.
    let is_sought = |kind: &Kind| *kind != Kind::Scenarios;
    let kinds = if wanted == Kind::Network {
        Kind::ALL.into_iter().filter(is_sought).collect()
    } else {
        vec![wanted]
    };
    for kind in kinds {
        let titles =
            if kind == wanted || kind == Kind::Nodes { kind.titles() } else { &kind.titles()[..1] };
        let title = choices.profile.as_ref().map_or(kind.name().into(), |words| words.join(" "));
        let is_titled = |sheet: &&String| match (&choices.profile, plain(sheet)) {
            (Some(words), name) => words.contains(&name) || words.concat() == name,
            (None, name) => titles.contains(&&*name),
        };
        let mut candidates = Vec::from_iter(sheets.iter().filter(is_titled));
        if candidates.is_empty() && kind == wanted {
            candidates = sheets.iter().collect();
        }
        let mut found = Vec::new();
        for name in &candidates {
            let sheet =
                Sheet::read(&mut book, &mut archive, name, bytes.len() as u64).map_err(damaged)?;
            found.extend(sheet.into_table(&format!("{} [{name}]", source.name()), kind, choices));
        }
        // A sheet of nodes as often just lists them.
        if kind == Kind::Nodes && kind != wanted && !choices.mentions(kind) {
            found.retain(|(table, _)| says_more_than_names(table, choices));
        }
        // Of several sheets, those that lack the table's headers are not meant.
        if found.len() > 1 {
            found.retain(|(table, _)| {
                Bound::new(table, kind, choices, &mut Log::default()).is_some()
            });
        }
        let is_called_so =
            |table: &Table| table.name.to_lowercase().ends_with(&format!("[{title}]"));
        if found.iter().any(|(table, _)| is_called_so(table)) {
            found.retain(|(table, _)| is_called_so(table));
        }
        match found.pop() {
            Some((table, said)) if found.is_empty() => {
                if sheets.len() > 1 && !is_called_so(&table) {
                    log.note(table.message(0, format!("this sheet is taken as the {title} table")));
                }
                log.append(said);
                document.tables.push((kind, table));
            }
            None if kind != wanted => {}
            _ => {
                let sheets: Vec<_> = candidates.iter().map(|sheet| quoted(sheet)).collect();
                let sheets = sheets.join(", ");
                return Err(source.message(format!("it is not clear which sheet of {sheets} is the {title} table; call it \"{title}\"")));
            }
        }
    }

    for sheet in book.sheets_metadata().to_vec() {
        let is_read = document
            .tables
            .iter()
            .any(|(_, table)| table.name.ends_with(&format!(" [{}]", sheet.name)));
        if sheet.visible != SheetVisible::Visible {
            let fate = if is_read { "and read like any other" } else { "and not read" };
            log.note(source.message(format!("sheet {} is hidden, {fate}", quoted(&sheet.name))));
        } else if book
            .worksheet_cells_reader(&sheet.name)
            .is_ok_and(|mut cells| !matches!(cells.next_cell(), Ok(None)))
        {
            document.sheets.push((source.name().into(), sheet.name));
        }
    }
    Ok(document)
}

fn says_more_than_names(nodes: &Table, choices: &Choices) -> bool {
    let is_limit =
        |header: &String| ["cap", "maxflow"].iter().any(|part| plain(header).starts_with(part));
    let bound = Bound::new(nodes, Kind::Nodes, choices, &mut Log::default());
    nodes.headers.iter().any(is_limit) || bound.is_some_and(|bound| bound.uses.len() > 1)
}
