//! Choosing among ways down that are equally short.
//!
//! Excess that takes the first fills the nodes that many others depend on, and must be moved again
//! when those come. So it takes the way to the node with the most spare capacity for each way in.
//! That needs the labels of all neighbours, and so pays only where they have been fetched ahead. And
//! it pays only in a shallow network: in a deep one, the next node says little of the rest of the way.

use std::hint::select_unpredictable;

use ctmf_graph::internal::make_room;
use ctmf_graph::{Residual, Word};

use super::labels::span;
use crate::waves::{Direction, Mark};

/// The most slots that are compared, which is done without a branch.
const LANES: usize = 8;
/// A network with no more labels than this is shallow.
const SHALLOW: usize = 16;

#[derive(Default)]
pub(super) struct Room {
    is_estimated: bool,
    /// One for each node and one more, the lower the more room it has. None in a deep network.
    ranks: Vec<u16>,
}

impl Room {
    pub(super) fn forget(&mut self) {
        self.is_estimated = false;
        self.ranks.clear();
    }

    /// Ranks the nodes of a network that has `depth` labels. Ranks only guide, so once is enough.
    pub(super) fn estimate<W: Word>(&mut self, residual: &Residual<W>, depth: usize) {
        if std::mem::replace(&mut self.is_estimated, true) || depth > SHALLOW {
            return;
        }
        let rank = |node: usize| {
            let (mut spare, mut ways_in) = (0.0, 0u32);
            for (index, slot) in residual.span(node).zip(residual.slots_of(node)) {
                spare += residual.spare_at(index).roughly();
                ways_in += u32::from(slot.is_enterable());
            }
            // The bits of a float that is not negative rise with it.
            !((spare / ways_in.max(1) as f32).to_bits() >> 16) as u16
        };
        make_room(&mut self.ranks, residual.node_count() + 1);
        self.ranks.extend((0..residual.node_count()).map(rank));
        self.ranks.push(u16::MAX);
    }

    /// The lowest label that `node` leads to, and the slot to the best node that has it. `None` if
    /// it has too many slots, or there are no ranks.
    #[inline(always)]
    pub(super) fn best_step<W: Word, D: Direction>(
        &self,
        residual: &Residual<W>,
        marks: &[Mark],
        node: usize,
    ) -> Option<(u32, usize)> {
        let (ranks, outside) = (self.ranks.get(..marks.len())?, marks.len() - 1);
        let span = span(marks, node);
        let lanes = residual.slots()[span.start..].first_chunk::<LANES>()?;
        if span.len() > LANES {
            return None;
        }
        // The label above the rank above the lane: one minimum finds all.
        let mut best = u64::MAX;
        for (lane, slot) in lanes.iter().enumerate() {
            let is_way = D::leads_out(slot) & (lane < span.len());
            let head = select_unpredictable(is_way, slot.head() as usize, outside);
            let key = u64::from(marks[head].label) << 32 | u64::from(ranks[head]) << 16;
            best = best.min(key | lane as u64);
        }
        Some(((best >> 32) as u32, span.start + usize::from(best as u16)))
    }
}

#[cfg(test)]
mod tests {
    use ctmf_graph::internal::Slot;

    use super::*;
    use crate::waves::direction::Push;

    #[test]
    fn only_a_shallow_network_takes_the_way_with_most_room() {
        // Node 1 leads to the terminal through 2, 3 and 4, which can pass on 5, 9 and 7.
        let (mut slots, onward) = (Vec::new(), [5, 9, 7]);
        slots.extend((2..5).map(|node| (Slot::new(node, false, true), 2 * node + 2, 0)));
        slots.extend((2..5).map(|node| (Slot::new(node, true, false), 2 * node + 3, 1)));
        for (own, spare) in (0..).zip(onward) {
            slots.push((Slot::new(0, true, false), own, spare));
            slots.push((Slot::new(1, false, true), own + 3, 0));
        }
        let residual = Residual::<i32>::from_parts(vec![0, 3, 6, 8, 10, 12], slots, Vec::new());
        let head = |depth: usize, labels: [u32; 6]| {
            let mark = |(label, &current)| Mark { label, current };
            let marks = Vec::from_iter(labels.into_iter().zip(residual.first()).map(mark));
            let mut room = Room::default();
            room.estimate(&residual, depth);
            let (label, slot) = room.best_step::<_, Push>(&residual, &marks, 1)?;
            Some((label, residual.slots()[slot].head()))
        };
        assert_eq!(head(3, [0, 2, 1, 1, 1, u32::MAX]), Some((1, 3)));
        assert_eq!(head(3, [0, 2, 1, 2, 1, u32::MAX]), Some((1, 4)), "a lower label comes first");
        assert_eq!(head(SHALLOW + 1, [0, 2, 1, 1, 1, u32::MAX]), None);
    }
}
