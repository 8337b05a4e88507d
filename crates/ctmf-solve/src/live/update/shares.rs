//! Keeping proportional shares fair after an update.
//!
//! If capacities only fell and all flow was rerouted, the shares are still possible, and so still
//! the fairest. Otherwise equals share anew in each piece of the network in which flow has moved.
//! Their last digits depend on a grid that follows from the whole problem, so a change of that has
//! all share anew.

use std::collections::HashSet;

use ctmf_graph::{Residual, Word};

use super::Update;
use crate::live::changes::Changes;
use crate::live::frame::{Room, Runnable};
use crate::live::held::Misfit;
use crate::live::levels::TOP;
use crate::share::{self, Sharing};

/// The most slots that are looked at to find a way round a slot, which is nearly always close by.
const DETOUR: usize = 512;
/// Digits to spare when a finer grid is needed, so that the next need not be built anew too.
const SPARE_DIGITS: i32 = 2;

impl<W: Runnable> Update<'_, W> {
    pub(super) fn share(&mut self, changes: &Changes, room: &mut Room) -> Result<(), Misfit> {
        let (frame, has_moved) = (self.frame, self.has_gain || !self.warm.repair.moved.is_empty());
        let (model, commodities) = (&changes.base, changes.commodities());
        let unit = changes.finest_unit();
        let same_unit = std::mem::replace(&mut self.warm.values.finest, unit) == unit;
        let levels = &self.warm.values.levels;
        // Only a new minimum cut changes who contends with whom, and none crosses a slot that spare
        // capacity leads round, or that no short commodity reaches.
        let is_no_cut = |&slot: &u32| {
            let (tail, slot) =
                (self.residual.tail_of(slot as usize), self.residual.slots()[slot as usize]);
            levels[tail as usize] == TOP || leads_to(self.residual, tail, slot.head())
        };
        if !(has_moved || self.warm.is_unshared) && same_unit && self.lowered.iter().all(is_no_cut)
        {
            return Ok(());
        }

        let was_unshared = std::mem::replace(&mut self.warm.is_unshared, true);
        let ranking = frame.method.goal.ranking(model, commodities);
        let Some(mut sharing) = Sharing::find(&model.graph, commodities, self.residual, &ranking)
        else {
            (self.warm.values.grid, self.warm.is_unshared) = (None, false);
            return Ok(());
        };
        let grid = unit - sharing.extra_digits() as i32;
        let digits = |grid: i32| {
            share::digits(
                self.warm.values.total.max(room.total.units(frame.plan.unit)).max(frame.plan.total)
                    + 1,
            ) + grid.abs_diff(frame.plan.unit)
        };
        if sharing.is_rounded()
            || digits(grid - SPARE_DIGITS) > share::WIDE_DIGITS
            || !sharing.fits::<W>() && frame.digits > 0
        {
            return Err(Misfit::Unusual);
        }
        if grid < frame.unit() || frame.digits == 0 {
            if room.grid.is_some_and(|asked| asked <= grid) {
                return Err(Misfit::Unusual);
            }
            room.grid = Some(grid - SPARE_DIGITS);
            return Err(Misfit::NeedsRoom);
        }

        let warm = &mut *self.warm;
        if warm.values.grid.replace(grid) == Some(grid) && !was_unshared {
            let (slots, feeds) = (self.residual.slots(), self.residual.feeds());
            let moved = warm.journal.slots[self.first_slot..].iter().map(|&slot| slot as usize);
            let ends = moved.flat_map(|slot| [slots[slot].head(), self.residual.tail_of(slot)]);
            let stirred = ends
                .chain(warm.repair.moved.iter().map(|&commodity| feeds[commodity as usize].node));
            sharing.keep_around(self.residual, stirred.filter(|_| has_moved));
        }
        for (vertices, members) in sharing.groups() {
            let slots = vertices.iter().flat_map(|&vertex| self.residual.span(vertex as usize));
            warm.journal.slots.extend(slots.map(|slot| slot as u32));
            members.iter().for_each(|&commodity| warm.journal.note_commodity(commodity as usize));
        }

        sharing.share(self.residual, grid.abs_diff(frame.unit()), |commodity| {
            frame.word(commodities[commodity].requirement.units(frame.plan.unit))
        });
        warm.is_unshared = false;
        Ok(())
    }
}

/// Whether a short search along spare capacity gets from `start` to `end`.
fn leads_to<W: Word>(residual: &Residual<W>, start: u32, end: u32) -> bool {
    let (mut queue, mut seen, mut work) =
        (std::collections::VecDeque::from([start]), HashSet::from([start]), 0);
    while let Some(vertex) = queue.pop_front().filter(|_| work < DETOUR) {
        for slot in
            residual.slots_of(vertex as usize).iter().take(DETOUR).filter(|slot| slot.is_open())
        {
            if slot.head() == end {
                return true;
            }
            work += 1;
            queue.extend(seen.insert(slot.head()).then_some(slot.head()));
        }
    }
    false
}
