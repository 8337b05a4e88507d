//! Statistics over many scenarios, in exact sums so that parts merge without loss.

use ctmf_graph::{Amount, Id, Problem};
use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::{Allocation, Goal};

/// How many of the worst and of the failed scenarios are kept by name.
const NAMED: usize = 10;

/// Sums over the scenarios in which a quantity is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Sums {
    count: u64,
    total: Amount,
    squares: Amount,
    lowest: Amount,
    highest: Amount,
}

impl Sums {
    #[inline]
    fn add(&mut self, value: &Amount, times: u64) {
        if !value.is_zero() {
            let total = if times == 1 { value.clone() } else { value * &times.into() };
            self.include(times, &total, &(&total * value), [value, value]);
        }
    }

    fn merge(&mut self, other: &Self) {
        if other.count > 0 {
            self.include(
                other.count,
                &other.total,
                &other.squares,
                [&other.lowest, &other.highest],
            );
        }
    }

    #[inline]
    fn include(
        &mut self,
        count: u64,
        total: &Amount,
        squares: &Amount,
        [lowest, highest]: [&Amount; 2],
    ) {
        if self.count == 0 || *lowest < self.lowest {
            self.lowest = lowest.clone();
        }
        if *highest > self.highest {
            self.highest = highest.clone();
        }
        self.count += count;
        self.total += total;
        self.squares += squares;
    }
}

/// One quantity over the scenarios that were solved. A mean of none, and a standard error of fewer
/// than two, is NaN. Standard errors have meaning only for sampled scenarios.
#[derive(Clone, Copy, Debug)]
pub struct Statistic<'a> {
    sums: &'a Sums,
    count: u64,
}

impl Statistic<'_> {
    /// The fraction of scenarios in which it is above zero.
    pub fn probability(&self) -> f64 {
        self.sums.count as f64 / self.count as f64
    }

    /// The standard error of that fraction.
    pub fn probability_error(&self) -> f64 {
        let probability = self.probability();
        (probability * (1.0 - probability) / (self.count as f64 - 1.0)).sqrt()
    }

    /// Its mean.
    pub fn mean(&self) -> f64 {
        self.sums.total.to_f64() / self.count as f64
    }

    /// The standard error of the mean.
    pub fn mean_error(&self) -> f64 {
        let Sums { total, squares, .. } = self.sums;
        if total.is_unlimited() {
            return f64::NAN;
        }
        let spread = &(&Amount::from(self.count) * squares) - &(total * total);
        (spread.to_f64() / (self.count as f64 - 1.0)).sqrt() / self.count as f64
    }

    /// Its lowest value.
    pub fn lowest(&self) -> Amount {
        if self.sums.count < self.count { Amount::ZERO } else { self.sums.lowest.clone() }
    }

    /// Its highest value.
    pub fn highest(&self) -> Amount {
        self.sums.highest.clone()
    }
}

/// What a batch comes to. Its size does not grow with the number of scenarios.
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
/// let summary = study.summarize(batch::each_arc_out(&problem));
/// assert_eq!(summary.objective().highest(), 607.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    format: Format,
    goal: Goal,
    solved: u64,
    failed: u64,
    rounded: u64,
    objective: Sums,
    total_shortfall: Sums,
    shortfalls: Vec<Sums>,
    /// Kept only when maximizing, where a commodity may have no requirement to fall short of.
    flows: Vec<Sums>,
    worst: Vec<(String, Amount)>,
    failures: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
struct Format;

impl From<Format> for u32 {
    fn from(Format: Format) -> u32 {
        1
    }
}

impl TryFrom<u32> for Format {
    type Error = String;

    fn try_from(format: u32) -> Result<Self, String> {
        if format == u32::from(Self) {
            Ok(Self)
        } else {
            Err(format!("summary format {format} needs a newer ctmf"))
        }
    }
}

impl Summary {
    /// The summary of no scenarios of `problem`.
    pub fn new<N: Id, E: Id>(problem: &Problem<N, E>, goal: Goal) -> Self {
        let sums = vec![Sums::default(); problem.commodity_count()];
        Self {
            format: Format,
            goal,
            solved: 0,
            failed: 0,
            rounded: 0,
            objective: Sums::default(),
            total_shortfall: Sums::default(),
            flows: if goal == Goal::Maximize { sums.clone() } else { Vec::new() },
            shortfalls: sums,
            worst: Vec::new(),
            failures: Vec::new(),
        }
    }

    /// Counts one more scenario.
    ///
    /// # Panics
    /// If the outcome has another number of commodities.
    pub fn add<N: Id, E: Id>(&mut self, outcome: &Outcome<N, E>) {
        if let Some(allocation) = self.note(outcome) {
            self.count(allocation, 1);
        }
    }

    /// Does the part of adding that depends on the scenario's name and turn.
    fn note<'a, N: Id, E: Id>(&mut self, outcome: &'a Outcome<N, E>) -> Option<&'a Allocation> {
        match outcome.result() {
            Ok(allocation) => self.rank(outcome.name(), allocation.objective()),
            Err(error) => {
                self.failed += 1;
                if self.failures.len() < NAMED {
                    self.failures.push((outcome.name().into(), error.to_string()));
                }
            }
        }
        outcome.result().ok()
    }

    fn count(&mut self, allocation: &Allocation, times: u64) {
        assert_eq!(
            allocation.flows().len(),
            self.shortfalls.len(),
            "the outcome is of another problem"
        );
        self.solved += times;
        self.rounded += times * u64::from(allocation.is_rounded());
        self.objective.add(&allocation.objective(), times);
        self.total_shortfall
            .add(&allocation.shortfalls().iter().map(|(_, short)| short).sum(), times);
        allocation
            .shortfalls()
            .iter()
            .for_each(|(commodity, short)| self.shortfalls[*commodity].add(short, times));
        self.flows
            .iter_mut()
            .zip(allocation.flows())
            .for_each(|(sums, flow)| sums.add(&flow, times));
    }

    /// Counts the scenarios of `later`, as if they had been added here in their turn.
    ///
    /// # Panics
    /// If it has another goal or number of commodities.
    pub fn merge(&mut self, later: &Self) {
        let alike = self.goal == later.goal && self.shortfalls.len() == later.shortfalls.len();
        assert!(alike, "the summaries are of different problems");
        self.solved += later.solved;
        self.failed += later.failed;
        self.rounded += later.rounded;
        self.objective.merge(&later.objective);
        self.total_shortfall.merge(&later.total_shortfall);
        self.shortfalls
            .iter_mut()
            .zip(&later.shortfalls)
            .for_each(|(sums, other)| sums.merge(other));
        self.flows.iter_mut().zip(&later.flows).for_each(|(sums, other)| sums.merge(other));
        later.worst.iter().for_each(|(name, objective)| self.rank(name, objective.clone()));
        self.failures
            .extend(later.failures.iter().take(NAMED.saturating_sub(self.failures.len())).cloned());
    }

    fn rank(&mut self, name: &str, objective: Amount) {
        let is_worse = |other: &Amount| {
            if self.goal == Goal::Maximize { objective < *other } else { objective > *other }
        };
        let place = self.worst.partition_point(|(_, other)| !is_worse(other));
        if place < NAMED {
            self.worst.insert(place, (name.into(), objective));
            self.worst.truncate(NAMED);
        }
    }

    fn statistic<'a>(&self, sums: &'a Sums) -> Statistic<'a> {
        Statistic { sums, count: self.solved }
    }

    /// What the scenarios were solved for.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The number of scenarios solved. The statistics cover just these.
    pub fn solved(&self) -> u64 {
        self.solved
    }

    /// The number of scenarios that gave an error.
    pub fn failed(&self) -> u64 {
        self.failed
    }

    /// The number of scenarios whose amounts had to be rounded.
    pub fn rounded(&self) -> u64 {
        self.rounded
    }

    /// The objective.
    pub fn objective(&self) -> Statistic<'_> {
        self.statistic(&self.objective)
    }

    /// The sum of all shortfalls. Its probability is that of anyone being short.
    pub fn total_shortfall(&self) -> Statistic<'_> {
        self.statistic(&self.total_shortfall)
    }

    /// Each commodity's shortfall, in input order.
    pub fn shortfalls(&self) -> impl ExactSizeIterator<Item = Statistic<'_>> {
        self.shortfalls.iter().map(|sums| self.statistic(sums))
    }

    /// Each commodity's flow if the goal is to maximize; otherwise empty.
    pub fn flows(&self) -> impl ExactSizeIterator<Item = Statistic<'_>> {
        self.flows.iter().map(|sums| self.statistic(sums))
    }

    /// The names and objectives of the ten worst scenarios, the worst and then the earliest first.
    pub fn worst(&self) -> &[(String, Amount)] {
        &self.worst
    }

    /// The names and errors of the first ten scenarios that failed.
    pub fn failures(&self) -> &[(String, String)] {
        &self.failures
    }
}

/// A summary in the making. Most scenarios share the base's allocation, so a run of one allocation
/// is counted at once, which is faster than [`Summary::add`].
#[derive(Debug)]
pub struct Tally {
    summary: Summary,
    run: Option<(Allocation, u64)>,
}

impl Tally {
    /// Goes on from `summary`.
    pub fn new(summary: Summary) -> Self {
        Self { summary, run: None }
    }

    /// As [`Summary::add`].
    pub fn add<N: Id, E: Id>(&mut self, outcome: &Outcome<N, E>) {
        match (self.summary.note(outcome), &mut self.run) {
            (None, _) => {}
            (Some(allocation), Some((repeated, times))) if allocation.is_clone_of(repeated) => {
                *times += 1
            }
            (Some(allocation), _) => {
                self.summary();
                self.run = Some((allocation.clone(), 1));
            }
        }
    }

    /// The summary so far.
    pub fn summary(&mut self) -> &Summary {
        if let Some((allocation, times)) = self.run.take() {
            self.summary.count(&allocation, times);
        }
        &self.summary
    }
}
