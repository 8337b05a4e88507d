//! Telling an input's format, and reading it as tables.

mod delimited;
mod dimacs;
mod edge_list;
mod foreign;
mod graph;
mod graphml;
mod json;
mod json_lines;
mod json_tables;
mod matpower;
mod node_link;
mod pypsa;
mod tntp;
mod words;
mod xlsx;

use std::io::Read;

use foreign::unsupported;
pub use json::read_json;
pub(crate) use pypsa::{FolderSeries, FolderTime, Part, read as read_folder};

use crate::Message;
use crate::error::Log;
use crate::source::Source;
use crate::table::{Choices, Field, Kind, Table};

/// How much of a file is looked at to tell its format and find its header.
const START_BYTES: u64 = 1 << 20;

/// What one input holds.
#[derive(Default)]
pub(crate) struct Document {
    pub(crate) tables: Vec<(Kind, Table)>,
    /// The nodes that it lists, by name in column 0.
    pub(crate) listed_nodes: Option<Table>,
    /// The nodes `1..=numbered_nodes` exist, whether or not an arc touches them.
    pub(crate) numbered_nodes: u64,
    /// Nodes numbered below this are zones.
    pub(crate) first_through_node: u64,
    /// Whether an arc that has no capacity attribute is unlimited, as in NetworkX.
    pub(crate) unlimited_by_default: bool,
    /// Whether it is a graph's nodes and edges, with their attributes.
    pub(crate) is_graph: bool,
    /// A workbook's name with that of each sheet, read or not.
    pub(crate) sheets: Vec<(String, String)>,
    pub(crate) time: Option<FolderTime>,
}

impl Document {
    fn of(kind: Kind, table: Table) -> Self {
        Self { tables: vec![(kind, table)], ..Self::default() }
    }

    pub(crate) fn table(&self, kind: Kind) -> Option<&Table> {
        self.tables.iter().find(|(own, _)| *own == kind).map(|(_, table)| table)
    }
}

/// Reads an input that should hold at least the `kind` table.
pub(crate) fn read(
    source: &Source,
    kind: Kind,
    choices: &Choices,
    log: &mut Log,
) -> Result<Document, Message> {
    let document = read_any(source, kind, choices, log)?;
    match document.table(kind) {
        Some(_) => Ok(document),
        None => Err(source.message(format!("the file has no {} table", kind.name()))),
    }
}

fn read_any(
    source: &Source,
    kind: Kind,
    choices: &Choices,
    log: &mut Log,
) -> Result<Document, Message> {
    if let Some((columns, graph)) = source.input.as_series() {
        let mut table = Table::of_series(source.name(), columns);
        let Some((nodes, directed)) = graph else { return Ok(Document::of(kind, table)) };
        table.fixed = vec![(Field::From, 0), (Field::To, 1)];
        (table.two_way, table.has_loose_names) = (Some(!directed), true);
        table.withheld = vec![Field::Directed];
        let document = Document { unlimited_by_default: true, ..Document::of(kind, table) };
        return Ok(document.with_node_attributes(Table::of_series(source.name(), nodes), choices));
    }
    let mut start = Vec::new();
    let fault = |error| source.message(error);
    source.bytes().and_then(|bytes| bytes.take(16).read_to_end(&mut start)).map_err(fault)?;
    if start.starts_with(b"PK\x03\x04") {
        return xlsx::read(source, kind, choices, log);
    }
    if let Some(format) = foreign::binary(&start) {
        return Err(unsupported(source, format));
    }

    start.clear();
    source.text(usize::MAX)?.take(START_BYTES).read_to_end(&mut start).map_err(fault)?;
    let start = String::from_utf8_lossy(&start);
    let text = start.trim_start();
    if let Some(refusal) = foreign::text(source, text) {
        Err(refusal)
    } else if matpower::is_one(text) {
        matpower::read(source, choices, log)
    } else if dimacs::is_one(text) {
        dimacs::read(source)
    } else if tntp::is_one(text) {
        tntp::read(source)
    } else if text.starts_with('<') {
        graphml::read(source, choices, log)
    } else if text.starts_with('{') && kind == Kind::Scenarios {
        Ok(Document::of(kind, json_lines::open(source)))
    } else if text.starts_with('{')
        || text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']))
    {
        json_tables::read(source, kind, choices, log)
    } else {
        Ok(Document::of(kind, delimited::open(source, &start, kind, choices, log)?))
    }
}
