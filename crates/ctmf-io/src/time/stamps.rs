//! Labels of periods that are dates and times.

use ctmf_graph::Amount;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::Wording;
use crate::error::quoted;
use crate::table::TimeUnit;

/// A minute, a day and a week, in seconds: a rate may well be for one of them.
const OTHER_UNITS: [i64; 3] = [60, 86_400, 604_800];

/// Dates as spreadsheets save them. A year of two digits passes too, as only the gaps count.
const DATES: [&str; 7] =
    ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%Y/%m/%d", "%Y.%m.%d", "%d-%b-%Y"];
const TIMES: [&str; 4] = ["%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M:%S %p"];

fn iso_moment(label: &str) -> Option<Timestamp> {
    // Digits alone would pass for a date.
    let label = Some(label).filter(|label| label.contains('-'))?;
    label.parse().ok().or_else(|| Offset::UTC.to_timestamp(label.parse::<DateTime>().ok()?).ok())
}

fn time_of_day(text: &str) -> Option<Time> {
    TIMES.iter().find_map(|format| Time::strptime(format, text).ok())
}

/// A date in `format`, perhaps with a time. Of a span, such as ENTSO-E writes, the start counts.
fn local_moment(label: &str, format: &str) -> Option<Timestamp> {
    let start = label.split(" - ").next()?;
    let (date, time) = start.split_once(' ').unwrap_or((start, "0:00"));
    let moment = Date::strptime(format, date).ok()?.to_datetime(time_of_day(time)?);
    Offset::UTC.to_timestamp(moment).ok()
}

/// Times without a date, each taken as the next of its kind.
fn clock_moments(labels: &[String]) -> Option<Vec<Timestamp>> {
    let mut latest = DateTime::default();
    let next = |label: &String| {
        let time = time_of_day(label)?;
        let day = if time < latest.time() { latest.date().tomorrow().ok()? } else { latest.date() };
        latest = day.to_datetime(time);
        Offset::UTC.to_timestamp(latest).ok()
    };
    labels.iter().map(next).collect()
}

fn gaps(moments: &[Timestamp]) -> impl Iterator<Item = SignedDuration> {
    moments.windows(2).map(|pair| pair[1].duration_since(pair[0]))
}

/// How many gaps, from the first, are as long as that and above 0.
fn even_gaps(moments: &[Timestamp]) -> usize {
    let first = gaps(moments).next();
    gaps(moments).take_while(|&gap| Some(gap) == first && gap.is_positive()).count()
}

/// The moments that all `labels` stand for. Where day and month could be either way round, the
/// reading that stays even for longer counts, unless even the first gap is in doubt.
fn moments(labels: &[String]) -> Option<Vec<Timestamp>> {
    let all = |moment: &dyn Fn(&str) -> Option<Timestamp>| -> Option<Vec<_>> {
        labels.iter().map(|label| moment(label)).collect()
    };
    all(&iso_moment).or_else(|| clock_moments(labels)).or_else(|| {
        let readings = DATES.iter().filter_map(|format| all(&|label| local_moment(label, format)));
        let readings = Vec::from_iter(readings);
        let best = readings.iter().max_by_key(|own| even_gaps(own))?;
        readings.iter().all(|own| gaps(own).next() == gaps(best).next()).then(|| best.clone())
    })
}

/// What to say if `labels` are not one period apart. `unit` is that of the step, if it is known.
pub(super) fn doubt(
    labels: &[String],
    has_step: bool,
    unit: Option<TimeUnit>,
    wording: Wording,
) -> Option<String> {
    let moments = moments(labels)?;
    let (first, place) = (gaps(&moments).next()?, even_gaps(&moments));
    if place + 1 < labels.len() {
        let [earlier, later] = [place, place + 1].map(|own| quoted(&labels[own]));
        return Some(format!(
            "the labels are not evenly spaced, first from {earlier} to {later}; each row counts as one period, in its order"
        ));
    }
    if has_step || (unit.is_none() && OTHER_UNITS.contains(&first.as_secs())) {
        return None;
    }
    let unit = unit.unwrap_or(TimeUnit::HOUR);
    let count = Amount::from(first.as_millis()).divided_by(&unit.milliseconds().into(), 9)?;
    let step = wording.set("step", &count.to_string());
    (count != Amount::ONE).then(|| {
        format!("the labels are {first:#} apart, and a period lasts 1; in {unit}s, that is {step}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(labels: &str, has_step: bool, is_hourly: bool) -> String {
        let labels = Vec::from_iter(labels.split(',').map(String::from));
        doubt(&labels, has_step, is_hourly.then_some(TimeUnit::HOUR), Wording::Command)
            .unwrap_or_default()
    }

    #[test]
    fn only_labels_that_belie_the_step_are_doubted() {
        let quarters = "2030-01-01 23:45,2030-01-02 00:00,2030-01-02T00:15:00";
        assert!(said(quarters, false, false).ends_with("--step 0.25"));
        assert_eq!(said(quarters, true, false), "");
        let days = "2030-02-28,2030-03-01";
        assert_eq!(said(days, false, false), "");
        assert!(said(days, false, true).ends_with("--step 24"));
        assert!(said("2030-01-02,2030-01-01", true, false).contains("not evenly"));
        assert!(said("2030-01-01,2030-01-02,2030-01-04", true, false).contains("\"2030-01-04\""));
        let summer = "2030-03-31 00:00+01:00,2030-03-31 01:00+01:00,2030-03-31 03:00+02:00";
        for labels in [summer, "20300101,20300105,20300106", "Mon 0,Mon 1", "2030-01-01"] {
            assert_eq!(said(labels, false, true), "", "{labels}");
        }
    }

    #[test]
    fn dates_and_times_count_as_spreadsheets_save_them() {
        for quarters in [
            "01/02/2030 23:30,01/02/2030 23:45,02/02/2030 00:00",
            "2/1/2030 23:30,2/1/2030 23:45,2/2/2030 0:00",
            "2/28/32 11:45:00 PM,2/29/32 12:00:00 AM",
            "31.12.2030 23:45 - 01.01.2031 00:00,01.01.2031 00:00 - 01.01.2031 00:15",
            "2030/01/02 10:00,2030/01/02 10:15",
            "23:30,23:45,0:00:00",
        ] {
            assert!(said(quarters, false, true).ends_with("--step 0.25"), "{quarters}");
        }
        assert!(said("12/01/2030,13/01/2030", false, true).ends_with("--step 24"));
        assert!(said("31-Jan-30,1-Feb-30", false, true).ends_with("--step 24"));
        let skipping = "1/2/2030 22:00,1/2/2030 23:00,2/2/2030 0:00,2/2/2030 2:00";
        assert!(said(skipping, true, true).contains("from \"2/2/2030 0:00\" to"));
        for labels in
            ["1/2/2030 9:00,1/2/2030 10:00", "01/01/2030,01/02/2030", "1.1,1.2", "23:00,24:00"]
        {
            assert_eq!(said(labels, false, true), "", "{labels}");
        }
    }
}
