//! Distances to the deficits, within one part of the network.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::Direction;
use super::scan::{Lineup, NodeSet};

/// The label of a node that is cut off or in another part. No flow is moved into one.
pub(crate) const OUTSIDE: u32 = u32::MAX;
pub(crate) const UNSEEN: u32 = u32::MAX - 1;
/// How many queue entries ahead of a search its slots are fetched: about one wait for memory.
pub(crate) const LOOKAHEAD: usize = 8;

/// What is known of one node. A step reads the label and then the slot, so they share a cache line.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    /// A lower bound on its distance to a deficit.
    pub(crate) label: u32,
    /// Its first slot that may still lead down; in a search tree, the slot to its parent.
    pub(crate) current: u32,
}

#[derive(Default)]
pub(crate) struct Levels {
    /// One for each node, and one more that stays outside.
    pub(crate) marks: Vec<Mark>,
    /// The number of nodes with each label.
    pub(crate) population: Vec<u32>,
    /// The number of labels when they were last measured.
    pub(super) depth: usize,
    /// The nodes found to reach no deficit, since this list was last cleared.
    pub(crate) cut_off: Vec<u32>,
    /// The nodes of the part, some perhaps cut off by now.
    pub(crate) members: Vec<u32>,
    /// The nodes that had excess when the part was last measured.
    pub(crate) active: Vec<u32>,
    queue: Vec<u32>,
    lineup: Lineup,
    /// The members that a search has yet to reach; empty between searches.
    unseen: NodeSet,
}

impl Levels {
    /// Puts every node outside.
    pub(super) fn reset(&mut self, first: &[u32]) {
        self.marks.clear();
        self.marks.extend(first.iter().map(|&current| Mark { label: OUTSIDE, current }));
        self.queue.resize(first.len(), 0);
        self.members.clear();
        self.unseen.reset(first.len(), false);
    }

    /// Makes `nodes` the part to work in. It must be measured next.
    pub(super) fn confine(&mut self, nodes: impl Iterator<Item = u32>) {
        self.members.drain(..).for_each(|node| self.marks[node as usize].label = OUTSIDE);
        self.members.extend(nodes);
        self.members.iter().for_each(|&node| self.marks[node as usize].label = UNSEEN);
        self.cut_off.clear();
    }

    /// More than any distance within the part.
    pub(crate) fn size(&self) -> usize {
        self.members.len()
    }

    /// Sets the labels to exact distances, and lists the nodes with excess. Unless `whole`, stops
    /// at the last of those and gives the nodes beyond one label.
    /// Returns roughly the number of slots' worth of work done.
    pub(crate) fn measure<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        whole: bool,
    ) -> usize {
        let Self { marks, population, depth, cut_off, members, active, .. } = self;
        let Self { queue, lineup, unseen, .. } = self;
        let (marks, queue) = (&mut marks[..], &mut queue[..]);
        let mut queued = 0;
        active.clear();
        let mut kept = 0;
        for position in 0..members.len() {
            if let Some(&coming) = members.get(position + 8 * LOOKAHEAD) {
                prefetch(marks, coming as usize);
                prefetch(excess, coming as usize);
            }
            let member = members[position];
            let node = member as usize;
            if marks[node].label == OUTSIDE {
                continue;
            }
            members[kept] = member;
            kept += 1;
            if excess[node] < W::ZERO {
                marks[node].label = 0;
                queue[queued] = member;
                queued += 1;
                continue;
            }
            unseen.insert(member);
            if excess[node] > W::ZERO {
                active.push(member);
            }
        }
        members.truncate(kept);

        population.clear();
        let (mut scanned, mut cost, mut sought) = (0, members.len(), &active[..]);
        while scanned < queued && (whole || !sought.is_empty()) {
            while sought.first().is_some_and(|&node| !unseen.contains(node)) {
                sought = &sought[1..];
            }
            let level_end = queued;
            population.push((level_end - scanned) as u32);
            let label = population.len() as u32;
            while scanned < level_end {
                let (slots, count) = lineup.of(residual, &queue[scanned..level_end]);
                (scanned, cost) = (scanned + count, cost + slots.len() + 2 * count);
                queued += unseen.take_into::<D>(slots, &mut queue[queued..]);
            }
            queue[level_end..queued].iter().for_each(|&node| marks[node as usize].label = label);
        }

        let beyond = population.len() as u32;
        if queued < members.len() {
            // A search that was cut short leaves the rest one label; one that ended cuts them off.
            let (label, before) = (if scanned < queued { beyond } else { OUTSIDE }, cut_off.len());
            let mut kept = 0;
            for position in 0..members.len() {
                let node = members[position];
                if unseen.take(node) {
                    marks[node as usize].label = label;
                    if label == OUTSIDE {
                        cut_off.push(node);
                        continue;
                    }
                }
                (members[kept], kept) = (node, kept + 1);
            }
            members.truncate(kept);
            if cut_off.len() > before {
                active.retain(|&node| marks[node as usize].label != OUTSIDE);
            }
        }
        population.push((members.len() - scanned) as u32);
        *depth = population.len();
        cost
    }

    /// Cuts off `start`, which reaches no deficit, and so everything that it reaches.
    pub(crate) fn cut_off_from<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        start: usize,
    ) {
        let mut next = self.cut_off.len();
        self.remove(start as u32);
        let Self { marks, population, cut_off, lineup, .. } = self;
        while next < cut_off.len() {
            let (slots, count) = lineup.of(residual, &cut_off[next..]);
            for slot in slots {
                let label = &mut marks[slot.head() as usize].label;
                if D::leads_out(slot) & (*label != OUTSIDE) {
                    population[std::mem::replace(label, OUTSIDE) as usize] -= 1;
                    cut_off.push(slot.head());
                }
            }
            next += count;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, node: u32) {
        let label = std::mem::replace(&mut self.marks[node as usize].label, OUTSIDE);
        self.population[label as usize] -= 1;
        self.cut_off.push(node);
    }
}
