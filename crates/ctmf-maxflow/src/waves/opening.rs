//! Opening the feeding arcs, wave by wave.

use std::ops::Range;

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::direction::Push;
use super::levels::LOOKAHEAD;
use super::{HUB_DEGREE, Mover, OUTSIDE, Scheduler};

/// The number of waves where paths are long. Fewer strand more excess; more travel separately.
const LEAST_WAVES: usize = 16;
/// A network with fewer nodes than this at each distance from the terminal is narrow: it has so
/// many small cuts in a row that waves gain nothing.
const NARROW: usize = 32;
/// Waves are this many times the nodes over the cube of the depth, so that in a shallow network
/// each has a few feeding arcs, and in a deep one there are the fewest.
const WAVE_SCALE: f64 = 200.0;
/// The next so many feeding arcs stand for a wave's depth; more would cost as much as a small wave.
const DEPTH_SAMPLE: usize = 8;

impl<W: Word, M: Mover> Scheduler<W, M> {
    /// Opens every feeding arc, and stacks the parts in which excess is left.
    pub(super) fn open_all(&mut self, residual: &mut Residual<W>) {
        let (nodes, feeds) = (residual.node_count(), residual.feed_count());
        self.reset(nodes);
        self.excess[residual.terminal()] = -W::MAX;
        self.mover.levels().confine(0..nodes as u32);
        self.mover.measure::<W, Push>(residual, &self.excess, true);

        let is_narrow = nodes < NARROW * self.mover.levels().population.len();
        if is_narrow {
            self.start.extend(residual.slots().iter().map(|slot| slot.spare));
        }
        let mut end = 0;
        while end < feeds {
            let start = end;
            end =
                if is_narrow { feeds } else { feeds.min(start + self.wave_size(residual, start)) };
            self.open(residual, start..end);
            self.mover.settle::<W, Push>(residual, &mut self.excess, end < feeds);
            let cut_off = &mut self.mover.levels().cut_off;
            self.splitter.split(residual, &self.excess, (cut_off, &self.feeds), 0, &mut self.stack);
            cut_off.clear();
        }
    }

    /// Small waves strand little excess, but then flows that could travel together go alone. So
    /// waves are small only while the feeding arcs from `next` on are close to the terminal.
    fn wave_size(&mut self, residual: &Residual<W>, next: usize) -> usize {
        let marks = &self.mover.levels().marks;
        let labels = residual.feeds()[next..]
            .iter()
            .take(DEPTH_SAMPLE)
            .map(|feed| marks[feed.node as usize].label);
        let depth = f64::from(labels.filter(|&label| label != OUTSIDE).max().unwrap_or(1));
        let waves = WAVE_SCALE * residual.node_count() as f64 / depth.powi(3);
        residual.feed_count().div_ceil((waves as usize).max(LEAST_WAVES).min(M::MOST_WAVES))
    }

    fn open(&mut self, residual: &mut Residual<W>, wave: Range<usize>) {
        self.feeds.clear();
        for index in wave {
            self.fetch_ahead(residual, index);
            let feed = residual.feeds()[index];
            let node = feed.node as usize;
            if self.mover.levels().marks[node].label == OUTSIDE || feed.capacity == W::ZERO {
                continue;
            }
            residual.feeds_mut()[index].flow = feed.capacity;
            self.feeds.push(index as u32);
            self.add_excess(feed.node, feed.capacity);
        }
        for position in 0..self.feeds.len() {
            let node = residual.feed_node(self.feeds[position] as usize);
            let fresh =
                position == 0 || node != residual.feed_node(self.feeds[position - 1] as usize);
            if fresh && residual.span(node).len() > HUB_DEGREE {
                self.flood(residual, node);
            }
        }
    }

    /// Starts to load what opening the feeding arcs after `index` will need.
    #[inline]
    fn fetch_ahead(&mut self, residual: &Residual<W>, index: usize) {
        if let Some(feed) = residual.feeds().get(index + 2 * LOOKAHEAD) {
            prefetch(residual.first(), feed.node as usize);
            prefetch(&self.mover.levels().marks, feed.node as usize);
            prefetch(&self.excess, feed.node as usize);
        }
        if let Some(feed) = residual.feeds().get(index + LOOKAHEAD) {
            residual.prefetch_slots(feed.node);
        }
    }

    fn add_excess(&mut self, node: u32, amount: W) {
        if self.excess[node as usize] == W::ZERO {
            self.mover.activate(node);
        }
        self.excess[node as usize] += amount;
    }

    /// If a hub has enough excess to fill all its slots, fills them at once and cuts it off.
    /// Otherwise it would be relabeled once for each distance among its neighbours.
    fn flood(&mut self, residual: &mut Residual<W>, hub: usize) {
        let marks = &self.mover.levels().marks;
        let mut open =
            residual.slots_of(hub).iter().filter(|slot| marks[slot.head as usize].label != OUTSIDE);
        let take = |left: W, spare: W| (spare <= left).then(|| left - spare);
        if marks[hub].label == OUTSIDE {
            return;
        }
        let Some(left) = open.try_fold(self.excess[hub], |left, slot| take(left, slot.spare))
        else {
            return;
        };
        self.excess[hub] = left;
        self.mover.levels().remove(hub as u32);
        for index in residual.span(hub) {
            let slot = residual.slots()[index];
            if slot.spare > W::ZERO
                && self.mover.levels().marks[slot.head as usize].label != OUTSIDE
            {
                residual.push_slot(index, slot.spare);
                self.add_excess(slot.head, slot.spare);
            }
        }
    }
}
