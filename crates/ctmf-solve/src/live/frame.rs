//! Building the residual network of a problem, and solving it from no flow.

use std::collections::BTreeSet;
use std::sync::Arc;

use ctmf_graph::internal::{Exact, Feed, Layout, Model, Plan, Wide, Wiring, collected};
use ctmf_graph::{Amount, Residual, Tiers, Word};
use ctmf_maxflow::Engine;

use super::held::{Flow, Held};
use crate::share::{self, Sharing};
use crate::solution::Flows;
use crate::{Goal, SolveError, Ties};

#[derive(Clone, Copy)]
pub(super) struct Method {
    pub(super) goal: Goal,
    pub(super) ties: Ties,
    pub(super) threads: usize,
    pub(super) routes: crate::Routes,
}

/// An engine with its type hidden, so that all that follows is compiled once.
pub(super) trait Runner {
    fn name(&self) -> &str;
    fn in_32(&mut self, residual: &mut Residual<i32>, tiers: &Tiers);
    fn in_64(&mut self, residual: &mut Residual<i64>, tiers: &Tiers);
    fn in_128(&mut self, residual: &mut Residual<i128>, tiers: &Tiers);
    fn in_256(&mut self, residual: &mut Residual<Wide>, tiers: &Tiers);
}

/// A word that a [`Runner`] can work in.
pub(super) trait Runnable: Word {
    fn augment(engine: &mut dyn Runner, residual: &mut Residual<Self>, tiers: &Tiers);
}

macro_rules! runnable {
    ($($word:ty: $method:ident),*) => {
        impl<G: Engine> Runner for G {
            fn name(&self) -> &str {
                Engine::name(self)
            }

            $(fn $method(&mut self, residual: &mut Residual<$word>, tiers: &Tiers) {
                self.augment(residual, tiers);
            })*
        }

        $(impl Runnable for $word {
            fn augment(engine: &mut dyn Runner, residual: &mut Residual<Self>, tiers: &Tiers) {
                engine.$method(residual, tiers);
            }
        })*
    };
}

runnable!(i32: in_32, i64: in_64, i128: in_128, Wide: in_256);

/// What changes have needed beyond what the base does. It only grows.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Room {
    /// The finest unit of any amount.
    pub(super) unit: Option<i32>,
    /// The most that the offers come to.
    pub(super) total: Amount,
    /// How many bits longer an offer is that stands for no requirement.
    pub(super) headroom: u32,
    /// The nodes that may get a capacity, and the arcs that may get a reverse capacity.
    pub(super) nodes: BTreeSet<u32>,
    pub(super) arcs: BTreeSet<usize>,
    /// Whether the terminals at zones may become limited.
    pub(super) opens_zones: bool,
    /// The finest unit of any proportional share.
    pub(super) grid: Option<i32>,
}

impl Room {
    /// `base`, in a form whose layout has this room.
    fn layout(&self, base: &Arc<Model>) -> Layout {
        if self.nodes.is_empty() && self.arcs.is_empty() && !self.opens_zones {
            return Layout::new(base.clone());
        }
        let mut model = Model::clone(base);
        model.node_limits.retain(|(_, limit)| !limit.is_unlimited());
        let mut nodes = self.nodes.clone();
        model.node_limits.iter().for_each(|(node, _)| _ = nodes.remove(node));
        model.node_limits.extend(nodes.into_iter().map(|node| (node, Amount::UNLIMITED)));
        for &arc in &self.arcs {
            let graph = Arc::make_mut(&mut model.graph);
            let against =
                if graph.two_way[arc] { graph.backward_capacity(arc) } else { Amount::ZERO };
            graph.set_reverse(arc, against);
        }
        Layout::roomy(Arc::new(model))
    }
}

/// What stays the same while a flow is changed.
pub(super) struct Frame<W> {
    pub(super) method: Method,
    pub(super) layout: Layout,
    pub(super) wiring: Wiring<W>,
    pub(super) plan: Plan,
    /// The offers may come to less than this many of the plan's units.
    pub(super) ceiling: i128,
    /// A word counts this many digits finer than the plan's unit, which is `factor` words.
    pub(super) digits: u32,
    pub(super) factor: W,
    /// The unit of the base's proportional shares, if it has any.
    pub(super) grid: Option<i32>,
    /// The unit that the base itself needs.
    pub(super) own_unit: i32,
    pub(super) rounded: bool,
    pub(super) engine: String,
}

impl<W: Word> Frame<W> {
    /// The power of ten that a word counts.
    pub(super) fn unit(&self) -> i32 {
        self.plan.unit - self.digits as i32
    }

    /// So many of the plan's units as a word, up to the ceiling.
    #[inline]
    pub(super) fn word(&self, units: i128) -> W {
        W::clamped(units.min(self.ceiling)) * self.factor
    }
}

/// The unit and the offers of a problem.
pub(crate) fn plan(layout: &Layout, goal: Goal) -> Result<Plan, SolveError> {
    let model = layout.model();
    let open_ended = model.commodities.iter().position(|own| own.requirement.is_unlimited());
    if let Some(commodity) = open_ended.filter(|_| goal != Goal::Maximize) {
        let name = model.commodity_name(commodity).into();
        return Err(SolveError::MissingRequirement { commodity, name });
    }
    Plan::new(layout).map_err(|unbounded| SolveError::unbounded(model, unbounded))
}

/// Builds `model` with `room`, and solves it.
pub(super) fn open(
    model: &Arc<Model>,
    method: Method,
    room: &Room,
    engine: &mut dyn Runner,
) -> Result<Box<dyn Held>, SolveError> {
    let layout = room.layout(model);
    let own = plan(&layout, method.goal)?;
    let own_unit = own.unit;
    let plan = own.with_room(&layout, room.unit.unwrap_or(own_unit), room.headroom);
    let total = plan.total.max(room.total.units(plan.unit));
    let start = Start { method, layout, plan, total, own_unit, grid: room.grid };
    if total < i128::from(i32::CEILING) {
        start.solve::<i32>(i32::CEILING.into(), engine)
    } else if total < i128::from(i64::CEILING) {
        start.solve::<i64>(i64::CEILING.into(), engine)
    } else {
        start.solve::<i128>(i128::CEILING, engine)
    }
}

struct Start {
    method: Method,
    layout: Layout,
    plan: Plan,
    /// The most that the offers may come to.
    total: i128,
    /// The unit that the base itself needs.
    own_unit: i32,
    grid: Option<i32>,
}

/// Has `engine` continue the flow. Outside an engine, feeding arcs are in the commodities' order.
pub(super) fn augment<W: Runnable>(
    engine: &mut dyn Runner,
    residual: &mut Residual<W>,
    order: &[u32],
    tiers: &Tiers,
) {
    let mut feeds = std::mem::take(residual.feeds_mut());
    *residual.feeds_mut() = collected(order.iter().map(|&commodity| feeds[commodity as usize]));
    W::augment(engine, residual, tiers);
    for (&commodity, &feed) in order.iter().zip(residual.feeds()) {
        feeds[commodity as usize] = feed;
    }
    *residual.feeds_mut() = feeds;
}

impl Start {
    fn solve<W: Runnable>(
        self,
        ceiling: i128,
        engine: &mut dyn Runner,
    ) -> Result<Box<dyn Held>, SolveError> {
        let Self { method, ref layout, ref plan, .. } = self;
        let model = layout.model();
        let build = || Wiring::<W>::build(layout, plan.unit, method.threads);
        let rank = || (plan.feeds(layout), method.goal.ranking(model, &model.commodities));
        let ((wiring, mut residual), (feeds, ranking)) =
            if method.threads > 1 { rayon::join(build, rank) } else { (build(), rank()) };
        *residual.feeds_mut() = feeds;
        let is_proportional = method.ties == Ties::Proportional;
        if is_proportional {
            share::check_requirements(model, &model.commodities, &ranking)?;
        }
        augment(engine, &mut residual, &ranking.order, &method.ties.tiers(&ranking));

        let sharing = is_proportional
            .then(|| Sharing::find(&model.graph, &model.commodities, &residual, &ranking))
            .flatten();
        let engine = engine.name().into();
        if sharing.is_none() && self.grid.is_none() {
            let Self { layout, plan, own_unit, .. } = self;
            let rounded = plan.rounded;
            let frame = Frame {
                method,
                layout,
                wiring,
                plan,
                ceiling,
                digits: 0,
                factor: W::ONE,
                grid: None,
                own_unit,
                rounded,
                engine,
            };
            return Ok(Box::new(Flow::new(frame, residual)));
        }
        Ok(self.share(sharing, (wiring, residual), engine))
    }

    /// Goes on in a finer unit, in which equals share.
    fn share<W: Word>(
        self,
        sharing: Option<Sharing>,
        (wiring, residual): (Wiring<W>, Residual<W>),
        engine: String,
    ) -> Box<dyn Held> {
        let units =
            |word: W| word.to_amount(0).abs().units(0) * if word < W::ZERO { -1 } else { 1 };
        let sent = residual.feeds().iter().map(|feed| units(feed.flow)).collect();
        let carried = wiring
            .flows(&self.layout, residual, self.method.threads)
            .into_iter()
            .map(|(link, flow)| (link, units(flow)));
        let coarse = Coarse { sent, carried: carried.collect(), engine };

        let whole_digits = share::digits(self.total + 1);
        let own_grid =
            sharing.as_ref().map(|sharing| self.own_unit - sharing.extra_digits() as i32);
        let finest = own_grid.into_iter().chain(self.grid).min().unwrap_or(0).min(self.plan.unit);
        let digits = finest.abs_diff(self.plan.unit).min(share::WIDE_DIGITS - whole_digits);
        if whole_digits + digits <= share::NARROW_DIGITS
            && sharing.as_ref().is_none_or(Sharing::fits::<i128>)
        {
            let ceiling = 10i128.pow(share::NARROW_DIGITS - digits);
            self.refine::<i128>(coarse, sharing.zip(own_grid), digits, ceiling)
        } else {
            let ceiling = 10i128.saturating_pow(share::WIDE_DIGITS - digits).min(i128::CEILING);
            self.refine::<Wide>(coarse, sharing.zip(own_grid), digits, ceiling)
        }
    }

    fn refine<V: Runnable>(
        self,
        coarse: Coarse,
        sharing: Option<(Sharing, i32)>,
        digits: u32,
        ceiling: i128,
    ) -> Box<dyn Held> {
        let (Self { method, layout, plan, own_unit, .. }, Coarse { sent, mut carried, engine }) =
            (self, coarse);
        let factor = share::power_of_ten::<V>(digits);
        let (wiring, mut residual) =
            Wiring::build_refined(&layout, plan.unit, (ceiling, factor), method.threads);
        let (grid, rounded) = (sharing.as_ref().map(|sharing| sharing.1), plan.rounded);
        let mut frame = Frame {
            method,
            layout,
            wiring,
            plan,
            ceiling,
            digits,
            factor,
            grid,
            own_unit,
            rounded,
            engine,
        };

        Flows::cancel_cycles(&frame.layout, &mut carried);
        for (link, flow) in carried {
            let Some(slot) = frame.wiring.slot(link as usize) else { continue };
            let slot = if flow < 0 { residual.opposite_of(slot) } else { slot };
            residual.push_slot(slot, frame.word(flow.abs()));
        }
        let feeds = sent.into_iter().enumerate().map(|(commodity, sent)| Feed {
            node: frame.layout.start(commodity),
            capacity: frame.word(frame.plan.offers[commodity]),
            flow: frame.word(sent),
        });
        *residual.feeds_mut() = feeds.collect();
        if let Some((sharing, grid)) = sharing {
            frame.rounded |= sharing.is_rounded() || grid < frame.unit();
            let commodities = &frame.layout.model().commodities;
            let limit = |commodity: usize| {
                frame.word(commodities[commodity].requirement.units(frame.plan.unit))
            };
            sharing.share(&mut residual, grid.max(frame.unit()).abs_diff(frame.unit()), limit);
        }
        Box::new(Flow::new(frame, residual))
    }
}

/// The engine's flow, in the plan's units.
struct Coarse {
    sent: Vec<i128>,
    carried: Vec<(u32, i128)>,
    engine: String,
}
