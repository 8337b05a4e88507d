//! Distances to the deficits, within one part of the network.

use std::ops::Range;

use ctmf_graph::internal::{make_room, prefetch, refill};
use ctmf_graph::{Residual, Word};

use super::Direction;
use super::relay::{self, Leader, Relay};
use super::scan::{LANES, Lineup, NodeSet};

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
    /// Present if a search may have a second thread.
    pub(super) relay: Option<Relay>,
}

impl Levels {
    /// Puts every node outside.
    pub(crate) fn reset(&mut self, first: &[u32]) {
        make_room(&mut self.marks, first.len());
        self.marks.extend(first.iter().map(|&current| Mark { label: OUTSIDE, current }));
        refill(&mut self.queue, first.len() + LANES, 0);
        make_room(&mut self.members, first.len());
        self.unseen.reset(first.len(), false);
    }

    /// Makes `nodes` the part to work in. It must be measured next.
    pub(crate) fn confine(&mut self, nodes: impl Iterator<Item = u32>) {
        self.members.drain(..).for_each(|node| self.marks[node as usize].label = OUTSIDE);
        self.members.extend(nodes);
        self.members.iter().for_each(|&node| self.marks[node as usize].label = UNSEEN);
        self.cut_off.clear();
    }

    /// More than any distance within the part.
    #[inline]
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
        let sources = self.list_members(excess);
        let mut relay = self.relay.take();
        let (found, cost) = match &mut relay {
            Some(relay) if self.size() >= relay::LEAST_NODES => relay
                .run::<W, D, _>(residual, |own| {
                    self.search::<W, D>(residual, sources, whole, Some(own))
                }),
            _ => self.search::<W, D>(residual, sources, whole, None),
        };
        self.relay = relay;
        self.label_the_rest(found);
        cost
    }

    /// The nodes with each label, from 0 up. That holds only just after a whole measure.
    pub(super) fn by_label(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.queue[..];
        let counts = self.population.iter().take_while(|&&count| count > 0);
        counts.map_while(move |&count| rest.split_off(..count as usize))
    }

    /// Drops the members that are cut off, and queues those with a deficit. Returns how many those are.
    fn list_members<W: Word>(&mut self, excess: &[W]) -> usize {
        let Self { marks, members, active, queue, unseen, .. } = self;
        let (marks, mut queued) = (&marks[..], 0);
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
        queued
    }

    /// Labels level after level, from the first `queued` nodes of the queue. Returns the part of the
    /// queue that was found but not scanned, and the cost.
    fn search<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        mut queued: usize,
        whole: bool,
        mut leader: Option<&mut Leader>,
    ) -> (Range<usize>, usize) {
        let Self { marks, population, members, active, queue, lineup, unseen, .. } = self;
        let (marks, queue) = (&mut marks[..], &mut queue[..]);
        population.clear();
        let (mut scanned, mut cost, mut sought) = (0, members.len(), &active[..]);
        while scanned < queued && (whole || !sought.is_empty()) {
            while sought.first().is_some_and(|&node| !unseen.contains(node)) {
                sought = &sought[1..];
            }
            let (level, next) = queue[scanned..].split_at_mut(queued - scanned);
            let mut leader = leader.as_deref_mut().and_then(|own| own.post(level).then_some(own));
            let label = population.len() as u32;
            population.push(level.len() as u32);
            level.iter().for_each(|&node| marks[node as usize].label = label);

            let (mut done, mut found) = (0, 0);
            let mut own = if leader.is_some() { 0 } else { level.len() };
            loop {
                while done < own {
                    let lined = lineup.of::<W, D::Mirror>(residual, &level[done..own]);
                    (done, cost) = (done + lined.nodes, cost + lined.slots);
                    found += unseen.take_into(lined.heads, &mut next[found..]);
                }
                let Some(more) = leader.as_mut().and_then(|leader| leader.claim()) else { break };
                own = more;
            }
            if let Some(leader) = leader {
                let (met, slots) = leader.collect();
                for node in met {
                    next[found] = node;
                    found += usize::from(unseen.take(node));
                }
                cost += slots;
            }
            (scanned, queued) = (queued, queued + found);
        }
        (scanned..queued, cost + 2 * scanned)
    }

    /// Labels the members that a search has not scanned; `found` are those in its queue.
    fn label_the_rest(&mut self, found: Range<usize>) {
        let Self { marks, population, depth, cut_off, members, active, queue, unseen, .. } = self;
        let beyond = population.len() as u32;
        queue[found.clone()].iter().for_each(|&node| marks[node as usize].label = beyond);
        if found.end < members.len() {
            // A search that was cut short leaves the rest one label; one that ended cuts them off.
            let (label, before) = (if found.is_empty() { OUTSIDE } else { beyond }, cut_off.len());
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
        population.push((members.len() - found.start) as u32);
        *depth = population.len();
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
            let lined = lineup.of::<W, D>(residual, &cut_off[next..]);
            for &head in lined.heads {
                let label = &mut marks[head as usize].label;
                if *label != OUTSIDE {
                    population[std::mem::replace(label, OUTSIDE) as usize] -= 1;
                    cut_off.push(head);
                }
            }
            next += lined.nodes;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, node: u32) {
        let label = std::mem::replace(&mut self.marks[node as usize].label, OUTSIDE);
        self.population[label as usize] -= 1;
        self.cut_off.push(node);
    }
}
