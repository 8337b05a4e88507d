//! Serves many tiers with few maximum flows. Dinic, push–relabel and IBFS run under this.
//!
//! The feeding arcs are opened in *waves*, without regard to tiers, by adding their capacity to
//! their nodes as excess. After a maximum flow, the excess that is left reaches a set of nodes
//! that no spare capacity leaves. Outside it the wave is served in full. Inside it, the total that
//! gets out is known and only its division is open, and no later wave can change either.
//!
//! Such a *part* is resolved alone. Its last offers are withdrawn until they add up to what gets
//! out, which leaves deficits beside the excess. A maximum flow within the part either cancels all
//! of them, or finds a cut: behind it offers must fall further, and before it they must rise.
//! Both sides are parts again. When no part is left, no node has excess, and the offers are the
//! flows. So stranded excess never returns to a heavier tier. `docs/method.md` has the proof.

pub(crate) mod direction;
mod exits;
mod levels;
mod load;
mod opening;
mod pace;
mod parts;
mod reach;
mod relay;
mod rule;
mod scan;
#[cfg(test)]
mod tests;

use std::any::Any;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ctmf_graph::internal::refill;
use ctmf_graph::{Residual, Word};

pub(crate) use direction::Direction;
use direction::{Pull, Push};
pub(crate) use exits::Exits;
pub(crate) use levels::{LOOKAHEAD, Levels, Mark, OUTSIDE, UNSEEN};
use parts::{Part, Parts, Splitter};
use reach::Reach;
use rule::InTurn;
pub use rule::{Offers, Rule};

use crate::engines::Pusher;
use crate::invariants::checked;
use crate::reduce::Backbone;
use crate::spokes;

/// A node with more slots than this is a hub: scanning it costs more than a cache miss or two.
pub(crate) const HUB_DEGREE: usize = 40;
/// After this many splits that settle little, a part is split in the middle, which bounds the
/// depth of splitting by a logarithm.
const MOST_STALLS: u32 = 4;
/// A backbone has many small offers to each node, which had better travel together.
const BACKBONE_WAVES: usize = 8;

/// A maximum-flow algorithm between the excesses and deficits of the part that its levels hold.
pub(crate) trait Mover: Default + Send + Sync + 'static {
    /// How many waves the algorithm can afford.
    const MOST_WAVES: usize;
    /// Whether a network of [spokes](crate::spokes) is first served without waves.
    const TRIES_SPOKES: bool = false;

    fn levels(&mut self) -> &mut Levels;

    /// Comes before all else on a network. `is_staged` says that its nodes are admitted in stages.
    fn begin<W: Word>(&mut self, _residual: &Residual<W>, _is_staged: bool) {}

    /// Whether the labels are now those of search trees, and so are no distances.
    fn grows_trees(&self) -> bool {
        false
    }

    /// The pushes since [`begin`](Self::begin), if it counts them.
    fn pushes(&self) -> usize {
        0
    }

    /// Measures the levels (see [`Levels::measure`]) and notes the nodes with excess.
    fn measure<W: Word, D: Direction>(&mut self, residual: &Residual<W>, excess: &[W], whole: bool);

    /// Notes that a node of the part has newly got excess.
    fn activate(&mut self, node: u32);

    /// Moves flow until every node with excess is cut off. `whole` says that more excess will come.
    fn settle<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        whole: bool,
    );
}

/// Adds `amount` to a node's excess, and says whether the node must be activated for it.
#[inline(always)]
pub(crate) fn receive<W: Word>(excess: &mut W, amount: W) -> bool {
    let before = *excess;
    *excess += amount;
    before <= W::ZERO && *excess > W::ZERO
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

    /// [`Engine::augment`](crate::Engine::augment), with `M` to move the flow. Serving
    /// the feeding arcs strictly in turn is right for any tiers, and costs no more.
    /// Returns whether search trees did all the work.
    pub(crate) fn serve<W: Word, M: Mover>(&mut self, residual: &mut Residual<W>) -> bool {
        let mut is_by_trees = false;
        checked(residual, |residual| is_by_trees = self.serve_unchecked::<W, M>(residual));
        is_by_trees
    }

    fn serve_unchecked<W: Word, M: Mover>(&mut self, residual: &mut Residual<W>) -> bool {
        let kept = self.scheduler.take().and_then(|kept| kept.downcast().ok());
        let mut scheduler: Box<Scheduler<W, M>> = kept.unwrap_or_default();
        let relay = &mut scheduler.mover.levels().relay;
        *relay = (self.threads > 1).then(|| relay.take().unwrap_or_default());

        let (by_trees, by_labels) = (AtomicBool::new(false), AtomicBool::new(false));
        let serve = |scheduler: &mut Scheduler<W, M>, residual: &mut Residual<W>| {
            let is_by_trees = scheduler.serve_by_shape(residual);
            (if is_by_trees { &by_trees } else { &by_labels }).store(true, Relaxed);
        };
        let piece = |island: &mut Residual<W>| serve(&mut Scheduler::default(), island);
        above_floors(residual, |rest| {
            crate::reduce::serve(rest, self.threads, |whole| serve(&mut scheduler, whole), piece);
        });
        self.scheduler = Some(scheduler);
        by_trees.into_inner() && !by_labels.into_inner()
    }
}

/// Has `serve` see empty feeding arcs. What they carry already is out of reach of any withdrawal.
pub(crate) fn above_floors<W: Word>(
    residual: &mut Residual<W>,
    serve: impl FnOnce(&mut Residual<W>),
) {
    let mut floors = Vec::new();
    for (index, feed) in residual.feeds_mut().iter_mut().enumerate() {
        if feed.flow != W::ZERO {
            floors.push((index, feed.flow));
            feed.capacity -= std::mem::take(&mut feed.flow);
        }
    }
    serve(residual);
    for (index, floor) in floors {
        let feed = &mut residual.feeds_mut()[index];
        feed.capacity += floor;
        feed.flow += floor;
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
    scheduler.reset(residual);
    scheduler.mover.begin(residual, false);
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
    reach: Reach,
    exits: Exits<W>,
    stack: Parts<W>,
    /// Inflow and offers less outflow at each node; negative for a deficit.
    excess: Vec<W>,
    /// In a narrow network, each slot's spare capacity before any feeding arc was opened.
    start: Vec<W>,
    nodes: Vec<u32>,
    feeds: Vec<u32>,
}

impl<W: Word, M: Mover> Scheduler<W, M> {
    fn reset(&mut self, residual: &Residual<W>) {
        let nodes = residual.node_count();
        self.mover.levels().reset(residual.first());
        self.splitter.reset(nodes);
        self.start.clear();
        refill(&mut self.excess, nodes, W::ZERO);
    }

    /// Serves the feeding arcs, which must be empty. Returns whether search trees did all the work.
    fn serve_by_shape(&mut self, residual: &mut Residual<W>) -> bool {
        if !M::TRIES_SPOKES || !spokes::suits(residual) {
            self.serve(residual, M::MOST_WAVES);
        } else if let Some(backbone) = Backbone::find(residual) {
            backbone.guess(residual, |backbone| self.serve(backbone, BACKBONE_WAVES));
            self.serve(residual, M::MOST_WAVES);
        } else if spokes::serve(residual) {
            return false;
        } else {
            above_floors(residual, |rest| self.serve(rest, M::MOST_WAVES));
        }
        self.mover.grows_trees()
    }

    /// Serves the feeding arcs in up to about `most_waves`. What they carry already is only a guess.
    fn serve(&mut self, residual: &mut Residual<W>, most_waves: usize) {
        self.open_all(residual, most_waves);
        self.resolve(residual, &mut InTurn);
        self.exits.reopen(residual, &mut self.excess);
        let is_settled =
            |(node, &excess): (usize, &W)| node == residual.terminal() || excess == W::ZERO;
        debug_assert!(self.excess.iter().enumerate().all(is_settled), "excess is left");
    }

    /// Takes back all flow within the part at hand. In a narrow network, excess is stranded at many
    /// cuts in a row, which is slow to balance. This leaves deficits only where flow gets out.
    fn rewind(&mut self, residual: &mut Residual<W>) {
        let levels = self.mover.levels();
        levels.confine(self.nodes.iter().copied());
        for &node in &self.nodes {
            for index in residual.span(node as usize) {
                let (slot, spare, start) =
                    (residual.slots()[index], residual.spare_at(index), self.start[index]);
                if spare != start && levels.marks[slot.head() as usize].label != OUTSIDE {
                    // Flow around cycles may carry a partial sum past the word, but not the whole.
                    let excess = &mut self.excess[node as usize];
                    *excess = excess.wrapping_sum(start - spare);
                    residual.set_spare(index, start);
                }
            }
        }
    }

    /// A maximum flow within the part at hand.
    fn balance<D: Direction>(&mut self, residual: &mut Residual<W>) {
        let mirror = |excess: &mut [W]| {
            if D::PULLS {
                self.nodes.iter().for_each(|&node| excess[node as usize] = -excess[node as usize]);
            }
        };
        mirror(&mut self.excess);
        self.mover.levels().confine(self.nodes.iter().copied());
        self.mover.measure::<W, D>(residual, &self.excess, false);
        self.mover.settle::<W, D>(residual, &mut self.excess, false);
        mirror(&mut self.excess);
    }

    /// Resolves the stacked parts, and the parts that they split into.
    fn resolve(&mut self, residual: &mut Residual<W>, rule: &mut impl Rule<W>) {
        while let Some(part) = self.stack.pop(&mut self.nodes, &mut self.feeds) {
            let mut offers = Offers { feeds: residual.feeds_mut(), excess: &mut self.excess };
            rule.offer(&mut offers, &self.feeds, part.surplus, part.stalls >= MOST_STALLS);

            // The change in offers is scattered, while the old imbalance has gathered at a cut.
            // Labels that lead to the few stay right far longer than labels that lead to the many.
            // The change in a lone offer is at one node, which is fewer still.
            if self.nodes.len() == 1 {
                // A lone node has nowhere to move anything.
            } else if part.surplus <= W::ZERO || self.feeds.len() == 1 {
                self.balance::<Push>(residual);
            } else if self.start.is_empty() {
                self.balance::<Pull>(residual);
            } else {
                self.rewind(residual);
                self.balance::<Push>(residual);
            }
            let members = (&self.nodes[..], &self.feeds[..]);
            self.splitter.split(residual, &self.excess, members, part.stalls, &mut self.stack);
        }
    }
}
