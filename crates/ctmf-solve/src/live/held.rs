//! An optimal flow in some word, and what it takes to change it and to put it back.

use std::collections::HashMap;
use std::sync::Arc;

use ctmf_graph::internal::{Adjacency, Column, Layout, Origin};
use ctmf_graph::{Amount, Residual, Word};

use super::changes::Changes;
use super::frame::{Frame, Room, Runnable, Runner};
use super::levels::{Keys, Level, levels_of, prove_optimal};
use super::repair::{Journal, Repair};
use super::update::Update;
use crate::allocation::{Difference, lack};
use crate::solution::Flows;
use crate::{Allocation, Goal, Ties};

/// Why a flow cannot take some changes.
pub(super) enum Misfit {
    /// It could with the room that has now been asked for.
    NeedsRoom,
    /// Only a solve from scratch can tell what they come to.
    Unusual,
}

/// A [`Flow`] with its word hidden.
pub(super) trait Held: Send + Sync {
    fn boxed(&self) -> Box<dyn Held>;

    /// The engine that ran, the unit of the amounts, and whether they were rounded.
    fn facts(&self) -> (String, i32, bool);

    /// Who gets how much, before any change.
    fn allocation(&self) -> Allocation;

    fn flows(&self) -> Flows;

    /// The flows before any change, with no copy made.
    fn into_flows(self: Box<Self>) -> (Layout, Flows);

    /// Works out what changing the flow takes, unless that is done.
    fn warm_up(&mut self);

    /// Takes in the pending changes, and says who gets how much if that is not as in `base`.
    fn update(
        &mut self,
        changes: &mut Changes,
        room: &mut Room,
        base: &Allocation,
        engine: &mut dyn Runner,
    ) -> Result<Option<Allocation>, Misfit>;

    /// Puts the base's flow back.
    fn restore(&mut self);
}

impl Clone for Box<dyn Held> {
    fn clone(&self) -> Self {
        self.boxed()
    }
}

/// Its feeding arcs are in the commodities' order.
#[derive(Clone)]
pub(super) struct Flow<W: Copy> {
    frame: Arc<Frame<W>>,
    residual: Residual<W>,
    warm: Option<Warm<W>>,
}

/// The values that changes set, besides the residual network.
#[derive(Clone)]
pub(super) struct Values<W> {
    /// Each link's capacity, and that of all the links in each slot.
    pub(super) links: Vec<W>,
    pub(super) slots: Vec<W>,
    pub(super) keys: Vec<Level>,
    pub(super) levels: Vec<Level>,
    /// Whether each vertex is that of a node which passes nothing, and has no link to say so.
    pub(super) shut: Vec<bool>,
    /// What each commodity is offered, in the plan's units, and their sum.
    pub(super) offers: Vec<i128>,
    pub(super) total: i128,
    /// The unit of the proportional shares, if there are any.
    pub(super) grid: Option<i32>,
    /// The unit of the problem that they were found for.
    pub(super) finest: i32,
}

/// What all copies of a flow share.
pub(super) struct Index<W> {
    pub(super) links_in: Adjacency<u32>,
    pub(super) feeds_at: Adjacency<u32>,
    /// The second link of some arcs, and the link within some nodes.
    pub(super) twins: HashMap<usize, usize>,
    pub(super) inner_links: HashMap<usize, usize>,
    /// The zones with both a commodity and a terminal.
    pub(super) busy_zones: Vec<bool>,
    base: (Residual<W>, Values<W>, Keys),
    is_out_of_turn: bool,
}

#[derive(Clone)]
pub(super) struct Warm<W> {
    pub(super) index: Arc<Index<W>>,
    pub(super) values: Values<W>,
    pub(super) keys: Keys,
    pub(super) journal: Journal,
    pub(super) links_changed: Vec<u32>,
    pub(super) repair: Repair,
    /// Each vertex's imbalance, and the vertices that may have one.
    pub(super) excess: Vec<W>,
    pub(super) unbalanced: Vec<u32>,
    /// Whether the proportional shares are yet to be found anew.
    pub(super) is_unshared: bool,
    /// Whether equals are not served in the order of their keys, as an engine may leave them.
    pub(super) is_out_of_turn: bool,
}

impl<W: Word> Flow<W> {
    pub(super) fn new(frame: Frame<W>, residual: Residual<W>) -> Self {
        Self { frame: Arc::new(frame), residual, warm: None }
    }

    fn commodity_flows(&self) -> Column {
        self.residual.feeds().iter().map(|feed| feed.flow.to_amount(self.frame.unit())).collect()
    }
}

impl<W: Word> Warm<W> {
    fn new(frame: &Frame<W>, residual: &Residual<W>) -> Self {
        let (layout, model, vertices) =
            (&frame.layout, frame.layout.model(), residual.node_count());
        let ways = layout.links().flat_map(|(index, link)| {
            let slot = frame.wiring.slot(index).expect("only a loop has no slot");
            let both = [slot, residual.opposite_of(slot)].map(|slot| (slot as u32, index as u32));
            both.into_iter().take(1 + usize::from(link.two_way))
        });
        let links_in = Adjacency::new(residual.slots().len(), ways);
        let links: Vec<W> =
            (0..layout.link_count()).map(|link| frame.wiring.capacity(layout, link)).collect();
        let slots = (0..residual.slots().len() as u32)
            .map(|slot| together(links_in.of(slot), &links))
            .collect();

        let mut keys = Keys::new(frame.method, model.ranked, &model.commodities);
        let commodities = model.commodities.iter().enumerate();
        let own_keys = commodities
            .map(|(index, own)| keys.key(index, &own.value).expect("it has a code"))
            .collect();
        let (offers, total, shut) =
            (frame.plan.offers.clone(), frame.plan.total, vec![false; vertices]);
        let mut values = Values {
            links,
            slots,
            keys: own_keys,
            levels: Vec::new(),
            shut,
            offers,
            total,
            grid: frame.grid,
            finest: frame.own_unit,
        };
        levels_of(residual, &values.keys, &mut values.levels);

        let (mut twins, mut inner_links) = (HashMap::new(), HashMap::new());
        for link in model.graph.ends.len()..layout.link_count() {
            match layout.origin(link) {
                Origin::Twin(arc) => twins.insert(arc, link),
                Origin::Node(index) => {
                    inner_links.insert(model.node_limits[index].0 as usize, link)
                }
                _ => None,
            };
        }
        let feeds_at =
            Adjacency::new(vertices, residual.feeds().iter().map(|feed| feed.node).zip(0..));
        let is_out_of_turn = frame.method.ties == Ties::Any
            && !prove_optimal(residual, &values.keys, &values.levels);
        let base = (residual.clone(), values.clone(), keys.clone());
        Self {
            index: Arc::new(Index {
                links_in,
                feeds_at,
                twins,
                inner_links,
                busy_zones: model.busy_zones(),
                base,
                is_out_of_turn,
            }),
            journal: Journal {
                has_commodity: vec![false; model.commodities.len()],
                ..Journal::default()
            },
            links_changed: Vec::new(),
            repair: Repair::default(),
            excess: vec![W::ZERO; vertices],
            unbalanced: Vec::new(),
            is_unshared: false,
            is_out_of_turn,
            values,
            keys,
        }
    }

    fn restore(&mut self, residual: &mut Residual<W>) {
        let (journal, values, (solved, base, keys)) =
            (&mut self.journal, &mut self.values, &self.index.base);
        if std::mem::take(&mut journal.overflowed) {
            residual.copy_slots(solved);
            values.clone_from(base);
            self.keys.clone_from(keys);
        }
        for slot in journal
            .slots
            .drain(..)
            .flat_map(|slot| [slot as usize, solved.opposite_of(slot as usize)])
        {
            residual.copy_slot(solved, slot);
            values.slots[slot] = base.slots[slot];
        }
        for vertex in journal.vertices.drain(..).map(|vertex| vertex as usize) {
            (values.levels[vertex], values.shut[vertex]) = (base.levels[vertex], false);
        }
        for commodity in journal.commodities.drain(..).map(|commodity| commodity as usize) {
            residual.feeds_mut()[commodity] = solved.feeds()[commodity];
            (values.keys[commodity], values.offers[commodity]) =
                (base.keys[commodity], base.offers[commodity]);
            journal.has_commodity[commodity] = false;
        }
        (values.total, values.grid, values.finest) = (base.total, base.grid, base.finest);
        for link in self.links_changed.drain(..).map(|link| link as usize) {
            self.values.links[link] = base.links[link];
        }
        self.keys.restore();
        (self.is_unshared, self.is_out_of_turn) = (false, self.index.is_out_of_turn);
    }
}

/// The capacity of some links together, up to the ceiling.
#[inline]
pub(super) fn together<W: Word>(links: &[u32], capacities: &[W]) -> W {
    links.iter().fold(W::ZERO, |sum, &link| (sum + capacities[link as usize]).min(W::CEILING))
}

impl<W: Runnable> Held for Flow<W> {
    fn boxed(&self) -> Box<dyn Held> {
        Box::new(self.clone())
    }

    fn facts(&self) -> (String, i32, bool) {
        (self.frame.engine.clone(), self.frame.plan.unit, self.frame.rounded)
    }

    fn allocation(&self) -> Allocation {
        let frame = &self.frame;
        Allocation::new(
            frame.method.goal,
            frame.layout.model(),
            self.commodity_flows(),
            frame.rounded,
            None,
        )
    }

    fn flows(&self) -> Flows {
        let frame = &self.frame;
        let Some(Warm { index, values, .. }) = &self.warm else {
            return Box::new(self.clone()).into_flows().1;
        };
        // What a slot carries goes to its links in turn.
        let mut carried = Vec::new();
        for (at, &capacity) in values.slots.iter().enumerate() {
            let mut left = capacity - self.residual.spare_at(at);
            for &link in index.links_in.of(at as u32) {
                let flow = left.min(values.links[link as usize]);
                if flow > W::ZERO {
                    left -= flow;
                    carried.push((
                        link,
                        if frame.wiring.slot(link as usize) == Some(at) { flow } else { -flow },
                    ));
                }
            }
        }
        carried.sort_unstable();
        Flows::read(&frame.layout, self.commodity_flows(), carried, frame.unit())
    }

    fn into_flows(self: Box<Self>) -> (Layout, Flows) {
        let (commodities, Self { frame, residual, .. }) = (self.commodity_flows(), *self);
        let carried = frame.wiring.flows(&frame.layout, residual, frame.method.threads);
        let unit = frame.unit();
        let layout = Arc::try_unwrap(frame).map_or_else(|own| own.layout.clone(), |own| own.layout);
        let flows = Flows::read(&layout, commodities, carried, unit);
        (layout, flows)
    }

    fn warm_up(&mut self) {
        self.warm.get_or_insert_with(|| Warm::new(&self.frame, &self.residual));
    }

    fn update(
        &mut self,
        changes: &mut Changes,
        room: &mut Room,
        base: &Allocation,
        engine: &mut dyn Runner,
    ) -> Result<Option<Allocation>, Misfit> {
        if self.frame.rounded {
            return Err(Misfit::Unusual);
        }
        let warm = self.warm.get_or_insert_with(|| Warm::new(&self.frame, &self.residual));
        Update::new(&self.frame, &mut self.residual, warm).run(changes, room, engine)?;

        let (frame, model) = (&self.frame, &changes.base);
        let (goal, mut objective, mut differences) =
            (frame.method.goal, None::<Amount>, Vec::with_capacity(warm.journal.commodities.len()));
        warm.journal.commodities.sort_unstable();
        for commodity in warm.journal.commodities.iter().map(|&commodity| commodity as usize) {
            let (now, before) = (&changes.commodities()[commodity], &model.commodities[commodity]);
            let (flow, had) = (
                self.residual.feeds()[commodity].flow.to_amount(frame.unit()),
                base.flow(commodity),
            );
            if flow != had || now.requirement != before.requirement || now.value != before.value {
                let (shortfall, objective) = (
                    lack(&now.requirement, &flow),
                    objective.get_or_insert_with(|| base.objective()),
                );
                if goal == Goal::Maximize || !shortfall.is_zero() {
                    *objective += &(goal.weight(model, now)
                        * if goal == Goal::Maximize { &flow } else { &shortfall });
                }
                *objective -= &goal.term(model, before, &had);
                differences.push(Difference { commodity, flow, shortfall });
            }
        }
        Ok(objective.map(|objective| base.with(objective, differences)))
    }

    fn restore(&mut self) {
        self.warm.iter_mut().for_each(|warm| warm.restore(&mut self.residual));
    }
}
