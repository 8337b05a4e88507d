//! The steps of a breadth-first search, with no branch that depends on a slot or a label.
//!
//! Most nodes have a few slots, and how many, or which are open, is anyone's guess. A wrong guess
//! costs the processor more than copying eight slots, so a search first lines up the slots of many
//! nodes, then keeps the open ones, and then runs through those, each in one loop.

use ctmf_graph::internal::{Slot, prefetch};
use ctmf_graph::{Residual, Word};

use super::Direction;

/// So many nodes keep the loops long, and their slots within the first cache.
const BATCH: usize = 128;
/// The slots that are copied for a node that has no more.
pub(super) const LANES: usize = 8;

/// The neighbours of a few nodes at a time.
#[derive(Default)]
pub(super) struct Lineup {
    spans: Vec<[u32; 2]>,
    slots: Vec<Slot>,
    heads: Vec<u32>,
}

/// Some nodes' neighbours, with repeats.
pub(super) struct Lined<'a> {
    pub(super) heads: &'a [u32],
    /// How many nodes those were, and how many slots they have.
    pub(super) nodes: usize,
    pub(super) slots: usize,
}

impl Lineup {
    /// Lines up the neighbours that the first few of `nodes` can move something to.
    #[inline(never)]
    pub(super) fn of<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        nodes: &[u32],
    ) -> Lined<'_> {
        let (nodes, slots) = (&nodes[..nodes.len().min(BATCH)], residual.slots());
        let (ends, mut count) = (&residual.first()[1..], 0);
        let starts = &residual.first()[..ends.len()];
        self.spans.resize(BATCH, [0; 2]);
        for (span, &node) in self.spans.iter_mut().zip(nodes) {
            let [start, end] = [starts[node as usize], ends[node as usize]];
            prefetch(slots, start as usize);
            prefetch(slots, end as usize);
            *span = [start, end - start];
            count += (end - start) as usize;
        }
        if self.slots.len() < count + LANES {
            self.slots.resize(2 * (count + LANES), Slot::default());
            self.heads.resize(self.slots.len(), 0);
        }

        let mut line = &mut self.slots[..];
        for [start, length] in
            self.spans[..nodes.len()].iter().map(|span| span.map(|own| own as usize))
        {
            match (slots.get(start..start + LANES), line.get_mut(..LANES)) {
                (Some(lanes), Some(room)) if length <= LANES => room.copy_from_slice(lanes),
                _ => line[..length].copy_from_slice(&slots[start..start + length]),
            }
            line = &mut line[length..];
        }
        // A default slot is closed both ways.
        line[..LANES].fill(Slot::default());

        let mut kept = 0;
        for lanes in self.slots.as_chunks::<LANES>().0.iter().take(count.div_ceil(LANES)) {
            let (room, mut open) = (&mut self.heads[kept..][..LANES], 0);
            for &slot in lanes {
                room[open] = slot.head();
                open += usize::from(D::leads_out(&slot));
            }
            kept += open;
        }
        Lined { heads: &self.heads[..kept], nodes: nodes.len(), slots: count }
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

    /// Moves to `queue` those of `nodes` that are in the set, and returns how many there were. The
    /// queue must have room for [`LANES`] more.
    #[inline(never)]
    pub(super) fn take_into(&mut self, nodes: &[u32], queue: &mut [u32]) -> usize {
        let (flags, mut queued) = (&mut self.0[..], 0);
        let mut take = |lanes: &[u32]| {
            let (room, mut taken) = (&mut queue[queued..][..LANES], 0);
            for &node in lanes {
                room[taken] = node;
                taken += usize::from(std::mem::take(&mut flags[node as usize]));
            }
            queued += taken;
        };
        let (chunks, rest) = nodes.as_chunks::<LANES>();
        chunks.iter().for_each(|lanes| take(lanes));
        take(rest);
        queued
    }
}
