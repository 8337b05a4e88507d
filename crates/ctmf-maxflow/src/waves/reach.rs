//! The nodes that the feeding arcs opened so far can reach.
//!
//! Flow never leaves that set, so nothing beyond it needs a label. In a network expanded over time,
//! that is all of the future.

use ctmf_graph::{Residual, Word};

use super::direction::Push;
use super::scan::{LANES, Lineup, NodeSet};
use super::{Levels, UNSEEN};

/// The reach grows for this share of the feeding arcs at a time, as each growth costs a search.
const STAGES: usize = 16;
/// With so many nodes to each feeding arc, a stage also ends once it has that share of the nodes.
/// In a network expanded over time, the early steps may have nearly all.
const MANY_NODES: usize = 256;
/// A first stage that reaches this share of the nodes is taken to reach all of them.
const WIDE_SHARE: usize = 8;

#[derive(Default)]
pub(super) struct Reach {
    /// The feeding arcs before this one are covered.
    pub(super) end: usize,
    unreached: NodeSet,
    found: Vec<u32>,
    lineup: Lineup,
}

impl Reach {
    /// Covers the next feeding arcs, and adds what they reach to the part that `levels` holds.
    pub(super) fn grow<W: Word>(&mut self, residual: &Residual<W>, levels: &mut Levels) {
        let (nodes, feeds, start) = (residual.node_count(), residual.feeds(), self.end);
        let Self { end, unreached, found, lineup } = self;
        if start == 0 {
            unreached.reset(nodes, true);
            unreached.take(residual.terminal() as u32);
        }
        found.clear();
        let (stage, mut scanned) = (feeds.len().div_ceil(STAGES), 0);
        let at_once = if nodes >= MANY_NODES * feeds.len() { 1 } else { stage.max(1) };
        for batch in feeds[start..feeds.len().min(start + stage)].chunks(at_once) {
            *end += batch.len();
            found.extend(batch.iter().map(|feed| feed.node).filter(|&node| unreached.take(node)));
            while scanned < found.len() {
                if start == 0 && found.len() > nodes / WIDE_SHARE {
                    *end = feeds.len();
                    return levels.confine(0..nodes as u32);
                }
                let (lined, known) =
                    (lineup.of::<W, Push>(residual, &found[scanned..]), found.len());
                found.resize(known + lined.heads.len() + LANES, 0);
                let new = unreached.take_into(lined.heads, &mut found[known..]);
                found.truncate(known + new);
                scanned += lined.nodes;
            }
            if found.len() > nodes / STAGES {
                break;
            }
        }
        found.extend((start == 0).then_some(residual.terminal() as u32));
        // Each search begins with a pass over the members, which is quick in this order.
        found.sort_unstable();
        found.iter().for_each(|&node| levels.marks[node as usize].label = UNSEEN);
        levels.members.extend(&*found);
    }
}

#[cfg(test)]
mod tests {
    use ctmf_graph::internal::{Feed, Slot};

    use super::*;

    /// Where each stage ends, when each feeding arc has so many nodes to itself.
    fn stage_ends(sizes: &[u32]) -> Vec<usize> {
        // Each node has one slot, which leads to the next or else to the terminal.
        let (mut slots, mut feeds) = (Vec::new(), Vec::new());
        for &size in sizes {
            let node = slots.len() as u32 + 1;
            feeds.push(Feed { node, capacity: 1, flow: 0 });
            let heads = (node + 1..node + size).chain([0]);
            slots.extend(heads.map(|head| (Slot::new(head, true, false), 0, 1)));
        }
        let first = std::iter::once(0).chain(0..=slots.len() as u32).collect();
        let residual = Residual::<i32>::from_parts(first, slots, feeds);
        let (mut reach, mut levels, mut ends) = (Reach::default(), Levels::default(), Vec::new());
        levels.reset(residual.first());
        while reach.end < sizes.len() {
            reach.grow(&residual, &mut levels);
            ends.push(reach.end);
        }
        assert_eq!(levels.size(), residual.node_count());
        ends
    }

    #[test]
    fn a_stage_ends_with_its_share_of_the_feeding_arcs_or_of_many_nodes() {
        let front_heavy = |size: u32| [vec![size; 12], vec![1; 52]].concat();
        assert_eq!(stage_ends(&[5; 64]), Vec::from_iter((4..=64).step_by(4)));
        assert_eq!(stage_ends(&front_heavy(100)), [64], "the first stage is wide");
        let ends = Vec::from_iter((1..12).chain((12..=64).step_by(4)));
        assert_eq!(stage_ends(&front_heavy(2000)), ends);
    }
}
