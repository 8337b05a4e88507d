//! Putting a problem together, and checking it.

use serde::{Deserialize, Serialize};

use super::parts::Given;
use super::{Commodity, CommodityData, Model, Problem, Terminal, TerminalData};
use crate::{Amount, AmountError, Id, IntoAmount, Item, Network, ProblemError};

/// Collects the parts of a [`Problem`]. Nothing is checked until [`ProblemBuilder::build`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemBuilder<N = usize, E = usize> {
    pub(super) network: Network<N, E>,
    pub(super) parts: Parts<N>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Parts<N> {
    pub(super) terminals: Vec<Terminal<N>>,
    pub(super) sources: Vec<Terminal<N>>,
    pub(super) commodities: Vec<Commodity<N>>,
    pub(super) node_capacities: Vec<(N, Given)>,
}

impl<N: Id, E: Id> ProblemBuilder<N, E> {
    pub(super) fn new(network: Network<N, E>) -> Self {
        let parts = Parts {
            terminals: Vec::new(),
            sources: Vec::new(),
            commodities: Vec::new(),
            node_capacities: Vec::new(),
        };
        Self { network, parts }
    }

    /// Adds a terminal: commodities travel from their nodes to any of the terminals.
    pub fn terminal(mut self, terminal: impl Into<Terminal<N>>) -> Self {
        self.parts.terminals.push(terminal.into());
        self
    }

    /// Adds a source: commodities travel from any of the sources to their nodes.
    pub fn source(mut self, source: impl Into<Terminal<N>>) -> Self {
        self.parts.sources.push(source.into());
        self
    }

    /// Adds a commodity. Results list commodities in the order they were added.
    pub fn commodity(self, commodity: Commodity<N>) -> Self {
        self.commodities([commodity])
    }

    /// Adds several commodities.
    pub fn commodities(mut self, commodities: impl IntoIterator<Item = Commodity<N>>) -> Self {
        self.parts.commodities.extend(commodities);
        self
    }

    /// Bounds all flow at a node, also what starts or ends there.
    pub fn node_capacity(mut self, node: N, capacity: impl IntoAmount) -> Self {
        self.parts.node_capacities.push((node, Given(capacity.into_amount())));
        self
    }

    /// The problem.
    ///
    /// # Errors
    /// If a node is unknown, an amount is negative or NaN, or the parts do not fit together.
    pub fn build(self) -> Result<Problem<N, E>, ProblemError> {
        let Parts { terminals, sources, commodities, node_capacities } = self.parts;
        if !terminals.is_empty() && !sources.is_empty() {
            return Err(ProblemError::TerminalsAndSources);
        }
        let mut model = Model {
            graph: self.network.graph().clone(),
            reversed: !sources.is_empty(),
            ranked: commodities.iter().any(|commodity| commodity.priority.is_some()),
            ..Model::default()
        };

        for (index, terminal) in terminals.into_iter().chain(sources).enumerate() {
            let place = Place(model.terminal_word(), index, Some(Item::Terminal(index)));
            model.terminals.push(TerminalData {
                node: place.node(&self.network, terminal.node)?,
                capacity: place.limit("capacity", terminal.capacity)?,
                outage: ProblemError::check_probability(
                    terminal.outage,
                    Item::Terminal(index),
                    || place.text(),
                )?,
                name: terminal.name,
            });
        }
        for (index, commodity) in commodities.into_iter().enumerate() {
            let place = Place("commodity", index, Some(Item::Commodity(index)));
            let (field, value) = match (commodity.weight, commodity.priority) {
                (None, Some(rank)) => ("priority", rank),
                (weight, None) if !model.ranked => ("weight", weight.unwrap_or(Amount::ONE.into())),
                _ => {
                    return Err(ProblemError::MixedRanking {
                        place: place.text(),
                        commodity: index,
                    });
                }
            };
            model.commodities.push(CommodityData {
                node: place.node(&self.network, commodity.node)?,
                value: place.amount(field, value.0.and_then(Amount::as_weight))?,
                requirement: place.limit("requirement", commodity.requirement)?,
                name: commodity.name,
            });
        }
        for (index, (node, capacity)) in node_capacities.into_iter().enumerate() {
            let node = Place("node capacity", index, None).node(&self.network, node)?;
            let place = Place("node capacity", index, Some(Item::Node(node as usize)));
            model.node_limits.push((node, place.limit("value", Some(capacity))?));
        }
        Problem::of_model(&self.network, model)
    }
}

struct Place(&'static str, usize, Option<Item>);

impl Place {
    fn text(&self) -> String {
        format!("{} {}", self.0, self.1)
    }

    fn node<N: Id, E: Id>(&self, network: &Network<N, E>, node: N) -> Result<u32, ProblemError> {
        let found = network.node_ids().find(node).map(|(index, _)| index as u32);
        found.ok_or_else(|| ProblemError::UnknownNode { item: self.2, place: self.text() })
    }

    fn amount(
        &self,
        field: &'static str,
        amount: Result<Amount, AmountError>,
    ) -> Result<Amount, ProblemError> {
        amount.map_err(|cause| ProblemError::Amount {
            item: self.2,
            place: self.text(),
            field,
            cause,
        })
    }

    fn limit(&self, field: &'static str, given: Option<Given>) -> Result<Amount, ProblemError> {
        self.amount(field, given.map_or(Ok(Amount::UNLIMITED), |given| given.0?.as_limit()))
    }
}
