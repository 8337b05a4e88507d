//! Deciding how to get from the flow at hand to the answer.
//!
//! Nearly every change is repaired in the flow. One that needs a finer unit, a wider word or
//! another layout has the base built and solved anew, with that room for good. What is left (an
//! error, rounding, a zone whose rules change) is solved from scratch, on the side.

use std::sync::Arc;

use ctmf_graph::Amount;
use ctmf_graph::internal::{Layout, Model, Target};

use super::changes::Changes;
use super::frame::{Method, Room, Runner, open};
use super::held::{Held, Misfit};
use crate::solution::{Answer, Flows};
use crate::{Allocation, Routes, SolveError};

#[derive(Clone)]
pub(super) struct State {
    method: Method,
    changes: Changes,
    room: Room,
    /// `None` until it is first needed, and again when it needs more room.
    base: Option<Result<Base, SolveError>>,
    /// The flow of the latest solve, if that was from scratch.
    aside: Option<Box<dyn Held>>,
    /// The allocation now, if that is known; `Some(None)` if it is the base's.
    current: Option<Option<Allocation>>,
    /// The base's, which outlasts any building anew so that results go on sharing it.
    allocation: Option<Allocation>,
    /// The answer of the latest solve, if that found the cheapest routes.
    cheapest: Option<Answer>,
}

type Base = Box<dyn Held>;

impl State {
    pub(super) fn new(base: Arc<Model>, method: Method) -> Self {
        let changes = Changes::new(base);
        Self {
            method,
            changes,
            room: Room::default(),
            base: None,
            aside: None,
            current: None,
            allocation: None,
            cheapest: None,
        }
    }

    #[inline]
    pub(super) fn set(&mut self, target: Target, value: Amount) {
        if self.changes.set(target, value) {
            self.current = None;
        }
    }

    pub(super) fn reset(&mut self) {
        if !self.changes.is_empty() {
            self.changes.clear();
            self.current = None;
            self.base.iter_mut().flatten().for_each(|held| held.restore());
        }
    }

    pub(super) fn model(&self) -> Model {
        self.changes.model()
    }

    pub(super) fn solve(&mut self, engine: &mut dyn Runner) -> Result<&Allocation, SolveError> {
        if self.current.is_none() && self.method.routes == Routes::Cheapest {
            let model = Arc::new(self.model());
            model.check()?;
            let answer = self.cheapest.insert(self.method.solve(&model, engine)?);
            let cost = answer.pricing.as_ref().map(|pricing| pricing.cost.clone());
            self.current = Some(Some(Allocation::new(
                answer.goal,
                &model,
                answer.flows.commodities.clone(),
                answer.rounded,
                cost,
            )));
        } else if self.current.is_none() {
            self.aside = None;
            self.current = Some(match self.solve_warm(engine) {
                Some(allocation) => allocation,
                None => Some(self.solve_aside(engine)?),
            });
        }
        let own = self.current.as_ref().and_then(Option::as_ref);
        Ok(own.or(self.allocation.as_ref()).expect("the base is solved if it is the answer"))
    }

    fn open_base(&mut self, engine: &mut dyn Runner) {
        if self.base.is_none() {
            let held = open(&self.changes.base, self.method, &self.room, engine);
            if let (Ok(held), None) = (&held, &self.allocation) {
                self.allocation = Some(held.allocation());
            }
            self.changes.unsettle();
            self.base = Some(held);
        }
    }

    pub(super) fn warm_up(&mut self, engine: &mut dyn Runner) {
        if self.method.routes == Routes::Cheapest {
            return;
        }
        self.open_base(engine);
        self.base.iter_mut().flatten().for_each(|held| held.warm_up());
    }

    /// `None` if the flow at hand cannot be brought to the answer.
    fn solve_warm(&mut self, engine: &mut dyn Runner) -> Option<Option<Allocation>> {
        loop {
            self.open_base(engine);
            let (held, base) = (self.base.as_mut()?.as_mut().ok()?, self.allocation.as_ref()?);
            if self.changes.is_empty() {
                return Some(None);
            }
            match held.update(&mut self.changes, &mut self.room, base, engine) {
                Ok(allocation) => return Some(allocation),
                Err(Misfit::NeedsRoom) => self.base = None,
                Err(Misfit::Unusual) => return None,
            }
        }
    }

    fn solve_aside(&mut self, engine: &mut dyn Runner) -> Result<Allocation, SolveError> {
        if let (true, Some(Err(error))) = (self.changes.is_empty(), &self.base) {
            return Err(error.clone());
        }
        let model = self.model();
        model.check()?;
        Ok(self
            .aside
            .insert(open(&Arc::new(model), self.method, &Room::default(), engine)?)
            .allocation())
    }

    /// The answer of the latest solve, whose problem is `model`.
    pub(super) fn answer(
        &mut self,
        model: &Arc<Model>,
        engine: &mut dyn Runner,
    ) -> Result<Answer, SolveError> {
        if let Some(answer) = &self.cheapest {
            return Ok(answer.clone());
        }
        let layout = Layout::new(model.clone());
        loop {
            let held = self.aside.as_ref().or(self.base.iter().flatten().next());
            let held = held.expect("the problem is solved");
            let flows = held.flows();
            if self.aside.is_some() || flows.fit(&layout) {
                return Ok(self.method.answer(held.facts(), layout, flows));
            }
            self.current = Some(Some(self.solve_aside(engine)?));
        }
    }

    pub(super) fn into_first_answer(self, mut engine: impl Runner) -> Result<Answer, SolveError> {
        let held = open(&self.changes.base, self.method, &self.room, &mut engine)?;
        drop(engine);
        Ok(self.method.finish(held))
    }
}

impl Method {
    fn solve(self, model: &Arc<Model>, engine: &mut dyn Runner) -> Result<Answer, SolveError> {
        Ok(self.finish(open(model, self, &Room::default(), engine)?))
    }

    /// The answer of a flow that has had no change.
    fn finish(self, held: Box<dyn Held>) -> Answer {
        let facts = held.facts();
        let (layout, flows) = held.into_flows();
        let mut answer = self.answer(facts, layout, flows);
        if self.routes == Routes::Cheapest {
            crate::routes::make_cheapest(&mut answer);
        }
        answer
    }

    fn answer(
        self,
        (engine, unit, rounded): (String, i32, bool),
        layout: Layout,
        flows: Flows,
    ) -> Answer {
        let Self { goal, ties, .. } = self;
        let objective = goal.objective(layout.model(), flows.commodities.iter());
        Answer { layout, goal, ties, engine, unit, rounded, objective, flows, pricing: None }
    }
}
