//! A problem by index, as the other crates read it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use crate::network::Graph;
use crate::target::Target;
use crate::{Amount, ProblemError};

/// A commodity.
#[derive(Clone, Debug)]
pub struct CommodityData {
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
pub struct TerminalData {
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
    /// Whether the terminals are sources.
    pub reversed: bool,
    /// Whether the commodities have ranks and no weights.
    pub ranked: bool,
    /// The terminals or sources.
    pub terminals: Vec<TerminalData>,
    /// The commodities.
    pub commodities: Vec<CommodityData>,
    /// The nodes that have a capacity, each once.
    pub node_limits: Vec<(u32, Amount)>,
    /// What cheapest routes go by.
    pub costs: Arc<super::costs::Costs>,
}

impl Model {
    /// A commodity's name, or else its node's.
    pub fn commodity_name(&self, commodity: usize) -> Cow<'_, str> {
        let CommodityData { name, node, .. } = &self.commodities[commodity];
        name.as_deref().map_or_else(|| self.graph.node_name(*node), Cow::from)
    }

    /// A terminal's name, or else its node's.
    pub fn terminal_name(&self, terminal: usize) -> Cow<'_, str> {
        let TerminalData { name, node, .. } = &self.terminals[terminal];
        name.as_deref().map_or_else(|| self.graph.node_name(*node), Cow::from)
    }

    /// What this problem calls a terminal.
    pub fn terminal_word(&self) -> &'static str {
        if self.reversed { "source" } else { "terminal" }
    }

    /// Whether each node is a zone with both a commodity and a terminal. The list may end early.
    pub fn busy_zones(&self) -> Vec<bool> {
        let at_zones = |nodes: &mut dyn Iterator<Item = u32>| {
            let mut has = vec![false; self.graph.zones.len()];
            nodes
                .filter(|&node| self.graph.is_zone(node))
                .for_each(|node| has[node as usize] = true);
            has
        };
        let commodities = at_zones(&mut self.commodities.iter().map(|commodity| commodity.node));
        let terminals = at_zones(&mut self.terminals.iter().map(|terminal| terminal.node));
        commodities.into_iter().zip(terminals).map(|(first, second)| first && second).collect()
    }

    /// This problem with valid `changes` made, which are sorted and have each target once.
    pub fn changed(&self, changes: Vec<(Target, Amount)>) -> Self {
        let mut model = self.clone();
        let mut limit_of = HashMap::<usize, usize>::new();
        if changes.iter().any(|(target, _)| matches!(target, Target::Node(_))) {
            limit_of.extend(model.node_limits.iter().map(|(node, _)| *node as usize).zip(0..));
        }
        for (target, value) in changes {
            match target {
                Target::Arc(arc) => {
                    let graph = Arc::make_mut(&mut model.graph);
                    if value.is_zero() && graph.is_uneven(arc) {
                        graph.set_reverse(arc, Amount::ZERO);
                    }
                    graph.capacities.set(arc, value);
                }
                Target::Reverse(arc) => Arc::make_mut(&mut model.graph).set_reverse(arc, value),
                Target::Node(node) => match limit_of.get(&node) {
                    Some(&index) => model.node_limits[index] = (node as u32, value),
                    None => model.node_limits.push((node as u32, value)),
                },
                Target::Terminal(terminal) => model.terminals[terminal].capacity = value,
                Target::Requirement(commodity) => model.commodities[commodity].requirement = value,
                Target::Weight(commodity) => model.commodities[commodity].value = value,
            }
        }
        model
    }

    /// The zones that flow may both arrive at and leave: those with a commodity and with terminals
    /// that are all limited. At any other zone, one of the two directions is of no use.
    pub(crate) fn two_sided_zones(&self) -> Vec<bool> {
        let zones = &self.graph.zones;
        let mut limited = vec![false; zones.len()];
        let terminals =
            || self.terminals.iter().filter(|terminal| self.graph.is_zone(terminal.node));
        terminals().for_each(|terminal| limited[terminal.node as usize] = true);
        // Where terminals differ in cost, one that could take everything need not be the best.
        let is_best = !self.costs.tells_terminals_apart();
        for terminal in terminals().filter(|terminal| is_best && terminal.capacity.is_unlimited()) {
            limited[terminal.node as usize] = false;
        }
        let mut two_sided = vec![false; zones.len()];
        for commodity in
            self.commodities.iter().filter(|commodity| self.graph.is_zone(commodity.node))
        {
            two_sided[commodity.node as usize] = limited[commodity.node as usize];
        }
        // Nothing arrives at or leaves a node that is shut.
        for (node, _) in self.node_limits.iter().filter(|(_, limit)| limit.is_zero()) {
            two_sided.get_mut(*node as usize).into_iter().for_each(|is| *is = false);
        }
        two_sided
    }

    /// Checks the rules that concern several parts of the problem at once.
    pub fn check(&self) -> Result<(), ProblemError> {
        if self.terminals.is_empty() {
            return Err(ProblemError::NoTerminal);
        }
        ProblemError::check_size("terminals", self.terminals.len())?;
        ProblemError::check_size("commodities", self.commodities.len())?;
        if self.node_limits.is_empty() {
            return Ok(());
        }
        let two_sided = self.two_sided_zones();
        let mut seen = vec![false; self.graph.node_count];
        for (node, capacity) in &self.node_limits {
            let name = || self.graph.node_name(*node).into_owned();
            if std::mem::replace(&mut seen[*node as usize], true) {
                return Err(ProblemError::RepeatedNode { node: name(), index: *node as usize });
            }
            if two_sided.get(*node as usize) == Some(&true) && !capacity.is_unlimited() {
                return Err(ProblemError::OverconstrainedZone {
                    node: name(),
                    index: *node as usize,
                });
            }
        }
        Ok(())
    }
}
