//! The suites that time single solves.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use ctmf::engine::Dinic;
use ctmf::{Amount, Claim, Goal, Problem, Solution, Solver, Ties};
use ctmf_benches::Shape;
use ctmf_io::{Input, Loader};

use super::peers::{Exported, time_peer};
use super::table::{Table, figure};
use super::{Bench, child, in_pool, timed};

const MILLION: usize = 1_000_000;
const AGAINST_YARDSTICK: [&str; 4] = ["problem", "ctmf (s)", "OR-Tools (s)", "ctmf / OR-Tools"];
const AGAINST_BOTH: [&str; 6] = [
    "problem",
    "ctmf (s)",
    "OR-Tools (s)",
    "pseudoflow (s)",
    "ctmf / the better",
    "ctmf / OR-Tools",
];
/// The yardstick always runs to its end.
pub(super) const NO_LIMIT: f64 = 3600.0;

pub(super) fn solve(solver: &Solver, problem: &Problem) -> Result<(f64, Solution)> {
    let (seconds, solution) = timed(|| solver.solve(problem, Goal::Shortfall));
    Ok((seconds, solution?))
}

/// A solution that the verifier has accepted. Solving it also warms the caches.
pub(super) fn verified(solver: &Solver, problem: &Problem) -> Result<Solution> {
    let solution = solver.solve(problem, Goal::Shortfall)?;
    let claim = Claim::new(Goal::Shortfall, solution.objective(), solution.flows().collect());
    ctmf::verify(
        problem,
        &claim.with_arc_flows(solution.arc_flows().map(|(_, flow)| flow).collect()),
    )?;
    Ok(solution)
}

/// The seconds of OR-Tools' plain maximum flow, which must come to `total`.
fn yardstick(bench: &Bench, exported: &Exported, total: i128) -> Result<f64> {
    time_peer(bench.peers.or_tools("max-flow", exported), NO_LIMIT, total)?.context("no end")
}

/// Times `work` beside one plain maximum flow of `problem`, whose solution is `solved`.
fn beside_yardstick(
    bench: &Bench,
    solved: &Solution,
    mut work: impl FnMut() -> Result<f64>,
) -> Result<[f64; 2]> {
    let exported = Exported::new(solved.problem())?;
    let total = exported.units(&solved.flows().sum());
    bench.best(|| Ok([work()?, yardstick(bench, &exported, total)?]))
}

fn against_yardstick(bench: &Bench, solver: &Solver, problem: &Problem) -> Result<[f64; 2]> {
    beside_yardstick(bench, &verified(solver, problem)?, || Ok(solve(solver, problem)?.0))
}

fn add(table: &mut Table, name: &str, times: [f64; 2]) {
    table.row(name, &times, times[0] / times[1]);
}

/// Adds a row of `work` beside both peers' plain maximum flows in the problem of `solved`.
fn add_beside_both(
    bench: &Bench,
    table: &mut Table,
    name: &str,
    solved: &Solution,
    mut work: impl FnMut() -> Result<f64>,
) -> Result<()> {
    let (exported, limit) = (Exported::new(solved.problem())?, bench.options.limit);
    let total = exported.units(&solved.flows().sum());
    let [ours, or_tools, pseudoflow] = bench.best(|| {
        Ok([
            work()?,
            yardstick(bench, &exported, total)?,
            time_peer(bench.peers.pseudoflow(&exported), limit, total)?.unwrap_or(f64::INFINITY),
        ])
    })?;
    let cell = |value: f64| if value.is_finite() { figure(value) } else { format!("> {limit}") };
    let cells = [ours, or_tools, pseudoflow, ours / or_tools.min(pseudoflow)].map(cell);
    table.text_row(name, cells.into_iter(), ours / or_tools, "");
    Ok(())
}

fn add_against_both(bench: &Bench, table: &mut Table, name: &str, problem: &Problem) -> Result<()> {
    let (solver, solved) = (Solver::new(), verified(&Solver::new(), problem)?);
    add_beside_both(bench, table, name, &solved, || Ok(solve(&solver, problem)?.0))
}

pub fn headline(bench: &Bench) -> Result<()> {
    let arcs = bench.arcs(MILLION);
    for (weights, name) in [(0, "all weights distinct"), (10, "10 weights")] {
        let mut table =
            Table::new(&format!("Headline problems, {arcs} arcs, {name}"), &AGAINST_BOTH);
        for shape in bench.chosen(Shape::FAMILIES) {
            add_against_both(
                bench,
                &mut table,
                shape.name(),
                &bench.problem(shape, arcs, weights),
            )?;
        }
        table.finish();
    }
    Ok(())
}

pub fn one_tier(bench: &Bench) -> Result<()> {
    let arcs = bench.arcs(MILLION);
    let mut table = Table::new(&format!("One tier, ties any, {arcs} arcs"), &AGAINST_YARDSTICK);
    for shape in bench.chosen(Shape::FAMILIES) {
        let times = against_yardstick(
            bench,
            &Solver::new().ties(Ties::Any),
            &bench.problem(shape, arcs, 1),
        )?;
        add(&mut table, shape.name(), times);
    }
    table.finish();
    Ok(())
}

pub fn shapes(bench: &Bench) -> Result<()> {
    let (arcs, solver) = (bench.arcs(MILLION), Solver::new());
    let mut table = Table::new(&format!("Unkind shapes, {arcs} arcs"), &AGAINST_BOTH);
    for shape in bench.chosen(Shape::UNKIND) {
        add_against_both(bench, &mut table, shape.name(), &bench.problem(shape, arcs, 0))?;
    }
    for shape in bench.chosen([Shape::FAMILIES[0], Shape::FAMILIES[4]]) {
        let name = format!("{}, equal weights in order", shape.name());
        add_against_both(bench, &mut table, &name, &bench.problem(shape, arcs, 1))?;

        // The peers cannot hold the wide amounts, and get the plain ones.
        let (instance, factor) = (shape.generate(arcs, 0, bench.options.seed), 10u128.pow(24) + 7);
        let (wide, plain) = (instance.scaled(factor), verified(&solver, &instance.problem())?);
        let name = format!("{}, 128-bit amounts", shape.name());
        add_beside_both(bench, &mut table, &name, &plain, || {
            let (seconds, solution) = solve(&solver, &wide)?;
            ensure!(
                solution.objective() == &plain.objective() * &Amount::from(factor),
                "the wide answer is wrong"
            );
            Ok(seconds)
        })?;
    }
    for shape in bench.chosen([Shape::FAMILIES[0], Shape::FAMILIES[1], Shape::FAMILIES[3]]) {
        let mut instance = shape.generate(arcs, 0, bench.options.seed);
        instance.commodities.iter_mut().for_each(|(_, requirement, _)| *requirement *= 20);
        let name = format!("{}, 20 times the requirements", shape.name());
        add_against_both(bench, &mut table, &name, &instance.problem())?;
    }
    table.finish();
    Ok(())
}

pub(super) const ROADS: [&str; 6] =
    ["SiouxFalls", "Anaheim", "ChicagoSketch", "Terrassa-Asym", "ChicagoRegional", "Sydney"];

pub(super) fn road_network(bench: &Bench, name: &str) -> Loader {
    let input = |path: String| Input::path(bench.options.data.join(path));
    Loader::new()
        .network(input(format!("data/tntp/{name}_net.tntp")))
        .commodities(input(format!("cases/{}.csv", name.to_lowercase())))
        .terminals(input(format!("cases/{}.terminals.csv", name.to_lowercase())))
}

pub fn roads(bench: &Bench) -> Result<()> {
    let mut table = Table::new("Road networks", &AGAINST_YARDSTICK);
    for name in ROADS {
        let loaded = road_network(bench, name).load()?;
        let name = format!("{name}, {} arcs", loaded.problem().network().arcs().len());
        add(&mut table, &name, against_yardstick(bench, &Solver::new(), loaded.problem())?);
    }
    table.finish();
    Ok(())
}

/// Adds a row of our time, the times of `peers`, and how many times slower the best of them is.
pub(super) fn add_slow_peers(
    bench: &Bench,
    table: &mut Table,
    name: &str,
    ours: f64,
    peers: Vec<(Command, i128)>,
) -> Result<()> {
    let limit = bench.options.limit;
    let times = peers
        .into_iter()
        .map(|(command, expected)| time_peer(command, limit, expected))
        .collect::<Result<Vec<_>>>()?;
    let best = times.iter().flatten().copied().reduce(f64::min);
    let cells = std::iter::once(Some(ours))
        .chain(times)
        .map(|time| time.map_or(format!("> {limit}"), figure));
    table.text_row(
        name,
        cells,
        best.unwrap_or(limit) / ours,
        if best.is_some() { "" } else { "> " },
    );
    Ok(())
}

pub fn min_cost(bench: &Bench) -> Result<()> {
    let (arcs, lemon) = (bench.arcs(200_000), bench.peers.lemon()?);
    let headers = [
        "problem",
        "ctmf (s)",
        "LEMON cost scaling",
        "LEMON network simplex",
        "OR-Tools min-cost",
        "best peer / ctmf",
    ];
    for (weights, name) in [(10, "10 weights"), (0, "all weights distinct")] {
        let mut table = Table::new(&format!("Min-cost flow, {arcs} arcs, {name}"), &headers);
        for shape in bench.chosen(Shape::FAMILIES) {
            let problem = bench.problem(shape, arcs, weights);
            let exported = Exported::new(&problem)?;
            let objective = exported.units(&verified(&Solver::new(), &problem)?.objective());
            let [ours] = bench.best(|| Ok([solve(&Solver::new(), &problem)?.0]))?;
            let lemons = ["cost-scaling", "network-simplex"].map(|method| {
                let mut command = Command::new(&lemon);
                command.arg(method).arg(exported.path());
                command
            });
            let peers = lemons.into_iter().chain([bench.peers.or_tools("min-cost", &exported)]);
            add_slow_peers(
                bench,
                &mut table,
                shape.name(),
                ours,
                peers.map(|peer| (peer, objective)).collect(),
            )?;
        }
        table.finish();
    }
    Ok(())
}

pub fn petgraph(bench: &Bench) -> Result<()> {
    let arcs = bench.arcs(200_000);
    let headers = [
        "problem",
        "our Dinic (s)",
        "petgraph dinics",
        "petgraph ford_fulkerson",
        "best peer / ours",
    ];
    let mut table = Table::new(&format!("One tier against petgraph, {arcs} arcs"), &headers);
    let solver = Solver::new().engine(Dinic::default()).ties(Ties::Any);
    for shape in bench.chosen(Shape::FAMILIES) {
        let problem = bench.problem(shape, arcs, 1);
        let total = solver.solve(&problem, Goal::Shortfall)?.flows().sum::<Amount>().units(0);
        let [ours] = bench.best(|| Ok([timed(|| solver.solve(&problem, Goal::Shortfall)).0]))?;
        let peers = ["dinics", "ford_fulkerson"]
            .map(|job| Ok((child::command(job, shape, arcs, 1, bench.options.seed)?, total)));
        add_slow_peers(
            bench,
            &mut table,
            shape.name(),
            ours,
            peers.into_iter().collect::<Result<_>>()?,
        )?;
    }
    table.finish();
    Ok(())
}

pub fn scale(bench: &Bench) -> Result<()> {
    let small = bench.arcs(MILLION);
    let headers = [
        "problem",
        "ctmf (s)",
        "OR-Tools (s)",
        "bytes an arc",
        "ctmf grows",
        "OR-Tools grows",
        "ctmf / OR-Tools growth",
    ];
    let mut table =
        Table::new(&format!("From {small} to {} arcs, all weights distinct", 10 * small), &headers);
    for shape in bench.chosen(Shape::FAMILIES) {
        let before = against_yardstick(bench, &Solver::new(), &bench.problem(shape, small, 0))?;
        let solved = verified(&Solver::new(), &bench.problem(shape, 10 * small, 0))?;
        let after =
            beside_yardstick(bench, &solved, || Ok(solve(&Solver::new(), solved.problem())?.0))?;
        let measure = child::command("memory", shape, 10 * small, 0, bench.options.seed)?;
        let bytes = time_peer(measure, NO_LIMIT, solved.objective().units(0))?.context("no end")?;
        let (per_arc, growth) =
            (bytes / solved.arc_flows().len() as f64, [0, 1].map(|who| after[who] / before[who]));
        table.row(
            shape.name(),
            &[after[0], after[1], per_arc, growth[0], growth[1]],
            growth[0] / growth[1],
        );
    }
    table.finish();
    Ok(())
}

pub fn read(bench: &Bench) -> Result<()> {
    let arcs = bench.arcs(MILLION);
    let headers = [
        "problem",
        "reading (s)",
        "OR-Tools solve (s)",
        "ten times the size takes",
        "reading / OR-Tools",
    ];
    let mut table = Table::new(&format!("Reading CSV, {arcs} arcs"), &headers);
    let folder = tempfile::tempdir()?;
    let paths = ["arcs.csv", "commodities.csv"].map(|name| folder.path().join(name));
    let save = |shape: Shape, arcs| {
        let instance = shape.generate(arcs, 0, bench.options.seed);
        paths
            .iter()
            .zip(instance.tables())
            .try_for_each(|(path, text)| std::fs::write(path, text))?;
        let loader =
            Loader::new().network(Input::path(&paths[0])).commodities(Input::path(&paths[1]));
        anyhow::Ok(loader.terminal(instance.terminal.to_string()))
    };
    let time = |loader: &Loader| {
        let (seconds, loaded) = timed(|| loader.clone().load());
        anyhow::Ok(loaded.map(|_| seconds)?)
    };
    for shape in bench.chosen(Shape::FAMILIES) {
        let loader = save(shape, arcs)?;
        let solved = verified(&Solver::new(), loader.clone().load()?.problem())?;
        let [ours, theirs] = beside_yardstick(bench, &solved, || time(&loader))?;
        let loader = save(shape, 10 * arcs)?;
        let [large] = bench.best(|| Ok([time(&loader)?]))?;
        table.row(shape.name(), &[ours, theirs, large / ours], ours / theirs);
    }
    table.finish();
    Ok(())
}

/// Times two solvers on each shape, and checks that their objectives agree.
fn versus(
    bench: &Bench,
    mut table: Table,
    shapes: impl Iterator<Item = Shape>,
    weights: u64,
    solvers: [Solver; 2],
) -> Result<()> {
    for shape in shapes {
        let problem = bench.problem(shape, bench.arcs(MILLION), weights);
        let objectives = [
            verified(&solvers[0], &problem)?.objective(),
            verified(&solvers[1], &problem)?.objective(),
        ];
        ensure!(objectives[0] == objectives[1], "the objectives differ");
        let time =
            |solver: &Solver| in_pool(2, || solve(solver, &problem))?.map(|(seconds, _)| seconds);
        add(&mut table, shape.name(), bench.best(|| Ok([time(&solvers[0])?, time(&solvers[1])?]))?);
    }
    table.finish();
    Ok(())
}

pub fn threads(bench: &Bench) -> Result<()> {
    let headers = ["problem", "one thread (s)", "two threads (s)", "speed-up"];
    let islands = Shape::named("islands").context("no islands")?;
    for (name, shapes) in [("connected", &Shape::FAMILIES[..]), ("in pieces", &[islands])] {
        let table = Table::new(&format!("One solve, {name}, all weights distinct"), &headers);
        let solvers = [1, 2].map(|threads| Solver::new().threads(threads));
        versus(bench, table, bench.chosen(shapes.iter().copied()), 0, solvers)?;
    }
    Ok(())
}

pub fn proportional(bench: &Bench) -> Result<()> {
    let table = Table::new(
        "Ties, 10 weights",
        &["problem", "proportional (s)", "order (s)", "proportional / order"],
    );
    versus(
        bench,
        table,
        bench.chosen(Shape::FAMILIES),
        10,
        [Ties::Proportional, Ties::Order].map(|ties| Solver::new().ties(ties)),
    )
}
