//! What the unit in a header does to the numbers under it.

use ctmf_graph::Amount;

use super::numbers::power_of_ten;
use super::units::{Relation, is_percent, is_watts, relate, stem};
use super::{Bound, Clock, Conventions, Field, Kind, TimeUnit, Use, is_known, travel};
use crate::error::quoted;

/// What the numbers are multiplied by, if anything, and what to say of it.
pub(super) type Conversion = (Option<Amount>, String);

pub(super) fn conversion(
    bound: &Bound,
    used: Use,
    conventions: &Conventions,
) -> Option<Conversion> {
    let (kind, field) = (bound.kind, used.field);
    if let Some((scale, effect)) = conventions.clock.conversion(bound, used) {
        return Some((Some(scale), effect));
    }
    if bound.holds_shares(field)
        && !bound.unit_of(used).is_some_and(is_percent)
        && let Some(place) = bound.table.stray_percent(used.column)
    {
        return remark(format!("has % as mere text {place}, so it is not read as a percentage"));
    }
    if field == Field::Cost && bound.unit_of(used).is_none() && !bound.table.is_standard {
        return of_bare_cost(conventions);
    }
    let (own, common) = (bound.unit_of(used)?, conventions.unit.as_deref());
    let is_share = is_percent(own) || ["pu", "p.u.", "p.u"].contains(&&*own.to_lowercase());
    match field {
        _ if bound.holds_shares(field) && is_percent(own) => {
            let whole = if field == Field::Initial { " of the capacity" } else { "" };
            Some((Some(power_of_ten(-2)), format!("is read as a percentage{whole}")))
        }
        Field::Time | Field::Mttf | Field::Mttr | Field::FailureRate => {
            remark(Clock::doubt(field, bound.header_of(used))?)
        }
        Field::Outage if TimeUnit::of_rate(own).is_some() || TimeUnit::called(own).is_some() => {
            remark(format!("is in {}, yet is taken as a probability", quoted(own)))
        }
        Field::Initial if is_share => remark(
            "is a share, yet is taken as an amount; a percentage would be of the capacity".into(),
        ),
        Field::Factor if kind == Kind::Profile && is_known(own) => remark(format!(
            "is in {}, yet multiplies the amounts; a profile replaces them",
            quoted(own)
        )),
        Field::Value if kind == Kind::Profile && is_share && common != Some(own) => {
            remark("is a share, yet replaces the amounts; a scale multiplies them".into())
        }
        Field::Capacity | Field::Initial if kind == Kind::Stores => of_content(own, common),
        Field::Cost => of_cost(own, conventions),
        Field::Weight => of_weight(own, common?),
        _ if !field.is_amount() => None,
        // In an evacuation, people and room are totals and capacities are rates: t beside t/h.
        _ if conventions.has_totals => {
            let converted = of_amount(stem(own), stem(common?));
            let is_total = matches!(kind, Kind::Commodities | Kind::Terminals | Kind::Sources);
            if is_total && is_rate(own) {
                return with_doubt(converted, "is a rate, yet is taken as a total");
            }
            converted
        }
        _ => of_amount(own, common?),
    }
}

fn remark(text: String) -> Option<Conversion> {
    Some((None, text))
}

fn with_doubt(conversion: Option<Conversion>, doubt: &str) -> Option<Conversion> {
    let (scale, said) = conversion.unzip();
    Some((scale.flatten(), said.map_or(doubt.into(), |said| format!("{said}, and {doubt}"))))
}

fn is_rate(unit: &str) -> bool {
    unit.contains('/') || is_watts(unit) || TimeUnit::of_rate(unit).is_some()
}

/// Any word may be a unit, such as cfs or thousands.
fn of_amount(own: &str, common: &str) -> Option<Conversion> {
    match relate(own, common) {
        Relation::Power(0) => None,
        Relation::Unknown if own.eq_ignore_ascii_case(common) => None,
        Relation::Power(power) => {
            Some((Some(power_of_ten(power)), format!("is converted from {own} to {common}")))
        }
        Relation::Different | Relation::Unknown => remark(format!(
            "is in {} and other amounts are in {}, which cannot be converted, so it is taken as it stands",
            quoted(own),
            quoted(common)
        )),
    }
}

/// What a store holds is a rate times a time: MWh beside MW, or Ml beside Ml/d.
fn of_content(own: &str, rate: Option<&str>) -> Option<Conversion> {
    if TimeUnit::called(&own.to_lowercase()).is_some() {
        return remark("is a time, yet is taken as an amount that the store holds".into());
    }
    if is_rate(own) {
        let doubt = "is a rate, yet is taken as an amount that the store holds";
        return with_doubt(rate.and_then(|rate| of_amount(own, rate)), doubt);
    }
    let common = match rate?.split_once('/') {
        Some((amount, _)) => amount.into(),
        None if own.ends_with(['h', 'H']) => format!("{}h", rate?),
        None => rate?.into(),
    };
    of_amount(own, &common)
}

/// A cost is for one unit of the amounts, or if they have none, for that of the first cost.
fn of_cost(own: &str, conventions: &Conventions) -> Option<Conversion> {
    let (money, amount) = priced(own);
    let (first_money, first_amount) = priced(conventions.price.as_deref()?);
    let common = conventions.unit.as_deref().map(stem).or(first_amount);
    let power = match amount.zip(common).map(|(amount, common)| relate(amount, common)) {
        _ if travel::is_by_length(own) => {
            return remark("is for a length, yet is taken as the cost of the whole way".into());
        }
        Some(Relation::Power(power)) => Some(power),
        Some(Relation::Different) => None,
        _ => Some(0),
    };
    let converted = match power {
        Some(0) => None,
        Some(power) => {
            let unit = conventions.unit.as_ref().or(conventions.price.as_ref())?;
            Some((Some(power_of_ten(-power)), format!("is converted to go with {unit}")))
        }
        None => {
            let text = "does not fit the units of the other columns, so it is taken as it stands";
            return remark(text.into());
        }
    };
    if money.is_empty() || first_money.is_empty() || money.eq_ignore_ascii_case(first_money) {
        return converted;
    }
    with_doubt(converted, &format!("counts one {} as one {}", quoted(money), quoted(first_money)))
}

/// What to say of a cost without a unit, if another is converted and this one stays behind.
fn of_bare_cost(conventions: &Conventions) -> Option<Conversion> {
    let (price, unit) = conventions.price.as_deref().zip(conventions.unit.as_deref())?;
    of_cost(price, conventions)?.0?;
    remark(format!("has no unit, so it is taken to go with {unit}, and not as {}", quoted(price)))
}

/// Weights come back in the results as they were given.
fn of_weight(own: &str, common: &str) -> Option<Conversion> {
    let is_off =
        matches!(relate(priced(own).1?, stem(common)), Relation::Power(power) if power != 0);
    is_off.then(|| (None, format!("is taken as it stands, though amounts are in {common}")))
}

/// The money of a price, and the amount that it is for: `$` and `MW` for `$/MWh`.
fn priced(unit: &str) -> (&str, Option<&str>) {
    let parts = unit.split_once('/').or_else(|| unit.split_once(" per "));
    let parts = parts.or_else(|| Some(("", unit.strip_prefix("per ")?)));
    parts.map_or((unit, None), |(money, amount)| (money.trim(), Some(stem(amount))))
}
