//! The base of a batch under proportional ties.

use std::borrow::Cow;

use ctmf_graph::Amount;
use ctmf_graph::internal::Target;

use super::outcome::Allocation;
use super::warm::{Base, Worker};
use crate::solution::Answer;

/// The base shares, which stand while lowered capacities still cover its flow.
pub(super) struct Shares {
    answer: Answer,
    allocation: Allocation,
}

impl Shares {
    pub(super) fn new(answer: Answer) -> Self {
        Self { allocation: Allocation::of_answer(&answer), answer }
    }

    fn is_unaffected_by(&self, (target, value): &(Target, Amount)) -> bool {
        let Answer { layout, flows, unit, .. } = &self.answer;
        let (flow, capacity) = match *target {
            Target::Arc(arc) if !layout.model().graph.is_uneven(arc) => {
                (flows.arcs.get(arc).abs(), layout.capacity(arc))
            }
            Target::Terminal(terminal) => {
                (flows.terminals.get(terminal), layout.capacity(layout.terminal_link(terminal)))
            }
            _ => return false,
        };
        // The last digits of a share depend on the problem's finest unit, so that must stay.
        let arcs_set_unit = layout.model().graph.capacities.unit() == *unit;
        let same_unit = value.unit() >= *unit && (arcs_set_unit || capacity.unit() > *unit);
        same_unit && (flow..=capacity).contains(value)
    }
}

impl Base for Shares {
    fn worker(&self) -> Worker<'_> {
        Box::new(|changes| {
            changes
                .iter()
                .all(|change| self.is_unaffected_by(change))
                .then_some(Cow::Borrowed(&self.allocation))
        })
    }
}
