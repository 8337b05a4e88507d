//! Units of time in headers: `time (min)`, `mttr_hours`, `capacity (veh/h)`.

use std::fmt;

use ctmf_graph::Amount;

use super::{Bound, Field, Relation, relate, travel, unit_of};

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
            "a" | "y" | "yr" | "yrs" | "year" | "years" => Self::YEAR,
            _ => return None,
        })
    }

    /// That of the times under `header`.
    pub(super) fn of(header: &str) -> Option<Self> {
        Self::called(&unit_word(header))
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
        let rates = unit.and_then(|unit| match relate(unit, "W") {
            Relation::Power(_) => Some(TimeUnit::HOUR),
            _ => TimeUnit::of_rate(unit),
        });
        let headers =
            bounds.iter().flat_map(|own| [Field::Mttf, Field::Mttr].map(|field| own.header(field)));
        let units = headers.flatten().filter_map(TimeUnit::of);
        let failures = units.min_by_key(|&unit| (unit != TimeUnit::HOUR, unit));
        Self {
            travel: bounds.iter().filter_map(travel::unit_of_times).min(),
            failures: failures
                .map(|own| rates.filter(|&unit| unit >= TimeUnit::HOUR).unwrap_or(own)),
            rates,
        }
    }

    /// What the times under `header` are multiplied by, and what to say of it.
    pub(super) fn conversion(self, field: Field, header: &str) -> Option<(Amount, String)> {
        let common = match field {
            Field::Time => self.travel?,
            Field::Mttf | Field::Mttr => self.failures?,
            _ => return None,
        };
        let own = TimeUnit::of(header).filter(|&own| own != common)?;
        Some((own.counted_in(common), format!("is converted from {own}s to {common}s")))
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
