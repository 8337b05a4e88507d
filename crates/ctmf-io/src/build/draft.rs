//! All that was read, before it is known to be a whole problem.

use std::ops::Range;
use std::sync::Arc;

use ctmf_graph::{Amount, Commodity, Network, Problem, ProblemError, Terminal};
use ctmf_time::Store;

use super::NodeIndex;
use crate::table::Extra;

/// A commodity, a terminal or a source.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub(crate) node: usize,
    pub(crate) name: Option<Box<str>>,
    /// Its requirement or capacity.
    pub(crate) amount: Amount,
    /// A commodity's weight or rank.
    pub(crate) value: Amount,
    pub(crate) outage: f64,
    /// The name of the table that it was read from, and its line.
    pub(crate) place: Option<(Arc<str>, u64)>,
    pub(crate) extra: Option<Box<Extra>>,
}

impl Site {
    pub(super) fn new(node: u32, amount: Amount) -> Self {
        Self {
            node: node as usize,
            name: None,
            amount,
            value: Amount::ONE,
            outage: 0.0,
            place: None,
            extra: None,
        }
    }
}

pub(crate) struct Draft {
    pub(crate) network: Network,
    pub(crate) index: NodeIndex,
    pub(crate) commodities: Vec<Site>,
    pub(crate) terminals: Vec<Site>,
    pub(crate) node_limits: Vec<(usize, Amount)>,
    /// By arc and by node; empty if no purpose needs them.
    pub(crate) arc_extras: Vec<Extra>,
    pub(crate) node_extras: Vec<(usize, Extra)>,
    /// Each with its table's name and its line.
    pub(crate) stores: Vec<(Store, (Arc<str>, u64))>,
    pub(crate) has_sources: bool,
    pub(crate) has_priorities: bool,
    /// Whether each arc has a capacity of 0. The list may end early.
    pub(super) shut: Vec<bool>,
    /// The arcs that are one-way only because nothing said otherwise.
    pub(super) one_way_by_default: Vec<Range<usize>>,
}

impl Draft {
    pub(crate) fn name_of(&self, site: &Site) -> String {
        site.name.as_deref().map_or_else(|| self.index.names.get(site.node).into(), String::from)
    }

    pub(crate) fn problem(&self) -> Result<Problem, ProblemError> {
        let commodities = self.commodities.iter().map(|site| {
            let commodity = Commodity::new(site.node).requirement(&site.amount);
            let commodity = site.name.as_deref().into_iter().fold(commodity, Commodity::name);
            if self.has_priorities {
                commodity.priority(&site.value)
            } else {
                commodity.weight(&site.value)
            }
        });
        let mut builder = Problem::builder(self.network.clone()).commodities(commodities);
        for site in &self.terminals {
            let terminal = Terminal::new(site.node).capacity(&site.amount).outage(site.outage);
            let terminal = site.name.as_deref().into_iter().fold(terminal, Terminal::name);
            builder = if self.has_sources {
                builder.source(terminal)
            } else {
                builder.terminal(terminal)
            };
        }
        let limits = self.node_limits.iter();
        let mut problem = limits
            .fold(builder, |builder, (node, limit)| builder.node_capacity(*node, limit))
            .build()?;
        if self.arc_extras.iter().any(|extra| extra.cost.is_some()) {
            problem = problem
                .with_arc_costs(|arc| self.arc_extras[arc].cost.clone().unwrap_or_default())?;
        }
        let (terminals, extra) =
            (0..self.terminals.len(), |own: usize| self.terminals[own].extra.as_deref());
        if terminals.clone().filter_map(extra).any(|extra| extra.cost.is_some()) {
            problem = problem.with_terminal_costs(|own| {
                extra(own).and_then(|extra| extra.cost.clone()).unwrap_or_default()
            })?;
        }
        if terminals.filter_map(extra).any(|extra| extra.priority.is_some()) {
            problem = problem.with_terminal_priorities(|own| {
                extra(own).and_then(|extra| extra.priority.clone()).unwrap_or(Amount::UNLIMITED)
            })?;
        }
        Ok(problem)
    }
}
