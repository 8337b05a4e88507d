//! The suites that time cheapest routes.

use std::process::Command;

use anyhow::{Context, Result};
use ctmf::{Amount, Goal, Problem, Routes, Solution, Solver, Ties};
use ctmf_benches::Shape;
use ctmf_io::Purpose;

use super::peers::Exported;
use super::solves::{ROADS, add_slow_peers, road_network};
use super::table::Table;
use super::{Bench, timed};

const HEADERS: [&str; 6] = [
    "problem",
    "ctmf (s)",
    "LEMON cost scaling",
    "LEMON network simplex",
    "OR-Tools",
    "best peer / ctmf",
];

fn priced(bench: &Bench, shape: Shape, arcs: usize) -> Result<Problem> {
    let mut rng = fastrand::Rng::with_seed(bench.options.seed);
    Ok(bench.problem(shape, arcs, 10).with_arc_costs(|_| rng.u8(1..=100))?)
}

fn solve(problem: &Problem) -> Result<(f64, Solution)> {
    let (seconds, solution) = timed(|| {
        Solver::new().ties(Ties::Any).routes(Routes::Cheapest).solve(problem, Goal::Shortfall)
    });
    Ok((seconds, solution?))
}

fn add_row(
    bench: &Bench,
    table: &mut Table,
    name: &str,
    problem: &Problem,
    with_or_tools: bool,
) -> Result<()> {
    let (lemon, (_, solution)) = (bench.peers.lemon()?, solve(problem)?);
    ctmf::verify(problem, &solution.to_claim())?;
    // The peers need a unit of weight to outweigh any route.
    let dearest = problem
        .network()
        .arcs()
        .filter_map(|arc| problem.arc_cost(arc)?.to_i128())
        .max()
        .context("no arc has a cost")?;
    let factor = dearest * problem.network().nodes().count() as i128;
    let exported = Exported::with_costs(problem, factor)?;
    let expected = (exported.units(&solution.objective()) * factor
        + exported.units(&solution.cost().unwrap_or_default()))
        % (1 << 61);
    let [ours] = bench.best(|| Ok([solve(problem)?.0]))?;
    let lemons = ["cost-scaling", "network-simplex"].map(|method| {
        let mut command = Command::new(&lemon);
        command.arg(method).arg(exported.path());
        command
    });
    let peers = lemons
        .into_iter()
        .chain(with_or_tools.then(|| bench.peers.or_tools("cheapest", &exported)));
    add_slow_peers(bench, table, name, ours, peers.map(|peer| (peer, expected)).collect())
}

pub fn families(bench: &Bench) -> Result<()> {
    let (arcs, headers) = (bench.arcs(200_000), [&HEADERS[..4], &HEADERS[5..]].concat());
    let mut table = Table::new(&format!("Cheapest routes, {arcs} arcs, 10 weights"), &headers);
    for shape in bench.chosen(Shape::FAMILIES) {
        add_row(bench, &mut table, shape.name(), &priced(bench, shape, arcs)?, false)?;
    }
    table.finish();
    Ok(())
}

pub fn roads(bench: &Bench) -> Result<()> {
    let mut table =
        Table::new("Cheapest routes on roads, with times in whole hundredths", &HEADERS);
    for name in ROADS {
        let loaded = road_network(bench, name).purpose(Purpose::Costs).load()?;
        let hundredths = |arc| {
            (loaded.problem().arc_cost(arc).as_ref().map_or(0.0, Amount::to_f64) * 100.0).round()
        };
        add_row(
            bench,
            &mut table,
            name,
            &loaded.problem().clone().with_arc_costs(hundredths)?,
            true,
        )?;
    }
    table.finish();
    Ok(())
}

pub fn scale(bench: &Bench) -> Result<()> {
    let arcs = bench.arcs(200_000);
    let mut table = Table::new(
        &format!("Cheapest routes at {arcs} arcs and ten times as many"),
        &["problem", "small (s)", "large (s)", "growth"],
    );
    for shape in bench.chosen(Shape::FAMILIES) {
        let [small, large] = [priced(bench, shape, arcs)?, priced(bench, shape, 10 * arcs)?];
        let times = bench.best(|| Ok([solve(&small)?.0, solve(&large)?.0]))?;
        table.row(shape.name(), &times, times[1] / times[0]);
    }
    table.finish();
    Ok(())
}
