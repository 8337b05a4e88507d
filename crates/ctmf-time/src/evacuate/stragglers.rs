//! The few origins that are still sending long after the rest, and the places that they need.
//!
//! One narrow road can double the clearing time, for a hundredth of the people. The rest of the
//! network needs no copies for that time. What is found here is only a guess: the thinned expansion
//! shows whether it was enough, and a wrong one costs a second solve.

use ctmf_graph::Amount;
use ctmf_solve::{Goal, Limit, Routes, Solver, Ties};

use super::horizon::{Backlog, lasting, with_people};
use super::roads::{NEVER, Roads, distances_from};
use crate::TimeError;

/// Stragglers are behind cuts that hold at most this share of the roads that are still in use.
const FEW: usize = 2;
/// Finding their ways out pays only if it could spare so many copies of the whole network.
const LEAST_SPARED: usize = 4;
/// The rest get this share of their least time on top of it, and so many steps.
const MARGIN: [usize; 2] = [20, 4];
/// A way out is allowed this many times the detour that a static flow takes, and so many steps.
const LEEWAY: [usize; 2] = [2, 3];

/// By place: a step, up to `last`, by which all who need to pass it seem to be out.
pub(super) fn deadlines(
    roads: &Roads<'_>,
    backlogs: &[Backlog],
    last: usize,
) -> Result<Vec<usize>, TimeError> {
    let (mut deadlines, mut kept) = (vec![last; roads.places.len()], roads.clone());
    for backlog in backlogs {
        let deadline = backlog.step + backlog.step / MARGIN[0] + MARGIN[1];
        if kept.roads.len() * last.saturating_sub(deadline) < LEAST_SPARED * roads.roads.len() {
            break;
        }
        let is_behind = behind(roads, backlog);
        let count = roads.roads.iter().filter(|road| is_behind[road.ends[0]]).count();
        if count <= kept.roads.len() / FEW {
            let is_needed = needed(&kept, &backlog.origins, &is_behind)?;
            let others = deadlines.iter_mut().zip(&is_needed).filter(|own| !own.1);
            others.for_each(|(own, _)| *own = deadline.min(*own));
            kept.roads.retain(|road| road.ends.iter().all(|&end| is_needed[end]));
        }
    }
    Ok(deadlines)
}

/// By place: whether the backlog's origins reach it before they pass its cut.
fn behind(roads: &Roads<'_>, backlog: &Backlog) -> Vec<bool> {
    let (mut is_cut, mut is_full) =
        (vec![false; roads.roads.len()], vec![false; roads.places.len()]);
    for limit in &backlog.cut {
        match *limit {
            Limit::Arc(road) => is_cut[road] = true,
            Limit::Node(place) => is_full[place] = true,
            _ => {}
        }
    }
    let open =
        roads.roads.iter().zip(is_cut).filter(|(road, is_cut)| !is_cut && !is_full[road.ends[0]]);
    let starts = backlog.origins.iter().map(|site| (site.0, 0));
    let reached = distances_from(roads.places.len(), open.map(|own| own.0), starts, 0);
    reached.into_iter().map(|steps| steps < NEVER).collect()
}

/// By place: whether it is behind, or on a way out from there that is short enough to be of use.
fn needed(
    roads: &Roads<'_>,
    origins: &[(usize, Amount)],
    is_behind: &[bool],
) -> Result<Vec<bool>, TimeError> {
    let (late, detours) = (&roads.distances[1], detours(roads, origins, is_behind)?);
    let cut = roads.roads.iter().filter(|road| is_behind[road.ends[0]] && !is_behind[road.ends[1]]);
    // Each starts so long before one common step as its way out may take.
    let (end, heads) = (NEVER / 2, cut.map(|road| road.ends[1]));
    let start = |head: usize| {
        (head, end.saturating_sub(late[head] + LEEWAY[0] * detours[head] + LEEWAY[1]))
    };
    let reached = distances_from(roads.places.len(), roads.roads.iter(), heads.map(start), 0);
    Ok((0..late.len()).map(|own| is_behind[own] || reached[own] + late[own] <= end).collect())
}

/// By place just beyond the cut: how many more steps than the fewest it takes to get out from
/// there, when those behind send all that they can by the quickest routes.
fn detours(
    roads: &Roads<'_>,
    origins: &[(usize, Amount)],
    is_behind: &[bool],
) -> Result<Vec<usize>, TimeError> {
    let problem = with_people(roads, lasting(roads, &Amount::ONE)?, origins)?;
    let problem = problem.with_arc_costs(|road| roads.roads[road].steps)?;
    let solver = Solver::new().ties(Ties::Any).routes(Routes::Cheapest);
    let mut detours = vec![0; roads.places.len()];
    for path in solver.solve(&problem, Goal::Feasible)?.paths() {
        let route = path.arcs();
        if let Some(cut) = route.iter().rposition(|&road| is_behind[roads.roads[road].ends[0]]) {
            let (head, rest) = (roads.roads[route[cut]].ends[1], &route[cut + 1..]);
            let detour = roads.steps_along(rest).min(NEVER) - roads.distances[1][head];
            detours[head] = detours[head].max(detour);
        }
    }
    Ok(detours)
}

#[cfg(test)]
mod tests {
    use ctmf_graph::{Commodity, NetworkBuilder, Problem};

    use super::super::expansion::Expansion;
    use super::super::horizon::outlook;
    use super::super::room::ever_out;
    use super::*;

    /// A few streets to the exits at nodes 0 and 1, with their travel times.
    fn village(rng: &mut fastrand::Rng) -> (Problem, Vec<Amount>) {
        let (nodes, arcs) = (rng.usize(4..9), rng.usize(8..24));
        let mut network = NetworkBuilder::new(nodes);
        for _ in 0..arcs {
            network.add_arc(rng.usize(2..nodes), rng.usize(..nodes), rng.u32(1..5)).unwrap();
        }
        let mut builder = Problem::builder(network.build().unwrap()).terminal(0).terminal(1);
        for _ in 0..3 {
            builder =
                builder.commodity(Commodity::new(rng.usize(..nodes)).requirement(rng.u32(..25)));
        }
        if rng.bool() {
            builder = builder.node_capacity(rng.usize(2..nodes), rng.u32(1..4));
        }
        (builder.build().unwrap(), (0..arcs).map(|_| rng.u32(..4).into()).collect())
    }

    fn guess(roads: &Roads<'_>, last: usize) -> Vec<usize> {
        let ever = ever_out(roads, &Solver::new()).unwrap();
        deadlines(roads, &outlook(roads, &ever, None).unwrap().backlogs, last).unwrap()
    }

    /// What arrives at each step, unless that takes a shortcut.
    fn curve(expansion: &Expansion<'_>) -> Option<Vec<Amount>> {
        let people = expansion.roads.people();
        let solution = ctmf_solve::shortfall(&expansion.by_arrival(&people).unwrap()).unwrap();
        (!expansion.takes_shortcut(&solution)).then(|| solution.flows().collect())
    }

    #[test]
    fn any_deadlines_give_the_same_curve_or_none() {
        let (mut rng, last, one) = (fastrand::Rng::with_seed(1), 30, Amount::ONE);
        let (mut kept, mut refused) = (0, 0);
        for case in 0..1500 {
            let (problem, times) = village(&mut rng);
            let roads = Roads::new(&problem, &times, &one, &one);
            let whole = Expansion::new(&roads, last).unwrap();
            let drawn = roads.places.iter().map(|_| rng.usize(..2 * last).min(last)).collect();
            let chosen = if case % 4 == 0 { guess(&roads, last) } else { drawn };
            let thinned = Expansion::thinned(&roads, last, chosen);
            match curve(&thinned) {
                None => refused += 1,
                found => {
                    assert_eq!(found, curve(&whole), "case {case}");
                    kept += usize::from(thinned.arc_count() < whole.arc_count());
                }
            }
        }
        assert!(kept > 200 && refused > 200, "{kept} kept and {refused} refused");
    }

    #[test]
    fn a_narrow_lane_keeps_only_its_way_out() {
        // A square of wide streets with its exit at corner 0, and a hamlet up a lane beside it.
        let (side, hamlet, one) = (12, 144, Amount::ONE);
        let mut network = NetworkBuilder::new(hamlet + 1);
        for node in 0..hamlet {
            let east = (node % side + 1 < side).then_some(node + 1);
            for next in east.into_iter().chain((node + side < hamlet).then_some(node + side)) {
                network.add_arc(node, next, 50).unwrap();
                network.add_arc(next, node, 50).unwrap();
            }
        }
        let lane = network.add_arc(hamlet, 2, 1).unwrap();
        let people = (1..=hamlet).map(|node| Commodity::new(node).requirement(20));
        let builder = Problem::builder(network.build().unwrap()).terminal(0).commodities(people);
        let problem = builder.commodity(Commodity::new(hamlet).requirement(180)).build().unwrap();
        let times = vec![Amount::ONE; lane + 1];
        let roads = Roads::new(&problem, &times, &one, &one);

        let whole = Expansion::new(&roads, 210).unwrap();
        let thinned = Expansion::thinned(&roads, 210, guess(&roads, 210));
        assert!(2 * thinned.arc_count() < whole.arc_count());
        assert_eq!(curve(&thinned).expect("the guess is enough"), curve(&whole).unwrap());
    }
}
