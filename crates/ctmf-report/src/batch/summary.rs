//! A batch's summary as text for people.

use std::io::{self, Write};

use ctmf_graph::{Amount, Problem};
use ctmf_io::internal::printable;
use ctmf_solve::Goal;
use ctmf_solve::batch::{Statistic, Summary, each_arc_out};

use crate::text::layout::{arc_ends, brief, counted, rounded, write_table};
use crate::text::objective_name;

/// A summary, and what is known of its scenarios.
#[derive(Clone, Debug)]
pub struct SummaryText<'a> {
    /// The base problem.
    pub problem: &'a Problem,
    /// The summary.
    pub summary: &'a Summary,
    /// The objective with nothing changed.
    pub base: Option<Amount>,
    /// Whether the scenarios are random, so that standard errors have meaning.
    pub sampled: bool,
    /// Whether the scenarios are those of `each_arc_out`.
    pub by_arc: bool,
}

impl SummaryText<'_> {
    /// Writes the summary.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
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
        let name = objective_name(goal, self.problem.model().ranked);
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
        let model = self.problem.model();
        let (shortfalls, flows): (Vec<_>, Vec<_>) =
            (self.summary.shortfalls().collect(), self.summary.flows().collect());
        let many = shortfalls.len() > crate::text::layout::SHOWN_ROWS && flows.is_empty();
        let shown =
            (0..shortfalls.len()).filter(|&index| !many || shortfalls[index].probability() > 0.0);
        let rows = shown.clone().map(|index| {
            let (commodity, shortfall) = (&model.commodities[index], shortfalls[index]);
            let asks = if commodity.requirement.is_unlimited() {
                "-".into()
            } else {
                brief(&commodity.requirement)
            };
            let mut row = vec![model.commodity_name(index).into(), brief(&commodity.value), asks];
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
        let ranking = if model.ranked { "priority" } else { "weight" };
        let headers = [
            "commodity",
            ranking,
            "asks",
            "P(short)",
            "expected short",
            "worst short",
            "mean flow",
            "least flow",
        ];
        let hidden = shortfalls.len() - shown.count();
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
                    row[0] = format!("{} ({})", row[0], arc_ends(self.problem.model(), arc));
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
