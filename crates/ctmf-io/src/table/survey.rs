//! What the columns that are left out hold, and whether that could matter.
//!
//! The values decide, since no list of suspicious headers could be complete. Only a header that is
//! known to be harmless keeps numbers and flags from being noted.

use super::cell::service_of;
use super::headers::{is_harmless, is_kind, matches, resembles, why_unmodelled};
use super::numbers::{is_number, least_of_list};
use super::{Bound, Cell, Field, Row, is_among, is_error_text, is_known, is_missing, plain};
use crate::error::quoted;

/// How many values of a column are looked at. Blanks do not count, so a rare value is found.
const SAMPLE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Nothing,
    Numbers,
    Flags,
    Text,
}

impl Holds {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Nothing => "nothing",
            Self::Numbers => "numbers",
            Self::Flags => "flags",
            Self::Text => "text",
        }
    }
}

/// A column that holds no field.
#[derive(Clone, Debug)]
pub(crate) struct LeftOut {
    pub(crate) column: usize,
    /// Its header, or else its position.
    pub(crate) name: String,
    pub(crate) holds: Holds,
    /// Its first value.
    pub(crate) first: String,
    pub(crate) could_matter: bool,
    /// Why it is left out, or how to use it.
    pub(crate) remark: Option<String>,
}

#[derive(Default)]
struct Sample {
    column: usize,
    values: usize,
    numbers: usize,
    flags: usize,
    /// The first three different values.
    kinds: Vec<String>,
}

impl Sample {
    fn add(&mut self, cell: Cell<'_>) {
        let text = cell.text();
        if cell.is_blank() || is_missing(&text) || is_error_text(&text) {
            return;
        }
        self.values += 1;
        if matches!(cell, Cell::Fault(_)) || is_number(&text) || least_of_list(&text).is_some() {
            self.numbers += 1;
        } else if service_of(&text).is_some() || ["x", "X", "✓", "✔"].contains(&&*text) {
            self.flags += 1;
        }
        if self.kinds.len() < 3 && !self.kinds.iter().any(|kind| *kind == text) {
            self.kinds.push(text.into());
        }
    }

    /// A generating unit is told from a unit of measure by its number, or by a name such as Diesel.
    fn has_units(&self, header: &str) -> bool {
        let is_name = |text: &str| {
            text.starts_with(char::is_uppercase) && text.contains(['a', 'e', 'i', 'o', 'u'])
        };
        let is_unit = |text: &String| {
            is_known(text) || !(is_name(text) || text.contains(|c: char| c.is_ascii_digit()))
        };
        ["unit", "units", "uom"].iter().any(|end| plain(header).ends_with(end))
            && self.kinds.iter().all(is_unit)
    }

    fn holds(&self, header: &str) -> Holds {
        // Two short words that recur are a flag in some language.
        let is_either_or = self.kinds.len() == 2
            && self.values > 2
            && self.kinds.iter().all(|kind| kind.len() <= 20)
            && !is_kind(header);
        match () {
            () if self.values == 0 => Holds::Nothing,
            () if self.numbers == 0 && header.eq_ignore_ascii_case("type") => Holds::Text,
            () if 2 * self.numbers >= self.values => Holds::Numbers,
            () if 2 * (self.flags + self.numbers) >= self.values || is_either_or => Holds::Flags,
            () => Holds::Text,
        }
    }
}

pub(super) struct Survey {
    open: Vec<Sample>,
    done: Vec<Sample>,
}

impl Survey {
    pub(super) fn new(bound: &Bound) -> Self {
        let table = &bound.table;
        let is_left_out = |&column: &usize| {
            let is_structure = table.headers[column].is_empty()
                && (table.by_attribute || table.is_standard || column == 0);
            let filters = bound.filters.iter().any(|filter| filter.0 == column);
            !(bound.is_used(column) || filters || is_structure || table.spare.contains(&column))
        };
        let columns = (0..table.headers.len()).filter(is_left_out);
        Self {
            open: columns.map(|column| Sample { column, ..Sample::default() }).collect(),
            done: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, row: &Row<'_>) {
        if !self.open.is_empty() {
            self.open.iter_mut().for_each(|sample| sample.add(row.get(sample.column)));
            self.done.extend(self.open.extract_if(.., |sample| sample.values == SAMPLE));
        }
    }

    pub(super) fn finish(mut self, bound: &Bound) -> Vec<LeftOut> {
        self.done.append(&mut self.open);
        self.done.sort_by_key(|sample| sample.column);
        let judge = |sample: &Sample| {
            let (column, header) = (sample.column, &bound.table.headers[sample.column]);
            let holds = sample.holds(header);
            let of_units =
                || sample.has_units(header).then(|| "a unit counts only in a header".into());
            let lookalike = bound.lookalike(header).filter(|_| holds != Holds::Nothing);
            let remark = lookalike.clone().or_else(|| bound.remark(column, holds));
            let of_nested = || sample.kinds.iter().find_map(|text| bound.nested_field(text));
            let remark =
                remark.or_else(of_units).or_else(of_nested).filter(|_| holds != Holds::Nothing);
            let is_doubtful =
                matches!(holds, Holds::Numbers | Holds::Flags) && !is_harmless(header);
            let could_matter = !bound.table.is_standard
                && (is_doubtful
                    || (bound.table.misfit(column).is_some() && holds != Holds::Nothing)
                    || (remark.is_some() && !is_kind(header) && !is_harmless(header)));
            let name =
                if header.is_empty() { format!("column {}", column + 1) } else { header.clone() };
            (!header.is_empty() || holds != Holds::Nothing).then_some(LeftOut {
                column,
                name,
                holds,
                first: sample.kinds.first().cloned().unwrap_or_default(),
                could_matter: could_matter || lookalike.is_some(),
                remark,
            })
        };
        self.done.iter().filter_map(judge).collect()
    }
}

impl Bound {
    /// Why a column that is added to a standard table does not count, though it seems to.
    fn lookalike(&self, header: &str) -> Option<String> {
        let table = Some(&self.table).filter(|own| !own.lookalikes.is_empty())?;
        let numbers = table.fixed.iter().filter(|own| !own.0.is_text());
        let mut attributes = numbers.flat_map(|own| table.headers[own.1].split(" * "));
        if let Some(own) = attributes.find(|own| is_among(header, own)) {
            return (own != header).then(|| format!("only a column called exactly {own} counts"));
        }
        let field = table.lookalikes.iter().find(|field| is_among(header, field.name()))?;
        Some(format!("to use it, add {}", self.flag(*field, header)))
    }

    /// What to say of a cell that is an object with a field among its keys.
    fn nested_field(&self, text: &str) -> Option<String> {
        let keys = text.strip_prefix('{')?.split([',', '{']).filter_map(|own| own.split_once(':'));
        let counts = |field: &&Field| !field.is_text() && !matches!(field, Field::X | Field::Y);
        let fields = self.kind.fields().iter().filter(counts);
        let key = keys
            .map(|(key, _)| key.trim().trim_matches(['"', '\'']))
            .find(|key| fields.clone().any(|&field| matches(self.kind, field, key).is_some()))?;
        Some(format!("its {} is nested, and is not read", quoted(key)))
    }

    fn remark(&self, column: usize, holds: Holds) -> Option<String> {
        let header = &self.table.headers[column];
        if let Some(misfit) = self.table.misfit(column) {
            let line = misfit.line().map_or(String::new(), |line| format!("on line {line}, "));
            return Some(format!("{line}{}", misfit.text()));
        }
        let may_be = |field: &&Field| {
            ((field.is_amount() && holds != Holds::Flags)
                || matches!(
                    field,
                    Field::Weight | Field::Priority | Field::Outage | Field::Factor | Field::Active
                ))
                && !self.has(**field)
                && resembles(self.kind, **field, header)
        };
        let advice = |&field: &Field| {
            format!("if it is the {}, add {}", field.name(), self.flag(field, header))
        };
        let is_cost = [Field::Cost, Field::Priority].into_iter().any(|field| {
            self.kind.fields().contains(&field)
                && field.purpose(self.kind).is_some()
                && matches(self.kind, field, header).is_some()
        });
        if is_cost && self.is_for_travel {
            return Some("an evacuation goes by time alone".into());
        } else if is_cost && !self.has(Field::Cost) {
            return Some(format!("it counts with {}", self.wording.set("routes", "cheapest")));
        }
        why_unmodelled(self.kind, header)
            .map(String::from)
            .or_else(|| self.open.iter().find(may_be).map(advice))
    }
}
