//! Distances to the deficits, within one part of the network.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::Direction;

/// The label of a node that is cut off or in another part. No flow is moved into one.
pub(crate) const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;
/// How many queue entries ahead of a search its slots are fetched: about one wait for memory.
pub(super) const LOOKAHEAD: usize = 8;

/// What is known of one node. A step reads the label and then the slot, so they share a cache line.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    /// A lower bound on its distance to a deficit.
    pub(crate) label: u32,
    /// Its first slot that may still lead down.
    pub(crate) current: u32,
}

#[derive(Default)]
pub(crate) struct Levels {
    pub(crate) marks: Vec<Mark>,
    /// The number of nodes with each label.
    pub(crate) population: Vec<u32>,
    /// The nodes found to reach no deficit, since this list was last cleared.
    pub(super) cut_off: Vec<u32>,
    /// The nodes of the part, some perhaps cut off by now.
    members: Vec<u32>,
    queue: Vec<u32>,
}

impl Levels {
    /// Puts every node outside.
    pub(super) fn reset(&mut self, nodes: usize) {
        self.marks.clear();
        self.marks.resize(nodes, Mark { label: OUTSIDE, current: 0 });
        self.queue.resize(nodes, 0);
        self.members.clear();
    }

    /// Makes `nodes` the part to work in. It must be measured next.
    pub(super) fn confine(&mut self, nodes: impl Iterator<Item = u32>) {
        self.members.drain(..).for_each(|node| self.marks[node as usize].label = OUTSIDE);
        self.members.extend(nodes);
        self.members.iter().for_each(|&node| self.marks[node as usize].label = UNSEEN);
        self.cut_off.clear();
    }

    /// The mean of the labels within the part.
    pub(crate) fn mean_label(&self) -> f64 {
        let counts = self.population.iter().map(|&count| f64::from(count));
        counts.clone().zip(0..).map(|(count, label)| count * f64::from(label)).sum::<f64>()
            / counts.sum::<f64>().max(1.0)
    }

    /// More than any distance within the part.
    pub(crate) fn size(&self) -> usize {
        self.members.len()
    }

    /// Sets the labels to exact distances, and reports each node with excess and its label, lowest
    /// first. Unless `whole`, stops at the last of those and gives the nodes beyond one label.
    /// Returns roughly the number of slots' worth of work done.
    pub(crate) fn measure<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        whole: bool,
        mut found: impl FnMut(u32, usize),
    ) -> usize {
        let Self { marks, population, cut_off, members, queue } = self;
        let (marks, queue) = (&mut marks[..], &mut queue[..]);
        let first = residual.first();
        let (mut queued, mut sought) = (0, usize::from(whole));
        let mut kept = 0;
        for position in 0..members.len() {
            let member = members[position];
            let node = member as usize;
            if marks[node].label == OUTSIDE {
                continue;
            }
            members[kept] = member;
            kept += 1;
            marks[node].current = first[node];
            sought += usize::from(excess[node] > W::ZERO);
            marks[node].label = UNSEEN;
            if excess[node] < W::ZERO {
                marks[node].label = 0;
                queue[queued] = member;
                queued += 1;
            }
        }
        members.truncate(kept);

        population.clear();
        let (mut scanned, mut cost) = (0, members.len());
        while scanned < queued && sought > 0 {
            let (level, level_end) = (population.len(), queued);
            population.push((level_end - scanned) as u32);
            for position in scanned..level_end {
                if position + LOOKAHEAD < queued {
                    let coming = queue[position + LOOKAHEAD] as usize;
                    residual.prefetch_slots(coming as u32);
                    prefetch(excess, coming);
                }
                let node = queue[position];
                if excess[node as usize] > W::ZERO {
                    sought -= 1;
                    found(node, level);
                }
                let slots = residual.slots_of(node as usize);
                cost += slots.len() + 2;
                for slot in slots {
                    let tail = slot.head as usize;
                    if D::leads_in(slot) & (marks[tail].label == UNSEEN) {
                        marks[tail].label = level as u32 + 1;
                        queue[queued] = slot.head;
                        queued += 1;
                        prefetch(first, tail);
                    }
                }
            }
            scanned = level_end;
        }

        let beyond = population.len() as u32;
        if scanned == queued && queued < members.len() {
            members.retain(|&node| {
                let reached = marks[node as usize].label != UNSEEN;
                if !reached {
                    marks[node as usize].label = OUTSIDE;
                    cut_off.push(node);
                }
                reached
            });
        } else if scanned < queued {
            members.iter().for_each(|&node| {
                marks[node as usize].label = marks[node as usize].label.min(beyond)
            });
        }
        population.push((members.len() - scanned) as u32);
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
        while let Some(&node) = self.cut_off.get(next) {
            next += 1;
            if let Some(&coming) = self.cut_off.get(next + LOOKAHEAD) {
                residual.prefetch_slots(coming);
            }
            for slot in residual.slots_of(node as usize) {
                if D::leads_out(slot) & (self.marks[slot.head as usize].label != OUTSIDE) {
                    self.remove(slot.head);
                }
            }
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, node: u32) {
        let label = std::mem::replace(&mut self.marks[node as usize].label, OUTSIDE);
        self.population[label as usize] -= 1;
        self.cut_off.push(node);
    }
}
