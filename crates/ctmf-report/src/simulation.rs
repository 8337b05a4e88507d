//! The results of a simulation.

use std::io::{self, Write};

use ctmf_graph::{Amount, Id};
use ctmf_io::{Wording, printable};
use ctmf_solve::Goal;
use ctmf_time::{Estimate, Losses, Record, Timeline};

use crate::Format;
use crate::json::{FORMAT, Json};
use crate::sheet::{name_cell, write_row};
use crate::text::layout::{SHOWN_ROWS, brief, counted, rounded, write_table};
use crate::urgency::Urgency;

const WORST_PERIODS: usize = 10;
const KEYS: [&str; 3] = ["shortfall", "short_periods", "events"];

fn estimates(losses: Losses<'_>) -> [Estimate<'_>; 3] {
    [losses.shortfall(), losses.short_periods(), losses.events()]
}

/// An estimate for people, with its error if it has one.
pub(crate) fn figure(estimate: Estimate<'_>) -> String {
    match (estimate.mean(), estimate.error()) {
        (mean, error) if error > 0.0 => {
            format!("{} ± {}", rounded(mean.to_f64(), 4), rounded(error, 2))
        }
        (mean, _) => brief(&mean),
    }
}

/// The record of a simulation, with the names and labels of its timeline.
#[derive(Clone, Debug)]
#[must_use]
pub struct SimulationReport<'a> {
    timeline: Timeline,
    record: &'a Record,
    explainer: Option<String>,
    all: bool,
    wording: Wording,
    about: Vec<String>,
}

impl<'a> SimulationReport<'a> {
    /// `record` must be of `timeline`.
    pub fn new<N: Id, E: Id>(timeline: &Timeline<N, E>, record: &'a Record) -> Self {
        Self {
            timeline: timeline.by_index(),
            record,
            explainer: None,
            all: false,
            wording: Wording::Command,
            about: Vec::new(),
        }
    }

    /// Adds the command or call that explains the worst period, for the text to name.
    pub fn explainer(self, explainer: Option<String>) -> Self {
        Self { explainer, ..self }
    }

    /// Sets how the text for people names options.
    pub fn wording(self, wording: Wording) -> Self {
        Self { wording, ..self }
    }

    /// Sets whether the text has every row, where it would show the first few.
    pub fn all(mut self, all: bool) -> Self {
        self.all = all;
        self
    }

    /// Adds lines that tell the reader of a page which inputs, options and notes it rests on.
    pub fn about(mut self, lines: Vec<String>) -> Self {
        self.about = lines;
        self
    }

    /// Writes the report. CSV has a row for each period if the record has series, and otherwise
    /// for each commodity.
    ///
    /// # Errors
    /// If `out` fails, or `format` is [`Format::Dot`].
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Table => self.write_text(&mut out),
            Format::Json => Json::document(&mut out, 2, |json| self.write_json(json)),
            Format::Html => crate::html::of_simulation(&self.timeline, self.record).write(
                self.timeline.problem(),
                &self.about,
                &mut out,
            ),
            Format::Csv if self.record.has_series() => self.write_series(&mut out),
            Format::Csv => self.write_commodities(&mut out),
            _ => Err(io::Error::other("a simulation has no Graphviz picture")),
        }
    }

    fn write_json(&self, json: &mut Json<'_>) -> io::Result<()> {
        let (timeline, record) = (&self.timeline, self.record);
        let write_estimate = |json: &mut Json<'_>, key, estimate: Estimate<'_>| {
            json.key(key)?.object(|json| {
                json.member("mean", estimate.mean())
                    .and_then(|()| json.member("error", estimate.error()))
            })
        };
        let write_losses = |json: &mut Json<'_>, losses| {
            KEYS.into_iter()
                .zip(estimates(losses))
                .try_for_each(|(key, own)| write_estimate(json, key, own))
        };
        json.member("format", FORMAT)?;
        json.member("periods", timeline.periods())?;
        json.member("samples", record.samples())?;
        write_estimate(json, "objective", record.objective())?;
        write_losses(json, record.total())?;
        record.cost().map_or(Ok(()), |cost| write_estimate(json, "cost", cost))?;
        json.objects(
            "worst_periods",
            record.worst_periods().into_iter().take(WORST_PERIODS),
            |json, (period, shortfall, share)| {
                json.member("period", period + 1)?;
                json.member("label", timeline.label(period))?;
                json.member("shortfall", shortfall)?;
                json.member("probability", share)
            },
        )?;
        if record.has_series() && timeline.label(0).is_some() {
            json.scalars("labels", (0..timeline.periods()).map(|period| timeline.label(period)))?;
        }
        json.objects("commodities", timeline.problem().commodities(), |json, own| {
            json.member("name", own.name())?;
            json.member("node", own.node().name())?;
            write_losses(json, record.commodity(own.index()))?;
            record.flows(timeline, own.index()).map_or(Ok(()), |flows| json.scalars("flows", flows))
        })?;
        json.objects("stores", timeline.store_names().iter().enumerate(), |json, (store, name)| {
            json.member("name", &**name)?;
            record
                .contents(timeline, store)
                .map_or(Ok(()), |contents| json.scalars("contents", contents))
        })
    }

    fn write_commodities(&self, out: &mut dyn Write) -> io::Result<()> {
        let headers = KEYS.into_iter().flat_map(|key| [key.into(), format!("{key}_error")]);
        write_row(out, ["name".into(), "node".into()].into_iter().chain(headers))?;
        self.timeline.problem().commodities().try_for_each(|own| {
            let figures = estimates(self.record.commodity(own.index()))
                .into_iter()
                .flat_map(|own| [own.mean().to_string(), own.error().to_string()]);
            write_row(
                out,
                [own.name(), own.node().name()].iter().map(|name| name_cell(name)).chain(figures),
            )
        })
    }

    fn write_series(&self, out: &mut dyn Write) -> io::Result<()> {
        let (timeline, stores) = (&self.timeline, self.timeline.store_names());
        let flows = timeline
            .problem()
            .commodities()
            .map(|own| (own.name().into(), self.record.flows(timeline, own.index())));
        let contents = stores.iter().enumerate().map(|(store, name)| {
            (format!("{name} (content)"), self.record.contents(timeline, store))
        });
        let columns: Vec<(String, Option<Vec<Amount>>)> = flows.chain(contents).collect();
        let label = timeline.label(0).map(|_| "label".into());
        write_row(
            out,
            std::iter::once("period".into())
                .chain(label)
                .chain(columns.iter().map(|own| name_cell(&own.0))),
        )?;
        (0..timeline.periods()).try_for_each(|period| {
            let values = columns.iter().filter_map(|own| Some(own.1.as_ref()?[period].to_string()));
            write_row(
                out,
                std::iter::once((period + 1).to_string())
                    .chain(timeline.label(period).map(name_cell))
                    .chain(values),
            )
        })
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (timeline, record, problem) = (&self.timeline, self.record, self.timeline.problem());
        let (most, most_periods) =
            if self.all { (usize::MAX, usize::MAX) } else { (SHOWN_ROWS, WORST_PERIODS) };
        let samples = if record.is_sampled() {
            format!(", {}; ± is one standard error", counted(record.samples(), "sample"))
        } else {
            String::new()
        };
        writeln!(out, "Simulated {}{samples}.", counted(timeline.periods(), "period"))?;
        record.cost().map_or(Ok(()), |cost| writeln!(out, "Least cost: {}.", figure(cost)))?;
        let worst = record.worst_periods();
        if worst.is_empty() {
            return writeln!(out, "No commodity is ever short.");
        }
        let names = ["unserved (EUE)", "short periods (LOLE)", "events (LOLF)"];
        let totals = names
            .into_iter()
            .zip(estimates(record.total()))
            .chain([("objective", record.objective())]);
        writeln!(out)?;
        write_table(
            out,
            &["in all", "mean"],
            1,
            totals.map(|(name, own)| vec![name.into(), figure(own)]),
        )?;

        let mut short: Vec<_> = problem
            .commodities()
            .map(|own| (record.commodity(own.index()).shortfall().mean(), own))
            .filter(|own| !own.0.is_zero())
            .collect();
        short.sort_by(|first, second| second.0.cmp(&first.0));
        if short.len() > SHOWN_ROWS {
            short.sort_by_cached_key(|(lack, own)| {
                Urgency::new(problem, Goal::Shortfall, own.index(), lack.clone())
            });
        }
        let rows = short.iter().take(most).map(|(_, own)| {
            std::iter::once(own.name().into())
                .chain(estimates(record.commodity(own.index())).map(figure))
                .collect()
        });
        writeln!(out)?;
        write_table(out, &["commodity", "unserved", "short periods", "events"], 1, rows)?;
        match (short.len().saturating_sub(most), problem.commodity_count() - short.len()) {
            (0, 0) => {}
            (0, others) => {
                writeln!(out, "  Never short: {others} of {}.", problem.commodity_count())?
            }
            (more, _) => writeln!(
                out,
                "  {more} more are short at times; {} lists all.",
                crate::abridge::all(self.wording)
            )?,
        }

        let columns = 3 + usize::from(record.is_sampled());
        let rows = worst.iter().take(most_periods).map(|(period, shortfall, share)| {
            let unserved =
                if record.is_sampled() { rounded(shortfall.to_f64(), 4) } else { brief(shortfall) };
            [
                (period + 1).to_string(),
                timeline.label(*period).unwrap_or_default().into(),
                unserved,
                rounded(*share, 3),
            ][..columns]
                .to_vec()
        });
        writeln!(out)?;
        write_table(out, &["worst periods", "", "unserved", "probability"][..columns], 2, rows)?;
        if !worst.iter().take(most_periods).is_sorted_by(|first, second| first.1 >= second.1) {
            writeln!(out, "  Their order goes by weighted shortfall.")?;
        }
        let Some(explainer) = &self.explainer else { return Ok(()) };
        writeln!(
            out,
            "\nThis explains period {}, without stores or failures:\n  {}",
            worst[0].0 + 1,
            printable(explainer)
        )
    }
}
