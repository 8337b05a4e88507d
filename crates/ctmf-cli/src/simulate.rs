//! `ctmf simulate`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use ctmf::batch::Control;
use ctmf::time::{Record, Simulation, Timeline};
use ctmf::{Amount, Goal};
use ctmf_io::{Input, Loader, Purpose};
use ctmf_report::SimulationReport;

use crate::Verdict;
use crate::args::{Inputs, Method, StudyFormat, as_file, count, thread_count};
use crate::batch::CHECKPOINT_INTERVAL;
use crate::batch::checkpoint::{Checkpoint, Files};
use crate::batch::fingerprint::Fingerprint;
use crate::commands::{in_pool, load, note_row_order};
use crate::output::{about, check_paths, for_shell, note, wants_all, write_report};
use crate::progress::{Meter, showing};

#[derive(Args)]
#[command(mut_arg("period", |arg| arg.hide(true)))]
pub struct SimulateArgs {
    #[command(flatten)]
    inputs: Inputs,
    /// The stores: node, capacity, and optionally name, initial, power, efficiencies and weight
    #[arg(long, value_name = "FILE", help_heading = "Time")]
    stores: Option<PathBuf>,
    /// How long a period lasts, in the time unit of the rates, of mttf and of mttr [default: 1]
    #[arg(long, value_name = "S", help_heading = "Time")]
    step: Option<Amount>,
    /// The number of periods [default: all that the profiles have]
    #[arg(long, value_name = "N", value_parser = count(), help_heading = "Time")]
    periods: Option<usize>,
    /// N runs through all periods, in which items fail and are repaired
    #[arg(long, value_name = "N", value_parser = count(), help_heading = "Time")]
    sample: Option<usize>,
    /// The seed of --sample [default: 0]
    #[arg(long, value_name = "S", requires = "sample", help_heading = "Time")]
    seed: Option<u64>,
    /// Solve all periods as one problem: the least shortfall that any operation could reach
    #[arg(long, help_heading = "Time")]
    foresight: bool,
    #[command(flatten)]
    method: Method,
    /// Threads for the samples; the output stays the same [default: all cores]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    threads: Option<usize>,
    /// Add each commodity's flow and each store's content in each period, to JSON or as CSV
    #[arg(long, help_heading = "Output")]
    series: bool,
    /// A table for people, JSON, one CSV table, or a page with a map
    #[arg(long, default_value = "table", help_heading = "Output")]
    format: StudyFormat,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Go on with a run to -o FILE that was stopped
    #[arg(long, requires = "output", help_heading = "Output")]
    resume: bool,
}

impl SimulateArgs {
    fn loader(&self) -> Loader {
        let mut loader =
            self.method.routing.reading(self.inputs.loader()).purpose(Purpose::Simulation);
        loader = self.sample.map(|_| Purpose::Failures).into_iter().fold(loader, Loader::purpose);
        loader = self.stores.iter().map(Input::path).fold(loader, Loader::stores);
        loader = self.step.iter().cloned().fold(loader, Loader::step);
        self.periods.into_iter().fold(loader, Loader::periods)
    }
}

pub fn run(args: &SimulateArgs) -> Result<Verdict> {
    let output = as_file(args.output.as_deref());
    let files = output.and_then(Files::of);
    if args.resume && files.is_none() {
        bail!("--resume needs -o to name a regular file");
    }
    if args.inputs.period.is_some() {
        bail!("--period is for the commands that solve one; --periods N simulates the first N");
    }
    let outputs = files.as_ref().map_or(Vec::from_iter(output), |files| files.all().into());
    check_paths(args.inputs.paths().chain(args.stores.as_deref()), &outputs)?;
    let loaded = load(args.loader())?;
    let timeline = loaded.timeline().expect("it was read for a simulation");
    if args.series && args.format == StudyFormat::Table {
        note("the series are in --format csv and --format json, and not in this table");
    }

    let has_series = args.series || args.format == StudyFormat::Html;
    let (control, seed) = (Control::new(), args.sample.map(|_| args.seed.unwrap_or(0)));
    let simulation = Simulation::new(&args.method.solver(), timeline)
        .map_err(|error| anyhow!(loaded.about_commodity(error.commodity(), &error)))?
        .foresight(args.foresight)
        .series(has_series);
    let simulation =
        seed.into_iter().fold(simulation.control(control.clone()), Simulation::sampled);
    if seed.is_some() && !simulation.can_fail() {
        note("nothing has an outage probability, or an mttf and an mttr, so all samples are alike");
    }
    if simulation.ignores_weights() {
        note("with foresight, the stores' weights or priorities are ignored");
    }
    let count = args.sample.unwrap_or(1) as u64;
    let inputs = Fingerprint {
        problem: timeline.problem(),
        options: format!(
            "simulate {} {seed:?} {count} {} {}",
            args.method.describe(),
            args.foresight,
            has_series
        ),
        rest: &|out| Ok(serde_json::to_writer(out, timeline)?),
        uses_outages: true,
        uses_terminal_names: false,
    };

    let mut state = match files.as_ref().filter(|_| count > 1) {
        Some(files) => Some((files, files.checkpoint(&inputs, args.resume)?)),
        None => None,
    };
    let mut record = simulation.empty_record();
    if let Some(saved) = state.as_mut().and_then(|(_, checkpoint)| checkpoint.record.take()) {
        record.merge(&saved)?;
    }
    let share = Meter::Share { count, unit: "samples", can_resume: state.is_some() };
    let (done, meter) = (record.samples(), if count > 1 { share } else { Meter::Solving });
    let work = || in_pool(args.threads, || complete(&simulation, &mut record, count, &mut state));
    showing(meter, || done + control.completed(), work)??;

    let is_short = |own| !record.commodity(own).shortfall().mean().is_zero();
    note_row_order(timeline.problem(), Goal::Shortfall, args.method.ties, is_short);
    let is_text = args.format == StudyFormat::Table;
    let explainer = is_text.then(|| explainer_of_worst(args, timeline, &record)).flatten();
    write_report(output, args.format.into(), |out| {
        SimulationReport::new(timeline, &record)
            .explainer(explainer)
            .all(wants_all())
            .about(about(loaded.unit()))
            .write(args.format.into(), out)
    })?;
    state.map_or(Ok(()), |(files, _)| files.forget())?;
    Ok(Verdict::Done)
}

/// Runs the samples that `record` lacks, and saves it now and then if there is a checkpoint.
fn complete(
    simulation: &Simulation,
    record: &mut Record,
    count: u64,
    state: &mut Option<(&Files, Checkpoint)>,
) -> Result<()> {
    let mut size = if state.is_some() { 8 * rayon::current_num_threads() as u64 } else { count };
    while record.samples() < count {
        let start = Instant::now();
        record.merge(
            &simulation.run(record.samples()..count.min(record.samples().saturating_add(size)))?,
        )?;
        let Some((files, checkpoint)) = state else { continue };
        let solving = start.elapsed();
        checkpoint.record = Some(record.clone());
        files.save(checkpoint)?;
        // Saving a large record is to take a twentieth of the time at most.
        if solving < CHECKPOINT_INTERVAL.max(20 * (start.elapsed() - solving)) {
            size = size.saturating_mul(2);
        }
    }
    Ok(())
}

/// The command that explains the worst period, unless only failures leave anyone short in it.
fn explainer_of_worst(args: &SimulateArgs, timeline: &Timeline, record: &Record) -> Option<String> {
    let period = record.worst_periods().first()?.0;
    let is_served = ctmf::feasible(&timeline.period(period).ok()?).ok()?.is_feasible();
    let has_periods = timeline.label(0).is_some() || args.inputs.has_profiles();
    (!is_served).then(|| explainer(has_periods.then_some(period + 1)))
}

/// This command, turned into the one that explains `period`; `None` if all are alike.
fn explainer(period: Option<usize>) -> String {
    const WITH_VALUE: [&str; 9] = [
        "--stores",
        "--step",
        "--periods",
        "--sample",
        "--seed",
        "--threads",
        "--format",
        "--output",
        "-o",
    ];
    const SWITCHES: [&str; 3] = ["--foresight", "--series", "--resume"];
    let mut arguments = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let (mut words, mut has_command) = (vec!["ctmf shortfall".to_owned()], false);
    while let Some(word) = arguments.next() {
        let flag = word.split('=').next().unwrap_or_default();
        if WITH_VALUE.contains(&&*word) {
            arguments.next();
        } else if word == "simulate" && !has_command {
            has_command = true;
        } else if !WITH_VALUE.contains(&flag)
            && !SWITCHES.contains(&flag)
            && !word.starts_with("-o")
        {
            words.push(for_shell(word));
        }
    }
    words.extend(period.map(|period| format!("--period {period}")));
    format!("{} --explain", words.join(" "))
}
