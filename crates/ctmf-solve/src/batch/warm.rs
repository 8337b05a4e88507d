//! Solves scenarios on a network that is built once.
//!
//! Lowered capacities are repaired in the base solution, while that is cheaper than a solve. Any
//! other change has the engine run on the changed network. A scenario that does not fit the base's
//! layout, unit or word is left to a cold solve. Every scenario starts from the base, never from
//! the one before it.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use ctmf_graph::internal::{CommodityData, Layout, Origin, Plan, Ranking, Target, Wiring, WordJob};
use ctmf_graph::{Amount, Residual, Tiers, Word};
use ctmf_maxflow::Engine;

use super::outcome::Allocation;
use super::repair::Repair;
use crate::solution::Flows;
use crate::{Goal, Ties};

/// A repair may scan the network this many times over. A solve costs some tens of such passes.
const REPAIR_PASSES: usize = 12;

/// One thread's solver. `None` asks for a cold solve. The base's own allocation is lent, since
/// threads that cloned it would contend for its count.
pub(super) type Worker<'a> =
    Box<dyn FnMut(&[(Target, Amount)]) -> Option<Cow<'a, Allocation>> + Send + 'a>;

/// A solved base problem.
pub(super) trait Base: Send + Sync {
    fn worker(&self) -> Worker<'_>;
}

/// Builds and solves the base problem in some word.
pub(super) struct Prepare<G> {
    pub(super) engine: G,
    pub(super) goal: Goal,
    pub(super) ties: Ties,
    pub(super) layout: Layout,
    pub(super) plan: Plan,
}

impl<G: Engine + 'static> WordJob for Prepare<G> {
    type Output = Arc<dyn Base>;

    fn run<W: Word>(self) -> Arc<dyn Base> {
        let (layout, model) = (&self.layout, self.layout.model());
        let ranking = self.goal.ranking(model, &model.commodities);
        let tiers = self.ties.tiers(&ranking);
        let (wiring, mut solved) = Wiring::<W>::build(layout, self.plan.unit);
        *solved.feeds_mut() = self.plan.feeds(layout, &ranking.order);
        let empty = solved.clone();
        self.engine.clone().augment(&mut solved, &tiers);
        let flows = Flows::of_commodities(&solved, &ranking.order, self.plan.unit);

        let extra_links = (model.graph.ends.len()..layout.link_count()).filter_map(|link| {
            match layout.origin(link) {
                Origin::Twin(arc) => Some((Key::Twin(arc), link)),
                Origin::Node(index) => Some((Key::Node(model.node_limits[index].0 as usize), link)),
                _ => None,
            }
        });
        Arc::new(Warm {
            allocation: Allocation::new(self.goal, model, &model.commodities, flows, false),
            extra_links: extra_links.collect(),
            trimmed: wiring
                .trimmed_slots()
                .flat_map(|slot| [slot, empty.slots()[slot].opposite()])
                .collect(),
            setup: self,
            wiring,
            ranking,
            tiers,
            empty,
            solved,
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Twin(usize),
    Node(usize),
}

struct Warm<W, G> {
    setup: Prepare<G>,
    wiring: Wiring<W>,
    extra_links: HashMap<Key, usize>,
    trimmed: HashSet<usize>,
    ranking: Ranking,
    tiers: Tiers,
    empty: Residual<W>,
    solved: Residual<W>,
    allocation: Allocation,
}

impl<W: Word, G: Engine> Base for Warm<W, G> {
    fn worker(&self) -> Worker<'_> {
        let mut state = None;
        Box::new(move |changes| state.get_or_insert_with(|| State::new(self)).solve(changes))
    }
}

struct State<'a, W, G> {
    base: &'a Warm<W, G>,
    engine: G,
    /// The base solution, between scenarios.
    kept: Residual<W>,
    /// Where the engine runs.
    scratch: Residual<W>,
    repair: Repair,
    /// The scenario's change to the capacity of each slot, each slot once.
    deltas: Vec<(usize, W)>,
}

impl<'a, W: Word, G: Engine> State<'a, W, G> {
    fn new(base: &'a Warm<W, G>) -> Self {
        Self {
            base,
            engine: base.setup.engine.clone(),
            kept: base.solved.clone(),
            scratch: base.empty.clone(),
            repair: Repair::default(),
            deltas: Vec::new(),
        }
    }

    fn solve(&mut self, changes: &[(Target, Amount)]) -> Option<Cow<'a, Allocation>> {
        let commodities = self.translate(changes)?;
        let repaired = if commodities.is_none() { self.try_repair() } else { None };
        repaired.or_else(|| self.run_engine(commodities.as_deref()).map(Cow::Owned))
    }

    /// Fills `deltas`, and returns the commodities if the scenario changes any.
    fn translate(&mut self, changes: &[(Target, Amount)]) -> Option<Option<Vec<CommodityData>>> {
        let base = self.base;
        let (layout, model) = (&base.setup.layout, base.setup.layout.model());
        let mut commodities: Option<Vec<CommodityData>> = None;
        self.deltas.clear();
        for (target, value) in changes {
            if value.unit() < base.setup.plan.unit && !matches!(target, Target::Weight(_)) {
                return None;
            }
            match *target {
                Target::Arc(arc) if model.graph.is_uneven(arc) => return None,
                Target::Reverse(_) => return None,
                Target::Arc(arc) => {
                    self.change_link(arc, value)?;
                    if let Some(&twin) = base.extra_links.get(&Key::Twin(arc)) {
                        self.change_link(twin, value)?;
                    }
                }
                Target::Node(node) if model.graph.is_zone(node as u32) => return None,
                Target::Node(node) => {
                    self.change_link(*base.extra_links.get(&Key::Node(node))?, value)?
                }
                // Which arcs of a zone are laid out depends on its terminals.
                Target::Terminal(terminal)
                    if model.graph.is_zone(model.terminals[terminal].node) =>
                {
                    return None;
                }
                Target::Terminal(terminal) => {
                    self.change_link(layout.terminal_link(terminal), value)?
                }
                Target::Requirement(_) if base.setup.plan.bounded_by_cuts => return None,
                Target::Requirement(index) => {
                    commodities.get_or_insert_with(|| model.commodities.clone())[index]
                        .requirement = value.clone();
                }
                Target::Weight(index) => {
                    commodities.get_or_insert_with(|| model.commodities.clone())[index].value =
                        value.clone()
                }
            }
        }

        // Lowerings come first within a slot, so that no partial sum passes the ceiling needlessly.
        self.deltas.sort_unstable();
        let mut fits = true;
        self.deltas.dedup_by(|(slot, delta), (earlier_slot, sum)| {
            let same = slot == earlier_slot;
            if same {
                fits &= *sum <= W::CEILING;
                *sum = (*sum).min(W::CEILING) + *delta;
            }
            same
        });
        fits &= self
            .deltas
            .iter()
            .all(|&(slot, delta)| delta <= W::CEILING - base.empty.slots()[slot].spare);
        fits.then_some(commodities)
    }

    fn change_link(&mut self, link: usize, value: &Amount) -> Option<()> {
        let Warm { setup, wiring, empty, trimmed, .. } = self.base;
        let Some(slot) = wiring.slot(link) else { return Some(()) };
        let delta = W::clamped(value.units(setup.plan.unit)) - wiring.capacity(&setup.layout, link);
        // An offer that rests on a cut is too low once that cut is raised.
        let outgrown = setup.plan.bounded_by_cuts && *value > setup.layout.capacity(link);
        if outgrown || trimmed.contains(&slot) {
            return None;
        }
        self.deltas.push((slot, delta));
        if setup.layout.link(link).two_way {
            self.deltas.push((empty.slots()[slot].opposite(), delta));
        }
        Some(())
    }

    /// Solves the scenario in `kept`, and then puts the base solution back.
    fn try_repair(&mut self) -> Option<Cow<'a, Allocation>> {
        let (base, Self { kept, repair, deltas, .. }) = (self.base, self);
        let (Prepare { goal, layout, plan, .. }, solved) = (&base.setup, &base.solved);
        repair.budget = REPAIR_PASSES * (kept.slots().len() + kept.feed_count());
        let mut lowerings = deltas.iter().filter(|(_, delta)| *delta < W::ZERO);
        let lowered = lowerings.try_for_each(|&(slot, delta)| repair.lower(kept, slot, -delta));
        // Raising a slot that is not full changes nothing.
        let opens_a_way =
            |&(slot, delta): &(usize, W)| delta > W::ZERO && kept.slots()[slot].spare == W::ZERO;
        let allocation = lowered.filter(|()| !deltas.iter().any(opens_a_way)).map(|()| {
            if !repair.amounts_changed {
                return Cow::Borrowed(&base.allocation);
            }
            let flows = Flows::of_commodities(kept, &base.ranking.order, plan.unit);
            Cow::Owned(Allocation::new(
                *goal,
                layout.model(),
                &layout.model().commodities,
                flows,
                false,
            ))
        });

        for slot in
            repair.touched.drain(..).flat_map(|slot| [slot, solved.slots()[slot].opposite()])
        {
            kept.slots_mut()[slot] = solved.slots()[slot];
        }
        if std::mem::take(&mut repair.amounts_changed) {
            kept.feeds_mut().copy_from_slice(solved.feeds());
        }
        allocation
    }

    fn run_engine(&mut self, changed: Option<&[CommodityData]>) -> Option<Allocation> {
        let base = self.base;
        let Prepare { goal, ties, layout, plan, .. } = &base.setup;
        let (model, scratch) = (layout.model(), &mut self.scratch);
        scratch.slots_mut().copy_from_slice(base.empty.slots());
        for &(slot, delta) in &self.deltas {
            scratch.set_spare(slot, base.empty.slots()[slot].spare + delta);
        }

        let Some(commodities) = changed else {
            scratch.feeds_mut().copy_from_slice(base.empty.feeds());
            self.engine.augment(scratch, &base.tiers);
            let flows = Flows::of_commodities(scratch, &base.ranking.order, plan.unit);
            return Some(Allocation::new(*goal, model, &model.commodities, flows, false));
        };
        let mut plan = plan.clone();
        if !plan.bounded_by_cuts {
            plan.offers = commodities
                .iter()
                .map(|commodity| commodity.requirement.units(plan.unit))
                .collect();
            let total = plan.offers.iter().fold(0, |sum: i128, &offer| sum.saturating_add(offer));
            if W::clamped(total) == W::CEILING {
                return None;
            }
        }
        let ranking = goal.ranking(model, commodities);
        *scratch.feeds_mut() = plan.feeds(layout, &ranking.order);
        self.engine.augment(scratch, &ties.tiers(&ranking));
        let flows = Flows::of_commodities(scratch, &ranking.order, plan.unit);
        Some(Allocation::new(*goal, model, commodities, flows, false))
    }
}
