//! One line for each scenario.

use std::fmt::Write as _;
use std::io::{self, Write};

use ctmf_graph::Problem;
use ctmf_solve::batch::{Allocation, Outcome};
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::content::Content;
use crate::content::Details;
use crate::json::{self, FORMAT, Json, Written};
use crate::sheet::{name_cell, write_cell, write_row};

/// How [`Lines`] are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineFormat {
    /// A JSON object; with the whole solution, if the outcome has that.
    Json,
    /// A CSV row, under a header.
    Csv,
}

/// Writes the outcomes of one problem's scenarios. No line has a line end inside it.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # use ctmf_report::{LineFormat, Lines, SummaryReport};
/// # use ctmf_solve::{Goal, Solver, batch::each_arc_out};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 5)?;
/// # let town = Commodity::new(1).requirement(3);
/// # let problem = Problem::builder(network.build()?).source(0).commodity(town).build()?;
/// let batch = Solver::new().batch(&problem, Goal::Shortfall)?;
/// let (mut lines, mut text) = (Lines::new(&problem, LineFormat::Csv), Vec::new());
/// batch.try_for_each(each_arc_out(&problem), |outcome| lines.write(&outcome, &mut text))?;
/// assert_eq!(text, b"1,3,0,\n");
///
/// let summary = batch.summarize(each_arc_out(&problem));
/// SummaryReport::new(&problem, &summary).each_arc_out(true).write(std::io::stdout())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Lines<'a> {
    problem: &'a Problem,
    format: LineFormat,
    details: Details,
    has_costs: bool,
    /// The first allocation, with its flows as text and where each ends. Most scenarios differ
    /// from it in few, and writing all anew would take longer than solving them.
    first: Option<(Allocation, String, Vec<usize>)>,
    /// The flows of the outcome at hand, each before a comma.
    flows: String,
}

impl<'a> Lines<'a> {
    /// A writer for the scenarios of `problem`.
    pub fn new(problem: &'a Problem, format: LineFormat) -> Self {
        Self {
            problem,
            format,
            details: Details::default(),
            has_costs: false,
            first: None,
            flows: String::new(),
        }
    }

    /// Sets what a whole solution comes with, as for a [`Report`](crate::Report).
    pub fn details(self, arcs: bool, paths: bool, explain: bool) -> Self {
        Self { details: Details { arcs, paths, explain }, ..self }
    }

    /// Sets whether CSV has a column for the cost of the cheapest routes.
    pub fn costs(self, has_costs: bool) -> Self {
        Self { has_costs, ..self }
    }

    /// Writes what comes before the first outcome: one line, or nothing.
    pub fn write_header(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.format != LineFormat::Csv {
            return Ok(());
        }
        // Commodities often go by their nodes, and columns need names of their own.
        let mut taken =
            std::collections::HashSet::from(["scenario", "objective", "error"].map(String::from));
        let cost = self.has_costs.then(|| String::from("cost"));
        taken.extend(cost.clone());
        let names = (0..self.problem.commodity_count()).map(|commodity| {
            let name = name_cell(&self.problem.commodity_name(commodity));
            if taken.insert(name.clone()) { name } else { format!("{name} #{}", commodity + 1) }
        });
        write_row(
            out,
            ["scenario".into(), "objective".into()]
                .into_iter()
                .chain(cost)
                .chain(names)
                .chain(["error".into()]),
        )
    }

    /// Writes the line of one outcome.
    pub fn write(&mut self, outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
        if let Ok(allocation) = outcome.result() {
            let (first, text, ends) = self.first.get_or_insert_with(|| {
                let mut text = String::new();
                let end = |flow| {
                    _ = write!(text, "{flow},");
                    text.len()
                };
                let ends = allocation.flows().map(end).collect();
                (allocation.clone(), text, ends)
            });
            let mut copied = 0;
            self.flows.clear();
            for (commodity, flow) in allocation.differences(first) {
                self.flows +=
                    &text[copied..commodity.checked_sub(1).map_or(0, |before| ends[before])];
                _ = write!(self.flows, "{flow},");
                copied = ends[commodity];
            }
            self.flows += &text[copied..];
        }
        match self.format {
            LineFormat::Json => write_json(outcome, &self.flows, self.details, out),
            LineFormat::Csv => write_cells(outcome, self, out),
        }
    }
}

impl LineFormat {
    /// Whether a written line tells of an error; `None` if it is no whole line of this format.
    pub fn is_failure(self, line: &[u8]) -> Option<bool> {
        #[derive(Deserialize)]
        struct Line {
            error: Option<IgnoredAny>,
        }
        let line = line.strip_suffix(b"\n").filter(|line| !line.contains(&0))?;
        match self {
            Self::Json => {
                serde_json::from_slice::<Line>(line).ok().map(|line| line.error.is_some())
            }
            Self::Csv => Some(!line.ends_with(b",")),
        }
    }
}

fn write_cells(outcome: &Outcome, lines: &Lines<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Lines { flows, problem, has_costs, .. } = lines;
    write_cell(out, &name_cell(outcome.name()))?;
    match outcome.result() {
        Ok(own) if *has_costs => {
            writeln!(out, ",{},{},{flows}", own.objective(), own.cost().unwrap_or_default())
        }
        Ok(allocation) => writeln!(out, ",{},{flows}", allocation.objective()),
        Err(error) => {
            let blanks = std::iter::repeat_n(
                String::new(),
                2 + usize::from(*has_costs) + problem.commodity_count(),
            );
            write_row(out, blanks.chain([name_cell(&error.to_string())]))
        }
    }
}

fn write_json(
    outcome: &Outcome,
    flows: &str,
    details: Details,
    out: &mut dyn Write,
) -> io::Result<()> {
    Json::document(out, 0, |json| {
        json.member("format", FORMAT)?;
        json.member("scenario", outcome.name())?;
        let allocation = match outcome.result() {
            Ok(allocation) => allocation,
            Err(error) => return json.member("error", &*error.to_string()),
        };
        json.member("objective", allocation.objective())?;
        allocation.cost().map_or(Ok(()), |cost| json.member("cost", cost))?;
        json.member("flows", Written(flows.trim_end_matches(',')))?;
        match outcome.solution() {
            Some(solution) => json::write_members(&Content::new(solution.clone(), details), json),
            None if allocation.is_rounded() => json.member("rounded", true),
            None => Ok(()),
        }
    })
}
