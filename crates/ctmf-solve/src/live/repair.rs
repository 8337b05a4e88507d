//! Settling imbalances at the least cost, which keeps a flow optimal.
//!
//! A change leaves an *excess* or a *deficit* at some vertices, and the conditions of `levels`
//! intact. An excess searches along spare capacity, at first within its own level. There it may
//! end at a deficit, at the terminal, or by displacing the commodity whose key is that level. When
//! none is left, all that it reaches sinks to the next key or level below, and the search goes on.
//! This is the primal–dual method for a flow whose only costs are on its feeding arcs. A deficit
//! is the mirror image: it searches against spare capacity, serves short commodities, and rises.
//!
//! A search never leaves the levels between where it starts and where it ends. One search serves
//! many paths: they lead down its distance labels, which are raised where a path is blocked.

use std::collections::BinaryHeap;

use ctmf_graph::internal::{Adjacency, Slot, TERMINAL, prefetch};
use ctmf_graph::{Residual, Word};

use super::levels::Level;

/// The label of a vertex that the search has not met, and of one that it has lost for good.
const UNSEEN: u32 = u32::MAX;
const LOST: u32 = u32::MAX - 1;
/// A taker that is no commodity: the terminal, or a vertex with the opposite imbalance.
const VERTEX: u32 = 1 << 31;
/// How far ahead of a search its slots are fetched: about one wait for memory.
const LOOKAHEAD: usize = 6;
/// The most vertices of a pocket around a blocked taker. Looking at so many costs a few
/// microseconds, and spares a new search where the taker is just walled in.
const POCKET: usize = 128;
/// The relabeling that a small search may do, in slots; a large one may do half its own work.
const LEAST_CREDIT: isize = 256;

/// What has changed since the base, for putting it back.
#[derive(Clone, Default)]
pub(super) struct Journal {
    /// Apart from their opposites.
    pub(super) slots: Vec<u32>,
    pub(super) vertices: Vec<u32>,
    /// Each once.
    pub(super) commodities: Vec<u32>,
    pub(super) has_commodity: Vec<bool>,
    /// Whether so much has changed that the slots and vertices are not listed.
    pub(super) overflowed: bool,
}

impl Journal {
    #[inline]
    pub(super) fn note_commodity(&mut self, commodity: usize) {
        if !std::mem::replace(&mut self.has_commodity[commodity], true) {
            self.commodities.push(commodity as u32);
        }
    }
}

/// A flow that may be out of balance, and all that repairing it changes.
pub(super) struct Site<'a, W> {
    pub(super) residual: &'a mut Residual<W>,
    pub(super) feeds_at: &'a Adjacency<u32>,
    pub(super) keys: &'a [Level],
    pub(super) levels: &'a mut [Level],
    pub(super) excess: &'a mut [W],
    pub(super) journal: &'a mut Journal,
}

/// Whether an excess moves, or with all mirrored a deficit.
trait Side {
    const PUSHES: bool;

    /// A level or key, such that the search goes from high to low.
    #[inline(always)]
    fn height(level: Level) -> Level {
        if Self::PUSHES { level } else { !level }
    }

    /// An imbalance, such that what moves is positive.
    #[inline(always)]
    fn signed<W: Word>(amount: W) -> W {
        if Self::PUSHES { amount } else { -amount }
    }

    #[inline(always)]
    fn leads_out(slot: &Slot) -> bool {
        if Self::PUSHES { slot.is_open() } else { slot.is_enterable() }
    }

    #[inline(always)]
    fn leads_in(slot: &Slot) -> bool {
        if Self::PUSHES { slot.is_enterable() } else { slot.is_open() }
    }
}

struct Excess;
struct Deficit;

impl Side for Excess {
    const PUSHES: bool = true;
}

impl Side for Deficit {
    const PUSHES: bool = false;
}

#[derive(Clone, Default)]
pub(super) struct Repair {
    /// How many slots have been looked at, in all.
    pub(super) work: usize,
    /// The commodities whose flow was changed, until whoever asks clears it.
    pub(super) moved: Vec<u32>,
    /// Roughly each vertex's distance from the start.
    labels: Vec<u32>,
    /// Each vertex's slot toward the start.
    parents: Vec<u32>,
    /// The vertices met, and how many of them are scanned.
    seen: Vec<u32>,
    scanned: usize,
    /// The height that all of them are at by now.
    height: Level,
    /// The slots that lead lower, each with the height that it leads to.
    frontier: BinaryHeap<(Level, u32)>,
    /// Who could take some of the imbalance: at what height, and a commodity or `VERTEX` and a vertex.
    takers: BinaryHeap<(Level, u32)>,
    /// The relabeling that may be done before a new search is cheaper.
    credit: isize,
    path: Vec<u32>,
}

impl Repair {
    /// Settles the imbalance at `start`, unless the work passes `limit` first. Says whether it did.
    pub(super) fn settle<W: Word>(
        &mut self,
        site: &mut Site<'_, W>,
        start: u32,
        limit: usize,
    ) -> bool {
        if self.labels.is_empty() {
            self.labels.resize(site.levels.len(), UNSEEN);
            self.parents.resize(site.levels.len(), 0);
        }
        while site.excess[start as usize] != W::ZERO {
            if self.work > limit {
                return false;
            } else if site.excess[start as usize] > W::ZERO {
                self.search::<W, Excess>(site, start);
            } else {
                self.search::<W, Deficit>(site, start);
            }
        }
        true
    }

    /// Moves some of the imbalance at `start`: all of it, unless the labels go stale.
    fn search<W: Word, S: Side>(&mut self, site: &mut Site<'_, W>, start: u32) {
        let first_height = S::height(site.levels[start as usize]);
        (self.height, self.scanned, self.credit) = (first_height, 0, LEAST_CREDIT);
        self.meet::<W, S>(site, start, 0, 0);
        while site.excess[start as usize] != W::ZERO {
            match self.takers.peek() {
                Some(&(height, taker)) if height >= self.height => {
                    if !self.serve::<W, S>(site, start, taker) {
                        break;
                    }
                    self.takers.pop();
                }
                _ if self.scanned < self.seen.len() => self.scan::<W, S>(site),
                next => {
                    let heights = next.into_iter().chain(self.frontier.peek()).map(|entry| entry.0);
                    // Only paths that were filled since the search began can leave it nowhere to go.
                    let Some(height) = heights.max() else { break };
                    self.descend::<W, S>(site, height);
                }
            }
        }
        let level = S::height(self.height);
        for vertex in self.seen.drain(..) {
            let label = std::mem::replace(&mut self.labels[vertex as usize], UNSEEN);
            if self.height < first_height && label != LOST {
                site.levels[vertex as usize] = level;
                site.journal.vertices.push(vertex);
            }
        }
        self.frontier.clear();
        self.takers.clear();
    }

    /// Adds a vertex at the search's height, and its takers.
    #[inline(always)]
    fn meet<W: Word, S: Side>(&mut self, site: &Site<'_, W>, vertex: u32, label: u32, parent: u32) {
        (self.labels[vertex as usize], self.parents[vertex as usize]) = (label, parent);
        self.seen.push(vertex);
        if vertex == TERMINAL || S::signed(site.excess[vertex as usize]) < W::ZERO {
            self.takers.push((self.height, VERTEX | vertex));
        }
        for &commodity in site.feeds_at.of(vertex) {
            if room::<W, S>(site, commodity) > W::ZERO {
                self.takers.push((S::height(site.keys[commodity as usize]), commodity));
            }
        }
    }

    /// Scans until a taker turns up at the search's height, or nothing is left.
    fn scan<W: Word, S: Side>(&mut self, site: &Site<'_, W>) {
        let (residual, mut work) = (&*site.residual, 0);
        while let Some(&vertex) = self.seen.get(self.scanned) {
            self.scanned += 1;
            if let Some(&coming) = self.seen.get(self.scanned + LOOKAHEAD) {
                residual.prefetch_slots(coming);
                residual.prefetch_spare(residual.first()[coming as usize] as usize);
            }
            let label = self.labels[vertex as usize];
            // Whatever passes the terminal may as well end there.
            if vertex == TERMINAL || label == LOST {
                continue;
            }
            let span = residual.span(vertex as usize);
            work += span.len() + 1;
            for (slot, index) in residual.slots()[span.clone()].iter().zip(span) {
                if S::leads_out(slot) & (self.labels[slot.head() as usize] == UNSEEN) {
                    let height = S::height(site.levels[slot.head() as usize]);
                    if height < self.height {
                        self.frontier.push((height, index as u32));
                    } else {
                        prefetch(residual.first(), slot.head() as usize);
                        self.meet::<W, S>(
                            site,
                            slot.head(),
                            label + 1,
                            residual.opposite_of(index) as u32,
                        );
                    }
                }
            }
            if self.takers.peek().is_some_and(|taker| taker.0 >= self.height) {
                break;
            }
        }
        self.work += work;
        self.credit += work as isize / 2;
    }

    /// Lowers the search to `height`, and meets what it leads to there.
    fn descend<W: Word, S: Side>(&mut self, site: &Site<'_, W>, height: Level) {
        self.height = height;
        while let Some(&(_, index)) = self.frontier.peek().filter(|entry| entry.0 == height) {
            self.frontier.pop();
            let slot = site.residual.slots()[index as usize];
            let label = self.labels[site.residual.tail_of(index as usize) as usize];
            if label != LOST && self.labels[slot.head() as usize] == UNSEEN {
                self.meet::<W, S>(
                    site,
                    slot.head(),
                    label + 1,
                    site.residual.opposite_of(index as usize) as u32,
                );
            }
        }
    }

    /// Gives a taker all that it has room for and can get. `false` asks for a new search.
    fn serve<W: Word, S: Side>(&mut self, site: &mut Site<'_, W>, start: u32, taker: u32) -> bool {
        let is_vertex = taker & VERTEX != 0;
        let end =
            if is_vertex { taker - VERTEX } else { site.residual.feeds()[taker as usize].node };
        loop {
            let left = S::signed(site.excess[start as usize]);
            let wanted = left.min(match end {
                TERMINAL => left,
                _ if is_vertex => -S::signed(site.excess[end as usize]),
                _ => room::<W, S>(site, taker),
            });
            if wanted <= W::ZERO || self.labels[end as usize] == LOST {
                return true;
            }
            if !self.trace::<W, S>(site.residual, start, end) {
                return self.lose_pocket::<W, S>(site, start, end);
            }
            let residual = &mut *site.residual;
            for slot in self.path.iter_mut().filter(|_| S::PUSHES) {
                *slot = residual.opposite_of(*slot as usize) as u32;
            }
            let amount =
                self.path.iter().map(|&slot| residual.spare_at(slot as usize)).fold(wanted, W::min);
            self.path.iter().for_each(|&slot| residual.push_slot(slot as usize, amount));
            site.journal.slots.extend(&self.path);
            self.work += self.path.len();
            site.excess[start as usize] -= S::signed(amount);
            if !is_vertex {
                residual.feeds_mut()[taker as usize].flow -= S::signed(amount);
                site.journal.note_commodity(taker as usize);
                self.moved.push(taker);
            } else if end != TERMINAL {
                site.excess[end as usize] += S::signed(amount);
            }
        }
    }

    /// Finds a path from `end` down the labels to `start`, while there is credit.
    fn trace<W: Word, S: Side>(&mut self, residual: &Residual<W>, start: u32, end: u32) -> bool {
        let (slots, mut vertex) = (residual.slots(), end as usize);
        self.path.clear();
        while vertex != start as usize {
            let parent = &slots[self.parents[vertex] as usize];
            if S::leads_in(parent) && self.labels[parent.head() as usize] < self.labels[vertex] {
                self.path.push(self.parents[vertex]);
                vertex = parent.head() as usize;
                continue;
            }
            let span = residual.span(vertex);
            (self.credit, self.work) =
                (self.credit - span.len() as isize - 1, self.work + span.len());
            let open = slots[span.clone()]
                .iter()
                .zip(span)
                .filter(|(slot, _)| S::leads_in(slot) && slot.head() != TERMINAL);
            let lowest = open.map(|(slot, index)| (self.labels[slot.head() as usize], index)).min();
            // A vertex with no way in is put out of reach, but is not yet known to be lost.
            let (label, index) = lowest
                .filter(|lowest| lowest.0 < LOST / 2)
                .unwrap_or((LOST / 2, self.parents[vertex] as usize));
            self.parents[vertex] = index as u32;
            if label >= self.labels[vertex] {
                self.labels[vertex] = label + 1;
                vertex =
                    self.path.pop().map_or(vertex, |slot| residual.tail_of(slot as usize) as usize);
            }
            if self.credit < 0 || self.labels[end as usize] > LOST / 2 {
                return false;
            }
        }
        true
    }

    /// If few vertices lead to `end` and `start` is not among them, leaves them at this height.
    fn lose_pocket<W: Word, S: Side>(
        &mut self,
        site: &mut Site<'_, W>,
        start: u32,
        end: u32,
    ) -> bool {
        let (mut pocket, mut next) = (vec![end], 0);
        while let Some(&vertex) = pocket.get(next) {
            next += 1;
            if vertex == start || vertex == TERMINAL || pocket.len() > POCKET {
                return false;
            }
            let slots = site.residual.slots_of(vertex as usize);
            self.work += slots.len();
            for tail in slots.iter().filter(|slot| S::leads_in(slot)).map(|slot| slot.head()) {
                let is_in_reach = match self.labels[tail as usize] {
                    UNSEEN => S::height(site.levels[tail as usize]) == self.height,
                    label => label != LOST,
                };
                if is_in_reach && pocket.len() <= POCKET && !pocket.contains(&tail) {
                    pocket.push(tail);
                }
            }
        }
        for vertex in pocket {
            if std::mem::replace(&mut self.labels[vertex as usize], LOST) == UNSEEN {
                self.seen.push(vertex);
            }
            site.levels[vertex as usize] = S::height(self.height);
            site.journal.vertices.push(vertex);
        }
        self.credit = self.credit.max(LEAST_CREDIT);
        true
    }
}

/// How much of an imbalance a commodity can take, by sending less or more.
#[inline(always)]
fn room<W: Word, S: Side>(site: &Site<'_, W>, commodity: u32) -> W {
    let feed = &site.residual.feeds()[commodity as usize];
    if S::PUSHES { feed.flow } else { feed.capacity - feed.flow }
}
