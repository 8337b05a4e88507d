//! What a network's own list of nodes still says when tables of nodes are given.

use super::headers::matches;
use super::{Choices, Field, Kind, Table, names_field};

/// These make sense only together.
const FAILURES: [Field; 3] = [Field::Mttf, Field::Mttr, Field::FailureRate];

impl Table {
    /// This list without its limits, and without the fields of the `given` headers. `None` if that
    /// leaves nothing.
    pub(crate) fn beside(mut self, given: &[String], choices: &Choices) -> Option<Self> {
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
        let (replaced, mut kept): (Vec<Field>, Vec<Field>) =
            Kind::Nodes.fields().iter().copied().partition(is_replaced);
        kept.retain(|field| *field != Field::Node && !self.withheld.contains(field));
        let holds = |header: &String, fields: &[Field]| {
            fields.iter().any(|&field| matches(Kind::Nodes, field, header).is_some())
        };
        let columns = 0..self.headers.len();
        self.spare.extend(columns.filter(|&column| holds(&self.headers[column], &replaced)));
        self.fixed.retain(|(field, _)| !replaced.contains(field));
        self.withheld.extend(replaced);
        self.takes_choices = false;
        let says_more = self.fixed.iter().any(|(field, _)| *field != Field::Node)
            || self.headers.iter().any(|header| holds(header, &kept));
        says_more.then_some(self)
    }
}
