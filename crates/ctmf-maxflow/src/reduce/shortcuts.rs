//! Dropping dead ends, and making one link of each road that nothing joins on the way.
//!
//! Most nodes of a real road, pipe or feeder network are of those two kinds.

use ctmf_graph::{Residual, Word};

use super::{Pair, Reduced, carry, pays};

/// Added to the degree of the terminal and of the nodes that are fed, so that they stay.
const PINNED: u32 = 1 << 31;

/// A copy of more slots is made only if it has at most a quarter of them, to spare the memory.
const LARGE_COPY: usize = 1 << 18;

pub(super) struct Shortcuts<W> {
    reduced: Reduced<W>,
    /// The slots along each pair's road, and where each road ends in that list.
    steps: Vec<u32>,
    ends: Vec<u32>,
}

impl<W: Word> Shortcuts<W> {
    pub(super) fn find(residual: &Residual<W>) -> Option<Self> {
        let nodes = residual.node_count();
        let degrees = residual.first().windows(2).map(|span| span[1] - span[0]);
        // Each dead end may also leave a crossing that is one no more.
        let thin: usize = degrees.clone().map(|degree| 3u32.saturating_sub(degree) as usize).sum();
        if !pays(nodes.saturating_sub(thin), nodes) {
            return None;
        }
        let mut degrees = Vec::from_iter(degrees);
        degrees[residual.terminal()] |= PINNED;
        residual.feeds().iter().for_each(|feed| degrees[feed.node as usize] |= PINNED);
        drop_dead_ends(residual, &mut degrees);

        let mut node_count = 0;
        let number = |&degree: &u32| {
            node_count += usize::from(degree > 2);
            node_count.saturating_sub(1) as u32
        };
        let numbers = degrees.iter().map(number).collect();
        let kept = degrees.iter().filter(|&&degree| degree > 2).map(|degree| degree & !PINNED);
        let most = LARGE_COPY.max(residual.slots().len() / 4);
        if !pays(node_count, nodes) || kept.map(|degree| degree as usize).sum::<usize>() > most {
            return None;
        }
        let reduced = Reduced { numbers, node_count, pairs: Vec::new() };
        let mut shortcuts = Self { reduced, steps: Vec::new(), ends: Vec::new() };
        for node in 0..nodes {
            if degrees[node] > 2 {
                residual
                    .span(node)
                    .for_each(|slot| shortcuts.follow(residual, &mut degrees, node, slot));
            }
        }
        Some(shortcuts)
    }

    /// Adds the road that leaves `start` by `slot`, unless it is gone or is added from its far end.
    fn follow(
        &mut self,
        residual: &Residual<W>,
        degrees: &mut [u32],
        start: usize,
        mut slot: usize,
    ) {
        let head = |slot: usize| residual.slots()[slot].head() as usize;
        if degrees[head(slot)] < 2 || (degrees[head(slot)] > 2 && head(slot) < start) {
            return;
        }
        let (mut spares, before) = ([W::MAX; 2], self.steps.len());
        loop {
            let (node, back) = (head(slot), residual.opposite_of(slot));
            spares =
                [spares[0].min(residual.spare_at(slot)), spares[1].min(residual.spare_at(back))];
            self.steps.push(slot as u32);
            if degrees[node] > 2 {
                break;
            }
            degrees[node] = 0;
            let onward = residual.span(node).find(|&own| own != back && degrees[head(own)] > 0);
            slot = onward.expect("a node on a road has a second neighbour");
        }
        if head(slot) == start || spares == [W::ZERO; 2] {
            return self.steps.truncate(before);
        }
        let ends = [start, head(slot)].map(|node| self.reduced.numbers[node]);
        self.reduced.pairs.push(Pair { ends, spares });
        self.ends.push(self.steps.len() as u32);
    }

    pub(super) fn serve(self, residual: &mut Residual<W>, solve: impl FnOnce(&mut Residual<W>)) {
        let mut start = 0;
        for (flow, &end) in self.reduced.solve(residual, solve).into_iter().zip(&self.ends) {
            if flow != W::ZERO {
                let road = &self.steps[start..end as usize];
                road.iter().for_each(|&slot| carry(residual, slot as usize, flow));
            }
            start = end as usize;
        }
    }
}

/// Sets the degree of each node on a dead end to 0, and lowers that of the node it branches from.
fn drop_dead_ends<W: Word>(residual: &Residual<W>, degrees: &mut [u32]) {
    let mut leaves =
        Vec::from_iter((0..degrees.len() as u32).filter(|&node| degrees[node as usize] == 1));
    let mut next = 0;
    while let Some(&leaf) = leaves.get(next) {
        next += 1;
        degrees[leaf as usize] = 0;
        let mut heads = residual.slots_of(leaf as usize).iter().map(|slot| slot.head());
        if let Some(stem) = heads.find(|&head| degrees[head as usize] > 0) {
            degrees[stem as usize] -= 1;
            if degrees[stem as usize] == 1 {
                leaves.push(stem);
            }
        }
    }
}
