//! JSON that holds tables as lists of objects: ctmf's own problem files, a bare list of rows, and
//! a row on each line.

use serde_json::value::RawValue;

use super::foreign::Tool;
use super::json::{Object, Places, TABLE_FORM, fault_of, read_standard_json, text_of, with_cell};
use super::{Document, unsupported};
use crate::Message;
use crate::error::{Log, quoted, suggestion};
use crate::source::Source;
use crate::table::{Choices, Field, Kind, Stored, Table, plain};

/// The latest version of problem files.
const PROBLEM_FORMAT: u8 = 2;

pub(super) fn read(
    source: &Source,
    kind: Kind,
    choices: &Choices,
    log: &mut Log,
) -> Result<Document, Message> {
    let text = read_standard_json(source, log)?;
    let mut reader = Reader { source, places: Places::new(&text) };
    let malformed = |error: serde_json::Error| {
        let message = source.message(format!("this is not valid JSON: {}", fault_of(&error)));
        message.on_line(error.line() as u64).in_column(error.column())
    };
    if text.trim_start().starts_with('[') {
        let items = serde_json::from_str(&text).map_err(malformed)?;
        return Ok(Document::of(kind, reader.rows(items, kind)?));
    }
    let values = serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>();
    let values = values.collect::<Result<Vec<_>, _>>().map_err(malformed)?;
    let top = Object::parse(values[0].get()).map_err(malformed)?;
    let has = |key| top.get(key).is_some();
    let is_row =
        !has("format") && top.0.iter().all(|(_, value)| !value.get().starts_with(['{', '[']));
    match (top.get("links"), top.get("edges")) {
        _ if has("objective") && has("format") => Err(source.message("this is a solution, where a problem is needed")),
        _ if has("timestepper") || (has("metadata") && has("nodes") && has("recorders")) => Err(Tool::Pywr.refuse(source)),
        _ if top.get("_module").is_some_and(|name| name.get().contains("pandapower")) => Err(Tool::Pandapower.refuse(source)),
        _ if values.len() > 1 || (is_row && !top.0.is_empty()) => Ok(Document::of(kind, reader.rows(values, kind)?)),
        (Some(_), Some(_)) => Err(source.message("the file has both \"links\" and \"edges\"; remove one")),
        (Some(edges), None) | (None, Some(edges)) => reader.node_link(&top, edges, choices, log),
        _ if has("format") => reader.problem(&top),
        _ if has("features") => Err(unsupported(source, "GeoJSON")),
        _ if has("elements") => Err(unsupported(source, "Cytoscape JSON")),
        _ if has("adjacency") => Err(unsupported(source, "NetworkX adjacency JSON")),
        _ => Err(source.message(format!("JSON needs \"links\" or \"edges\" (node-link), or \"format\" and \"arcs\" (a ctmf problem); {TABLE_FORM}"))),
    }
}

pub(super) struct Reader<'a> {
    pub(super) source: &'a Source,
    places: Places<'a>,
}

impl Reader<'_> {
    pub(super) fn message(&mut self, value: &RawValue, text: impl std::fmt::Display) -> Message {
        self.source.message(text).on_line(self.places.line_of(value.get()))
    }

    pub(super) fn items<'v>(&mut self, list: &'v RawValue) -> Result<Vec<&'v RawValue>, Message> {
        serde_json::from_str(list.get()).map_err(|_| self.message(list, "a list is expected here"))
    }

    /// The objects as rows, with the members called `structural` in the first columns.
    /// The members of the one called `nested` count as the object's own, and before those.
    pub(super) fn store(
        &mut self,
        items: Vec<&RawValue>,
        structural: &[&str],
        nested: Option<&str>,
    ) -> Result<Stored, Message> {
        let mut stored = Stored::new(structural.len());
        for item in items {
            let object =
                Object::parse(item.get()).map_err(|error| self.message(item, fault_of(&error)))?;
            stored.start_row(self.places.line_of(item.get()));
            let inner = nested.and_then(|key| Object::parse(object.get(key)?.get()).ok());
            for (key, value) in inner.iter().flat_map(|inner| &inner.0) {
                let column = stored.column(key);
                with_cell(value, |cell| stored.add(column, cell));
            }
            for (key, value) in &object.0 {
                let fixed = structural.iter().position(|name| name == key);
                let is_displaced =
                    |inner: &Object<'_>| nested == Some(key) || inner.get(key).is_some();
                if fixed.is_none() && inner.as_ref().is_some_and(is_displaced) {
                    continue;
                }
                // D3 puts whole nodes in the place of a link's ends.
                let node = fixed
                    .filter(|_| value.get().starts_with('{'))
                    .and_then(|_| Object::parse(value.get()).ok());
                let name = node
                    .and_then(|node| ["id", "name", "index"].iter().find_map(|key| node.get(key)));
                let column = fixed.unwrap_or_else(|| stored.column(key));
                with_cell(name.unwrap_or(value), |cell| stored.add(column, cell));
            }
        }
        Ok(stored)
    }

    fn rows(&mut self, items: Vec<&RawValue>, kind: Kind) -> Result<Table, Message> {
        let mut stored = self.store(items, &[], None)?;
        if stored.row_count() == 0 {
            let fields = kind.required().iter().copied().chain([kind.amount()]);
            fields.for_each(|field| _ = stored.column(field.name()));
        }
        Ok(stored.into_table(self.source.name()))
    }

    fn problem(&mut self, top: &Object<'_>) -> Result<Document, Message> {
        const KEYS: [(&str, Kind); 6] = [
            ("arcs", Kind::Network),
            ("commodities", Kind::Commodities),
            ("terminals", Kind::Terminals),
            ("sources", Kind::Sources),
            ("nodes", Kind::Nodes),
            ("stores", Kind::Stores),
        ];
        let format = top.get("format").expect("a problem is told by its format");
        let is_it = |version: &u8| text_of(format).0.parse() == Ok(f64::from(*version));
        let Some(version) = (1..=PROBLEM_FORMAT).find(is_it) else {
            let text = format!(
                "problem format {} is not 1 to {PROBLEM_FORMAT}; it may need a newer ctmf",
                quoted(&text_of(format).0)
            );
            return Err(self.message(format, text));
        };
        let mut document = Document::default();
        for (key, list) in top.0.iter().filter(|(key, _)| plain(key) != "format") {
            let Some(&(name, kind)) = KEYS.iter().find(|(known, _)| *known == plain(key)) else {
                let nearest = suggestion(key, KEYS.iter().map(|(known, _)| known));
                return Err(
                    self.message(list, format!("a problem has no key {}{nearest}", quoted(key)))
                );
            };
            let items = self.items(list)?;
            let mut table = if kind == Kind::Nodes {
                let mut nodes = self.store(items, &["node"], None)?;
                nodes.column("capacity");
                let mut table = nodes.into_table(self.source.name());
                table.fixed = vec![(Field::Node, 0)];
                document.listed_nodes = Some(table.clone());
                table
            } else {
                self.rows(items, kind)?
            };
            (table.list, table.two_way) = (name, Some(false));
            // What format 2 adds is no guess.
            for field in [Field::Reverse, Field::Outage]
                .into_iter()
                .filter(|field| version > 1 && kind.fields().contains(field))
            {
                table.fixed.extend(
                    table
                        .headers
                        .iter()
                        .position(|own| own == field.name())
                        .map(|column| (field, column)),
                );
            }
            document.tables.push((kind, table));
        }
        Ok(document)
    }
}
