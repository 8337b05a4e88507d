//! A network: nodes, and arcs with capacities.

mod adapter;
mod builder;
mod extras;
mod graph;
mod ids;
mod names;
mod refs;
mod saved;

use std::borrow::Cow;
use std::sync::Arc;

pub use builder::NetworkBuilder;
pub use graph::Graph;
pub use ids::{Id, Ids};
pub use names::Names;
pub use refs::{ArcRef, NodeRef};

use crate::Amount;
use crate::amount::Column;

/// Nodes, and arcs with capacities, known by the caller's own node ids `N` and edge ids `E`.
///
/// Make one from a petgraph graph with [`Network::from_graph`], or from indices with
/// [`NetworkBuilder`]. The `with_` methods add to it, and [`Network::arc`] and [`Network::node`]
/// read it back. A clone shares the data.
///
/// ```
/// let graph = petgraph::Graph::<(), u32>::from_edges([(0, 1, 100)]);
/// let network = ctmf_graph::Network::from_graph(&graph, |edge| *edge.weight())?
///     .with_reverse_capacities(|_| Some(20))?;
/// let tie = network.arc(0.into()).unwrap();
/// assert_eq!((tie.capacity(), tie.reverse_capacity()), (100.into(), Some(20.into())));
/// # Ok::<(), ctmf_graph::ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Network<N = usize, E = usize> {
    graph: Arc<Graph>,
    nodes: Arc<Ids<N>>,
    arcs: Arc<Ids<E>>,
}

impl Network {
    pub(crate) fn by_index(graph: Arc<Graph>) -> Self {
        let nodes = Arc::new(Ids::indices(graph.node_count));
        Self { nodes, arcs: Arc::new(Ids::indices(graph.ends.len())), graph }
    }
}

impl<N: Id, E: Id> Network<N, E> {
    /// The nodes, in index order.
    pub fn nodes(&self) -> impl Iterator<Item = N> + '_ {
        (0..self.graph.node_count).filter_map(|node| self.nodes.get(node))
    }

    /// The arcs, in input order.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = E> + '_ {
        (0..self.graph.ends.len()).map(|arc| self.arcs.at(arc))
    }

    /// The nodes that an arc runs from and to, or `None` if the network has no such arc.
    #[inline]
    pub fn ends(&self, arc: E) -> Option<(N, N)> {
        let (arc, mirror) = self.arcs.find(arc)?;
        let [from, to] = self.graph.ends[arc].map(|node| self.nodes.at(node as usize));
        Some(if mirror { (to, from) } else { (from, to) })
    }

    /// An arc's capacity, or `None` if the network has no such arc.
    pub fn capacity(&self, arc: E) -> Option<Amount> {
        Some(self.graph.capacities.get(self.arcs.find(arc)?.0))
    }

    /// The name that messages use for a node, or `None` if the network has no such node.
    pub fn node_name(&self, node: N) -> Option<Cow<'_, str>> {
        Some(self.graph.node_name(self.nodes.find(node)?.0 as u32))
    }

    /// All that is known of a node, or `None` if the network has no such node.
    #[inline]
    pub fn node(&self, node: N) -> Option<NodeRef<'_, N, E>> {
        Some(NodeRef::new(self, self.nodes.find(node)?.0))
    }

    /// All that is known of an arc, or `None` if the network has no such arc.
    #[inline]
    pub fn arc(&self, arc: E) -> Option<ArcRef<'_, N, E>> {
        Some(ArcRef::new(self, self.arcs.find(arc)?.0))
    }

    /// All that is known of each node, in index order.
    pub fn node_refs(&self) -> impl Iterator<Item = NodeRef<'_, N, E>> + Clone {
        let in_use = (0..self.graph.node_count).filter(|&node| self.nodes.get(node).is_some());
        in_use.map(|node| NodeRef::new(self, node))
    }

    /// All that is known of each arc, in input order.
    pub fn arc_refs(&self) -> impl ExactSizeIterator<Item = ArcRef<'_, N, E>> + Clone {
        (0..self.graph.ends.len()).map(|arc| ArcRef::new(self, arc))
    }

    /// The entry of `flows` for `arc`, in the direction that this id of the arc has.
    #[doc(hidden)]
    #[inline(always)]
    pub fn oriented(&self, flows: &Column, arc: E) -> Option<Amount> {
        let (arc, mirror) = self.arcs.find(arc)?;
        Some(if mirror { &Amount::ZERO - &flows.get(arc) } else { flows.get(arc) })
    }

    #[doc(hidden)]
    pub fn node_ids(&self) -> &Ids<N> {
        &self.nodes
    }

    #[doc(hidden)]
    pub fn arc_ids(&self) -> &Ids<E> {
        &self.arcs
    }

    #[doc(hidden)]
    pub fn graph(&self) -> &Arc<Graph> {
        &self.graph
    }

    pub(crate) fn with_graph(&self, graph: Arc<Graph>) -> Self {
        Self { graph, ..self.clone() }
    }
}
