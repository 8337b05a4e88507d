//! Building a network from node indices.

use super::{Graph, Network};
use crate::{Amount, IntoAmount, ProblemError};

/// Builds a [`Network`] whose nodes and arcs go by their indices from 0.
///
/// ```
/// let mut builder = ctmf_graph::NetworkBuilder::new(3);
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

    /// Adds an arc and returns its index.
    ///
    /// # Errors
    /// If a node is unknown, or the capacity is negative or no number.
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
        Network::of_graph(self.graph)
    }
}

impl Graph {
    pub(super) fn add_checked(
        &mut self,
        [from, to]: [usize; 2],
        capacity: impl IntoAmount,
        two_way: bool,
    ) -> Result<usize, ProblemError> {
        let arc = self.ends.len();
        let place = || format!("arc {arc} (from node {from} to node {to})");
        if from.max(to) >= self.node_count {
            return Err(ProblemError::UnknownNode { place: place() });
        }
        let capacity = capacity
            .into_amount()
            .and_then(Amount::as_limit)
            .map_err(|cause| ProblemError::Amount { place: place(), field: "capacity", cause })?;
        self.push_arc([from as u32, to as u32], capacity, two_way);
        Ok(arc)
    }
}
