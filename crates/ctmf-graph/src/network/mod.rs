//! A network: nodes, and arcs with capacities.

mod adapter;
mod builder;
mod ids;
mod names;
mod saved;

use std::borrow::Cow;
use std::sync::Arc;

pub use builder::NetworkBuilder;
pub use ids::{Id, Ids};
pub use names::Names;

use crate::amount::Column;
use crate::{Amount, ProblemError};

/// The arcs of a network, by index. A list of extras may be shorter than the list of nodes or arcs.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// The number of node indices.
    pub node_count: usize,
    /// Each arc's two nodes.
    pub ends: Vec<[u32; 2]>,
    /// Each arc's capacity.
    pub capacities: Column,
    /// Whether each arc can be used both ways.
    pub two_way: Vec<bool>,
    /// Extra: each arc's outage probability.
    pub outages: Vec<f64>,
    /// Extra: whether each node passes no flow through.
    pub zones: Vec<bool>,
    /// Extra: each node's name.
    pub node_names: Names,
    /// Extra: each arc's id, or an empty name.
    pub arc_names: Names,
}

impl Graph {
    /// Appends an arc whose nodes and capacity are known to be valid.
    #[inline]
    pub fn push_arc(&mut self, ends: [u32; 2], capacity: Amount, two_way: bool) {
        self.ends.push(ends);
        self.capacities.push(capacity);
        self.two_way.push(two_way);
    }

    /// Names the arc added last.
    pub fn name_last_arc(&mut self, name: &str) {
        while self.arc_names.len() + 1 < self.ends.len() {
            self.arc_names.push("");
        }
        self.arc_names.push(name);
    }

    /// Sets an arc's outage probability.
    pub fn set_outage(&mut self, arc: usize, probability: f64) {
        self.outages.resize(self.outages.len().max(arc + 1), 0.0);
        self.outages[arc] = probability;
    }

    /// Makes a node pass no flow through.
    pub fn set_zone(&mut self, node: usize) {
        self.zones.resize(self.zones.len().max(node + 1), false);
        self.zones[node] = true;
    }

    /// Whether a node passes no flow through.
    #[inline]
    pub fn is_zone(&self, node: u32) -> bool {
        self.zones.get(node as usize) == Some(&true)
    }

    /// A node's name, or else its index.
    pub fn node_name(&self, node: u32) -> Cow<'_, str> {
        self.node_names.get(node as usize).unwrap_or_else(|| node.to_string().into())
    }

    /// An arc's id, if it has one.
    pub fn arc_id(&self, arc: usize) -> Option<Cow<'_, str>> {
        self.arc_names.get(arc).filter(|name| !name.is_empty())
    }

    /// An arc's id, or else its row number from 1.
    pub fn arc_name(&self, arc: usize) -> Cow<'_, str> {
        self.arc_id(arc).unwrap_or_else(|| (arc + 1).to_string().into())
    }

    fn check_size(&self) -> Result<(), ProblemError> {
        ProblemError::check_size("nodes", self.node_count)?;
        ProblemError::check_size("arcs", self.ends.len())
    }
}

/// Nodes, and arcs with capacities, known by the caller's own node ids `N` and edge ids `E`.
///
/// Make one from a petgraph graph with [`Network::from_graph`], or from indices with
/// [`NetworkBuilder`]. A clone shares the data.
#[derive(Clone, Debug)]
pub struct Network<N = usize, E = usize> {
    graph: Arc<Graph>,
    nodes: Arc<Ids<N>>,
    arcs: Arc<Ids<E>>,
}

impl Network {
    /// The network of a valid graph.
    #[doc(hidden)]
    pub fn of_graph(graph: Graph) -> Result<Self, ProblemError> {
        graph.check_size()?;
        Ok(Self::by_index(Arc::new(graph)))
    }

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

    /// Names the nodes for messages and reports, which otherwise use their indices.
    pub fn with_node_names<S: AsRef<str>>(mut self, mut name: impl FnMut(N) -> S) -> Self {
        let mut names = Names::default();
        for node in 0..self.graph.node_count {
            names.push(self.nodes.get(node).map(&mut name).as_ref().map_or("", S::as_ref));
        }
        Arc::make_mut(&mut self.graph).node_names = names;
        self
    }

    /// Makes zones of the chosen nodes: flow may start or end at a zone, and never passes through.
    pub fn with_zones(mut self, mut is_zone: impl FnMut(N) -> bool) -> Self {
        let nodes = 0..self.graph.node_count;
        let zones = nodes.map(|node| self.nodes.get(node).is_some_and(&mut is_zone)).collect();
        Arc::make_mut(&mut self.graph).zones = zones;
        self
    }

    /// Gives each arc the probability that it fails in a sampled scenario.
    ///
    /// # Errors
    /// If a probability is not between 0 and 1.
    pub fn with_outages(mut self, mut outage: impl FnMut(E) -> f64) -> Result<Self, ProblemError> {
        let outages = self.arcs().enumerate().map(|(index, arc)| {
            ProblemError::check_probability(outage(arc), || format!("arc {index}"))
        });
        let outages = outages.collect::<Result<_, _>>()?;
        Arc::make_mut(&mut self.graph).outages = outages;
        Ok(self)
    }

    /// The entry of `flows` for `arc`, in the direction that this id of the arc has.
    #[doc(hidden)]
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
