//! The suites that time simulations.

use std::io::Write;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ctmf::time::{Quantity, Simulation, Store, Timeline};
use ctmf::{Amount, Commodity, NetworkBuilder, Problem, Solver, Terminal};
use ctmf_io::{Input, Loader, Purpose};
use serde_json::json;
use tempfile::NamedTempFile;

use super::table::{Table, figure};
use super::{Bench, in_pool, timed};
use crate::shell;

/// What the peer script `name` prints for `model`: its seconds, and its answers.
pub(super) fn ask_peer(
    python: &std::path::Path,
    name: &str,
    model: &serde_json::Value,
) -> Result<(f64, Vec<Vec<f64>>)> {
    let mut file = NamedTempFile::new()?;
    file.write_all(&serde_json::to_vec(model)?)?;
    let output = Command::new(python)
        .arg(shell::root().join("xtask/peers").join(name))
        .arg(file.path())
        .output()?;
    serde_json::from_slice(&output.stdout)
        .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())
}

fn rts_gmlc(bench: &Bench) -> Result<Timeline> {
    let file =
        |name: &str| Input::path(bench.options.data.join(format!("data/rts-gmlc/{name}.csv")));
    let loader = Loader::new()
        .network(file("branch"))
        .undirected(true)
        .sources(file("gen"))
        .commodities(file("bus"))
        .column("commodities.group", "Area")
        .filter("sources.Unit Type!=STORAGE")
        .profile("requirement", file("DAY_AHEAD_regional_Load"))
        .scale_by("requirement", "1.25".parse()?)
        .purpose(Purpose::Simulation)
        .purpose(Purpose::Failures);
    let kinds = ["wind", "pv", "rtpv", "hydro"].into_iter();
    let loaded = kinds
        .fold(loader, |loader, kind| loader.profile("source", file(&format!("DAY_AHEAD_{kind}"))))
        .load()?;
    loaded.timeline().cloned().context("there is no timeline")
}

pub fn years(bench: &Bench) -> Result<()> {
    const YEARS: u64 = 1000;
    let timeline = rts_gmlc(bench)?;
    let (base, periods) = (timeline.problem(), timeline.periods());
    let hours = (0..periods).map(|period| {
        let hour = timeline.period(period)?;
        let amounts = hour
            .terminals()
            .map(|own| own.capacity())
            .chain(hour.commodities().map(|own| own.requirement()));
        anyhow::Ok(Vec::from_iter(amounts.map(|amount| amount.to_f64())))
    });
    let model = json!({
        "arcs": Vec::from_iter(base.network().arc_refs().map(|arc| (arc.from().id(), arc.to().id(), arc.capacity().to_f64()))),
        "sources": Vec::from_iter(base.terminals().map(|own| own.node().id())),
        "loads": Vec::from_iter(base.commodities().map(|own| own.node().id())),
        "hours": hours.collect::<Result<Vec<_>>>()?,
    });
    let unserved =
        Simulation::new(&Solver::new(), &timeline)?.run(0..1)?.total().shortfall().mean().to_f64();
    let time = |threads, timeline: &Timeline| {
        let run =
            || Simulation::new(&Solver::new(), timeline)?.sampled(bench.options.seed).run(0..YEARS);
        let (seconds, record) = in_pool(threads, || timed(run))?;
        anyhow::Ok((seconds, record?))
    };
    let [peer, one, two] = bench.best(|| {
        let (peer, answers) = ask_peer(&bench.peers.python, "hours_peer.py", &model)?;
        ensure!(
            (answers[0][0] - unserved).abs() < 0.01,
            "OR-Tools leaves {answers:?} unserved, and ctmf {unserved}"
        );
        let (one, two) = (time(1, &timeline)?, time(2, &timeline)?);
        ensure!(one.1 == two.1, "one thread and two differ");
        Ok([peer, one.0, two.0])
    })?;
    let mut table = Table::new(
        "1,000 sampled years of RTS-GMLC at 1.25 times the load",
        &["threads", "ctmf (periods/s)", "OR-Tools (periods/s)", "ctmf / OR-Tools"],
    );
    for (name, seconds) in [("1", one), ("2", two)] {
        let [ours, theirs] =
            [YEARS as f64 / seconds, 1.0 / peer].map(|years| years * periods as f64);
        table.row(name, &[ours, theirs], ours / theirs);
    }
    println!("\nTwo threads are {} times as fast as one.", figure(one / two));
    Ok(())
}

/// A tree of 40 reaches, with 12 streams, 8 reservoirs and 40 users whose weights are all different.
fn river(seed: u64, days: usize) -> Result<(Timeline, serde_json::Value)> {
    const REACHES: usize = 40;
    let rng = &mut fastrand::Rng::with_seed(seed);
    let arcs = Vec::from_iter(
        (1..REACHES)
            .map(|reach| (reach, rng.usize(reach.saturating_sub(4)..reach), rng.u32(60..200))),
    );
    let season = |day: usize, phase: f64| {
        1.0 + 0.8 * (day as f64 / 365.25 * std::f64::consts::TAU + phase).sin()
    };
    let mut series = |mean: f64, phase: f64, noise: f64| {
        Vec::from_iter((0..days).map(|day| {
            (mean * season(day, phase) * (1.0 + noise * (rng.f64() - 0.5)) * 100.0).round() / 100.0
        }))
    };
    let streams =
        Vec::from_iter((0..12).map(|stream| (REACHES - 1 - 2 * stream, series(18.0, 0.0, 1.0))));
    // Every other user is a farm, whose needs follow the seasons.
    let users = Vec::from_iter((0..REACHES).map(|user| {
        (
            user,
            2 * (user * 17 % REACHES) + 3,
            if user % 2 == 0 { vec![4.0] } else { series(5.0, 3.0, 0.2) },
        )
    }));
    let lakes =
        Vec::from_iter((0..8).map(|lake| (REACHES - 2 - 4 * lake, 2 * (lake * 3 % 8) + 2, 1500)));

    let mut network = NetworkBuilder::new(REACHES);
    arcs.iter()
        .try_for_each(|&(from, to, capacity)| network.add_arc(from, to, capacity).map(drop))?;
    let builder = Problem::builder(network.build()?)
        .commodities(users.iter().map(|user| Commodity::new(user.0).weight(user.1).requirement(0)));
    let problem = streams
        .iter()
        .fold(builder, |builder, stream| builder.source(Terminal::new(stream.0).capacity(0)))
        .build()?;
    let mut timeline = Timeline::new(&problem, days);
    for (index, stream) in streams.iter().enumerate() {
        timeline = timeline.profile(Quantity::Terminal(index), &stream.1)?;
    }
    for (index, user) in users.iter().enumerate() {
        timeline = timeline.profile(Quantity::Requirement(index), &user.2)?;
    }
    for &(node, weight, capacity) in &lakes {
        timeline =
            timeline.store(Store::new(node, capacity).initial(capacity / 2).weight(weight))?;
    }
    Ok((
        timeline,
        json!({"reaches": REACHES, "days": days, "arcs": arcs, "streams": streams, "users": users, "lakes": lakes}),
    ))
}

pub fn basin(bench: &Bench) -> Result<()> {
    const DAYS: usize = 10_957;
    let python = shell::python("peers", &["pywr"])?;
    let ((timeline, model), (longer, _)) =
        (river(bench.options.seed, DAYS)?, river(bench.options.seed, 10 * DAYS)?);
    let time = |timeline: &Timeline| {
        in_pool(1, || timed(|| Simulation::new(&Solver::new(), timeline)?.series(true).run(0..1)))
    };
    let [ours, peer, long] = bench.best(|| {
        let ((ours, record), (peer, flows)) =
            (time(&timeline)?, ask_peer(&python, "pywr_peer.py", &model)?);
        let record = record?;
        for (user, theirs) in flows.iter().enumerate() {
            let own = record.flows(&timeline, user).unwrap_or_default();
            let agree = own
                .iter()
                .map(Amount::to_f64)
                .zip(theirs)
                .all(|(own, theirs)| (own - theirs).abs() < 1e-5);
            ensure!(agree && own.len() == theirs.len(), "Pywr gives user {user} other flows");
        }
        Ok([ours, peer, time(&longer)?.0])
    })?;
    Table::new(
        "A basin of 100 nodes, over 30 years of days",
        &["problem", "ctmf (s)", "Pywr (s)", "Pywr / ctmf"],
    )
    .row("basin", &[ours, peer], peer / ours);
    println!("\nTen times the days take {} times as long.", figure(long / ours));
    Ok(())
}
