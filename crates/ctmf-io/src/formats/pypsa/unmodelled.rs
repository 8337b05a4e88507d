//! The attributes of a component that are set, and that ctmf leaves out.

use std::collections::BTreeMap;

use super::components::Component;
use super::given;
use crate::Message;
use crate::error::{counted, listed};
use crate::table::{Choices, Field, Row, Table};

pub(super) struct Unmodelled {
    /// Each with its default.
    attributes: Vec<(&'static str, &'static str)>,
    /// Whether a negative `p_min_pu` is a reverse capacity, so that only a positive one is left out.
    has_reverse: bool,
    rows: BTreeMap<&'static str, usize>,
}

fn is_same(text: &str, other: &str) -> bool {
    text.eq_ignore_ascii_case(other)
        || text.parse::<f64>().is_ok_and(|value| Ok(value) == other.parse())
}

impl Unmodelled {
    pub(super) fn new(component: &Component, choices: &Choices) -> Self {
        let kind = component.kind;
        let has_costs = choices.wants(kind, Field::Cost);
        let chosen = || kind.fields().iter().flat_map(|&field| choices.headers(kind, field));
        let is_left_out = |own: &(&str, &str)| chosen().all(|header| header != own.0);
        let costs = if has_costs { component.unmodelled_costs } else { "" };
        let words = component.unmodelled.split(' ').chain(costs.split(' '));
        Self {
            attributes: words.filter_map(|own| own.split_once('=')).filter(is_left_out).collect(),
            has_reverse: component.fields.iter().any(|own| own.0 == Field::Reverse),
            rows: BTreeMap::new(),
        }
    }

    pub(super) fn add(&mut self, table: &Table, row: &Row<'_>) {
        let text = |name: &str| given(table, row, name).map(|own| own.1);
        for &(name, default) in &self.attributes {
            // A solver fills these in for every row, with the given capacity where it had no choice.
            let as_given = name.strip_suffix("_opt").and_then(text);
            let is_set = text(name).is_some_and(|own| {
                !is_same(&own, default) && as_given.is_none_or(|given| !is_same(&own, &given))
            });
            if is_set {
                *self.rows.entry(name).or_default() += 1;
            }
        }
        let least = text("p_min_pu").filter(|_| self.has_reverse);
        if least.is_some_and(|own| own.parse().is_ok_and(|share: f64| share > 0.0)) {
            *self.rows.entry("p_min_pu above 0").or_default() += 1;
        }
    }

    pub(super) fn note(&self, table: &Table) -> Option<Message> {
        let advice = if self.rows.keys().any(|name| name.ends_with("_opt")) {
            "; for the optimised capacities, call optimize.fix_optimal_capacities() before the export"
        } else {
            ""
        };
        let names =
            self.rows.iter().map(|(name, &rows)| format!("{name} ({})", counted(rows, "row")));
        (!self.rows.is_empty()).then(|| {
            table.message(0, format!("not modelled, and left out: {}{advice}", listed(names)))
        })
    }
}
