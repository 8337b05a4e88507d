//! Where each link of a layout lies in its residual network, and reading its flow back from there.
//!
//! Parallel and opposite links share one pair of slots, which halves the work on a street grid.

use std::ops::Range;

use super::{Residual, hashing, sorting};
use crate::Word;
use crate::amount::Counts;
use crate::layout::Layout;
use crate::prefetch::prefetch;
use crate::threads::{shares, side_by_side};

pub(super) const UNWIRED: u32 = u32::MAX;
/// How many flows are gathered at a time.
const BATCH: usize = 64;
/// How many links ahead a slot is fetched.
const AHEAD: usize = 32;

/// Which slot each link went into.
#[derive(Clone, Debug)]
pub struct Wiring<W> {
    pub(super) scale: Scale<W>,
    pub(super) slots: Vec<u32>,
    /// In link order.
    pub(super) followers: Vec<Follower<W>>,
}

/// How capacities become words.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale<W> {
    pub(super) unit: i32,
    /// The largest capacity that is told apart from unlimited, and the words in a unit.
    pub(super) refinement: Option<(i128, W)>,
}

/// A link that runs the same way as an earlier one. The amounts are along it, and against it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Follower<W> {
    pub(super) link: u32,
    /// What the earlier links had added to its slots.
    pub(super) before: [W; 2],
    /// What it added: its capacity, unless a slot met the ceiling.
    pub(super) added: [W; 2],
}

impl<W: Word> Follower<W> {
    /// Adds a link's capacity to the `spares` up and down between its vertices, and lists it if it
    /// follows another.
    #[inline(always)]
    pub(super) fn add(
        spares: &mut [W; 2],
        (link, is_down, is_two_way): (u32, bool, bool),
        capacity: W,
        followers: &mut Vec<Self>,
    ) {
        let along = usize::from(is_down);
        if is_two_way && *spares == [W::ZERO; 2] {
            *spares = [capacity; 2];
        } else if !is_two_way && spares[along] == W::ZERO {
            spares[along] = capacity;
        } else {
            let before = [spares[along], spares[along ^ 1]];
            let wanted = [capacity, if is_two_way { capacity } else { W::ZERO }];
            let added = [0, 1].map(|way| wanted[way].min(W::CEILING - before[way]));
            spares[along] += added[0];
            spares[along ^ 1] += added[1];
            followers.push(Self { link, before, added });
        }
    }
}

/// The links' capacities as words.
#[derive(Clone, Copy)]
pub(super) struct Capacities<'a, W> {
    pub(super) counts: Counts<'a>,
    layout: &'a Layout,
    scale: &'a Scale<W>,
}

impl<W: Word> Scale<W> {
    #[inline(always)]
    pub(super) fn capacities<'a>(&'a self, layout: &'a Layout) -> Capacities<'a, W> {
        let counts = match self.refinement {
            None => layout.model().graph.capacities.counts(self.unit),
            Some(_) => Counts::default(),
        };
        Capacities { counts, layout, scale: self }
    }

    #[inline(never)]
    fn unusual_capacity(&self, layout: &Layout, link: usize) -> W {
        let units = layout.units(link, self.unit);
        match self.refinement {
            None => W::clamped(units),
            Some((largest, factor)) => W::clamped(units.min(largest)) * factor,
        }
    }
}

impl<W: Word> Capacities<'_, W> {
    #[inline(always)]
    pub(super) fn of(self, link: usize) -> W {
        match self.counts.get(link) {
            Some(units) => W::clamped(units.into()),
            None => self.scale.unusual_capacity(self.layout, link),
        }
    }
}

impl<W: Word> Wiring<W> {
    /// The residual network of no flow, without feeding arcs, in units of `10^unit`.
    pub fn build(layout: &Layout, unit: i32, threads: usize) -> (Self, Residual<W>) {
        Self::at_scale(layout, Scale { unit, refinement: None }, threads)
    }

    /// As [`Wiring::build`], but cuts capacities to `largest` units and counts `factor` for each unit.
    pub fn build_refined(
        layout: &Layout,
        unit: i32,
        (largest, factor): (i128, W),
        threads: usize,
    ) -> (Self, Residual<W>) {
        Self::at_scale(layout, Scale { unit, refinement: Some((largest, factor)) }, threads)
    }

    fn at_scale(layout: &Layout, scale: Scale<W>, threads: usize) -> (Self, Residual<W>) {
        if layout.link_count() <= hashing::MOST_LINKS {
            hashing::build(layout, scale)
        } else {
            sorting::build(layout, scale, threads, sorting::is_scattered(layout))
        }
    }

    /// A link's capacity as a word.
    #[inline(always)]
    pub fn capacity(&self, layout: &Layout, link: usize) -> W {
        self.scale.capacities(layout).of(link)
    }

    /// The slot that a link runs along; `None` for a loop.
    #[inline]
    pub fn slot(&self, link: usize) -> Option<usize> {
        Some(self.slots[link]).filter(|&slot| slot != UNWIRED).map(|slot| slot as usize)
    }

    /// The links that carry flow, in order. A flow is negative against a two-way link.
    pub fn flows(&self, layout: &Layout, residual: Residual<W>, threads: usize) -> Vec<(u32, W)> {
        let read = |links| self.flows_of(layout, &residual, links);
        // More shares than threads, so that a slow one holds up less.
        let shares =
            shares(self.slots.len(), if threads > 1 { threads.saturating_mul(4) } else { 1 });
        let mut lists = side_by_side(shares, read).into_iter();
        drop(residual);
        let mut flows = lists.next().unwrap_or_default();
        lists.for_each(|list| flows.extend(list));
        flows
    }

    fn flows_of(
        &self,
        layout: &Layout,
        residual: &Residual<W>,
        links: Range<usize>,
    ) -> Vec<(u32, W)> {
        // The links of a slot claim its spare capacity in turn; what one cannot claim, it carries.
        let carried = |spare: W, capacity: W| capacity - capacity.min(spare);
        let (capacities, stocks) = (self.scale.capacities(layout), &residual.stocks[..]);
        let (slots, two_way) = (&self.slots[..links.end], &layout.model().graph.two_way[..]);
        let skipped = self.followers.partition_point(|own| (own.link as usize) < links.start);
        let mut followers = self.followers[skipped..].iter();
        let mut follower = followers.next();
        let (mut flows, mut batch, mut filled) = (Vec::new(), [(0, W::ZERO); BATCH], 0);
        for link in links {
            prefetch(stocks, *slots.get(link + AHEAD).unwrap_or(&0) as usize);
            let Some(&stock) = stocks.get(slots[link] as usize) else { continue };
            let back = || stocks[stock.opposite as usize].spare;
            let flow = match follower {
                Some(&Follower { link: own, before, added }) if own as usize == link => {
                    follower = followers.next();
                    let left = |spare: W, way: usize| spare - spare.min(before[way]);
                    let along = carried(left(stock.spare, 0), added[0]);
                    // The opposite slot is far away in memory, and a one-way link has no need of it.
                    if added[1] == W::ZERO {
                        along
                    } else {
                        along - carried(left(back(), 1), added[1])
                    }
                }
                _ if two_way.get(link) == Some(&true) && layout.link(link).two_way => {
                    let capacity = capacities.of(link);
                    carried(stock.spare, capacity) - carried(back(), capacity)
                }
                _ => carried(stock.spare, capacities.of(link)),
            };
            // No branch could foresee which links are idle.
            batch[filled % BATCH] = (link as u32, flow);
            filled += usize::from(flow != W::ZERO);
            if filled == BATCH {
                flows.extend_from_slice(&batch[..std::mem::take(&mut filled)]);
            }
        }
        flows.extend_from_slice(&batch[..filled]);
        flows
    }
}
