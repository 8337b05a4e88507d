//! One maximum flow from a source to a sink, and its minimum cut.

use std::sync::Arc;

use ctmf_graph::internal::{Column, Layout, Origin, Plan, Wiring, WordJob, in_narrowest_word};
use ctmf_graph::{Amount, Commodity, Id, Network, Problem, ProblemError, Residual, Tiers, Word};
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::{AnyEngine, Engine};

/// Why there is no maximum flow.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MaxFlowError {
    /// The source or the sink is not in the network.
    #[error("the {0} is not a node of the network")]
    UnknownNode(&'static str),
    /// The source is the sink, or unlimited arcs lead from one to the other.
    #[error("the flow is unbounded along {}", route.join(" -> "))]
    #[non_exhaustive]
    Unbounded {
        /// The names of the nodes of an unlimited route.
        route: Vec<String>,
        /// Their indices, which [`MaxFlowError::route`] turns into ids.
        nodes: Vec<usize>,
    },
    /// The network cannot be solved.
    #[error(transparent)]
    Problem(#[from] ProblemError),
}

impl MaxFlowError {
    /// The nodes of an unlimited route, by the ids of `network`; otherwise none.
    pub fn route<N: Id, E: Id>(&self, network: &Network<N, E>) -> Vec<N> {
        let Self::Unbounded { nodes, .. } = self else { return Vec::new() };
        nodes.iter().filter_map(|&node| network.node_ids().get(node)).collect()
    }
}

/// A maximum flow and a minimum cut, from [`max_flow`], which has an example. The flow may contain cycles.
#[derive(Clone, Debug)]
pub struct MaxFlow<N = usize, E = usize> {
    network: Network<N, E>,
    value: Amount,
    flows: Column,
    source_side: Vec<u32>,
    cut: Vec<u32>,
    rounded: bool,
}

/// The largest flow from `source` to `sink`, on the default engine.
///
/// # Errors
/// If a node is unknown or the flow is unbounded.
///
/// ```
/// let graph = petgraph::Graph::<(), u32>::from_edges([(0, 1, 5), (1, 2, 3), (0, 2, 1)]);
/// let network = ctmf_graph::Network::from_graph(&graph, |edge| *edge.weight())?;
/// let flow = ctmf_maxflow::max_flow(&network, 0.into(), 2.into())?;
/// assert_eq!(flow.value(), 4.into());
/// assert_eq!(flow.cut().map(|edge| edge.index()).collect::<Vec<_>>(), [1, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn max_flow<N: Id, E: Id>(
    network: &Network<N, E>,
    source: N,
    sink: N,
) -> Result<MaxFlow<N, E>, MaxFlowError> {
    max_flow_with(AnyEngine::auto(), network, source, sink)
}

/// [`max_flow`] on the given engine.
///
/// # Errors
/// As for [`max_flow`].
pub fn max_flow_with<N: Id, E: Id>(
    engine: impl Engine,
    network: &Network<N, E>,
    source: N,
    sink: N,
) -> Result<MaxFlow<N, E>, MaxFlowError> {
    for (node, role) in [(source, "source"), (sink, "sink")] {
        network.node_ids().find(node).ok_or(MaxFlowError::UnknownNode(role))?;
    }
    let problem = Problem::builder(network.clone())
        .terminal(sink)
        .commodity(Commodity::new(source))
        .build()?;
    let layout = Layout::new(Arc::clone(problem.model()));
    let plan = Plan::new(&layout).map_err(|unbounded| MaxFlowError::Unbounded {
        nodes: unbounded.route.iter().map(|&node| node as usize).collect(),
        route: unbounded.route.iter().map(|&node| network.graph().node_name(node).into()).collect(),
    })?;
    Ok(in_narrowest_word(plan.total, Job { engine, network, layout, plan }))
}

struct Job<'a, G, N, E> {
    engine: G,
    network: &'a Network<N, E>,
    layout: Layout,
    plan: Plan,
}

impl<G: Engine, N: Id, E: Id> WordJob for Job<'_, G, N, E> {
    type Output = MaxFlow<N, E>;

    fn run<W: Word>(self) -> MaxFlow<N, E> {
        let Self { mut engine, network, layout, plan } = self;
        let (wiring, mut residual) = Wiring::<W>::build(&layout, plan.unit, 1);
        *residual.feeds_mut() = plan.feeds(&layout);
        engine.augment(&mut residual, &Tiers::of_sizes([1]));

        let value = residual.feed_flow(0).to_amount(plan.unit);
        let reached = reached_from(&residual, residual.feed_node(0));
        let crossing = layout
            .ways()
            .filter(|&(_, tail, head)| reached[tail as usize] && !reached[head as usize]);
        let arc_of = |link: usize| match layout.origin(link) {
            Origin::Arc(arc) | Origin::Twin(arc) => Some(arc),
            _ => None,
        };
        let mut cut: Vec<u32> =
            crossing.filter_map(|(link, ..)| Some(arc_of(link)? as u32)).collect();
        cut.sort_unstable();
        let source_side =
            (0..network.graph().node_count as u32).filter(|node| reached[*node as usize + 1]);

        let mut flows = Column::zeros(network.arcs().len());
        for (link, flow) in wiring.flows(&layout, residual, 1) {
            if let Some(arc) = arc_of(link as usize) {
                let flow = if arc == link as usize { flow } else { -flow };
                flows.set(arc, &flows.get(arc) + &flow.to_amount(plan.unit));
            }
        }
        let source_side = source_side.collect();
        MaxFlow { network: network.clone(), value, flows, source_side, cut, rounded: plan.rounded }
    }
}

/// The nodes that spare capacity leads to from `start`.
fn reached_from<W: Word>(residual: &Residual<W>, start: usize) -> Vec<bool> {
    let mut reached = vec![false; residual.node_count()];
    reached[start] = true;
    let mut stack = vec![start];
    while let Some(node) = stack.pop() {
        for slot in residual.slots_of(node).iter().filter(|slot| slot.is_open()) {
            if !std::mem::replace(&mut reached[slot.head() as usize], true) {
                stack.push(slot.head() as usize);
            }
        }
    }
    reached
}

impl<N: Id, E: Id> MaxFlow<N, E> {
    /// How much flows, which is also the capacity of the cut.
    pub fn value(&self) -> Amount {
        self.value.clone()
    }

    /// What an arc carries: negative if it is two-way and used backwards, `None` if it is unknown.
    pub fn arc_flow(&self, arc: E) -> Option<Amount> {
        self.network.oriented(&self.flows, arc)
    }

    /// Every arc and what it carries, in input order.
    pub fn arc_flows(&self) -> impl ExactSizeIterator<Item = (E, Amount)> + '_ {
        self.network.arcs().zip(self.flows.iter())
    }

    /// The arcs of the minimum cut nearest to the source, in input order.
    pub fn cut(&self) -> impl ExactSizeIterator<Item = E> + '_ {
        self.cut.iter().map(|&arc| self.network.arc_ids().at(arc as usize))
    }

    /// The nodes on the source's side of that cut.
    pub fn source_side(&self) -> impl ExactSizeIterator<Item = N> + '_ {
        self.source_side.iter().map(|&node| self.network.node_ids().at(node as usize))
    }

    /// Whether capacities were rounded down, because 128 bits could not hold them exactly.
    pub fn is_rounded(&self) -> bool {
        self.rounded
    }
}

impl<N: Id + Serialize, E: Id + Serialize> Serialize for MaxFlow<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("MaxFlow", 5)?;
        fields.serialize_field("value", &self.value)?;
        fields.serialize_field("arc_flows", &self.arc_flows().collect::<Vec<_>>())?;
        fields.serialize_field("cut", &self.cut().collect::<Vec<_>>())?;
        fields.serialize_field("source_side", &self.source_side().collect::<Vec<_>>())?;
        fields.serialize_field("rounded", &self.rounded)?;
        fields.end()
    }
}
