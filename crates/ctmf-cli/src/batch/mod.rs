//! `ctmf batch`.

pub mod checkpoint;
pub mod fingerprint;
mod journal;
mod set;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use ctmf::batch::{Batch, Control, Outcome, Summary, Tally};

use ctmf::{Problem, Solver};
use ctmf_io::printable;
use ctmf_report::{Format, LineFormat, Lines, Report, SummaryReport};

use crate::Verdict;
use crate::args::{BatchArgs, BatchFormat, Details};
use crate::commands::{in_pool, load, located, note_row_order};
use crate::output::{about, cannot_write, check_paths, error, note, wants_all, write_report};
use crate::progress::{Meter, showing};
use checkpoint::{Checkpoint, Files};
use fingerprint::Fingerprint;
use journal::Journal;
use set::Set;

const FLUSH_INTERVAL: Duration = Duration::from_millis(200);
pub const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);

pub fn run(args: &BatchArgs) -> Result<Verdict> {
    let (details, output) = (args.contents.details(), args.contents.output());
    if args.format == BatchFormat::Csv && details != Details::default() {
        bail!("a CSV line has no room for --arcs, --paths or --explain; use --format jsonl");
    }
    let files = output.and_then(Files::of);
    if args.resume && files.is_none() {
        bail!("--resume needs -o to name a regular file");
    }
    let outputs = files.as_ref().map_or(Vec::from_iter(output), |files| files.all().into());
    check_paths(args.inputs.paths().chain(args.scenarios.as_deref()), &outputs)?;

    let loaded = load(args.method.routing.reading(args.inputs.loader()))?;
    let (problem, set, solver) =
        (loaded.problem(), Set::open(args, &loaded)?, args.method.solver());
    let batch = showing(Meter::Solving, || 0, || solver.batch(problem, args.goal))
        .map_err(|error| located(&loaded, &error))?;
    let job = Job { args, problem, unit: loaded.unit(), set, solver, batch, files };
    let (failed, rounded) = in_pool(args.threads, || match args.format {
        BatchFormat::Table | BatchFormat::Html => job.summarize(),
        BatchFormat::Jsonl => job.write_lines(LineFormat::Json),
        BatchFormat::Csv => job.write_lines(LineFormat::Csv),
    })??;

    if rounded > 0 {
        note(format!(
            "in {rounded} scenarios, 128 bits could not hold the amounts, so they were rounded down"
        ));
    }
    if failed > 0 {
        error(format!(
            "{failed} of {} scenarios failed; the output has their errors",
            job.set.count()
        ));
    }
    Ok(if failed > 0 { Verdict::BadInput } else { Verdict::Done })
}

struct Job<'a> {
    args: &'a BatchArgs,
    problem: &'a Problem,
    unit: Option<&'a str>,
    set: Set,
    solver: Solver,
    batch: Batch,
    /// `None` unless the output is a regular file.
    files: Option<Files>,
}

impl Job<'_> {
    /// The files and the checkpoint to go on from, if the output is a regular file.
    fn checkpoint(&self) -> Result<Option<(&Files, Checkpoint)>> {
        let Some(files) = &self.files else { return Ok(None) };
        let BatchArgs { goal, method, format, contents, resume, .. } = self.args;
        let Details { arcs, paths, explain } = contents.details();
        let method = method.describe();
        let inputs = Fingerprint {
            problem: self.problem,
            options: format!("{goal} {method} {format:?} {arcs} {paths} {explain}"),
            rest: &|out| self.set.describe(out),
            uses_outages: self.args.sample.is_some(),
            uses_terminal_names: arcs || explain,
        };
        Ok(Some((files, files.checkpoint(&inputs, *resume)?)))
    }

    /// Hands the outcomes after the first `done` to `each`.
    fn solve(
        &self,
        done: u64,
        solutions: bool,
        show: bool,
        each: impl FnMut(Outcome) -> Result<()>,
    ) -> Result<()> {
        let control = Control::new();
        let batch = self.batch.clone().control(control.clone()).solutions(solutions);
        let (count, can_resume) = (self.set.count(), self.files.is_some());
        let meter = if show {
            Meter::Share { count, unit: "scenarios", can_resume }
        } else {
            Meter::Hidden
        };
        let scenarios = self.set.iter().skip(done as usize);
        showing(meter, || done + control.completed(), || batch.try_for_each(scenarios, each))
            .map(drop)
    }

    /// Returns how many scenarios failed, and how many were rounded.
    fn summarize(&self) -> Result<(u64, u64)> {
        let mut state = self.checkpoint()?;
        let saved = state.as_mut().and_then(|(_, checkpoint)| checkpoint.summary.take());
        let summary = saved.unwrap_or_else(|| Summary::new(self.problem, self.args.goal));
        if (summary.goal(), summary.shortfalls().len())
            != (self.args.goal, self.problem.commodity_count())
        {
            bail!("cannot resume: the saved summary is of another problem");
        }
        let (done, mut due) = (summary.solved() + summary.failed(), Instant::now());
        let mut tally = Tally::new(summary);
        self.solve(done, false, true, |outcome| {
            tally.add(&outcome);
            if let Some((files, checkpoint)) = &mut state
                && let start = Instant::now()
                && start >= due
            {
                checkpoint.summary = Some(tally.summary().clone());
                files.save(checkpoint)?;
                // Saving a large summary is to take a twentieth of the time at most.
                due = Instant::now() + CHECKPOINT_INTERVAL.max(20 * start.elapsed());
            }
            Ok(())
        })?;

        let summary = tally.summary();
        let is_short = Vec::from_iter(summary.shortfalls().map(|own| own.probability() > 0.0));
        note_row_order(self.problem, self.args.goal, self.args.method.ties, |own| is_short[own]);
        if self.args.format == BatchFormat::Html
            && self.args.contents.details() != Details::default()
        {
            note(
                "the page of a batch ignores --arcs, --paths and --explain; --format jsonl has them",
            );
        }
        if self.solver.counts_costs() {
            note("the summary has no costs; --format csv or jsonl has each scenario's");
        }
        let format =
            if self.args.format == BatchFormat::Html { Format::Html } else { Format::Table };
        write_report(self.args.contents.output(), format, |out| self.write_summary(summary, out))?;
        state.map_or(Ok(()), |(files, _)| files.forget())?;
        Ok((summary.failed(), summary.rounded()))
    }

    fn write_summary(&self, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
        let BatchArgs { goal, contents, sample, each_arc_out, .. } = self.args;
        let base = self.solver.solve(self.problem, *goal).ok().map(|solution| solution.objective());
        let report = SummaryReport::new(self.problem, summary).base(base);
        let report = report.sampled(sample.is_some()).each_arc_out(*each_arc_out);
        if self.args.format == BatchFormat::Html {
            return report.write_html(&self.solver, self.set.iter(), &about(self.unit), out);
        }
        report.write(&mut *out)?;

        let details = contents.details();
        let worst = summary.worst().first().filter(|_| details != Details::default());
        let Some(scenario) =
            worst.and_then(|(name, _)| self.set.iter().find(|scenario| scenario.name() == name))
        else {
            return Ok(());
        };
        let changed = scenario.apply(self.problem).map_err(io::Error::other)?;
        let solution = self.solver.solve(&changed, *goal).map_err(io::Error::other)?;
        writeln!(out, "\nThe worst scenario, {}:", printable(scenario.name()))?;
        let report =
            Report::new(&solution).arcs(details.arcs).paths(details.paths).explain(details.explain);
        report.all(wants_all()).write(Format::Table, out)
    }

    /// Returns how many scenarios failed, and how many were rounded.
    fn write_lines(&self, format: LineFormat) -> Result<(u64, u64)> {
        let (Details { arcs, paths, explain }, output) =
            (self.args.contents.details(), self.args.contents.output());
        let lines = Lines::new(self.problem, format)
            .details(arcs, paths, explain)
            .costs(self.solver.counts_costs());
        let Some((files, checkpoint)) = self.checkpoint()? else {
            let show = output.is_some() || !io::stdout().is_terminal();
            let out: Box<dyn Write> = match output {
                Some(device) => {
                    Box::new(std::fs::File::create(device).with_context(|| cannot_write(output))?)
                }
                None => Box::new(io::stdout().lock()),
            };
            return self.stream(lines, out, None, show, output);
        };

        let mut journal = Journal::open(files, checkpoint, format, self.set.count())?;
        let (done, failed_before) = (journal.done(), journal.failed());
        let (failed, rounded) = self.stream(lines, &mut journal, done, true, output)?;
        journal.finish()?;
        Ok((failed_before + failed, rounded))
    }

    /// Writes the lines after the first `done`; the header too, if that is `None`.
    fn stream(
        &self,
        mut lines: Lines<'_>,
        out: impl Write,
        done: Option<u64>,
        show: bool,
        path: Option<&Path>,
    ) -> Result<(u64, u64)> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let (mut failed, mut rounded, mut flushed) = (0, 0, Instant::now());
        let solutions = self.args.contents.details() != Details::default();
        if done.is_none() {
            lines.write_header(&mut out).with_context(|| cannot_write(path))?;
        }
        self.solve(done.unwrap_or(0), solutions, show, |outcome| {
            failed += u64::from(outcome.result().is_err());
            rounded += u64::from(outcome.result().is_ok_and(|allocation| allocation.is_rounded()));
            lines.write(&outcome, &mut out).with_context(|| cannot_write(path))?;
            if flushed.elapsed() > FLUSH_INTERVAL {
                out.flush().with_context(|| cannot_write(path))?;
                flushed = Instant::now();
            }
            Ok(())
        })?;
        out.flush().with_context(|| cannot_write(path))?;
        Ok((failed, rounded))
    }
}
