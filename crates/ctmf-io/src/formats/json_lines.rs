//! Scenarios in JSON Lines. A line is one change, or a scenario with a list of `changes`.

use serde_json::value::RawValue;

use super::json::{Object, TABLE_FORM, fault_of, is_key, standardized, text_of, with_cell};
use super::words::Lines;
use crate::Message;
use crate::error::{Log, listed, quoted};
use crate::source::Source;
use crate::table::{Cell, Cells, Field, Row, Rows, Stored, Table};

const KEYS: [&str; 4] = ["scenario", "change", "id", "value"];
/// A line may have these too.
const LINE_KEYS: [&str; 3] = ["format", "name", "changes"];
/// So many other keys are named in notes.
const MOST_STRAYS: usize = 8;

/// The table of changes. A line that cannot be read gives a row with the reason in a last column.
pub(super) fn open(source: &Source) -> Table {
    let owned = source.clone();
    let open = move || -> Result<Box<dyn Rows>, _> {
        let lines = Lines::open(&owned)?;
        Ok(Box::new(Changes { lines, rows: Stored::default(), next: 0, strays: Vec::new() }))
    };
    let mut table = Table::new(source.name(), KEYS.map(String::from).into(), open);
    table.by_attribute = true;
    table.fixed = vec![(Field::Fault, KEYS.len())];
    table
}

struct Changes {
    lines: Lines,
    /// The rows of the current line.
    rows: Stored,
    next: usize,
    /// The keys so far that were left out.
    strays: Vec<String>,
}

impl Rows for Changes {
    fn next(&mut self, log: &mut Log) -> Result<Option<Row<'_>>, Message> {
        if self.next == self.rows.row_count() {
            if self.lines.advance()?.is_none() {
                return Ok(None);
            }
            (self.rows, self.next) = (Stored::default(), 0);
            let (mut name, known) = (String::new(), self.strays.len());
            if let Err(fault) = self.parse_line(&mut name) {
                self.rows = Stored::default();
                self.rows.start_row(0);
                self.rows.add(0, Cell::Text(&name));
                self.rows.add(KEYS.len(), Cell::Text(&fault));
            }
            if known < self.strays.len() {
                let keys = listed(self.strays[known..].iter().map(|key| quoted(key)));
                let note = self.lines.source.message(format!("left out, and could matter: {keys}"));
                log.note(note.on_line(self.lines.number));
            }
        }
        self.next += 1;
        Ok(Some(Row { line: self.lines.number, cells: Cells::Stored(&self.rows, self.next - 1) }))
    }
}

impl Changes {
    fn parse_line(&mut self, name: &mut String) -> Result<(), String> {
        let invalid = |error| format!("this is not a JSON scenario: {}", fault_of(&error));
        let text = standardized(&self.lines.text).map_err(|(_, fault)| fault)?;
        let line = Object::parse(&text).map_err(invalid)?;
        if line.get("change").is_some_and(|change| change.get().starts_with(['{', '['])) {
            return Err(format!("\"change\" is one word; {TABLE_FORM}"));
        }
        *name = line
            .get("scenario")
            .or(line.get("name"))
            .map(|name| text_of(name).0.into())
            .unwrap_or_default();
        if let Some(format) = line.get("format").filter(|format| format.get() != "1") {
            return Err(format!("scenario format {} may need a newer ctmf", quoted(format.get())));
        }

        add_strays(&mut self.strays, &line, |key| is_any(key, &KEYS) || is_any(key, &LINE_KEYS));
        let changes = match line.get("changes") {
            Some(list) if line.get("change").is_none() => {
                let items: Vec<&RawValue> = serde_json::from_str(list.get()).map_err(invalid)?;
                let changes = items.iter().map(|item| Object::parse(item.get()));
                let changes: Vec<_> = changes.collect::<Result<_, _>>().map_err(invalid)?;
                add_strays(&mut self.strays, &line, |key| !is_any(key, &KEYS[1..]));
                for change in &changes {
                    add_strays(&mut self.strays, change, |key| is_any(key, &KEYS[1..]));
                }
                changes
            }
            None => vec![line],
            Some(_) => return Err("a line has \"change\" or \"changes\", not both".into()),
        };
        for change in &changes {
            change.get("change").ok_or(
                "a scenario needs \"change\", \"id\" and \"value\", or a list of such \"changes\"",
            )?;
            self.rows.start_row(0);
            self.rows.add(0, Cell::Text(name));
            for (column, value) in
                (1..KEYS.len()).filter_map(|column| Some((column, change.get(KEYS[column])?)))
            {
                with_cell(value, |cell| self.rows.add(column, cell));
            }
        }
        if changes.is_empty() {
            self.rows.start_row(0);
            self.rows.add(0, Cell::Text(name));
        }
        Ok(())
    }
}

fn is_any(key: &str, names: &[&str]) -> bool {
    names.iter().any(|name| is_key(key, name))
}

/// Adds to `strays` the keys of `object` that are new to it, but for those that are `exempt`.
fn add_strays(strays: &mut Vec<String>, object: &Object<'_>, exempt: impl Fn(&str) -> bool) {
    for (key, _) in object.0.iter().filter(|(key, _)| !exempt(key)) {
        if strays.len() < MOST_STRAYS && !strays.iter().any(|known| known == key) {
            strays.push(key.to_string());
        }
    }
}
