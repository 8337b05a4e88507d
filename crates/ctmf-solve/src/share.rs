//! Proportional ties.
//!
//! The engine has fixed each tier's total. What is open is how it is divided among the members
//! that the tier's short commodities reach. Flow is counted in much finer units, and a member's
//! j-th unit is ranked by j over its requirement. Serving units in that strict order is max-min
//! fair to within a unit, and has one answer only, whatever flow it starts from.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use ctmf_graph::internal::{Adjacency, CommodityData, Graph, Model, Ranking};
use ctmf_graph::{Amount, Residual, Word};
use ctmf_maxflow::internal::{Offers, Rule, rebalance};

use crate::SolveError;

const UNREACHED: u32 = u32::MAX;
/// Decimal digits that always fit below the ceilings of 128 and of 256 bits.
pub(crate) const NARROW_DIGITS: u32 = 37;
pub(crate) const WIDE_DIGITS: u32 = 75;

/// The number of decimal digits of a value above zero.
pub(crate) fn digits(value: i128) -> u32 {
    value.ilog10() + 1
}

pub(crate) fn power_of_ten<W: Word>(exponent: u32) -> W {
    (0..exponent).fold(W::ONE, |power, _| power * W::clamped(10))
}

pub(crate) fn check_requirements(
    model: &Model,
    commodities: &[CommodityData],
    ranking: &Ranking,
) -> Result<(), SolveError> {
    for tier in ranking.tiers.iter() {
        let find = |unlimited: bool| {
            let mut members =
                ranking.order[tier.clone()].iter().map(|&commodity| commodity as usize);
            members
                .find(|&commodity| commodities[commodity].requirement.is_unlimited() == unlimited)
        };
        if let (Some(commodity), Some(other)) = (find(true), find(false)) {
            let [name, other] =
                [commodity, other].map(|commodity| model.commodity_name(commodity).into());
            return Err(SolveError::MixedRequirements { commodity, name, other });
        }
    }
    Ok(())
}

/// The commodities that contend with their equals, and the vertices they contend in.
pub(crate) struct Sharing {
    /// The first tier with a short commodity that reaches each vertex, and those vertices by tier.
    tier_of: Vec<u32>,
    vertices: Adjacency<u32>,
    /// Each contended tier, and its contenders.
    groups: Vec<(u32, Vec<u32>)>,
    /// For each commodity, an integer in proportion to its requirement.
    slopes: Vec<i128>,
    slopes_rounded: bool,
    /// The digits of the largest sum of a group's slopes.
    slope_digits: u32,
}

impl Sharing {
    /// `None` if no two equals contend. The feeding arcs are in the commodities' order.
    pub(crate) fn find<W: Word>(
        graph: &Graph,
        commodities: &[CommodityData],
        residual: &Residual<W>,
        ranking: &Ranking,
    ) -> Option<Self> {
        let mut tier_of = vec![UNREACHED; residual.node_count()];
        let mut groups = Vec::new();
        for (tier, places) in (0..).zip(ranking.tiers.iter()) {
            let feeds = ranking.order[places]
                .iter()
                .map(|&commodity| (commodity, residual.feeds()[commodity as usize]));
            let short = feeds.clone().filter(|(_, feed)| feed.flow < feed.capacity);
            let mut stack: Vec<u32> = short.map(|(_, feed)| feed.node).collect();
            while let Some(vertex) = stack.pop().map(|vertex| vertex as usize) {
                if tier_of[vertex] == UNREACHED {
                    tier_of[vertex] = tier;
                    let open = residual.slots_of(vertex).iter().filter(|slot| slot.is_open());
                    stack.extend(open.map(|slot| slot.head()));
                }
            }
            let contenders = feeds
                .filter(|(_, feed)| tier_of[feed.node as usize] == tier && feed.capacity > W::ZERO);
            let mut members: Vec<u32> = contenders.map(|(commodity, _)| commodity).collect();
            if members.len() > 1 {
                // Names, unlike positions, give the last unit to the same one in any row order.
                members.sort_by_cached_key(|&commodity| {
                    let commodity = &commodities[commodity as usize];
                    (graph.node_name(commodity.node), &commodity.name, &commodity.requirement)
                });
                groups.push((tier, members));
            }
        }
        if groups.is_empty() {
            return None;
        }
        let (vertices, slopes) =
            (by_tier(&tier_of, ranking.tiers.iter().len()), vec![1; commodities.len()]);
        let mut sharing =
            Self { tier_of, vertices, groups, slopes, slopes_rounded: false, slope_digits: 1 };
        sharing.set_slopes(commodities);
        Some(sharing)
    }

    fn set_slopes(&mut self, commodities: &[CommodityData]) {
        for (_, members) in &self.groups {
            let requirements =
                members.iter().map(|&commodity| &commodities[commodity as usize].requirement);
            if let Some(largest) =
                requirements.clone().max().filter(|largest| !largest.is_unlimited())
            {
                let mut unit = requirements.clone().map(Amount::unit).min().unwrap_or(0);
                while largest.units(unit) > (1 << 125) / members.len() as i128 {
                    unit += 1;
                }
                for (&commodity, requirement) in members.iter().zip(requirements) {
                    self.slopes[commodity as usize] = requirement.units(unit).max(1);
                    self.slopes_rounded |= requirement.cut_to(unit) != *requirement;
                }
            }
            let sum = members.iter().map(|&commodity| self.slopes[commodity as usize]).sum();
            self.slope_digits = self.slope_digits.max(digits(sum));
        }
    }

    /// How many digits finer than the problem's unit the shares are found. The least share above
    /// zero is one unit split by slope, and needs ten digits of its own.
    pub(crate) fn extra_digits(&self) -> u32 {
        (self.slope_digits + 11).max(15)
    }

    /// Whether the product of two slopes fits the word.
    pub(crate) fn fits<W: Word>(&self) -> bool {
        size_of::<W>() > size_of::<i128>() || 2 * self.slope_digits < NARROW_DIGITS
    }

    /// Whether the shares may miss the promised precision.
    pub(crate) fn is_rounded(&self) -> bool {
        self.slopes_rounded
    }

    /// Each group's vertices and commodities.
    pub(crate) fn groups(&self) -> impl Iterator<Item = (&[u32], &[u32])> {
        let groups = self.groups.iter().filter(|(_, members)| members.len() > 1);
        groups.map(|(tier, members)| (self.vertices.of(*tier), &members[..]))
    }

    /// Keeps of each group only the pieces that have one of `vertices`.
    pub(crate) fn keep_around<W: Word>(
        &mut self,
        residual: &Residual<W>,
        vertices: impl Iterator<Item = u32>,
    ) {
        let (mut kept, mut stack) = (vec![UNREACHED; self.tier_of.len()], Vec::from_iter(vertices));
        while let Some(vertex) = stack.pop().map(|vertex| vertex as usize) {
            let tier = self.tier_of[vertex];
            if std::mem::replace(&mut kept[vertex], tier) != tier {
                let heads = residual.slots_of(vertex).iter().map(|slot| slot.head());
                stack.extend(heads.filter(|&head| {
                    self.tier_of[head as usize] == tier && kept[head as usize] != tier
                }));
            }
        }
        for (_, members) in &mut self.groups {
            members.retain(|&commodity| kept[residual.feed_node(commodity as usize)] != UNREACHED);
        }
        let tiers = self
            .tier_of
            .iter()
            .filter(|&&tier| tier != UNREACHED)
            .max()
            .map_or(0, |&last| last as usize + 1);
        self.vertices = by_tier(&kept, tiers);
    }

    /// Divides what each group gets, in steps of `10^coarser` words. `limit` is the most that a
    /// commodity may be given on the way.
    pub(crate) fn share<W: Word>(
        &self,
        residual: &mut Residual<W>,
        coarser: u32,
        limit: impl Fn(usize) -> W,
    ) {
        let members =
            || self.groups().flat_map(|(_, members)| members).map(|&commodity| commodity as usize);
        let offers: Vec<W> = members()
            .map(|own| std::mem::replace(&mut residual.feeds_mut()[own].capacity, limit(own)))
            .collect();
        rebalance(
            residual,
            self.groups(),
            &mut BySlope { slopes: &self.slopes, step: power_of_ten(coarser) },
        );
        members().zip(offers).for_each(|(own, offer)| residual.feeds_mut()[own].capacity = offer);
    }
}

fn by_tier(tier_of: &[u32], tiers: usize) -> Adjacency<u32> {
    let reached = tier_of.iter().zip(0..).filter(|(tier, _)| **tier != UNREACHED);
    Adjacency::new(tiers, reached.map(|(&tier, vertex)| (tier, vertex)))
}

struct BySlope<'a, V> {
    slopes: &'a [i128],
    /// Every share is a multiple of this.
    step: V,
}

impl<V: Word> Rule<V> for BySlope<'_, V> {
    // A split at the mean level halves a side's slopes or its range of levels, so it cannot stall.
    fn offer(&mut self, offers: &mut Offers<'_, V>, feeds: &[u32], surplus: V, _: bool) {
        let mut total = feeds.iter().fold(-surplus, |sum, &feed| sum + offers.get(feed).flow);
        debug_assert!(total / self.step * self.step == total, "a side gets whole steps");
        let mut open = feeds.to_vec();
        // Only rounded amounts can put a share above its requirement and cause a second round.
        while !open.is_empty() {
            let slopes: Vec<V> =
                open.iter().map(|&feed| V::clamped(self.slopes[feed as usize])).collect();
            let mut shares =
                apportion(total / self.step, &slopes).into_iter().map(|steps| steps * self.step);
            let count = open.len();
            open.retain(|&feed| {
                let (share, capacity) =
                    (shares.next().unwrap_or_default(), offers.get(feed).capacity);
                offers.set(feed, share.min(capacity));
                if share > capacity {
                    total -= capacity;
                }
                share <= capacity
            });
            if open.len() == count {
                return;
            }
        }
    }
}

/// Divides `total` by Jefferson's method: unit by unit, to whoever then has the least per slope.
fn apportion<V: Word>(total: V, slopes: &[V]) -> Vec<V> {
    let sum = slopes.iter().fold(V::ZERO, |sum, &slope| sum + slope);
    let level = total / sum;
    let rest = total - level * sum;
    let mut above: Vec<V> = slopes.iter().map(|&slope| rest * slope / sum).collect();
    let mut left = above.iter().fold(rest, |left, &given| left - given);

    let bids = above.iter().zip(slopes).enumerate();
    let mut bids: BinaryHeap<_> = bids
        .map(|(member, (&given, &slope))| Bid { units: given + V::ONE, slope, member })
        .collect();
    while left > V::ZERO
        && let Some(mut best) = bids.peek_mut()
    {
        above[best.member] = best.units;
        best.units += V::ONE;
        left -= V::ONE;
    }
    above.iter().zip(slopes).map(|(&given, &slope)| level * slope + given).collect()
}

/// A claim to one more unit. The greatest has the fewest units per slope.
#[derive(PartialEq, Eq)]
struct Bid<V> {
    units: V,
    slope: V,
    member: usize,
}

impl<V: Word> Ord for Bid<V> {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.units * self.slope, other.member).cmp(&(self.units * other.slope, self.member))
    }
}

impl<V: Word> PartialOrd for Bid<V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
