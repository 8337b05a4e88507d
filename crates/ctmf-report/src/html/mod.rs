//! A report as one page that needs nothing else. Its source is in `page/`, where `data.d.ts`
//! describes what is written here.

mod batch;
mod days;
mod evacuation;
mod layout;
mod map;
mod simulation;
mod solution;

use std::io::{self, Write};

use ctmf_graph::{Amount, Problem};
use ctmf_io::printable;
use days::Days;
use map::Map;
use serde::Serialize;
use serde_json::Value;

pub(crate) use {
    batch::page as of_batch, evacuation::page as of_evacuation, simulation::page as of_simulation,
    solution::of_worst, solution::page as of_solution,
};

use crate::names::terminal_word;
use crate::text::layout::counted;

const LIBRARY: [&str; 4] = [
    "/*\n",
    include_str!("../../page/vendor/d3.LICENSE"),
    "*/\n",
    include_str!("../../page/vendor/d3.min.js"),
];
const SCRIPT: [&str; 7] = [
    include_str!("../../page/src/common.js"),
    include_str!("../../page/src/items.js"),
    include_str!("../../page/src/drawing.js"),
    include_str!("../../page/src/map.js"),
    include_str!("../../page/src/tables.js"),
    include_str!("../../page/src/charts.js"),
    include_str!("../../page/src/main.js"),
];
/// A table keeps its first so many rows.
const MOST_ROWS: usize = 5000;

/// What choosing a row lights up, by the problem's own indices.
#[derive(Clone, Default, Serialize)]
struct Focus {
    text: String,
    nodes: Vec<usize>,
    arcs: Vec<usize>,
    marked: Vec<usize>,
    /// Whether those are full, on a map whose own marks are failures.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    full: bool,
}

#[derive(Serialize)]
struct Row {
    cells: Vec<Value>,
    focus: Option<Focus>,
}

#[derive(Serialize)]
struct Table {
    title: String,
    headers: Vec<&'static str>,
    rows: Vec<Row>,
}

impl Table {
    fn new(
        title: &str,
        headers: &[&'static str],
        rows: impl ExactSizeIterator<Item = Row>,
    ) -> Self {
        let title = if rows.len() > MOST_ROWS {
            format!("{title} (the first {MOST_ROWS} of {})", rows.len())
        } else {
            title.into()
        };
        Self { title, headers: headers.into(), rows: rows.take(MOST_ROWS).collect() }
    }
}

#[derive(Serialize)]
struct Series {
    name: String,
    values: Vec<f64>,
}

#[derive(Serialize)]
struct Chart {
    kind: &'static str,
    title: String,
    axis: String,
    first: usize,
    days: Option<Days>,
    series: Vec<Series>,
}

impl Chart {
    fn of_one(
        kind: &'static str,
        title: &str,
        (axis, first): (&str, usize),
        values: Vec<f64>,
    ) -> Self {
        Self {
            kind,
            title: title.into(),
            axis: axis.into(),
            first,
            days: None,
            series: vec![Series { name: String::new(), values }],
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Page {
    /// The answer: a heading, and sentences.
    #[serde(skip)]
    headline: Vec<String>,
    map: Map,
    charts: Vec<Chart>,
    tables: Vec<Table>,
}

fn text(name: &str) -> Value {
    printable(name).into()
}

/// `null` if unlimited.
fn number(amount: &Amount) -> Value {
    Some(short(amount.to_f64())).filter(|value| value.is_finite()).into()
}

/// The cell of a mean, and that of its standard error if `sampled`.
fn estimate(mean: Value, error: f64, sampled: bool) -> impl Iterator<Item = Value> {
    std::iter::once(mean).chain(sampled.then(|| short(error).into()))
}

/// The headers over an [`estimate`].
fn estimate_headers(mean: &'static str, sampled: bool) -> impl Iterator<Item = &'static str> {
    std::iter::once(mean).chain(sampled.then_some("±"))
}

/// As it is if it has up to twelve digits; and else to six, but with its whole part in full.
fn short(value: f64) -> f64 {
    let to = |places: usize| format!("{value:.places$e}").parse().unwrap_or(value);
    match value.abs() {
        _ if value.fract() == 0.0 || to(11) == value => value,
        1e5.. => value.round(),
        _ => to(5),
    }
}

fn write_text(out: &mut dyn Write, tag: &str, text: &str) -> io::Result<()> {
    write!(out, "<{tag}>{}</{tag}>", printable(text).replace('&', "&amp;").replace('<', "&lt;"))
}

impl Page {
    /// `about` says which inputs and options `problem` came from.
    pub(crate) fn write(
        mut self,
        problem: &Problem,
        about: &[String],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.tables.retain(|table| !table.rows.is_empty());
        self.map.finish(
            problem,
            self.tables
                .iter_mut()
                .flat_map(|table| &mut table.rows)
                .filter_map(|row| row.focus.as_mut()),
        );
        let network = problem.network();
        let counts = [
            (network.nodes().count(), "node"),
            (network.arcs().len(), "arc"),
            (problem.commodity_count(), "commodity"),
            (problem.terminal_count(), terminal_word(problem)),
        ];
        let size = format!(
            "{}, by ctmf {}",
            counts.map(|(count, noun)| counted(count, noun)).join(", "),
            env!("CARGO_PKG_VERSION")
        );
        // The template is split before anything is put in, so no name can pass for one of its slots.
        for piece in include_str!("../../page/page.html").split("{{") {
            let (slot, rest) = piece.split_once("}}").unwrap_or(("", piece));
            match slot {
                "style" => out.write_all(include_bytes!("../../page/page.css"))?,
                "library" => out.write_all(LIBRARY.concat().as_bytes())?,
                "script" => out.write_all(SCRIPT.concat().as_bytes())?,
                "data" => {
                    out.write_all(serde_json::to_string(&self)?.replace('<', "\\u003c").as_bytes())?
                }
                "about" => {
                    about.iter().chain([&size]).try_for_each(|line| write_text(out, "li", line))?
                }
                "headline" => self.headline.iter().enumerate().try_for_each(|(place, line)| {
                    write_text(out, if place == 0 { "h1" } else { "p" }, line)
                })?,
                _ => {}
            }
            out.write_all(rest.as_bytes())?;
        }
        Ok(())
    }
}

/// The lines that `write` gives before its first blank one.
fn opening(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> io::Result<Vec<String>> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes)
        .lines()
        .take_while(|line| !line.is_empty())
        .map(String::from)
        .collect())
}
