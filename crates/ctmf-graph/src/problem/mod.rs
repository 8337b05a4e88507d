//! A problem: a network, its terminals and its commodities.

mod builder;
mod costs;
mod model;
mod parts;
mod refs;
mod saved;

use std::borrow::Cow;
use std::sync::Arc;

pub use builder::ProblemBuilder;
pub use model::{CommodityData, Model, TerminalData};
pub use parts::{Commodity, Terminal};
pub use refs::{CommodityRef, TerminalRef};

use crate::{Amount, Id, Network, ProblemError};

/// A network with its terminals (or sources) and commodities. A built problem is a valid problem.
///
/// Commodities and terminals go by their positions from 0. A clone shares the data.
///
/// ```
/// use ctmf_graph::{Commodity, NetworkBuilder, Problem};
///
/// let mut network = NetworkBuilder::new(2);
/// network.add_arc(0, 1, 5)?;
/// let problem = Problem::builder(network.build()?)
///     .terminal(1)
///     .commodity(Commodity::new(0).requirement(7))
///     .build()?;
/// assert_eq!(problem.commodity_count(), 1);
/// # Ok::<(), ctmf_graph::ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem<N = usize, E = usize> {
    network: Network<N, E>,
    model: Arc<Model>,
}

impl<N: Id, E: Id> Problem<N, E> {
    /// Starts a problem on `network`.
    pub fn builder(network: Network<N, E>) -> ProblemBuilder<N, E> {
        ProblemBuilder::new(network)
    }

    /// The network.
    pub fn network(&self) -> &Network<N, E> {
        &self.network
    }

    /// The number of commodities.
    pub fn commodity_count(&self) -> usize {
        self.model.commodities.len()
    }

    /// The number of terminals or sources.
    pub fn terminal_count(&self) -> usize {
        self.model.terminals.len()
    }

    /// A commodity's name, or else its node's.
    ///
    /// # Panics
    /// If there is no such commodity.
    pub fn commodity_name(&self, commodity: usize) -> Cow<'_, str> {
        self.model.commodity_name(commodity)
    }

    /// A commodity's node.
    ///
    /// # Panics
    /// If there is no such commodity.
    pub fn commodity_node(&self, commodity: usize) -> N {
        self.network.node_ids().at(self.model.commodities[commodity].node as usize)
    }

    /// A commodity's requirement; unlimited if it has none.
    ///
    /// # Panics
    /// If there is no such commodity.
    pub fn requirement(&self, commodity: usize) -> Amount {
        self.model.commodities[commodity].requirement.clone()
    }

    /// All that is known of a commodity.
    ///
    /// # Panics
    /// If there is no such commodity.
    ///
    /// ```
    /// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
    /// let mill = Commodity::new(1).name("mill").weight(3);
    /// let network = NetworkBuilder::new(2).build()?;
    /// let problem = Problem::builder(network).source(0).commodity(mill).build()?;
    /// assert_eq!(problem.commodity(0).weight(), 3.into());
    /// assert!(problem.has_sources() && problem.terminal(0).capacity().is_unlimited());
    /// # Ok::<(), ctmf_graph::ProblemError>(())
    /// ```
    pub fn commodity(&self, commodity: usize) -> CommodityRef<'_, N, E> {
        assert!(commodity < self.commodity_count(), "there is no commodity {commodity}");
        CommodityRef { problem: self, index: commodity }
    }

    /// The commodities, in input order.
    pub fn commodities(&self) -> impl ExactSizeIterator<Item = CommodityRef<'_, N, E>> + Clone {
        (0..self.commodity_count()).map(|index| CommodityRef { problem: self, index })
    }

    /// All that is known of a terminal or source.
    ///
    /// # Panics
    /// If there is no such terminal or source.
    pub fn terminal(&self, terminal: usize) -> TerminalRef<'_, N, E> {
        assert!(terminal < self.terminal_count(), "there is no terminal or source {terminal}");
        TerminalRef { problem: self, index: terminal }
    }

    /// The terminals or sources, in input order.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = TerminalRef<'_, N, E>> + Clone {
        (0..self.terminal_count()).map(|index| TerminalRef { problem: self, index })
    }

    /// The nodes that were given a capacity, with it, in input order.
    pub fn node_capacities(&self) -> impl ExactSizeIterator<Item = (N, Amount)> + '_ {
        let limits = self.model.node_limits.iter();
        limits.map(|(node, limit)| (self.network.node_ids().at(*node as usize), limit.clone()))
    }

    /// Whether flow comes from sources, and does not go to terminals.
    pub fn has_sources(&self) -> bool {
        self.model.reversed
    }

    /// Whether the commodities have priorities in place of weights.
    pub fn has_priorities(&self) -> bool {
        self.model.ranked
    }

    /// The problem of a model whose nodes and amounts are valid, with the ids of `network`.
    #[doc(hidden)]
    pub fn of_model(network: &Network<N, E>, model: Model) -> Result<Self, ProblemError> {
        model.check()?;
        Ok(Self { network: network.with_graph(model.graph.clone()), model: Arc::new(model) })
    }

    /// The same problem, with each node's index and each arc's position for its id. Shares the data.
    pub fn by_index(&self) -> Problem {
        Problem { network: Network::by_index(self.model.graph.clone()), model: self.model.clone() }
    }

    #[doc(hidden)]
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }
}
