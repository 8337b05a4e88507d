//! The units of profiles, beside those of the tables whose amounts they replace.

use super::items::Items;
use super::sheet::Sheet;
use crate::Message;
use crate::assembly::Assembly;
use crate::error::{Log, quoted};
use crate::table::{
    Bound, Field, Kind, Relation, Table, Use, is_known, is_percent, is_watts, relate, stem, unit_of,
};

pub(super) struct Units<'a> {
    assembly: &'a Assembly,
    /// The first that a store or a profile has, with its table. It counts if no other table has one.
    first: Option<(String, String)>,
}

impl<'a> Units<'a> {
    pub(super) fn new(assembly: &'a Assembly, log: &mut Log) -> Self {
        let mut units = Self { assembly, first: None };
        let bounds = assembly.accounts.iter().map(|account| &account.bound);
        for bound in bounds.filter(|bound| bound.kind == Kind::Stores) {
            let amounts = bound
                .uses
                .iter()
                .filter(|used| used.field.is_amount() || used.field == Field::Initial);
            for unit in amounts.clone().filter_map(|&used| unit_of(bound.header_of(used))) {
                log.keep(units.meet(unit, &bound.table));
            }
            if let Some(common) = &assembly.settings.conventions.unit {
                note_bare(bound, amounts.copied(), common, log);
            }
        }
        units
    }

    /// Whether stores or profiles say that the rates are for an hour, as watts are for watt-hours.
    pub(super) fn is_hourly(&self) -> bool {
        self.first.as_ref().is_some_and(|own| is_watts(stem(&own.0)))
    }

    /// With no unit to convert to, those that are given must agree.
    fn meet(&mut self, unit: &str, table: &Table) -> Result<(), Message> {
        let has_common = self.assembly.settings.conventions.unit.is_some();
        if has_common || !is_known(unit) || is_percent(unit) {
            return Ok(());
        }
        let (first, place) = self.first.get_or_insert_with(|| (unit.into(), table.name.clone()));
        if !matches!(relate(stem(unit), stem(first)), Relation::Power(power) if power != 0) {
            return Ok(());
        }
        let [unit, first] = [unit, first].map(quoted);
        Err(table.message(0, format!(
            "an amount is in {unit}, and one of {place} in {first}; to convert them, give the requirements' header a unit, as in \"requirement (MW)\""
        )))
    }

    /// Checks a profile that replaces amounts of `items`.
    pub(super) fn check<T>(&mut self, sheet: &Sheet<T>, items: &Items<'_>, log: &mut Log) {
        let mut units = sheet.units.iter().flatten();
        log.keep(units.try_for_each(|unit| self.meet(unit, &sheet.table)));

        let Some(common) = &self.assembly.settings.conventions.unit else { return };
        let mut replaced = self.assembly.accounts.iter().filter(|account| items.are_of(account));
        let converted = replaced.find_map(|account| account.bound.converted_header(common));
        if let Some(header) = converted.filter(|_| sheet.units.contains(&None)) {
            let header = quoted(header);
            log.note(sheet.table.message(0, format!(
                "a column has no unit, so it is taken in {common}, and not in that of {header}, which it replaces"
            )));
        }
    }
}

/// Speaks of a store's amount that has no unit, beside one that is converted to `common`.
fn note_bare(bound: &Bound, amounts: impl Iterator<Item = Use>, common: &str, log: &mut Log) {
    let (stated, bare): (Vec<_>, Vec<_>) = amounts.partition(|&used| bound.unit_of(used).is_some());
    let is_converted = |used: &Use| {
        let relation = bound.unit_of(*used).map(|unit| relate(stem(unit), stem(common)));
        matches!(relation, Some(Relation::Power(power)) if power != 0)
    };
    if let (Some(&bare), Some(converted)) = (bare.first(), stated.into_iter().find(is_converted)) {
        let [bare, converted] = [bare, converted].map(|used| quoted(bound.header_of(used)));
        let text = format!(
            "{bare} has no unit, so it is taken to go with {common}, and not with that of {converted}"
        );
        log.note(bound.table.message(0, text));
    }
}
