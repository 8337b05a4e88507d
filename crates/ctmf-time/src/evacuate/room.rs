//! Who can ever get out, and who gets the room or the stock where it is not enough for all.

use ctmf_graph::{Amount, Commodity};
use ctmf_maxflow::Engine;
use ctmf_solve::{Goal, Solver};

use super::expansion::Expansion;
use super::horizon::{enough, without_time};
use super::roads::{NEVER, Roads};
use crate::TimeError;

/// What each commodity gets when there is no end to the time.
pub(super) fn ever_out<G: Engine>(
    roads: &Roads<'_>,
    solver: &Solver<G>,
) -> Result<Vec<Amount>, TimeError> {
    let problem = without_time(roads, &Amount::UNLIMITED)?.build()?;
    Ok(solver.solve(&problem, Goal::Shortfall)?.flows().collect())
}

/// The same, when so many of each are `out` already and keep their room.
pub(super) fn ever_out_after<G: Engine>(
    roads: &Roads<'_>,
    solver: &Solver<G>,
    out: &[Amount],
) -> Result<Vec<Amount>, TimeError> {
    let groups = || roads.groups().iter().zip(out);
    let rest = roads.asking(groups().map(|(site, out)| &site.1 - out));
    let heaviest = roads.problem.commodities().map(|own| own.weight()).max().unwrap_or_default();
    let first = groups().map(|(site, out)| {
        let commodity = Commodity::new(site.0).requirement(out);
        if roads.problem.has_priorities() {
            commodity.priority(0)
        } else {
            commodity.weight(&heaviest + &Amount::ONE)
        }
    });
    let problem = without_time(&rest, &Amount::UNLIMITED)?.commodities(first).build()?;
    let solution = solver.solve(&problem, Goal::Shortfall)?;
    Ok(solution.flows().zip(out).map(|(more, out)| &more + out).collect())
}

/// What the weights give each commodity by the `horizon`, if the room runs out by then. A plan that
/// only hurried would give it to the nearest.
pub(super) fn shares<G: Engine>(
    roads: &Roads<'_>,
    solver: &Solver<G>,
    ever: &[Amount],
    horizon: usize,
) -> Result<Option<Vec<Amount>>, TimeError> {
    let ways = &roads.distances[usize::from(!roads.problem.has_sources())];
    let is_left = |(site, out): (&(usize, Amount), &Amount)| *out < site.1 && ways[site.0] < NEVER;
    let is_limited = roads.problem.terminals().any(|own| !own.capacity().is_unlimited());
    if !is_limited || !roads.groups().iter().zip(ever).any(is_left) {
        return Ok(None);
    }
    let total = ever.iter().sum();
    if enough(&roads.asking(ever.iter().cloned()), &total, Some(horizon))? < horizon.min(NEVER) {
        return Ok(Some(ever.into()));
    }
    let best = solver.solve(&Expansion::new(roads, horizon)?.by_weight()?, Goal::Shortfall)?;
    Ok((best.flows().sum::<Amount>() == total).then(|| best.flows().collect()))
}
