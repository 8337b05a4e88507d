//! Feeding the one neighbour of a *leaf* in its place, as with a customer or a zone at the end of a spur.
//!
//! Flow that has left a leaf could go back, so each time the neighbour's label rises, a path would
//! try the leaf first. A feeding arc at a leaf gets something only once the earlier ones there are
//! full. So each may be cut to what those leave of the link, and then the link limits nothing.

use ctmf_graph::internal::{TERMINAL, collected, prefetch};
use ctmf_graph::{Residual, Word};

use crate::waves::LOOKAHEAD;

/// A feeding arc as it was, with the spare capacity that it found out of its leaf and back.
struct Moved<W> {
    feed: u32,
    leaf: u32,
    capacity: W,
    spares: [W; 2],
}

/// Has `solve` serve the feeding arcs, which must be empty, with the fed leaves cut off.
pub(super) fn serve<W: Word>(residual: &mut Residual<W>, solve: impl FnOnce(&mut Residual<W>)) {
    let mut moved = at_leaves(residual);
    for_each_leaf(residual, &mut moved, |residual, link, feeds| {
        let spares = link.map(|slot| residual.spare_at(slot));
        let (neighbour, mut left) = (residual.slots()[link[0]].head(), spares[0]);
        for own in feeds {
            let feed = &mut residual.feeds_mut()[own.feed as usize];
            (own.capacity, own.spares) = (feed.capacity, spares);
            (feed.node, feed.capacity) = (neighbour, feed.capacity.min(left));
            left -= feed.capacity;
        }
        link.into_iter().for_each(|slot| residual.set_spare(slot, W::ZERO));
    });
    solve(residual);
    for_each_leaf(residual, &mut moved, |residual, [out, back], feeds| {
        let mut flow = W::ZERO;
        for own in &*feeds {
            let feed = &mut residual.feeds_mut()[own.feed as usize];
            (feed.node, feed.capacity) = (own.leaf, own.capacity);
            flow += feed.flow;
        }
        // If both ends of a link are leaves, the second found nothing of it left to give back.
        residual.set_spare(out, residual.spare_at(out) + feeds[0].spares[0] - flow);
        residual.set_spare(back, residual.spare_at(back) + feeds[0].spares[1] + flow);
    });
}

/// The feeding arcs at leaves, by leaf and then in their order. In their own order, each would wait for
/// memory several times over.
fn at_leaves<W: Word>(residual: &Residual<W>) -> Vec<Moved<W>> {
    let feeds = residual.feeds().iter().zip(0u32..);
    let lone = feeds.filter(|(feed, _)| residual.span(feed.node as usize).len() == 1);
    let mut keys =
        Vec::from_iter(lone.map(|(feed, own)| u64::from(feed.node) << 32 | u64::from(own)));
    keys.sort_unstable();
    keys.retain(|&key| residual.slots_of((key >> 32) as usize)[0].head() != TERMINAL);
    let (capacity, spares) = (W::ZERO, [W::ZERO; 2]);
    let moved = |&key: &u64| Moved { feed: key as u32, leaf: (key >> 32) as u32, capacity, spares };
    collected(keys.iter().map(moved))
}

/// Calls `visit` with the slot out of each leaf and the one back, and with the leaf's feeding arcs.
fn for_each_leaf<W: Word>(
    residual: &mut Residual<W>,
    mut moved: &mut [Moved<W>],
    mut visit: impl FnMut(&mut Residual<W>, [usize; 2], &mut [Moved<W>]),
) {
    let link_of = |residual: &Residual<W>, leaf: u32| {
        let slot = residual.span(leaf as usize).start;
        [slot, residual.opposite_of(slot)]
    };
    while let Some(&Moved { leaf, .. }) = moved.first() {
        if let Some(coming) = moved.get(LOOKAHEAD) {
            let back = link_of(residual, coming.leaf)[1];
            prefetch(residual.feeds(), coming.feed as usize);
            prefetch(residual.slots(), back);
            residual.prefetch_spare(back);
        }
        let count = moved.iter().take_while(|own| own.leaf == leaf).count();
        let (own, later) = moved.split_at_mut(count);
        visit(residual, link_of(residual, leaf), own);
        moved = later;
    }
}
