//! A network by index, as the solver's crates read it.

use std::borrow::Cow;

use super::Names;
use crate::amount::Column;
use crate::pages::reserve;
use crate::{Amount, AmountError, IntoAmount, Item, ProblemError};

/// The arcs of a network, by index. A list of extras may be shorter than the list of nodes or arcs.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// The number of node indices.
    pub node_count: usize,
    /// Each arc's two nodes.
    pub ends: Vec<[u32; 2]>,
    /// Each arc's capacity.
    pub capacities: Column,
    /// Whether each arc can be used both ways, as every arc with a reverse capacity can.
    pub two_way: Vec<bool>,
    /// Extra: whether each arc has a capacity of its own from `to` to `from`.
    pub has_reverse: Vec<bool>,
    /// Extra: that capacity.
    pub reverses: Column,
    /// Extra: each arc's outage probability.
    pub outages: Vec<f64>,
    /// Extra: each node's outage probability.
    pub node_outages: Vec<f64>,
    /// Extra: whether each node passes no flow through.
    pub zones: Vec<bool>,
    /// Extra: each node's place on a map.
    pub coordinates: Vec<Option<(f64, f64)>>,
    /// Extra: each node's name.
    pub node_names: Names,
    /// Extra: each arc's id, or an empty name.
    pub arc_names: Names,
}

impl Graph {
    /// Makes room for `more` arcs, but for no more than a network may have.
    pub fn reserve(&mut self, more: usize) {
        let more = more.min(ProblemError::MOST);
        reserve(&mut self.ends, more);
        self.capacities.reserve(more);
        reserve(&mut self.two_way, more);
    }

    /// Appends an arc whose nodes and capacity are known to be valid.
    #[inline(always)]
    pub fn push_arc(&mut self, ends: [u32; 2], capacity: Amount, two_way: bool) {
        self.ends.push(ends);
        self.capacities.push(capacity);
        self.two_way.push(two_way);
    }

    #[inline(always)]
    pub(super) fn add_checked(
        &mut self,
        [from, to]: [usize; 2],
        capacity: impl IntoAmount,
        two_way: bool,
    ) -> Result<usize, ProblemError> {
        let arc = self.ends.len();
        if from.max(to) >= self.node_count {
            return Err(refusal(arc, [from, to], None));
        }
        let capacity = capacity.into_amount().and_then(Amount::as_limit);
        let capacity = capacity.map_err(|cause| refusal(arc, [from, to], Some(cause)))?;
        self.push_arc([from as u32, to as u32], capacity, two_way);
        Ok(arc)
    }

    /// An arc's own capacity from `to` to `from`, if it has one.
    #[inline]
    pub fn reverse(&self, arc: usize) -> Option<Amount> {
        self.is_uneven(arc).then(|| self.reverses.get(arc))
    }

    /// Whether an arc has a capacity of its own from `to` to `from`.
    #[inline(always)]
    pub fn is_uneven(&self, arc: usize) -> bool {
        self.has_reverse.get(arc) == Some(&true)
    }

    /// What a two-way arc carries at most from `to` to `from`.
    #[inline]
    pub fn backward_capacity(&self, arc: usize) -> Amount {
        self.reverse(arc).unwrap_or_else(|| self.capacities.get(arc))
    }

    /// Gives an arc a valid capacity of its own from `to` to `from`.
    pub fn set_reverse(&mut self, arc: usize, capacity: Amount) {
        while self.has_reverse.len() <= arc {
            self.has_reverse.push(false);
            self.reverses.push(Amount::ZERO);
        }
        (self.has_reverse[arc], self.two_way[arc]) = (true, true);
        self.reverses.set(arc, capacity);
    }

    /// A power of ten that every capacity is a multiple of.
    pub fn unit(&self) -> i32 {
        self.capacities.unit().min(self.reverses.unit())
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

    pub(super) fn check_size(&self) -> Result<(), ProblemError> {
        ProblemError::check_size("nodes", self.node_count)?;
        ProblemError::check_size("arcs", self.ends.len())
    }
}

/// Why an arc cannot be added: the `cause` is in its capacity, or else a node is unknown.
#[cold]
fn refusal(arc: usize, [from, to]: [usize; 2], cause: Option<AmountError>) -> ProblemError {
    let (place, item) =
        (format!("arc {arc} (from node {from} to node {to})"), Some(Item::Arc(arc)));
    match cause {
        Some(cause) => ProblemError::Amount { place, item, field: "capacity", cause },
        None => ProblemError::UnknownNode { place, item },
    }
}
