//! Dinic's method: blocking flows in level networks.
//!
//! Levels are distances *to* the deficits, so one search serves every open feeding arc, whatever
//! its distance. A blocking flow raises the distance of each node that keeps an excess; a node that
//! a search does not reach is cut off for good. The `waves` module turns this into tiers.

use ctmf_graph::{Residual, Tiers, Word};

use crate::Engine;
use crate::waves::{Buffers, Direction, Levels, Mover, OUTSIDE};

/// Dinic's method: a search for levels, then a blocking flow, until no path is left.
///
/// One maximum flow takes O(n² m) for n nodes and m arcs, and O(m √m) with unit capacities.
#[derive(Clone, Debug, Default)]
pub struct Dinic {
    buffers: Buffers,
}

impl Engine for Dinic {
    fn name(&self) -> &str {
        "dinic"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, _: &Tiers) {
        self.buffers.serve::<W, Blocker>(residual);
    }

    fn set_threads(&mut self, threads: usize) {
        self.buffers.set_threads(threads);
    }
}

#[derive(Default)]
struct Blocker {
    levels: Levels,
    waiting: Vec<u32>,
    path: Vec<u32>,
}

impl Mover for Blocker {
    // Each wave costs whole searches, so there are few.
    const MOST_WAVES: usize = 4;

    fn levels(&mut self) -> &mut Levels {
        &mut self.levels
    }

    fn measure<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        whole: bool,
    ) {
        self.levels.measure::<W, D>(residual, excess, whole);
        for &node in &self.levels.members {
            self.levels.marks[node as usize].current = residual.first()[node as usize];
        }
        self.waiting.clone_from(&self.levels.active);
        self.waiting.sort_by_key(|&node| self.levels.marks[node as usize].label);
    }

    fn activate(&mut self, node: u32) {
        self.waiting.push(node);
    }

    fn settle<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        _: bool,
    ) {
        loop {
            let mut blocked = false;
            for index in 0..self.waiting.len() {
                blocked |= !self.drain::<W, D>(residual, excess, self.waiting[index] as usize);
            }
            self.waiting.clear();
            if !blocked {
                return;
            }
            self.measure::<W, D>(residual, excess, false);
        }
    }
}

impl Blocker {
    /// Sends the excess of `start` down the levels, and says whether all of it went.
    fn drain<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        start: usize,
    ) -> bool {
        let marks = &mut self.levels.marks;
        if marks[start].label == OUTSIDE {
            return true;
        }
        let path = &mut self.path;
        path.clear();
        while excess[start] > W::ZERO {
            let node =
                path.last().map_or(start, |&slot| residual.slots()[slot as usize].head() as usize);
            if excess[node] < W::ZERO {
                let spare = |&slot: &u32| residual.spare_at(D::carrier(residual, slot as usize));
                let amount = path.iter().map(spare).fold(excess[start].min(-excess[node]), W::min);
                let first_full = path.iter().position(|slot| spare(slot) == amount);
                path.iter().for_each(|&slot| {
                    residual.push_slot(D::carrier(residual, slot as usize), amount)
                });
                path.truncate(first_full.unwrap_or(path.len()));
                excess[start] -= amount;
                excess[node] += amount;
                continue;
            }

            let end = residual.first()[node + 1];
            let onward = (marks[node].current..end).find(|&slot| {
                let slot = &residual.slots()[slot as usize];
                D::leads_out(slot) && marks[slot.head() as usize].label < marks[node].label
            });
            marks[node].current = onward.unwrap_or(end);
            if let Some(slot) = onward {
                path.push(slot);
            } else if let Some(slot) = path.pop() {
                let tail = residual.tail_of(slot as usize);
                marks[tail as usize].current += 1;
            } else {
                return false;
            }
        }
        true
    }
}
