//! Some samples through all periods, solving only where that can matter.
//!
//! While all its stores are full, a sample skips each block that is served even at its worst, with
//! all that is down at any time in it. Other blocks are halved, down to single periods. The samples
//! go through each block together, so that between two solves only their failures change.

use std::ops::Range;

use ctmf_graph::{Amount, ProblemError};
use ctmf_maxflow::Engine;
use ctmf_solve::{Goal, Live};

use super::Simulation;
use super::blocks::{Block, TOP_LEVEL};
use super::failures::{History, Loss, Periods, WINDOW, span};
use super::gauge::{Dust, Gauge};
use super::model::Model;
use super::record::{Record, Run};
use crate::{Quantity, TimeError};

struct Sample {
    history: History,
    stocks: Vec<Amount>,
    is_full: bool,
    dust: Dust,
    run: Run,
}

/// The live problem, and what it is set to.
struct Stage<'a, G> {
    model: &'a Model,
    live: Live<usize, usize, G>,
    /// The period whose value each slot has when it is up, and whether it is down.
    periods: Vec<usize>,
    is_down: Vec<bool>,
    down: Vec<usize>,
    /// The slots with a profile, and those of them that a new block has changed.
    changing: Vec<usize>,
    stale: Vec<usize>,
    /// What each store gives and takes, and the stores of each rank in their order.
    offers: Vec<[Amount; 2]>,
    orders: Vec<Vec<usize>>,
}

impl<'a, G: Engine> Stage<'a, G> {
    fn new(simulation: &'a Simulation<G>) -> Result<Self, ProblemError> {
        let model = &*simulation.model;
        let slots = model.slots.len();
        let mut stage = Self {
            model,
            live: simulation.solver.live(&model.problem, Goal::Shortfall),
            periods: vec![0; slots],
            is_down: vec![false; slots],
            down: Vec::new(),
            changing: (0..slots).filter(|&slot| model.slots[slot].values.0.len() > 1).collect(),
            stale: Vec::new(),
            offers: vec![Default::default(); model.gauges.len()],
            orders: model.ranks.iter().map(|rank| rank.0.clone()).collect(),
        };
        // With a change in force, equals are served in the same way whatever was solved before.
        stage.live.set_terminal_capacity(0, model.problem.terminal(0).capacity())?;
        (0..slots).try_for_each(|slot| stage.refresh(slot))?;
        Ok(stage)
    }

    #[inline]
    fn refresh(&mut self, slot: usize) -> Result<(), ProblemError> {
        let own = &self.model.slots[slot];
        let value =
            if self.is_down[slot] { &Amount::ZERO } else { own.values.at(self.periods[slot]) };
        match own.quantity {
            Quantity::Requirement(commodity) => self.live.set_requirement(commodity, value),
            Quantity::Terminal(terminal) => self.live.set_terminal_capacity(terminal, value),
            Quantity::Arc(arc) => self.live.set_arc_capacity(arc, value),
            Quantity::Reverse(arc) => self.live.set_reverse_capacity(arc, value),
            Quantity::Node(node) => self.live.set_node_capacity(node, value),
        }
    }

    fn set_block(&mut self, block: Block) -> Result<(), ProblemError> {
        // All values are read before any is set, so that their waits for memory overlap.
        self.stale.clear();
        for &slot in &self.changing {
            let period =
                if block.level == 0 { block.index } else { self.model.blocks().worst(slot, block) };
            let (values, before) = (
                &self.model.slots[slot].values,
                std::mem::replace(&mut self.periods[slot], period),
            );
            // Equal values may still differ in their last zeros: see `trimmed`.
            if before != period && !(values.at(period).is_zero() && values.at(before).is_zero()) {
                self.stale.push(slot);
            }
        }
        (0..self.stale.len()).try_for_each(|place| self.refresh(self.stale[place]))
    }

    /// Takes down just what `history` has down in any of `periods`.
    fn set_failures(&mut self, history: &History, periods: Periods) -> Result<(), ProblemError> {
        let before = self.down.len();
        self.down.iter().for_each(|&slot| self.is_down[slot] = false);
        for slot in slots_down(history, periods) {
            self.is_down[slot] = true;
            self.down.push(slot);
        }
        (0..self.down.len()).try_for_each(|place| self.refresh(self.down[place]))?;
        self.down.drain(..before);
        Ok(())
    }

    fn set_offers(&mut self, store: usize, offers: [Amount; 2]) -> Result<(), ProblemError> {
        if self.offers[store] != offers {
            let (base, [gives, takes]) = (self.model.base(), &offers.each_ref().map(trimmed));
            self.live.set_terminal_capacity(base.terminal_count() + store, gives)?;
            self.live.set_requirement(base.commodity_count() + 2 * store, gives)?;
            self.live.set_requirement(base.commodity_count() + 2 * store + 1, takes)?;
            self.offers[store] = offers;
        }
        Ok(())
    }

    fn set_stores(&mut self, sample: &Sample, period: Periods) -> Result<(), ProblemError> {
        let (model, down) = (self.model, &sample.history.down);
        for (store, gauge) in model.gauges.iter().enumerate() {
            let is_down = down.iter().any(|&(loss, own)| {
                matches!(loss, Loss::Store(own) if own == store) && own & period != 0
            });
            self.set_offers(
                store,
                if is_down { Default::default() } else { gauge.offers(&sample.stocks[store]) },
            )?;
        }
        let state = |store: usize| (&model.gauges[store], &sample.stocks[store]);
        let compare = |&first: &usize, &second: &usize| {
            Gauge::by_endurance(state(first), state(second)).then(first.cmp(&second))
        };
        for (order, (_, first)) in
            self.orders.iter_mut().zip(&model.ranks).filter(|own| own.0.len() > 1)
        {
            if !order.is_sorted_by(|first, second| compare(first, second).is_le()) {
                order.sort_by(compare);
                for (place, &store) in order.iter().enumerate() {
                    let keep = model.base().commodity_count() + 2 * store;
                    self.live.set_weight(keep, first + place)?;
                    self.live.set_weight(keep + 1, first + order.len() + place)?;
                }
            }
        }
        Ok(())
    }

    /// Solves the period that is set, for one sample.
    fn step(
        &mut self,
        sample: &mut Sample,
        period: usize,
        record: &mut Record,
    ) -> Result<(), TimeError> {
        let (model, bit) = (self.model, span(period % WINDOW, 1));
        self.set_failures(&sample.history, bit)?;
        self.set_stores(sample, bit)?;
        let (allocation, real) = (self.live.solve()?, model.base().commodity_count());
        sample.run.cost += &(&allocation.cost().unwrap_or_default() * &model.timeline.course.step);
        sample.is_full = true;
        for (store, (gauge, stock)) in model.gauges.iter().zip(&mut sample.stocks).enumerate() {
            let given = &self.offers[store][0] - &allocation.flow(real + 2 * store);
            *stock = gauge.after(
                stock,
                [&given, &allocation.flow(real + 2 * store + 1)],
                &mut sample.dust,
            );
            sample.is_full &= *stock == gauge.full;
            if record.has_series() {
                record.add_content(model, store, period, &gauge.content(stock));
            }
        }
        let shortfalls = allocation.shortfalls().iter().take_while(|own| own.0 < real);
        let shortfalls = shortfalls.map(|(own, rate)| (*own, rate * &model.timeline.course.step));
        let shortfalls = shortfalls.filter(|own| !sample.dust.covers(&own.1));
        record.add_period(model, &mut sample.run, period, shortfalls);
        if sample.is_full {
            sample.dust = Dust::default();
        }
        Ok(())
    }

    /// What the sources have beyond the requirements, roughly, with nothing down; and each slot's part.
    fn surplus(&self, supplies: &mut Vec<f64>, constant: f64) -> f64 {
        supplies.resize(self.periods.len(), 0.0);
        let mut surplus = constant;
        for (slot, own) in self.model.slots.iter().enumerate() {
            let value = || own.values.at(self.periods[slot]).to_f64();
            match own.quantity {
                Quantity::Requirement(_) => surplus -= value(),
                Quantity::Terminal(_) => {
                    supplies[slot] = value();
                    surplus += supplies[slot];
                }
                _ => {}
            }
        }
        surplus
    }
}

/// `amount` without zeros after its last decimal. They follow from what was solved before, and
/// would set the grid of proportional shares.
fn trimmed(amount: &Amount) -> Amount {
    amount.divided_by(&Amount::ONE, amount.decimals()).unwrap_or_default()
}

fn slots_down(history: &History, periods: Periods) -> impl Iterator<Item = usize> + '_ {
    let down = history.down.iter().filter(move |own| own.1 & periods != 0);
    down.filter_map(|own| match own.0 {
        Loss::Slots(slot, reverse) => Some(std::iter::once(slot).chain(reverse)),
        Loss::Store(_) => None,
    })
    .flatten()
}

/// What the sources and commodities without a slot add to the surplus.
fn constant_surplus(model: &Model) -> f64 {
    let stands =
        |quantity| model.slots.binary_search_by_key(&quantity, |slot| slot.quantity).is_err();
    let supplies = model.base().terminals().filter(|own| stands(Quantity::Terminal(own.index())));
    let loads = model.base().commodities().filter(|own| stands(Quantity::Requirement(own.index())));
    supplies
        .map(|own| own.capacity().to_f64())
        .chain(loads.map(|own| -own.requirement().to_f64()))
        .sum()
}

pub(super) fn run<G: Engine>(
    simulation: &Simulation<G>,
    numbers: Range<u64>,
    record: &mut Record,
) -> Result<(), TimeError> {
    let model = &*simulation.model;
    let risks =
        model.risks.as_deref().ok().filter(|_| simulation.seed.is_some()).unwrap_or_default();
    let begin = |number| Sample {
        history: History::new(risks, simulation.seed.unwrap_or(0), number),
        stocks: model.gauges.iter().map(|gauge| gauge.initial.clone()).collect(),
        is_full: model.gauges.iter().all(|gauge| gauge.initial == gauge.full),
        dust: Dust::default(),
        run: Run::default(),
    };
    let mut samples: Vec<Sample> = numbers.map(begin).collect();
    let (mut stage, periods) = (Stage::new(simulation)?, model.timeline.periods());
    let (constant, mut supplies) = (constant_surplus(model), Vec::new());

    for first in (0..periods).step_by(WINDOW) {
        samples
            .iter_mut()
            .for_each(|sample| sample.history.advance(risks, first, WINDOW.min(periods - first)));
        let level = TOP_LEVEL.min((periods - first).next_power_of_two().ilog2() as usize);
        let mut pending =
            vec![(Block { level, index: first >> level }, Vec::from_iter(0..samples.len()))];
        while let Some((block, mut open)) = pending.pop() {
            if simulation.control.is_cancelled() {
                return Err(TimeError::Cancelled);
            }
            if block.level == 0 {
                stage.set_block(block)?;
                open.into_iter()
                    .try_for_each(|sample| stage.step(&mut samples[sample], block.index, record))?;
                continue;
            }
            // Every period has a cost.
            if !simulation.solver.counts_costs()
                && open.iter().any(|&sample| samples[sample].is_full)
            {
                stage.set_block(block)?;
                let (bits, surplus) = (
                    span(block.first() - first, 1 << block.level),
                    stage.surplus(&mut supplies, constant),
                );
                let mut doubtful = Vec::new();
                for index in open {
                    let sample = &samples[index];
                    // Floats only decide what is not worth trying to skip.
                    let lost: f64 =
                        slots_down(&sample.history, bits).map(|slot| supplies[slot]).sum();
                    if sample.is_full && lost <= surplus {
                        (0..model.gauges.len())
                            .try_for_each(|store| stage.set_offers(store, Default::default()))?;
                        stage.set_failures(&sample.history, bits)?;
                        if stage.live.solve().is_ok_and(|own| own.shortfalls().is_empty()) {
                            continue;
                        }
                    }
                    doubtful.push(index);
                }
                open = doubtful;
            }
            for half in
                [1, 0].map(|half| Block { level: block.level - 1, index: 2 * block.index + half })
            {
                pending.extend(
                    (half.first() < periods && !open.is_empty()).then(|| (half, open.clone())),
                );
            }
        }
    }
    samples.into_iter().for_each(|sample| record.add_run(sample.run));
    Ok(())
}
