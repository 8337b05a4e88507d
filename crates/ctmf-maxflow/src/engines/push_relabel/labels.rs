//! Finding a way down from a node, and raising its label when there is none.

use std::hint::select_unpredictable;

use ctmf_graph::{Residual, Word};

use super::star::is_star;
use super::{NONE, Pusher, wide};
use crate::waves::{Direction, Mark, OUTSIDE};

/// What a relabel costs beyond the slots it scans: its marks and counts are about four more loads.
pub(super) const RELABEL_COST: usize = 4;
/// A node with at most so many slots, a cache line of them, is always scanned from its first.
pub(super) const SMALL: usize = 16;
/// Beyond those, so many slots cost as much as one: they come in a row, and most are full.
const FURTHER_SLOTS: usize = 8;

/// What came of a relabel.
pub(super) enum Raised {
    /// Nodes were cut off instead.
    Not,
    Alone,
    WithNeighbours,
}

impl Pusher {
    /// A slot of `node` that leads down, or else its lowest; with the label that it leads to.
    #[inline(always)]
    pub(super) fn best_step<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        node: usize,
    ) -> (u32, usize) {
        let (marks, slots) = (&self.levels.marks[..], residual.slots());
        let (own, span) = (marks[node].label, span(marks, node));
        if span.len() > SMALL {
            let cursor = &mut self.cursors[node];
            let label = wide::best_step::<D>(&slots[span.clone()], marks, own, cursor);
            return (label, span.start + *cursor as usize);
        }
        // The label above the slot's index: one minimum finds both.
        let mut lowest = u64::MAX;
        for (slot, index) in slots[span.clone()].iter().zip(span) {
            let label = marks[slot.head() as usize].label;
            let label = select_unpredictable(D::leads_out(slot), label, OUTSIDE);
            if label < own {
                return (label, index);
            }
            let key = u64::from(label) << 32 | index as u64;
            lowest = select_unpredictable(key < lowest, key, lowest);
        }
        ((lowest >> 32) as u32, lowest as u32 as usize)
    }

    /// Raises the label of `node` above that which its lowest slot leads to, or else cuts it off. At
    /// a gap, it cuts off from `above` instead, whose label is no lower.
    #[inline(always)]
    pub(super) fn relabel<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        node: usize,
        (mut lowest, slot): (u32, usize),
        above: usize,
    ) -> Raised {
        self.relabels += 1;
        let levels = &mut self.levels;
        let span = span(&levels.marks, node);
        let further = span.len().saturating_sub(SMALL);
        self.credit -= (span.len() - further + further / FURTHER_SLOTS + RELABEL_COST) as isize;
        let old = levels.marks[node].label as usize;
        if levels.population[old] == 1 {
            levels.cut_off_from::<W, D>(residual, above);
            return Raised::Not;
        }

        let (mut raised, nearest) = (Raised::Alone, || residual.slots()[slot].head() as usize);
        if lowest != OUTSIDE && is_star(&levels.marks, node, nearest) {
            lowest = self.raise_rays::<W, D>(residual, node, lowest);
            raised = Raised::WithNeighbours;
        }

        let (levels, new) = (&mut self.levels, lowest as usize + 1);
        debug_assert!(new > old, "a relabel raises a label");
        if new >= levels.size() {
            levels.cut_off_from::<W, D>(residual, node);
            return Raised::Not;
        }

        if new == levels.population.len() {
            levels.population.push(0);
            self.first_active.push(NONE);
        }
        levels.population[old] -= 1;
        levels.population[new] += 1;
        levels.marks[node].label = new as u32;
        raised
    }
}

/// The slots of `node`. Here no mark's current slot ever moves from the first, which saves a load.
#[inline(always)]
pub(super) fn span(marks: &[Mark], node: usize) -> std::ops::Range<usize> {
    marks[node].current as usize..marks[node + 1].current as usize
}
