//! The rule that `auto` goes by.
//!
//! Push–relabel measures the whole network before it moves anything, and is the faster once flow
//! crosses much of it. Search trees look only around the feeding arcs and the terminal. So in a
//! large network with few feeding arcs the trees go first, and if they have not finished for a
//! quarter of the price of one whole search, push–relabel goes on from their flow.
//!
//! Work is counted in slots and never timed, so the choice is the same in every run.

use ctmf_graph::{Residual, Tiers, Word};

use super::Pusher;
use super::ibfs::Search;
use crate::Engine;
use crate::waves::{Buffers, Direction, HUB_DEGREE, Levels, Mover};

/// With fewer nodes than this to each feeding arc, the trees would cover the network anyway.
const NODES_TO_A_FEED: usize = 1000;

/// A hub that is fed counts as a feeding arc to each neighbour. Push–relabel fills all its slots at
/// once if it goes first, and after the trees would try them one distance at a time.
fn is_sparse<W: Word>(residual: &Residual<W>) -> bool {
    let most = residual.node_count() / NODES_TO_A_FEED;
    let degrees = residual.feeds().iter().map(|feed| residual.span(feed.node as usize).len());
    let count =
        || degrees.map(|degree| if degree > HUB_DEGREE { degree } else { 1 }).sum::<usize>();
    residual.feed_count().max(1) <= most && count() <= most
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Auto {
    buffers: Buffers,
    is_by_trees: bool,
}

impl Engine for Auto {
    fn name(&self) -> &str {
        if self.is_by_trees { "ibfs" } else { "push-relabel" }
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, _: &Tiers) {
        self.is_by_trees = self.buffers.serve::<W, Chooser>(residual);
    }

    fn set_threads(&mut self, threads: usize) {
        self.buffers.set_threads(threads);
    }
}

#[derive(Default)]
struct Chooser {
    pusher: Pusher,
    search: Search,
    /// The work that the trees may yet do, until they have stalled.
    allowance: Option<usize>,
}

impl Mover for Chooser {
    const MOST_WAVES: usize = Pusher::MOST_WAVES;
    const TRIES_SPOKES: bool = Pusher::TRIES_SPOKES;

    fn levels(&mut self) -> &mut Levels {
        self.pusher.levels()
    }

    fn begin<W: Word>(&mut self, residual: &Residual<W>, is_staged: bool) {
        self.pusher.begin(residual, is_staged);
        self.allowance = (!is_staged && is_sparse(residual)).then(|| residual.slots().len() / 4);
    }

    fn grows_trees(&self) -> bool {
        self.allowance.is_some()
    }

    fn pushes(&self) -> usize {
        self.pusher.pushes()
    }

    fn measure<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        whole: bool,
    ) {
        match &mut self.allowance {
            Some(allowance) => {
                self.search.plant(self.pusher.levels(), excess);
                *allowance = allowance.saturating_sub(self.search.work());
            }
            None => self.pusher.measure::<W, D>(residual, excess, whole),
        }
    }

    #[inline]
    fn activate(&mut self, node: u32) {
        match self.allowance {
            Some(_) => self.search.activate(&mut self.pusher.levels().marks, node),
            None => self.pusher.activate(node),
        }
    }

    fn settle<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        whole: bool,
    ) {
        if let Some(allowance) = self.allowance {
            let (levels, limit) = (self.pusher.levels(), self.search.work() + allowance);
            if self.search.settle::<W, D>(levels, residual, excess, limit) {
                self.allowance = Some(limit.saturating_sub(self.search.work()));
                return;
            }
            self.allowance = None;
            levels
                .marks
                .iter_mut()
                .zip(residual.first())
                .for_each(|(mark, &first)| mark.current = first);
            self.pusher.measure::<W, D>(residual, excess, whole);
        }
        self.pusher.settle::<W, D>(residual, excess, whole);
    }
}
