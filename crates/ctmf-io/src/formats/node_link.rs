//! JSON that holds tables as lists of objects: NetworkX's node-link form, ctmf's own problem files,
//! and a bare list of rows.

use std::collections::HashSet;

use serde_json::value::RawValue;

use super::json::{Object, Places, fault_of, read_standard_json, text_of, with_cell};
use super::{Document, unsupported};
use crate::Message;
use crate::error::{Log, quoted, suggestion};
use crate::source::Source;
use crate::table::{Choices, Field, Kind, Stored, Table, plain};

/// The version of the problem files that are written.
pub(crate) const PROBLEM_FORMAT: u32 = 1;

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
        let list = serde_json::from_str(&text).map_err(malformed)?;
        return Ok(Document::of(kind, reader.rows(list, kind)?));
    }

    let top = Object::parse(&text).map_err(malformed)?;
    match (top.get("links"), top.get("edges")) {
        (Some(_), Some(_)) => Err(source.message("the file has both \"links\" and \"edges\"; remove one")),
        (Some(edges), None) | (None, Some(edges)) => reader.node_link(&top, edges, choices, log),
        _ if top.get("objective").is_some() => Err(source.message("this is a solution, where a problem is needed")),
        _ if top.get("format").is_some() => reader.problem(&top),
        _ if top.get("features").is_some() => Err(unsupported(source, "GeoJSON")),
        _ if top.get("elements").is_some() => Err(unsupported(source, "Cytoscape JSON")),
        _ if top.get("adjacency").is_some() => Err(unsupported(source, "NetworkX adjacency JSON")),
        _ => Err(source.message("JSON needs \"links\" or \"edges\" (node-link), or \"format\" and \"arcs\" (a ctmf problem)")),
    }
}

struct Reader<'a> {
    source: &'a Source,
    places: Places<'a>,
}

impl Reader<'_> {
    fn message(&mut self, value: &RawValue, text: impl std::fmt::Display) -> Message {
        self.source.message(text).on_line(self.places.line_of(value.get()))
    }

    /// The objects of `list` as rows, with the members called `structural` in the first columns.
    fn store(&mut self, list: &RawValue, structural: &[&str]) -> Result<Stored, Message> {
        let items: Vec<&RawValue> = serde_json::from_str(list.get())
            .map_err(|_| self.message(list, "a list is expected here"))?;
        let mut stored = Stored::new(structural.len());
        for item in items {
            let object =
                Object::parse(item.get()).map_err(|error| self.message(item, fault_of(&error)))?;
            stored.start_row(self.places.line_of(item.get()));
            for (key, value) in &object.0 {
                let fixed = structural.iter().position(|name| name == key);
                let column = fixed.unwrap_or_else(|| stored.column(key));
                with_cell(value, |cell| stored.add(column, cell));
            }
        }
        Ok(stored)
    }

    fn rows(&mut self, list: &RawValue, kind: Kind) -> Result<Table, Message> {
        let mut stored = self.store(list, &[])?;
        if stored.row_count() == 0 {
            kind.required().iter().for_each(|&field| _ = stored.column(kind.field_name(field)));
        }
        Ok(stored.into_table(self.source.name()))
    }

    fn flag(&mut self, top: &Object<'_>, key: &str) -> Result<Option<bool>, Message> {
        let Some(value) = top.get(key) else { return Ok(None) };
        match &*text_of(value).0.to_lowercase() {
            "true" | "1" => Ok(Some(true)),
            "false" | "0" => Ok(Some(false)),
            _ => Err(self.message(value, format!("\"{key}\" is neither true nor false"))),
        }
    }

    fn node_link(
        &mut self,
        top: &Object<'_>,
        edges: &RawValue,
        choices: &Choices,
        log: &mut Log,
    ) -> Result<Document, Message> {
        let directed = self.flag(top, "directed")?;
        if directed.is_none() {
            log.note(self.source.message(
                "the file does not say \"directed\", so its links are two-way, as in NetworkX",
            ));
        }
        let two_way = directed != Some(true);
        let edges = self.store(edges, &["source", "target"])?;
        let nodes = top.get("nodes").map(|nodes| self.store(nodes, &["id"])).transpose()?;
        let nodes =
            nodes.filter(|nodes| (0..nodes.row_count()).all(|row| !nodes.get(row, 0).is_blank()));
        // Without "source" and "target", the ends are looked for under their other usual names.
        let has_ends = edges.row_count() == 0 || edges.cells(0).any(|(column, _)| column < 2);
        if has_ends {
            nodes.iter().for_each(|nodes| self.check_ends(nodes, &edges, log));
            if self.flag(top, "multigraph")? == Some(false) {
                self.note_repeats(&edges, two_way, log);
            }
        }

        let mut table = edges.into_table(self.source.name());
        if has_ends {
            table.fixed = vec![(Field::From, 0), (Field::To, 1)];
        }
        let document = Document { two_way, ..Document::of(Kind::Network, table) };
        Ok(match nodes {
            Some(nodes) => {
                document.with_node_attributes(nodes.into_table(self.source.name()), choices, log)
            }
            None => document,
        })
    }

    /// Old files give ends as positions in the list of nodes, which must not pass for ids.
    fn check_ends(&self, nodes: &Stored, edges: &Stored, log: &mut Log) {
        let mut ids = HashSet::new();
        for row in (0..nodes.row_count()).filter(|&row| !ids.insert(nodes.get(row, 0).text())) {
            let text = format!("node {} is listed twice", quoted(&nodes.get(row, 0).text()));
            log.error(self.source.message(text).on_line(nodes.line(row)));
        }
        let ends =
            (0..edges.row_count()).flat_map(|row| [0, 1].map(|end| (row, edges.get(row, end))));
        for (row, end) in
            ends.filter(|(_, end)| !ids.is_empty() && !end.is_blank() && !ids.contains(&end.text()))
        {
            let nearest = suggestion(
                &end.text(),
                (0..nodes.row_count()).map(|node| nodes.get(node, 0).text()),
            );
            let text = format!(
                "link {} names node {}, which is not among the nodes{nearest}",
                row + 1,
                quoted(&end.text())
            );
            log.error(self.source.message(text).on_line(edges.line(row)));
            if log.is_full() {
                return;
            }
        }
    }

    fn note_repeats(&self, edges: &Stored, two_way: bool, log: &mut Log) {
        let mut pairs = HashSet::<_, foldhash::fast::RandomState>::default();
        let repeats = (0..edges.row_count()).find(|&row| {
            let mut pair = [0, 1].map(|end| edges.get(row, end).text());
            if two_way {
                pair.sort();
            }
            !pairs.insert(pair)
        });
        if let Some(row) = repeats {
            let text = format!(
                "link {} joins the same nodes as an earlier one, though this is no multigraph; both count",
                row + 1
            );
            log.note(self.source.message(text).on_line(edges.line(row)));
        }
    }

    fn problem(&mut self, top: &Object<'_>) -> Result<Document, Message> {
        const KEYS: [(&str, Kind); 5] = [
            ("arcs", Kind::Network),
            ("commodities", Kind::Commodities),
            ("terminals", Kind::Terminals),
            ("sources", Kind::Sources),
            ("nodes", Kind::Nodes),
        ];
        if let Some(format) = top
            .get("format")
            .filter(|format| text_of(format).0.parse() != Ok(f64::from(PROBLEM_FORMAT)))
        {
            let text = format!(
                "problem format {} is not {PROBLEM_FORMAT}; it may need a newer ctmf",
                quoted(&text_of(format).0)
            );
            return Err(self.message(format, text));
        }
        let mut document = Document::default();
        for (key, list) in top.0.iter().filter(|(key, _)| plain(key) != "format") {
            let Some(&(_, kind)) = KEYS.iter().find(|(known, _)| *known == plain(key)) else {
                let nearest = suggestion(key, KEYS.iter().map(|(known, _)| known));
                return Err(
                    self.message(list, format!("a problem has no key {}{nearest}", quoted(key)))
                );
            };
            if kind != Kind::Nodes {
                document.tables.push((kind, self.rows(list, kind)?));
                continue;
            }
            let mut nodes = self.store(list, &["node"])?;
            nodes.column("capacity");
            let mut table = nodes.into_table(self.source.name());
            table.fixed = vec![(Field::Node, 0)];
            document.listed_nodes = Some(table.clone());
            document.tables.push((kind, table));
        }
        Ok(document)
    }
}

impl Document {
    /// Adds a graph's list of nodes. Their attributes give capacities only if the user says so,
    /// since a node's "capacity" as often means a plant's or a tank's.
    pub(super) fn with_node_attributes(
        mut self,
        mut nodes: Table,
        choices: &Choices,
        log: &mut Log,
    ) -> Self {
        nodes.fixed = vec![(Field::Node, 0)];
        if choices.mentions(Kind::Nodes) {
            self.tables.push((Kind::Nodes, nodes.clone()));
        } else if let Some(header) = nodes.headers.iter().find(|header| plain(header) == "capacity")
        {
            let text = format!(
                "node attribute {} is ignored; to bound the flow at nodes, add --column nodes.capacity={header}",
                quoted(header)
            );
            log.note(nodes.message(0, text));
        }
        Self { listed_nodes: Some(nodes), ..self }
    }
}
