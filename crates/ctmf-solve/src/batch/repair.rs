//! Keeping a flow optimal while a capacity falls.
//!
//! Flow above the new capacity leaves a surplus at the slot's tail and a deficit at its head. As
//! much as can be is rerouted, which changes nobody's amount. Then the two ends are apart, and each
//! is settled at the least cost: the surplus goes back to the last-served commodities that the tail
//! reaches, and the deficit is filled by the first-served short ones that reach the head, or else
//! is taken off the terminal. These are successive shortest paths, so the flow stays optimal.

use ctmf_graph::internal::TERMINAL;
use ctmf_graph::{Residual, Word};

/// Searches go along spare capacity from the tail, and against it from the head.
const TAIL: usize = 0;
const HEAD: usize = 1;

/// The stamp of the last search that reached a vertex, and the slot that it came by.
type Visit = (u32, u32);

#[derive(Default)]
pub(super) struct Repair {
    /// The slots that were changed, apart from their opposites.
    pub(super) touched: Vec<usize>,
    /// Whether any feeding arc was changed.
    pub(super) amounts_changed: bool,
    /// How many more slots and feeding arcs may be visited before solving afresh is cheaper.
    pub(super) budget: usize,
    visits: [Vec<Visit>; 2],
    queues: [Vec<u32>; 2],
    scanned: [usize; 2],
    stamp: u32,
    path: Vec<usize>,
}

// Each method gives `None` when the budget runs out.
impl Repair {
    /// Lowers the capacity of the slot at `index` by `drop`.
    pub(super) fn lower<W: Word>(
        &mut self,
        residual: &mut Residual<W>,
        index: usize,
        drop: W,
    ) -> Option<()> {
        let slot = residual.slots()[index];
        let mut surplus = drop - slot.spare;
        self.touched.push(index);
        residual.set_spare(index, (-surplus).max(W::ZERO));
        if surplus <= W::ZERO {
            return Some(());
        }
        let opposite = residual.slots()[slot.opposite()];
        residual.set_spare(slot.opposite(), opposite.spare - surplus);

        let ends = [opposite.head, slot.head];
        while let Some(meeting) = self.meet(residual, ends)? {
            self.path.clear();
            self.trace(residual, TAIL, meeting);
            self.trace(residual, HEAD, meeting);
            surplus -= self.push(residual, surplus)?;
            if surplus == W::ZERO {
                return Some(());
            }
        }
        self.amounts_changed = true;
        self.settle(residual, ends, TAIL, surplus)?;
        if slot.head == TERMINAL { Some(()) } else { self.settle(residual, ends, HEAD, surplus) }
    }

    /// Trades `amount` at one end with the commodities, those who should first.
    fn settle<W: Word>(
        &mut self,
        residual: &mut Residual<W>,
        ends: [u32; 2],
        side: usize,
        mut amount: W,
    ) -> Option<()> {
        let feeds = residual.feed_count();
        // What an end reaches only shrinks, so a commodity once passed over stays so.
        let mut turn = 0;
        while amount > W::ZERO {
            self.spend(1)?;
            let feed = (turn < feeds).then(|| if side == TAIL { feeds - 1 - turn } else { turn });
            let (partner, room) = match feed {
                Some(feed) if side == TAIL => (residual.feed_node(feed), residual.feed_flow(feed)),
                Some(feed) => (residual.feed_node(feed), residual.feed_spare(feed)),
                None => (residual.terminal(), amount),
            };
            if room == W::ZERO || !self.reaches(residual, side, partner as u32)? {
                turn = feed.map(|_| turn + 1)?;
                continue;
            }
            self.path.clear();
            self.trace(residual, side, partner as u32);
            let wanted = amount.min(room);
            let moved = self.push(residual, wanted)?;
            if let Some(feed) = feed {
                residual.send(feed, if side == TAIL { -moved } else { moved });
            }
            amount -= moved;
            if moved < wanted {
                self.restart(residual, ends);
            }
        }
        Some(())
    }

    fn restart<W: Word>(&mut self, residual: &Residual<W>, ends: [u32; 2]) {
        if self.stamp == 0 || self.stamp == u32::MAX {
            self.visits = [(); 2].map(|()| vec![(0, 0); residual.node_count()]);
            self.stamp = 0;
        }
        self.stamp += 1;
        self.scanned = [0, 0];
        for (side, end) in ends.into_iter().enumerate() {
            self.visits[side][end as usize].0 = self.stamp;
            self.queues[side].clear();
            self.queues[side].push(end);
        }
    }

    fn has_seen(&self, side: usize, vertex: u32) -> bool {
        self.visits[side][vertex as usize].0 == self.stamp
    }

    /// Searches from both ends, and returns the vertex at which they meet, if they do.
    fn meet<W: Word>(&mut self, residual: &Residual<W>, ends: [u32; 2]) -> Option<Option<u32>> {
        self.restart(residual, ends);
        // The side that has done less goes next, so a failure costs twice the smaller side.
        let mut work = [0, 0];
        loop {
            let after = |side: usize| {
                Some(
                    work[side]
                        + residual.span(*self.queues[side].get(self.scanned[side])? as usize).len(),
                )
            };
            let (Some(tail), Some(head)) = (after(TAIL), after(HEAD)) else { return Some(None) };
            let side = usize::from(head < tail);
            work[side] = tail.min(head);
            let known = self.queues[side].len();
            self.scan(residual, side)?;
            if let Some(&meeting) =
                self.queues[side][known..].iter().find(|&&vertex| self.has_seen(1 - side, vertex))
            {
                return Some(Some(meeting));
            }
        }
    }

    /// Goes on with one side's search until it reaches `vertex` or ends.
    #[inline]
    fn reaches<W: Word>(
        &mut self,
        residual: &Residual<W>,
        side: usize,
        vertex: u32,
    ) -> Option<bool> {
        while !self.has_seen(side, vertex) && self.scanned[side] < self.queues[side].len() {
            self.scan(residual, side)?;
        }
        Some(self.has_seen(side, vertex))
    }

    #[inline]
    fn scan<W: Word>(&mut self, residual: &Residual<W>, side: usize) -> Option<()> {
        let span = residual.span(self.queues[side][self.scanned[side]] as usize);
        self.scanned[side] += 1;
        self.spend(span.len())?;
        let (visits, queue) = (&mut self.visits[side][..], &mut self.queues[side]);
        for (slot, index) in residual.slots()[span.clone()].iter().zip(span) {
            let open = if side == TAIL { slot.spare > W::ZERO } else { slot.enterable() };
            if open & (visits[slot.head as usize].0 != self.stamp) {
                visits[slot.head as usize] = (self.stamp, index as u32);
                queue.push(slot.head);
            }
        }
        Some(())
    }

    /// Adds the slots between `vertex` and one side's end to the path.
    fn trace<W: Word>(&mut self, residual: &Residual<W>, side: usize, mut vertex: u32) {
        while vertex != self.queues[side][0] {
            let slot = self.visits[side][vertex as usize].1 as usize;
            let opposite = residual.slots()[slot].opposite();
            self.path.push(if side == TAIL { slot } else { opposite });
            vertex = residual.slots()[opposite].head;
        }
    }

    /// Pushes as much of `amount` as the path takes, which may be nothing, and returns that.
    fn push<W: Word>(&mut self, residual: &mut Residual<W>, amount: W) -> Option<W> {
        self.spend(self.path.len())?;
        let moved = self.path.iter().map(|&slot| residual.slots()[slot].spare).fold(amount, W::min);
        if moved > W::ZERO {
            self.path.iter().for_each(|&slot| residual.push_slot(slot, moved));
            self.touched.extend(&self.path);
        }
        Some(moved)
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(steps)?;
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use ctmf_graph::internal::Wiring;
    use ctmf_graph::{Commodity, NetworkBuilder, Problem, Tiers};
    use ctmf_maxflow::{Engine, PushRelabel};

    use super::*;

    /// One search finds everyone on a chain, but each has a long path of their own.
    #[test]
    fn long_paths_use_up_the_budget() {
        let nodes = 1000;
        let mut network = NetworkBuilder::new(nodes);
        for node in 1..nodes {
            network.add_arc(node, node - 1, nodes).unwrap();
        }
        let needs = (1..nodes).map(|node| Commodity::new(node).requirement(1));
        let builder = Problem::builder(network.build().unwrap()).terminal(0).commodities(needs);
        let problem = builder.build().unwrap();
        let (layout, plan) =
            crate::solver::prepare(problem.model(), crate::Goal::Shortfall).unwrap();
        let (wiring, mut residual) = Wiring::<i64>::build(&layout, plan.unit);
        *residual.feeds_mut() = plan.feeds(&layout, &Vec::from_iter(0..nodes as u32 - 1));
        PushRelabel::default().augment(&mut residual, &Tiers::default());

        let mut repair = Repair { budget: 20 * nodes, ..Repair::default() };
        assert_eq!(repair.lower(&mut residual, wiring.slot(0).unwrap(), nodes as i64), None);
        assert!(repair.touched.len() <= 20 * nodes);
    }
}
