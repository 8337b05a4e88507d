//! Reading a network from any petgraph graph.

use std::any::type_name;
use std::collections::HashMap;
use std::sync::Arc;

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};
use petgraph::visit::{GraphBase, IntoNodeIdentifiers};
use petgraph::{Undirected, csr};

use super::{Graph, Id, Ids, Network};
use crate::{IntoAmount, Item, ProblemError};

impl<N: Id, E: Id> Network<N, E> {
    /// Copies a petgraph graph or adaptor. The edges of an undirected graph become two-way arcs.
    ///
    /// `capacity` gives each edge's capacity, as an integer, a float or an
    /// [`Amount`](crate::Amount). Takes time linear in the size of the graph.
    ///
    /// An edge of an undirected `GraphMap` or `MatrixGraph` goes by the pair of nodes that
    /// `edge_references` gives for it.
    ///
    /// # Errors
    /// If a capacity is negative or NaN.
    ///
    /// ```
    /// let graph = petgraph::Graph::<(), f64>::from_edges([(0, 1, 2.5), (1, 2, 4.0)]);
    /// let network = ctmf_graph::Network::from_graph(&graph, |edge| *edge.weight())?;
    /// assert_eq!(network.capacity(0.into()).unwrap().to_string(), "2.5");
    /// # Ok::<(), ctmf_graph::ProblemError>(())
    /// ```
    pub fn from_graph<G, A>(
        graph: G,
        mut capacity: impl FnMut(G::EdgeRef) -> A,
    ) -> Result<Self, ProblemError>
    where
        G: GraphBase<NodeId = N, EdgeId = E>,
        G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable + GraphProp,
        A: IntoAmount,
    {
        let mut nodes = vec![None; graph.node_bound()];
        for node in graph.node_identifiers() {
            nodes[graph.to_index(node)] = Some(node);
        }

        let mut copy = Graph { node_count: nodes.len(), ..Graph::default() };
        let (mut arcs, mut mirrors) = (Vec::new(), Vec::new());
        let mut first_seen = HashMap::new();
        let twice = lists_edges_twice::<G::EdgeRef>();
        for (position, edge) in graph.edge_references().enumerate() {
            let [from, to] = [edge.source(), edge.target()].map(|node| graph.to_index(node));
            if twice {
                if let Some(arc) = first_seen.remove(&[to, from]) {
                    mirrors.push((edge.id(), arc));
                    continue;
                }
                first_seen.insert([from, to], arcs.len() as u32);
            }
            copy.add_checked([from, to], capacity(edge), !graph.is_directed())
                .map_err(|error| error.about(Item::Arc(position)))?;
            arcs.push(Some(edge.id()));
        }

        copy.check_size()?;
        Ok(Self {
            graph: Arc::new(copy),
            nodes: Arc::new(Ids::listed(nodes, Vec::new())),
            arcs: Arc::new(Ids::listed(arcs, mirrors)),
        })
    }
}

/// An undirected `Csr` lists each edge from both ends. No trait tells, and the listing equals that
/// of a multigraph with doubled edges; the type of its edge references shows through any adaptor.
fn lists_edges_twice<Reference>() -> bool {
    let own = type_name::<csr::EdgeReference<'_, (), Undirected>>();
    let path = own.split_once('<').map_or(own, |(path, _)| path);
    let name = type_name::<Reference>();
    name.contains(path) && name.contains(type_name::<Undirected>())
}
