//! The suites that time scenario batches.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use ctmf::batch::{self, Scenario, Scenarios};
use ctmf::{Amount, Goal, Problem, Solver};
use ctmf_benches::Shape;
use ctmf_io::{Input, Loader};

use super::peers::{Exported, time_peer};
use super::table::{Table, figure};
use super::{Bench, child, in_pool, timed};
use crate::shell;

/// The seconds from the problem to the summary of its scenarios.
fn time_batch(
    threads: usize,
    problem: &Problem,
    scenarios: impl Iterator<Item = Scenario> + Send,
) -> Result<f64> {
    let work =
        || Solver::new().batch(problem, Goal::Shortfall).map(|batch| batch.summarize(scenarios));
    let (seconds, summary) = in_pool(threads, || timed(work))?;
    ensure!(summary?.failed() == 0, "a scenario failed");
    Ok(seconds)
}

/// The median times over ten seconds of turns. A batch can be short, and the best of a few runs
/// would favour one thread, which needs only one core to be undisturbed.
fn on_one_and_two_threads(problem: &Problem, set: impl Fn() -> Scenarios) -> Result<[f64; 2]> {
    let (start, mut times) = (Instant::now(), [Vec::new(), Vec::new()]);
    while start.elapsed().as_secs() < 10 {
        for (threads, times) in (1..).zip(&mut times) {
            times.push(time_batch(threads, problem, set())?);
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

fn objectives(problem: &Problem, scenarios: impl Iterator<Item = Scenario>) -> Result<Vec<Amount>> {
    let mut objectives = Vec::new();
    Solver::new().batch(problem, Goal::Shortfall)?.try_for_each(scenarios, |outcome| {
        outcome.result().map(|result| objectives.push(result.objective())).map_err(Clone::clone)
    })?;
    Ok(objectives)
}

pub fn outages(bench: &Bench) -> Result<()> {
    // Solving every scenario cold would take minutes.
    const COLD_STEP: usize = 50;
    let arcs = bench.arcs(40_000);
    let headers = [
        "problem",
        "cold, estimated (s)",
        "one thread (s)",
        "two threads (s)",
        "one / two",
        "cold / one",
    ];
    let mut table = Table::new(
        &format!("Each arc out, {arcs} arcs, 10 weights; every {COLD_STEP}th is also solved cold"),
        &headers,
    );
    for shape in bench.chosen(Shape::FAMILIES) {
        let problem = bench.problem(shape, arcs, 10);
        let all = || batch::each_arc_out(&problem);
        let expected = objectives(&problem, all().step_by(COLD_STEP))?;
        let cold = || {
            let seconds = all().step_by(COLD_STEP).zip(&expected).map(|(scenario, expected)| {
                let changed = scenario.apply(&problem)?;
                let (seconds, solution) = timed(|| ctmf::shortfall(&changed));
                ensure!(
                    solution?.objective() == *expected,
                    "warm and cold differ on arc {}",
                    scenario.name()
                );
                Ok(seconds)
            });
            anyhow::Ok(seconds.sum::<Result<f64>>()? * all().len() as f64 / expected.len() as f64)
        };
        let [cold] = bench.best(|| Ok([cold()?]))?;
        let [one, two] = on_one_and_two_threads(&problem, all)?;
        table.row(shape.name(), &[cold, one, two, one / two], cold / one);
    }
    table.finish();
    Ok(())
}

/// RTS-GMLC under stress, with its generators' outage rates.
pub fn rts(data: &Path) -> Result<Problem> {
    let loader = Loader::new()
        .network(Input::path(data.join("data/rts-gmlc/branch.csv")))
        .sources(Input::path(data.join("data/rts-gmlc/gen.csv")))
        .commodities(Input::path(data.join("cases/rts-stress.csv")))
        .undirected(true)
        .column("network.capacity", "Cont Rating")
        .column("sources.capacity", "PMax MW")
        .column("sources.outage", "FOR");
    Ok(loader.load()?.problem().clone())
}

pub fn sampling(bench: &Bench) -> Result<()> {
    const COUNT: usize = 10_000;
    let problem = rts(&bench.options.data)?;
    let samples = || batch::samples(&problem, bench.options.seed, COUNT);
    let exported = Exported::new(&problem)?;
    let mut closed = tempfile::NamedTempFile::new()?;
    for scenario in samples() {
        let changed = scenario.apply(&problem)?;
        let out = changed
            .model()
            .terminals
            .iter()
            .enumerate()
            .filter(|(_, terminal)| terminal.capacity.is_zero());
        writeln!(
            closed,
            "{}",
            out.map(|(index, _)| format!("{} ", exported.first_terminal + index))
                .collect::<String>()
        )?;
    }
    let checksum = objectives(&problem, samples())?
        .iter()
        .fold(0, |sum, objective| (sum * 31 + exported.units(objective)) % (1 << 61));

    let [theirs] = bench.best(|| {
        let mut peer = bench.peers.or_tools("min-cost", &exported);
        peer.arg(closed.path());
        Ok([time_peer(peer, 600.0, checksum)?.context("OR-Tools did not end")?])
    })?;
    let [one, two] = on_one_and_two_threads(&problem, samples)?;
    let times = [one, two, theirs];
    let headers = ["problem", "ctmf", "ctmf, two threads", "OR-Tools loop", "ctmf / OR-Tools"];
    let mut table = Table::new(&format!("Scenarios a second, over {COUNT} samples"), &headers);
    table.row("RTS-GMLC", &times.map(|seconds| COUNT as f64 / seconds), times[2] / times[0]);
    memory(&problem)
}

/// The peak memory of the command, on sampled scenarios and on a file of them.
fn memory(problem: &Problem) -> Result<()> {
    let (binary, folder) = (shell::release_binary()?, tempfile::tempdir()?);
    let (saved, listed) = (folder.path().join("problem.json"), folder.path().join("scenarios.csv"));
    ctmf_io::write_problem(problem, std::fs::File::create(&saved)?)?;
    let headers = ["scenarios", "100,000 (MB)", "1,000,000 (MB)", "ratio"];
    let mut table = Table::new("Peak memory of ctmf batch", &headers);
    for flag in ["--sample", "--scenarios"] {
        let peak = |count: usize| {
            let rows = (0..count).map(|index| {
                format!("s{index},source,#{},0\n", 1 + index % problem.terminal_count())
            });
            std::fs::write(
                &listed,
                String::from("scenario,change,id,value\n") + &rows.collect::<String>(),
            )?;
            let value = if flag == "--sample" { count.to_string().into() } else { listed.clone() };
            let mut command = Command::new(&binary);
            let mut process = command
                .args(["batch", "shortfall"])
                .arg(&saved)
                .arg(flag)
                .arg(value)
                .stdout(Stdio::null())
                .spawn()?;
            let mut peak = 0.0;
            while let Ok(bytes) = child::peak_memory(&process.id().to_string()) {
                peak = bytes / 1e6;
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
            ensure!(process.wait()?.success(), "the batch failed");
            Ok(peak)
        };
        let peaks = [peak(100_000)?, peak(1_000_000)?];
        table.text_row(flag, peaks.into_iter().map(figure), peaks[1] / peaks[0], "");
    }
    Ok(())
}
