//! Feeding the one neighbour of a *leaf* in its place, as with a customer or a zone at the end of a spur.
//!
//! Flow that has left a leaf could go back, so each time the neighbour's label rises, a path would
//! try the leaf first. A feeding arc at a leaf gets something only once the earlier ones there are
//! full. So each may be cut to what those leave of the link, and then the link limits nothing.

use ctmf_graph::internal::TERMINAL;
use ctmf_graph::{Residual, Word};

use super::carry;

/// A feeding arc as it was, with the spare capacity that it found out of its leaf and back.
struct Moved<W> {
    feed: u32,
    leaf: u32,
    capacity: W,
    spares: [W; 2],
}

/// Has `solve` serve the feeding arcs, which must be empty, with the fed leaves cut off.
pub(super) fn serve<W: Word>(residual: &mut Residual<W>, solve: impl FnOnce(&mut Residual<W>)) {
    let moved = Vec::from_iter((0..residual.feed_count()).filter_map(|own| shift(residual, own)));
    for own in &moved {
        link_of(residual, own.leaf).into_iter().for_each(|slot| residual.set_spare(slot, W::ZERO));
    }
    solve(residual);
    // The first at each leaf found the link untouched.
    for own in moved.iter().rev() {
        for (slot, spare) in link_of(residual, own.leaf).into_iter().zip(own.spares) {
            residual.set_spare(slot, spare);
        }
    }
    for own in moved {
        let feed = &mut residual.feeds_mut()[own.feed as usize];
        (feed.node, feed.capacity) = (own.leaf, own.capacity);
        let flow = feed.flow;
        carry(residual, link_of(residual, own.leaf)[0], flow);
    }
}

/// The slot out of a leaf, and the one back.
fn link_of<W: Word>(residual: &Residual<W>, leaf: u32) -> [usize; 2] {
    let slot = residual.span(leaf as usize).start;
    [slot, residual.opposite_of(slot)]
}

/// If a feeding arc is at a leaf, moves it to the neighbour and takes its capacity from the link.
#[inline]
fn shift<W: Word>(residual: &mut Residual<W>, index: usize) -> Option<Moved<W>> {
    let feed = residual.feeds()[index];
    let neighbour = match residual.slots_of(feed.node as usize) {
        [slot] if slot.head() != TERMINAL => slot.head(),
        _ => return None,
    };
    let link = link_of(residual, feed.node);
    let spares = link.map(|slot| residual.spare_at(slot));
    let shifted = &mut residual.feeds_mut()[index];
    (shifted.node, shifted.capacity) = (neighbour, feed.capacity.min(spares[0]));
    let left = spares[0] - shifted.capacity;
    residual.set_spare(link[0], left);
    Some(Moved { feed: index as u32, leaf: feed.node, capacity: feed.capacity, spares })
}
