//! What a network may have besides arcs and capacities.

use std::sync::Arc;

use super::{Id, Names, Network};
use crate::{Amount, AmountError, IntoAmount, Item, ProblemError};

/// Each of these asks its closure once for every node or arc.
impl<N: Id, E: Id> Network<N, E> {
    /// `value` of the node at each index; the default at a hole.
    fn by_node<T: Default>(&self, mut value: impl FnMut(N) -> T) -> Vec<T> {
        let nodes = (0..self.graph.node_count).map(|node| self.nodes.get(node));
        nodes.map(|node| node.map(&mut value).unwrap_or_default()).collect()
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

    /// Names the arcs for messages and reports. One with an empty name goes by its position from 1.
    pub fn with_arc_names<S: AsRef<str>>(mut self, mut name: impl FnMut(E) -> S) -> Self {
        let mut names = Names::default();
        self.arcs().for_each(|arc| names.push(name(arc).as_ref()));
        Arc::make_mut(&mut self.graph).arc_names = names;
        self
    }

    /// Makes zones of the chosen nodes: flow may start or end at a zone, and never passes through.
    pub fn with_zones(mut self, is_zone: impl FnMut(N) -> bool) -> Self {
        Arc::make_mut(&mut self.graph).zones = self.by_node(is_zone);
        self
    }

    /// Gives the chosen arcs a capacity of their own from their second node to their first. Such
    /// an arc is two-way, and fails as one.
    ///
    /// # Errors
    /// If a capacity is negative or NaN.
    pub fn with_reverse_capacities<A: IntoAmount>(
        mut self,
        mut capacity: impl FnMut(E) -> Option<A>,
    ) -> Result<Self, ProblemError> {
        for arc in 0..self.graph.ends.len() {
            let Some(capacity) = capacity(self.arcs.at(arc)) else { continue };
            let capacity = capacity.into_amount().and_then(Amount::as_limit).map_err(|cause| {
                ProblemError::Amount {
                    place: format!("arc {arc}"),
                    item: Some(Item::Arc(arc)),
                    field: "reverse capacity",
                    cause,
                }
            })?;
            Arc::make_mut(&mut self.graph).set_reverse(arc, capacity);
        }
        Ok(self)
    }

    /// Gives each arc the probability that it fails in a sampled scenario.
    ///
    /// # Errors
    /// If a probability is not between 0 and 1.
    pub fn with_outages(mut self, outage: impl FnMut(E) -> f64) -> Result<Self, ProblemError> {
        Arc::make_mut(&mut self.graph).outages =
            checked("arc", Item::Arc, self.arcs().map(outage).collect())?;
        Ok(self)
    }

    /// Gives each node the probability that it fails in a sampled scenario. A failed node passes
    /// nothing, not even what would start or end there.
    ///
    /// # Errors
    /// If a probability is not between 0 and 1.
    pub fn with_node_outages(mut self, outage: impl FnMut(N) -> f64) -> Result<Self, ProblemError> {
        Arc::make_mut(&mut self.graph).node_outages =
            checked("node", Item::Node, self.by_node(outage))?;
        Ok(self)
    }

    /// Gives the chosen nodes a place on a map: `x` or longitude, then `y` or latitude.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    pub fn with_coordinates(
        mut self,
        place: impl FnMut(N) -> Option<(f64, f64)>,
    ) -> Result<Self, ProblemError> {
        let places = self.by_node(place);
        let is_lost = |place: &Option<(f64, f64)>| {
            place.is_some_and(|(x, y)| !x.is_finite() || !y.is_finite())
        };
        if let Some(node) = places.iter().position(is_lost) {
            let (field, cause) = ("coordinate", AmountError::NotANumber);
            return Err(ProblemError::Amount {
                place: format!("node {node}"),
                item: Some(Item::Node(node)),
                field,
                cause,
            });
        }
        Arc::make_mut(&mut self.graph).coordinates = places;
        Ok(self)
    }
}

pub(super) fn checked(
    word: &str,
    item: fn(usize) -> Item,
    outages: Vec<f64>,
) -> Result<Vec<f64>, ProblemError> {
    for (index, &outage) in outages.iter().enumerate() {
        ProblemError::check_probability(outage, item(index), || format!("{word} {index}"))?;
    }
    Ok(outages)
}
