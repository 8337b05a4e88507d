//! Opening the feeding arcs, wave by wave.

use std::ops::Range;

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::direction::Push;
use super::levels::LOOKAHEAD;
use super::pace::Pace;
use super::{HUB_DEGREE, Mover, OUTSIDE, Scheduler, load, receive};

/// The number of waves for search trees, whose cost follows the flow and not the network.
const TREE_WAVES: usize = 256;
/// A network with fewer nodes than this at each distance from the terminal is narrow: it has so
/// many small cuts in a row that waves gain nothing.
const NARROW: usize = 32;
/// Any small network has few nodes at each distance, but one that is less deep has few cuts in a row.
const LEAST_NARROW_DEPTH: usize = 64;

impl<W: Word, M: Mover> Scheduler<W, M> {
    /// Opens every feeding arc, and stacks the parts in which excess is left.
    pub(super) fn open_all(&mut self, residual: &mut Residual<W>, most_waves: usize) {
        let feeds = residual.feed_count();
        self.reset(residual);
        self.excess[residual.terminal()] = -W::MAX;
        self.reach.end = 0;
        self.reach.grow(residual, self.mover.levels());
        let is_staged = self.reach.end < feeds;
        self.mover.begin(residual, is_staged);
        // An offer at a root of a search tree would have to uproot it.
        if !self.mover.grows_trees() {
            self.exits.close(residual, &mut self.excess);
        }
        // A guess leaves its flow in the slots, and so a deficit where each offer is yet to come. None
        // is left in the end: all offers at a node are made, unless it is cut off and so has none.
        for feed in residual.feeds_mut().iter_mut().filter(|feed| feed.flow != W::ZERO) {
            self.excess[feed.node as usize] -= std::mem::take(&mut feed.flow);
        }
        self.survey(residual);

        let overload = if is_staged || self.mover.grows_trees() {
            1.0
        } else {
            load::overload(residual, self.mover.levels(), &self.excess)
        };
        let mut pace = Pace::new(self.mover.levels(), most_waves, overload, is_staged);
        let (mut end, mut is_narrow) = (0, is_staged.then_some(false));
        while end < feeds {
            if end == self.reach.end {
                self.reach.grow(residual, self.mover.levels());
                self.survey(residual);
            }
            // Once the network is full, most feeding arcs are cut off, and need no wave.
            let (marks, coming) =
                (&self.mover.levels().marks, &residual.feeds()[end..self.reach.end]);
            end +=
                coming.iter().take_while(|feed| marks[feed.node as usize].label == OUTSIDE).count();
            let start = end;
            if start == self.reach.end {
                continue;
            }
            end = if self.mover.grows_trees() {
                start + feeds.div_ceil(TREE_WAVES)
            } else if *is_narrow.get_or_insert_with(|| self.note_if_narrow(residual)) {
                feeds
            } else {
                start + pace.size(residual, &mut self.mover, start)
            };
            end = end.min(self.reach.end);
            self.open(residual, start..end);
            self.mover.settle::<W, Push>(residual, &mut self.excess, end < feeds);
            let cut_off = &mut self.mover.levels().cut_off;
            self.splitter.split(residual, &self.excess, (cut_off, &self.feeds), 0, &mut self.stack);
            cut_off.clear();
        }
    }

    pub(super) fn survey(&mut self, residual: &Residual<W>) {
        self.mover.measure::<W, Push>(residual, &self.excess, true);
        // What cannot reach the terminal has no excess yet, and so needs no part.
        self.mover.levels().cut_off.clear();
    }

    /// Says whether the network is narrow, and if so keeps the flow to rewind to.
    fn note_if_narrow(&mut self, residual: &Residual<W>) -> bool {
        let depth = self.mover.levels().depth;
        let is_narrow = depth >= LEAST_NARROW_DEPTH && residual.node_count() < NARROW * depth;
        if is_narrow {
            self.start.extend((0..residual.slots().len()).map(|slot| residual.spare_at(slot)));
        }
        is_narrow
    }

    pub(super) fn open(&mut self, residual: &mut Residual<W>, wave: Range<usize>) {
        self.feeds.clear();
        for index in wave {
            self.fetch_ahead(residual, index);
            let feed = residual.feeds()[index];
            let node = feed.node as usize;
            let label = self.mover.levels().marks[node].label;
            if label == OUTSIDE || feed.capacity == W::ZERO {
                continue;
            }
            residual.feeds_mut()[index].flow = feed.capacity;
            self.feeds.push(index as u32);
            let mut left = feed.capacity;
            if label == 1 && !self.mover.grows_trees() {
                left = self.exits.unload(residual, &mut self.excess, node, left);
            }
            self.add_excess(feed.node, left);
        }
        self.exits.finish_unloading(residual);
        for position in 0..self.feeds.len() {
            let node = residual.feed_node(self.feeds[position] as usize);
            let fresh =
                position == 0 || node != residual.feed_node(self.feeds[position - 1] as usize);
            if fresh && residual.span(node).len() > HUB_DEGREE && !self.mover.grows_trees() {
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
            let first = residual.first()[feed.node as usize] as usize;
            residual.prefetch_spare(first);
            residual.prefetch_spare(first + 4);
        }
    }

    fn add_excess(&mut self, node: u32, amount: W) {
        if receive(&mut self.excess[node as usize], amount) {
            self.mover.activate(node);
        }
    }

    /// If a hub has enough excess to fill all its slots, fills them at once and cuts it off.
    /// Otherwise it would be relabeled once for each distance among its neighbours.
    fn flood(&mut self, residual: &mut Residual<W>, hub: usize) {
        let marks = &self.mover.levels().marks;
        let mut open = residual
            .span(hub)
            .filter(|&slot| marks[residual.slots()[slot].head() as usize].label != OUTSIDE);
        let take = |left: W, spare: W| (spare <= left).then(|| left - spare);
        if marks[hub].label == OUTSIDE || self.excess[hub] < W::ZERO {
            return;
        }
        let Some(left) =
            open.try_fold(self.excess[hub], |left, slot| take(left, residual.spare_at(slot)))
        else {
            return;
        };
        self.excess[hub] = left;
        self.mover.levels().remove(hub as u32);
        for index in residual.span(hub) {
            let (slot, spare) = (residual.slots()[index], residual.spare_at(index));
            if slot.is_open() && self.mover.levels().marks[slot.head() as usize].label != OUTSIDE {
                residual.push_slot(index, spare);
                self.add_excess(slot.head(), spare);
            }
        }
    }
}
