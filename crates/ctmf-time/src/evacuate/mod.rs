//! Who is out by when: earliest-arrival flows, in the network expanded over time.
//!
//! | module | job |
//! | --- | --- |
//! | `roads` | the problem as one-way roads of whole steps, from origins to destinations |
//! | `simplify` | fewer of them, with the same answer |
//! | `room` | who can ever get out, and who gets the room where it is short |
//! | `horizon` | bounds on the step by which all are out, and who is left before, from static flows |
//! | `stragglers` | the few places that are still in use in the last steps |
//! | `expansion` | a copy of each node and road for each step at which it can be of use |
//! | `routes` | its flow as routes |
//! | `loops` | later starts in place of their loops |
//! | `plan` | the result |

mod expansion;
mod horizon;
mod loops;
mod plan;
mod roads;
mod room;
mod routes;
mod simplify;
mod stragglers;
mod trip;

use std::fmt;
use std::sync::Arc;

use ctmf_graph::{Amount, Id, IntoAmount, Problem};
use ctmf_maxflow::{AnyEngine, Engine};
use ctmf_solve::{Goal, Limit, Routes, Solution, Solver, Ties};
use expansion::Expansion;
use horizon::{Backlog, Outlook};
pub use plan::Plan;
use roads::Roads;
pub use trip::Trip;

use crate::TimeError;
use crate::error::{ensure, or_negative};

/// Where room is limited, an expansion of at most so many arcs gets the plan with the least total
/// time, which takes a few seconds.
const MOST_REFINED: usize = 400_000;
/// One of at most so many also gets the least time on the road, and so no loops. That takes a moment.
const MOST_DIRECT: usize = 20_000;

/// The quickest way to get each commodity's requirement to the terminals, or from the sources.
///
/// A requirement is a number of people, all ready at step 0, and a terminal's capacity is the total
/// that it can hold. The capacity of an arc or a node is a rate.
///
/// ```
/// use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// use ctmf_solve::Solver;
/// use ctmf_time::Evacuation;
///
/// let mut network = NetworkBuilder::new(2);
/// network.add_arc(0, 1, 4)?;
/// let village = Commodity::new(0).requirement(10);
/// let problem = Problem::builder(network.build()?).terminal(1).commodity(village).build()?;
/// let plan = Evacuation::new(&Solver::new(), &problem, |_| 2)?.solve()?;
/// assert_eq!(plan.arrivals(), [0, 0, 4, 8, 10].map(Into::into));
/// assert_eq!(plan.cleared(), Some(4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Evacuation<G = AnyEngine> {
    solver: Solver<G>,
    problem: Problem,
    times: Vec<Amount>,
    step: Amount,
    per: Amount,
    horizon: Option<usize>,
    has_trips: bool,
    has_delays: bool,
    watcher: Watcher,
}

#[derive(Clone)]
struct Watcher(Arc<dyn Fn(&str) + Send + Sync>);

impl fmt::Debug for Watcher {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Watcher").finish_non_exhaustive()
    }
}

impl<G: Engine> Evacuation<G> {
    /// With each arc's travel `time`, in steps of 1.
    ///
    /// # Errors
    /// If a time is negative, unlimited or NaN, or a commodity has no requirement.
    pub fn new<N: Id, E: Id, A: IntoAmount>(
        solver: &Solver<G>,
        problem: &Problem<N, E>,
        mut time: impl FnMut(E) -> A,
    ) -> Result<Self, TimeError> {
        let times = problem.network().arc_refs().map(|arc| {
            let time = time(arc.id())
                .into_amount()
                .ok()
                .filter(|time| !time.is_negative() && !time.is_unlimited());
            time.ok_or_else(|| {
                TimeError::Invalid(format!(
                    "the time of arc {} must be finite, and 0 or more",
                    arc.name()
                ))
            })
        });
        let times = times.collect::<Result<_, _>>()?;
        if let Some(own) = problem.commodities().find(|own| own.requirement().is_unlimited()) {
            let name = own.name();
            let text =
                format!("commodity {name} has no requirement, which here is its number of people");
            return Err(TimeError::MissingRequirement { commodity: own.index(), text });
        }
        let (solver, problem) = (solver.clone().routes(Routes::Any), problem.by_index());
        Ok(Self {
            solver,
            problem,
            times,
            step: Amount::ONE,
            per: Amount::ONE,
            horizon: None,
            has_trips: false,
            has_delays: false,
            watcher: Watcher(Arc::new(|_| ())),
        })
    }

    /// Sets how long a step lasts. Travel times are rounded up to whole steps.
    pub fn step(self, step: impl IntoAmount) -> Self {
        Self { step: or_negative(step), ..self }
    }

    /// Sets the time that a capacity is the rate for.
    pub fn per(self, per: impl IntoAmount) -> Self {
        Self { per: or_negative(per), ..self }
    }

    /// Stops at this step. Weights then decide who is out by then.
    pub fn horizon(self, steps: usize) -> Self {
        Self { horizon: Some(steps), ..self }
    }

    /// Sets whether the plan keeps its [trips](Plan::trips).
    pub fn trips(self, has_trips: bool) -> Self {
        Self { has_trips, ..self }
    }

    /// Sets whether the plan has its [delays](Plan::delays), which take one more solve.
    pub fn delays(self, has_delays: bool) -> Self {
        Self { has_delays, ..self }
    }

    /// Calls `watcher` as each stage begins, with words for people that may change between releases.
    pub fn watch(self, watcher: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { watcher: Watcher(Arc::new(watcher)), ..self }
    }

    /// Finds the plan. Takes about one maximum flow in the expansion, and several where the room
    /// at the destinations binds.
    ///
    /// # Errors
    /// If the step or the unit of the rates is not above 0, or the expansion would be too large.
    pub fn solve(&self) -> Result<Plan, TimeError> {
        for (name, value) in [("the step", &self.step), ("the time that rates are for", &self.per)]
        {
            ensure!(
                *value > Amount::ZERO && !value.is_unlimited(),
                "{name} must be finite and above 0"
            );
        }
        let progress = &*self.watcher.0;
        progress("finding the horizon");
        let mut roads = Roads::new(&self.problem, &self.times, &self.step, &self.per);
        let mut ever = room::ever_out(&roads, &self.solver)?;
        let shares = self.horizon.map(|last| room::shares(&roads, &self.solver, &ever, last));
        let shares = shares.transpose()?.flatten();
        if let Some(shares) = &shares {
            (roads, ever) = (roads.asking(shares.iter().cloned()), shares.clone());
        }
        let total: Amount = ever.iter().sum();
        let Outlook { mut least, likely: mut last, backlogs } =
            horizon::outlook(&roads, &ever, self.horizon)?;
        let (expansion, solution, is_earliest) = loop {
            let expansion = Expansion::new(&roads, last)?;
            if let Some((thinned, solution)) = self.earliest_thinned(&expansion, &backlogs)? {
                if solution.flows().sum::<Amount>() == total {
                    break (thinned, solution, true);
                }
            } else {
                progress(&expansion.task());
                if let Some(solution) = self.earliest(&expansion, &total)? {
                    // Others, who have no share, might have been sooner.
                    break (expansion, solution, shares.is_none());
                } else if (self.problem.has_sources() || !roads.has_room())
                    && let Some((expansion, solution)) = self.quickest(expansion, least, &total)?
                {
                    break (expansion, solution, false);
                }
            }
            least = last + 1;
            last = horizon::enough(&roads, &total, self.horizon)?.max(least);
        };
        progress("following each group");
        if !is_earliest
            && solution.flows().sum::<Amount>() < total
            && solution.flows().zip(&ever).any(|(out, ever)| out > *ever)
        {
            ever = room::ever_out_after(&roads, &self.solver, &Vec::from_iter(solution.flows()))?;
        }
        let mut plan = Plan::new(&expansion, solution, is_earliest, &ever, self.has_trips);
        if self.has_delays
            && let Some(before) = plan.cleared().map_or(Some(last), |step| step.checked_sub(1))
        {
            progress("finding what holds it up");
            plan.delays = self.delays_at(&Expansion::new(&roads, before)?)?;
        }
        Ok(plan)
    }

    /// The earliest-arrival flow of `whole`, found without the late copies that no one seems to need.
    /// `None` if that would spare less than a tenth of it, or if they are needed after all.
    fn earliest_thinned<'a>(
        &self,
        whole: &Expansion<'a>,
        backlogs: &[Backlog],
    ) -> Result<Option<(Expansion<'a>, Solution)>, TimeError> {
        let (roads, last) = (whole.roads, whole.last);
        let is_plain =
            !self.problem.has_sources() && roads.has_room() && self.horizon != Some(last);
        if !is_plain || whole.arc_count() <= MOST_REFINED {
            return Ok(None);
        }
        let thinned =
            Expansion::thinned(roads, last, stragglers::deadlines(roads, backlogs, last)?);
        if 10 * thinned.arc_count() > 9 * whole.arc_count() {
            return Ok(None);
        }
        (self.watcher.0)(&thinned.task());
        let problem = thinned.by_arrival(&roads.people())?;
        let solution = self.solver.clone().ties(Ties::Order).solve(&problem, Goal::Shortfall)?;
        Ok((!thinned.takes_shortcut(&solution)).then_some((thinned, solution)))
    }

    fn by_weight(&self, expansion: &Expansion<'_>) -> Result<Solution, TimeError> {
        Ok(self.solver.solve(&expansion.by_weight()?, Goal::Shortfall)?)
    }

    /// The earliest-arrival flow, unless that would overfill a destination or need more steps.
    fn earliest(
        &self,
        expansion: &Expansion<'_>,
        total: &Amount,
    ) -> Result<Option<Solution>, TimeError> {
        let (roads, solver) = (expansion.roads, self.solver.clone().ties(Ties::Order));
        if self.problem.has_sources() {
            return Ok(None);
        }
        let mut people = roads.people();
        // The best departures and the best arrivals can be had at once (Minieka, 1973).
        if self.horizon == Some(expansion.last) {
            people = self.by_weight(expansion)?.flows().collect();
        }
        let problem = expansion.by_arrival(&people)?;
        let solution = if expansion.arc_count() <= MOST_DIRECT {
            solver
                .routes(Routes::Cheapest)
                .solve(&expansion.timed(problem, true)?, Goal::Shortfall)?
        } else {
            solver.solve(&problem, Goal::Shortfall)?
        };
        let fits = roads.destinations.iter().enumerate().all(|(own, site)| {
            site.1.is_unlimited() || expansion.arrived_at(own, &solution) <= site.1
        });
        let is_whole =
            self.horizon == Some(expansion.last) || solution.flows().sum::<Amount>() == *total;
        Ok((fits && is_whole && (roads.has_room() || self.horizon != Some(expansion.last)))
            .then_some(solution))
    }

    /// A flow that is out in the fewest steps, or else the best by the horizon. It takes no fewer
    /// than `least`. `None` if it needs more than the expansion has, and may have more.
    fn quickest<'a>(
        &self,
        mut expansion: Expansion<'a>,
        mut least: usize,
        total: &Amount,
    ) -> Result<Option<(Expansion<'a>, Solution)>, TimeError> {
        let mut solution = self.by_weight(&expansion)?;
        let clears = |solution: &Solution| solution.flows().sum::<Amount>() == *total;
        if !clears(&solution) && self.horizon != Some(expansion.last) {
            return Ok(None);
        }
        while clears(&solution) && least < expansion.last {
            let shorter = Expansion::new(expansion.roads, least.midpoint(expansion.last))?;
            (self.watcher.0)(&shorter.task());
            match self.by_weight(&shorter)? {
                sooner if clears(&sooner) => (expansion, solution) = (shorter, sooner),
                _ => least = shorter.last + 1,
            }
        }
        if expansion.arc_count() <= MOST_REFINED {
            let problem =
                expansion.timed(expansion.by_weight()?, expansion.arc_count() <= MOST_DIRECT)?;
            solution =
                self.solver.clone().routes(Routes::Cheapest).solve(&problem, Goal::Shortfall)?;
        }
        Ok(Some((expansion, solution)))
    }

    /// What is full in the cuts that keep some from being out by the expansion's last step.
    fn delays_at(&self, expansion: &Expansion<'_>) -> Result<Vec<(Limit, usize)>, TimeError> {
        let (explanation, mut steps) = (
            self.solver.solve(&expansion.by_weight()?, Goal::Feasible)?.explain(),
            std::collections::BTreeMap::new(),
        );
        for &limit in explanation.bottlenecks().iter().flat_map(|own| own.cut()) {
            expansion
                .limit_of(limit)
                .into_iter()
                .for_each(|limit| *steps.entry(limit).or_insert(0) += 1);
        }
        let mut delays = Vec::from_iter(steps);
        delays.sort_by_key(|delay| std::cmp::Reverse(delay.1));
        Ok(delays)
    }
}
