//! Labels of periods that are dates and times.

use ctmf_graph::Amount;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::Wording;
use crate::error::quoted;
use crate::table::TimeUnit;

/// A minute, a day and a week, in seconds: a rate may well be for one of them.
const OTHER_UNITS: [i64; 3] = [60, 86_400, 604_800];

fn moment(label: &str) -> Option<Timestamp> {
    // Digits alone would pass for a date.
    let label = Some(label).filter(|label| label.contains('-'))?;
    label.parse().ok().or_else(|| Offset::UTC.to_timestamp(label.parse::<DateTime>().ok()?).ok())
}

/// What to say if `labels` are not one period apart. `unit` is that of the step, if it is known.
pub(super) fn doubt(
    labels: &[String],
    has_step: bool,
    unit: Option<TimeUnit>,
    wording: Wording,
) -> Option<String> {
    let moments: Vec<_> = labels.iter().map(|label| moment(label)).collect::<Option<_>>()?;
    let mut gaps = moments.windows(2).map(|pair| pair[1].duration_since(pair[0]));
    let first = gaps.clone().next()?;
    if let Some(place) = gaps.position(|gap| gap != first || !gap.is_positive()) {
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
}
