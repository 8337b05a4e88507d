//! The commands that take one problem.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Result, anyhow, bail, ensure};
use ctmf::{Goal, Problem, SolveError, Ties, VerifyError};
use ctmf_io::{Input, Loaded, Loader, Purpose, ReadError, printable, read_json};
use ctmf_report::{ClaimError, Format, Report};
use serde::de::IgnoredAny;

use crate::Verdict;
use crate::args::{CheckArgs, CheckFormat, ConvertArgs, SolveArgs, Study, VerifyArgs, as_file};
use crate::output::{about, check_paths, note, tell, wants_all, write_report, write_to};
use crate::progress::{Meter, showing};

fn read<T>(loader: Loader, reader: fn(Loader) -> Result<T, ReadError>) -> Result<T> {
    let bytes = Arc::new(AtomicU64::new(0));
    let loader = loader.progress(bytes.clone());
    Ok(showing(Meter::Reading, || bytes.load(Relaxed), || reader(loader))?)
}

pub fn load(loader: Loader) -> Result<Loaded> {
    let loaded = read(loader, Loader::load)?;
    loaded.notes().iter().for_each(note);
    Ok(loaded)
}

/// The error, with the file and line of the commodity at fault.
pub fn located(loaded: &Loaded, error: &SolveError) -> anyhow::Error {
    anyhow!("{}", loaded.about_commodity(error.commodity(), error))
}

/// Does `work` in a rayon pool of `threads`, or of one for each core.
pub fn in_pool<T: Send>(threads: Option<usize>, work: impl FnOnce() -> T + Send) -> Result<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build()?.install(work))
}

pub fn solve(goal: Goal, args: &SolveArgs) -> Result<Verdict> {
    let (details, output) =
        (args.contents.details_for(args.format.into())?, args.contents.output());
    check_paths(args.inputs.paths(), output.as_slice())?;
    let start = Instant::now();
    let loaded = load(args.method.routing.reading(args.inputs.loader()))?;
    let read_time = start.elapsed();

    let solver = args.method.solver().threads(args.threads);
    let timed = || {
        let start = Instant::now();
        (solver.solve(loaded.problem(), goal), start.elapsed())
    };
    let work = || if args.threads > 1 { in_pool(Some(args.threads), timed) } else { Ok(timed()) };
    let (solution, solve_time) = showing(Meter::Solving, || 0, work)?;
    let solution = solution.map_err(|error| located(&loaded, &error))?;

    let mut report =
        Report::new(&solution).arcs(details.arcs).paths(details.paths).explain(details.explain);
    report.rounding_note().into_iter().for_each(note);
    let format = Format::from(args.format);
    if args.timings && matches!(format, Format::Csv | Format::Dot | Format::Html) {
        tell(
            "note",
            format!(
                "seconds: read {:.3}, solve {:.3}",
                read_time.as_secs_f64(),
                solve_time.as_secs_f64()
            ),
        );
    } else if args.timings {
        report = report.timings(read_time, solve_time);
    }
    write_report(output, format, |out| {
        report.all(wants_all()).about(about(loaded.unit())).write(format, out)
    })?;
    Ok(if goal == Goal::Feasible && !solution.is_feasible() { Verdict::No } else { Verdict::Done })
}

pub fn check(args: &CheckArgs) -> Result<Verdict> {
    let output = as_file(args.output.as_deref());
    check_paths(args.inputs.paths().chain(args.stores.as_deref()), output.as_slice())?;
    let loader = args
        .stores
        .iter()
        .map(Input::path)
        .fold(args.routing.reading(args.inputs.loader()), Loader::stores);
    let purposes = match args.study {
        None => &[][..],
        Some(Study::Simulate) => &[Purpose::Simulation, Purpose::Failures],
        Some(Study::Evacuate) => &[Purpose::Travel],
        Some(Study::Worst) => &[Purpose::Protection],
    };
    ensure!(
        args.step.is_none() || matches!(args.study, Some(Study::Simulate | Study::Evacuate)),
        "--step needs --study simulate or --study evacuate"
    );
    ensure!(
        args.per.is_none() || matches!(args.study, Some(Study::Evacuate)),
        "--per needs --study evacuate"
    );
    let loader = purposes.iter().copied().fold(loader, Loader::purpose);
    let loader = args.step.iter().cloned().fold(loader, Loader::step);
    let loader = args.per.iter().cloned().fold(loader, Loader::per);
    let check = read(loader, Loader::check)?;
    check.notes().iter().for_each(note);
    match args.format {
        CheckFormat::Table => write_report(output, Format::Table, |out| write!(out, "{check}")),
        CheckFormat::Json => write_to(output, |out| check.write_json(out)),
    }?;
    Ok(Verdict::Done)
}

pub fn verify(args: &VerifyArgs) -> Result<Verdict> {
    const ONLY_SOLUTIONS: &str = "verify checks results of maximize, feasible and shortfall";
    check_paths(args.inputs.paths().chain([&*args.solution]), &[])?;
    let text = read_json(Input::path(&args.solution))?;
    #[derive(serde::Deserialize)]
    struct Saved {
        cost: Option<IgnoredAny>,
        arrivals: Option<IgnoredAny>,
        periods: Option<IgnoredAny>,
        failed: Option<Vec<IgnoredAny>>,
    }
    let file = args.solution.display();
    let has_cost = match serde_json::from_str(&text) {
        Ok(Saved { arrivals: Some(_), .. }) => bail!("{file} is an evacuation; {ONLY_SOLUTIONS}"),
        Ok(Saved { periods: Some(_), .. }) => bail!("{file} is a simulation; {ONLY_SOLUTIONS}"),
        Ok(Saved { failed: Some(set), .. }) if !set.is_empty() => {
            bail!(
                "{file} is the state after failures that the inputs do not have; {ONLY_SOLUTIONS}"
            )
        }
        saved => saved.is_ok_and(|saved| saved.cost.is_some()),
    };
    let loaded = load(
        has_cost.then_some(Purpose::Costs).into_iter().fold(args.inputs.loader(), Loader::purpose),
    )?;
    let fault = match ctmf_report::read_claim(loaded.problem(), &text) {
        Err(mismatch @ ClaimError::Mismatch(_)) => Some(mismatch.to_string()),
        Err(error) => bail!("{file}: {error}"),
        Ok(claim) => match ctmf::verify(loaded.problem(), &claim) {
            Err(error @ VerifyError::Incomplete) => {
                bail!("{file}: {error}; save the solution with --arcs")
            }
            verdict => verdict.err().map(|error| error.to_string()),
        },
    };
    let verdict = fault.as_deref().unwrap_or("valid and optimal");
    write_to(None, |out| writeln!(out, "{}", printable(&format!("{file}: {verdict}"))))?;
    Ok(if fault.is_some() { Verdict::No } else { Verdict::Done })
}

pub fn convert(args: &ConvertArgs) -> Result<Verdict> {
    let output = as_file(args.output.as_deref());
    check_paths(args.inputs.paths(), output.as_slice())?;
    let loaded = load(args.routing.reading(args.inputs.loader()))?;
    if let Some(unit) = loaded.unit() {
        note(format!(
            "a problem file has no units: its amounts are in {unit}, and a table that is given beside it is not converted to that"
        ));
    }
    write_to(output, |out| ctmf_io::write_problem(loaded.problem(), out))?;
    Ok(Verdict::Done)
}

/// For figures over many solves: says so if row order may have decided who `is_short`.
pub fn note_row_order(problem: &Problem, goal: Goal, ties: Ties, is_short: impl Fn(usize) -> bool) {
    let mut weights = BTreeSet::new();
    let is_behind_equal = problem.commodities().any(|own| {
        let has_equal = !weights.insert((goal != Goal::Feasible).then(|| own.weight()));
        has_equal && is_short(own.index())
    });
    if ties == Ties::Order && is_behind_equal {
        note(match goal {
            Goal::Feasible => "earlier rows are served first, as feasible ignores weights",
            _ => "among equals, earlier rows are served first; --ties proportional shares evenly",
        });
    }
}
