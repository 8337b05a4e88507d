//! An arc's travel time: as given, or else its length over its speed.

use ctmf_graph::Amount;

use super::clock::{Clock, TimeUnit, unit_word};
use super::headers::matches;
use super::{Bound, Field, Reader, Row, unit_of};
use crate::Message;
use crate::error::quoted;

/// Quotients are cut, so that one that is a whole number of steps is never rounded up past it.
const DECIMALS: u32 = 15;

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

/// Whether a price is for some length too, as in `$/km`, `$/MWh/km` and `$/tkm`.
pub(super) fn is_by_length(price: &str) -> bool {
    let price = price.to_lowercase().replace(" per ", "/");
    let mut words =
        price.split_once('/').unwrap_or_default().1.split(['/', '-', '.', '*', '·', ' ', '(', ')']);
    words.any(|word| metres(word).is_some() || word.ends_with("km"))
}

/// The metres in a unit of the length and of the speed, and the speed's unit of time.
fn units(bound: &Bound) -> Option<(Amount, Amount, TimeUnit)> {
    let speed = unit_word(bound.header(Field::Speed)?);
    let (distance, time) = match &*speed {
        "kph" | "kmh" | "kmph" => ("km", "h"),
        "mph" => ("mi", "h"),
        speed => speed.split_once('/')?,
    };
    let length = metres(&unit_word(bound.header(Field::Length)?))?;
    Some((length, metres(distance)?, TimeUnit::called(time)?))
}

/// The unit that a table's travel times come in, if its headers or their source say.
pub(super) fn unit_of_times(bound: &Bound) -> Option<TimeUnit> {
    match bound.header(Field::Time) {
        Some(_) if is_osmnx(bound) => TimeUnit::called("s"),
        Some(header) => TimeUnit::of(header),
        None => Some(units(bound)?.2),
    }
}

/// Whether the times are those that OSMnx works out from its speeds.
fn is_osmnx(bound: &Bound) -> bool {
    let has = |name| bound.table.headers.iter().any(|header| header == name);
    bound.header(Field::Time) == Some("travel_time") && has("osmid") && has("speed_kph")
}

/// What a table's lengths and speeds are multiplied by, for a quotient in the unit of `clock`.
pub(super) fn pace(bound: &Bound, clock: Clock) -> Option<[Amount; 2]> {
    let (length, speed, time) = units(bound)?;
    Some([&length * &time.counted_in(clock.travel?), speed])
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
        let [length_unit, speed_unit] = self.pace.as_ref()?;
        let time = (&length * length_unit).divided_by(&(&speed * speed_unit), DECIMALS);
        time.or_else(|| self.refuse(row, self.bound.first(Field::Speed)?, "gives no travel time"))
    }
}

/// What to note of a network table's travel times, or why it has none.
pub(crate) fn account_for_times(bound: &Bound, clock: Clock) -> Result<Option<Message>, Message> {
    let say = |text: String| bound.table.message(0, text);
    match (
        bound.has(Field::Time),
        bound.header(Field::Length).map(quoted),
        bound.header(Field::Speed).map(quoted),
        units(bound).and(clock.travel),
    ) {
        (true, ..) => Ok(is_osmnx(bound).then(|| {
            say("\"travel_time\" is taken to be in seconds, as in OSMnx; a unit in its name says otherwise".into())
        })),
        (_, Some(length), Some(speed), Some(unit)) => Ok(Some(say(format!(
            "the time is {length} over {speed}, in {unit}s; the step counts in {unit}s too"
        )))),
        (_, Some(length), Some(speed), None) => Err(say(format!(
            "there is no time, and {length} over {speed} needs the units of both in their headers, as in \"length (km)\" and \"speed (km/h)\""
        ))),
        (_, length, speed, _) => {
            let half = length
                .map(|own| format!("; {own} needs a speed"))
                .or(speed.map(|own| format!("; {own} needs a length")));
            let lack = || say(format!("{}{}", bound.lacks(Field::Time), half.unwrap_or_default()));
            Err(misfit(bound).unwrap_or_else(lack))
        }
    }
}

/// The bad value for which a column of times, lengths or speeds was left out.
fn misfit(bound: &Bound) -> Option<Message> {
    let fields = [Field::Time, Field::Length, Field::Speed];
    let is_wanted = |header| fields.iter().any(|&own| matches(bound.kind, own, header).is_some());
    let mut misfits = bound.table.misfits.iter();
    misfits.find(|own| is_wanted(&bound.table.headers[own.0])).map(|own| own.1.clone())
}

/// The time that a column's rates are for: a unit, or else one with a number.
type Span = (Option<TimeUnit>, Option<String>);

/// Those headers of the capacity and the reverse capacity that say for what time their rates are.
fn spans(bound: &Bound) -> impl Iterator<Item = (&str, Span)> {
    let headers = [Field::Capacity, Field::Reverse].into_iter().flat_map(|own| bound.header(own));
    let spans = headers.map(|header| (header, (TimeUnit::of_rate(header), odd_span(header))));
    spans.filter(|(_, span)| *span != (None, None))
}

/// Refuses capacities that are rates for different times, in one table or in several.
pub(crate) fn check_spans<'a>(bounds: impl Iterator<Item = &'a Bound>) -> Result<(), Message> {
    let mut all = bounds.flat_map(|bound| spans(bound).map(move |own| (&bound.table, own)));
    let Some((first_table, (first, span))) = all.next() else { return Ok(()) };
    let Some((table, (other, _))) = all.find(|(_, own)| own.1 != span) else { return Ok(()) };
    let place = if table.name == first_table.name {
        "".into()
    } else {
        format!(" of {}", first_table.name)
    };
    let [first, other] = [first, other].map(quoted);
    let text =
        format!("{first}{place} and {other} are not for the same time; give both in one unit");
    Err(table.message(0, text))
}

/// The time that the rates under `header` are for, if it has a number, as in `veh/15min`.
fn odd_span(header: &str) -> Option<String> {
    let unit = unit_of(header)?.to_lowercase().replace(" per ", "/").replace(' ', "");
    let mut below = unit.split('/').skip(1);
    below.find(|part| part.starts_with(|c: char| c.is_ascii_digit())).map(String::from)
}

/// The travel time that a network table's capacities are rates for, and why; if the table says.
pub(crate) fn account_for_rates(
    bound: &Bound,
    clock: Clock,
) -> Result<Option<(Amount, String)>, Message> {
    let stated = bound.header(Field::Time).and_then(TimeUnit::of);
    if let Some(per) = bound.table.rates_per.filter(|_| stated.is_none()) {
        let taken = format!("capacities are taken to be for each {per} of the times");
        return Ok(Some((per.into(), format!("{taken}, as for hours and minutes"))));
    }
    let hourly = bound.table.rates_per.map(|_| ("capacity", (Some(TimeUnit::HOUR), None)));
    let Some((header, (rate, _))) = spans(bound).next().or(hourly) else { return Ok(None) };
    let Some(rate) = rate else {
        let (header, option) = (quoted(header), bound.wording.set("per", "TIME"));
        let text =
            format!("{header} is for no single unit of time; say for how long with {option}");
        return Err(bound.table.message(0, text));
    };
    let said = format!("{} is for each {rate}", quoted(header));
    Ok(Some(match clock.travel {
        None => (Amount::ONE, format!("{said}, so the times are taken to be {rate}s")),
        Some(time) if time == rate => (Amount::ONE, format!("{said}, as the times are")),
        Some(time) if rate.is_whole_in(time) => {
            let per = rate.counted_in(time);
            (per.clone(), format!("{said}, which is {per} {time}s"))
        }
        Some(time) => {
            let text = format!("{said} and the times are in {time}s; give both in one unit");
            return Err(bound.table.message(0, text));
        }
    }))
}
