//! The suite that times changes to a solved problem.

use anyhow::{Result, ensure};
use ctmf::batch::Scenario;
use ctmf::{Amount, Goal, Problem, Solver, Ties};
use ctmf_benches::Shape;
use ctmf_report::{LineFormat, Lines};

use super::table::Table;
use super::{Bench, in_pool, timed};

/// In equal shares: a full arc closed, a full arc doubled, a requirement halved or doubled, and a
/// weight drawn anew.
fn single_changes(problem: &Problem, count: usize, seed: u64) -> Result<Vec<Scenario>> {
    let (rng, solution) = (&mut fastrand::Rng::with_seed(seed), ctmf::shortfall(problem)?);
    let arcs = problem.network().arc_refs().zip(solution.arc_flows());
    let full: Vec<_> =
        arcs.filter(|(arc, (_, flow))| arc.capacity() == *flow).map(|(arc, _)| arc).collect();
    let [half, twice]: [Amount; 2] = ["0.5".parse()?, 2.into()];
    let change = |number: usize| {
        let (scenario, arc) = (Scenario::new(number.to_string()), full[rng.usize(..full.len())]);
        let commodity = rng.usize(..problem.commodity_count());
        match number % 8 {
            0 | 4 => scenario.arc_capacity(arc.id(), 0),
            1 | 5 => scenario.arc_capacity(arc.id(), &arc.capacity() * &twice),
            2 => scenario.requirement(commodity, &problem.requirement(commodity) * &half),
            6 => scenario.requirement(commodity, &problem.requirement(commodity) * &twice),
            _ => scenario.weight(commodity, rng.u8(1..=10)),
        }
    };
    Ok((0..count).map(change).collect())
}

/// The seconds from the problem to the last JSON line, and each objective.
fn time_lines(
    solver: &Solver,
    problem: &Problem,
    scenarios: &[Scenario],
) -> Result<(f64, Vec<Amount>)> {
    let work = || {
        let (mut lines, mut objectives, mut line) =
            (Lines::new(problem, LineFormat::Json), Vec::new(), Vec::new());
        solver.batch(problem, Goal::Shortfall)?.try_for_each(
            scenarios.iter().cloned(),
            |outcome| {
                objectives.push(outcome.result().map_err(Clone::clone)?.objective());
                line.clear();
                anyhow::Ok(lines.write(&outcome, &mut line)?)
            },
        )?;
        anyhow::Ok(objectives)
    };
    let (seconds, objectives) = in_pool(1, || timed(work))?;
    Ok((seconds, objectives?))
}

pub fn changes(bench: &Bench) -> Result<()> {
    // A prime, so that every kind of change is among those that are solved cold.
    const COLD_STEP: usize = 41;
    let arcs = bench.arcs(200_000);
    for (ties, count) in [(Ties::Order, 1000), (Ties::Proportional, 200)] {
        let title = format!("{count} single changes, {arcs} arcs, 10 weights, {ties} ties");
        let headers =
            ["problem", "cold (ms)", "warm (ms)", "all requirements changed / cold", "cold / warm"];
        let mut table = Table::new(&title, &headers);
        for shape in bench.chosen(Shape::FAMILIES) {
            let (problem, solver) = (bench.problem(shape, arcs, 10), Solver::new().ties(ties));
            let scenarios = single_changes(&problem, count, bench.options.seed)?;
            let everything = problem.commodities().fold(Scenario::new("all"), |all, own| {
                all.requirement(
                    own.index(),
                    problem.requirement((own.index() + 1) % problem.commodity_count()),
                )
            });
            let mut live = solver.live(&problem, Goal::Shortfall);
            let [cold, warm, all_cold, all_warm] = bench.best(|| {
                let (warm, objectives) = time_lines(&solver, &problem, &scenarios)?;
                let time_cold = |scenario: &Scenario, expected: &Amount| {
                    let changed = scenario.apply(&problem)?;
                    let (seconds, solution) = timed(|| solver.solve(&changed, Goal::Shortfall));
                    ensure!(
                        solution?.objective() == *expected,
                        "warm and cold differ on {}",
                        scenario.name()
                    );
                    Ok(seconds)
                };
                let sample = scenarios.iter().zip(&objectives).step_by(COLD_STEP);
                let cold = sample
                    .clone()
                    .map(|(scenario, expected)| time_cold(scenario, expected))
                    .sum::<Result<f64>>()?;
                live.reset();
                let (all_warm, objective) = timed(|| {
                    anyhow::Ok(live.apply(&everything).map(|()| live.solve())??.objective())
                });
                Ok([
                    cold / sample.len() as f64,
                    warm / count as f64,
                    time_cold(&everything, &objective?)?,
                    all_warm,
                ])
            })?;
            table.row(shape.name(), &[1e3 * cold, 1e3 * warm, all_warm / all_cold], cold / warm);
        }
        table.finish();
    }
    Ok(())
}
