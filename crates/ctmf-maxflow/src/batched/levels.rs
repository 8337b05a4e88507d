//! Distances to the deficits, within one part of the network.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

/// The label of a node that is cut off or in another part. No flow is moved into one.
pub(crate) const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;
/// How many queue entries ahead of a search its slots are fetched.
pub(super) const LOOKAHEAD: usize = 8;

#[derive(Default)]
pub(crate) struct Levels {
    /// A lower bound on each node's distance to a deficit.
    pub(crate) label: Vec<u32>,
    /// Each node's first slot that may still lead down.
    pub(crate) current: Vec<u32>,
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
        self.label.clear();
        self.label.resize(nodes, OUTSIDE);
        self.current.resize(nodes, 0);
        self.queue.resize(nodes, 0);
        self.members.clear();
    }

    /// Makes `nodes` the part to work in. It must be measured next.
    pub(super) fn confine(&mut self, nodes: impl Iterator<Item = u32>) {
        self.members.drain(..).for_each(|node| self.label[node as usize] = OUTSIDE);
        self.members.extend(nodes);
        self.members.iter().for_each(|&node| self.label[node as usize] = UNSEEN);
        self.cut_off.clear();
    }

    /// More than any distance within the part.
    pub(crate) fn size(&self) -> usize {
        self.members.len()
    }

    /// Sets the labels to exact distances, and reports each node with excess and its label, lowest
    /// first. Unless `whole`, stops at the last of those and gives the nodes beyond one label.
    /// Returns roughly the number of slots' worth of work done.
    pub(crate) fn measure<W: Word>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        whole: bool,
        mut found: impl FnMut(u32, usize),
    ) -> usize {
        let Self { label, current, population, cut_off, members, queue } = self;
        let (label, current, queue) = (&mut label[..], &mut current[..], &mut queue[..]);
        let first = residual.first();
        let (mut queued, mut sought) = (0, usize::from(whole));
        members.retain(|&member| {
            let node = member as usize;
            if label[node] == OUTSIDE {
                return false;
            }
            current[node] = first[node];
            sought += usize::from(excess[node] > W::ZERO);
            label[node] = UNSEEN;
            if excess[node] < W::ZERO {
                label[node] = 0;
                queue[queued] = member;
                queued += 1;
            }
            true
        });

        population.clear();
        let (mut scanned, mut cost) = (0, members.len());
        while scanned < queued && sought > 0 {
            let (level, level_end) = (population.len(), queued);
            population.push((level_end - scanned) as u32);
            for position in scanned..level_end {
                if position + LOOKAHEAD < queued {
                    let coming = queue[position + LOOKAHEAD] as usize;
                    prefetch(residual.slots(), first[coming] as usize);
                    prefetch(residual.slots(), first[coming] as usize + 4);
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
                    if slot.enterable() & (label[tail] == UNSEEN) {
                        label[tail] = level as u32 + 1;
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
                let reached = label[node as usize] != UNSEEN;
                if !reached {
                    label[node as usize] = OUTSIDE;
                    cut_off.push(node);
                }
                reached
            });
        } else if scanned < queued {
            members
                .iter()
                .for_each(|&node| label[node as usize] = label[node as usize].min(beyond));
        }
        population.push((members.len() - scanned) as u32);
        cost
    }

    /// Cuts off `start`, which reaches no deficit, and so everything that it reaches.
    pub(crate) fn cut_off_from<W: Word>(&mut self, residual: &Residual<W>, start: usize) {
        let mut next = self.cut_off.len();
        self.remove(start as u32);
        while let Some(&node) = self.cut_off.get(next) {
            next += 1;
            if let Some(&coming) = self.cut_off.get(next + LOOKAHEAD) {
                prefetch(residual.slots(), residual.first()[coming as usize] as usize);
            }
            for slot in residual.slots_of(node as usize) {
                if (slot.spare > W::ZERO) & (self.label[slot.head as usize] != OUTSIDE) {
                    self.remove(slot.head);
                }
            }
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, node: u32) {
        let label = std::mem::replace(&mut self.label[node as usize], OUTSIDE);
        self.population[label as usize] -= 1;
        self.cut_off.push(node);
    }
}
