//! Choosing what a report holds, and its format.

use std::io::{self, Write};
use std::time::Duration;

use ctmf_graph::Id;
use ctmf_io::Wording;
use ctmf_solve::Solution;

use crate::content::{Content, Details};
use crate::{dot, html, json, sheet, text};

/// How a [`Report`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Short text for people. Its layout may change between releases.
    Table,
    /// Everything, with all digits.
    Json,
    /// One table: the paths if asked for, else the arcs if asked for, else the commodities.
    Csv,
    /// A picture, for Graphviz.
    Dot,
    /// One page with a map, tables and charts, which needs nothing else.
    Html,
}

/// A solution, and what to say of it. The crate's first page has an example.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// use ctmf_report::{Format, Report};
///
/// let mut json = Vec::new();
/// Report::new(&ctmf_solve::shortfall(&problem)?).paths(true).write(Format::Json, &mut json)?;
/// assert!(String::from_utf8(json)?.contains("paths"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Report(Content);

impl Report {
    /// A report of the objective and each commodity's flow.
    pub fn new<N: Id, E: Id>(solution: &Solution<N, E>) -> Self {
        Self(Content::new(solution.by_index(), Details::default()))
    }

    /// Sets whether it has the flow of each arc and terminal.
    pub fn arcs(mut self, arcs: bool) -> Self {
        self.0.details.arcs = arcs;
        self
    }

    /// Sets whether it has each commodity's paths.
    pub fn paths(mut self, paths: bool) -> Self {
        self.0.details.paths = paths;
        self
    }

    /// Sets whether it has the bottlenecks, the gains and the certificate.
    pub fn explain(mut self, explain: bool) -> Self {
        self.0.details.explain = explain;
        self
    }

    /// Adds how long reading and solving took. The report times the paths itself.
    pub fn timings(self, read: Duration, solve: Duration) -> Self {
        Self(Content { timings: Some([read, solve]), ..self.0 })
    }

    /// Sets how the text for people names options. By default, it uses the `ctmf` command's flags.
    pub fn wording(self, wording: Wording) -> Self {
        Self(Content { wording, ..self.0 })
    }

    /// Sets whether the text has every row, where it would show the first few.
    pub fn all(mut self, all: bool) -> Self {
        self.0.all = all;
        self
    }

    /// Adds lines that tell the reader of a page which inputs, options and notes it rests on.
    pub fn about(mut self, lines: Vec<String>) -> Self {
        self.0.about = lines;
        self
    }

    /// Writes the report in many small pieces, so `out` should be buffered.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Table => text::write(&self.0, &mut out),
            Format::Json => json::write(&self.0, &mut out),
            Format::Csv => sheet::write(&self.0, &mut out),
            Format::Html => html::of_solution(&self.0)?.write(
                self.0.solution.problem(),
                &self.0.about,
                &mut out,
            ),
            Format::Dot => dot::write(&self.0.solution, &mut out),
        }
    }

    /// Writes just the bottlenecks and the best upgrades, as [`Format::Table`] has them.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_explanation(&self, mut out: impl Write) -> io::Result<()> {
        text::write_explanation(&self.0, &self.0.solution.explain(), &mut out)
    }

    /// A warning that amounts were rounded, if they were.
    pub fn rounding_note(&self) -> Option<&'static str> {
        self.0.solution.is_rounded().then_some(
            "128 bits cannot hold these amounts exactly, so the smallest digits were rounded down; the flows are valid, but may be a little short of the best",
        )
    }
}
