//! Units of time in headers: `time (min)`, `mttr_hours`, `capacity (veh/h)`.

use std::fmt;

use ctmf_graph::Amount;

use super::{Bound, Field, Use, is_watts, travel, unit_of};
use crate::error::quoted;

/// A factor that is no finite decimal is cut where a float cannot tell.
const DECIMALS: u32 = 24;

/// A unit of time: its milliseconds, and its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TimeUnit(u64, &'static str);

impl TimeUnit {
    pub(crate) const HOUR: Self = Self(3_600_000, "hour");
    /// Of 8,760 hours.
    pub(super) const YEAR: Self = Self(31_536_000_000, "year");

    /// From a word in lower case.
    pub(super) fn called(word: &str) -> Option<Self> {
        Some(match word {
            "ms" | "millisecond" | "milliseconds" => Self(1, "millisecond"),
            "s" | "sec" | "secs" | "second" | "seconds" => Self(1000, "second"),
            "min" | "mins" | "minute" | "minutes" => Self(60_000, "minute"),
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::HOUR,
            "d" | "day" | "days" => Self(86_400_000, "day"),
            "wk" | "week" | "weeks" => Self(604_800_000, "week"),
            "mo" | "month" | "months" => Self(Self::YEAR.0 / 12, "month"),
            "a" | "y" | "yr" | "yrs" | "year" | "years" => Self::YEAR,
            _ => return None,
        })
    }

    /// That of the times under `header`.
    pub(super) fn of(header: &str) -> Option<Self> {
        Self::called(unit_word(header).trim_end_matches('.'))
    }

    /// That which the rates under `header` are for.
    pub(super) fn of_rate(header: &str) -> Option<Self> {
        let header = header.to_lowercase().replace('/', " per ");
        let words = header.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let words = Vec::from_iter(words);
        let mut below = words.windows(2).filter(|pair| pair[0] == "per");
        let is_hourly = words.iter().any(|word| ["vph", "vphpl", "pcph", "pcphpl"].contains(word));
        below.find_map(|pair| Self::called(pair[1])).or(is_hourly.then_some(Self::HOUR))
    }

    pub(crate) fn milliseconds(self) -> u64 {
        self.0
    }

    /// How many of `other` it is.
    pub(super) fn counted_in(self, other: Self) -> Amount {
        Amount::from(self.0).divided_by(&other.0.into(), DECIMALS).unwrap_or_default()
    }

    pub(super) fn is_whole_in(self, other: Self) -> bool {
        self.0.is_multiple_of(other.0)
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.1)
    }
}

/// A header's unit, or else its last word, in lower case.
pub(super) fn unit_word(header: &str) -> String {
    let word = unit_of(header).or_else(|| header.rsplit(['_', ' ']).next());
    word.unwrap_or_default().to_lowercase().replace(' ', "")
}

/// The units that times are converted to, where any header has one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    /// Of travel times: the shortest, so that none is rounded.
    pub(crate) travel: Option<TimeUnit>,
    /// Of times to failure and to repair: that of the rates, if it is an hour or more; or else hours
    /// if any is in those, and else the shortest.
    pub(crate) failures: Option<TimeUnit>,
    /// What the rates are for. Watts are for an hour, as they go with watt-hours.
    pub(crate) rates: Option<TimeUnit>,
}

impl Clock {
    /// `unit` is that of the amounts.
    pub(crate) fn new(bounds: &[Bound], unit: Option<&str>) -> Self {
        let rates = unit.and_then(|unit| {
            if is_watts(unit) { Some(TimeUnit::HOUR) } else { TimeUnit::of_rate(unit) }
        });
        let fields = [Field::Mttf, Field::Mttr];
        let headers = Vec::from_iter(
            bounds.iter().flat_map(|own| fields.map(|field| own.header(field))).flatten(),
        );
        let of_rates = rates.filter(|&unit| unit >= TimeUnit::HOUR && !headers.is_empty());
        let units = headers.into_iter().filter_map(TimeUnit::of);
        Self {
            travel: bounds.iter().filter_map(travel::unit_of_times).min(),
            failures: of_rates.or(units.min_by_key(|&unit| (unit != TimeUnit::HOUR, unit))),
            rates,
        }
    }

    /// What the times in a column are multiplied by, and what to say of it.
    pub(super) fn conversion(self, bound: &Bound, used: Use) -> Option<(Amount, String)> {
        let (common, partner) = match used.field {
            Field::Time => (self.travel?, None),
            Field::Mttf => (self.failures?, bound.header(Field::Mttr)),
            Field::Mttr => (self.failures?, bound.header(Field::Mttf)),
            _ => return None,
        };
        let header = bound.header_of(used);
        let of_partner = || TimeUnit::of(partner.filter(|_| unit_of(header).is_none())?);
        let own = match used.field {
            Field::Time => travel::unit_of_times(bound),
            _ => TimeUnit::of(header).or_else(of_partner),
        };
        let own = own.filter(|&own| own != common)?;
        Some((own.counted_in(common), format!("is converted from {own}s to {common}s")))
    }

    /// What to say of a column of times or failure rates whose unit is not understood in full.
    pub(super) fn doubt(field: Field, header: &str) -> Option<String> {
        const COUNTS: [&str; 9] =
            ["", "per", "1", "f", "failures", "faults", "outages", "events", "occ"];
        let unit = unit_of(header)?;
        let taken = match field {
            Field::Time | Field::Mttf | Field::Mttr if TimeUnit::of(header).is_none() => {
                "as it stands".into()
            }
            Field::FailureRate => {
                let words = unit.to_lowercase();
                let is_plain =
                    |word: &str| COUNTS.contains(&word) || TimeUnit::called(word).is_some();
                let span = TimeUnit::of_rate(unit).unwrap_or(TimeUnit::YEAR);
                let is_known = words.split([' ', '/', '.']).all(is_plain);
                (!is_known).then(|| format!("as the row's failures for each {span}"))?
            }
            _ => return None,
        };
        Some(format!("is in {}, which cannot be converted, so it is taken {taken}", quoted(unit)))
    }

    /// The time that a table's failure rate counts in.
    pub(super) fn span_of_failure_rate(self, bound: &Bound) -> f64 {
        let own = bound.header(Field::FailureRate).and_then(TimeUnit::of_rate);
        own.unwrap_or(TimeUnit::YEAR).counted_in(self.failures.unwrap_or(TimeUnit::HOUR)).to_f64()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_name_their_units_in_many_ways() {
        let name = |unit: Option<TimeUnit>| unit.map_or("", |unit| unit.1);
        for (header, unit) in [
            ("Time (min)", "minute"),
            ("travel_time_s", "second"),
            ("minutes", "minute"),
            ("MTTF Hr", "hour"),
            ("mttf [years]", "year"),
            ("time (m)", ""),
            ("time", ""),
        ] {
            assert_eq!(name(TimeUnit::of(header)), unit, "{header}");
        }
        for (header, unit) in [
            ("Capacity (veh/h)", "hour"),
            ("capacity (pcu / lane / hr)", "hour"),
            ("capacity (people per minute)", "minute"),
            ("capacity_vph", "hour"),
            ("failure_rate (1/yr)", "year"),
            ("capacity (per lane)", ""),
            ("capacity (h)", ""),
        ] {
            assert_eq!(name(TimeUnit::of_rate(header)), unit, "{header}");
        }
    }
}
