//! Whether a flow's unit, word and layout can take the changes, and what room they need if not.

use ctmf_graph::Amount;
use ctmf_graph::internal::Target;

use super::Update;
use crate::live::changes::Changes;
use crate::live::frame::{Room, Runnable};
use crate::live::held::Misfit;
use crate::{Goal, Ties, share};

/// The most that the offers may come to, in units. So far below 128 bits, a solve from scratch
/// is sure not to round.
const MOST_UNITS: i128 = 1 << 112;
/// How many bits an offer that proved too small grows by, and the most that it does. The first
/// makes building anew rare, and the second ends it for a commodity that is unbounded.
const HEADROOM_STEP: u32 = 8;
const MOST_HEADROOM: u32 = 24;
/// When more nodes or arcs than this have needed room, all get it at once.
const MOST_SINGLY: usize = 4;

impl<W: Runnable> Update<'_, W> {
    /// What a commodity with `requirement` is offered. One that has none, or a huge one, gets
    /// more than the base could carry, and `check_offers` sees that this is enough.
    pub(super) fn offer(&self, commodity: usize, requirement: &Amount) -> i128 {
        let (plan, base) = (&self.frame.plan, &self.frame.layout.model().commodities[commodity]);
        match requirement.units(plan.unit) {
            units @ ..MOST_UNITS => units,
            _ if base.requirement.units(plan.unit) >= MOST_UNITS => plan.offers[commodity],
            _ => (plan.offers[commodity] + 1).saturating_mul(1 << plan.headroom).min(MOST_UNITS),
        }
    }

    /// Nothing is changed unless all that is pending fits.
    pub(super) fn check_fit(&self, changes: &Changes, room: &mut Room) -> Result<(), Misfit> {
        let (frame, index, model) = (self.frame, &self.warm.index, &changes.base);
        let (mut unit, mut total, mut opens_zones) =
            (frame.plan.unit, self.warm.values.total, false);
        let (mut nodes, mut arcs, mut reranks) = (Vec::new(), Vec::new(), false);
        let is_busy = |node: usize| index.busy_zones.get(node) == Some(&true);
        for (target, value) in changes.pending() {
            match target {
                Target::Weight(_) => {
                    reranks = true;
                    continue;
                }
                Target::Requirement(_)
                    if value.is_unlimited() && frame.method.goal != Goal::Maximize =>
                {
                    return Err(Misfit::Unusual);
                }
                Target::Requirement(commodity) => {
                    total = total.saturating_add(
                        self.offer(commodity, value) - self.warm.values.offers[commodity],
                    );
                    reranks = true;
                }
                Target::Reverse(arc) if !frame.layout.model().graph.is_uneven(arc) => {
                    arcs.push(arc)
                }
                // With a capacity, such a zone is valid only by what its terminals are.
                Target::Node(node)
                    if is_busy(node)
                        && (index.inner_links.contains_key(&node)
                            || !(value.is_zero() || value.is_unlimited())) =>
                {
                    return Err(Misfit::Unusual);
                }
                Target::Node(node)
                    if !(value.is_zero()
                        || value.is_unlimited()
                        || index.inner_links.contains_key(&node)) =>
                {
                    nodes.push(node as u32);
                }
                Target::Terminal(terminal) if is_busy(model.terminals[terminal].node as usize) => {
                    let node = model.terminals[terminal].node;
                    if index.inner_links.contains_key(&(node as usize)) {
                        return Err(Misfit::Unusual);
                    }
                    opens_zones |= frame.layout.end(node) == node + 1;
                }
                _ => {}
            }
            unit = unit.min(value.unit());
        }
        if reranks && frame.method.ties == Ties::Proportional && frame.method.goal == Goal::Maximize
        {
            let ranking = frame.method.goal.ranking(model, changes.commodities());
            share::check_requirements(model, changes.commodities(), &ranking)
                .map_err(|_| Misfit::Unusual)?;
        }

        let most = Amount::from_units(total.max(frame.plan.total).max(1), frame.plan.unit)
            .max(room.total.clone());
        if most.units(unit) >= MOST_UNITS {
            return Err(Misfit::Unusual);
        }
        if unit == frame.plan.unit
            && total < frame.ceiling
            && nodes.is_empty()
            && arcs.is_empty()
            && !opens_zones
        {
            return Ok(());
        }
        // The offers are summed in the old unit, and may be short of a few finer digits.
        let slack = Amount::from_units(changes.pending().len() as i128, frame.plan.unit);
        room.total = if total < frame.ceiling { most } else { &(&most + &most) + &slack };
        room.unit = Some(unit);
        room.opens_zones |= opens_zones;
        room.nodes.extend(nodes);
        room.arcs.extend(arcs);
        if room.nodes.len() > MOST_SINGLY {
            room.nodes
                .extend((0..model.graph.node_count as u32).filter(|&node| !is_busy(node as usize)));
        }
        if room.arcs.len() > MOST_SINGLY {
            room.arcs.extend(0..model.graph.ends.len());
        }
        Err(Misfit::NeedsRoom)
    }

    /// An offer below its requirement changes no answer, so long as it is not taken up in full.
    pub(super) fn check_offers(&self, changes: &Changes, room: &mut Room) -> Result<(), Misfit> {
        let (plan, values) = (&self.frame.plan, &self.warm.values);
        let binds = |&commodity: &u32| {
            let (commodity, feed) = (commodity as usize, self.residual.feeds()[commodity as usize]);
            feed.flow >= feed.capacity
                && changes.commodities()[commodity].requirement.units(plan.unit)
                    > values.offers[commodity]
        };
        if !self.warm.journal.commodities.iter().any(binds) {
            return Ok(());
        }
        if room.headroom >= MOST_HEADROOM
            || values.total.max(plan.total) >= MOST_UNITS >> HEADROOM_STEP
        {
            return Err(Misfit::Unusual);
        }
        room.headroom += HEADROOM_STEP;
        Err(Misfit::NeedsRoom)
    }
}
