//! The cheapest routes for a solution's amounts.
//!
//! Flow may move round any cycle that keeps what must be kept. Totals that must be kept, of the
//! terminals of one priority or under `any` ties of a tier, each pass through a *hub* of their own.

use ctmf_decompose::{FlowArc, remove_cycles};
use ctmf_graph::Amount;
use ctmf_graph::internal::{Column, Layout, Origin, Ranking, TERMINAL};
use ctmf_mincost::internal::{Way, cheapen};

use crate::Ties;
use crate::solution::{Answer, Flows};

/// The cost of a solution, and the proof that it is the least.
#[derive(Clone, Debug)]
pub(crate) struct Pricing {
    pub(crate) cost: Amount,
    /// For each node: where its commodities enter, and where flow leaves for its terminals.
    pub(crate) potentials: Vec<[Amount; 2]>,
}

/// The ways of the links in their order, with the link of each and whether it leads against that.
fn ways_of(answer: &Answer, most: &Amount) -> (Vec<Way>, Vec<(usize, bool)>) {
    let (layout, costs, flows) =
        (&answer.layout, &answer.layout.model().costs, answer.flows.of_links(&answer.layout));
    let (mut ways, mut links) =
        (Vec::with_capacity(layout.link_count()), Vec::with_capacity(layout.link_count()));
    for (link, tail, head) in layout.ways() {
        let (is_against, flow) = (layout.link(link).tail != tail, flows.get(link));
        let cost = match layout.origin(link) {
            Origin::Arc(arc) | Origin::Twin(arc) => costs.arc(arc),
            Origin::Terminal(terminal) => costs.terminal(terminal),
            Origin::Node(_) | Origin::Zone(_) => Amount::ZERO,
        };
        let flow = if flow.is_negative() == is_against { flow.abs() } else { Amount::ZERO };
        ways.push(Way {
            tail,
            head,
            capacity: layout.capacity(link).min(most.clone()),
            flow,
            cost,
        });
        links.push((link, is_against));
    }
    (ways, links)
}

/// Gives `answer` its cheapest routes.
pub(crate) fn make_cheapest(answer: &mut Answer) {
    let (layout, model) = (&answer.layout, answer.layout.model());
    // Only a cycle that costs nothing could fill an arc that is cut down to this.
    let most = &answer.flows.commodities.iter().sum::<Amount>() + &Amount::ONE;
    let (mut ways, links) = ways_of(answer, &most);
    let mut nodes = layout.vertex_count() as u32;
    let mut free = Vec::new();
    if answer.ties == Ties::Any {
        let ranking = answer.goal.ranking(model, &model.commodities);
        for tier in ranking.tiers.iter().filter(|tier| tier.len() > 1) {
            for commodity in ranking.order[tier].iter().map(|&own| own as usize) {
                let (capacity, flow) = (
                    model.commodities[commodity].requirement.clone().min(most.clone()),
                    answer.flows.commodities.get(commodity),
                );
                ways.push(Way {
                    tail: nodes,
                    head: layout.start(commodity),
                    capacity,
                    flow,
                    cost: Amount::ZERO,
                });
                free.push(commodity);
            }
            nodes += 1;
        }
    }

    let (count, first) = (model.terminals.len(), links.len() - model.terminals.len());
    let priorities: Vec<Amount> =
        (0..count).map(|terminal| model.costs.priority(terminal)).collect();
    if priorities.iter().any(|priority| *priority != priorities[0]) {
        // What terminals can take together is a polymatroid, so any rising costs give their order.
        let ranking = Ranking::by_value(count, |terminal| &priorities[terminal], true);
        let ranks = || {
            ranking.tiers.iter().zip(0u32..).flat_map(|(tier, rank)| {
                ranking.order[tier].iter().map(move |&own| (first + own as usize, rank))
            })
        };
        let costs: Vec<Amount> = ways.iter_mut().map(|way| std::mem::take(&mut way.cost)).collect();
        ranks().for_each(|(way, rank)| ways[way].cost = rank.into());
        cheapen(nodes as usize, &mut ways);
        ways.iter_mut().zip(costs).for_each(|(way, cost)| way.cost = cost);
        ranks().for_each(|(way, rank)| ways[way].head = nodes + rank);
        nodes += ranking.tiers.iter().len() as u32;
    }
    let potentials = cheapen(nodes as usize, &mut ways);

    let mut commodities = answer.flows.commodities.clone();
    free.into_iter()
        .zip(&ways[links.len()..])
        .for_each(|(commodity, way)| commodities.set(commodity, way.flow.clone()));
    answer.flows = flows_of(layout, commodities, &ways[..links.len()], &links);
    let arcs = answer
        .flows
        .arcs
        .iter()
        .enumerate()
        .filter(|own| !own.1.is_zero())
        .map(|(arc, flow)| &flow.abs() * &model.costs.arc(arc));
    let terminals = answer
        .flows
        .terminals
        .iter()
        .enumerate()
        .map(|(terminal, flow)| &flow * &model.costs.terminal(terminal));
    let of_node = |node: u32| {
        [node + 1, layout.end(node)]
            .map(|vertex| &potentials[vertex as usize] - &potentials[TERMINAL as usize])
    };
    answer.pricing = Some(Pricing {
        cost: arcs.chain(terminals).sum(),
        potentials: (0..model.graph.node_count as u32).map(of_node).collect(),
    });
}

/// Without the cycles that cost nothing, which leaves the potentials a proof.
fn flows_of(layout: &Layout, commodities: Column, ways: &[Way], links: &[(usize, bool)]) -> Flows {
    let model = layout.model();
    let (mut arcs, mut terminals) =
        (Column::zeros(model.graph.ends.len()), Column::zeros(model.terminals.len()));
    let (mut carried, mut origins) = (Vec::new(), Vec::new());
    for (way, &(link, is_against)) in ways.iter().zip(links).filter(|(way, _)| !way.flow.is_zero())
    {
        match layout.origin(link) {
            origin @ (Origin::Arc(arc) | Origin::Twin(arc)) => {
                carried.push(FlowArc::new(
                    layout.node(way.tail),
                    layout.node(way.head),
                    way.flow.clone(),
                ));
                origins.push((arc, is_against || origin == Origin::Twin(arc)));
            }
            Origin::Terminal(terminal) => terminals.set(terminal, way.flow.clone()),
            Origin::Node(_) | Origin::Zone(_) => {}
        }
    }
    remove_cycles(&mut carried);
    for (flow, (arc, is_against)) in
        carried.iter().map(FlowArc::flow).zip(origins).filter(|own| !own.0.is_zero())
    {
        arcs.set(arc, if is_against { &Amount::ZERO - flow } else { flow.clone() });
    }
    Flows { commodities, arcs, terminals }
}
