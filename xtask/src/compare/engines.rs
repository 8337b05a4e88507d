//! The suites that time our engines against each other.

use anyhow::{Context, Result, ensure};
use ctmf::engine::AnyEngine;
use ctmf::{Problem, Solver};
use ctmf_benches::Shape;

use super::peers::time_peer;
use super::solves::{NO_LIMIT, add_slow_peers, solve, verified};
use super::table::Table;
use super::{Bench, child};

pub fn all(bench: &Bench) -> Result<()> {
    let arcs = bench.arcs(40_000);
    let headers = [
        "problem",
        "push-relabel (s)",
        "ibfs",
        "dinic",
        "edmonds-karp",
        "labeling",
        "best other / push-relabel",
    ];
    let mut table = Table::new(&format!("Engines, {arcs} arcs, all weights distinct"), &headers);
    for shape in bench.chosen(Shape::FAMILIES).chain(bench.chosen(Shape::UNKIND)) {
        let objective =
            verified(&Solver::new(), &bench.problem(shape, arcs, 0))?.objective().units(0);
        let command = |engine| child::command(engine, shape, arcs, 0, bench.options.seed);
        let ours = time_peer(command("push-relabel")?, NO_LIMIT, objective)?.context("no end")?;
        let others = headers[2..6].iter().map(|engine| Ok((command(engine)?, objective)));
        add_slow_peers(bench, &mut table, shape.name(), ours, others.collect::<Result<_>>()?)?;
    }
    table.finish();
    Ok(())
}

pub fn auto(bench: &Bench) -> Result<()> {
    let arcs = bench.arcs(200_000);
    let headers = ["problem", "auto (s)", "push-relabel (s)", "ibfs (s)", "auto / the better"];
    for (count, name) in [(usize::MAX, "all weights distinct"), (10, "ten commodities")] {
        let mut table = Table::new(&format!("The choice of engine, {arcs} arcs, {name}"), &headers);
        for shape in bench.chosen(Shape::FAMILIES).chain(bench.chosen(Shape::UNKIND)) {
            let mut instance = shape.generate(arcs, 0, bench.options.seed);
            instance.commodities.truncate(count);
            let (ran, times) = time_each(bench, &instance.problem())?;
            table.row(
                &format!("{}: {ran}", shape.name()),
                &times,
                times[0] / times[1].min(times[2]),
            );
        }
        table.finish();
    }
    Ok(())
}

/// What `auto` names, and its time beside those of the two that it chooses from.
fn time_each(bench: &Bench, problem: &Problem) -> Result<(String, [f64; 3])> {
    let right = verified(&Solver::new(), problem)?;
    let time = |name: &str| {
        let (seconds, solution) =
            solve(&Solver::new().engine(name.parse::<AnyEngine>()?), problem)?;
        ensure!(solution.objective() == right.objective(), "{name} is wrong");
        Ok(seconds)
    };
    let times = bench.best(|| Ok([time("auto")?, time("push-relabel")?, time("ibfs")?]))?;
    Ok((right.engine().into(), times))
}
