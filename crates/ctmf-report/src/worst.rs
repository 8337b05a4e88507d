//! The worst failures.

use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_io::{Wording, printable};
use ctmf_solve::Limit;
use ctmf_worst::Worst;

use crate::content::{Content, Details};
use crate::json::{FORMAT, Json, write_limit, write_members};
use crate::names::{capacities, describe_limit};
use crate::text::layout::{SHOWN_ROWS, brief, listed_up_to, write_table};
use crate::urgency::Urgency;
use crate::{Format, dot, html, sheet, text};

/// What a search for the worst failures found, and what to say of the state that they leave.
#[derive(Clone, Debug)]
#[must_use]
pub struct WorstReport<'a> {
    worst: &'a Worst,
    state: Content,
}

impl<'a> WorstReport<'a> {
    /// A report of the sets, and of who loses what.
    pub fn new(worst: &'a Worst) -> Self {
        Self { worst, state: Content::new(worst.solution().clone(), Details::default()) }
    }

    /// Sets what the state under the worst set comes with, as for a [`Report`](crate::Report).
    pub fn details(mut self, arcs: bool, paths: bool, explain: bool) -> Self {
        self.state.details = Details { arcs, paths, explain };
        self
    }

    /// Sets how the text for people names options.
    pub fn wording(mut self, wording: Wording) -> Self {
        self.state.wording = wording;
        self
    }

    /// Sets whether the text has every row, where it would show the first few.
    pub fn all(mut self, all: bool) -> Self {
        self.state.all = all;
        self
    }

    /// Adds lines that tell the reader of a page which inputs, options and notes it rests on.
    pub fn about(mut self, lines: Vec<String>) -> Self {
        self.state.about = lines;
        self
    }

    /// Writes the report. CSV and Graphviz have just the state under the worst set.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Table => self.write_text(&mut out),
            Format::Json => Json::document(&mut out, 2, |json| self.write_json(json)),
            Format::Csv => sheet::write(&self.state, &mut out),
            Format::Html => html::of_worst(self.worst, &self.state)?.write(
                self.worst.base().problem(),
                &self.state.about,
                &mut out,
            ),
            Format::Dot => dot::write(&self.state.solution, &mut out),
        }
    }

    fn losses(&self) -> impl Iterator<Item = Amount> + '_ {
        self.worst
            .base()
            .flows()
            .zip(self.worst.solution().flows())
            .map(|(before, after)| &before - &after)
    }

    fn write_json(&self, json: &mut Json<'_>) -> io::Result<()> {
        let (worst, problem) = (self.worst, self.worst.base().problem());
        let capacity_of = capacities(problem);
        let write_set = |json: &mut Json<'_>, set: &[Limit]| {
            json.objects("failed", set, |json, &item| {
                write_limit(problem, item, capacity_of(item), json)
            })
        };
        json.member("format", FORMAT)?;
        json.member("objective", worst.objective())?;
        worst.solution().cost().map_or(Ok(()), |cost| json.member("cost", cost))?;
        json.member("proved", worst.is_proved())?;
        json.member("bound", worst.bound())?;
        json.member("base", worst.base().objective())?;
        write_set(json, worst.failed())?;
        json.objects("top", worst.sets(), |json, (set, objective)| {
            json.member("objective", objective.clone())?;
            write_set(json, set)
        })?;
        json.scalars("losses", self.losses())?;
        write_members(&self.state, json)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (worst, problem) = (self.worst, self.worst.base().problem());
        let most = self.state.most(SHOWN_ROWS);
        let describe = |set: &[Limit]| {
            let names = listed_up_to(most, set.iter(), |&item| describe_limit(problem, item));
            printable(&names).into_owned()
        };
        let (name, base) = (
            text::objective_name(worst.base().goal(), problem.has_priorities()),
            brief(&worst.base().objective()),
        );
        match worst.failed() {
            [] => writeln!(out, "No failures were found that change the {name}, which is {base}.")?,
            set => writeln!(
                out,
                "The worst is to lose {}.\nThe {name} goes from {base} to {}.",
                describe(set),
                brief(&worst.objective())
            )?,
        }
        if let (Some(before), Some(after)) = (worst.base().cost(), worst.solution().cost()) {
            writeln!(out, "The least cost goes from {} to {}.", brief(&before), brief(&after))?;
        }
        if worst.is_proved() {
            writeln!(out, "This is proved: no set does worse.")?;
        } else {
            writeln!(
                out,
                "This is the worst so far, and not proved. No set can pass {}.",
                brief(&worst.bound())
            )?;
        }
        text::caveat_of_priorities(worst.base()).map_or(Ok(()), |own| writeln!(out, "{own}"))?;
        if worst.sets().len() > 1 {
            writeln!(out, "\nThe worst sets, each with its {name}")?;
            worst.sets().iter().try_for_each(|(set, objective)| {
                writeln!(out, "  {}: {}", brief(objective), describe(set))
            })?;
        }
        let mut losers = Vec::from_iter(self.losses().enumerate().filter(|own| !own.1.is_zero()));
        losers.sort_by(|first, second| second.1.cmp(&first.1));
        if losers.len() > SHOWN_ROWS {
            let goal = worst.base().goal();
            losers
                .sort_by_cached_key(|(own, loss)| Urgency::new(problem, goal, *own, loss.clone()));
        }
        if !losers.is_empty() {
            let rows = losers.iter().take(most).map(|(own, loss)| {
                let amounts = [
                    &problem.commodity(*own).weight(),
                    &worst.base().flow(*own),
                    &worst.solution().flow(*own),
                    loss,
                ]
                .map(brief);
                std::iter::once(problem.commodity_name(*own).into()).chain(amounts).collect()
            });
            writeln!(out)?;
            write_table(
                out,
                &["commodity", crate::names::ranking_word(problem), "had", "gets", "loses"],
                1,
                rows,
            )?;
        }
        if losers.len() > most {
            writeln!(
                out,
                "  These {most} of {} changes count most; {} lists all.",
                losers.len(),
                self.state.for_all()
            )?;
        }
        self.state.tie_note().map_or(Ok(()), |note| writeln!(out, "\n{note}"))?;
        text::write_details(&self.state, out)
    }
}
