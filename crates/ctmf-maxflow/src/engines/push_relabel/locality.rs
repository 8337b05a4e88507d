//! How far apart neighbours lie in memory, which decides how a discharge hides its waits for it.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::labels::SMALL;
use crate::waves::Mark;

/// From about so many slots on, a part does not stay in the cache.
const LEAST_SLOTS: usize = 400_000;
/// Nodes whose numbers differ by less share a cache line of marks.
const NEAR: usize = 8;
/// A node with more than one in so many of all slots is met too often to leave the cache.
const BUSIEST: usize = 256;
/// Steps that span fewer slots keep a sweep within a stretch of memory that fits the cache.
const STRETCH: usize = 1 << 16;
/// One node in so many stands for the network. It is prime, to fit no pattern.
const SAMPLING: usize = 251;
/// So many steps take about one wait for memory.
const STEPS_AHEAD: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Locality {
    /// The network is small, or a quarter of the steps lead to a near node or a great hub.
    #[default]
    AtHand,
    /// Three quarters of the steps stay within a stretch, as in a network that is listed row by row
    /// or stage by stage. It pays to [`fetch_onward`].
    Ordered,
    /// Steps jump about. Parts with at least so many nodes are swept [abreast](super::abreast).
    Scattered(usize),
}

impl Locality {
    pub(super) fn of<W: Word>(residual: &Residual<W>) -> Self {
        let (nodes, slots) = (residual.node_count(), residual.slots().len());
        if slots < LEAST_SLOTS {
            return Self::AtHand;
        }
        let (mut at_hand, mut far, mut all) = (0, 0, 0);
        for node in (1..nodes).step_by(SAMPLING) {
            for slot in residual.slots_of(node).iter().take(SMALL) {
                let (head, own) = (slot.head() as usize, residual.span(node));
                let is_busy = || residual.span(head).len() > slots / BUSIEST;
                at_hand += usize::from(node.abs_diff(head) < NEAR || is_busy());
                far += usize::from(own.start.abs_diff(residual.span(head).start) > STRETCH);
                all += 1;
            }
        }
        if 4 * far < all {
            Self::Ordered
        } else if 4 * at_hand < all {
            Self::Scattered(nodes / (slots / LEAST_SLOTS))
        } else {
            Self::AtHand
        }
    }

    /// Whether the steps within a part of so many nodes mostly miss the cache.
    #[inline(always)]
    pub(super) fn scatters(self, nodes: usize) -> bool {
        matches!(self, Self::Scattered(least) if nodes >= least)
    }
}

/// Starts to load what lies a few more steps like the last away. That went through `slot`, from `tail`
/// to `head`. This path may turn aside, but others of the sweep go that way too.
#[inline(always)]
pub(super) fn fetch_onward<W: Word>(
    residual: &Residual<W>,
    marks: &[Mark],
    [tail, slot, head]: [usize; 3],
) {
    let onward =
        |from: usize, to: usize| to.wrapping_add(to.wrapping_sub(from).wrapping_mul(STEPS_AHEAD));
    let (node, slot) = (onward(tail, head), onward(slot, marks[head].current as usize));
    prefetch(residual.slots(), slot);
    prefetch(residual.slots(), slot.wrapping_add(SMALL));
    prefetch(marks, node);
    residual.prefetch_spare(slot);
}

#[cfg(test)]
mod tests {
    use ctmf_graph::internal::Slot;

    use super::*;

    const NODES: usize = 250_000;

    /// That of a network in which each node has one link, to `neighbour` of it.
    fn locality(nodes: usize, mut neighbour: impl FnMut(usize) -> usize) -> Locality {
        let links = (0..nodes).map(|node| [node, neighbour(node) % nodes]);
        let mut ends = Vec::from_iter(links.flat_map(|[from, to]| [[from, to], [to, from]]));
        ends.sort_unstable();
        let first = (0..=nodes).map(|node| ends.partition_point(|end| end[0] < node) as u32);
        let slots = ends.iter().map(|end| (Slot::new(end[1] as u32, true, true), 0, 1));
        Locality::of(&Residual::<i32>::from_parts(first.collect(), slots, Vec::new()))
    }

    #[test]
    fn a_sample_of_the_steps_tells_how_a_network_lies_in_memory() {
        let mut rng = fastrand::Rng::with_seed(1);
        assert_eq!(locality(NODES, |_| rng.usize(..NODES)), Locality::Scattered(NODES));
        assert_eq!(locality(NODES / 2, |_| rng.usize(..NODES)), Locality::AtHand, "small");
        let many_hubs = locality(NODES, |_| 10 * rng.usize(..NODES / 10));
        assert!(many_hubs.scatters(NODES) && !many_hubs.scatters(NODES / 2));
        assert_eq!(locality(NODES, |_| 10 * rng.usize(..20)), Locality::AtHand, "great hubs");
        assert_eq!(locality(NODES, |node| node + 1), Locality::Ordered, "a ring");
        let next_stage = |node: usize| node / 1000 * 1000 + 1000 + rng.usize(..1000);
        assert_eq!(locality(NODES, next_stage), Locality::Ordered, "stages");
    }
}
