//! Taking changed values into a flow.
//!
//! Each change is made so that the conditions of `levels` still hold: flow above a capacity is
//! taken off, and spare capacity that would lead up a level is filled. That leaves imbalances,
//! which `repair` settles. If they prove dearer than a solve, the engine runs on the network as it
//! is now.

mod fit;
mod shares;

use ctmf_graph::internal::{TERMINAL, Target};
use ctmf_graph::{Amount, Residual};

use super::changes::Changes;
use super::frame::{Frame, Room, Runnable, Runner, augment};
use super::held::{Misfit, Warm, together};
use super::levels::{Keys, levels_of, prove_optimal};
use super::repair::Site;
use crate::Ties;

/// A solve costs some tens of passes over the network. A repair may take this many, and is given
/// up after one if that shows it to need more.
const PASSES: usize = 12;
/// In a small network, a pass is too little to go by.
const LEAST_PASS: usize = 500;
/// Debug builds check the whole flow after each update of a network with at most so many slots.
const MOST_CHECKED: usize = 5000;

pub(super) struct Update<'a, W> {
    frame: &'a Frame<W>,
    residual: &'a mut Residual<W>,
    warm: &'a mut Warm<W>,
    /// More than the imbalances come to. It is kept below the ceiling, so that none overflows.
    imbalance: W,
    /// Whether repairs were given up, and the engine is to run.
    is_given_up: bool,
    /// The work after which they are, and where in the journal this update begins.
    most_work: usize,
    first_slot: usize,
    /// Whether any commodity might now do better, and the slots that were lowered.
    has_gain: bool,
    lowered: Vec<u32>,
}

impl<'a, W: Runnable> Update<'a, W> {
    pub(super) fn new(
        frame: &'a Frame<W>,
        residual: &'a mut Residual<W>,
        warm: &'a mut Warm<W>,
    ) -> Self {
        let journal = &mut warm.journal;
        // Past this, putting everything back is cheaper than putting back what is listed.
        if journal.slots.len() + journal.vertices.len() + warm.links_changed.len()
            > residual.slots().len()
        {
            journal.overflowed = true;
            [&mut journal.slots, &mut journal.vertices, &mut warm.links_changed]
                .into_iter()
                .for_each(Vec::clear);
        }
        warm.repair.moved.clear();
        warm.repair.work = 0;
        let (most_work, first_slot) =
            (PASSES * (residual.slots().len() + LEAST_PASS), journal.slots.len());
        Self {
            frame,
            residual,
            warm,
            imbalance: W::ZERO,
            is_given_up: false,
            most_work,
            first_slot,
            has_gain: false,
            lowered: Vec::new(),
        }
    }

    pub(super) fn run(
        mut self,
        changes: &mut Changes,
        room: &mut Room,
        engine: &mut dyn Runner,
    ) -> Result<(), Misfit> {
        self.check_fit(changes, room)?;
        if std::mem::take(&mut self.warm.is_out_of_turn) {
            (0..self.residual.feed_count()).for_each(|commodity| self.put_in_turn(commodity));
        }
        for (target, value) in changes.pending() {
            self.take(target, value, changes);
        }
        changes.settle();
        self.settle();
        if self.is_given_up {
            self.run_engine(changes, engine);
        }
        let values = &self.warm.values;
        debug_assert!(
            self.residual.slots().len() > MOST_CHECKED
                || prove_optimal(self.residual, &values.keys, &values.levels)
        );
        if self.frame.method.ties == Ties::Proportional {
            self.share(changes, room)?;
        }
        self.check_offers(changes, room)
    }

    fn take(&mut self, target: Target, value: &Amount, changes: &Changes) {
        let frame = self.frame;
        match target {
            Target::Arc(arc) | Target::Reverse(arc) => {
                let [along, against] = changes.arc_capacities(arc);
                self.set_link(arc, &along);
                if let Some(&twin) = self.warm.index.twins.get(&arc) {
                    self.set_link(twin, &against);
                }
            }
            Target::Terminal(terminal) => {
                self.set_link(frame.layout.terminal_link(terminal), value)
            }
            Target::Node(node) => match self.warm.index.inner_links.get(&node) {
                Some(&link) => self.set_link(link, value),
                None => {
                    for vertex in [node as u32 + 1, frame.layout.end(node as u32)] {
                        self.set_shut(vertex, value.is_zero());
                    }
                }
            },
            Target::Requirement(commodity) => {
                let (offer, values) = (self.offer(commodity, value), &mut self.warm.values);
                values.total += offer - std::mem::replace(&mut values.offers[commodity], offer);
                self.residual.feeds_mut()[commodity].capacity = frame.word(offer);
                self.note_changed(commodity);
            }
            Target::Weight(commodity) => {
                match self.warm.keys.key(commodity, value) {
                    Some(key) => self.warm.values.keys[commodity] = key,
                    None => self.renew_keys(changes),
                }
                self.note_changed(commodity);
            }
        }
    }

    fn note_changed(&mut self, commodity: usize) {
        self.warm.journal.note_commodity(commodity);
        self.warm.repair.moved.push(commodity as u32);
        self.put_in_turn(commodity);
    }

    /// Spreads the codes of the weights out again. The levels are in the old codes, so they go too.
    fn renew_keys(&mut self, changes: &Changes) {
        let (commodities, warm) = (changes.commodities(), &mut *self.warm);
        warm.keys = Keys::new(self.frame.method, changes.base.ranked, commodities);
        for (index, commodity) in commodities.iter().enumerate() {
            warm.values.keys[index] =
                warm.keys.key(index, &commodity.value).expect("it has a code");
        }
        self.is_given_up = true;
    }

    /// Makes a commodity's flow agree with its offer, its key and its vertex's level.
    fn put_in_turn(&mut self, commodity: usize) {
        let (feed, values) = (self.residual.feeds()[commodity], &self.warm.values);
        let flow = match values.keys[commodity].cmp(&values.levels[feed.node as usize]) {
            std::cmp::Ordering::Less => feed.capacity,
            std::cmp::Ordering::Equal => feed.flow.min(feed.capacity),
            std::cmp::Ordering::Greater => W::ZERO,
        };
        if flow != feed.flow {
            self.residual.feeds_mut()[commodity].flow = flow;
            self.warm.journal.note_commodity(commodity);
            let ends = if flow > feed.flow { [TERMINAL, feed.node] } else { [feed.node, TERMINAL] };
            self.shift(ends, flow.max(feed.flow) - flow.min(feed.flow));
        }
    }

    fn set_link(&mut self, link: usize, capacity: &Amount) {
        let capacity = self.frame.word(capacity.units(self.frame.plan.unit));
        let Some(slot) = self.frame.wiring.slot(link) else { return };
        if std::mem::replace(&mut self.warm.values.links[link], capacity) != capacity {
            self.warm.links_changed.push(link as u32);
            self.refresh(slot);
        }
    }

    fn set_shut(&mut self, vertex: u32, is_shut: bool) {
        if std::mem::replace(&mut self.warm.values.shut[vertex as usize], is_shut) != is_shut {
            self.warm.journal.vertices.push(vertex);
            self.residual.span(vertex as usize).for_each(|slot| self.refresh(slot));
        }
    }

    /// Gives a slot and its opposite the capacities that their links have now.
    fn refresh(&mut self, slot: usize) {
        let opposite = self.residual.opposite_of(slot);
        for (own, other) in [(slot, opposite), (opposite, slot)] {
            let (slots, Warm { index, values, journal, .. }) =
                (self.residual.slots(), &mut *self.warm);
            let (tail, head) = (slots[other].head(), slots[own].head());
            let is_shut = values.shut[tail as usize] || values.shut[head as usize];
            let capacity = if is_shut {
                W::ZERO
            } else {
                together(index.links_in.of(own as u32), &values.links)
            };
            let before = std::mem::replace(&mut values.slots[own], capacity);
            if capacity == before {
                continue;
            }
            journal.slots.push(own as u32);
            self.has_gain |= capacity > before && !slots[own].is_open();
            self.lowered.extend(
                (capacity < before && self.frame.method.ties == Ties::Proportional)
                    .then_some(own as u32),
            );
            let (spare, back) =
                (self.residual.spare_at(own) - before + capacity, self.residual.spare_at(other));
            let leads_up = values.levels[head as usize] > values.levels[tail as usize];
            // What is pushed along the slot, or if negative taken off it.
            let pushed =
                if spare < W::ZERO || (leads_up && !self.is_given_up) { spare } else { W::ZERO };
            self.residual.set_spare(own, spare - pushed);
            if pushed != W::ZERO {
                self.residual.set_spare(other, back + pushed);
                self.shift(
                    if pushed > W::ZERO { [tail, head] } else { [head, tail] },
                    pushed.max(-pushed),
                );
            }
        }
    }

    /// Leaves a deficit of `amount` at `from`, and as much excess at `to`. The terminal has neither.
    fn shift(&mut self, [from, to]: [u32; 2], amount: W) {
        if self.is_given_up {
            return;
        }
        for (vertex, amount) in
            [(from, -amount), (to, amount)].into_iter().filter(|end| end.0 != TERMINAL)
        {
            self.warm.excess[vertex as usize] += amount;
            self.warm.unbalanced.push(vertex);
        }
        self.imbalance += amount;
        if self.imbalance > W::CEILING {
            self.settle();
        }
    }

    fn settle(&mut self) {
        let Warm { index, values, journal, repair, excess, unbalanced, .. } = &mut *self.warm;
        let (feeds_at, keys, levels) = (&index.feeds_at, &values.keys[..], &mut values.levels[..]);
        let mut site = Site { residual: self.residual, feeds_at, keys, levels, excess, journal };
        let (count, first_work) = (unbalanced.len(), repair.work);
        for (done, &vertex) in unbalanced.iter().enumerate() {
            let work = repair.work - first_work;
            // A few searches tell little of the rest, as one may well do the work of several.
            let looks_too_dear =
                done > 8 && work > self.most_work / PASSES && work / done * count > self.most_work;
            self.is_given_up = self.is_given_up
                || looks_too_dear
                || !repair.settle(&mut site, vertex, self.most_work);
        }
        unbalanced.drain(..).for_each(|vertex| excess[vertex as usize] = W::ZERO);
        self.imbalance = W::ZERO;
    }

    /// Solves from no flow, on the network that is built.
    fn run_engine(&mut self, changes: &Changes, engine: &mut dyn Runner) {
        let (method, warm) = (self.frame.method, &mut *self.warm);
        for (slot, &capacity) in warm.values.slots.iter().enumerate() {
            self.residual.set_spare(slot, capacity);
        }
        for (commodity, feed) in self.residual.feeds_mut().iter_mut().enumerate() {
            feed.flow = W::ZERO;
            warm.journal.note_commodity(commodity);
        }
        let ranking = method.goal.ranking(&changes.base, changes.commodities());
        let ties = if method.ties == Ties::Any { Ties::Order } else { method.ties };
        augment(engine, self.residual, &ranking.order, &ties.tiers(&ranking));
        levels_of(self.residual, &warm.values.keys, &mut warm.values.levels);
        (warm.journal.overflowed, warm.is_unshared) = (true, true);
    }
}
