//! Reading a network back, a node or an arc at a time. Every method takes constant time.

use std::borrow::Cow;

use super::{Id, Network};
use crate::Amount;

/// One node of a [`Network`].
///
/// ```
/// let network = ctmf_graph::NetworkBuilder::new(2).build()?.with_zones(|node| node == 1);
/// let zones: Vec<_> = network.node_refs().filter(|node| node.is_zone()).collect();
/// assert_eq!(zones[0].id(), 1);
/// # Ok::<(), ctmf_graph::ProblemError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct NodeRef<'a, N = usize, E = usize> {
    network: &'a Network<N, E>,
    index: usize,
}

impl<'a, N: Id, E: Id> NodeRef<'a, N, E> {
    #[inline]
    pub(crate) fn new(network: &'a Network<N, E>, index: usize) -> Self {
        Self { network, index }
    }

    /// The caller's id for it.
    #[inline]
    pub fn id(&self) -> N {
        self.network.nodes.at(self.index)
    }

    /// Its index, which for a petgraph graph is `to_index`.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its name, or else its index.
    pub fn name(&self) -> Cow<'a, str> {
        self.network.graph.node_name(self.index as u32)
    }

    /// Whether it passes no flow through.
    #[inline]
    pub fn is_zone(&self) -> bool {
        self.network.graph.is_zone(self.index as u32)
    }

    /// The probability that it fails in a sampled scenario.
    pub fn outage(&self) -> f64 {
        self.network.graph.node_outages.get(self.index).copied().unwrap_or_default()
    }

    /// Its place on a map, if it has one.
    pub fn coordinates(&self) -> Option<(f64, f64)> {
        *self.network.graph.coordinates.get(self.index)?
    }
}

/// One arc of a [`Network`], in the direction in which it was given.
///
/// ```
/// let mut builder = ctmf_graph::NetworkBuilder::new(2);
/// builder.add_two_way_arc(1, 0, 5)?;
/// let network = builder.build()?;
/// let arc = network.arc(0).unwrap();
/// assert_eq!((arc.from().id(), arc.capacity(), arc.is_two_way()), (1, 5.into(), true));
/// # Ok::<(), ctmf_graph::ProblemError>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct ArcRef<'a, N = usize, E = usize> {
    network: &'a Network<N, E>,
    index: usize,
}

impl<'a, N: Id, E: Id> ArcRef<'a, N, E> {
    #[inline]
    pub(crate) fn new(network: &'a Network<N, E>, index: usize) -> Self {
        Self { network, index }
    }

    /// The caller's id for it.
    #[inline]
    pub fn id(&self) -> E {
        self.network.arcs.at(self.index)
    }

    /// Its position in input order, from 0.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }

    /// The name that it was given, or else its position from 1.
    pub fn name(&self) -> Cow<'a, str> {
        self.network.graph.arc_name(self.index)
    }

    /// The name that it was given, if any.
    pub fn given_name(&self) -> Option<Cow<'a, str>> {
        self.network.graph.arc_id(self.index)
    }

    /// The node that it leaves.
    #[inline]
    pub fn from(&self) -> NodeRef<'a, N, E> {
        NodeRef::new(self.network, self.network.graph.ends[self.index][0] as usize)
    }

    /// The node that it enters.
    #[inline]
    pub fn to(&self) -> NodeRef<'a, N, E> {
        NodeRef::new(self.network, self.network.graph.ends[self.index][1] as usize)
    }

    /// Its capacity.
    #[inline]
    pub fn capacity(&self) -> Amount {
        self.network.graph.capacities.get(self.index)
    }

    /// Whether it can be used both ways.
    #[inline]
    pub fn is_two_way(&self) -> bool {
        self.network.graph.two_way[self.index]
    }

    /// Its capacity from [`to`](Self::to) to [`from`](Self::from), if that is one of its own.
    #[inline]
    pub fn reverse_capacity(&self) -> Option<Amount> {
        self.network.graph.reverse(self.index)
    }

    /// The probability that it fails in a sampled scenario.
    pub fn outage(&self) -> f64 {
        self.network.graph.outages.get(self.index).copied().unwrap_or_default()
    }
}
