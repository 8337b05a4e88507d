//! Units that stand beside a header and not in it: in a title, an upper row or a cell's format.
//!
//! Nothing says which amounts such a unit is for, so it converts none. It is noted where it would have.

use std::collections::BTreeMap;

use super::header_unit::is_year;
use super::units::{Relation, is_percent, is_prefixed, relate};
use super::{Table, is_known, unit_of};
use crate::Message;
use crate::error::quoted;

/// Longer text is prose.
const LONGEST: usize = 300;

/// Text that names a unit.
#[derive(Clone, Debug)]
struct Stray {
    text: String,
    units: Vec<String>,
    place: &'static str,
}

/// By the column that they are for; a title is for all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strays(BTreeMap<Option<usize>, Vec<Stray>>);

impl Stray {
    fn new(text: &str, place: &'static str) -> Option<Self> {
        let text = Some(text.trim()).filter(|text| text.len() <= LONGEST)?;
        let words =
            text.split(|c: char| !c.is_alphanumeric() && c != '/').filter(|word| !word.is_empty());
        // Within a sentence, a unit without a prefix is as likely a word, and one after a number
        // belongs to that number: "a 10 MVA substation".
        let pairs = std::iter::once("").chain(words.clone()).zip(words);
        let free = pairs.filter(|(before, word)| {
            is_prefixed(word) && (before.parse::<u64>().is_err() || is_year(before))
        });
        let set_apart =
            unit_of(text).filter(|_| text.contains(['(', '['])).or(is_known(text).then_some(text));
        let units =
            Vec::from_iter(set_apart.into_iter().chain(free.map(|pair| pair.1)).map(String::from));
        (!units.is_empty()).then(|| Self { text: text.into(), units, place })
    }
}

impl Strays {
    /// Those in the rows above a header. A row is a title unless it has several, or a unit alone.
    pub(crate) fn above(rows: &[Vec<String>]) -> Self {
        let mut strays = Self::default();
        for row in rows {
            let stray = |(column, text): (usize, &String)| {
                Some((column, Stray::new(text, "above the header")?))
            };
            let mut found = Vec::from_iter(row.iter().enumerate().filter_map(stray));
            let is_title =
                found.iter().all(|(_, own)| own.text == found[0].1.text && !is_known(&own.text));
            found.truncate(if is_title { 1 } else { usize::MAX });
            for (column, stray) in found {
                strays.0.entry((!is_title).then_some(column)).or_default().push(stray);
            }
        }
        strays
    }

    pub(crate) fn add_format(&mut self, column: usize, text: &str) {
        self.0.entry(Some(column)).or_default().extend(Stray::new(text, "in a cell's format"));
    }

    fn of(&self, column: usize) -> impl Iterator<Item = &Stray> {
        [Some(column), None].into_iter().filter_map(|key| self.0.get(&key)).flatten()
    }
}

impl Table {
    /// The first unit beside `column` that other amounts might be converted to.
    pub(crate) fn stray_unit(&self, column: usize) -> Option<&str> {
        let is_electric = |unit: &str| {
            ["V", "A"].iter().any(|own| matches!(relate(unit, own), Relation::Power(_)))
        };
        let units = self.strays.of(column).flat_map(|stray| &stray.units);
        units.map(String::as_str).find(|unit| is_prefixed(unit) && !is_electric(unit))
    }

    /// Where a percent sign stands beside `column`, if it does.
    pub(super) fn stray_percent(&self, column: usize) -> Option<&str> {
        let mut own = self.strays.0.get(&Some(column))?.iter();
        own.find(|stray| stray.units.iter().any(|unit| is_percent(unit))).map(|stray| stray.place)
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
        let Stray { text, place, .. } = self.strays.of(column).find(is_off)?;
        Some(self.message(0, format!(
            "{} stands {place}, but a unit counts only in the header itself, so the amounts are not converted to {common}",
            quoted(text)
        )))
    }
}
