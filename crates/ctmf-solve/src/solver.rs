//! From a problem to a solution: build, augment, share, read the flows.

use std::sync::Arc;

use ctmf_graph::internal::{Layout, Model, Plan, Wiring, WordJob, in_narrowest_word};
use ctmf_graph::{Id, Problem, Word};
use ctmf_maxflow::{AnyEngine, Engine};

use crate::share::{self, Sharing};
use crate::solution::{Answer, Flows};
use crate::{Goal, Solution, SolveError, Ties};

/// The flows with the largest weighted sum, with default options.
///
/// # Errors
/// If a commodity could send without bound.
pub fn maximize<N: Id, E: Id>(problem: &Problem<N, E>) -> Result<Solution<N, E>, SolveError> {
    Solver::new().solve(problem, Goal::Maximize)
}

/// Whether all requirements can be met at once, with default options. Ask the result
/// [`Solution::is_feasible`], and [`Solution::infeasibility`] for the proof if not.
///
/// # Errors
/// If a commodity has no requirement.
pub fn feasible<N: Id, E: Id>(problem: &Problem<N, E>) -> Result<Solution<N, E>, SolveError> {
    Solver::new().solve(problem, Goal::Feasible)
}

/// The flows with the least weighted shortfall, with default options.
///
/// # Errors
/// If a commodity has no requirement.
pub fn shortfall<N: Id, E: Id>(problem: &Problem<N, E>) -> Result<Solution<N, E>, SolveError> {
    Solver::new().solve(problem, Goal::Shortfall)
}

/// An engine and options, to solve any number of problems with.
///
/// ```
/// use ctmf_maxflow::Dinic;
/// use ctmf_solve::{Solver, Ties};
///
/// let solver = Solver::new().engine(Dinic::default()).ties(Ties::Proportional);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Solver<G = AnyEngine> {
    pub(crate) engine: G,
    pub(crate) ties: Ties,
    threads: usize,
}

impl Solver {
    /// The `auto` engine, ties by order, and one thread.
    pub fn new() -> Self {
        Self { engine: AnyEngine::auto(), ties: Ties::default(), threads: 1 }
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl<G: Engine> Solver<G> {
    /// Uses another engine.
    pub fn engine<H: Engine>(self, engine: H) -> Solver<H> {
        Solver { engine, ties: self.ties, threads: self.threads }
    }

    /// Sets how equals share.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Lets one solve use up to `threads` threads of the current rayon pool for pieces of the
    /// network that share only the terminal. The answer stays the same, arc by arc.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Solves a problem.
    ///
    /// # Errors
    /// If a commodity is unbounded, or lacks a requirement that the goal or the ties need.
    pub fn solve<N: Id, E: Id>(
        &self,
        problem: &Problem<N, E>,
        goal: Goal,
    ) -> Result<Solution<N, E>, SolveError> {
        Ok(Solution::new(problem.clone(), self.answer(problem.model(), goal)?))
    }

    pub(crate) fn answer(&self, model: &Arc<Model>, goal: Goal) -> Result<Answer, SolveError> {
        let (layout, plan) = prepare(model, goal)?;
        in_narrowest_word(plan.total, Job { solver: self, goal, layout, plan })
    }
}

pub(crate) fn prepare(model: &Arc<Model>, goal: Goal) -> Result<(Layout, Plan), SolveError> {
    if goal != Goal::Maximize
        && let Some(commodity) =
            model.commodities.iter().position(|commodity| commodity.requirement.is_unlimited())
    {
        return Err(SolveError::MissingRequirement {
            commodity,
            name: model.commodity_name(commodity).into(),
        });
    }
    let layout = Layout::new(model.clone());
    let plan = Plan::new(&layout).map_err(|unbounded| SolveError::unbounded(model, unbounded))?;
    Ok((layout, plan))
}

struct Job<'a, G> {
    solver: &'a Solver<G>,
    goal: Goal,
    layout: Layout,
    plan: Plan,
}

impl<G: Engine> WordJob for Job<'_, G> {
    type Output = Result<Answer, SolveError>;

    fn run<W: Word>(self) -> Self::Output {
        let Self { solver, goal, layout, plan } = self;
        let (model, ties) = (layout.model(), solver.ties);
        let build = || Wiring::<W>::build(&layout, plan.unit);
        let rank = || {
            let ranking = goal.ranking(model, &model.commodities);
            (plan.feeds(&layout, &ranking.order), ranking)
        };
        let ((wiring, mut residual), (feeds, ranking)) =
            if solver.threads > 1 { rayon::join(build, rank) } else { (build(), rank()) };
        *residual.feeds_mut() = feeds;
        if ties == Ties::Proportional {
            share::check_requirements(model, &ranking)?;
        }

        let mut engine = solver.engine.clone();
        engine.set_threads(solver.threads);
        engine.augment(&mut residual, &ties.tiers(&ranking));
        let engine_name = engine.name().to_owned();
        drop(engine);

        let sharing =
            (ties == Ties::Proportional).then(|| Sharing::find(model, &residual, &ranking));
        let (flows, shares_rounded) = match sharing.flatten() {
            Some(sharing) => sharing.share(&layout, &plan, &ranking, (wiring, residual)),
            None => (Flows::read(&layout, (wiring, residual), &ranking.order, plan.unit), false),
        };
        let objective = goal.objective(model, &model.commodities, flows.commodities.iter());
        let rounded = plan.rounded || shares_rounded;
        Ok(Answer {
            layout,
            goal,
            ties,
            engine: engine_name,
            unit: plan.unit,
            rounded,
            objective,
            flows,
        })
    }
}
