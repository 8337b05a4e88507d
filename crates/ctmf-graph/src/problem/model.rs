//! A problem by index, as the other crates read it.

use std::borrow::Cow;
use std::sync::Arc;

use crate::network::Graph;
use crate::{Amount, ProblemError};

/// A commodity.
#[derive(Clone, Debug)]
pub struct Demand {
    /// Where it starts, or in the reverse problem ends.
    pub node: u32,
    /// Its weight, or its rank if the model is `ranked`.
    pub value: Amount,
    /// Its requirement, unlimited if it has none.
    pub requirement: Amount,
    /// Its own name.
    pub name: Option<Box<str>>,
}

/// A terminal, or in the reverse problem a source.
#[derive(Clone, Debug)]
pub struct Outlet {
    /// Its node.
    pub node: u32,
    /// Its capacity.
    pub capacity: Amount,
    /// Its outage probability.
    pub outage: f64,
    /// Its own name.
    pub name: Option<Box<str>>,
}

/// A whole problem.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The network.
    pub graph: Arc<Graph>,
    /// Whether the outlets are sources.
    pub reversed: bool,
    /// Whether the commodities have ranks and no weights.
    pub ranked: bool,
    /// The terminals or sources.
    pub outlets: Vec<Outlet>,
    /// The commodities.
    pub demands: Vec<Demand>,
    /// The nodes that have a capacity, each once.
    pub node_limits: Vec<(u32, Amount)>,
}

impl Model {
    /// A commodity's name, or else its node's.
    pub fn demand_name(&self, demand: usize) -> Cow<'_, str> {
        let Demand { name, node, .. } = &self.demands[demand];
        name.as_deref().map_or_else(|| self.graph.node_name(*node), Cow::from)
    }

    /// An outlet's name, or else its node's.
    pub fn outlet_name(&self, outlet: usize) -> Cow<'_, str> {
        let Outlet { name, node, .. } = &self.outlets[outlet];
        name.as_deref().map_or_else(|| self.graph.node_name(*node), Cow::from)
    }

    /// Whether any arc or outlet has an outage probability above zero.
    pub fn can_fail(&self) -> bool {
        let outlets = self.outlets.iter().map(|outlet| &outlet.outage);
        self.graph.outages.iter().chain(outlets).any(|&outage| outage > 0.0)
    }

    /// What this problem calls an outlet.
    pub fn outlet_word(&self) -> &'static str {
        if self.reversed { "source" } else { "terminal" }
    }

    /// The zones that flow may both arrive at and leave: those with a commodity and with outlets
    /// that are all limited. At any other zone, one of the two directions is of no use.
    pub(crate) fn two_sided_zones(&self) -> Vec<bool> {
        let zones = &self.graph.zones;
        let mut limited = vec![false; zones.len()];
        let outlets = || self.outlets.iter().filter(|outlet| self.graph.is_zone(outlet.node));
        outlets().for_each(|outlet| limited[outlet.node as usize] = true);
        for outlet in outlets().filter(|outlet| outlet.capacity.is_unlimited()) {
            limited[outlet.node as usize] = false;
        }
        let mut two_sided = vec![false; zones.len()];
        for demand in self.demands.iter().filter(|demand| self.graph.is_zone(demand.node)) {
            two_sided[demand.node as usize] = limited[demand.node as usize];
        }
        two_sided
    }

    /// Checks the rules that concern several parts of the problem at once.
    pub(super) fn check(&self) -> Result<(), ProblemError> {
        if self.outlets.is_empty() {
            return Err(ProblemError::NoTerminal);
        }
        ProblemError::check_size("terminals", self.outlets.len())?;
        ProblemError::check_size("commodities", self.demands.len())?;
        if self.node_limits.is_empty() {
            return Ok(());
        }
        let two_sided = self.two_sided_zones();
        let mut seen = vec![false; self.graph.node_count];
        for (node, capacity) in &self.node_limits {
            let name = || self.graph.node_name(*node).into_owned();
            if std::mem::replace(&mut seen[*node as usize], true) {
                return Err(ProblemError::RepeatedNode { node: name() });
            }
            if two_sided.get(*node as usize) == Some(&true) && !capacity.is_unlimited() {
                return Err(ProblemError::OverconstrainedZone { node: name() });
            }
        }
        Ok(())
    }
}
