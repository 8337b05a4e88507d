//! Splitting the network at a minimum cut into independent parts.

use ctmf_graph::internal::{prefetch, refill};
use ctmf_graph::{Residual, Word};

use super::direction::{Pull, Push};
use super::scan::Lineup;

const ELSEWHERE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

/// A set of nodes whose offers must change by `surplus` in all, whatever happens outside it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Part<W> {
    /// The sum of its nodes' excess.
    pub(super) surplus: W,
    pub(super) node_count: u32,
    /// The number of its feeding arcs whose flow is still open.
    pub(super) feed_count: u32,
    /// How many splits in a row have left it with most of its feeding arcs.
    pub(super) stalls: u32,
}

/// A stack of parts, with their nodes and feeding arcs stacked alongside.
#[derive(Default)]
pub(super) struct Parts<W> {
    pub(super) parts: Vec<Part<W>>,
    pub(super) nodes: Vec<u32>,
    pub(super) feeds: Vec<u32>,
}

impl<W: Word> Parts<W> {
    /// Takes the top part, and moves its nodes and feeding arcs into the given lists.
    pub(super) fn pop(&mut self, nodes: &mut Vec<u32>, feeds: &mut Vec<u32>) -> Option<Part<W>> {
        let part = self.parts.pop()?;
        nodes.clear();
        nodes.extend(self.nodes.drain(self.nodes.len() - part.node_count as usize..));
        feeds.clear();
        feeds.extend(self.feeds.drain(self.feeds.len() - part.feed_count as usize..));
        Some(part)
    }
}

/// Finds parts. After a maximum flow, what the excesses reach and what reaches the deficits are
/// disjoint; each connected piece of either is a part, and the nodes in neither are finished.
#[derive(Default)]
pub(super) struct Splitter {
    /// The search that found each node.
    search: Vec<u32>,
    /// A union-find forest over the searches; in the end, each search's part.
    joined: Vec<u32>,
    queue: Vec<u32>,
    lineup: Lineup,
    /// Where each new part's next node and next feeding arc go.
    places: Vec<[usize; 2]>,
}

impl Splitter {
    pub(super) fn reset(&mut self, nodes: usize) {
        refill(&mut self.search, nodes, ELSEWHERE);
        refill(&mut self.queue, nodes, 0);
    }

    /// Stacks the parts within `nodes`, each with those of `feeds` that can still change.
    pub(super) fn split<W: Word>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        (nodes, feeds): (&[u32], &[u32]),
        stalls: u32,
        stack: &mut Parts<W>,
    ) {
        if nodes.iter().all(|&node| excess[node as usize] == W::ZERO) {
            return;
        }
        nodes.iter().for_each(|&node| self.search[node as usize] = UNSEEN);
        self.joined.clear();
        for &node in nodes {
            if excess[node as usize] != W::ZERO && self.search[node as usize] == UNSEEN {
                self.explore(residual, node, excess[node as usize] > W::ZERO);
            }
        }

        let below = stack.parts.len();
        stack.parts.resize(below + self.number_parts(), Part::default());
        let parts = &mut stack.parts[below..];
        for &node in nodes {
            let search = &mut self.search[node as usize];
            *search = self.joined.get(*search as usize).copied().unwrap_or(ELSEWHERE);
            if let Some(part) = parts.get_mut(*search as usize) {
                part.node_count += 1;
                part.surplus += excess[node as usize];
            }
        }
        let open_part = |feed: u32, parts: &[Part<W>]| {
            let feed = &residual.feeds()[feed as usize];
            let index = self.search[feed.node as usize] as usize;
            let limit = if parts.get(index)?.surplus > W::ZERO { W::ZERO } else { feed.capacity };
            (feed.flow != limit).then_some(index)
        };
        for &feed in feeds {
            if let Some(index) = open_part(feed, parts) {
                parts[index].feed_count += 1;
            }
        }

        self.places.clear();
        let mut ends = [stack.nodes.len(), stack.feeds.len()];
        for part in parts.iter_mut() {
            self.places.push(ends);
            ends = [ends[0] + part.node_count as usize, ends[1] + part.feed_count as usize];
            part.stalls =
                if 4 * part.feed_count as usize > 3 * feeds.len() { stalls + 1 } else { 0 };
        }
        stack.nodes.resize(ends[0], 0);
        stack.feeds.resize(ends[1], 0);
        for &feed in feeds {
            if let Some(index) = open_part(feed, parts) {
                stack.feeds[self.places[index][1]] = feed;
                self.places[index][1] += 1;
            }
        }
        for &node in nodes {
            let index = std::mem::replace(&mut self.search[node as usize], ELSEWHERE);
            if let Some([place, _]) = self.places.get_mut(index as usize) {
                stack.nodes[*place] = node;
                *place += 1;
            }
        }
    }

    /// Searches from `root` along or against the spare capacity, joining the searches it meets.
    fn explore<W: Word>(&mut self, residual: &Residual<W>, root: u32, along: bool) {
        let (search, queue) = (&mut self.search[..], &mut self.queue[..]);
        let own = self.joined.len() as u32;
        self.joined.push(own);
        search[root as usize] = own;
        queue[0] = root;
        let (mut scanned, mut queued) = (0, 1);
        while scanned < queued {
            let line_up = if along { Lineup::of::<W, Push> } else { Lineup::of::<W, Pull> };
            let lined = line_up(&mut self.lineup, residual, &queue[scanned..queued]);
            for &head in lined.heads {
                let other = search[head as usize];
                if other == UNSEEN {
                    (search[head as usize], queue[queued]) = (own, head);
                    queued += 1;
                    prefetch(residual.first(), head as usize);
                } else if other < own {
                    join(&mut self.joined, other, own);
                }
            }
            scanned += lined.nodes;
        }
    }

    /// Replaces each search's parent by the number of its part, and returns how many there are.
    fn number_parts(&mut self) -> usize {
        let mut count = 0;
        // A parent is always a later search, so it has its number already.
        for search in (0..self.joined.len()).rev() {
            let parent = self.joined[search] as usize;
            self.joined[search] = if parent == search { count } else { self.joined[parent] };
            count += u32::from(parent == search);
        }
        count as usize
    }
}

/// Hangs `search` and all its ancestors under `root`, the latest search.
#[inline]
fn join(parents: &mut [u32], mut search: u32, root: u32) {
    while search != root {
        search = std::mem::replace(&mut parents[search as usize], root);
    }
}
