//! The steps of a breadth-first search, with no branch that depends on a slot or a label.
//!
//! Most nodes have a few slots, and which are open is anyone's guess. A wrong guess costs the
//! processor more than reading four slots and masking those that do not count.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::{Direction, LOOKAHEAD, Mark, UNSEEN};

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
    ) -> (&mut [u32], usize) {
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
        (&mut self.0[..found], scanned)
    }
}

/// Moves those of `nodes` that are unseen to the front, and returns them.
#[inline(never)]
pub(super) fn keep_unseen<'a>(nodes: &'a mut [u32], marks: &[Mark]) -> &'a [u32] {
    let mut kept = 0;
    for position in 0..nodes.len() {
        let node = nodes[position];
        nodes[kept] = node;
        kept += usize::from(marks[node as usize].label == UNSEEN);
    }
    &nodes[..kept]
}

/// Gives `label` to `nodes`, which were unseen, and puts each in `queue` once. Returns how many.
#[inline(never)]
pub(super) fn enqueue(nodes: &[u32], label: u32, marks: &mut [Mark], queue: &mut [u32]) -> usize {
    let mut queued = 0;
    for &node in nodes {
        queue[queued] = node;
        queued += usize::from(std::mem::replace(&mut marks[node as usize].label, label) == UNSEEN);
    }
    queued
}
