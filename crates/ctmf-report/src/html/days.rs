//! The periods of a simulation, by day and hour.

use ctmf_time::Timeline;
use serde::Serialize;

use super::{Chart, short};

#[derive(Serialize)]
pub(super) struct Days {
    count: usize,
    /// How long a period lasts.
    hours: f64,
    /// The day, from 0, and the hour of each period whose value is not 0.
    places: Vec<(usize, f64)>,
}

/// The date and the hour of a label that begins with an ISO date. A date alone is at midnight.
fn moment(label: &str) -> Option<(&str, f64)> {
    let date = label.get(..10).filter(|date| date.split('-').map(str::len).eq([4, 2, 2]))?;
    let part = |start: usize| label.get(start..start + 2)?.parse::<u8>().ok().map(f64::from);
    let hour = if label.len() == 10 { 0.0 } else { part(11)? + part(14)? / 60.0 };
    (hour < 24.0).then_some((date, hour))
}

/// A heat map of `values`, if they span two days of several periods. Without ISO labels, a day is
/// taken to be 24 periods.
pub(super) fn by_day(timeline: &Timeline, values: Vec<f64>) -> Option<Chart> {
    let moments = (0..values.len()).map(|period| moment(timeline.label(period)?));
    let (places, title): (Vec<_>, _) = match moments.collect::<Option<Vec<_>>>() {
        Some(moments) => {
            let days = moments.chunk_by(|first, second| first.0 == second.0).enumerate();
            let places = days.flat_map(|(day, own)| own.iter().map(move |own| (day, own.1)));
            (places.collect(), "Unserved by day and hour")
        }
        None => {
            let places = (0..values.len()).map(|period| (period / 24, (period % 24) as f64));
            (places.collect(), "Unserved by day and hour, if a period is an hour")
        }
    };
    let gaps =
        places.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1].1 - pair[0].1);
    let hours = gaps.filter(|&gap| gap > 0.0).reduce(f64::min)?;
    let count = places.last()?.0 + 1;
    let shown = places.into_iter().zip(&values).filter(|own| *own.1 != 0.0);
    let places = shown.map(|((day, hour), _)| (day, short(hour))).collect();
    let days = Some(Days { count, hours, places });
    (count > 1).then(|| Chart { days, ..Chart::of_one("heat", title, ("day", 0), values) })
}
