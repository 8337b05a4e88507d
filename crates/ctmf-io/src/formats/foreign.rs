//! Formats that ctmf knows and does not read, so that it can say what a file is.

use crate::Message;
use crate::source::Source;

pub(super) fn unsupported(source: &Source, format: &str) -> Message {
    source.message(format!(
        "this is {format}, which ctmf does not read; it reads CSV, TSV, edge lists, xlsx, DIMACS, TNTP networks, MATPOWER cases, GraphML, and JSON tables, node-link graphs and problems"
    ))
}

pub(super) fn binary(start: &[u8]) -> Option<&'static str> {
    let formats: [(&[u8], _); 11] = [
        (b"\xd0\xcf\x11\xe0", "an old Excel (xls) or password-protected workbook"),
        (b"PAR1", "a Parquet file"),
        (b"MATLAB 5.0", "a binary MATLAB file (savecase writes a .m file)"),
        (b"ARROW1", "an Arrow file"),
        (b"BZh", "a bzip2 archive"),
        (b"\xfd7zXZ", "an xz archive"),
        (b"\x28\xb5\x2f\xfd", "a Zstandard archive"),
        (b"SQLite format", "an SQLite or GeoPackage database"),
        (b"\x89HDF", "an HDF5 or netCDF file (for PyPSA, export_to_csv_folder writes a folder)"),
        (b"\0\0\x27\x0a", "a shapefile (GeoPandas can save its table as CSV)"),
        (b"%PDF", "a PDF document"),
    ];
    formats.into_iter().find(|(magic, _)| start.starts_with(magic)).map(|(_, format)| format)
}

fn named_text(text: &str) -> Option<&'static str> {
    if text.starts_with("%%MatrixMarket") {
        return Some("a Matrix Market file");
    }
    let is_preamble = |line: &&str| {
        ["#", "%", "//", "/*", ";", "Creator ", "Version "]
            .iter()
            .any(|mark| line.starts_with(mark))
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
        ["leda.graph", ..] => "a LEDA graph file",
        ["?sndlib", ..] => "an SNDlib file",
        [first, ..] if first.starts_with("```") => "a Markdown code block",
        [first, ..] if first.starts_with('{') && !text.starts_with('{') => "JSON with a comment",
        _ => return None,
    })
}

/// A modelling tool whose own files hold more than a network.
#[derive(Clone, Copy)]
pub(super) enum Tool {
    Pywr,
    Pandapower,
    Epanet,
}

impl Tool {
    pub(super) fn refuse(self, source: &Source) -> Message {
        let (model, way) = match self {
            Self::Pywr => (
                "a Pywr model",
                "its \"edges\" are the network (from, to), and of its \"nodes\" the inputs are the sources, the outputs the commodities and the links the nodes, each with name and max_flow. In Python, pandas.DataFrame(json.load(file)[\"nodes\"]) gives them",
            ),
            Self::Pandapower => (
                "a pandapower network",
                "with to_csv, save net.line and net.trafo as the network, net.load as the commodities, and net.gen, net.sgen and net.ext_grid, concatenated, as the sources. First give the lines and the sources a capacity in MW, and take out of service what an open net.switch cuts off",
            ),
            Self::Epanet => (
                "an EPANET input file",
                "with WNTR, wntr.network.WaterNetworkModel(FILE).to_dict() gives its \"links\" and \"nodes\" as lists of rows. Add a capacity to each pipe, since EPANET has none",
            ),
        };
        source.message(format!(
            "this is {model}, which ctmf does not read. To get tables out of it: {way}"
        ))
    }
}

/// Why `start`, the beginning of a text, is refused, if it is.
pub(super) fn text(source: &Source, start: &str) -> Option<Message> {
    let sections = ["[title]", "[junctions]", "[reservoirs]", "[pipes]", "[options]", "[tanks]"];
    let first =
        start.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(';'));
    if sections
        .iter()
        .any(|section| first.is_some_and(|line| line.to_lowercase().starts_with(section)))
    {
        return Some(Tool::Epanet.refuse(source));
    }
    Some(unsupported(source, named_text(start)?))
}
