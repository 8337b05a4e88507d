//! A batch's summary as text for people.

use std::io::{self, Write};

use ctmf_graph::{Amount, IntoAmount, Problem};
use ctmf_io::printable;
use ctmf_solve::batch::{Scenario, Statistic, Summary, each_arc_out};
use ctmf_solve::{Goal, Solver};

use crate::names::{arc_ends, arc_of};
use crate::text::layout::{brief, counted, rounded, write_table};
use crate::text::objective_name;
use crate::urgency::Urgency;

/// A batch's [`Summary`] as text for people. [`Lines`](crate::Lines) has an example.
#[derive(Clone, Debug)]
#[must_use]
pub struct SummaryReport<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) summary: &'a Summary,
    pub(crate) base: Option<Amount>,
    pub(crate) sampled: bool,
    pub(crate) by_arc: bool,
    pub(crate) objectives: Vec<Amount>,
    pub(crate) flows: Vec<Amount>,
}

impl<'a> SummaryReport<'a> {
    /// A report of the `summary` of scenarios of `problem`.
    pub fn new(problem: &'a Problem, summary: &'a Summary) -> Self {
        Self {
            problem,
            summary,
            base: None,
            sampled: false,
            by_arc: false,
            objectives: Vec::new(),
            flows: Vec::new(),
        }
    }

    /// Sets the objective with nothing changed, if there is one.
    pub fn base(self, objective: Option<Amount>) -> Self {
        Self { base: objective, ..self }
    }

    /// Sets whether the scenarios are random, so that standard errors have meaning.
    pub fn sampled(self, sampled: bool) -> Self {
        Self { sampled, ..self }
    }

    /// Sets whether the scenarios are those of [`each_arc_out`].
    pub fn each_arc_out(self, by_arc: bool) -> Self {
        Self { by_arc, ..self }
    }

    /// Writes the summary as a page. A summary has no distribution, so this solves the first 10,000
    /// of its `scenarios` again. `about` tells the reader which inputs and options it rests on.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_html(
        mut self,
        solver: &Solver,
        scenarios: impl IntoIterator<Item = Scenario>,
        about: &[String],
        mut out: impl Write,
    ) -> io::Result<()> {
        let base = solver.solve(self.problem, self.summary.goal());
        self.flows = base.iter().flat_map(|base| base.arc_flows().map(|own| own.1)).collect();
        let batch = solver.batch(self.problem, self.summary.goal()).map_err(io::Error::other)?;
        batch.for_each(scenarios.into_iter().take(10_000), |outcome| {
            self.objectives.extend(outcome.result().map(|own| own.objective()))
        });
        crate::html::of_batch(&self)?.write(self.problem, about, &mut out)
    }

    /// Writes the summary.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let out = &mut out;
        let summary = self.summary;
        let failed = if summary.failed() > 0 {
            format!("; {} failed", summary.failed())
        } else {
            String::new()
        };
        let errors = if self.sampled { " ± is one standard error." } else { "" };
        writeln!(out, "Solved {}{failed}.{errors}", counted(summary.solved(), "scenario"))?;
        if summary.solved() > 0 {
            self.write_totals(out)?;
            self.write_commodities(out)?;
            self.write_worst(out)?;
        }
        if summary.failed() > 0 {
            let which = if summary.failed() > summary.failures().len() as u64 {
                "The first that failed"
            } else {
                "Failed"
            };
            writeln!(out, "\n{which}, left out of the figures:")?;
        }
        summary.failures().iter().try_for_each(|(name, error)| {
            writeln!(out, "  {}: {}", printable(name), printable(error))
        })
    }

    fn estimate(&self, value: f64, error: f64) -> String {
        if self.sampled && error > 0.0 {
            format!("{} ± {}", rounded(value, 4), rounded(error, 2))
        } else {
            rounded(value, 4)
        }
    }

    fn probability(&self, statistic: Statistic<'_>) -> String {
        self.estimate(statistic.probability(), statistic.probability_error())
    }

    fn mean(&self, statistic: Statistic<'_>) -> String {
        self.estimate(statistic.mean(), statistic.mean_error())
    }

    fn write_totals(&self, out: &mut dyn Write) -> io::Result<()> {
        let (goal, objective, total) =
            (self.summary.goal(), self.summary.objective(), self.summary.total_shortfall());
        let worst = if goal == Goal::Maximize { objective.lowest() } else { objective.highest() };
        let base = self
            .base
            .as_ref()
            .map_or(String::new(), |base| format!(", with nothing changed {}", brief(base)));
        let name = objective_name(goal, self.problem.has_priorities());
        writeln!(
            out,
            "Objective ({name}): mean {}, worst {}{base}.",
            self.mean(objective),
            brief(&worst)
        )?;
        writeln!(
            out,
            "Probability that anyone is short: {}. Expected total shortfall: {}.",
            self.probability(total),
            self.mean(total)
        )
    }

    fn write_commodities(&self, out: &mut dyn Write) -> io::Result<()> {
        let problem = self.problem;
        let (shortfalls, flows): (Vec<_>, Vec<_>) =
            (self.summary.shortfalls().collect(), self.summary.flows().collect());
        let many = shortfalls.len() > crate::text::layout::SHOWN_ROWS && flows.is_empty();
        let shown =
            (0..shortfalls.len()).filter(|&index| !many || shortfalls[index].probability() > 0.0);
        let mut shown = Vec::from_iter(shown);
        if many {
            shown.sort_by_cached_key(|&own| {
                let lack = shortfalls[own].mean().into_amount().unwrap_or_default();
                Urgency::new(problem, self.summary.goal(), own, lack)
            });
        }
        let rows = shown.iter().map(|&index| {
            let (commodity, shortfall) = (problem.commodity(index), shortfalls[index]);
            let asks = if commodity.requirement().is_unlimited() {
                "-".into()
            } else {
                brief(&commodity.requirement())
            };
            let mut row =
                vec![problem.commodity_name(index).into(), brief(&commodity.weight()), asks];
            row.extend([
                self.probability(shortfall),
                self.mean(shortfall),
                brief(&shortfall.highest()),
            ]);
            row.extend(
                flows
                    .get(index)
                    .into_iter()
                    .flat_map(|&flow| [self.mean(flow), brief(&flow.lowest())]),
            );
            row
        });
        let ranking = if problem.has_priorities() { "priority" } else { "weight" };
        let headers = [
            "commodity",
            ranking,
            // Scenarios from a file may change it.
            if self.sampled || self.by_arc { "asks" } else { "base asks" },
            "P(short)",
            "expected short",
            "worst short",
            "mean flow",
            "least flow",
        ];
        let hidden = shortfalls.len() - shown.len();
        if hidden < shortfalls.len() {
            writeln!(out)?;
            write_table(out, &headers[..if flows.is_empty() { 6 } else { 8 }], 1, rows)?;
            if hidden > 0 {
                writeln!(out, "  The other {hidden} are never short.")?;
            }
        }
        Ok(())
    }

    fn write_worst(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_harmless =
            |objective: &Amount| self.summary.goal() != Goal::Maximize && objective.is_zero();
        let worst = self.summary.worst().iter().filter(|(_, objective)| !is_harmless(objective));
        let mut rows: Vec<Vec<String>> =
            worst.map(|(name, objective)| vec![name.clone(), brief(objective)]).collect();
        if rows.is_empty() {
            return Ok(());
        }
        if self.by_arc {
            for (arc, scenario) in each_arc_out(self.problem).enumerate() {
                if let Some(row) = rows.iter_mut().find(|row| row[0] == scenario.name()) {
                    row[0] = format!("{} ({})", row[0], arc_ends(arc_of(self.problem, arc)));
                }
            }
        }
        writeln!(out)?;
        write_table(
            out,
            &[if self.by_arc { "worst arcs out" } else { "worst scenarios" }, "objective"],
            1,
            rows.into_iter(),
        )
    }
}
