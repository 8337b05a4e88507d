//! How many steps it takes until all are out, from static flows.
//!
//! *Too few:* a road is of use only between the first step at which anyone can reach it and the
//! last from which they get out in time. If the roads cannot carry everyone when each has all that
//! time at once, no plan can.
//!
//! *Enough:* if the roads can carry everyone in `n` steps when travel takes no time, then sending an
//! n-th along each route in each of `n` steps overfills nothing. All are out a longest route later.
//!
//! On real roads the first bound is within a few steps, and the second may be nearly twice too far. So the
//! first is tried, with a margin.

use ctmf_graph::{Amount, Commodity, NetworkBuilder, Problem, ProblemBuilder, Terminal};
use ctmf_solve::{Goal, Routes, Solver, Ties};

use super::roads::{NEVER, Roads, distances};
use crate::TimeError;

/// The roads and limits with no travel time. `total` gives what a rate comes to, on a way with those
/// ends and steps.
fn at_rest(
    roads: &Roads<'_>,
    total: impl Fn(&Amount, [usize; 2], usize) -> Amount,
) -> Result<ProblemBuilder, TimeError> {
    let mut network = NetworkBuilder::new(roads.places.len());
    for road in &roads.roads {
        network.add_arc(
            road.ends[0],
            road.ends[1],
            total(&road.capacity, road.ends, road.steps),
        )?;
    }
    let builder = Problem::builder(network.build()?);
    Ok(roads.limits.iter().fold(builder, |builder, (place, limit)| {
        builder.node_capacity(*place, total(limit, [*place; 2], 0))
    }))
}

/// Each rate lasts for `steps`.
pub(super) fn lasting(roads: &Roads<'_>, steps: &Amount) -> Result<ProblemBuilder, TimeError> {
    at_rest(roads, |rate, _, _| rate * steps)
}

/// Each rate lasts from the `early` step at its place, for as long as it gets someone out by `last`.
pub(super) fn within_windows(
    roads: &Roads<'_>,
    early: &[usize],
    last: usize,
) -> Result<ProblemBuilder, TimeError> {
    at_rest(roads, |rate, [from, to], steps| {
        let window = roads.window(early[from], steps, to, last);
        if window.is_empty() { Amount::ZERO } else { rate * &window.len().into() }
    })
}

/// The problem in which travel takes no time, and each rate lasts for `steps`.
pub(super) fn without_time(roads: &Roads<'_>, steps: &Amount) -> Result<ProblemBuilder, TimeError> {
    let (origin, destination) =
        (|own: usize| roads.origins[own].0, |own: usize| roads.destinations[own].0);
    Ok(roads.add_sites(lasting(roads, steps)?, origin, destination))
}

/// The steps that the first try allows beyond the lower bound, as a share of it.
const MARGIN: usize = 20;

/// What gets out by step `last` at most, when `origins` start and reach each place at `early`.
fn most_out(
    roads: &Roads<'_>,
    (origins, early): (&[(usize, Amount)], &[usize]),
    last: usize,
) -> Result<Amount, TimeError> {
    let people = origins.iter().map(|(place, people)| Terminal::new(*place).capacity(people));
    let mut builder = people.fold(within_windows(roads, early, last)?, ProblemBuilder::source);
    let everyone: Amount = origins.iter().map(|site| &site.1).sum();
    for (place, room) in &roads.destinations {
        builder = builder.commodity(Commodity::new(*place).requirement(room.min(&everyone)));
    }
    Ok(Solver::new().ties(Ties::Any).solve(&builder.build()?, Goal::Feasible)?.flows().sum())
}

/// A step from `least` to `most`, before which `origins` cannot get `total` out.
fn raise(
    roads: &Roads<'_>,
    origins: &[(usize, Amount)],
    total: &Amount,
    [mut least, most]: [usize; 2],
) -> Result<usize, TimeError> {
    let early = distances(roads.places.len(), &roads.roads, origins, 0);
    let (mut enough, mut next) = (None, least);
    while least < most && enough.is_none_or(|enough| enough > least + least / (3 * MARGIN)) {
        let out = most_out(roads, (origins, &early), next)?;
        if out >= *total {
            enough = Some(next);
        } else {
            least = next + 1;
        }
        let growth = (total.to_f64() / out.to_f64()).min(8.0);
        let beyond = ((least as f64 * growth) as usize).max(least + least / 4);
        next = enough.map_or(beyond, |enough| enough.midpoint(least)).min(most);
    }
    Ok(least.min(most))
}

/// A step before which not all of `ever` can be out, and the step to try first. Neither is beyond
/// the horizon.
pub(super) fn likely(
    roads: &Roads<'_>,
    ever: &[Amount],
    horizon: Option<usize>,
) -> Result<[usize; 2], TimeError> {
    let (total, most): (Amount, _) = (ever.iter().sum(), horizon.unwrap_or(NEVER).min(NEVER));
    let mut least = 0;
    if total.is_zero() {
        return Ok([0; 2]);
    } else if roads.has_room() && !roads.problem.has_sources() {
        let sites = roads.origins.iter().zip(ever).filter(|own| !own.1.is_zero());
        let mut origins = Vec::from_iter(sites.map(|(site, out)| (site.0, out.clone())));
        origins.sort_by_key(|site| roads.distances[1][site.0]);
        least = origins.last().map_or(0, |site| roads.distances[1][site.0]);
        // Those who start near an exit open the roads early in the bound, however few they are.
        let mut starts = vec![0, origins.len() / 4, origins.len() / 2];
        starts.dedup();
        for far in starts.into_iter().map(|start| &origins[start..]) {
            least = raise(roads, far, &far.iter().map(|site| &site.1).sum(), [least, most])?;
        }
    } else {
        let capped = |site: &(usize, Amount)| (site.0, site.1.clone().min(total.clone()));
        least =
            raise(roads, &Vec::from_iter(roads.origins.iter().map(capped)), &total, [least, most])?;
    }
    Ok([least, (least + least / MARGIN + 2).min(most)])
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
        let problem = without_time(roads, &steps.into())?.build()?;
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
    let lengths = routes.paths().map(|path| roads.steps_along(path.arcs()));
    Ok(lengths.max().unwrap_or(0).saturating_add(steps - 1).min(most))
}
