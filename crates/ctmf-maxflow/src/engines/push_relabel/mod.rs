//! Highest-label push–relabel, with gap and global relabeling and partial augmentation.
//!
//! A node's *label* is a lower bound on its distance to a deficit: across a slot with spare
//! capacity, a label falls by at most one. A path of excess grows only across slots where it does
//! fall. A node with no such slot raises its label. If that leaves its old label unused (a *gap*),
//! nothing above can reach a deficit, and what the node reaches is cut off.
//!
//! The path backs off a node that has risen. But it goes on through one that has only
//! drawn *level* with the node before. That keeps all labels valid, and a way that is one step
//! longer costs less than the relabels that would prove there is no shorter.
//!
//! Nodes are discharged from the highest label down, in *sweeps*: excess that turns up above the
//! sweep waits for the next, by when more has gathered there and travels with it.
//!
//! Opening a tier adds excess and changes no distance. So labels and cut-off nodes
//! all stay valid from tier to tier, and a tier costs only what it touches. The `waves` module
//! decides whose excess it is that stays behind.
//!
//! The method is Goldberg and Tarjan's (1988). Moving excess several slots at a time, and raising
//! labels ahead of it, is Goldberg's partial augment–relabel (2008).

mod abreast;
mod basin;
mod labels;
mod locality;
mod star;
#[cfg(test)]
mod tests;
mod wide;

use std::hint::select_unpredictable;

use basin::Basin;
use ctmf_graph::internal::{prefetch, refill};
use ctmf_graph::{Residual, Tiers, Word};
use labels::{Raised, span};
use locality::{Locality, fetch_onward};

use crate::Engine;
use crate::waves::{Buffers, Direction, HUB_DEGREE, Levels, Mover, OUTSIDE, receive};

/// Highest-label push–relabel, with labels kept across tiers. The fastest on most networks.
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

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, _: &Tiers) {
        self.buffers.serve::<W, Pusher>(residual);
    }

    fn set_threads(&mut self, threads: usize) {
        self.buffers.set_threads(threads);
    }
}

/// How many slots excess moves at once. Longer strides activate fewer nodes, and are blocked more often.
const STRIDE: usize = 8;
/// Excess that is left after so many sweeps is little and often blocked. It has no other to join,
/// and a lone discharge looks further before it moves any into what may be a dead end.
const EARLY_SWEEPS: usize = 2;
const LATE_STRIDE: usize = 16;
/// In a large, scattered network, only so many first steps of a path may be level. Most such are
/// shallow, and more would spread the flow over long routes and cycles.
const LEVEL_STEPS: usize = 2;
/// A path goes on through a node with up to so many slots, or in a dense network none would get far.
const GREAT_HUB: usize = 1024;
/// But with so many pushes to a relabel there is nothing to look ahead for, and it ends at any hub.
const CLEAR_PUSHES: usize = 50;
/// A sweep that passes this many labels for each node it discharges spends its time on empty lists.
const SPARSE_SWEEP: usize = 64;
/// Single relabels and basins may do this share of a global relabel's work before the next. From 75
/// to 150 the time hardly changes.
const CREDIT_PERCENT: usize = 120;
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(crate) struct Pusher {
    levels: Levels,
    /// For each label, the first of a list of nodes with excess; `next_active` links the rest.
    first_active: Vec<u32>,
    next_active: Vec<u32>,
    /// How far into its slots each node with many of them last found a way down.
    cursors: Vec<u32>,
    rays: Vec<star::Ray>,
    basin: Basin,
    /// The labels below this are yet to be visited by the sweep under way.
    sweep: usize,
    /// One more than the highest label at which excess waits for the next sweep, or 0.
    highest: usize,
    /// The relabeling work left before a global relabel pays.
    credit: isize,
    /// The number of nodes that wait for the next sweep.
    waiting: usize,
    /// Those made in this network.
    pushes: usize,
    relabels: usize,
    locality: Locality,
    /// The relabels that a discharge makes before it fills the [basin] that it is in.
    patience: usize,
    /// That of a lone discharge in the sweep under way, and how many of its steps may be level.
    stride: usize,
    level_steps: usize,
    /// In that sweep, a path ends at a node with more slots.
    most_slots: usize,
}

impl Mover for Pusher {
    /// With more, the waves of a huge network would be too small for their waits to overlap.
    const MOST_WAVES: usize = 1 << 15;
    const TRIES_SPOKES: bool = true;

    fn levels(&mut self) -> &mut Levels {
        &mut self.levels
    }

    fn begin<W: Word>(&mut self, residual: &Residual<W>, is_staged: bool) {
        refill(&mut self.next_active, residual.node_count(), NONE);
        // Fresh zeros cost nothing until they are written, which few are.
        self.cursors = vec![0; residual.node_count()];
        (self.pushes, self.relabels, self.most_slots) = (0, 0, GREAT_HUB);
        // The work of a stage stays in a small part of the network, however that lies in memory.
        (self.locality, self.patience) = if is_staged {
            (Locality::AtHand, basin::STAGED_PATIENCE)
        } else {
            (Locality::of(residual), basin::PATIENCE)
        };
    }

    fn pushes(&self) -> usize {
        self.pushes
    }

    fn measure<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        whole: bool,
    ) {
        let cost = self.levels.measure::<W, D>(residual, excess, whole);
        self.first_active.clear();
        self.first_active.resize(self.levels.population.len(), NONE);
        (self.highest, self.sweep, self.waiting) = (0, 0, 0);
        for position in (0..self.levels.active.len()).rev() {
            self.activate(self.levels.active[position]);
        }
        self.credit = (cost * CREDIT_PERCENT / 100) as isize;
        self.basin.limit(cost);
    }

    #[inline]
    fn activate(&mut self, node: u32) {
        let label = self.levels.marks[node as usize].label as usize;
        self.next_active[node as usize] = std::mem::replace(&mut self.first_active[label], node);
        if label >= self.sweep {
            (self.highest, self.waiting) = (self.highest.max(label + 1), self.waiting + 1);
        }
    }

    fn settle<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        whole: bool,
    ) {
        let (mut strict, mut sweeps) = (false, 0);
        while self.highest > 0 {
            self.stride = if sweeps < EARLY_SWEEPS { STRIDE } else { LATE_STRIDE };
            sweeps += 1;
            let is_clear = self.pushes / CLEAR_PUSHES > self.relabels;
            self.most_slots = if is_clear { HUB_DEGREE } else { GREAT_HUB };
            let is_scattered = self.locality.scatters(self.levels.size());
            self.level_steps = if is_scattered { LEVEL_STEPS } else { self.stride };
            let (top, mut discharged) = (self.highest, 0);
            self.sweep = std::mem::take(&mut self.highest);
            let is_busy = std::mem::take(&mut self.waiting) >= abreast::LEAST_WAITING;
            if is_busy && !strict && is_scattered {
                discharged = self.sweep_abreast::<W, D>(residual, excess);
            }
            while self.sweep > 0 && self.credit >= 0 {
                if strict && self.highest > 0 {
                    self.sweep = std::mem::take(&mut self.highest);
                }
                self.sweep -= 1;
                discharged += self.discharge_all::<W, D>(residual, excess, self.sweep);
            }
            // Sweeps that meet few nodes on a long way down would take quadratic time.
            strict |= top > SPARSE_SWEEP * (discharged + 1);
            if self.credit < 0 {
                self.measure::<W, D>(residual, excess, whole);
                strict = false;
            }
        }
    }
}

impl Pusher {
    /// Discharges the nodes that have excess and `label`, and returns how many there were.
    #[inline]
    fn discharge_all<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        label: usize,
    ) -> usize {
        let (mut node, mut count) = (std::mem::replace(&mut self.first_active[label], NONE), 0);
        while node != NONE && self.credit >= 0 {
            let next = self.next_active[node as usize];
            if let Some(coming) = self.levels.marks.get(next as usize) {
                prefetch(residual.slots(), coming.current as usize);
                residual.prefetch_spare(coming.current as usize);
            }
            if self.levels.marks[node as usize].label != OUTSIDE {
                self.discharge::<W, D>(residual, excess, node as usize);
            }
            (node, count) = (next, count + 1);
        }
        count
    }

    /// Moves all excess off `start`, unless it is cut off or a global relabel falls due first.
    #[inline]
    fn discharge<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        start: usize,
    ) {
        let mut path = [0; LATE_STRIDE];
        let mut tails = [0; LATE_STRIDE];
        let (mut node, mut length, mut patience) = (start, 0, self.patience);
        loop {
            let (lowest, slot) = self.best_step::<W, D>(residual, node);
            if lowest >= self.levels.marks[node].label {
                if patience == 0 {
                    self.fill_basin::<W, D>(residual, excess, start);
                    if self.credit < 0 || self.levels.marks[start].label == OUTSIDE {
                        return;
                    }
                    (node, length, patience) = (start, 0, self.patience);
                    continue;
                }
                patience -= 1;
                match self.relabel::<W, D>(residual, node, (lowest, slot), start) {
                    Raised::Not if self.levels.marks[start].label == OUTSIDE => return,
                    Raised::Not => return self.activate(start as u32),
                    _ if self.credit < 0 => return,
                    // Its lowest slot now leads down.
                    Raised::Alone if length == 0 => {}
                    // It has only drawn level with the node before.
                    Raised::Alone
                        if length <= self.level_steps
                            && lowest < self.levels.marks[tails[length - 1]].label => {}
                    Raised::Alone => {
                        (node, length) = (tails[length - 1], length - 1);
                        continue;
                    }
                    // Neighbours on the path may have risen too, so that it no longer leads down.
                    _ => {
                        (node, length) = (start, 0);
                        continue;
                    }
                }
            }
            (path[length], tails[length]) = (slot, node);
            length += 1;
            residual.prefetch_spare(slot);
            node = residual.slots()[slot].head() as usize;
            let coming = self.levels.marks[node].current as usize;
            prefetch(residual.slots(), coming);
            if self.locality == Locality::Ordered {
                fetch_onward(residual, &self.levels.marks, [tails[length - 1], slot, node]);
            }
            if length < self.stride && !self.ends_path(excess, node) {
                continue;
            }

            let slots = path[..length].iter().copied();
            let spares = slots.clone().map(|slot| residual.spare_at(D::carrier(residual, slot)));
            let amount = spares.fold(wanted(excess, start, node), W::min);
            self.pushes += length;
            length = push_along::<W, D>(residual, slots, amount);
            if receive(&mut excess[node], amount) {
                self.activate(node as u32);
            }
            excess[start] -= amount;
            if excess[start] == W::ZERO {
                return;
            }
            node = tails[length];
        }
    }

    /// Excess joins other excess, and waits at a hub, whose relabel is too dear to pay for each trickle.
    #[inline(always)]
    fn ends_path<W: Word>(&self, excess: &[W], node: usize) -> bool {
        excess[node] != W::ZERO || span(&self.levels.marks, node).len() > self.most_slots
    }
}

/// The most that a path from `start` should bring to `end`. More than a deficit would likely be stranded.
#[inline(always)]
fn wanted<W: Word>(excess: &[W], start: usize, end: usize) -> W {
    if excess[end] < W::ZERO { excess[start].min(-excess[end]) } else { excess[start] }
}

/// Moves `amount` along `slots`. Returns how many come before the first that it fills, as more
/// can follow that far; 0 if it fills none.
#[inline(always)]
fn push_along<W: Word, D: Direction>(
    residual: &mut Residual<W>,
    slots: impl DoubleEndedIterator<Item = usize> + ExactSizeIterator,
    amount: W,
) -> usize {
    let mut open = 0;
    for (step, slot) in slots.enumerate().rev() {
        let slot = D::carrier(residual, slot);
        residual.push_slot(slot, amount);
        open = select_unpredictable(residual.spare_at(slot) == W::ZERO, step, open);
    }
    open
}
