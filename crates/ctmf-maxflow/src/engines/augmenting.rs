//! The two engines that find one augmenting path at a time. They differ in the order of scanning.
//!
//! A path starts with a feeding arc of the open tier and never passes the super-source again, so
//! no feeding arc loses flow. When a search fails, no spare capacity leaves the nodes it saw. No
//! later path can enter them and get out, so that stays true, and later searches skip them.

use std::collections::{BinaryHeap, VecDeque};

use ctmf_graph::{Residual, ResidualArc, Tiers, Word};

use crate::Engine;
use crate::invariants::checked;

/// Ford and Fulkerson's labeling method, scanning the largest label first.
///
/// A node's label is how much could reach it, so each path found is a widest one. A tier takes
/// O(m log F) searches of O(m log m), for m arcs and a flow of F. Suits small networks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Labeling {}

/// Edmonds and Karp's method: always a shortest augmenting path.
///
/// A tier takes O(n m) searches of O(m), for n nodes and m arcs. Suits small networks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EdmondsKarp {}

impl Engine for Labeling {
    fn name(&self) -> &str {
        "labeling"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        checked(residual, |residual| {
            Search::new(residual, BinaryHeap::new()).serve(residual, tiers)
        });
    }
}

impl Engine for EdmondsKarp {
    fn name(&self) -> &str {
        "edmonds-karp"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        checked(residual, |residual| Search::new(residual, VecDeque::new()).serve(residual, tiers));
    }
}

/// The labeled nodes that wait to be scanned.
trait Frontier<W> {
    /// Whether a wider way to a node replaces the one it has.
    const WIDENS: bool;
    fn add(&mut self, node: usize, label: W, sequence: usize);
    fn take(&mut self) -> Option<(usize, W)>;
    fn empty(&mut self);
}

impl<W: Word> Frontier<W> for VecDeque<(usize, W)> {
    const WIDENS: bool = false;

    fn add(&mut self, node: usize, label: W, _: usize) {
        self.push_back((node, label));
    }

    fn take(&mut self) -> Option<(usize, W)> {
        self.pop_front()
    }

    fn empty(&mut self) {
        self.clear();
    }
}

impl<W: Word> Frontier<W> for BinaryHeap<(W, usize, usize)> {
    const WIDENS: bool = true;

    fn add(&mut self, node: usize, label: W, sequence: usize) {
        // Among equal labels the oldest goes first, which keeps paths short.
        self.push((label, !sequence, node));
    }

    fn take(&mut self) -> Option<(usize, W)> {
        self.pop().map(|(label, _, node)| (node, label))
    }

    fn empty(&mut self) {
        self.clear();
    }
}

#[derive(Clone, Copy)]
enum Entry {
    Feed(usize),
    Arc(ResidualArc),
}

struct Search<W, F> {
    frontier: F,
    /// Zero where unlabeled. A node that is cut off keeps the largest label for good.
    label: Vec<W>,
    entry: Vec<Entry>,
    labeled: Vec<usize>,
}

impl<W: Word, F: Frontier<W>> Search<W, F> {
    fn new(residual: &Residual<W>, frontier: F) -> Self {
        let nodes = residual.node_count();
        Self {
            frontier,
            label: vec![W::ZERO; nodes],
            entry: vec![Entry::Feed(0); nodes],
            labeled: Vec::new(),
        }
    }

    fn serve(mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        // Feeding arcs take turns, so that a search need not start from all of a large tier.
        for feed in tiers.iter().flatten() {
            while residual.feed_spare(feed) > W::ZERO {
                let found = self.search(residual, feed);
                if let Some(amount) = found {
                    self.augment(residual, amount);
                }
                let mark = if found.is_some() { W::ZERO } else { W::MAX };
                self.labeled.drain(..).for_each(|node| self.label[node] = mark);
                if found.is_none() {
                    break;
                }
            }
        }
    }

    fn search(&mut self, residual: &Residual<W>, feed: usize) -> Option<W> {
        self.frontier.empty();
        self.offer(residual.feed_node(feed), residual.feed_spare(feed), Entry::Feed(feed));
        while let Some((node, label)) = self.frontier.take() {
            if node == residual.terminal() {
                return Some(label);
            }
            if label == self.label[node] {
                for arc in residual.arcs(node) {
                    self.offer(residual.head(arc), label.min(residual.spare(arc)), Entry::Arc(arc));
                }
            }
        }
        None
    }

    fn offer(&mut self, node: usize, label: W, entry: Entry) {
        if label > self.label[node] && (F::WIDENS || self.label[node] == W::ZERO) {
            self.label[node] = label;
            self.entry[node] = entry;
            self.labeled.push(node);
            self.frontier.add(node, label, self.labeled.len());
        }
    }

    fn augment(&self, residual: &mut Residual<W>, amount: W) {
        let mut node = residual.terminal();
        loop {
            match self.entry[node] {
                Entry::Feed(feed) => return residual.send(feed, amount),
                Entry::Arc(arc) => {
                    residual.push(arc, amount);
                    node = residual.head(residual.opposite(arc));
                }
            }
        }
    }
}
