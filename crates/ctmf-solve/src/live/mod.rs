//! A solved problem that can be changed and solved again. Every solve goes through it.
//!
//! | module | job |
//! | --- | --- |
//! | `changes` | the values that are in force |
//! | `state` | deciding whether the flow at hand can take the changes, and what to do if not |
//! | `frame` | building the residual network with room for them, and solving it from no flow |
//! | `held` | the flow in one word, behind a trait that hides which |
//! | `update` | turning changed values into imbalances |
//! | `levels` | the order of the commodities, and the levels that prove a flow optimal |
//! | `repair` | settling imbalances at the least cost |

mod changes;
mod frame;
mod held;
mod levels;
mod repair;
mod state;
mod update;

use std::fmt;

use ctmf_graph::internal::Target;
use ctmf_graph::{Amount, Id, IntoAmount, Problem, ProblemError, Scenario};
use ctmf_maxflow::{AnyEngine, Engine};
use frame::Method;
pub(crate) use frame::plan;
use state::State;

use crate::{Allocation, Goal, Solution, SolveError, Solver};

/// A problem that can be changed and solved again, each time from the flow that it has. Made by
/// [`Solver::live`].
///
/// Each setter replaces one value, as the same method of a [`Scenario`] does, and takes constant
/// time. [`Live::solve`] then costs about a search of the part of the network that can feel the
/// changes, and at worst little more than a solve from scratch. Its amounts, or its error, are
/// those of such a solve; under [`Ties::Any`](crate::Ties::Any), each tier's total is.
///
/// ```
/// use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// use ctmf_solve::{Goal, Solver};
///
/// let mut network = NetworkBuilder::new(2);
/// let feeder = network.add_arc(0, 1, 10)?;
/// let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
///
/// let mut live = Solver::new().live(&problem, Goal::Shortfall);
/// assert_eq!(live.solve()?.flow(1), 4.into());
/// live.set_arc_capacity(feeder, 12.5)?;
/// assert_eq!(live.solve()?.flow(1).to_string(), "6.5");
/// live.reset();
/// assert_eq!(live.solution()?.arc_flow(feeder), Some(10.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Live<N = usize, E = usize, G = AnyEngine> {
    base: Problem<N, E>,
    engine: G,
    state: State,
    /// Room for a scenario's changes, by index.
    resolved: Vec<(Target, Amount)>,
}

impl<G: Engine> Solver<G> {
    /// `problem`, ready to be changed and solved any number of times. Nothing is solved yet.
    pub fn live<N: Id, E: Id>(&self, problem: &Problem<N, E>, goal: Goal) -> Live<N, E, G> {
        let mut engine = self.engine.clone();
        engine.set_threads(self.threads);
        let state = State::new(
            problem.model().clone(),
            Method { goal, ties: self.ties, threads: self.threads, routes: self.routes },
        );
        Live { base: problem.clone(), engine, state, resolved: Vec::new() }
    }
}

/// Each setter fails, and changes nothing, if it names something unknown or its value is negative
/// or NaN.
#[allow(clippy::missing_errors_doc)]
impl<N: Id, E: Id, G: Engine> Live<N, E, G> {
    #[inline]
    fn set(&mut self, target: Target<N, E>, value: impl IntoAmount) -> Result<(), ProblemError> {
        let (target, value) = target.checked(&self.base, value.into_amount())?;
        self.state.set(target, value);
        Ok(())
    }

    /// Sets an arc's capacity. While that is 0, so is a reverse capacity that was not set itself.
    pub fn set_arc_capacity(
        &mut self,
        arc: E,
        capacity: impl IntoAmount,
    ) -> Result<(), ProblemError> {
        self.set(Target::Arc(arc), capacity)
    }

    /// Sets an arc's capacity from its second node to its first.
    pub fn set_reverse_capacity(
        &mut self,
        arc: E,
        capacity: impl IntoAmount,
    ) -> Result<(), ProblemError> {
        self.set(Target::Reverse(arc), capacity)
    }

    /// Sets a node's capacity, whether or not it had one.
    pub fn set_node_capacity(
        &mut self,
        node: N,
        capacity: impl IntoAmount,
    ) -> Result<(), ProblemError> {
        self.set(Target::Node(node), capacity)
    }

    /// Sets the capacity of the terminal or source at this position.
    pub fn set_terminal_capacity(
        &mut self,
        terminal: usize,
        capacity: impl IntoAmount,
    ) -> Result<(), ProblemError> {
        self.set(Target::Terminal(terminal), capacity)
    }

    /// Sets the requirement of the commodity at this position.
    pub fn set_requirement(
        &mut self,
        commodity: usize,
        requirement: impl IntoAmount,
    ) -> Result<(), ProblemError> {
        self.set(Target::Requirement(commodity), requirement)
    }

    /// Sets the weight of the commodity at this position; its rank, if the problem has priorities.
    pub fn set_weight(
        &mut self,
        commodity: usize,
        weight: impl IntoAmount,
    ) -> Result<(), ProblemError> {
        self.set(Target::Weight(commodity), weight)
    }

    /// Makes all the changes of a scenario, on top of those made so far.
    pub fn apply(&mut self, scenario: &Scenario<N, E>) -> Result<(), ProblemError> {
        scenario.resolve(&self.base, &mut self.resolved)?;
        self.resolved.drain(..).for_each(|(target, value)| self.state.set(target, value));
        Ok(())
    }

    /// Takes back all changes, in time that follows what they touched.
    pub fn reset(&mut self) {
        self.state.reset();
    }

    /// The problem without any change.
    pub fn base(&self) -> &Problem<N, E> {
        &self.base
    }

    /// The problem as it is now. Takes time linear in it.
    ///
    /// # Errors
    /// If the changes do not make a valid problem.
    pub fn problem(&self) -> Result<Problem<N, E>, ProblemError> {
        Problem::of_model(self.base.network(), self.state.model())
    }

    /// Who gets how much now.
    ///
    /// # Errors
    /// As for [`Solver::solve`], or if the changes do not make a valid problem. Further changes
    /// may mend either.
    pub fn solve(&mut self) -> Result<&Allocation, SolveError> {
        self.state.solve(&mut self.engine)
    }

    /// The whole solution now, with arc flows, paths and explanations. Takes linear time more than
    /// [`Live::solve`].
    ///
    /// # Errors
    /// As for [`Live::solve`].
    pub fn solution(&mut self) -> Result<Solution<N, E>, SolveError> {
        self.solve()?;
        let problem = self.problem()?;
        let answer = self.state.answer(problem.model(), &mut self.engine)?;
        Ok(Solution::new(problem, answer))
    }

    /// The solution of the base, with nothing kept for later changes.
    pub(crate) fn into_first_solution(self) -> Result<Solution<N, E>, SolveError> {
        Ok(Solution::new(self.base, self.state.into_first_answer(self.engine)?))
    }

    /// Does now what the first change would, so that clones need not each do it.
    pub(crate) fn warm_up(&mut self) {
        self.state.warm_up(&mut self.engine);
    }
}

impl<N, E, G> fmt::Debug for Live<N, E, G> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Live").finish_non_exhaustive()
    }
}
