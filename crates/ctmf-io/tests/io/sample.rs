//! Random networks, written in each format by code that the readers do not share.

use std::fmt::Write as _;
use std::io::Write as _;

use ctmf_io::{Input, Loader};
use fastrand::Rng;
use serde_json::json;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Csv(u8),
    Xlsx,
    Dimacs,
    Tntp,
    GraphMl,
    NodeLink,
}

pub const FORMATS: [Format; 8] = [
    Format::Csv(b','),
    Format::Csv(b';'),
    Format::Csv(b'\t'),
    Format::Xlsx,
    Format::Dimacs,
    Format::Tntp,
    Format::GraphMl,
    Format::NodeLink,
];

struct Arc {
    ends: [usize; 2],
    capacity: String,
    two_way: bool,
}

pub struct Sample {
    format: Format,
    names: Vec<String>,
    arcs: Vec<Arc>,
}

impl Sample {
    pub fn new(rng: &mut Rng, format: Format) -> Self {
        let is_numbered = matches!(format, Format::Dimacs | Format::Tntp);
        let odd =
            ["Zürich", "a,b", "x;y", "say \"hi\"", "<&>", "=1+1", "東京", "back\\slash", "NaN"];
        let mut name = |node: u64| match is_numbered || rng.bool() {
            true => (node * 10u64.pow(rng.u32(..3) * 6)).to_string(),
            false => format!("{} {node}", odd[rng.usize(..odd.len())]),
        };
        let names: Vec<String> = (1..=6).map(&mut name).collect();
        let arc = |_| Arc {
            ends: [rng.usize(..6), rng.usize(..6)],
            capacity: match rng.u8(..3) {
                0 => rng.u32(..5000).to_string(),
                1 => format!("{}.{}5", rng.u32(..5000), rng.u8(..10)),
                _ if format == Format::Xlsx => "0.1".into(),
                _ => format!("{}.0123456789012345678901", rng.u128(..)),
            },
            two_way: !is_numbered && rng.bool(),
        };
        Self { format, names, arcs: (0..12).map(arc).collect() }
    }

    /// The arcs, as [`crate::arcs`] gives them.
    pub fn expected(&self) -> Vec<String> {
        let describe = |([from, to], arc): ([&str; 2], &Arc)| {
            format!("{from}{}{to}:{}", if arc.two_way { '=' } else { '>' }, arc.capacity)
        };
        self.rows().map(describe).collect()
    }

    /// A loader of `network`, with no commodities and a terminal that the sample has.
    pub fn loader(&self, network: Vec<u8>) -> Loader {
        Loader::new()
            .network(Input::bytes("network", network))
            .commodities(Input::bytes("commodities", "node\n"))
            .terminal(&self.names[self.arcs[0].ends[0]])
    }

    fn rows(&self) -> impl Iterator<Item = ([&str; 2], &Arc)> {
        self.arcs.iter().map(|arc| (arc.ends.map(|node| &*self.names[node]), arc))
    }

    pub fn bytes(&self) -> Vec<u8> {
        let lines = |line: fn(&str, &str, &str) -> String| -> String {
            self.rows().map(|([from, to], arc)| line(from, to, &arc.capacity)).collect()
        };
        let count = self.arcs.len();
        match self.format {
            Format::Csv(delimiter) => self.csv(delimiter),
            Format::Xlsx => self.xlsx(),
            Format::Dimacs => {
                let arcs = lines(|from, to, capacity| format!("a {from} {to} {capacity}\n"));
                format!("c sample\np max {} {count}\n{arcs}", 10u64.pow(13)).into()
            }
            Format::Tntp => {
                let links = lines(|from, to, capacity| format!("\t{from}\t{to}\t{capacity}\t1;\n"));
                format!("<NUMBER OF LINKS> {count}\n<END OF METADATA>\n{links}").into()
            }
            Format::GraphMl => self.graphml().into(),
            Format::NodeLink => self.node_link().into(),
        }
    }

    fn csv(&self, delimiter: u8) -> Vec<u8> {
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(["from", "to", "capacity", "directed"]).unwrap();
        for ([from, to], arc) in self.rows() {
            let capacity = arc.capacity.replace('.', if delimiter == b';' { "," } else { "." });
            writer.write_record([from, to, &capacity, &(!arc.two_way).to_string()]).unwrap();
        }
        writer.into_inner().unwrap()
    }

    fn xlsx(&self) -> Vec<u8> {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row(0, 0, ["from", "to", "capacity", "directed"]).unwrap();
        for (row, (ends, arc)) in (1..).zip(self.rows()) {
            sheet.write_row(row, 0, ends).unwrap();
            sheet.write(row, 2, arc.capacity.parse::<f64>().unwrap()).unwrap();
            sheet.write(row, 3, !arc.two_way).unwrap();
        }
        book.save_to_buffer().unwrap()
    }

    fn graphml(&self) -> String {
        let escaped = |name: &str| quick_xml::escape::escape(name).into_owned();
        let mut text = String::from(
            r#"<graphml><key id="c" for="edge" attr.name="capacity"/><graph edgedefault="directed">"#,
        );
        self.names.iter().for_each(|name| _ = writeln!(text, r#"<node id="{}"/>"#, escaped(name)));
        for (ends, arc) in self.rows() {
            let ([from, to], directed) = (ends.map(escaped), !arc.two_way);
            _ = write!(text, r#"<edge source="{from}" target="{to}" directed="{directed}">"#);
            _ = writeln!(text, r#"<data key="c">{}</data></edge>"#, arc.capacity);
        }
        text + "</graph></graphml>"
    }

    fn node_link(&self) -> String {
        let nodes: Vec<_> = self.names.iter().map(|name| json!({"id": name})).collect();
        let link = |(ends, arc): ([&str; 2], &Arc)| {
            let ([from, to], directed) = (ends.map(|name| json!(name)), !arc.two_way);
            let capacity = &arc.capacity;
            format!(
                r#"{{"source":{from},"target":{to},"capacity":{capacity},"directed":{directed}}}"#
            )
        };
        let (nodes, links) = (json!(nodes), self.rows().map(link).collect::<Vec<_>>().join(",\n"));
        format!(r#"{{"directed": true, "multigraph": true, "nodes": {nodes}, "links": [{links}]}}"#)
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}
