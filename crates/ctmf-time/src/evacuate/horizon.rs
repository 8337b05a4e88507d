//! Who can ever get out, and a step by which they all can be.
//!
//! If the roads can carry everyone in `n` steps when travel takes no time, then sending an n-th
//! along each route in each of `n` steps overfills nothing. All are out a longest route later.

use ctmf_graph::{Amount, NetworkBuilder, Problem};
use ctmf_maxflow::Engine;
use ctmf_solve::{Goal, Routes, Solver, Ties};

use super::roads::{NEVER, Roads};
use crate::TimeError;

/// The problem in which travel takes no time, and each rate lasts for `steps`.
fn without_time(roads: &Roads<'_>, steps: &Amount) -> Result<Problem, TimeError> {
    let mut network = NetworkBuilder::new(roads.places.len());
    roads.roads.iter().try_for_each(|road| {
        network.add_arc(road.ends[0], road.ends[1], &road.capacity * steps).map(drop)
    })?;
    let builder = roads.add_sites(
        Problem::builder(network.build()?),
        |own| roads.origins[own].0,
        |own| roads.destinations[own].0,
    );
    Ok(roads
        .limits
        .iter()
        .fold(builder, |builder, (place, limit)| builder.node_capacity(*place, limit * steps))
        .build()?)
}

/// What each commodity gets when there is no end to the time.
pub(super) fn ever_out<G: Engine>(
    roads: &Roads<'_>,
    solver: &Solver<G>,
) -> Result<Vec<Amount>, TimeError> {
    Ok(solver.solve(&without_time(roads, &Amount::UNLIMITED)?, Goal::Shortfall)?.flows().collect())
}

/// A step by which `total` can be out, or the horizon if that is sooner.
pub(super) fn enough(
    roads: &Roads<'_>,
    total: &Amount,
    horizon: Option<usize>,
) -> Result<usize, TimeError> {
    let (solver, most) = (Solver::new().ties(Ties::Any), horizon.unwrap_or(NEVER).min(NEVER));
    // What gets out is concave in the steps, so a line through two points never overshoots.
    let (mut before, mut steps) = ((0, Amount::ZERO), 1);
    let problem = loop {
        let problem = without_time(roads, &steps.into())?;
        let out: Amount = solver.solve(&problem, Goal::Feasible)?.flows().sum();
        if out >= *total {
            break problem;
        }
        let more =
            (&(total - &out) * &(steps - before.0).into()).divided_by(&(&out - &before.1), 0);
        before = (steps, out);
        steps += more.map_or(steps, |more| more.to_f64().min(NEVER as f64) as usize).max(1);
        if steps > most {
            return Ok(most);
        }
    };

    let problem = problem.with_arc_costs(|road| roads.roads[road].steps)?;
    let routes = solver.routes(Routes::Cheapest).solve(&problem, Goal::Feasible)?;
    let lengths = routes.paths().map(|path| {
        path.arcs().iter().fold(0, |sum: usize, &road| sum.saturating_add(roads.roads[road].steps))
    });
    Ok(lengths.max().unwrap_or(0).saturating_add(steps - 1).min(most))
}
