//! What it costs to use arcs and terminals, and the terminals' order of use.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Problem;
use crate::{Amount, AmountError, Id, IntoAmount, Item, ProblemError};

/// Each list is empty, or has an entry for each arc or terminal.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Costs {
    pub(super) arcs: Vec<Amount>,
    pub(super) terminals: Vec<Amount>,
    pub(super) priorities: Vec<Amount>,
}

impl Costs {
    pub(super) fn is_empty(&self) -> bool {
        self.arcs.is_empty() && !self.tells_terminals_apart()
    }

    pub(super) fn tells_terminals_apart(&self) -> bool {
        !self.terminals.is_empty() || !self.priorities.is_empty()
    }

    /// An arc's cost. Where nothing has one, it is 1.
    #[inline]
    pub fn arc(&self, arc: usize) -> Amount {
        let otherwise = || if self.terminals.is_empty() { Amount::ONE } else { Amount::ZERO };
        self.arcs.get(arc).cloned().unwrap_or_else(otherwise)
    }

    /// A terminal's cost.
    pub fn terminal(&self, terminal: usize) -> Amount {
        self.terminals.get(terminal).cloned().unwrap_or_default()
    }

    /// A terminal's priority; unlimited if it has none.
    pub fn priority(&self, terminal: usize) -> Amount {
        self.priorities.get(terminal).cloned().unwrap_or(Amount::UNLIMITED)
    }
}

fn checked<A: IntoAmount>(
    values: impl Iterator<Item = A>,
    (what, item, field): (&str, fn(usize) -> Item, &'static str),
    check: fn(Amount) -> Result<Amount, AmountError>,
) -> Result<Vec<Amount>, ProblemError> {
    let each = |(index, value): (usize, A)| {
        value.into_amount().and_then(check).map_err(|cause| ProblemError::Amount {
            place: format!("{what} {index}"),
            item: Some(item(index)),
            field,
            cause,
        })
    };
    values.enumerate().map(each).collect()
}

/// Costs and priorities count only for cheapest routes. If nothing has a cost, each arc costs 1.
impl<N: Id, E: Id> Problem<N, E> {
    fn with_costs(mut self, change: impl FnOnce(&mut Costs)) -> Result<Self, ProblemError> {
        change(Arc::make_mut(&mut Arc::make_mut(&mut self.model).costs));
        self.model.check().map(|()| self)
    }

    /// Gives each arc its cost for a unit of flow, in either direction.
    ///
    /// # Errors
    /// If a cost is negative, unlimited or NaN.
    pub fn with_arc_costs<A: IntoAmount>(
        self,
        cost: impl FnMut(E) -> A,
    ) -> Result<Self, ProblemError> {
        let arcs =
            checked(self.network.arcs().map(cost), ("arc", Item::Arc, "cost"), Amount::as_weight)?;
        self.with_costs(|costs| costs.arcs = arcs)
    }

    /// Gives each terminal or source, by its position, a cost of any sign for a unit of flow.
    ///
    /// # Errors
    /// If a cost is unlimited or NaN.
    pub fn with_terminal_costs<A: IntoAmount>(
        self,
        cost: impl FnMut(usize) -> A,
    ) -> Result<Self, ProblemError> {
        let finite = |cost: Amount| cost.abs().as_weight().map(|_| cost);
        let terminals = checked(
            (0..self.terminal_count()).map(cost),
            (self.model.terminal_word(), Item::Terminal, "cost"),
            finite,
        )?;
        self.with_costs(|costs| costs.terminals = terminals)
    }

    /// Gives each terminal or source its order of use, which counts before any cost. The lowest is
    /// used first, and an unlimited one last.
    ///
    /// # Errors
    /// If a priority is negative or NaN.
    pub fn with_terminal_priorities<A: IntoAmount>(
        self,
        priority: impl FnMut(usize) -> A,
    ) -> Result<Self, ProblemError> {
        let priorities = checked(
            (0..self.terminal_count()).map(priority),
            (self.model.terminal_word(), Item::Terminal, "priority"),
            Amount::as_limit,
        )?;
        self.with_costs(|costs| costs.priorities = priorities)
    }

    /// The cost that an arc was given.
    pub fn arc_cost(&self, arc: E) -> Option<Amount> {
        self.model.costs.arcs.get(self.network.arc(arc)?.index()).cloned()
    }

    /// The cost that the terminal or source at this position was given.
    pub fn terminal_cost(&self, terminal: usize) -> Option<Amount> {
        self.model.costs.terminals.get(terminal).cloned()
    }

    /// The priority that it was given.
    pub fn terminal_priority(&self, terminal: usize) -> Option<Amount> {
        self.model.costs.priorities.get(terminal).cloned()
    }

    /// With the costs that were saved with it, which are checked again.
    pub(super) fn with_saved_costs(mut self, costs: &Costs) -> Result<Self, ProblemError> {
        if !costs.arcs.is_empty() {
            let mut arcs = costs.arcs.iter();
            self = self.with_arc_costs(|_| arcs.next().cloned().unwrap_or_default())?;
        }
        if !costs.terminals.is_empty() {
            self = self.with_terminal_costs(|own| costs.terminal(own))?;
        }
        if costs.priorities.is_empty() {
            Ok(self)
        } else {
            self.with_terminal_priorities(|own| costs.priority(own))
        }
    }
}
