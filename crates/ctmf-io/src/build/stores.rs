//! A row of the table of stores.

use ctmf_graph::Amount;
use ctmf_time::Store;

use crate::table::{Basis, Field, Reader, Row, is_percent};

pub(super) fn read(
    reader: &mut Reader,
    row: &Row<'_>,
    node: Option<u32>,
    has_priorities: bool,
) -> Option<Store> {
    let (capacity, modifier) = (reader.finite(row, Field::Capacity), reader.modifier(row));
    if capacity.is_none() && !reader.has_fault() && !modifier.is_inactive {
        return reader.refuse(row, reader.bound.first(Field::Capacity)?, "is blank");
    }
    let capacity = modifier.apply(capacity.unwrap_or_default());
    let mut store = Store::new(node? as usize, capacity.clone());
    store = reader.text(row, Field::Name).into_iter().fold(store, Store::name);
    let initial = reader.bound.first(Field::Initial).and_then(|used| {
        let is_share = reader.bound.unit_of(used).is_some_and(is_percent)
            || row.is_percentage(used.column)
            || row.get(used.column).text().ends_with('%');
        let initial = reader.share(row, used).filter(|_| !modifier.is_inactive)?;
        Some(if is_share { &initial * &capacity } else { initial })
    });
    store = initial.into_iter().fold(store, Store::initial);

    let power = reader.limit(row, Field::Power).unwrap_or(Amount::UNLIMITED);
    let ways =
        [[Field::Charge, Field::ChargeEfficiency], [Field::Discharge, Field::DischargeEfficiency]];
    let [(charge, kept_in), (discharge, kept_out)] = ways.map(|[rate, efficiency]| {
        let rate = reader.limit(row, rate).unwrap_or_else(|| power.clone());
        match reader.bound.first(efficiency).and_then(|used| reader.share(row, used)) {
            // That is how PyPSA's reservoirs say that they have no pump.
            Some(kept) if kept.is_zero() && (rate.is_zero() || reader.bound.table.is_standard) => {
                (Amount::ZERO, Amount::ONE)
            }
            kept => (rate, kept.unwrap_or(Amount::ONE)),
        }
    });
    store =
        store.rates(charge, discharge).efficiencies(kept_in, kept_out).outage(reader.outage(row));
    if let Some((mttf, mttr)) = reader.extra(row).and_then(|extra| extra.mean_times) {
        store = store.failure(mttf, mttr);
    }

    let Some(used) = reader.bound.first(Field::Weight).or(reader.bound.first(Field::Priority))
    else {
        return Some(store);
    };
    // Pywr fills first what has the most negative cost.
    let is_cost = used.basis == Basis::Guessed && reader.bound.is_called(Field::Weight, "cost");
    let weight = match reader.number(row, used) {
        None => return Some(store),
        Some(_) if (used.field == Field::Priority) != has_priorities => {
            let own = if has_priorities { "priorities" } else { "weights" };
            reader.refuse(row, used, format!("cannot be ranked among commodities that have {own}"))
        }
        Some(cost) if is_cost && cost > Amount::ZERO => {
            reader.refuse(row, used, "would be a cost, which no store has")
        }
        Some(weight) => reader.checked(row, used, if is_cost { weight.abs() } else { weight }),
    };
    Some(weight.into_iter().fold(store, Store::weight))
}
