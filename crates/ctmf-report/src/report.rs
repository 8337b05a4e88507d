//! Choosing what a report holds, and its format.

use std::io::{self, Write};
use std::time::Duration;

use ctmf_graph::internal::Column;
use ctmf_graph::{Amount, Id};
use ctmf_solve::{Explanation, Goal, Limit, Solution, Ties};

use crate::{dot, json, sheet, text};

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
}

/// What a report holds beyond each commodity's flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Details {
    pub arcs: bool,
    pub paths: bool,
    pub explain: bool,
}

/// A solution, and what to say of it.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    pub(crate) solution: Solution,
    pub(crate) details: Details,
    pub(crate) timings: Option<[Duration; 2]>,
}

impl Report {
    /// A report of the objective and each commodity's flow.
    pub fn new<N: Id, E: Id>(solution: &Solution<N, E>) -> Self {
        Self { solution: solution.by_index(), details: Details::default(), timings: None }
    }

    /// Sets whether it has the flow of each arc and terminal.
    pub fn arcs(mut self, arcs: bool) -> Self {
        self.details.arcs = arcs;
        self
    }

    /// Sets whether it has each commodity's paths.
    pub fn paths(mut self, paths: bool) -> Self {
        self.details.paths = paths;
        self
    }

    /// Sets whether it has the bottlenecks, the gains and the certificate.
    pub fn explain(mut self, explain: bool) -> Self {
        self.details.explain = explain;
        self
    }

    /// Adds how long reading and solving took. The report times the paths itself.
    pub fn timings(self, read: Duration, solve: Duration) -> Self {
        Self { timings: Some([read, solve]), ..self }
    }

    /// Writes the report in many small pieces, so `out` should be buffered.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Table => text::write(self, &mut out),
            Format::Json => json::write(self, &mut out),
            Format::Csv => sheet::write(self, &mut out),
            Format::Dot => dot::write(&self.solution, &mut out),
        }
    }

    /// A warning that amounts were rounded, if they were.
    #[doc(hidden)]
    pub fn rounding_note(&self) -> Option<&'static str> {
        self.solution.is_rounded().then_some(
            "128 bits cannot hold these amounts exactly, so the smallest digits were rounded down; the flows are valid, but may be a little short of the best",
        )
    }

    pub(crate) fn tie_note(&self) -> Option<&'static str> {
        let note = match self.solution.ties() {
            Ties::Order if self.solution.goal() == Goal::Feasible => {
                "Row order decided who is short, as feasible ignores weights. To serve by weight, use shortfall."
            }
            Ties::Order => {
                "Row order broke a tie: earlier rows were served before their equals. To share evenly, use --ties proportional."
            }
            Ties::Any => {
                "The engine broke a tie between equals. For a fixed rule, use --ties order or --ties proportional."
            }
            _ => return None,
        };
        self.solution.tie_matters().then_some(note)
    }

    pub(crate) fn explanation(&self) -> Option<Explanation> {
        self.details.explain.then(|| self.solution.explain())
    }

    /// The seconds of reading, solving and finding paths, if timings were asked for.
    pub(crate) fn seconds(&self) -> Option<[(&'static str, f64); 3]> {
        let [read, solve] = self.timings?;
        // Finding the paths once more keeps the writing of them out of the figure.
        let start = std::time::Instant::now();
        let paths = self.details.paths.then(|| (self.solution.paths().count(), start.elapsed()));
        let paths = paths.map_or(Duration::ZERO, |(_, elapsed)| elapsed);
        Some(
            [("read", read), ("solve", solve), ("paths", paths)]
                .map(|(name, time)| (name, time.as_secs_f64())),
        )
    }
}

/// The gain of each arc, and of each terminal.
pub(crate) fn gain_columns(solution: &Solution, explanation: &Explanation) -> [Column; 2] {
    let problem = solution.problem();
    let mut columns = [problem.network().arcs().len(), problem.terminal_count()].map(Column::zeros);
    for (limit, gain) in explanation.gains() {
        match *limit {
            Limit::Arc(arc) => columns[0].set(arc, gain.clone()),
            Limit::Terminal(terminal) => columns[1].set(terminal, gain.clone()),
            _ => {}
        }
    }
    columns
}

/// Looks up the capacity of a limit.
pub(crate) fn capacities(solution: &Solution) -> impl Fn(Limit) -> Amount + '_ {
    let model = solution.problem().model();
    let nodes: std::collections::HashMap<_, _> =
        model.node_limits.iter().map(|(node, limit)| (*node as usize, limit)).collect();
    move |limit| match limit {
        Limit::Arc(arc) => model.graph.capacities.get(arc),
        Limit::Terminal(terminal) => model.terminals[terminal].capacity.clone(),
        Limit::Node(node) => nodes.get(&node).map_or(Amount::UNLIMITED, |&limit| limit.clone()),
        _ => Amount::UNLIMITED,
    }
}

/// The header for a commodity's weight or rank.
pub(crate) fn ranking_word(solution: &Solution) -> &'static str {
    if solution.problem().model().ranked { "priority" } else { "weight" }
}
