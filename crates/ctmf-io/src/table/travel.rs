//! An arc's travel time: as given, or else its length over its speed.

use ctmf_graph::Amount;

use super::{Bound, Field, Reader, Row, unit_of};
use crate::Message;
use crate::error::quoted;

/// Quotients are cut, so that one that is a whole number of steps is never rounded up past it.
const DECIMALS: u32 = 15;

fn unit(bound: &Bound, field: Field) -> Option<String> {
    let header = bound.header(field)?;
    Some(
        unit_of(header)
            .or_else(|| header.rsplit(['_', ' ']).next())?
            .to_lowercase()
            .replace(' ', ""),
    )
}

fn metres(unit: &str) -> Option<Amount> {
    match unit {
        "m" | "metres" | "meters" => "1",
        "km" => "1000",
        "mi" | "mile" | "miles" => "1609.344",
        "ft" | "feet" => "0.3048",
        _ => return None,
    }
    .parse()
    .ok()
}

/// The metres in a unit of the length and of the speed, and the speed's unit of time.
fn units(bound: &Bound) -> Option<(Amount, Amount, &'static str)> {
    let speed = unit(bound, Field::Speed)?;
    let (distance, time) = match &*speed {
        "kph" | "kmh" | "kmph" => ("km", "h"),
        "mph" => ("mi", "h"),
        speed => speed.split_once('/')?,
    };
    let time = [("h", "hours"), ("hr", "hours"), ("min", "minutes"), ("s", "seconds")]
        .into_iter()
        .find(|own| own.0 == time)?
        .1;
    Some((metres(&unit(bound, Field::Length)?)?, metres(distance)?, time))
}

impl Reader {
    pub(super) fn travel_time(&mut self, row: &Row<'_>) -> Option<Amount> {
        if !self.bound.has(Field::Time) && !self.bound.has(Field::Speed) {
            return None;
        }
        let mut given = |field| match self.finite(row, field) {
            None if self.was_inactive => Some(Amount::ONE),
            None if !self.has_fault() => self.refuse(row, self.bound.first(field)?, "is blank"),
            value => value,
        };
        if let Some(time) = given(Field::Time) {
            return Some(time);
        }
        let (length, speed) = given(Field::Length).zip(given(Field::Speed))?;
        let (length_unit, speed_unit, _) = units(&self.bound)?;
        let time = (&length * &length_unit).divided_by(&(&speed * &speed_unit), DECIMALS);
        time.or_else(|| self.refuse(row, self.bound.first(Field::Speed)?, "gives no travel time"))
    }
}

/// What to note of a network table's travel times, or why it has none.
pub(crate) fn account_for_times(bound: &Bound) -> Result<Option<Message>, Message> {
    let say = |text: String| bound.table.message(0, text);
    match (
        bound.has(Field::Time),
        bound.header(Field::Length).map(quoted),
        bound.header(Field::Speed).map(quoted),
        units(bound),
    ) {
        (true, ..) => Ok(None),
        (_, Some(length), Some(speed), Some((.., unit))) => Ok(Some(say(format!(
            "the time is {length} over {speed}, in {unit}; the step and the rates count in {unit} too"
        )))),
        (_, Some(length), Some(speed), None) => Err(say(format!(
            "there is no time, and {length} over {speed} needs the units of both in their headers, as in \"length (km)\" and \"speed (km/h)\""
        ))),
        (_, length, speed, _) => {
            let half = length
                .map(|own| format!("; {own} needs a speed"))
                .or(speed.map(|own| format!("; {own} needs a length")));
            Err(say(format!("{}{}", bound.lacks(Field::Time), half.unwrap_or_default())))
        }
    }
}
