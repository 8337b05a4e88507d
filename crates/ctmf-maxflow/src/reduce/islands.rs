//! Solving apart the pieces of a network that share only the terminal.
//!
//! The pieces are gathered into a few *islands*, and each is solved in a copy of its own. Neither
//! step depends on the number of threads, so the flow does not either.

use ctmf_graph::internal::{Feed, Slot, TERMINAL};
use ctmf_graph::{Residual, Word};
use rayon::prelude::*;

/// A smaller network is solved whole, sooner than threads start.
const LEAST_NODES: usize = 4096;
/// So is one with fewer slots to a node: something like a tree is solved sooner than it is copied.
const LEAST_DEGREE: usize = 3;
/// Enough to keep the cores busy, and few enough that each is worth an engine of its own.
const MOST_ISLANDS: usize = 16;
/// This many slots of each node are enough to show that most networks are of one piece.
const SAMPLED_SLOTS: usize = 2;

pub(super) struct Islands {
    /// Whether each node is the terminal, or could pass all offers straight to it.
    is_shore: Vec<bool>,
    /// Each other node's number within its island, from 1. In a copy, the shore is the terminal.
    local: Vec<u32>,
    islands: Vec<Island>,
}

#[derive(Default)]
struct Island {
    nodes: Vec<u32>,
    feeds: Vec<u32>,
}

impl Islands {
    /// `None` if one piece has most of the nodes. The feeding arcs must be empty.
    pub(super) fn find<W: Word>(residual: &Residual<W>, offered: W) -> Option<Self> {
        let nodes = residual.node_count();
        if nodes < LEAST_NODES || residual.slots().len() < LEAST_DEGREE * nodes {
            return None;
        }
        let mut is_shore = vec![false; nodes];
        is_shore[residual.terminal()] = true;
        for slot in residual.span(residual.terminal()) {
            is_shore[residual.slots()[slot].head() as usize] |=
                residual.spare_at(residual.opposite_of(slot)) >= offered;
        }

        let inland = || (0..nodes as u32).filter(|&node| !is_shore[node as usize]);
        let (mut pieces, mut sizes) = (Vec::from_iter(0..nodes as u32), vec![0u32; nodes]);
        for taken in [SAMPLED_SLOTS, usize::MAX] {
            for node in inland() {
                for slot in residual.slots_of(node as usize).iter().take(taken) {
                    if !is_shore[slot.head() as usize] {
                        unite(&mut pieces, [node, slot.head()]);
                    }
                }
            }
            sizes.fill(0);
            let (mut run, mut length) = (0, 0);
            for node in 0..nodes {
                pieces[node] = pieces[pieces[node] as usize];
                if !is_shore[node] {
                    // Counting in a register spares each node the wait for the one before.
                    if pieces[node] != run {
                        sizes[run as usize] += std::mem::take(&mut length);
                    }
                    (run, length) = (pieces[node], length + 1);
                }
            }
            sizes[run as usize] += length;
            if sizes.iter().max().is_some_and(|&size| 3 * size as usize > 2 * nodes) {
                return None;
            }
        }

        // From here on, a piece's entry is its island.
        let (mut island_of, mut count, mut filled) = (sizes, 0, 0);
        for entry in island_of.iter_mut().filter(|size| **size > 0u32) {
            filled += std::mem::replace(entry, count) as usize;
            if filled > nodes / MOST_ISLANDS {
                (count, filled) = (count + 1, 0);
            }
        }
        let mut islands: Vec<Island> = (0..=count).map(|_| Island::default()).collect();
        let island = |node: u32| island_of[pieces[node as usize] as usize] as usize;
        let mut local = vec![TERMINAL; nodes];
        for node in inland() {
            let members = &mut islands[island(node)].nodes;
            members.push(node);
            local[node as usize] = members.len() as u32;
        }
        for (index, feed) in (0..).zip(residual.feeds()) {
            if !is_shore[feed.node as usize] {
                islands[island(feed.node)].feeds.push(index);
            }
        }
        islands.retain(|island| !island.feeds.is_empty());
        Some(Self { is_shore, local, islands })
    }

    /// Has `solve` serve a copy of each island, `threads` at a time, and takes over their flows.
    pub(super) fn serve<W: Word>(
        &self,
        residual: &mut Residual<W>,
        threads: usize,
        solve: impl Fn(&mut Residual<W>) + Sync,
    ) {
        let mut landed = vec![W::ZERO; residual.node_count()];
        for turn in self.islands.chunks(threads.max(1)) {
            let solved = |island| {
                let mut copy = self.copy(island, residual);
                solve(&mut copy);
                copy
            };
            let copies: Vec<_> = match turn {
                [only] => vec![solved(only)],
                _ => turn.par_iter().map(solved).collect(),
            };
            for (island, copy) in turn.iter().zip(copies) {
                self.take_over(island, &copy, residual, &mut landed);
            }
        }

        for feed in residual.feeds_mut().iter_mut().filter(|feed| self.is_shore[feed.node as usize])
        {
            feed.flow = feed.capacity;
            landed[feed.node as usize] += feed.flow;
        }
        for index in residual.span(residual.terminal()) {
            let amount = &mut landed[residual.slots()[index].head() as usize];
            // Of several slots from one node of the shore, one has room for all.
            if *amount <= residual.spare_at(residual.opposite_of(index)) {
                super::carry(residual, index, -std::mem::take(amount));
            }
        }
    }

    fn copy<W: Word>(&self, island: &Island, residual: &Residual<W>) -> Residual<W> {
        let own = || island.nodes.iter().flat_map(|&node| residual.slots_of(node as usize));
        let landings = own().filter(|slot| self.is_shore[slot.head() as usize]).count();
        let mut first = vec![0, landings as u32];
        for (index, &node) in island.nodes.iter().enumerate() {
            first.push(first[index + 1] + residual.span(node as usize).len() as u32);
        }

        let mut slots = Vec::with_capacity(first[first.len() - 1] as usize);
        slots.resize(landings, (Slot::default(), 0, W::ZERO));
        let mut landing = 0;
        for (tail, &node) in (1..).zip(&island.nodes) {
            for index in residual.span(node as usize) {
                let (slot, spare) = (residual.slots()[index], residual.spare_at(index));
                let head = self.local[slot.head() as usize];
                let copied = if head == TERMINAL {
                    slots[landing] =
                        (Slot::new(tail, false, slot.is_open()), slots.len() as u32, W::ZERO);
                    landing += 1;
                    (Slot::new(head, slot.is_open(), false), landing as u32 - 1, spare)
                } else {
                    let offset = residual.opposite_of(index)
                        - residual.first()[slot.head() as usize] as usize;
                    let opposite = first[head as usize] as usize + offset;
                    (Slot::new(head, slot.is_open(), slot.is_enterable()), opposite as u32, spare)
                };
                slots.push(copied);
            }
        }
        let feeds = island.feeds.iter().map(|&feed| residual.feeds()[feed as usize]);
        let feeds = feeds.map(|feed| Feed { node: self.local[feed.node as usize], ..feed });
        Residual::from_parts(first, slots, feeds.collect())
    }

    /// Adds to `landed` what the island sends to each node of the shore.
    fn take_over<W: Word>(
        &self,
        island: &Island,
        copy: &Residual<W>,
        residual: &mut Residual<W>,
        landed: &mut [W],
    ) {
        for (local, &node) in (1..).zip(&island.nodes) {
            for (index, solved) in residual.span(node as usize).zip(copy.span(local)) {
                // Of two opposite slots, the one that lost spare capacity sets both.
                let (head, spare) = (residual.slots()[index].head(), residual.spare_at(index));
                if copy.spare_at(solved) < spare {
                    residual.push_slot(index, spare - copy.spare_at(solved));
                    if copy.slots()[solved].head() == TERMINAL {
                        landed[head as usize] += spare - copy.spare_at(solved);
                    }
                }
            }
        }
        for (&feed, solved) in island.feeds.iter().zip(copy.feeds()) {
            residual.feeds_mut()[feed as usize].flow = solved.flow;
        }
    }
}

/// Joins the trees of two nodes, in a forest where no parent is above its child. This is Rem's
/// union, which climbs no further than to where the two paths meet.
#[inline]
fn unite(parents: &mut [u32], nodes: [u32; 2]) {
    let [mut node, mut other] = nodes.map(|node| node as usize);
    while parents[node] != parents[other] {
        if parents[node] < parents[other] {
            (node, other) = (other, node);
        }
        let joined = parents[other];
        node = std::mem::replace(&mut parents[node], joined) as usize;
    }
}
