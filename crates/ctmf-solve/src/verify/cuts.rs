//! Whether valid flows are optimal, and whether a claim's cuts prove what it says.

use std::collections::HashSet;

use ctmf_graph::Amount;
use ctmf_graph::internal::Model;

use super::validity::Loads;
use super::{Claim, VerifyError, ensure};
use crate::{Goal, Infeasibility, Limit};

/// A way for flow to go from one side of a node to another.
struct Way {
    to: usize,
    /// The way before it in the list of the side it leaves.
    previous: Option<usize>,
    /// Whether flow can be added to it, or taken off its opposite.
    open: bool,
    /// Whether it exists in the empty network.
    forward: bool,
    limit: Limit,
}

/// The network with two sides to each node: commodities start at side `2 * node`, and terminals take
/// from side `2 * node + 1`.
pub(super) struct Expanded<'a> {
    model: &'a Model,
    loads: &'a Loads,
    last_way: Vec<Option<usize>>,
    ways: Vec<Way>,
}

impl<'a> Expanded<'a> {
    pub(super) fn new(model: &'a Model, loads: &'a Loads) -> Self {
        let graph = &model.graph;
        let mut network =
            Self { model, loads, last_way: vec![None; 2 * graph.node_count], ways: Vec::new() };
        let mut capacities = vec![Amount::UNLIMITED; graph.node_count];
        model
            .node_limits
            .iter()
            .for_each(|(node, limit)| capacities[*node as usize] = limit.clone());
        let mut has_commodity = vec![false; graph.node_count];
        model
            .commodities
            .iter()
            .for_each(|commodity| has_commodity[commodity.node as usize] = true);

        // The sides at which arcs arrive and leave. A zone that needs only one of them has only that.
        let mut sides = Vec::with_capacity(graph.node_count);
        for (node, load) in loads.nodes.iter().enumerate() {
            let (first, second) = (2 * node, 2 * node + 1);
            let sends = has_commodity[node] && capacities[node].is_unlimited();
            let (arrive, leave, across) =
                match (graph.is_zone(node as u32), load.has_terminal, sends) {
                    (false, ..) => (Some(first), Some(second), load.total()),
                    (true, false, _) => (None, Some(second), load.total()),
                    (true, true, false) => (Some(first), None, load.total()),
                    (true, true, true) => (Some(second), Some(first), &load.starts - &load.leaves),
                };
            sides.push((arrive, leave));
            network.connect([first, second], &across, &capacities[node], Limit::Node(node));
        }
        for (arc, flow) in loads.arcs.iter().enumerate() {
            let [from, to] = graph.ends[arc].map(|node| node as usize);
            let (from, to) = if model.reversed { (to, from) } else { (from, to) };
            let back = if graph.is_uneven(arc) { Limit::Reverse(arc) } else { Limit::Arc(arc) };
            let directions = [
                (from, to, flow.clone(), graph.capacities.get(arc), Limit::Arc(arc)),
                (to, from, &Amount::ZERO - flow, graph.backward_capacity(arc), back),
            ];
            for (tail, head, flow, capacity, limit) in
                directions.into_iter().take(1 + usize::from(graph.two_way[arc]))
            {
                if let (Some(leave), Some(arrive), true) =
                    (sides[tail].1, sides[head].0, tail != head)
                {
                    network.connect([leave, arrive], &flow, &capacity, limit);
                }
            }
        }
        network
    }

    fn connect(&mut self, [from, to]: [usize; 2], flow: &Amount, capacity: &Amount, limit: Limit) {
        let mut add = |from: usize, to, open, forward| {
            let previous = self.last_way[from].replace(self.ways.len());
            self.ways.push(Way { to, previous, open, forward, limit });
        };
        add(from, to, flow < capacity, true);
        if *flow > Amount::ZERO {
            add(to, from, true, false);
        }
    }

    /// Marks with `mark` the unmarked sides that `usable` ways lead to from `commodity`, and returns
    /// the nodes whose second side is among them.
    fn search(
        &self,
        commodity: usize,
        marks: &mut [Option<usize>],
        mark: usize,
        usable: impl Fn(&Way) -> bool,
    ) -> Vec<usize> {
        let mut stack = vec![2 * self.model.commodities[commodity].node as usize];
        let mut nodes = Vec::new();
        while let Some(side) = stack.pop() {
            if marks[side].is_none() {
                marks[side] = Some(mark);
                nodes.extend((side % 2 == 1).then_some(side / 2));
                let ways =
                    std::iter::successors(self.last_way[side], |&way| self.ways[way].previous);
                stack.extend(
                    ways.map(|way| &self.ways[way]).filter(|way| usable(way)).map(|way| way.to),
                );
            }
        }
        nodes
    }

    /// The commodities in tiers, the first served first.
    fn tiers(&self, goal: Goal) -> Vec<Vec<usize>> {
        let value = |commodity: &usize| {
            (goal != Goal::Feasible).then_some(&self.model.commodities[*commodity].value)
        };
        let mut order: Vec<usize> = (0..self.model.commodities.len()).collect();
        order.sort_by(|a, b| {
            if self.model.ranked { value(a).cmp(&value(b)) } else { value(b).cmp(&value(a)) }
        });
        order.chunk_by(|a, b| value(a) == value(b)).map(<[_]>::to_vec).collect()
    }

    pub(super) fn check_optimal(&self, claim: &Claim) -> Result<(), VerifyError> {
        let model = self.model;
        let tiers = self.tiers(claim.goal);
        let mut tier_of = vec![0; model.commodities.len()];
        let mut reached_by = vec![None; self.last_way.len()];
        for (tier, members) in tiers.iter().enumerate() {
            for &commodity in members {
                tier_of[commodity] = tier + 1;
                if let Some(rival) = reached_by[2 * model.commodities[commodity].node as usize]
                    && tier_of[rival] <= tier
                    && !claim.flows[commodity].is_zero()
                {
                    let [rival, name] =
                        [rival, commodity].map(|commodity| model.commodity_name(commodity));
                    let reason = format!(
                        "commodity {rival} could get more in place of {name}, which ranks below it"
                    );
                    return Err(VerifyError::NotOptimal(reason));
                }
                if claim.flows[commodity] == model.commodities[commodity].requirement {
                    continue;
                }
                let nodes = self.search(commodity, &mut reached_by, commodity, |way| way.open);
                if nodes
                    .iter()
                    .map(|&node| &self.loads.nodes[node])
                    .any(|load| load.ends() < load.room)
                {
                    let name = model.commodity_name(commodity);
                    return Err(VerifyError::NotOptimal(format!(
                        "commodity {name} could get more, at no cost to others"
                    )));
                }
            }
        }

        let Some(certificate) = &claim.certificate else { return Ok(()) };
        let mut given = vec![None; model.graph.node_count];
        for &(node, tier) in certificate {
            ensure!(node < given.len(), "the certificate has a node that does not exist");
            ensure!(
                given[node].replace(tier).is_none(),
                "the certificate lists node {} twice",
                model.graph.node_name(node as u32)
            );
        }
        for (node, given) in given.into_iter().enumerate() {
            let right = reached_by[2 * node].map(|commodity| tier_of[commodity]);
            ensure!(
                given == right,
                "the certificate puts node {} behind the wrong cut",
                model.graph.node_name(node as u32)
            );
        }
        Ok(())
    }

    pub(super) fn check_infeasibility(&self, proof: &Infeasibility) -> Result<(), VerifyError> {
        let model = self.model;
        let commodities: HashSet<usize> = proof.commodities().iter().copied().collect();
        let cut: HashSet<Limit> = proof.cut().iter().copied().collect();
        let limits: std::collections::HashMap<_, _> = model.node_limits.iter().cloned().collect();
        let capacity = |limit: &Limit| match *limit {
            Limit::Arc(arc) => {
                (arc < model.graph.ends.len()).then(|| model.graph.capacities.get(arc))
            }
            Limit::Reverse(arc) => model.graph.reverse(arc),
            Limit::Node(node) => limits.get(&u32::try_from(node).ok()?).cloned(),
            Limit::Terminal(terminal) => Some(model.terminals.get(terminal)?.capacity.clone()),
        };
        let asked: Option<Amount> = commodities
            .iter()
            .map(|&commodity| Some(&model.commodities.get(commodity)?.requirement))
            .sum();
        let carried: Option<Amount> = cut.iter().map(capacity).sum();
        let sums_hold = asked == Some(proof.requirement()) && carried == Some(proof.capacity());
        ensure!(
            sums_hold,
            "the totals in the proof of infeasibility are not those of its commodities and cut"
        );
        ensure!(
            asked > carried,
            "the commodities in the proof of infeasibility ask for no more than its cut carries"
        );

        let mut is_exit = vec![false; model.graph.node_count];
        for (index, terminal) in model.terminals.iter().enumerate() {
            is_exit[terminal.node as usize] |= !cut.contains(&Limit::Terminal(index));
        }
        let mut marks = vec![None; self.last_way.len()];
        for &commodity in proof.commodities() {
            let uncut = |way: &Way| way.forward && !cut.contains(&way.limit);
            let escapes = self
                .search(commodity, &mut marks, commodity, uncut)
                .into_iter()
                .any(|node| is_exit[node]);
            ensure!(
                !escapes,
                "commodity {} has a route around the cut in the proof of infeasibility",
                model.commodity_name(commodity)
            );
        }
        Ok(())
    }
}
