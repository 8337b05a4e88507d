//! Highest-label push–relabel, with gap and global relabeling and partial augmentation.
//!
//! A node's *label* is a lower bound on its distance to a deficit: across a slot with spare
//! capacity, a label falls by at most one. Excess moves only across slots where it does fall. A
//! node with no such slot raises its label. If that leaves its old label unused (a *gap*), nothing
//! above can reach a deficit, and what the node reaches is cut off.
//!
//! Opening a tier adds excess and changes no distance. So labels, current slots and cut-off nodes
//! all stay valid from tier to tier, and a tier costs only what it touches. The `batched` module
//! decides whose excess it is that stays behind.
//!
//! The method is Goldberg and Tarjan's (1988). Moving excess several slots at a time, and raising
//! labels ahead of it, is Goldberg's partial augment–relabel (2008).

use std::hint::select_unpredictable;

use ctmf_graph::{Residual, Tiers, Word};

use crate::Engine;
use crate::batched::{Buffers, HUB_DEGREE, Levels, Mover, OUTSIDE};

/// Highest-label push–relabel, with labels kept across tiers. The fastest engine.
///
/// One maximum flow takes polynomial time in the nodes and arcs, whatever the capacities. In
/// practice, any number of tiers costs little more than one.
#[derive(Clone, Debug, Default)]
pub struct PushRelabel {
    buffers: Buffers,
}

impl Engine for PushRelabel {
    fn name(&self) -> &str {
        "push-relabel"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        self.buffers.serve::<W, Pusher>(residual, tiers);
    }

    fn set_threads(&mut self, threads: usize) {
        self.buffers.set_threads(threads);
    }
}

/// How many slots excess moves at once.
const STRIDE: usize = 8;
/// What a relabel costs beyond the slots it scans.
const RELABEL_COST: usize = 4;
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Pusher {
    levels: Levels,
    /// For each label, the first of a list of nodes with excess; `next_active` links the rest.
    first_active: Vec<u32>,
    next_active: Vec<u32>,
    highest: usize,
    /// The relabeling work left before a global relabel pays.
    credit: isize,
}

impl Mover for Pusher {
    const MOST_BATCHES: usize = usize::MAX;

    fn levels(&mut self) -> &mut Levels {
        &mut self.levels
    }

    fn measure<W: Word>(&mut self, residual: &Residual<W>, excess: &[W], whole: bool) {
        let Self { levels, first_active, next_active, .. } = self;
        next_active.resize(residual.node_count(), NONE);
        first_active.clear();
        let cost = levels.measure(residual, excess, whole, |node, label| {
            first_active.resize(label + 1, NONE);
            next_active[node as usize] = std::mem::replace(&mut first_active[label], node);
        });
        self.highest = first_active.len().saturating_sub(1);
        first_active.resize(levels.population.len(), NONE);
        self.credit = cost as isize;
    }

    #[inline]
    fn activate(&mut self, node: u32) {
        let label = self.levels.label[node as usize] as usize;
        self.next_active[node as usize] = std::mem::replace(&mut self.first_active[label], node);
        self.highest = self.highest.max(label);
    }

    fn settle<W: Word>(&mut self, residual: &mut Residual<W>, excess: &mut [W], whole: bool) {
        while let Some(node) = self.take_highest() {
            self.discharge(residual, excess, node);
            if self.credit < 0 {
                self.measure(residual, excess, whole);
            }
        }
    }
}

impl Pusher {
    #[inline]
    fn take_highest(&mut self) -> Option<usize> {
        loop {
            let node = self.first_active[self.highest];
            if node == NONE {
                self.highest = self.highest.checked_sub(1)?;
                continue;
            }
            self.first_active[self.highest] = self.next_active[node as usize];
            if self.levels.label[node as usize] != OUTSIDE {
                return Some(node as usize);
            }
        }
    }

    /// Moves all excess off `start`, unless it is cut off or a global relabel falls due first.
    #[inline]
    fn discharge<W: Word>(&mut self, residual: &mut Residual<W>, excess: &mut [W], start: usize) {
        let mut path = [0; STRIDE];
        let mut tails = [0; STRIDE];
        let (mut node, mut length) = (start, 0);
        loop {
            let Some(slot) = self.downward_slot(residual, node) else {
                if !self.relabel(residual, node, start) || self.credit < 0 {
                    return;
                }
                if length > 0 {
                    length -= 1;
                    node = tails[length];
                }
                continue;
            };
            (path[length], tails[length]) = (slot, node);
            length += 1;
            node = residual.slots()[slot].head as usize;
            // Excess waits at a hub, whose relabel is too dear to pay for each trickle.
            if length < STRIDE && excess[node] == W::ZERO && residual.span(node).len() <= HUB_DEGREE
            {
                continue;
            }

            let spares = path[..length].iter().map(|&slot| residual.slots()[slot].spare);
            let amount = spares.fold(excess[start], W::min);
            path[..length].iter().for_each(|&slot| residual.push_slot(slot, amount));
            let before = excess[node];
            excess[node] += amount;
            if before <= W::ZERO && excess[node] > W::ZERO {
                self.activate(node as u32);
            }
            excess[start] -= amount;
            if excess[start] == W::ZERO {
                return;
            }
            (node, length) = (start, 0);
        }
    }

    #[inline(always)]
    fn downward_slot<W: Word>(&mut self, residual: &Residual<W>, node: usize) -> Option<usize> {
        let Levels { label, current, .. } = &mut self.levels;
        let (own, from) = (label[node], current[node] as usize);
        let slots = &residual.slots()[from..residual.first()[node + 1] as usize];
        let found = slots
            .iter()
            .position(|slot| (slot.spare > W::ZERO) & (label[slot.head as usize] < own))?;
        current[node] = (from + found) as u32;
        Some(from + found)
    }

    /// Raises the label of `node`, which `start` reaches. Returns whether `start` can go on.
    #[inline(always)]
    fn relabel<W: Word>(&mut self, residual: &Residual<W>, node: usize, start: usize) -> bool {
        let levels = &mut self.levels;
        let span = residual.span(node);
        self.credit -= (span.len() + RELABEL_COST) as isize;
        let old = levels.label[node] as usize;
        if levels.population[old] == 1 {
            levels.cut_off_from(residual, start);
            return false;
        }

        // The label above the slot's index: one minimum finds both, without a branch.
        let keys = residual.slots()[span.clone()].iter().zip(span).map(|(slot, index)| {
            let label = select_unpredictable(
                slot.spare > W::ZERO,
                levels.label[slot.head as usize],
                OUTSIDE,
            );
            u64::from(label) << 32 | index as u64
        });
        let lowest = keys.fold(u64::MAX, u64::min);
        let new = (lowest >> 32) as usize + 1;
        if new >= levels.size() {
            levels.cut_off_from(residual, node);
            if levels.label[start] != OUTSIDE {
                self.activate(start as u32);
            }
            return false;
        }

        if new == levels.population.len() {
            levels.population.push(0);
            self.first_active.push(NONE);
        }
        levels.population[old] -= 1;
        levels.population[new] += 1;
        levels.label[node] = new as u32;
        levels.current[node] = lowest as u32;
        true
    }
}
