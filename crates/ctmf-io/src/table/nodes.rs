//! What a network's own list of nodes still says when tables of nodes are given.

use super::headers::matches;
use super::{Choices, Field, Kind, Table, names_field};
use crate::Message;

/// These make sense only together.
const FAILURES: [Field; 3] = [Field::Mttf, Field::Mttr, Field::FailureRate];

impl Table {
    /// This list without its limits, and without the fields that the `given` tables have.
    pub(crate) fn beside(mut self, given: &[Self], choices: &Choices) -> Self {
        let fitting = given.iter().flat_map(|table| {
            let columns = table.headers.iter().enumerate();
            columns.filter(|(column, _)| table.misfit(*column).is_none()).map(|own| own.1.clone())
        });
        let given = &Vec::from_iter(fitting);
        let is_given = |field| {
            choices.headers(Kind::Nodes, field).next().is_some()
                || names_field(given, Kind::Nodes, field, choices)
        };
        let is_replaced = |field: &Field| match field {
            Field::Capacity | Field::Through | Field::Factor => true,
            // A node that the given tables do not place keeps its place.
            Field::Node | Field::X | Field::Y => false,
            _ if FAILURES.contains(field) => FAILURES.into_iter().any(is_given),
            _ => is_given(*field),
        };
        let replaced = Vec::from_iter(Kind::Nodes.fields().iter().copied().filter(is_replaced));
        let reason = Message::new(format!("{} replaces it", choices.wording.option("nodes")));
        for (column, header) in self.headers.iter().enumerate() {
            if replaced.iter().any(|&field| matches(Kind::Nodes, field, header).is_some()) {
                self.misfits.push((column, reason.clone()));
            }
        }
        self.fixed.retain(|(field, _)| !replaced.contains(field));
        self.withheld.extend(replaced);
        self
    }
}
