//! Building a network from node indices.

use std::sync::Arc;

use super::{Graph, Network};
use crate::{IntoAmount, ProblemError};

/// Builds a [`Network`] whose nodes and arcs go by their indices from 0.
///
/// ```
/// let mut builder = ctmf_graph::NetworkBuilder::new(3);
/// builder.reserve(2);
/// builder.add_arc(0, 1, 5)?;
/// let line = builder.add_two_way_arc(1, 2, 2.5)?;
/// assert_eq!(builder.build()?.ends(line), Some((1, 2)));
/// # Ok::<(), ctmf_graph::ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct NetworkBuilder {
    graph: Graph,
}

impl NetworkBuilder {
    /// Starts a network with the nodes `0..nodes`.
    pub fn new(nodes: usize) -> Self {
        Self { graph: Graph { node_count: nodes, ..Graph::default() } }
    }

    /// Makes room for so many more arcs, which speeds up the building of a large network.
    pub fn reserve(&mut self, arcs: usize) {
        self.graph.reserve(arcs);
    }

    /// Adds a node and returns its index.
    #[inline]
    pub fn add_node(&mut self) -> usize {
        self.graph.node_count += 1;
        self.graph.node_count - 1
    }

    /// Gives the node at each index the index at that place in `new`. Engines run faster when
    /// neighbours have indices close together.
    ///
    /// # Panics
    /// If `new` does not give every node an index of the network.
    pub fn renumber_nodes(&mut self, new: &[usize]) {
        let count = self.graph.node_count;
        assert!(new.len() == count && new.iter().all(|&node| node < count), "not the same nodes");
        self.graph
            .ends
            .as_flattened_mut()
            .iter_mut()
            .for_each(|end| *end = new[*end as usize] as u32);
    }

    /// Adds an arc and returns its index.
    ///
    /// # Errors
    /// If a node is unknown, or the capacity is negative or no number.
    #[inline(always)]
    pub fn add_arc(
        &mut self,
        from: usize,
        to: usize,
        capacity: impl IntoAmount,
    ) -> Result<usize, ProblemError> {
        self.graph.add_checked([from, to], capacity, false)
    }

    /// Adds an arc whose two directions share one capacity, and returns its index.
    ///
    /// # Errors
    /// As for [`NetworkBuilder::add_arc`].
    #[inline]
    pub fn add_two_way_arc(
        &mut self,
        from: usize,
        to: usize,
        capacity: impl IntoAmount,
    ) -> Result<usize, ProblemError> {
        self.graph.add_checked([from, to], capacity, true)
    }

    /// The network.
    ///
    /// # Errors
    /// If it has more than 250,000,000 nodes or arcs.
    pub fn build(self) -> Result<Network, ProblemError> {
        self.graph.check_size()?;
        Ok(Network::by_index(Arc::new(self.graph)))
    }
}
