//! Each commodity's routes.

use ctmf_decompose::{Chains, FlowArc};
use ctmf_graph::internal::{Origin, TERMINAL};
use ctmf_graph::{Amount, Id};
use serde::{Deserialize, Serialize};

use super::{Answer, Solution};

/// A simple path, and how much of one commodity takes it.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// let paths: Vec<_> = ctmf_solve::shortfall(&problem)?.paths().collect();
/// assert_eq!((paths[1].nodes(), paths[1].amount()), (&[0, 1][..], 4.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Path<N = usize, E = usize> {
    commodity: usize,
    amount: Amount,
    nodes: Vec<N>,
    arcs: Vec<E>,
}

impl<N, E> Path<N, E> {
    /// A path, to put in a [`Claim`](crate::Claim).
    pub fn new(commodity: usize, amount: Amount, nodes: Vec<N>, arcs: Vec<E>) -> Self {
        Self { commodity, amount, nodes, arcs }
    }

    /// The commodity's position.
    pub fn commodity(&self) -> usize {
        self.commodity
    }

    /// How much takes this path.
    pub fn amount(&self) -> Amount {
        self.amount.clone()
    }

    /// Its nodes, in the direction of travel. A commodity served at its own node has just that.
    pub fn nodes(&self) -> &[N] {
        &self.nodes
    }

    /// The arcs between its nodes.
    pub fn arcs(&self) -> &[E] {
        &self.arcs
    }
}

impl Answer {
    /// The paths, by index.
    pub(crate) fn paths(&self) -> impl Iterator<Item = Path> + '_ {
        self.paths_with_costs().map(|(path, _)| path)
    }

    /// Each with its cost, which is 0 unless the routes are the cheapest.
    fn paths_with_costs(&self) -> impl Iterator<Item = (Path, Amount)> + '_ {
        let layout = &self.layout;
        let flows = self.flows.of_links(layout);
        let (mut arcs, mut steps, mut costs) = (Vec::new(), Vec::new(), Vec::new());
        for (index, link) in layout.links() {
            let flow = flows.get(index);
            if !flow.is_zero() {
                let (tail, head) = if flow.is_negative() {
                    (link.head, link.tail)
                } else {
                    (link.tail, link.head)
                };
                arcs.push(FlowArc::new(tail, head, flow.abs()));
                steps.push(match layout.origin(index) {
                    Origin::Arc(arc) | Origin::Twin(arc) => Some((arc as u32, layout.node(head))),
                    _ => None,
                });
                costs.extend(self.pricing.as_ref().map(|_| match layout.origin(index) {
                    Origin::Arc(arc) | Origin::Twin(arc) => layout.model().costs.arc(arc),
                    Origin::Terminal(terminal) => layout.model().costs.terminal(terminal),
                    _ => Amount::ZERO,
                }));
            }
        }

        let supplies = self
            .flows
            .commodities
            .iter()
            .enumerate()
            .map(|(commodity, flow)| (layout.start(commodity), flow));
        let paths = Chains::new(arcs, TERMINAL, supplies).map(move |chain| {
            let chain = chain.expect("a solution's flow is conserved and has no cycles");
            let steps = chain.arcs().iter().filter_map(|&step| steps[step]);
            let start = layout.model().commodities[chain.supply()].node;
            let nodes = std::iter::once(start).chain(steps.clone().map(|(_, node)| node));
            let mut nodes: Vec<usize> = nodes.map(|node| node as usize).collect();
            let mut arcs: Vec<usize> = steps.map(|(arc, _)| arc as usize).collect();
            if layout.model().reversed {
                nodes.reverse();
                arcs.reverse();
            }
            let cost: Amount = chain.arcs().iter().map_while(|&step| costs.get(step)).sum();
            (Path::new(chain.supply(), chain.amount().clone(), nodes, arcs), &cost * chain.amount())
        });
        // Chains that differ only in which of a node's terminals takes them are one route.
        let mut paths = paths.peekable();
        std::iter::from_fn(move || {
            let (mut path, mut cost) = paths.next()?;
            while let Some((twin, more)) = paths
                .next_if(|(next, _)| next.commodity == path.commodity && next.arcs == path.arcs)
            {
                path.amount += &twin.amount;
                cost += &more;
            }
            Some((path, cost))
        })
    }
}

impl<N: Id, E: Id> Solution<N, E> {
    /// Every commodity's paths, commodity by commodity, each found when it is asked for.
    ///
    /// They add up to the arc flows, and are no more than the arcs, commodities and terminals
    /// together. Takes time linear in the network and the paths' lengths.
    pub fn paths(&self) -> impl Iterator<Item = Path<N, E>> + '_ {
        self.paths_with_costs().map(|(path, _)| path)
    }

    /// The same paths. If the routes are the cheapest, each has what its whole amount costs, at its
    /// terminal too.
    pub fn paths_with_costs(&self) -> impl Iterator<Item = (Path<N, E>, Option<Amount>)> + '_ {
        self.answer.paths_with_costs().map(|(Path { commodity, amount, nodes, arcs }, cost)| {
            let nodes = nodes.into_iter().map(|node| self.node_id(node as u32)).collect();
            let arcs = arcs.into_iter().map(|arc| self.arc_id(arc)).collect();
            (Path::new(commodity, amount, nodes, arcs), self.answer.pricing.as_ref().map(|_| cost))
        })
    }

    /// For each commodity in turn, the arcs that its paths use and its flow on each, in input
    /// order. A flow is negative on a two-way arc used backwards.
    pub fn commodity_arc_flows(&self) -> impl Iterator<Item = Vec<(E, Amount)>> + '_ {
        let mut paths = self.answer.paths().peekable();
        (0..self.problem.commodity_count()).map(move |commodity| {
            let mut flows = std::collections::BTreeMap::<usize, Amount>::new();
            while let Some(path) = paths.next_if(|path| path.commodity == commodity) {
                path.arcs.iter().for_each(|&arc| *flows.entry(arc).or_default() += &path.amount);
            }
            let signed = flows.into_iter().map(|(arc, flow)| {
                let backwards = self.answer.flows.arcs.get(arc).is_negative();
                (self.arc_id(arc), if backwards { &Amount::ZERO - &flow } else { flow })
            });
            signed.collect()
        })
    }
}
