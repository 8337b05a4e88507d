//! Sending one offer down the labels, a whole path at a time.

use std::hint::select_unpredictable;

use ctmf_graph::{Residual, Word};

use super::centres::{CUT_OFF, Centres, SPOKE};
use super::lists::Lowest;
use super::way::Way;

/// What a step and a push cost, counted as so many ways read.
const STEP_COST: usize = 16;
const PUSH_COST: usize = 32;
/// So many first steps of a path may be level. With more it wanders, and then can carry little. That
/// is no loss to a single unit, which has no such limit.
const LEVEL_STEPS: usize = 2;

#[derive(Clone, Copy)]
struct Step {
    way: Way,
    /// Where the way was in its list.
    place: u32,
    /// The next step must lead below this. No earlier centre is lower, so no path comes back to one.
    ceiling: u8,
}

pub(super) struct Paths {
    pub(super) centres: Centres,
    path: Vec<Step>,
    /// How many of its first steps may be level.
    level_steps: usize,
    /// The work that may be done. It is made 0 when a label would not fit its byte.
    allowance: usize,
}

impl Paths {
    pub(super) fn new(centres: Centres, allowance: usize) -> Self {
        Self { centres, path: Vec::new(), level_steps: 0, allowance }
    }

    pub(super) fn has_stalled(&self) -> bool {
        self.centres.work >= self.allowance
    }

    /// Moves all that it can of `offer` from `node` to deficits, unless it stalls. Returns the rest.
    #[inline(never)]
    pub(super) fn send<W: Word>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        node: usize,
        mut offer: W,
    ) -> W {
        let own = residual.span(node);
        while offer > W::ZERO && !self.has_stalled() {
            let labels = &self.centres.labels;
            let (mut start, mut ceiling, mut entry, mut most) = (node, SPOKE, None, offer);
            if labels[node] == SPOKE {
                let key = |index: usize| {
                    let slot = residual.slots()[index];
                    let label = labels[slot.head() as usize];
                    (select_unpredictable(slot.is_open(), label, CUT_OFF), index)
                };
                let (label, slot) = own.clone().map(key).fold((CUT_OFF, 0), Ord::min);
                if label == CUT_OFF {
                    break;
                }
                // Flow opens ways from that centre to the spoke's others, so it may only draw level.
                let way = Way::through(&own, [slot; 2], residual.slots()[slot].head());
                way.fetch_opposites(residual);
                (start, ceiling, entry) = (way.end(), label + 1, Some(way));
                most = most.min(residual.spare_at(slot));
            } else if labels[node] == CUT_OFF {
                break;
            }
            self.centres.lists.fetch(start);
            self.path.clear();
            self.level_steps = if offer == W::ONE { usize::MAX } else { LEVEL_STEPS };
            while most > W::ZERO && self.extend(residual, excess, start, ceiling) {
                let amount = self.augment(residual, excess, start, entry, most);
                (most, offer) = (most - amount, offer - amount);
            }
        }
        offer
    }

    /// The last centre of the path.
    #[inline(always)]
    fn end(&self, start: usize) -> usize {
        self.path.last().map_or(start, |step| step.way.end())
    }

    /// Makes the path one from `start` to a deficit, raising labels on the way. Fails if `start` is cut
    /// off or rises above `ceiling` first, or if the work stalls.
    #[inline(always)]
    fn extend<W: Word>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        start: usize,
        ceiling: u8,
    ) -> bool {
        while !self.has_stalled() {
            let (centre, centres) = (self.end(start), &mut self.centres);
            let own = centres.labels[centre];
            if own == 0 && excess[centre] < W::ZERO {
                return true;
            }
            centres.list(residual, centre);
            let Lowest { label, place, read } = centres.lists.lowest(centre, &centres.labels);
            debug_assert!(label >= own.saturating_sub(1), "no way leads down by more than one");
            centres.work += read + STEP_COST;
            if label == CUT_OFF {
                centres.cut_off_from(residual, centre);
            } else if label >= own && centres.population[usize::from(own)] == 1 {
                // That is a gap, and no centre of the path is below it.
                centres.cut_off_from(residual, start);
                return false;
            } else if label + 1 == SPOKE {
                self.allowance = 0;
            } else if label >= own {
                centres.relabel(centre, label + 1);
            }
            if label >= self.path.last().map_or(ceiling, |step| step.ceiling) {
                if self.path.pop().is_none() {
                    return false;
                }
                continue;
            }

            let way = centres.lists.at(centre, place);
            way.fetch(residual);
            centres.lists.fetch(way.end());
            if way.is_open(residual.slots()) {
                let ceiling = label + u8::from(self.path.len() < self.level_steps);
                self.path.push(Step { way, place: place as u32, ceiling });
            } else {
                centres.lists.remove(centre, place, way);
            }
        }
        false
    }

    /// Moves up to `most` along the path, and out of the spoke of `entry` before it. Cuts the path
    /// back to what is still open, and returns the amount.
    #[inline(always)]
    fn augment<W: Word>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        start: usize,
        entry: Option<Way>,
        most: W,
    ) -> W {
        let deficit = &mut excess[self.end(start)];
        self.path.iter().for_each(|step| step.way.fetch_opposites(residual));
        let spares = self.path.iter().map(|step| step.way.spare(residual));
        let amount = spares.fold(most.min(-*deficit), W::min);
        *deficit += amount;

        if let Some(way) = entry {
            self.centres.leave_spoke(residual, way, amount);
        }
        let mut open = self.path.len();
        for (position, step) in self.path.iter().enumerate() {
            self.centres.push(residual, step.way, amount);
            open =
                open.min(select_unpredictable(step.way.is_open(residual.slots()), open, position));
        }
        self.centres.work += PUSH_COST * self.path.len();
        if let Some(&Step { way, place, .. }) = self.path.get(open) {
            self.path.truncate(open);
            self.centres.lists.remove(self.end(start), place as usize, way);
        }
        amount
    }
}
