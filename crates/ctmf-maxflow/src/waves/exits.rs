//! Ending paths at the *exits*: the links to the terminal.
//!
//! Such a link is closed, and its node gets a deficit of as much. Paths are then shorter, pass no
//! hub at their end, and see how much each exit can still take. A node that could pass all offers
//! to the terminal counts as the terminal, as that of a problem with just one does.

use std::hint::select_unpredictable;

use ctmf_graph::{Residual, Word};

/// Most paths end so many steps before the terminal.
pub(super) const STEPS: usize = 2;
/// A node with more slots is not unloaded, as all are compared for each push.
const MOST_SLOTS: usize = 16;
/// What so many pushes fetch stays in the first cache.
const MOST_BEGUN: usize = 32;

/// A closed slot, with the spare capacity that it had and the deficit that its node got for it.
struct Exit<W> {
    node: u32,
    slot: u32,
    spare: W,
    deficit: W,
}

#[derive(Default)]
pub(crate) struct Exits<W> {
    closed: Vec<Exit<W>>,
    /// The slots and amounts of pushes whose far ends are still being fetched.
    begun: Vec<(usize, W)>,
}

impl<W: Word> Exits<W> {
    /// Turns the exits into deficits. No node but the terminal may have one yet.
    pub(crate) fn close(&mut self, residual: &mut Residual<W>, excess: &mut [W]) {
        let endless = residual.offered() + W::ONE;
        self.close_into(residual, excess, residual.terminal(), endless);
        for position in 0..self.closed.len() {
            let Exit { node, deficit, .. } = self.closed[position];
            if deficit == endless {
                self.close_into(residual, excess, node as usize, endless);
            }
        }
    }

    /// Closes the slots that lead to `sink`. No deficit grows beyond `endless`, so none overflows.
    fn close_into(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        sink: usize,
        endless: W,
    ) {
        for back in residual.span(sink) {
            let (node, slot) = (residual.slots()[back].head(), residual.opposite_of(back));
            let spare = residual.spare_at(slot);
            let deficit = spare.min(endless + excess[node as usize]);
            if deficit > W::ZERO {
                excess[node as usize] -= deficit;
                residual.set_spare(slot, W::ZERO);
                self.closed.push(Exit { node, slot: slot as u32, spare, deficit });
            }
        }
    }

    /// Opens the exits again, and moves through them what has come. No node may have excess.
    pub(crate) fn reopen(&mut self, residual: &mut Residual<W>, excess: &mut [W]) {
        for Exit { node, slot, spare, deficit } in self.closed.drain(..).rev() {
            let (node, slot) = (node as usize, slot as usize);
            let unused = deficit.min(-excess[node]);
            excess[node] += unused;
            residual.set_spare(slot, spare);
            if unused < deficit {
                residual.push_slot(slot, deficit - unused);
                excess[residual.slots()[slot].head() as usize] += deficit - unused;
            }
        }
    }

    /// Moves what it can of `amount` from `node` straight to its neighbours' deficits, and returns the rest.
    ///
    /// Taking the first would fill those that many others depend on, and the flow would have to be moved
    /// again when they come. So it takes the largest deficit for each slot of the neighbour.
    /// The pushes are whole only after [`finish_unloading`](Self::finish_unloading).
    #[inline]
    pub(crate) fn unload(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        node: usize,
        mut amount: W,
    ) -> W {
        if self.begun.len() >= MOST_BEGUN {
            self.finish_unloading(residual);
        }
        let span = residual.span(node);
        while amount > W::ZERO && span.len() <= MOST_SLOTS {
            let mut best = 0;
            for (slot, index) in residual.slots_of(node).iter().zip(span.clone()) {
                let head = slot.head() as usize;
                let room = (-excess[head]).roughly() / residual.span(head).len() as f32;
                // The bits of a positive float rise with it, so one maximum finds the slot too.
                let key = u64::from(room.to_bits()) << 32 | index as u64;
                let is_way = slot.is_open() & (excess[head] < W::ZERO);
                best = best.max(select_unpredictable(is_way, key, 0));
            }
            if best == 0 {
                break;
            }
            let slot = best as u32 as usize;
            let end = &mut excess[residual.slots()[slot].head() as usize];
            let moved = amount.min(residual.spare_at(slot)).min(-*end);
            residual.begin_push(slot, moved);
            self.begun.push((slot, moved));
            *end += moved;
            amount -= moved;
        }
        amount
    }

    #[inline]
    pub(crate) fn finish_unloading(&mut self, residual: &mut Residual<W>) {
        self.begun.drain(..).for_each(|(slot, amount)| residual.end_push(slot, amount));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One-way links, with 10 on offer at node 1. Node 0 is the terminal.
    fn network(nodes: usize, links: &[(u32, u32, i32)]) -> (Residual<i32>, Vec<i32>) {
        let mut excess = vec![0; nodes];
        excess[0] = -i32::MAX;
        (crate::testing::network(nodes as u32, links, &[(1, 10)]), excess)
    }

    fn spare(residual: &Residual<i32>, from: usize, to: usize) -> i32 {
        residual.spare(residual.arcs(from).find(|&arc| residual.head(arc) == to).unwrap())
    }

    #[test]
    fn exits_become_deficits_and_then_carry_what_has_come() {
        // Node 4 can pass on everything, and node 3 cannot. Node 2 leads to both, and to the terminal.
        let wide = i32::MAX / 2;
        let links = [(1, 2, 9), (2, 0, 3), (2, 3, 7), (2, 4, wide), (3, 0, 10), (4, 0, wide)];
        let ((mut residual, mut excess), mut exits) = (network(5, &links), Exits::default());
        exits.close(&mut residual, &mut excess);
        assert_eq!(excess[1..], [0, -11, -10, -11]);
        assert_eq!([0, 3, 4].map(|to| spare(&residual, 2, to)), [0, 7, 0]);

        assert_eq!(exits.unload(&mut residual, &mut excess, 1, 10), 1);
        exits.finish_unloading(&mut residual);
        assert_eq!([spare(&residual, 1, 2), spare(&residual, 2, 1)], [0, 9]);
        exits.reopen(&mut residual, &mut excess);
        assert_eq!(excess, [9 - i32::MAX, 0, 0, 0, 0]);
        assert_eq!([0, 3, 4].map(|to| spare(&residual, 2, to)), [0, 7, wide - 6]);
        assert_eq!([2, 3, 4].map(|from| spare(&residual, 0, from)), [3, 0, 6]);
    }

    #[test]
    fn a_node_unloads_where_most_is_left_for_each_slot() {
        // Node 3 has the largest deficit, but nodes 5 and 6 depend on it too.
        let exits = [(2, 0, 5), (3, 0, 9), (4, 0, 7), (5, 3, 1), (6, 3, 1)];
        let links = [&exits[..], &[(1, 2, 9), (1, 3, 9), (1, 4, 6)]].concat();
        let ((mut residual, mut excess), mut exits) = (network(7, &links), Exits::default());
        exits.close(&mut residual, &mut excess);
        assert_eq!(exits.unload(&mut residual, &mut excess, 1, 10), 0);
        assert_eq!(excess[2..5], [-1, -9, -1]);
    }

    #[test]
    fn many_unfinished_pushes_through_one_slot_all_arrive() {
        let ((mut residual, mut excess), mut exits) =
            (network(3, &[(1, 2, 70), (2, 0, 90)]), Exits::default());
        residual.feeds_mut()[0].capacity = 100;
        exits.close(&mut residual, &mut excess);
        let left: i32 = (0..100).map(|_| exits.unload(&mut residual, &mut excess, 1, 1)).sum();
        assert!(exits.begun.len() <= MOST_BEGUN);
        exits.finish_unloading(&mut residual);
        assert_eq!([left, spare(&residual, 1, 2), spare(&residual, 2, 1)], [30, 0, 70]);
        let back = residual.slots_of(2).iter().find(|slot| slot.head() == 1).unwrap();
        assert!(back.is_open() && !back.is_enterable());
    }
}
