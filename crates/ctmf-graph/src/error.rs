//! What can be wrong with a network or a problem.

use petgraph::visit::{EdgeRef, IntoEdgeReferences};

use crate::{AmountError, Id, Network};

/// A part of a problem. Nodes and arcs go by the caller's ids, and the others by position from 0.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Item<N = usize, E = usize> {
    /// An arc.
    Arc(E),
    /// A node.
    Node(N),
    /// A terminal or a source.
    Terminal(usize),
    /// A commodity.
    Commodity(usize),
}

/// Why a network or a problem could not be built. Each `place` reads like `commodity 3`, counted
/// from 0 in the order given. [`ProblemError::item`] and [`ProblemError::edge`] give the same as
/// the caller's own ids.
///
/// ```
/// let graph = petgraph::Graph::<(), i32>::from_edges([(0, 1, 5), (1, 2, -5)]);
/// let error = ctmf_graph::Network::from_graph(&graph, |edge| *edge.weight()).unwrap_err();
/// assert_eq!(error.edge(&graph), graph.find_edge(1.into(), 2.into()));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// An amount is not usable.
    #[error("the {field} of {place} {cause}")]
    #[non_exhaustive]
    Amount {
        /// What has the amount.
        place: String,
        /// The same by index, if it is in the problem.
        item: Option<Item>,
        /// Which of its amounts.
        field: &'static str,
        /// What is wrong with it.
        cause: AmountError,
    },
    /// An outage probability is not between 0 and 1.
    #[error("the outage probability of {place} is {value}, not between 0 and 1")]
    #[non_exhaustive]
    Probability {
        /// What has the probability.
        place: String,
        /// The same by index, if it is in the problem.
        item: Option<Item>,
        /// The value given.
        value: f64,
    },
    /// Something names a node that the network does not have.
    #[error("{place} names a node that is not in the network")]
    #[non_exhaustive]
    UnknownNode {
        /// What names the node.
        place: String,
        /// The same by index, if it is in the problem.
        item: Option<Item>,
    },
    /// A node was given two capacities.
    #[error("node {node} has more than one capacity")]
    #[non_exhaustive]
    RepeatedNode {
        /// The node's name.
        node: String,
        /// Its index.
        index: usize,
    },
    /// There is neither a terminal nor a source.
    #[error("a problem needs at least one terminal or source")]
    NoTerminal,
    /// There are both terminals and sources.
    #[error("a problem has terminals or sources, not both")]
    TerminalsAndSources,
    /// Priorities were mixed with weights, or left out for some commodities.
    #[error(
        "{place} breaks the rule that all commodities have a priority and no weight, or none has a priority"
    )]
    #[non_exhaustive]
    MixedRanking {
        /// The first commodity that breaks the rule.
        place: String,
        /// Its position.
        commodity: usize,
    },
    /// The rules at one node cannot be stated as a flow.
    #[error(
        "node {node} passes no flow through and has a commodity and a limited terminal or source, so it cannot have a capacity too"
    )]
    #[non_exhaustive]
    OverconstrainedZone {
        /// The node's name.
        node: String,
        /// Its index.
        index: usize,
    },
    /// A scenario's changes cannot be made.
    #[error("{reason}")]
    #[non_exhaustive]
    Scenario {
        /// Which change, and why.
        reason: String,
        /// What it applies to, by index, if the problem has that.
        item: Option<Item>,
    },
    /// The problem is larger than 32-bit indices allow.
    #[error("{count} {what} are more than the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What there are too many of.
        what: &'static str,
        /// How many there are.
        count: usize,
        /// How many there may be.
        limit: usize,
    },
}

impl ProblemError {
    fn by_index(&self) -> Option<Item> {
        match *self {
            Self::Amount { item, .. }
            | Self::Probability { item, .. }
            | Self::UnknownNode { item, .. }
            | Self::Scenario { item, .. } => item,
            Self::RepeatedNode { index, .. } | Self::OverconstrainedZone { index, .. } => {
                Some(Item::Node(index))
            }
            Self::MixedRanking { commodity, .. } => Some(Item::Commodity(commodity)),
            _ => None,
        }
    }

    /// What is at fault, if one thing is, by the ids of the network that the error is about.
    pub fn item<N: Id, E: Id>(&self, network: &Network<N, E>) -> Option<Item<N, E>> {
        Some(match self.by_index()? {
            Item::Arc(arc) => Item::Arc(network.arc_ids().get(arc)?),
            Item::Node(node) => Item::Node(network.node_ids().get(node)?),
            Item::Terminal(terminal) => Item::Terminal(terminal),
            Item::Commodity(commodity) => Item::Commodity(commodity),
        })
    }

    /// The edge at fault, for an error of [`Network::from_graph`] on `graph`. Takes linear time.
    pub fn edge<G: IntoEdgeReferences>(&self, graph: G) -> Option<G::EdgeId> {
        let Item::Arc(position) = self.by_index()? else { return None };
        graph.edge_references().nth(position).map(|edge| edge.id())
    }

    /// The same error, about `item`.
    pub(crate) fn about(mut self, own: Item) -> Self {
        if let Self::Amount { item, .. } | Self::UnknownNode { item, .. } = &mut self {
            *item = Some(own);
        }
        self
    }

    /// At worst an arc takes four of the 2^31 residual slots, and a node or terminal two.
    pub(crate) const MOST: usize = 250_000_000;

    pub(crate) fn check_size(what: &'static str, count: usize) -> Result<(), Self> {
        let limit = Self::MOST;
        if count > limit { Err(Self::TooLarge { what, count, limit }) } else { Ok(()) }
    }

    pub(crate) fn check_probability(
        value: f64,
        item: Item,
        place: impl Fn() -> String,
    ) -> Result<f64, Self> {
        if (0.0..=1.0).contains(&value) {
            Ok(value)
        } else {
            Err(Self::Probability { place: place(), item: Some(item), value })
        }
    }
}
