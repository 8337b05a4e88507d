//! Whom the terminals or sources could serve, however narrow the network is.

use std::collections::HashSet;

use ctmf_graph::Problem;
use ctmf_solve::{Explanation, Limit, Solution};

/// By commodity: whether a wider network would lead it to room or supply that no one uses.
pub(crate) fn to_spare(solution: &Solution, explanation: &Explanation) -> Vec<bool> {
    let problem = solution.problem();
    // A rounded flow can fill a limit and still be below it.
    let full: HashSet<_> = explanation.bottlenecks().iter().flat_map(|own| own.cut()).collect();
    let spare = problem.terminals().zip(solution.terminal_flows()).filter(|(own, flow)| {
        *flow < own.capacity() && !full.contains(&Limit::Terminal(own.index()))
    });
    // Going against a flow takes its place, and sends it elsewhere.
    let arcs = problem.network().arc_refs().zip(solution.arc_flows());
    let is_open = arcs.map(|(arc, (_, flow))| [true, arc.is_two_way() || !flow.is_zero()]);
    reached(problem, spare.map(|own| own.0.node().id()), is_open, |_, _| true)
}

/// By commodity: whether it has a route that is not closed, to a terminal or from a source.
pub(crate) fn with_route(problem: &Problem) -> Vec<bool> {
    let network = problem.network();
    let closed = problem.node_capacities().filter(|own| own.1.is_zero());
    let closed: HashSet<_> = closed.map(|own| own.0).collect();
    let zones: HashSet<_> =
        network.node_refs().filter(|own| own.is_zone()).map(|own| own.id()).collect();
    let ends = problem.terminals().map(|own| own.node().id()).filter(|end| !closed.contains(end));
    let ends: HashSet<_> = ends.collect();
    let is_open = network.arc_refs().map(|arc| {
        let reverse = arc.reverse_capacity().unwrap_or_else(|| arc.capacity());
        [!arc.capacity().is_zero(), arc.is_two_way() && !reverse.is_zero()]
    });
    reached(problem, ends.iter().copied(), is_open, |near, far| {
        !closed.contains(&far) && (!zones.contains(&near) || ends.contains(&near))
    })
}

/// By commodity: whether a search outward from `ends` finds it. Each arc `is_open` along and against
/// itself or not, and `may_step` from a node to one that is farther out has the last word.
fn reached(
    problem: &Problem,
    ends: impl Iterator<Item = usize>,
    is_open: impl Iterator<Item = [bool; 2]>,
    may_step: impl Fn(usize, usize) -> bool,
) -> Vec<bool> {
    let mut steps = Vec::new();
    for (arc, [along, against]) in problem.network().arc_refs().zip(is_open) {
        let (from, to) = (arc.from().id(), arc.to().id());
        let (near, far) = if problem.has_sources() { (from, to) } else { (to, from) };
        steps
            .extend(along.then_some((near, far)).into_iter().chain(against.then_some((far, near))));
    }
    steps.sort_unstable();

    let mut is_found = vec![false; problem.network().nodes().last().map_or(0, |last| last + 1)];
    let mut pending = Vec::from_iter(ends);
    while let Some(near) = pending.pop() {
        if !std::mem::replace(&mut is_found[near], true) {
            let onward = steps[steps.partition_point(|step| step.0 < near)..].iter();
            let onward = onward.take_while(|step| step.0 == near).map(|step| step.1);
            pending.extend(onward.filter(|&far| may_step(near, far)));
        }
    }
    problem.commodities().map(|own| is_found[own.node().id()]).collect()
}
