//! The series of a PyPSA folder.

use std::collections::HashMap;

use ctmf_graph::Amount;
use ctmf_time::Quantity;

use super::Course;
use super::items::{Item, Items, Reach};
use super::sheet::{Holds, Meaning, Sheet};
use crate::error::quoted;
use crate::formats::{FolderSeries, Part};

impl Course<'_> {
    pub(super) fn add_series(&mut self, series: &FolderSeries) {
        let items = Items::new(series.kind, &self.assembly.draft, self.problem);
        let listed = items
            .all
            .iter()
            .filter(|item| item.extra.is_some_and(|extra| *extra.table == series.list));
        let by_name: HashMap<&str, _> = listed.map(|item| (&*item.name, item)).collect();
        let mut accounts = self.assembly.accounts.iter();
        let Some(account) = accounts.find(|account| account.bound.table.name == series.list) else {
            let text = format!("left out, as is {}, whose rows it is for", series.list);
            return self.log.note(series.table.message(0, text));
        };
        let meaning = |header: &str| match by_name.get(header) {
            Some(&item) => Meaning::Items(item),
            None if account.filtered > 0 || series.factors.contains_key(header) => Meaning::Skipped,
            None => Meaning::Nothing(format!(
                "{} has no row {} that this can apply to",
                series.list,
                quoted(header)
            )),
        };
        let (table, settings) = (&series.table, &self.assembly.settings);
        let Some(sheet) = Sheet::read(table, Holds::Series, meaning, settings, &mut self.log)
        else {
            return;
        };
        if !self.fit(&sheet, false) {
            return;
        }
        for (item, values) in sheet.columns.into_iter().filter(|own| own.0.is_active()) {
            let name = quoted(&item.name);
            if series.part == Part::Reverse && values.iter().any(|share| *share > Amount::ZERO) {
                let text =
                    format!("{name} is at times above 0, but ctmf does not model lower bounds");
                self.log.note(table.message(0, text));
            }
            let quantity = match item.quantity {
                Quantity::Arc(arc) if series.part == Part::Reverse => Quantity::Reverse(arc),
                quantity => quantity,
            };
            if series.part == Part::Negative {
                self.gifts.insert(item.name.clone(), quantity);
            }
            match amounts(series, item, values) {
                Ok(values) => _ = self.values.insert(quantity, (Reach::Folder, values)),
                Err(period) => self.log.error(table.message(
                    0,
                    format!("{name} is negative in period {}, which ctmf cannot model", period + 1),
                )),
            }
        }
    }

    /// Ends what the load `name` gives by the folder's series, as a profile has replaced that.
    pub(super) fn end_gift(&mut self, name: &str) {
        let gift = self.gifts.get(name).and_then(|source| self.values.get_mut(source));
        if let Some((Reach::Folder, values)) = gift {
            values.fill(Amount::ZERO);
        }
    }
}

/// What `item` has in each period, or the first period in which that is negative.
fn amounts(
    series: &FolderSeries,
    item: &Item<'_>,
    mut values: Vec<Amount>,
) -> Result<Vec<Amount>, usize> {
    let factor = series.factors.get(&item.name).unwrap_or(&Amount::ONE);
    let nominal = item.extra.and_then(|extra| extra.nominal.as_ref());
    let size = nominal.cloned().unwrap_or_else(|| factor.abs());
    for (period, value) in values.iter_mut().enumerate() {
        let is_negative = !value.is_zero() && value.is_negative() != factor.is_negative();
        *value = match (series.part, is_negative) {
            (Part::Whole, true) => return Err(period),
            (_, true) if value.is_unlimited() => return Err(period),
            (Part::Positive, true) | (Part::Negative | Part::Reverse, false) => Amount::ZERO,
            _ => &value.abs() * &size,
        };
    }
    Ok(values)
}
