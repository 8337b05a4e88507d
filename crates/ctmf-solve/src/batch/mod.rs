//! Many scenarios of one problem, or many problems, on the caller's rayon pool.
//!
//! ```
//! use ctmf_graph::{Commodity, NetworkBuilder, Problem};
//! use ctmf_solve::{Goal, Solver, batch};
//!
//! let mut network = NetworkBuilder::new(2);
//! network.add_arc(0, 1, 4)?;
//! network.add_arc(0, 1, 6)?;
//! let town = Commodity::new(1).requirement(7);
//! let problem = Problem::builder(network.build()?).source(0).commodity(town).build()?;
//!
//! let summary = Solver::new().batch(&problem, Goal::Shortfall)?.summarize(batch::each_arc_out(&problem));
//! assert_eq!(summary.worst()[0], ("2".to_string(), 3.into()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod control;
mod ordered;
mod outcome;
mod sets;
mod summary;

use std::borrow::Cow;
use std::convert::Infallible;
use std::fmt;
use std::sync::Arc;

pub use control::{Control, Status};
pub use ctmf_graph::Scenario;
use ctmf_graph::{Id, Problem};
use ctmf_maxflow::{AnyEngine, Engine};
use ordered::Lead;
pub use outcome::Outcome;
pub use sets::{Scenarios, each_arc_out, samples};
pub use summary::{Statistic, Summary, Tally};

pub use crate::Allocation;
use crate::{Goal, Live, Solution, SolveError, Solver};

impl<G: Engine + 'static> Solver<G> {
    /// Builds and solves `problem`, ready to run scenarios of it.
    ///
    /// # Errors
    /// If the problem lacks a requirement that the goal or the ties need. An unbounded problem is
    /// accepted, since a scenario may bound it.
    pub fn batch<N: Id, E: Id>(
        &self,
        problem: &Problem<N, E>,
        goal: Goal,
    ) -> Result<Batch<N, E, G>, SolveError> {
        let solver = self.clone().threads(1);
        let mut live = solver.live(problem, goal);
        let base = match live.solve() {
            Err(SolveError::Unbounded { .. }) => None,
            solved => Some(solved?.clone()),
        };
        live.warm_up();
        Ok(Batch {
            solver,
            live: Arc::new(live),
            goal,
            base,
            control: Control::new(),
            solutions: false,
        })
    }

    /// Solves unrelated problems on the current rayon pool, and hands each result to `each` in
    /// order, on the calling thread.
    pub fn solve_all<N: Id + Send + Sync, E: Id + Send + Sync>(
        &self,
        problems: impl IntoIterator<Item = Problem<N, E>>,
        goal: Goal,
        control: &Control,
        mut each: impl FnMut(Result<Solution<N, E>, SolveError>),
    ) -> Status {
        let threads = rayon::current_num_threads();
        let workers = vec![|problem| self.solve(&problem, goal); threads];
        let lead = Lead {
            items: 8 * threads,
            size: |_| 1,
            large_results: 8 * threads,
            is_large: |_| true,
        };
        let Ok(status) = ordered::run(problems.into_iter(), lead, control, workers, |result| {
            each(result);
            Ok::<_, Infallible>(())
        });
        status
    }
}

/// A solved base problem, on which to run scenarios. Made by [`Solver::batch`].
///
/// Under `order` and `proportional` ties, each scenario's amounts are those of a cold solve. Under
/// any ties, results do not depend on the number of threads or on the other scenarios.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// use ctmf_solve::{Goal, Solver, batch};
///
/// let study = Solver::new().batch(&problem, Goal::Shortfall)?;
/// study.for_each([batch::Scenario::new("half").arc_capacity(0, 5)], |outcome| {
///     assert_eq!(outcome.result().unwrap().objective(), 107.into());
/// });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Batch<N = usize, E = usize, G = AnyEngine> {
    solver: Solver<G>,
    /// Each worker changes a clone of this.
    live: Arc<Live<N, E, G>>,
    goal: Goal,
    base: Option<Allocation>,
    control: Control,
    solutions: bool,
}

impl<N: Id + Send + Sync, E: Id + Send + Sync, G: Engine> Batch<N, E, G> {
    /// Reports progress to `control`, and stops when that is cancelled.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Sets whether each outcome has its whole [`Solution`], for arcs, paths and explanations.
    /// Each scenario then costs a cold solve, so that its arc flows are those of a solve of its own.
    pub fn solutions(self, solutions: bool) -> Self {
        Self { solutions, ..self }
    }

    /// Solves the scenarios on the current rayon pool, and hands each outcome to `each` in order,
    /// on the calling thread. Memory does not grow with the number of scenarios.
    pub fn for_each(
        &self,
        scenarios: impl IntoIterator<Item = Scenario<N, E>>,
        mut each: impl FnMut(Outcome<N, E>),
    ) -> Status {
        let Ok(status) = self.try_for_each(scenarios, |outcome| {
            each(outcome);
            Ok::<_, Infallible>(())
        });
        status
    }

    /// As [`Batch::for_each`].
    ///
    /// # Errors
    /// The first error of `each`, which stops the batch.
    pub fn try_for_each<X>(
        &self,
        scenarios: impl IntoIterator<Item = Scenario<N, E>>,
        mut each: impl FnMut(Outcome<N, E>) -> Result<(), X>,
    ) -> Result<Status, X> {
        let threads = rayon::current_num_threads();
        let worker = |_| {
            let mut live = None;
            move |scenario| self.solve(scenario, &mut live)
        };
        // A long lead evens out the rare slow scenario, and costs little while most results are
        // the base's own.
        let lead = Lead {
            items: 8192 * threads,
            size: |scenario: &Scenario<N, E>| scenario.change_count().clamp(1, 2048),
            large_results: if self.solutions { 4 } else { 48 } * threads,
            is_large: |solved: &Solved<'_, N, E>| solved.is_large,
        };
        ordered::run(
            scenarios.into_iter(),
            lead,
            &self.control,
            (0..threads).map(worker).collect(),
            |Solved { scenario, result, solution, .. }| {
                each(Outcome { scenario, result: result.map(Cow::into_owned), solution })
            },
        )
    }

    /// The summary of the scenarios; if cancelled, of the first so many.
    pub fn summarize(&self, scenarios: impl IntoIterator<Item = Scenario<N, E>>) -> Summary {
        let mut tally = Tally::new(Summary::new(self.live.base(), self.goal));
        self.for_each(scenarios, |outcome| tally.add(&outcome));
        tally.summary().clone()
    }

    fn solve(
        &self,
        scenario: Scenario<N, E>,
        live: &mut Option<Live<N, E, G>>,
    ) -> Solved<'_, N, E> {
        /// A result with more amounts of its own than this counts against the lead.
        const SMALL: usize = 64;
        let mut solution = None;
        let mut solve = || {
            if self.solutions {
                let mut own = self.solver.live(&scenario.apply(self.live.base())?, self.goal);
                solution = Some(own.solution()?);
                return Ok(Cow::Owned(own.solve()?.clone()));
            }
            let live = live.get_or_insert_with(|| Live::clone(&self.live));
            live.reset();
            live.apply(&scenario)?;
            // The base's own is lent, since threads that cloned it would contend for its count.
            let allocation = live.solve()?;
            let base = self.base.as_ref().filter(|base| base.is_clone_of(allocation));
            Ok(base.map_or_else(|| Cow::Owned(allocation.clone()), Cow::Borrowed))
        };
        let result: Result<Cow<'_, Allocation>, SolveError> = solve();
        let is_large = self.solutions
            || result.as_ref().is_ok_and(|own| own.size_beside(self.base.as_ref()) > SMALL);
        Solved { scenario, result, solution, is_large }
    }
}

/// An outcome on its way from a worker.
struct Solved<'a, N, E> {
    scenario: Scenario<N, E>,
    result: Result<Cow<'a, Allocation>, SolveError>,
    solution: Option<Solution<N, E>>,
    is_large: bool,
}

impl<N, E, G> fmt::Debug for Batch<N, E, G> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Batch").field("goal", &self.goal).finish_non_exhaustive()
    }
}
