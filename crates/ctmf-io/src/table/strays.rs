//! Units that stand beside a header and not in it: in a title, an upper row or a cell's format.
//!
//! Nothing says which amounts such a unit is for, so it converts none. It is noted where it would have.

use super::units::{Relation, is_prefixed, relate};
use super::{Table, unit_of};
use crate::Message;
use crate::error::quoted;

/// Text that names a unit.
#[derive(Clone, Debug)]
pub(crate) struct Stray {
    text: String,
    units: Vec<String>,
    /// The column whose cells show it, if it is a format.
    column: Option<usize>,
}

impl Stray {
    pub(crate) fn new(text: &str, column: Option<usize>) -> Option<Self> {
        // Without a prefix or brackets, a unit is as likely a word: a, t, we.
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '/');
        let units = words.filter(|word| is_prefixed(word)).chain(unit_of(text));
        let units = Vec::from_iter(units.map(String::from));
        (!units.is_empty()).then(|| Self { text: text.trim().into(), units, column })
    }

    /// Those in the rows above a header.
    pub(crate) fn above(rows: &[Vec<String>]) -> Vec<Self> {
        rows.iter().flatten().filter_map(|text| Self::new(text, None)).collect()
    }
}

impl Table {
    fn strays_of(&self, column: usize) -> impl Iterator<Item = &Stray> {
        self.strays.iter().filter(move |stray| stray.column.is_none_or(|own| own == column))
    }

    /// The first unit with a prefix that stands beside `column`.
    pub(crate) fn stray_unit(&self, column: usize) -> Option<&str> {
        let units = self.strays_of(column).flat_map(|stray| &stray.units);
        units.map(String::as_str).find(|unit| is_prefixed(unit))
    }

    /// What to say if the amounts of `column`, which are taken in `common`, seem to be in another unit.
    pub(crate) fn doubt_of_strays(&self, column: usize, common: &str) -> Option<Message> {
        let is_off = |stray: &&Stray| {
            let powers = stray.units.iter().filter_map(|unit| match relate(unit, common) {
                Relation::Power(power) => Some(power),
                _ => None,
            });
            powers.map(i32::abs).min().is_some_and(|power| power > 0)
        };
        let stray = self.strays_of(column).find(is_off)?;
        let place = if stray.column.is_some() { "in a cell's format" } else { "above the header" };
        Some(self.message(0, format!(
            "{} stands {place}, but a unit counts only in the header itself, so the amounts are not converted to {common}",
            quoted(&stray.text)
        )))
    }
}
