//! A network given as arrays of numbers, read a column at a time. This keeps a solve from NumPy
//! near the time of one from Rust, which reading rows does not.

use ctmf_graph::internal::Column;
use ctmf_graph::{Amount, IntoAmount};

use super::index::as_number;
use crate::table::{Bound, Field, Series};

/// Each arc's two node numbers, and its capacity. `None` leaves the table to the row reader: if it
/// has other fields, sparse or textual names, or anything to report.
pub(super) fn plain_arcs(bound: &Bound) -> Option<(Vec<[u32; 2]>, Column)> {
    const READ: [Field; 3] = [Field::From, Field::To, Field::Capacity];
    if bound.kind.fields().iter().any(|field| bound.has(*field) != READ.contains(field)) {
        return None;
    }
    let [from, to, capacities] = READ.map(|field| bound.series(field));
    let (from, to, capacities) = (from?, to?, capacities?);
    let count = capacities.len();
    if from.len() != count || to.len() != count {
        return None;
    }

    let limit = (1024 + 4 * count as u64).min(u32::MAX.into());
    let number = |series: &Series, row| as_number(series.get(row)).filter(|&node| node < limit);
    let mut ends = Vec::with_capacity(count);
    for row in 0..count {
        ends.push([number(from, row)? as u32, number(to, row)? as u32]);
    }
    let capacities = match capacities {
        Series::Whole(values) => limits(values),
        Series::Float(values) => limits(values),
        Series::Text(_) => None,
    };
    Some((ends, capacities?))
}

fn limits<T: IntoAmount + Copy>(values: &[T]) -> Option<Column> {
    let mut column = Column::default();
    column.reserve(values.len());
    for &value in values {
        column.push(value.into_amount().and_then(Amount::as_limit).ok()?);
    }
    Some(column)
}
