//! The steps of a breadth-first search, with no branch that depends on a slot or a label.
//!
//! Most nodes have a few slots, and which are open is anyone's guess. A wrong guess costs the
//! processor more than reading four or eight slots and masking those that do not count.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::{Direction, LOOKAHEAD};

/// The neighbours of a few nodes at a time.
#[derive(Default)]
pub(super) struct Neighbours(Vec<u32>);

impl Neighbours {
    /// So many nodes keep the loops long, and their neighbours within the first cache.
    pub(super) const BATCH: usize = 128;

    /// The nodes from which something can be moved to the first `count` of `queue`, with repeats,
    /// and the number of slots scanned.
    #[inline(never)]
    pub(super) fn leading_to<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        queue: &[u32],
        count: usize,
    ) -> (&[u32], usize) {
        let (mut found, mut scanned, mut list, slots) = (0, 0, &mut self.0[..], residual.slots());
        for (position, &node) in queue[..count].iter().enumerate() {
            if let Some(&coming) = queue.get(position + 3 * LOOKAHEAD) {
                prefetch(residual.first(), coming as usize);
            }
            if let Some(&coming) = queue.get(position + 3 * LOOKAHEAD / 2) {
                residual.prefetch_slots(coming);
            }
            let span = residual.span(node as usize);
            scanned += span.len();
            if list.len() <= found + span.len() {
                self.0.resize(2 * (found + span.len() + 1), 0);
                list = &mut self.0[..];
            }
            let room = list[found..].first_chunk_mut::<8>();
            match (slots[span.start..].first_chunk::<8>(), room) {
                (Some(lanes), Some(room)) if span.len() <= 8 => {
                    let mut kept = 0;
                    let mut take = |lane: usize| {
                        room[kept % 8] = lanes[lane].head();
                        kept += usize::from((lane < span.len()) & D::leads_in(&lanes[lane]));
                    };
                    (0..4).for_each(&mut take);
                    if span.len() > 4 {
                        (4..8).for_each(take);
                    }
                    found += kept;
                }
                _ => {
                    for slot in &slots[span] {
                        list[found] = slot.head();
                        found += usize::from(D::leads_in(slot));
                    }
                }
            }
        }
        (&self.0[..found], scanned)
    }
}

/// A bit for each node, so that asking after one seldom leaves the cache.
#[derive(Default)]
pub(super) struct NodeSet(Vec<u64>);

impl NodeSet {
    pub(super) fn reset(&mut self, nodes: usize) {
        self.0.clear();
        self.0.resize(nodes.div_ceil(64), 0);
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, node: u32) {
        self.0[node as usize / 64] |= 1 << (node % 64);
    }

    #[inline(always)]
    pub(super) fn contains(&self, node: u32) -> bool {
        self.0[node as usize / 64] & 1 << (node % 64) != 0
    }

    /// Takes `node` out, and says whether it was in.
    #[inline(always)]
    pub(super) fn take(&mut self, node: u32) -> bool {
        take(&mut self.0, node)
    }

    /// Moves those of `nodes` that are in the set to `queue`, and returns how many there were.
    #[inline(never)]
    pub(super) fn take_into(&mut self, nodes: &[u32], queue: &mut [u32]) -> usize {
        let (words, mut queued) = (&mut self.0[..], 0);
        for &node in nodes {
            queue[queued] = node;
            queued += usize::from(take(words, node));
        }
        queued
    }
}

#[inline(always)]
fn take(words: &mut [u64], node: u32) -> bool {
    let (word, bit) = (&mut words[node as usize / 64], 1 << (node % 64));
    let was_in = *word & bit != 0;
    *word &= !bit;
    was_in
}
