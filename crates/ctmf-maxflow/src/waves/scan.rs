//! The steps of a breadth-first search, with no branch that depends on a slot or a label.
//!
//! Most nodes have a few slots, and how many, or which are open, is anyone's guess. A wrong guess
//! costs the processor more than copying eight slots, so a search first lines up the slots of many
//! nodes, and then runs through them in one loop.

use ctmf_graph::internal::{Slot, prefetch};
use ctmf_graph::{Residual, Word};

use super::Direction;

/// So many nodes keep the loops long, and their slots within the first cache.
const BATCH: usize = 128;
/// The slots that are copied for a node that has no more.
const LANES: usize = 8;

/// The slots of a few nodes at a time.
#[derive(Default)]
pub(super) struct Lineup(Vec<Slot>);

impl Lineup {
    /// Lines up the slots of the first few of `nodes`, and says how many nodes those were.
    #[inline(never)]
    pub(super) fn of<W: Word>(
        &mut self,
        residual: &Residual<W>,
        nodes: &[u32],
    ) -> (&[Slot], usize) {
        let (nodes, slots) = (&nodes[..nodes.len().min(BATCH)], residual.slots());
        for span in nodes.iter().map(|&node| residual.span(node as usize)) {
            prefetch(slots, span.start);
            prefetch(slots, span.end);
        }
        let (mut length, mut line) = (0, &mut self.0[..]);
        for span in nodes.iter().map(|&node| residual.span(node as usize)) {
            let end = length + (span.end - span.start);
            let room = line.get_mut(length..length + LANES);
            match (slots.get(span.start..span.start + LANES), room) {
                (Some(lanes), Some(room)) if end - length <= LANES => room.copy_from_slice(lanes),
                _ => {
                    if line.len() < end + LANES {
                        self.0.resize(2 * (end + LANES), Slot::default());
                        line = &mut self.0[..];
                    }
                    line[length..end].copy_from_slice(&slots[span]);
                }
            }
            length = end;
        }
        (&self.0[..length], nodes.len())
    }
}

/// A byte for each node. Bits would be smaller, but neighbours would wait for each other's word.
#[derive(Default)]
pub(super) struct NodeSet(Vec<bool>);

impl NodeSet {
    /// Makes it all of so many nodes, or none.
    pub(super) fn reset(&mut self, nodes: usize, is_full: bool) {
        self.0.clear();
        self.0.resize(nodes, is_full);
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, node: u32) {
        self.0[node as usize] = true;
    }

    #[inline(always)]
    pub(super) fn contains(&self, node: u32) -> bool {
        self.0[node as usize]
    }

    /// Takes `node` out, and says whether it was in.
    #[inline(always)]
    pub(super) fn take(&mut self, node: u32) -> bool {
        std::mem::take(&mut self.0[node as usize])
    }

    /// Moves to `queue` the nodes of the set from which something can be moved against one of
    /// `slots`, and returns how many there were. The queue must have room for one more.
    #[inline(never)]
    pub(super) fn take_into<D: Direction>(&mut self, slots: &[Slot], queue: &mut [u32]) -> usize {
        let (flags, mut queued) = (&mut self.0[..], 0);
        for slot in slots {
            let flag = &mut flags[slot.head() as usize];
            let is_taken = *flag & D::leads_in(slot);
            *flag ^= is_taken;
            queue[queued] = slot.head();
            queued += usize::from(is_taken);
        }
        queued
    }
}
