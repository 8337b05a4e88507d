//! A network given as arrays of numbers, read a column at a time. This keeps a solve from NumPy
//! near the time of one from Rust, which reading rows does not.

use ctmf_graph::IntoAmount;

use super::NetworkDraft;
use super::index::as_number;
use crate::Series;
use crate::table::{Bound, Field};

/// Adds the arcs to a network that has no nodes yet, and returns their number. `None` leaves the
/// table to the row reader: if it has other columns, sparse or textual names, or anything to report.
pub(super) fn add_plain_arcs(
    bound: &Bound,
    network: &mut NetworkDraft,
    two_way: bool,
) -> Option<usize> {
    let [from, to, capacities] =
        [Field::From, Field::To, Field::Capacity].map(|field| bound.series(field));
    let (from, to, capacities) = (from?, to?, capacities?);
    let count = capacities.len();
    let is_plain = bound.table.headers.len() == 3
        && bound.uses.len() == 3
        && bound.filters.is_empty()
        && bound.is_called(Field::Capacity, "capacity")
        && bound.header(Field::Capacity).and_then(crate::table::unit_of).is_none();
    let are_limits = || match capacities {
        Series::Whole(values) => values.iter().all(|&value| value >= 0),
        Series::Float(values) => values.iter().all(|&value| value >= 0.0),
        _ => false,
    };
    if !is_plain
        || network.index.names.len() > 0
        || from.len() != count
        || to.len() != count
        || !are_limits()
    {
        return None;
    }

    let limit = (1024 + 4 * count as u64).min(u32::MAX.into());
    let number = |series: &Series, row| as_number(series.get(row)).filter(|&node| node < limit);
    let fit = |nodes: &[i64]| nodes.iter().all(|&node| (0..limit as i64).contains(&node));
    let mut ends: Vec<[u32; 2]> = match (from, to) {
        (Series::Whole(from), Series::Whole(to)) if fit(from) && fit(to) => {
            from.iter().zip(to).map(|(&from, &to)| [from as u32, to as u32]).collect()
        }
        _ => (0..count)
            .map(|row| Some([number(from, row)? as u32, number(to, row)? as u32]))
            .collect::<Option<_>>()?,
    };
    network.adopt_numbers(&mut ends);
    match capacities {
        Series::Whole(values) => add(network, &ends, values, two_way),
        Series::Float(values) => add(network, &ends, values, two_way),
        _ => unreachable!("the capacities are numbers"),
    }
    Some(count)
}

fn add<T: IntoAmount + Copy + Default + PartialEq>(
    network: &mut NetworkDraft,
    ends: &[[u32; 2]],
    values: &[T],
    two_way: bool,
) {
    for (&ends, &value) in ends.iter().zip(values) {
        network.add_arc(ends, value, value == T::default(), two_way);
    }
}
