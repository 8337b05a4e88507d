//! A second thread for the levels of a breadth-first search.
//!
//! The *leader* posts each wide level and claims its nodes from the front. The helper claims from
//! the back, and reports the neighbours that it has not met before; the leader alone decides which
//! are new. Who scans a node changes only the order within a level, so the distances are the same
//! with any help or none. A level takes less time than waking a thread, so the helper spins.

use std::ops::Range;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};

use ctmf_graph::{Residual, Word};

use super::Direction;
use super::scan::{LANES, Lineup, NodeSet};

/// A search of fewer nodes is over by the time that a helper has woken.
pub(super) const LEAST_NODES: usize = 20_000;
/// The fewest nodes claimed at once. The leader may have to wait for so many.
const CLAIM: usize = 64;
/// After so many spins the other thread may have no core, and this one offers its own.
const SPINS: usize = 2000;

/// What is kept from search to search.
#[derive(Default)]
pub(super) struct Relay {
    /// The levels that were posted, one after the other, and all that the helper has reported.
    posted: Vec<AtomicU32>,
    reported: Vec<AtomicU32>,
    unmet: NodeSet,
    lineup: Lineup,
}

/// A cache line of its own, so that spinning on one value does not slow the others.
#[derive(Default)]
#[repr(align(128))]
struct Apart<T>(T);

/// What the two threads share in one search.
struct Desk<'a> {
    posted: &'a [AtomicU32],
    reported: &'a [AtomicU32],
    /// The unclaimed range of `posted`, its start above its end. No value but an empty one recurs.
    unclaimed: Apart<AtomicU64>,
    /// The nodes that the helper has reported, the slots that it has scanned, and their nodes.
    /// The last is stored last.
    totals: Apart<[AtomicUsize; 3]>,
    is_over: AtomicBool,
}

/// The leader's side of a search.
pub(super) struct Leader<'a> {
    desk: &'a Desk<'a>,
    /// Where the level at hand lies in `posted`, and the end of what the leader has claimed.
    level: Range<usize>,
    claimed: usize,
    /// The helper's totals after the last level.
    totals: [usize; 3],
}

impl Relay {
    /// Runs `search`, with a helper as soon as the current rayon pool has a thread to spare.
    pub(super) fn run<W: Word, D: Direction, T>(
        &mut self,
        residual: &Residual<W>,
        search: impl FnOnce(&mut Leader) -> T,
    ) -> T {
        let Self { posted, reported, unmet, lineup } = self;
        posted.resize_with(residual.node_count(), AtomicU32::default);
        reported.resize_with(residual.node_count(), AtomicU32::default);
        let (unclaimed, totals, is_over) = Default::default();
        let desk = &Desk { posted, reported, unclaimed, totals, is_over };
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| desk.help::<W, D>(residual, unmet, lineup));
            search(&mut Leader { desk, level: 0..0, claimed: 0, totals: [0; 3] })
        })
    }
}

impl Desk<'_> {
    /// Takes a share of what is unclaimed, from its back or its front.
    fn claim(&self, is_from_back: bool) -> Option<Range<usize>> {
        let mut claimed = 0..0;
        let shrink = |range: u64| {
            let (start, end) = ((range >> 32) as usize, range as u32 as usize);
            let count = ((end - start) / 4).clamp(CLAIM, 16 * CLAIM).min(end - start);
            claimed = if is_from_back { end - count..end } else { start..start + count };
            let left = if is_from_back { start..end - count } else { start + count..end };
            (count > 0).then(|| packed(left))
        };
        self.unclaimed.0.fetch_update(AcqRel, Acquire, shrink).ok().map(|_| claimed)
    }

    fn help<W: Word, D: Direction>(
        &self,
        residual: &Residual<W>,
        unmet: &mut NodeSet,
        lineup: &mut Lineup,
    ) {
        if self.is_over.load(Relaxed) {
            return;
        }
        unmet.reset(residual.node_count(), true);
        let (mut nodes, mut met) = (Vec::new(), Vec::new());
        let [mut reported, mut slot_count, mut node_count] = [0; 3];
        let next = || match self.claim(true) {
            None => self.is_over.load(Relaxed).then_some(None),
            claimed => Some(claimed),
        };
        while let Some(claimed) = wait_for(next) {
            nodes.clear();
            nodes.extend(self.posted[claimed].iter().map(|node| node.load(Relaxed)));
            let mut left = &nodes[..];
            while !left.is_empty() {
                let lined = lineup.of::<W, D::Mirror>(residual, left);
                met.resize(met.len().max(lined.heads.len() + LANES), 0);
                let new = unmet.take_into(lined.heads, &mut met);
                store(&self.reported[reported..], &met[..new]);
                (left, reported) = (&left[lined.nodes..], reported + new);
                slot_count += lined.slots;
            }
            node_count += nodes.len();
            for (total, value) in self.totals.0.iter().zip([reported, slot_count, node_count]) {
                total.store(value, Release);
            }
        }
    }
}

impl Leader<'_> {
    /// Offers the helper a share of a level, if it is wide enough, and says whether it is.
    pub(super) fn post(&mut self, nodes: &[u32]) -> bool {
        let is_wide = nodes.len() >= 3 * CLAIM;
        if is_wide {
            self.level = self.level.end..self.level.end + nodes.len();
            self.claimed = self.level.start;
            store(&self.desk.posted[self.level.clone()], nodes);
            self.desk.unclaimed.0.store(packed(self.level.clone()), Release);
        }
        is_wide
    }

    /// Claims more of the posted level, and returns how many of its first nodes are now the leader's.
    pub(super) fn claim(&mut self) -> Option<usize> {
        self.claimed = self.desk.claim(false)?.end;
        Some(self.claimed - self.level.start)
    }

    /// When all of the level is claimed: the neighbours that the helper has met in its share, and
    /// the number of slots in it.
    pub(super) fn collect(&mut self) -> (impl Iterator<Item = u32>, usize) {
        let (before, totals) = (self.totals, &self.desk.totals.0);
        let expected = before[2] + self.level.end - self.claimed;
        wait_for(|| (totals[2].load(Acquire) == expected).then_some(()));
        self.totals = totals.each_ref().map(|total| total.load(Relaxed));
        let reported = &self.desk.reported[before[0]..self.totals[0]];
        (reported.iter().map(|node| node.load(Relaxed)), self.totals[1] - before[1])
    }
}

impl Drop for Leader<'_> {
    fn drop(&mut self) {
        self.desk.is_over.store(true, Relaxed);
    }
}

fn packed(range: Range<usize>) -> u64 {
    (range.start as u64) << 32 | range.end as u64
}

fn store(places: &[AtomicU32], nodes: &[u32]) {
    places.iter().zip(nodes).for_each(|(place, &node)| place.store(node, Relaxed));
}

fn wait_for<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let mut spins = 0;
    loop {
        match attempt() {
            Some(value) => return value,
            None if spins < SPINS => std::hint::spin_loop(),
            None => std::thread::yield_now(),
        }
        spins += 1;
    }
}

#[cfg(test)]
mod tests {
    use ctmf_graph::internal::Slot;

    use super::*;
    use crate::waves::direction::Push;

    #[test]
    fn the_helper_reports_each_neighbour_of_its_share_once() {
        // A ring that runs one way.
        const NODES: u32 = 1000;
        let slots = (0..NODES).flat_map(|node| {
            let (before, after) = ((node + NODES - 1) % NODES, (node + 1) % NODES);
            let back = (Slot::new(before, false, true), 2 * before + 1, 0);
            [back, (Slot::new(after, true, false), 2 * after, 1)]
        });
        let first = (0..=NODES).map(|node| 2 * node).collect();
        let residual = Residual::<i32>::from_parts(first, slots, Vec::new());

        // The leader claims nothing, so all is left to the helper.
        let leave = |leader: &mut Leader, level: Range<u32>| {
            assert!(leader.post(&Vec::from_iter(level)));
            let (met, slots) = leader.collect();
            let mut met = Vec::from_iter(met);
            met.sort_unstable();
            (met, slots)
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
        let search = |leader: &mut Leader| [1..401, 301..601].map(|level| leave(leader, level));
        let found = pool.install(|| Relay::default().run::<_, Push, _>(&residual, search));
        assert_eq!(found, [(Vec::from_iter(0..400), 800), (Vec::from_iter(400..600), 600)]);
    }
}
