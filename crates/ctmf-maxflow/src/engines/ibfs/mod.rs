//! Incremental breadth-first search with excesses.
//!
//! Two forests of shortest paths grow toward each other, a level at a time: the *source* forest
//! from the nodes with excess, and the *sink* forest from those with a deficit. Where they touch,
//! excess crosses, and later drains down the sink forest. A node whose way to its root fills up is
//! an *orphan*. It is hung elsewhere or set free, so the forests are repaired and never rebuilt.
//!
//! All but the deepest level of a forest is *scanned*: no spare capacity leaves a scanned source
//! node for a node outside the forest, or enters a scanned sink node from one. So a source forest
//! that cannot grow lies behind a minimum cut.
//!
//! The source forest ends with each wave of offers. The sink forest stays from tier to tier.
//!
//! The method is that of Goldberg, Hed, Kaplan, Kohli, Tarjan and Werneck, *Faster and more dynamic
//! maximum flow by incremental breadth-first search* (2015). Here no push makes a new deficit,
//! which would have to be traced back to a feeding arc.

mod forest;
mod search;

use ctmf_graph::{Residual, Tiers, Word};
pub(crate) use search::Search;

use crate::Engine;
use crate::waves::{Buffers, Direction, Levels, Mover};

/// Incremental breadth-first search with excesses. It is at its best where paths are short.
///
/// One maximum flow takes O(n² m) for n nodes and m arcs.
///
/// ```
/// ctmf_maxflow::conformance::check(ctmf_maxflow::Ibfs::default())?;
/// # Ok::<(), ctmf_maxflow::conformance::Violation>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Ibfs {
    buffers: Buffers,
}

impl Engine for Ibfs {
    fn name(&self) -> &str {
        "ibfs"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, _: &Tiers) {
        self.buffers.serve::<W, Grower>(residual);
    }

    fn set_threads(&mut self, threads: usize) {
        self.buffers.set_threads(threads);
    }
}

#[derive(Default)]
struct Grower {
    levels: Levels,
    search: Search,
}

impl Mover for Grower {
    const MOST_WAVES: usize = usize::MAX;

    fn levels(&mut self) -> &mut Levels {
        &mut self.levels
    }

    fn grows_trees(&self) -> bool {
        true
    }

    fn measure<W: Word, D: Direction>(&mut self, _: &Residual<W>, excess: &[W], _: bool) {
        self.search.plant(&mut self.levels, excess);
    }

    fn activate(&mut self, node: u32) {
        self.search.activate(&mut self.levels.marks, node);
    }

    fn settle<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        _: bool,
    ) {
        self.search.settle::<W, D>(&mut self.levels, residual, excess, usize::MAX);
    }
}
