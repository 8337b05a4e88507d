//! Whether a claim's flows obey the problem and agree with each other.

use ctmf_graph::Amount;
use ctmf_graph::internal::Model;

use super::{Claim, VerifyError, ensure};
use crate::{Goal, Path};

/// What valid flows put on each arc and node, seen as travelling toward the terminals.
pub(super) struct Loads {
    pub(super) arcs: Vec<Amount>,
    pub(super) nodes: Vec<NodeLoad>,
}

#[derive(Clone, Default)]
pub(super) struct NodeLoad {
    pub(super) starts: Amount,
    pub(super) arrives: Amount,
    pub(super) leaves: Amount,
    /// The capacity of its terminals together.
    pub(super) room: Amount,
    pub(super) has_terminal: bool,
}

impl NodeLoad {
    pub(super) fn total(&self) -> Amount {
        &self.starts + &self.arrives
    }

    pub(super) fn ends(&self) -> Amount {
        &self.total() - &self.leaves
    }
}

pub(super) fn check(model: &Model, claim: &Claim) -> Result<Loads, VerifyError> {
    check_commodities(model, claim)?;
    let on_paths =
        claim.paths.as_deref().map(|paths| add_up_paths(model, &claim.flows, paths)).transpose()?;
    let arcs = claim.arc_flows.as_ref().or(on_paths.as_ref()).ok_or(VerifyError::Incomplete)?;
    check_count("arcs", arcs.len(), model.graph.ends.len())?;
    let nodes = load_nodes(model, &claim.flows, arcs)?;
    check_nodes(model, &nodes)?;
    for (arc, (flow, sum)) in arcs.iter().zip(on_paths.iter().flatten()).enumerate() {
        ensure!(
            flow == sum,
            "{} carries {flow}, but its paths add up to {sum}",
            describe_arc(model, arc)
        );
    }
    if let Some(flows) = &claim.terminal_flows {
        check_terminals(model, flows, &nodes)?;
    }
    Ok(Loads { arcs: arcs.clone(), nodes })
}

fn check_count(what: &str, claimed: usize, actual: usize) -> Result<(), VerifyError> {
    ensure!(claimed == actual, "the solution has {claimed} {what}, and the problem {actual}");
    Ok(())
}

fn describe_arc(model: &Model, arc: usize) -> String {
    let [from, to] = model.graph.ends[arc].map(|node| model.graph.node_name(node));
    format!("arc {} ({from} -> {to})", model.graph.arc_name(arc))
}

fn is_within(amount: &Amount, limit: &Amount) -> bool {
    !amount.is_negative() && !amount.is_unlimited() && amount <= limit
}

fn check_commodities(model: &Model, claim: &Claim) -> Result<(), VerifyError> {
    check_count("commodities", claim.flows.len(), model.commodities.len())?;
    let (mut objective, mut all_met) = (Amount::ZERO, true);
    for (index, (commodity, flow)) in model.commodities.iter().zip(&claim.flows).enumerate() {
        let (name, requirement) = (|| model.commodity_name(index), &commodity.requirement);
        ensure!(
            is_within(flow, requirement),
            "commodity {} gets {flow}, outside 0 to {requirement}",
            name()
        );
        all_met &= requirement.is_unlimited() || flow == requirement;
        let weight = if model.ranked || claim.goal == Goal::Feasible {
            Amount::ONE
        } else {
            commodity.value.clone()
        };
        if claim.goal == Goal::Maximize {
            objective += &(&weight * flow);
        } else {
            ensure!(!requirement.is_unlimited(), "commodity {} has no requirement", name());
            objective += &(&weight * &(requirement - flow));
        }
    }
    ensure!(
        objective == claim.objective,
        "the objective is given as {}, but the flows make it {objective}",
        claim.objective
    );
    let said = claim.feasible.unwrap_or(all_met);
    ensure!(said == all_met, "feasible is given as {said}, but the flows make it {all_met}");
    Ok(())
}

fn load_nodes(
    model: &Model,
    flows: &[Amount],
    arcs: &[Amount],
) -> Result<Vec<NodeLoad>, VerifyError> {
    let graph = &model.graph;
    let mut nodes = vec![NodeLoad::default(); graph.node_count];
    for (commodity, flow) in model.commodities.iter().zip(flows) {
        nodes[commodity.node as usize].starts += flow;
    }
    for terminal in &model.terminals {
        nodes[terminal.node as usize].room += &terminal.capacity;
        nodes[terminal.node as usize].has_terminal = true;
    }
    for (arc, flow) in arcs.iter().enumerate() {
        let size = flow.abs();
        let capacity = if flow.is_negative() {
            graph.backward_capacity(arc)
        } else {
            graph.capacities.get(arc)
        };
        ensure!(
            graph.two_way[arc] || !flow.is_negative(),
            "one-way {} is used backwards",
            describe_arc(model, arc)
        );
        ensure!(
            is_within(&size, &capacity),
            "{} carries {size}, over its capacity of {capacity}",
            describe_arc(model, arc)
        );
        let [from, to] = graph.ends[arc];
        let (tail, head) =
            if flow.is_negative() == model.reversed { (from, to) } else { (to, from) };
        nodes[tail as usize].leaves += &size;
        nodes[head as usize].arrives += &size;
    }
    Ok(nodes)
}

fn check_nodes(model: &Model, nodes: &[NodeLoad]) -> Result<(), VerifyError> {
    let name = |node: u32| model.graph.node_name(node);
    for (node, load) in (0..).zip(nodes) {
        let ends = load.ends();
        let conserved = ends.is_zero() || (load.has_terminal && !ends.is_negative());
        ensure!(
            conserved,
            "flow is not conserved at node {}: it is off by {}",
            name(node),
            ends.abs()
        );
        let word = model.terminal_word();
        ensure!(
            ends <= load.room,
            "the {word} at node {} handles {ends}, over its capacity of {}",
            name(node),
            load.room
        );
        ensure!(
            !model.graph.is_zone(node) || load.leaves <= load.starts,
            "flow passes through zone {}",
            name(node)
        );
    }
    for (node, capacity) in &model.node_limits {
        let total = nodes[*node as usize].total();
        ensure!(
            total <= *capacity,
            "node {} handles {total}, over its capacity of {capacity}",
            name(*node)
        );
    }
    Ok(())
}

fn check_terminals(model: &Model, flows: &[Amount], nodes: &[NodeLoad]) -> Result<(), VerifyError> {
    let word = model.terminal_word();
    check_count(&format!("{word}s"), flows.len(), model.terminals.len())?;
    let mut sums = vec![Amount::ZERO; nodes.len()];
    for (index, (terminal, flow)) in model.terminals.iter().zip(flows).enumerate() {
        let capacity = &terminal.capacity;
        ensure!(
            is_within(flow, capacity),
            "{word} {} handles {flow}, outside 0 to {capacity}",
            model.terminal_name(index)
        );
        sums[terminal.node as usize] += flow;
    }
    for (node, (sum, load)) in (0..).zip(sums.iter().zip(nodes)) {
        let (name, ends) = (|| model.graph.node_name(node), load.ends());
        ensure!(
            *sum == ends,
            "the {word}s at node {} are given {sum}, but the arcs make it {ends}",
            name()
        );
    }
    Ok(())
}

/// Checks each path, and returns what they put on each arc.
fn add_up_paths(
    model: &Model,
    flows: &[Amount],
    paths: &[Path],
) -> Result<Vec<Amount>, VerifyError> {
    let graph = &model.graph;
    let mut has_terminal = vec![false; graph.node_count];
    model.terminals.iter().for_each(|terminal| has_terminal[terminal.node as usize] = true);
    let mut last_visitor = vec![usize::MAX; graph.node_count];
    let mut on_arcs = vec![Amount::ZERO; graph.ends.len()];
    let mut delivered = vec![Amount::ZERO; flows.len()];

    for (number, path) in paths.iter().enumerate() {
        let (commodity, nodes, amount) = (path.commodity(), path.nodes(), path.amount());
        ensure!(
            commodity < flows.len(),
            "a path belongs to commodity {commodity}, which does not exist"
        );
        let this = || format!("a path of commodity {}", model.commodity_name(commodity));
        ensure!(amount > Amount::ZERO && !amount.is_unlimited(), "{} carries {amount}", this());
        ensure!(
            nodes.len() == path.arcs().len() + 1,
            "{} does not have one more node than arcs",
            this()
        );
        for (position, &node) in nodes.iter().enumerate() {
            ensure!(node < graph.node_count, "{} has a node that does not exist", this());
            let (name, inner) =
                (|| graph.node_name(node as u32), 0 < position && position + 1 < nodes.len());
            ensure!(
                std::mem::replace(&mut last_visitor[node], number) != number,
                "{} visits node {} twice",
                this(),
                name()
            );
            ensure!(
                !(inner && graph.is_zone(node as u32)),
                "{} passes through zone {}",
                this(),
                name()
            );
        }
        let (first, last) = (nodes[0], nodes[nodes.len() - 1]);
        let (own, terminal) = if model.reversed { (last, first) } else { (first, last) };
        let joins = own == model.commodities[commodity].node as usize && has_terminal[terminal];
        ensure!(joins, "{} does not join its node and a {}", this(), model.terminal_word());

        for (step, &arc) in nodes.windows(2).zip(path.arcs()) {
            ensure!(arc < on_arcs.len(), "{} has an arc that does not exist", this());
            let [from, to] = graph.ends[arc].map(|node| node as usize);
            let backwards = graph.two_way[arc] && step == [to, from];
            ensure!(
                backwards || step == [from, to],
                "{} cannot take {} where it does",
                this(),
                describe_arc(model, arc)
            );
            let agrees = on_arcs[arc].is_zero() || on_arcs[arc].is_negative() == backwards;
            ensure!(agrees, "paths take {} both ways", describe_arc(model, arc));
            on_arcs[arc] =
                if backwards { &on_arcs[arc] - &amount } else { &on_arcs[arc] + &amount };
        }
        delivered[commodity] += &amount;
    }
    for (commodity, (flow, sum)) in flows.iter().zip(&delivered).enumerate() {
        ensure!(
            flow == sum,
            "commodity {} gets {flow}, but its paths add up to {sum}",
            model.commodity_name(commodity)
        );
    }
    Ok(on_arcs)
}
