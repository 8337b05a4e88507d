//! Moving flow off a lowered link by other ways, with a search from both ends.

use ctmf_graph::{Residual, Word};

/// How a search reached a vertex: the search's stamp, and the slot used.
type Visit = (u32, u32);

#[derive(Default)]
pub(super) struct Rerouter {
    /// From the tail along spare capacity, and from the head against it.
    visits: [Vec<Visit>; 2],
    queues: [Vec<u32>; 2],
    stamp: u32,
    path: Vec<usize>,
}

impl Rerouter {
    /// Sends `amount` from `ends[0]` to `ends[1]`, noting each slot in `touched`. Gives up when
    /// there is no way or when `budget`, in slots scanned, runs out.
    pub(super) fn reroute<W: Word>(
        &mut self,
        residual: &mut Residual<W>,
        ends: [u32; 2],
        mut amount: W,
        budget: &mut usize,
        touched: &mut Vec<usize>,
    ) -> Option<()> {
        while amount > W::ZERO {
            let meeting = self.search(residual, ends, budget)?;
            self.path.clear();
            for (side, end) in ends.into_iter().enumerate() {
                let mut vertex = meeting;
                while vertex != end {
                    let slot = self.visits[side][vertex as usize].1 as usize;
                    let opposite = residual.slots()[slot].opposite();
                    self.path.push(if side == 0 { slot } else { opposite });
                    vertex = residual.slots()[opposite].head;
                }
            }
            let moved =
                self.path.iter().map(|&slot| residual.slots()[slot].spare).fold(amount, W::min);
            self.path.iter().for_each(|&slot| residual.push_slot(slot, moved));
            touched.extend(&self.path);
            amount -= moved;
        }
        Some(())
    }

    /// The vertex at which the two searches meet.
    fn search<W: Word>(
        &mut self,
        residual: &Residual<W>,
        ends: [u32; 2],
        budget: &mut usize,
    ) -> Option<u32> {
        if self.stamp == 0 || self.stamp == u32::MAX {
            self.visits = [(); 2].map(|()| vec![(0, 0); residual.node_count()]);
            self.stamp = 0;
        }
        self.stamp += 1;
        for (side, end) in ends.into_iter().enumerate() {
            self.visits[side][end as usize].0 = self.stamp;
            self.queues[side].clear();
            self.queues[side].push(end);
        }

        // The side that has done less goes next, so a failure costs twice the smaller side.
        let (mut scanned, mut work) = ([0, 0], [0, 0]);
        loop {
            let waiting =
                |side: usize| Some(residual.span(*self.queues[side].get(scanned[side])? as usize));
            let spans = [waiting(0)?, waiting(1)?];
            let side = usize::from(work[1] + spans[1].len() < work[0] + spans[0].len());
            scanned[side] += 1;
            work[side] += spans[side].len();
            *budget = budget.checked_sub(spans[side].len())?;
            for index in spans[side].clone() {
                let slot = &residual.slots()[index];
                let open = if side == 0 { slot.spare > W::ZERO } else { slot.enterable() };
                let visit = &mut self.visits[side][slot.head as usize];
                if open && visit.0 != self.stamp {
                    *visit = (self.stamp, index as u32);
                    if self.visits[1 - side][slot.head as usize].0 == self.stamp {
                        return Some(slot.head);
                    }
                    self.queues[side].push(slot.head);
                }
            }
        }
    }
}
