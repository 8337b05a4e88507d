//! One forest of shortest paths, and its repair.
//!
//! A member's mark holds its level, and the slot to its parent. The direction `D` is that in which
//! those slots are open, so the source forest is the sink forest's mirror image.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use crate::waves::{Direction, LOOKAHEAD, Mark, UNSEEN};

/// The label of a node in neither forest.
pub(super) const FREE: u32 = UNSEEN;
/// The label, during a repair, of a node that cannot stay at its level.
const LOST: u32 = UNSEEN - 1;
/// In place of the slot to a parent.
pub(super) const ROOT: u32 = u32::MAX;
/// What a visit to a node costs beyond its slots: about one miss of the cache.
pub(super) const VISIT_COST: usize = 8;

#[derive(Default)]
pub(super) struct Forest {
    /// The labels of the first level and of the deepest.
    pub(super) base: u32,
    pub(super) deepest: u32,
    /// The nodes of the deepest level, and some that have left it.
    pub(super) frontier: Vec<u32>,
    pub(super) orphans: Vec<u32>,
    /// Roughly the slots scanned for it so far.
    pub(super) work: usize,
    lost: Vec<u32>,
    /// Places for lost nodes: below a node that stayed, and below one that was lost too.
    offers: Vec<(Mark, u32)>,
    onward: Vec<(Mark, u32)>,
}

impl Forest {
    pub(super) fn clear(&mut self, base: u32) {
        (self.base, self.deepest) = (base, base);
        self.frontier.clear();
        self.orphans.clear();
    }

    #[inline(always)]
    pub(super) fn holds(&self, label: u32) -> bool {
        label.wrapping_sub(self.base) <= self.deepest - self.base
    }

    /// Gives `node` a parent one level up, if it has one. The search goes on from its last parent.
    #[inline]
    pub(super) fn rehang<W: Word, D: Direction>(
        &mut self,
        marks: &mut [Mark],
        residual: &Residual<W>,
        node: usize,
    ) -> bool {
        let (Mark { label, current }, span) = (marks[node], residual.span(node));
        if label == self.base {
            return false;
        }
        let start = if current == ROOT { span.start } else { current as usize };
        let find = |from: usize, to: usize| {
            let mut slots = residual.slots()[from..to].iter();
            let found = slots.position(|slot| {
                D::leads_out(slot) && marks[slot.head() as usize].label == label - 1
            });
            found.map(|offset| from + offset)
        };
        let parent = find(start, span.end).or_else(|| find(span.start, start));
        self.work += VISIT_COST + parent.map_or(span.len(), |slot| slot.abs_diff(start));
        parent.map(|slot| marks[node].current = slot as u32).is_some()
    }

    /// Hangs each orphan at the first level that it can have, or sets it free. However far a node
    /// moves, its slots are scanned four times at most.
    pub(super) fn repair<W: Word, D: Direction>(
        &mut self,
        marks: &mut [Mark],
        residual: &Residual<W>,
    ) {
        self.find_lost::<W, D>(marks, residual);
        if !self.lost.is_empty() {
            self.find_offers::<W, D>(marks, residual);
            self.take_offers::<W, D>(marks, residual);
        }
    }

    fn find_lost<W: Word, D: Direction>(&mut self, marks: &mut [Mark], residual: &Residual<W>) {
        let mut next = 0;
        while let Some(&orphan) = self.orphans.get(next) {
            next += 1;
            if let Some(&coming) = self.orphans.get(next + LOOKAHEAD) {
                residual.prefetch_slots(coming);
            }
            let (node, label) = (orphan as usize, marks[orphan as usize].label);
            if !self.holds(label) || self.rehang::<W, D>(marks, residual, node) {
                continue;
            }
            if label == self.deepest {
                marks[node].label = FREE;
                continue;
            }
            marks[node].label = LOST;
            self.lost.push(orphan);
            for slot in residual.slots_of(node).iter().filter(|slot| D::leads_in(slot)) {
                let child = marks[slot.head() as usize];
                let parent =
                    || residual.slots().get(child.current as usize).map(|slot| slot.head());
                if child.label == label + 1 && parent() == Some(orphan) {
                    prefetch(residual.first(), slot.head() as usize);
                    self.orphans.push(slot.head());
                }
            }
        }
        self.orphans.clear();
    }

    fn find_offers<W: Word, D: Direction>(&mut self, marks: &[Mark], residual: &Residual<W>) {
        self.offers.clear();
        for (position, &node) in self.lost.iter().enumerate() {
            if let Some(&coming) = self.lost.get(position + LOOKAHEAD) {
                residual.prefetch_slots(coming);
            }
            let span = residual.span(node as usize);
            self.work += 2 * span.len();
            // The level above the slot's index: one minimum finds both.
            let mut lowest = u64::MAX;
            for (slot, index) in residual.slots()[span.clone()].iter().zip(span) {
                if D::leads_out(slot) {
                    let level = marks[slot.head() as usize].label.wrapping_sub(self.base);
                    lowest = lowest.min(u64::from(level) << 32 | index as u64);
                }
            }
            let level = (lowest >> 32) as u32;
            if level < self.deepest - self.base {
                let mark = Mark { label: self.base + level + 1, current: lowest as u32 };
                self.offers.push((mark, node));
            }
        }
        self.offers.sort_unstable_by_key(|(mark, node)| (mark.label, *node));
    }

    /// A breadth-first search among the lost nodes, which each offer joins at its level.
    fn take_offers<W: Word, D: Direction>(&mut self, marks: &mut [Mark], residual: &Residual<W>) {
        self.onward.clear();
        let (mut left, mut taken) = (self.lost.len(), [0, 0]);
        while left > 0 {
            let heads = [self.offers.get(taken[0]), self.onward.get(taken[1])];
            let [own, passed] = heads.map(|head| head.map_or(LOST, |(mark, _)| mark.label));
            let queue = usize::from(passed < own);
            let Some(&(mark, node)) = heads[queue] else { break };
            taken[queue] += 1;
            if marks[node as usize].label != LOST {
                continue;
            }
            (marks[node as usize], left) = (mark, left - 1);
            if mark.label == self.deepest {
                self.frontier.push(node);
            } else if left > 0 {
                for (slot, index) in
                    residual.slots_of(node as usize).iter().zip(residual.span(node as usize))
                {
                    if D::leads_in(slot) && marks[slot.head() as usize].label == LOST {
                        let below = Mark {
                            label: mark.label + 1,
                            current: residual.opposite_of(index) as u32,
                        };
                        self.onward.push((below, slot.head()));
                    }
                }
            }
        }
        for node in self.lost.drain(..) {
            let label = &mut marks[node as usize].label;
            *label = if *label == LOST { FREE } else { *label };
        }
    }
}
