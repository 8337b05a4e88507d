//! The order in which commodities are served.

use std::ops::Range;

use crate::Amount;

/// The feeding arcs of a [`Residual`](crate::Residual) network, in groups that are opened one
/// after the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tiers {
    ends: Vec<u32>,
}

impl Tiers {
    /// Tiers of the given sizes.
    #[doc(hidden)]
    pub fn of_sizes(sizes: impl IntoIterator<Item = usize>) -> Self {
        let ends = sizes.into_iter().filter(|&size| size > 0).scan(0, |end, size| {
            *end += size as u32;
            Some(*end)
        });
        Self { ends: ends.collect() }
    }

    /// The feeding arcs of each tier, the first tier first. Together they are `0..feed_count`.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone + '_ {
        self.ends.iter().enumerate().map(|(tier, &end)| {
            tier.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)..end as usize
        })
    }
}

/// The commodities from first served to last.
#[derive(Clone, Debug)]
pub struct Ranking {
    /// The commodity of each feeding arc. Equals keep their input order.
    pub order: Vec<u32>,
    /// The groups of equals.
    pub tiers: Tiers,
}

impl Ranking {
    /// All `count` commodities in one tier.
    pub fn equal(count: usize) -> Self {
        Self { order: (0..count as u32).collect(), tiers: Tiers::of_sizes([count]) }
    }

    /// Ranks `count` commodities by `value`: the largest first, or the smallest if `ascending`.
    pub fn by_value<'a>(
        count: usize,
        value: impl Fn(usize) -> &'a Amount,
        ascending: bool,
    ) -> Self {
        // Most values fit 32 bits, and plain integers sort several times faster than amounts.
        let unit = (0..count).map(|index| value(index).unit()).min().unwrap_or(0);
        let keys = (0..count).map(|index| {
            let units = u32::try_from(value(index).units(unit)).ok()?;
            Some(u64::from(if ascending { units } else { !units }) << 32 | index as u64)
        });
        if let Some(mut keys) = keys.collect::<Option<Vec<u64>>>() {
            keys.sort_unstable();
            let tiers = Tiers::of_sizes(keys.chunk_by(|a, b| a >> 32 == b >> 32).map(<[_]>::len));
            return Self { order: keys.into_iter().map(|key| key as u32).collect(), tiers };
        }

        let value = |index: &u32| value(*index as usize);
        let mut order: Vec<u32> = (0..count as u32).collect();
        order.sort_by(
            |a, b| if ascending { value(a).cmp(value(b)) } else { value(b).cmp(value(a)) },
        );
        let tiers = Tiers::of_sizes(order.chunk_by(|a, b| value(a) == value(b)).map(<[_]>::len));
        Self { order, tiers }
    }
}
