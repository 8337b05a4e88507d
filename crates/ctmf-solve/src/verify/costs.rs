//! Whether valid flows use terminals in their order, and take the cheapest routes.

use std::collections::BTreeMap;

use ctmf_graph::Amount;
use ctmf_graph::internal::Model;
use serde::{Deserialize, Serialize};

use super::validity::Loads;
use super::{Claim, VerifyError, ensure};
use crate::{Goal, Ties};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Pricing {
    pub(super) cost: Amount,
    pub(super) ties: Ties,
    pub(super) potentials: Vec<[Amount; 2]>,
}

/// A way to move a little flow from one side of a node to another. Node `v` has the sides `2v`, of
/// its commodities, and `2v + 1`, of its terminals. The tiers that may share anew follow.
struct Step {
    from: usize,
    to: usize,
    cost: Amount,
}

fn add(
    steps: &mut Vec<Step>,
    [from, to]: [usize; 2],
    flow: &Amount,
    capacity: &Amount,
    cost: Amount,
) {
    if !flow.is_zero() {
        steps.push(Step { from: to, to: from, cost: &Amount::ZERO - &cost });
    }
    if flow < capacity {
        steps.push(Step { from, to, cost });
    }
}

fn steps(model: &Model, loads: &Loads) -> Vec<Step> {
    let (graph, mut steps) = (&model.graph, Vec::new());
    let (mut limits, mut sends) =
        (vec![Amount::UNLIMITED; graph.node_count], vec![false; graph.node_count]);
    model.node_limits.iter().for_each(|(node, limit)| limits[*node as usize] = limit.clone());
    model.commodities.iter().for_each(|own| sends[own.node as usize] = true);
    let are_alike = (0..model.terminals.len()).all(|own| {
        model.costs.terminal(own) == model.costs.terminal(0)
            && model.costs.priority(own) == model.costs.priority(0)
    });
    // The sides at which arcs arrive and leave, if they can be of any use.
    let mut ports = Vec::new();
    for (node, load) in loads.nodes.iter().enumerate() {
        let (near, far) = (2 * node, 2 * node + 1);
        let takes_all = are_alike && load.room.is_unlimited() && load.leaves.is_zero();
        let (own, through) = match (graph.is_zone(node as u32), load.has_terminal) {
            (false, _) => ([Some(near), Some(far)], load.total()),
            (true, false) => ([None, sends[node].then_some(far)], load.total()),
            (true, true) if !sends[node] || takes_all || !limits[node].is_unlimited() => {
                ([Some(near), None], load.total())
            }
            (true, true) => ([Some(far), Some(near)], &load.starts - &load.leaves),
        };
        add(&mut steps, [near, far], &through, &limits[node], Amount::ZERO);
        ports.push(own);
    }
    for (arc, (&[from, to], flow)) in
        graph.ends.iter().zip(&loads.arcs).enumerate().filter(|(_, (ends, _))| ends[0] != ends[1])
    {
        let [from, to] = if model.reversed { [to, from] } else { [from, to] };
        let against = graph.two_way[arc]
            .then(|| (to, from, graph.backward_capacity(arc), &Amount::ZERO - flow));
        for (from, to, capacity, flow) in
            [(from, to, graph.capacities.get(arc), flow.clone())].into_iter().chain(against)
        {
            if let (Some(from), Some(to)) = (ports[from as usize][1], ports[to as usize][0]) {
                add(
                    &mut steps,
                    [from, to],
                    &flow.max(Amount::ZERO),
                    &capacity,
                    model.costs.arc(arc),
                );
            }
        }
    }
    steps
}

pub(super) fn check(
    model: &Model,
    claim: &Claim,
    loads: &Loads,
    pricing: &Pricing,
) -> Result<(), VerifyError> {
    let (nodes, costs) = (model.graph.node_count, &model.costs);
    let flows = claim.terminal_flows.as_ref().ok_or(VerifyError::Incomplete)?;
    let arcs = loads.arcs.iter().enumerate().map(|(arc, flow)| &flow.abs() * &costs.arc(arc));
    let cost: Amount =
        arcs.chain(flows.iter().enumerate().map(|(own, flow)| flow * &costs.terminal(own))).sum();
    ensure!(
        cost == pricing.cost,
        "the cost is given as {}, and the flows cost {cost}",
        pricing.cost
    );
    let mut potentials = pricing.potentials.concat();
    ensure!(
        potentials.len() == 2 * nodes && !potentials.iter().any(Amount::is_unlimited),
        "each node needs its finite potentials"
    );

    // A total that must be kept passes through a hub, whose potential is as high as its steps allow.
    let mut steps = steps(model, loads);
    let mut hubs = BTreeMap::<(bool, Amount), usize>::new();
    let mut hub = |key| {
        let next = 2 * nodes + hubs.len();
        *hubs.entry(key).or_insert(next)
    };
    for (own, flow) in
        model.commodities.iter().zip(&claim.flows).filter(|_| pricing.ties == Ties::Any)
    {
        let tier = hub((
            false,
            if claim.goal == Goal::Feasible { Amount::ONE } else { own.value.clone() },
        ));
        add(&mut steps, [tier, 2 * own.node as usize], flow, &own.requirement, Amount::ZERO);
    }
    for (index, (own, flow)) in model.terminals.iter().zip(flows).enumerate() {
        add(
            &mut steps,
            [2 * own.node as usize + 1, hub((true, costs.priority(index)))],
            flow,
            &own.capacity,
            costs.terminal(index),
        );
    }
    potentials.resize(2 * nodes + hubs.len(), Amount::UNLIMITED);
    for Step { from, to, cost } in steps.iter().filter(|step| step.from >= 2 * nodes) {
        potentials[*from] = (cost + &potentials[*to]).min(potentials[*from].clone());
    }
    if let Some(step) =
        steps.iter().find(|step| potentials[step.from] > &step.cost + &potentials[step.to])
    {
        let node = model.graph.node_name((step.from.min(step.to) / 2) as u32);
        return Err(VerifyError::NotOptimal(format!(
            "the potentials do not prove the routes cheapest, at node {node}"
        )));
    }

    let mut heads = vec![Vec::new(); potentials.len()];
    steps.iter().for_each(|step| heads[step.from].push(step.to));
    let mut reached = vec![false; heads.len()];
    for ((_, priority), &hub) in hubs.iter().rev().filter(|own| own.0.0) {
        if reached[hub] {
            let word = model.terminal_word();
            return Err(VerifyError::NotOptimal(format!(
                "the {word}s of priority {priority} could take over from later ones"
            )));
        }
        let mut stack = vec![hub];
        while let Some(side) = stack.pop() {
            if !std::mem::replace(&mut reached[side], true) {
                stack.extend(&heads[side]);
            }
        }
    }
    Ok(())
}
