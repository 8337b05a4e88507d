//! Node-link JSON, as NetworkX, rustworkx and D3 write it.

use std::collections::HashSet;

use serde_json::value::RawValue;

use super::Document;
use super::json::{Object, text_of, with_cell};
use super::json_tables::Reader;
use crate::Message;
use crate::error::{Log, quoted, suggestion};
use crate::table::{Cell, Choices, Field, Kind, Stored};

/// The columns of a node's id and of its position in the list.
const ID: usize = 0;
const POSITION: usize = 1;

/// Takes the defaults of attributes that NetworkX keeps from a GraphML file.
fn set_defaults(stored: &mut Stored, top: &Object<'_>, key: &str) {
    let graph = top.get("graph").and_then(|graph| Object::parse(graph.get()).ok());
    let defaults = graph.and_then(|graph| Object::parse(graph.get(key)?.get()).ok());
    for (name, value) in defaults.iter().flat_map(|defaults| &defaults.0) {
        let column = stored.column(name);
        with_cell(value, |cell| stored.set_default(column, cell));
    }
}

impl Reader<'_> {
    fn flag(&mut self, top: &Object<'_>, key: &str) -> Result<Option<bool>, Message> {
        let Some(value) = top.get(key) else { return Ok(None) };
        match &*text_of(value).0.to_lowercase() {
            "true" | "1" => Ok(Some(true)),
            "false" | "0" => Ok(Some(false)),
            _ => Err(self.message(value, format!("\"{key}\" is neither true nor false"))),
        }
    }

    pub(super) fn node_link(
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
        // rustworkx alone has this key, and keeps all attributes in an object of their own.
        let nested = top.get("attrs").map(|_| "data");
        let mut store = |list, structural| {
            self.items(list).and_then(|items| self.store(items, structural, nested))
        };
        let mut edges = store(edges, &["source", "target"])?;
        let nodes = top.get("nodes").map(|nodes| store(nodes, &["id", "\0"])).transpose()?;

        // Without "source" and "target", the ends are looked for under their other usual names.
        let has_ends = edges.row_count() == 0 || edges.cells(0).any(|(column, _)| column < 2);
        let nodes =
            nodes.and_then(|nodes| self.name_nodes(nodes, has_ends.then_some(&mut edges), log));
        if has_ends {
            nodes.iter().for_each(|nodes| self.check_ends(nodes, &edges, log));
            if self.flag(top, "multigraph")? == Some(false) {
                self.note_repeats(&edges, two_way, log);
            }
        }
        set_defaults(&mut edges, top, "edge_default");
        let mut table = edges.into_table(self.source.name());
        table.two_way = Some(two_way);
        if has_ends {
            table.fixed = vec![(Field::From, 0), (Field::To, 1)];
        }
        let document = Document::of(Kind::Network, table);
        let Some(mut nodes) = nodes else { return Ok(document) };
        set_defaults(&mut nodes, top, "node_default");
        let mut nodes = nodes.into_table(self.source.name());
        // rustworkx numbers the nodes itself, and a node's own id is among its attributes.
        nodes.aliases = nodes.headers.iter().position(|header| header == "id").or(Some(POSITION));
        Ok(document.with_node_attributes(nodes, choices))
    }

    /// Gives ids to nodes that have none, and to the `edges` that give their ends by position.
    /// `None` if the list of nodes does not say which they are.
    fn name_nodes(
        &self,
        nodes: Stored,
        edges: Option<&mut Stored>,
        log: &mut Log,
    ) -> Option<Stored> {
        let count = nodes.row_count();
        let texts = |column: usize| -> Option<Vec<String>> {
            (0..count)
                .map(|row| {
                    Some(nodes.get(row, column))
                        .filter(|cell| !cell.is_blank())
                        .map(|cell| cell.text().into())
                })
                .collect()
        };
        let ids = texts(ID);
        let is_unique = |names: &Vec<String>| HashSet::<&String>::from_iter(names).len() == count;
        let labels = || {
            ["name", "label"].into_iter().find_map(|key| texts(nodes.find(key)?).filter(is_unique))
        };
        let names = ids.clone().or_else(labels);
        let known: HashSet<&str> = names.iter().flatten().map(String::as_str).collect();

        let position = |end: Cell<'_>| match end {
            Cell::Number(text) => text.parse::<usize>().ok().filter(|&position| position < count),
            _ => None,
        };
        let ends = |edges: &Stored, holds: &dyn Fn(Cell<'_>) -> bool| {
            (0..edges.row_count()).all(|row| holds(edges.get(row, 0)) && holds(edges.get(row, 1)))
        };
        let by_name =
            edges.as_deref().is_none_or(|edges| ends(edges, &|end| known.contains(&*end.text())));
        // Among ids that are numbers, one that is missing is more likely a slip than a position.
        let may_be_positions = ids.is_none()
            || (!by_name
                && known.iter().all(|id| id.parse::<usize>().ok().is_none_or(|id| id >= count)));
        let Some(edges) =
            edges.filter(|edges| may_be_positions && ends(edges, &|end| position(end).is_some()))
        else {
            return match names {
                _ if ids.is_some() => Some(nodes),
                Some(ref names) if by_name => {
                    Some(nodes.overlaid(|row| vec![(ID, names[row].clone())]))
                }
                _ => None,
            };
        };

        if names.is_some() {
            log.note(self.source.message(
                "the links give their ends by position in the list of nodes, from 0, as D3 does",
            ));
        }
        let name =
            |row: usize| names.as_ref().map_or_else(|| row.to_string(), |names| names[row].clone());
        *edges = edges.overlaid(|row| {
            (0..2).filter_map(|end| Some((end, name(position(edges.get(row, end))?)))).collect()
        });
        Some(nodes.overlaid(|row| vec![(ID, name(row)), (POSITION, row.to_string())]))
    }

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
}
