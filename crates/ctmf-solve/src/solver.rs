//! The options of a solve, and the three problems.

use ctmf_graph::{Id, Problem};
use ctmf_maxflow::{AnyEngine, Engine};

use crate::{Goal, Routes, Solution, SolveError, Ties};

/// The flows with the largest weighted sum, with default options.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// assert_eq!(ctmf_solve::maximize(&problem)?.objective(), 604.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a commodity could send without bound.
pub fn maximize<N: Id, E: Id>(problem: &Problem<N, E>) -> Result<Solution<N, E>, SolveError> {
    Solver::new().solve(problem, Goal::Maximize)
}

/// Whether all requirements can be met at once, with default options. Ask the result
/// [`Solution::is_feasible`], and [`Solution::infeasibility`] for the proof if not.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// assert!(!ctmf_solve::feasible(&problem)?.is_feasible());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a commodity has no requirement.
pub fn feasible<N: Id, E: Id>(problem: &Problem<N, E>) -> Result<Solution<N, E>, SolveError> {
    Solver::new().solve(problem, Goal::Feasible)
}

/// The flows with the least weighted shortfall, with default options.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// assert_eq!(ctmf_solve::shortfall(&problem)?.shortfall(1), Some(3.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    pub(crate) threads: usize,
    pub(crate) routes: Routes,
}

impl Solver {
    /// The `auto` engine, ties by order, and one thread.
    pub fn new() -> Self {
        Self { engine: AnyEngine::auto(), ties: Ties::default(), threads: 1, routes: Routes::Any }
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
        Solver { engine, ties: self.ties, threads: self.threads, routes: self.routes }
    }

    /// Sets how equals share.
    pub fn ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Sets which routes are found. With the cheapest, every solve is from scratch, in batches and
    /// live problems too.
    ///
    /// ```
    /// use ctmf_graph::{Commodity, NetworkBuilder, Problem};
    /// use ctmf_solve::{Goal, Routes, Solver};
    ///
    /// let mut network = NetworkBuilder::new(2);
    /// let [long, _short] = [network.add_arc(0, 1, 9)?, network.add_arc(0, 1, 3)?];
    /// let builder = Problem::builder(network.build()?).terminal(1).commodity(Commodity::new(0).requirement(5));
    /// let problem = builder.build()?.with_arc_costs(|arc| if arc == long { 10 } else { 1 })?;
    /// let solution = Solver::new().routes(Routes::Cheapest).solve(&problem, Goal::Shortfall)?;
    /// assert_eq!(solution.cost(), Some(23.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn routes(self, routes: Routes) -> Self {
        Self { routes, ..self }
    }

    /// Whether it finds the cheapest routes.
    pub fn counts_costs(&self) -> bool {
        self.routes == Routes::Cheapest
    }

    /// Lets one solve use up to `threads` threads of the current rayon pool. That helps most where
    /// pieces of the network share only the terminal, and a large connected one a little. The answer
    /// stays the same, arc by arc.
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
        self.live(problem, goal).into_first_solution()
    }
}
