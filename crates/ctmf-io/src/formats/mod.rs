//! Telling an input's format, and reading it as tables.

mod dimacs;
mod graphml;
mod json;
mod json_lines;
mod node_link;
mod tntp;
mod words;
mod xlsx;

use std::io::Read;

pub(crate) use json::read_standard_json;
pub(crate) use node_link::PROBLEM_FORMAT;

use crate::Message;
use crate::error::Log;
use crate::source::Source;
use crate::table::{Choices, Kind, Table, open_delimited};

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
    /// Whether an arc is two-way unless it says otherwise.
    pub(crate) two_way: bool,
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
    if let Some((columns, nodes)) = source.input.as_series() {
        let table = |columns| Table::of_series(source.name(), columns);
        return Ok(Document {
            listed_nodes: nodes.map(table),
            ..Document::of(kind, table(columns))
        });
    }
    let mut start = Vec::new();
    let fault = |error| source.message(error);
    source.bytes().and_then(|bytes| bytes.take(16).read_to_end(&mut start)).map_err(fault)?;
    if start.starts_with(b"PK\x03\x04") {
        return xlsx::read(source, kind, choices, log);
    }
    if let Some(format) = foreign_binary(&start) {
        return Err(unsupported(source, format));
    }

    start.clear();
    source.text(usize::MAX)?.take(START_BYTES).read_to_end(&mut start).map_err(fault)?;
    let start = String::from_utf8_lossy(&start);
    let text = start.trim_start();
    if let Some(format) = foreign_text(text) {
        Err(unsupported(source, format))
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
        node_link::read(source, kind, choices, log)
    } else {
        Ok(Document::of(kind, open_delimited(source, &start, kind, choices, log)?))
    }
}

fn unsupported(source: &Source, format: &str) -> Message {
    source.message(format!(
        "this is {format}, which ctmf does not read; it reads CSV, TSV, xlsx, DIMACS max-flow, TNTP networks, GraphML, node-link JSON and its own JSON"
    ))
}

fn foreign_binary(start: &[u8]) -> Option<&'static str> {
    let formats: [(&[u8], _); 9] = [
        (b"\xd0\xcf\x11\xe0", "an old Excel (xls) or password-protected workbook"),
        (b"PAR1", "a Parquet file"),
        (b"ARROW1", "an Arrow file"),
        (b"BZh", "a bzip2 archive"),
        (b"\xfd7zXZ", "an xz archive"),
        (b"\x28\xb5\x2f\xfd", "a Zstandard archive"),
        (b"SQLite format", "an SQLite or GeoPackage database"),
        (b"\x89HDF", "an HDF5 or netCDF file"),
        (b"%PDF", "a PDF document"),
    ];
    formats.into_iter().find(|(magic, _)| start.starts_with(magic)).map(|(_, format)| format)
}

fn foreign_text(text: &str) -> Option<&'static str> {
    if text.starts_with("%%MatrixMarket") {
        return Some("a Matrix Market file");
    }
    let is_preamble = |line: &&str| {
        ["#", "%", "//", ";", "Creator ", "Version "].iter().any(|mark| line.starts_with(mark))
    };
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty()).skip_while(is_preamble);
    let start = lines.take(2).collect::<Vec<_>>().join(" ").to_lowercase();
    let words: Vec<&str> = start.split_whitespace().take(4).collect();
    let opens_block = words.iter().any(|word| word.contains('{'));
    Some(match words[..] {
        ["graph", second, ..] if second.starts_with('[') => "a GML file",
        [first, ..] if first.starts_with("graph[") => "a GML file",
        ["graph" | "digraph" | "strict" | "digraph{" | "graph{", ..] if opens_block => {
            "a Graphviz DOT file"
        }
        ["*vertices" | "*network", ..] => "a Pajek file",
        ["@nodes" | "@arcs", ..] => "a LEMON graph file",
        ["function", "mpc", ..] => "a MATPOWER case",
        ["[title]" | "[junctions]", ..] => "an EPANET input file",
        ["?sndlib", ..] => "an SNDlib file",
        [first, ..] if first.starts_with("```") => "a Markdown code block",
        [first, ..] if first.starts_with('{') && !text.starts_with('{') => "JSON with a comment",
        _ => return None,
    })
}
