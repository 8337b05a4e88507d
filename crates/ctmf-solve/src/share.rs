//! Proportional ties.
//!
//! The engine has fixed each tier's total. What is open is how it is divided among the members
//! that the tier's short commodities reach. Flow is counted in much finer units, and a member's
//! j-th unit is ranked by j over its requirement. Serving units in that strict order is max-min
//! fair to within a unit, and has one answer only, whatever flow it starts from.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use ctmf_graph::internal::{Adjacency, Feed, Layout, Model, Plan, Ranking, Wide, Wiring};
use ctmf_graph::{Amount, Residual, Word};
use ctmf_maxflow::internal::{Offers, Rule, rebalance};

use crate::SolveError;
use crate::solution::Flows;

const UNREACHED: u32 = u32::MAX;
/// Decimal digits that always fit below the ceilings of `i128` and of [`Wide`].
const NARROW_DIGITS: u32 = 37;
const WIDE_DIGITS: u32 = 75;

pub(crate) fn check_requirements(model: &Model, ranking: &Ranking) -> Result<(), SolveError> {
    for tier in ranking.tiers.iter() {
        let find = |unlimited: bool| {
            let mut members =
                ranking.order[tier.clone()].iter().map(|&commodity| commodity as usize);
            members.find(|&commodity| {
                model.commodities[commodity].requirement.is_unlimited() == unlimited
            })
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
    vertices: Adjacency<u32>,
    /// Each contended tier, and the feeding arcs of its contenders.
    groups: Vec<(u32, Vec<u32>)>,
    /// For each feeding arc, an integer in proportion to its requirement.
    slopes: Vec<i128>,
    slopes_rounded: bool,
}

impl Sharing {
    /// `None` if no two equals contend.
    pub(crate) fn find<W: Word>(
        model: &Model,
        residual: &Residual<W>,
        ranking: &Ranking,
    ) -> Option<Self> {
        let mut tier_of = vec![UNREACHED; residual.node_count()];
        let mut groups = Vec::new();
        for (tier, feeds) in (0..).zip(ranking.tiers.iter()) {
            let short = feeds.clone().filter(|&feed| residual.feed_spare(feed) > W::ZERO);
            let mut stack: Vec<usize> = short.map(|feed| residual.feed_node(feed)).collect();
            while let Some(vertex) = stack.pop() {
                if tier_of[vertex] == UNREACHED {
                    tier_of[vertex] = tier;
                    let open = residual.slots_of(vertex).iter().filter(|slot| slot.spare > W::ZERO);
                    stack.extend(open.map(|slot| slot.head as usize));
                }
            }
            let contends = |&feed: &usize| {
                tier_of[residual.feed_node(feed)] == tier
                    && residual.feeds()[feed].capacity > W::ZERO
            };
            let mut members: Vec<u32> = feeds.filter(contends).map(|feed| feed as u32).collect();
            if members.len() > 1 {
                // Names, unlike positions, give the last unit to the same one in any row order.
                members.sort_by_cached_key(|&feed| {
                    let commodity = &model.commodities[ranking.order[feed as usize] as usize];
                    (model.graph.node_name(commodity.node), &commodity.name, &commodity.requirement)
                });
                groups.push((tier, members));
            }
        }
        if groups.is_empty() {
            return None;
        }

        let reached = tier_of.iter().zip(0..).filter(|(tier, _)| **tier != UNREACHED);
        let vertices = Adjacency::new(
            ranking.tiers.iter().len(),
            reached.map(|(&tier, vertex)| (tier, vertex)),
        );
        let mut sharing =
            Self { vertices, groups, slopes: vec![1; ranking.order.len()], slopes_rounded: false };
        sharing.set_slopes(|feed| {
            &model.commodities[ranking.order[feed as usize] as usize].requirement
        });
        Some(sharing)
    }

    fn set_slopes<'a>(&mut self, requirement: impl Fn(u32) -> &'a Amount) {
        for (_, members) in &self.groups {
            let requirements = members.iter().map(|&feed| requirement(feed));
            let Some(largest) =
                requirements.clone().max().filter(|largest| !largest.is_unlimited())
            else {
                continue;
            };
            let mut unit = requirements.map(Amount::unit).min().unwrap_or(0);
            while largest.units(unit) > (1 << 125) / members.len() as i128 {
                unit += 1;
            }
            for &feed in members {
                self.slopes[feed as usize] = requirement(feed).units(unit).max(1);
                self.slopes_rounded |= requirement(feed).cut_to(unit) != *requirement(feed);
            }
        }
    }

    /// The fair flows, and whether they may miss the promised precision.
    pub(crate) fn share<W: Word>(
        &self,
        layout: &Layout,
        plan: &Plan,
        ranking: &Ranking,
        (wiring, residual): (Wiring<W>, Residual<W>),
    ) -> (Flows, bool) {
        let units =
            |word: W| word.to_amount(0).abs().units(0) * if word < W::ZERO { -1 } else { 1 };
        let sent: Vec<i128> = residual.feeds().iter().map(|feed| units(feed.flow)).collect();
        let carried =
            wiring.flows(layout, residual).into_iter().map(|(link, flow)| (link, units(flow)));
        let start = Start {
            layout,
            unit: plan.unit,
            largest: plan.total + 1,
            ranking,
            sent,
            carried: carried.collect(),
        };

        // The least share above zero is one unit split by slope, and needs ten digits of its own.
        let digits = |value: i128| value.ilog10() + 1;
        let sums = self
            .groups
            .iter()
            .map(|(_, members)| members.iter().map(|&feed| self.slopes[feed as usize]).sum());
        let slope_digits = digits(sums.max().unwrap_or(1));
        let wanted = (slope_digits + 11).max(15);
        let extra = wanted.min(WIDE_DIGITS - digits(start.largest));
        let flows =
            if digits(start.largest) + extra <= NARROW_DIGITS && 2 * slope_digits < NARROW_DIGITS {
                self.refine::<i128>(start, extra)
            } else {
                self.refine::<Wide>(start, extra)
            };
        (flows, self.slopes_rounded || extra < wanted)
    }

    fn refine<V: Word>(&self, start: Start<'_>, extra_digits: u32) -> Flows {
        let Start { layout, unit, largest, ranking, sent, mut carried } = start;
        let factor = (0..extra_digits).fold(V::ONE, |power, _| power * V::clamped(10));
        let fine = |units: i128| V::clamped(units.abs().min(largest)) * factor;
        let (wiring, mut residual) = Wiring::build_refined(layout, unit, Some((largest, factor)));
        Flows::cancel_cycles(layout, &mut carried);
        for (link, flow) in carried {
            let Some(slot) = wiring.slot(link as usize) else { continue };
            let slot = if flow < 0 { residual.slots()[slot].opposite() } else { slot };
            residual.push_slot(slot, fine(flow));
        }
        let feeds = ranking.order.iter().zip(sent).map(|(&commodity, sent)| Feed {
            node: layout.start(commodity as usize),
            capacity: fine(layout.model().commodities[commodity as usize].requirement.units(unit)),
            flow: fine(sent),
        });
        *residual.feeds_mut() = feeds.collect();

        let groups =
            self.groups.iter().map(|(tier, members)| (self.vertices.of(*tier), &members[..]));
        rebalance(&mut residual, groups, &mut BySlope(&self.slopes));
        Flows::read(layout, (wiring, residual), &ranking.order, unit - extra_digits as i32)
    }
}

/// The engine's flow, in the problem's own units.
struct Start<'a> {
    layout: &'a Layout,
    unit: i32,
    /// More than all flow.
    largest: i128,
    ranking: &'a Ranking,
    sent: Vec<i128>,
    carried: Vec<(u32, i128)>,
}

struct BySlope<'a>(&'a [i128]);

impl<V: Word> Rule<V> for BySlope<'_> {
    // A split at the mean level halves a side's slopes or its range of levels, so it cannot stall.
    fn offer(&mut self, offers: &mut Offers<'_, V>, feeds: &[u32], surplus: V, _: bool) {
        let mut total = feeds.iter().fold(-surplus, |sum, &feed| sum + offers.get(feed).flow);
        let mut open = feeds.to_vec();
        // Only rounded amounts can put a share above its requirement and cause a second round.
        while !open.is_empty() {
            let slopes: Vec<V> =
                open.iter().map(|&feed| V::clamped(self.0[feed as usize])).collect();
            let mut shares = apportion(total, &slopes).into_iter();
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
