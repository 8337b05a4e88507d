//! Serves many tiers with few maximum flows. Dinic and push–relabel both run under this.
//!
//! The feeding arcs are opened in *batches*, without regard to tiers, by adding their capacity to
//! their nodes as excess. After a maximum flow, the excess that is left reaches a set of nodes
//! that no spare capacity leaves. Outside it the batch is served in full. Inside it, the total that
//! gets out is known and only its division is open, and no later batch can change either.
//!
//! Such a *part* is resolved alone. Its last offers are withdrawn until they add up to what gets
//! out, which leaves deficits beside the excess. A maximum flow within the part either cancels all
//! of them, or finds a cut: behind it offers must fall further, and before it they must rise.
//! Both sides are parts again. When no part is left, no node has excess, and the offers are the
//! flows. So stranded excess never returns to a heavier tier. `docs/method.md` has the proof.

mod levels;
mod parallel;
mod parts;
mod rule;

use std::any::Any;
use std::fmt;
use std::ops::Range;

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Tiers, Word};

pub(crate) use levels::{Levels, OUTSIDE};
use parts::{Part, Parts, Splitter};
use rule::InTurn;
pub use rule::{Offers, Rule};

use crate::engines::Pusher;

/// A node with more slots than this is a hub.
pub(crate) const HUB_DEGREE: usize = 16;
/// After this many splits that settle little, a part is split in the middle, which bounds the
/// depth of splitting by a logarithm.
const MOST_STALLS: u32 = 4;

/// A maximum-flow algorithm between the excesses and deficits of the part that its levels hold.
pub(crate) trait Mover: Default + Send + Sync + 'static {
    /// How many batches the algorithm can afford.
    const MOST_BATCHES: usize;

    fn levels(&mut self) -> &mut Levels;

    /// Measures the levels (see [`Levels::measure`]) and notes the nodes with excess.
    fn measure<W: Word>(&mut self, residual: &Residual<W>, excess: &[W], whole: bool);

    /// Notes that a node of the part has newly got excess.
    fn activate(&mut self, node: u32);

    /// Moves flow until every node with excess is cut off. `whole` says that more excess will come.
    fn settle<W: Word>(&mut self, residual: &mut Residual<W>, excess: &mut [W], whole: bool);
}

/// An engine's working memory, kept from call to call. A clone starts without any.
#[derive(Default)]
pub(crate) struct Buffers {
    scheduler: Option<Box<dyn Any + Send + Sync>>,
    threads: usize,
}

impl Buffers {
    pub(crate) fn set_threads(&mut self, threads: usize) {
        self.threads = threads;
    }

    /// [`Engine::augment`](crate::Engine::augment), with `M` to move the flow.
    pub(crate) fn serve<W: Word, M: Mover>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        let kept = self.scheduler.take().and_then(|kept| kept.downcast().ok());
        let mut scheduler: Box<Scheduler<W, M>> = kept.unwrap_or_default();

        // What the feeding arcs carry already is set aside, out of reach of any withdrawal.
        let mut floors = Vec::new();
        for (index, feed) in residual.feeds_mut().iter_mut().enumerate() {
            if feed.flow != W::ZERO {
                floors.push((index, feed.flow));
                feed.capacity -= std::mem::take(&mut feed.flow);
            }
        }
        scheduler.open_all(residual);
        if self.threads > 1 {
            parallel::resolve(&mut scheduler, residual, tiers, self.threads);
        }
        scheduler.resolve(residual, &mut InTurn(tiers));
        for (index, floor) in floors {
            let feed = &mut residual.feeds_mut()[index];
            feed.capacity += floor;
            feed.flow += floor;
        }
        self.scheduler = Some(scheduler);
    }
}

impl Clone for Buffers {
    fn clone(&self) -> Self {
        Self { scheduler: None, threads: self.threads }
    }
}

impl fmt::Debug for Buffers {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Buffers").finish_non_exhaustive()
    }
}

/// Divides anew, by `rule`, what each group's feeding arcs carry together, moving flow only among
/// the group's nodes. A group is its nodes and its feeding arcs; no two share a node.
pub fn rebalance<'a, W: Word>(
    residual: &mut Residual<W>,
    groups: impl Iterator<Item = (&'a [u32], &'a [u32])>,
    rule: &mut impl Rule<W>,
) {
    let mut scheduler = Scheduler::<W, Pusher>::default();
    scheduler.reset(residual.node_count());
    for (nodes, feeds) in groups {
        let (node_count, feed_count) = (nodes.len() as u32, feeds.len() as u32);
        scheduler.stack.parts.push(Part { node_count, feed_count, ..Part::default() });
        scheduler.stack.nodes.extend(nodes);
        scheduler.stack.feeds.extend(feeds);
    }
    scheduler.resolve(residual, rule);
}

#[derive(Default)]
struct Scheduler<W, M> {
    mover: M,
    splitter: Splitter,
    stack: Parts<W>,
    /// Inflow and offers less outflow at each node; negative for a deficit.
    excess: Vec<W>,
    nodes: Vec<u32>,
    feeds: Vec<u32>,
}

impl<W: Word, M: Mover> Scheduler<W, M> {
    fn reset(&mut self, nodes: usize) {
        self.mover.levels().reset(nodes);
        self.splitter.reset(nodes);
        self.excess.clear();
        self.excess.resize(nodes, W::ZERO);
    }

    /// Opens every feeding arc, and stacks the parts in which excess is left.
    fn open_all(&mut self, residual: &mut Residual<W>) {
        let (nodes, feeds) = (residual.node_count(), residual.feed_count());
        self.reset(nodes);
        self.excess[residual.terminal()] = -W::MAX;
        self.mover.levels().confine(0..nodes as u32);
        self.mover.measure(residual, &self.excess, true);

        // Small batches strand little excess, but the flow of each walks the network's whole depth
        // alone. So the wider a network is for its depth, the more batches it gets.
        let width = nodes / self.mover.levels().population.len();
        let batch = feeds.div_ceil((width / 16).clamp(1, M::MOST_BATCHES));
        for start in (0..feeds).step_by(batch.max(1)) {
            let end = feeds.min(start + batch);
            self.open(residual, start..end);
            self.mover.settle(residual, &mut self.excess, end < feeds);
            let cut_off = &mut self.mover.levels().cut_off;
            self.splitter.split(residual, &self.excess, (cut_off, &self.feeds), 0, &mut self.stack);
            cut_off.clear();
        }
    }

    fn open(&mut self, residual: &mut Residual<W>, batch: Range<usize>) {
        self.feeds.clear();
        for index in batch.clone() {
            let feed = residual.feeds()[index];
            let node = feed.node as usize;
            if self.mover.levels().label[node] == OUTSIDE || feed.capacity == W::ZERO {
                continue;
            }
            prefetch(residual.slots(), residual.first()[node] as usize);
            residual.feeds_mut()[index].flow = feed.capacity;
            self.feeds.push(index as u32);
            self.add_excess(feed.node, feed.capacity);
        }
        for position in 0..self.feeds.len() {
            let node = residual.feed_node(self.feeds[position] as usize);
            let fresh =
                position == 0 || node != residual.feed_node(self.feeds[position - 1] as usize);
            if fresh && residual.span(node).len() > HUB_DEGREE {
                self.flood(residual, node);
            }
        }
    }

    fn add_excess(&mut self, node: u32, amount: W) {
        if self.excess[node as usize] == W::ZERO {
            self.mover.activate(node);
        }
        self.excess[node as usize] += amount;
    }

    /// If a hub has enough excess to fill all its slots, fills them at once and cuts it off.
    /// Otherwise it would be relabeled once for each distance among its neighbours.
    fn flood(&mut self, residual: &mut Residual<W>, hub: usize) {
        let label = &self.mover.levels().label;
        let mut open =
            residual.slots_of(hub).iter().filter(|slot| label[slot.head as usize] != OUTSIDE);
        let take = |left: W, spare: W| (spare <= left).then(|| left - spare);
        if label[hub] == OUTSIDE {
            return;
        }
        let Some(left) = open.try_fold(self.excess[hub], |left, slot| take(left, slot.spare))
        else {
            return;
        };
        self.excess[hub] = left;
        self.mover.levels().remove(hub as u32);
        for index in residual.span(hub) {
            let slot = residual.slots()[index];
            if slot.spare > W::ZERO && self.mover.levels().label[slot.head as usize] != OUTSIDE {
                residual.push_slot(index, slot.spare);
                self.add_excess(slot.head, slot.spare);
            }
        }
    }

    /// Resolves the stacked parts, and the parts that they split into.
    fn resolve(&mut self, residual: &mut Residual<W>, rule: &mut impl Rule<W>) {
        while let Some(part) = self.stack.pop(&mut self.nodes, &mut self.feeds) {
            let mut offers = Offers { feeds: residual.feeds_mut(), excess: &mut self.excess };
            // Among equals, withdraw all offers: the excess then finds the nearest way back.
            let indifferent = rule.is_indifferent(&self.feeds);
            let draining = indifferent && part.surplus > W::ZERO;
            if indifferent {
                for &feed in &self.feeds {
                    offers.set(feed, if draining { W::ZERO } else { offers.get(feed).capacity });
                }
            } else {
                rule.offer(&mut offers, &self.feeds, part.surplus, part.stalls >= MOST_STALLS);
            }

            if self.nodes.len() > 1 {
                self.mover.levels().confine(self.nodes.iter().copied());
                self.mover.measure(residual, &self.excess, false);
                self.mover.settle(residual, &mut self.excess, false);
            }
            if draining {
                Offers { feeds: residual.feeds_mut(), excess: &mut self.excess }
                    .cover_deficits(&self.feeds);
            } else {
                let members = (&self.nodes[..], &self.feeds[..]);
                self.splitter.split(residual, &self.excess, members, part.stalls, &mut self.stack);
            }
        }
    }
}
