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

use std::collections::HashMap;

use ctmf_graph::{Amount, Commodity, NetworkBuilder, Problem, ProblemBuilder, Terminal};
use ctmf_solve::{Goal, Limit, Routes, Solver, Ties};

use super::roads::{NEVER, Road, Roads, distances};
use crate::TimeError;

/// The steps that the first try allows beyond the lower bound, as a share of it.
const MARGIN: usize = 20;

/// What static flows tell of the step by which all are out.
pub(super) struct Outlook {
    /// Not all can be out before this step.
    pub(super) least: usize,
    /// The step to try first.
    pub(super) likely: usize,
    /// Who is still left at some steps before that, the earliest first.
    pub(super) backlogs: Vec<Backlog>,
}

/// The origins that cannot all be out by a step, and the roads and places that they must pass.
pub(super) struct Backlog {
    pub(super) step: usize,
    pub(super) origins: Vec<(usize, Amount)>,
    pub(super) cut: Vec<Limit>,
    /// How many are left at least.
    left: Amount,
}

/// A road, or the way through a place that has a limit.
#[derive(Clone, Copy)]
struct Way<'a> {
    rate: &'a Amount,
    ends: [usize; 2],
    steps: usize,
}

impl<'a> Way<'a> {
    fn along(road: &'a Road) -> Self {
        Self { rate: &road.capacity, ends: road.ends, steps: road.steps }
    }

    fn through((place, limit): &'a (usize, Amount)) -> Self {
        Self { rate: limit, ends: [*place; 2], steps: 0 }
    }

    /// What it carries from the `early` step at its place, for as long as that gets someone out by `last`.
    fn within_window(self, roads: &Roads<'_>, early: &[usize], last: usize) -> Amount {
        self.rate * &roads.window(early[self.ends[0]], self.steps, self.ends[1], last).len().into()
    }
}

/// The roads and limits with no travel time. `total` gives what each carries.
fn at_rest(
    roads: &Roads<'_>,
    total: impl Fn(Way<'_>) -> Amount,
) -> Result<ProblemBuilder, TimeError> {
    let mut network = NetworkBuilder::new(roads.places.len());
    network.reserve(roads.roads.len());
    for road in &roads.roads {
        network.add_arc(road.ends[0], road.ends[1], total(Way::along(road)))?;
    }
    let builder = Problem::builder(network.build()?);
    Ok(roads
        .limits
        .iter()
        .fold(builder, |builder, limit| builder.node_capacity(limit.0, total(Way::through(limit)))))
}

/// Each rate lasts for `steps`.
pub(super) fn lasting(roads: &Roads<'_>, steps: &Amount) -> Result<ProblemBuilder, TimeError> {
    at_rest(roads, |way| way.rate * steps)
}

/// The problem in which travel takes no time, and each rate lasts for `steps`.
pub(super) fn without_time(roads: &Roads<'_>, steps: &Amount) -> Result<ProblemBuilder, TimeError> {
    let (origin, destination) =
        (|own: usize| roads.origins[own].0, |own: usize| roads.destinations[own].0);
    Ok(roads.add_sites(lasting(roads, steps)?, origin, destination))
}

/// The problem of getting `origins` to the destinations, with no regard to weights.
pub(super) fn with_people(
    roads: &Roads<'_>,
    builder: ProblemBuilder,
    origins: &[(usize, Amount)],
) -> Result<Problem, TimeError> {
    let people = origins.iter().map(|site| Commodity::new(site.0).requirement(&site.1));
    let rooms = roads.destinations.iter().map(|site| Terminal::new(site.0).capacity(&site.1));
    Ok(rooms.fold(builder.commodities(people), ProblemBuilder::terminal).build()?)
}

/// What keeps `origins`, who reach each place at `early`, from getting `total` out by `step`.
fn backlog(
    roads: &Roads<'_>,
    (origins, early): (&[(usize, Amount)], &[usize]),
    total: &Amount,
    step: usize,
) -> Result<Option<Backlog>, TimeError> {
    let ways = at_rest(roads, |way| way.within_window(roads, early, step))?;
    let problem = with_people(roads, ways, origins)?;
    let solution = Solver::new().ties(Ties::Any).solve(&problem, Goal::Feasible)?;
    let left = total - &solution.flows().sum();
    Ok(solution.infeasibility().filter(|_| left > Amount::ZERO).map(|proof| {
        let origins = proof.commodities().iter().map(|&own| origins[own].clone()).collect();
        Backlog { step, origins, cut: proof.cut().into(), left }
    }))
}

/// A step from `least` to `most`, before which `origins` cannot get `total` out, and the backlogs
/// that show it. Each one's cut lets all out from some step on, which is tried next (Dinkelbach, 1967).
fn raise(
    roads: &Roads<'_>,
    origins: &[(usize, Amount)],
    total: &Amount,
    [mut least, most]: [usize; 2],
) -> Result<(usize, Vec<Backlog>), TimeError> {
    let early = distances(roads.places.len(), &roads.roads, origins, 0);
    let limits = HashMap::<_, _>::from_iter(roads.limits.iter().map(|limit| (limit.0, limit)));
    let mut backlogs = Vec::new();
    while least < most
        && let Some(backlog) = backlog(roads, (origins, &early), total, least)?
    {
        let ways = backlog.cut.iter().filter_map(|limit| match limit {
            Limit::Arc(road) => Some(Way::along(&roads.roads[*road])),
            Limit::Node(place) => Some(Way::through(limits[place])),
            _ => None,
        });
        let carried =
            |last| ways.clone().map(|way| way.within_window(roads, &early, last)).sum::<Amount>();
        let (needed, mut enough) = (&carried(least) + &backlog.left, most);
        while least < enough {
            match least.midpoint(enough) {
                middle if carried(middle) < needed => least = middle + 1,
                middle => enough = middle,
            }
        }
        backlogs.push(backlog);
    }
    Ok((least.min(most), backlogs))
}

/// For all of `ever`. No step of it is beyond the horizon.
pub(super) fn outlook(
    roads: &Roads<'_>,
    ever: &[Amount],
    horizon: Option<usize>,
) -> Result<Outlook, TimeError> {
    let (total, most): (Amount, _) = (ever.iter().sum(), horizon.unwrap_or(NEVER).min(NEVER));
    let (mut least, backlogs);
    if total.is_zero() {
        return Ok(Outlook { least: 0, likely: 0, backlogs: Vec::new() });
    } else if roads.has_room() && !roads.problem.has_sources() {
        let sites = roads.origins.iter().zip(ever).filter(|own| !own.1.is_zero());
        let mut origins = Vec::from_iter(sites.map(|(site, out)| (site.0, out.clone())));
        origins.sort_by_key(|site| roads.distances[1][site.0]);
        let farthest = origins.last().map_or(0, |site| roads.distances[1][site.0]);
        (least, backlogs) = raise(roads, &origins, &total, [farthest, most])?;
        // Those who start near an exit open the roads early in the bound, however few they are.
        for start in [origins.len() / 4, origins.len() / 2].into_iter().filter(|&own| own > 0) {
            let far = &origins[start..];
            least = raise(roads, far, &far.iter().map(|site| &site.1).sum(), [least, most])?.0;
        }
    } else {
        let capped = |site: &(usize, Amount)| (site.0, site.1.clone().min(total.clone()));
        let origins = Vec::from_iter(roads.origins.iter().map(capped));
        (least, backlogs) = raise(roads, &origins, &total, [0, most])?;
    }
    Ok(Outlook { least, likely: (least + least / MARGIN + 2).min(most), backlogs })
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
