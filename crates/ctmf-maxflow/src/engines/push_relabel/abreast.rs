//! A sweep that discharges several nodes by turns, for networks too large for the cache.
//!
//! A lone discharge waits for memory twice at each step: for a node's slots, and then for the labels
//! that they lead to. Here each *walk* asks for what it needs next and gives up its turn, so that the
//! waits overlap. Another walk may meanwhile fill a slot or raise a label on its path, so a path is
//! checked before anything moves along it. The turns are fixed, and so is the flow.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::labels::{Raised, SMALL, span};
use super::{LEVEL_STEPS, NONE, Pusher, STRIDE, push_along, wanted};
use crate::waves::{Direction, Mover, OUTSIDE, receive};

/// Half a round of so many turns takes about one wait for memory.
const WALKS: usize = 16;
/// With fewer nodes to discharge, there is little to overlap.
pub(super) const LEAST_WAITING: usize = 16;

/// One node's discharge, between two turns.
#[derive(Clone, Copy, Default)]
struct Walk {
    /// The label at which the sweep found its node.
    level: u32,
    /// The path so far: `length` slots, and one more node, from the one that is discharged.
    length: usize,
    slots: [u32; STRIDE],
    nodes: [u32; STRIDE + 1],
    /// For each of those, the label that a step from it must lead below. No earlier node is lower,
    /// so the path never comes back to one.
    ceilings: [u32; STRIDE + 1],
    /// Whether excess moves along the path at the next turn.
    is_complete: bool,
    /// The relabels that it may yet make before it fills a basin.
    patience: usize,
}

impl Walk {
    #[inline(always)]
    fn path(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.slots[..self.length].iter().map(|&slot| slot as usize)
    }

    #[inline(always)]
    fn end(&self) -> usize {
        self.nodes[self.length] as usize
    }
}

/// The rest of the list that the sweep has taken up, its label, and the walks begun so far.
struct Supply {
    next: u32,
    level: u32,
    begun: usize,
}

impl Pusher {
    /// Makes a whole sweep, unless a global relabel falls due. Returns the number of discharges.
    pub(super) fn sweep_abreast<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
    ) -> usize {
        let (mut walks, mut count) = ([Walk::default(); WALKS], 0);
        let mut supply = Supply { next: NONE, level: 0, begun: 0 };
        loop {
            // No walk starts far ahead of the others, as what they bring should travel with it.
            let lowest = |walk: &Walk| walk.level.saturating_sub(STRIDE as u32);
            let mut floor = walks[..count].iter().map(lowest).max().unwrap_or(0);
            while count < WALKS
                && self.begin_walk(residual, excess, &mut supply, floor, &mut walks[count])
            {
                (floor, count) = (floor.max(lowest(&walks[count])), count + 1);
            }
            if count == 0 {
                return supply.begun;
            }
            let (mut turn, mut ahead) = (0, count / 2);
            while turn < count {
                ahead = if ahead < count { ahead } else { 0 };
                self.look_ahead(residual, &walks[ahead]);
                ahead += 1;
                let walk = &mut walks[turn];
                if self.take_turn::<W, D>(residual, excess, walk) {
                    turn += 1;
                } else if self.credit < 0 {
                    return supply.begun;
                } else if self.begin_walk(residual, excess, &mut supply, floor, walk) {
                    turn += 1;
                } else {
                    count -= 1;
                    walks[turn] = walks[count];
                }
            }
        }
    }

    /// Makes `walk` that of the sweep's next node, if there is one whose label is at least `floor`.
    #[inline(always)]
    fn begin_walk<W: Word>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        supply: &mut Supply,
        floor: u32,
        walk: &mut Walk,
    ) -> bool {
        loop {
            while supply.next == NONE {
                if self.sweep <= floor as usize {
                    return false;
                }
                self.sweep -= 1;
                supply.level = self.sweep as u32;
                supply.next = std::mem::replace(&mut self.first_active[self.sweep], NONE);
            }
            let start = supply.next;
            supply.next = self.next_active[start as usize];
            if supply.next != NONE {
                prefetch(&self.next_active, supply.next as usize);
                prefetch(&self.levels.marks, supply.next as usize);
            }
            let mark = self.levels.marks[start as usize];
            if mark.label != OUTSIDE {
                prefetch(residual.slots(), mark.current as usize);
                prefetch(excess, start as usize);
                (walk.level, walk.length, walk.is_complete) = (supply.level, 0, false);
                (walk.nodes[0], walk.ceilings[0], walk.patience) = (start, OUTSIDE, self.patience);
                supply.begun += 1;
                return true;
            }
        }
    }

    /// Halfway to a walk's turn, what it asked for has come, and says what else it will need.
    #[inline(always)]
    fn look_ahead<W: Word>(&self, residual: &Residual<W>, walk: &Walk) {
        let (marks, slots) = (&self.levels.marks[..], residual.slots());
        if walk.is_complete {
            let mut opposite = 0;
            for slot in walk.path() {
                opposite = residual.opposite_of(slot);
                residual.prefetch_spare(opposite);
            }
            return prefetch(slots, opposite);
        }
        let span = span(marks, walk.end());
        if span.len() > SMALL {
            if walk.length == 0 || span.len() <= self.most_slots {
                prefetch(&self.cursors, walk.end());
                span.step_by(SMALL).take(8).for_each(|slot| prefetch(slots, slot));
            }
        } else if let Some(lanes) = slots[span.start..].first_chunk::<8>() {
            // Repeats cost less than a loop whose end is anyone's guess.
            let last = span.len().saturating_sub(1);
            let fetch = |lane: usize| prefetch(marks, lanes[lane.min(last)].head() as usize);
            (0..4).for_each(fetch);
            if last >= 4 {
                (4..8).for_each(fetch);
            }
        }
    }

    /// Goes on to the next node that is not at hand. Returns false when the discharge is over.
    #[inline(always)]
    fn take_turn<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        walk: &mut Walk,
    ) -> bool {
        let (start, end) = (walk.nodes[0] as usize, walk.end());
        if std::mem::take(&mut walk.is_complete) {
            self.deliver::<W, D>(residual, excess, walk);
            if excess[start] == W::ZERO {
                return false;
            }
        } else if walk.length > 0 && self.ends_path(excess, end) {
            self.complete(residual, walk);
            return true;
        }
        loop {
            let (node, marks) = (walk.end(), &self.levels.marks);
            let (own, first) = (marks[node].label, marks[start].label);
            if first == OUTSIDE {
                return false;
            } else if own == OUTSIDE {
                walk.length = 0;
                continue;
            }
            let (lowest, slot) = self.best_step::<W, D>(residual, node);
            if lowest >= own && walk.patience == 0 {
                self.fill_basin::<W, D>(residual, excess, start);
                if self.credit < 0 {
                    return false;
                }
                (walk.length, walk.patience) = (0, self.patience);
                continue;
            } else if lowest >= own {
                walk.patience -= 1;
                let above = if first > own { start } else { node };
                let raised = self.relabel::<W, D>(residual, node, (lowest, slot), above);
                if self.credit < 0 {
                    return false;
                } else if !matches!(raised, Raised::Alone) {
                    walk.length = walk.length.saturating_sub(1);
                    continue;
                }
            }
            if lowest >= walk.ceilings[walk.length] {
                walk.length -= 1;
                continue;
            }
            let head = residual.slots()[slot].head();
            (walk.slots[walk.length], walk.nodes[walk.length + 1]) = (slot as u32, head);
            walk.length += 1;
            walk.ceilings[walk.length] = lowest + u32::from(walk.length <= LEVEL_STEPS);
            prefetch(excess, head as usize);
            if walk.length == STRIDE {
                self.complete(residual, walk);
            } else {
                let coming = self.levels.marks[head as usize].current as usize;
                prefetch(residual.slots(), coming);
                prefetch(residual.slots(), coming + 7);
            }
            return true;
        }
    }

    #[inline(always)]
    fn complete<W: Word>(&self, residual: &Residual<W>, walk: &mut Walk) {
        walk.path().for_each(|slot| residual.prefetch_spare(slot));
        prefetch(&self.next_active, walk.end());
        walk.is_complete = true;
    }

    /// Moves excess along the path if it is still open and nowhere leads up, and cuts it back to
    /// what is so after that.
    #[inline(always)]
    fn deliver<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        walk: &mut Walk,
    ) {
        let (start, end, marks) = (walk.nodes[0] as usize, walk.end(), &self.levels.marks);
        let (mut amount, mut label) = (wanted(excess, start, end), marks[start].label);
        for step in 0..walk.length {
            let spare = residual.spare_at(D::carrier(residual, walk.slots[step] as usize));
            let next = marks[walk.nodes[step + 1] as usize].label;
            if (spare == W::ZERO) | (next > label) | (label == OUTSIDE) {
                walk.length = step;
                return;
            }
            (amount, label) = (amount.min(spare), next);
        }
        self.pushes += walk.length;
        walk.length = push_along::<W, D>(residual, walk.path(), amount);
        excess[start] -= amount;
        if receive(&mut excess[end], amount) {
            // The sweep may have gone ahead, and comes back for what a lone discharge would have met.
            if label < walk.level {
                self.sweep = self.sweep.max(label as usize + 1);
            }
            self.activate(end as u32);
        }
    }
}
