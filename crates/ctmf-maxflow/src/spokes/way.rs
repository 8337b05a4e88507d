//! One step from a centre to the next: through a spoke, or along a link between the two.

use std::ops::Range;

use ctmf_graph::internal::{Slot, prefetch};
use ctmf_graph::{Residual, Word};

/// The most slots of a spoke, and the numbers of nodes and slots that a way has the bits for.
pub(super) const SPOKE_SLOTS: usize = 8;
pub(super) const MOST_NODES: usize = 1 << 27;
pub(super) const MOST_SLOTS: usize = 1 << 28;

/// From the top: the centre that it ends at, the spoke's first slot, and three offsets from that.
/// They are those of the spoke's last slot, of its slot back to the start, and of its slot onward.
/// A link has just its own slot, and no offsets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Way(pub(super) u64);

impl Way {
    #[inline(always)]
    pub(super) fn along(slot: usize, end: u32) -> Self {
        Self(u64::from(end) << 37 | (slot as u64) << 9)
    }

    /// The way through the `spoke` that has these slots, given the one `back` and the one `onward`.
    #[inline(always)]
    pub(super) fn through(spoke: &Range<usize>, [back, onward]: [usize; 2], end: u32) -> Self {
        let [last, back, onward] = [spoke.end - 1, back, onward].map(|slot| slot - spoke.start);
        Self(Self::along(spoke.start, end).0 | (last << 6 | back << 3 | onward) as u64)
    }

    #[inline(always)]
    pub(super) fn end(self) -> usize {
        (self.0 >> 37) as usize
    }

    #[inline(always)]
    fn slot(self, offset: u64) -> usize {
        (self.0 >> 9) as usize % MOST_SLOTS + offset as usize % SPOKE_SLOTS
    }

    /// The slots of its spoke, or that of its link.
    #[inline(always)]
    pub(super) fn span(self) -> Range<usize> {
        self.slot(0)..self.slot(self.0 >> 6) + 1
    }

    #[inline(always)]
    pub(super) fn back(self) -> usize {
        self.slot(self.0 >> 3)
    }

    #[inline(always)]
    pub(super) fn onward(self) -> usize {
        self.slot(self.0)
    }

    #[inline(always)]
    pub(super) fn is_link(self) -> bool {
        self.back() == self.onward()
    }

    #[inline(always)]
    pub(super) fn is_open(self, slots: &[Slot]) -> bool {
        slots[self.onward()].is_open() & (self.is_link() | slots[self.back()].is_enterable())
    }

    #[inline(always)]
    pub(super) fn spare<W: Word>(self, residual: &Residual<W>) -> W {
        let first = if self.is_link() { self.onward() } else { residual.opposite_of(self.back()) };
        residual.spare_at(first).min(residual.spare_at(self.onward()))
    }

    /// Starts to load its own slots.
    #[inline(always)]
    pub(super) fn fetch<W: Word>(self, residual: &Residual<W>) {
        for slot in [self.back(), self.onward()] {
            prefetch(residual.slots(), slot);
            residual.prefetch_spare(slot);
        }
    }

    /// Starts to load the slots that run against its own.
    #[inline(always)]
    pub(super) fn fetch_opposites<W: Word>(self, residual: &Residual<W>) {
        for slot in [self.back(), self.onward()].map(|own| residual.opposite_of(own)) {
            prefetch(residual.slots(), slot);
            residual.prefetch_spare(slot);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_way_holds_the_last_node_and_the_last_slots() {
        let (spoke, end) = (MOST_SLOTS - SPOKE_SLOTS..MOST_SLOTS, MOST_NODES - 1);
        let way = Way::through(&spoke, [MOST_SLOTS - 1, MOST_SLOTS - 2], end as u32);
        assert_eq!((way.span(), way.end(), way.is_link()), (spoke, end, false));
        assert_eq!([way.back(), way.onward()], [MOST_SLOTS - 1, MOST_SLOTS - 2]);

        let link = Way::along(MOST_SLOTS - 1, 0);
        assert_eq!((link.onward(), link.end(), link.is_link()), (MOST_SLOTS - 1, 0, true));
    }
}
