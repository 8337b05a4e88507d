//! Answers by listing every cut. Nothing here moves any flow.

use ctmf::Goal;

use crate::{Case, UNLIMITED};

/// The most that each set of commodities, as a bit mask, can send together.
pub fn most_by_set(case: &Case) -> Vec<i64> {
    let nodes = case.zones.len();
    let mut cheapest = vec![i64::MAX; 1 << nodes];
    for (firsts, cheapest) in cheapest.iter_mut().enumerate() {
        *cheapest =
            (0..1 << nodes).map(|seconds| cut_capacity(case, firsts, seconds)).min().unwrap();
    }
    let most = |set: usize| {
        let cost = |firsts: usize| {
            let outside = case
                .commodities
                .iter()
                .enumerate()
                .filter(|(i, d)| set >> i & 1 == 1 && firsts >> d.node & 1 == 0);
            cheapest[firsts] + outside.map(|(_, commodity)| commodity.requirement).sum::<i64>()
        };
        (0..1 << nodes).map(cost).min().unwrap()
    };
    (0..1 << case.commodities.len()).map(most).collect()
}

/// Each node has a first side, where commodities start, and a second, where terminals take flow.
fn cut_capacity(case: &Case, firsts: usize, seconds: usize) -> i64 {
    let (first, second) =
        (|node: usize| firsts >> node & 1 == 1, |node: usize| seconds >> node & 1 == 1);
    // Whether flow can leave a node from inside the cut, and arrive at a node outside it.
    let is_limited = |node: usize| case.node_capacities[node] < UNLIMITED;
    let leaves = |node: usize| match case.zones[node] {
        false => second(node),
        true if is_limited(node) => {
            second(node) && case.commodities.iter().any(|commodity| commodity.node == node)
        }
        true => first(node),
    };
    let arrives = |node: usize| match case.zones[node] {
        false => !first(node),
        true if is_limited(node) => {
            !first(node) && case.terminals.iter().any(|terminal| terminal.node == node)
        }
        true => !second(node),
    };
    let edges = case.edges.iter().filter(|edge| edge.from != edge.to).map(|edge| {
        let (from, to) = if case.reversed { (edge.to, edge.from) } else { (edge.from, edge.to) };
        let back = if edge.two_way { edge.reverse.unwrap_or(edge.capacity) } else { 0 };
        i64::from(leaves(from) && arrives(to)) * edge.capacity
            + i64::from(leaves(to) && arrives(from)) * back
    });
    let nodes = (0..case.zones.len()).filter(|&node| first(node) && !second(node));
    let terminals = case.terminals.iter().filter(|terminal| second(terminal.node));
    edges
        .chain(nodes.map(|node| case.node_capacities[node]))
        .chain(terminals.map(|terminal| terminal.capacity))
        .sum()
}

/// The commodities in tiers, the first served first.
pub fn tiers(case: &Case) -> Vec<Vec<usize>> {
    let key = |&index: &usize| match (case.goal, case.ranked) {
        (Goal::Feasible, _) => 0,
        (_, true) => case.commodities[index].value,
        (_, false) => -case.commodities[index].value,
    };
    let mut order: Vec<usize> = (0..case.commodities.len()).collect();
    order.sort_by_key(key);
    order.chunk_by(|a, b| key(a) == key(b)).map(<[_]>::to_vec).collect()
}

/// Each commodity's flow under `order` ties, or `None` if one is unbounded.
pub fn flows_in_order(case: &Case) -> Option<Vec<i64>> {
    let most = most_by_set(case);
    let (mut flows, mut served) = (vec![0; case.commodities.len()], 0);
    for index in tiers(case).concat() {
        flows[index] = most[served | 1 << index] - most[served];
        served |= 1 << index;
    }
    (most[served] < UNLIMITED).then_some(flows)
}

/// The objective of `flows`.
pub fn objective(case: &Case, flows: &[i64]) -> i64 {
    let terms = case.commodities.iter().zip(flows).map(|(commodity, flow)| {
        let weight = if case.ranked || case.goal == Goal::Feasible { 1 } else { commodity.value };
        weight * if case.goal == Goal::Maximize { *flow } else { commodity.requirement - flow }
    });
    terms.sum()
}

/// Each commodity's fair share, as a numerator and a denominator, for a bounded problem. Within a
/// tier, the set that can be served least per unit asked is served evenly, then the next.
pub fn fair_shares(case: &Case) -> Vec<(i64, i64)> {
    let most = most_by_set(case);
    let slope = |index: usize| {
        if case.commodities[index].requirement == UNLIMITED {
            1
        } else {
            case.commodities[index].requirement
        }
    };
    let (mut shares, mut served) = (vec![(0, 1); case.commodities.len()], 0);
    let members =
        |set: usize| (0..case.commodities.len()).filter(move |index| set >> index & 1 == 1);
    for tier in tiers(case) {
        let mut open: usize =
            tier.iter().filter(|&&index| slope(index) > 0).map(|index| 1 << index).sum();
        while open != 0 {
            let sets = (1..=open).filter(|set| set & !open == 0);
            let levels = sets.map(|set| {
                (most[served | set] - most[served], members(set).map(slope).sum::<i64>(), set)
            });
            let (total, asked, set) = levels.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))).unwrap();
            members(set).for_each(|index| shares[index] = (total * slope(index), asked));
            served |= set;
            open &= !set;
        }
    }
    shares
}
