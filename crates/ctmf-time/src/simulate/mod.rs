//! Solving each period of a timeline, in one run or in many samples.
//!
//! | module | job |
//! | --- | --- |
//! | `model` | the problem with each store as a supply and two commodities |
//! | `failures` | which items are down in which periods of a sample |
//! | `blocks` | the worst of each profile over blocks of periods |
//! | `walk` | some samples through all periods, solving only where that can matter |
//! | `foresight` | all periods of a sample as one problem |
//! | `record` | the exact sums that results are made of |

mod blocks;
mod failures;
mod foresight;
mod gauge;
mod model;
mod record;
mod walk;

use std::ops::Range;
use std::sync::Arc;

use ctmf_graph::Id;
use ctmf_maxflow::{AnyEngine, Engine};
use ctmf_solve::Solver;
use ctmf_solve::batch::Control;
use model::Model;
use rayon::prelude::*;
pub use record::{Estimate, Losses, Record};

use crate::{TimeError, Timeline};

/// So many samples share the work of setting up each block of periods.
const MOST_TOGETHER: u64 = 128;

/// The least weighted shortfall in each period of a [`Timeline`]. The crate's first page has an
/// example.
#[derive(Clone)]
#[must_use]
pub struct Simulation<G = AnyEngine> {
    solver: Solver<G>,
    model: Arc<Model>,
    seed: Option<u64>,
    has_foresight: bool,
    has_series: bool,
    control: Control,
}

impl<G: Engine> Simulation<G> {
    /// A simulation in which nothing fails.
    ///
    /// # Errors
    /// If the timeline is not valid, or a commodity has no requirement.
    pub fn new<N: Id, E: Id>(
        solver: &Solver<G>,
        timeline: &Timeline<N, E>,
    ) -> Result<Self, TimeError> {
        let (solver, model) = (solver.clone(), Arc::new(Model::new(timeline.by_index())?));
        Ok(Self {
            solver,
            model,
            seed: None,
            has_foresight: false,
            has_series: false,
            control: Control::new(),
        })
    }

    /// Lets items fail. What happens in a sample depends only on `seed` and the sample's number.
    pub fn sampled(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Sets whether all periods are solved as one problem, which gives the least weighted shortfall
    /// that any operation of the stores could reach.
    pub fn foresight(self, has_foresight: bool) -> Self {
        Self { has_foresight, ..self }
    }

    /// Sets whether the record has each commodity's flow and each store's content in each period.
    pub fn series(self, has_series: bool) -> Self {
        Self { has_series, ..self }
    }

    /// Lets `control` count the samples, and cancel.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Whether anything has a chance to fail.
    pub fn can_fail(&self) -> bool {
        self.model.risks.as_ref().map_or(true, |risks| !risks.is_empty())
    }

    /// Whether a store has a weight that counts for nothing, as all do under foresight.
    pub fn ignores_weights(&self) -> bool {
        self.has_foresight
            && self.model.timeline.course.stores.iter().any(|store| store.own.weight.is_some())
    }

    /// The record of no samples, to merge others into.
    pub fn empty_record(&self) -> Record {
        Record::new(&self.model, self.seed.is_some(), self.has_series, self.solver.counts_costs())
    }

    /// Runs the samples with these numbers on the current rayon pool; `0..1` if it is not sampled.
    /// The record is the same on any number of threads, and however the range is cut up.
    ///
    /// Time is at most linear in the periods and the samples, and memory does not grow with samples.
    ///
    /// # Errors
    /// If some period has no answer, foresight cannot be had, or the run is cancelled.
    pub fn run(&self, samples: Range<u64>) -> Result<Record, TimeError> {
        if self.seed.is_some() {
            self.model.risks.as_ref().map_err(Clone::clone)?;
        }
        if self.has_foresight {
            foresight::check(&self.model)?;
        }
        let count = samples.end.saturating_sub(samples.start);
        let threads = rayon::current_num_threads() as u64;
        let most = if self.has_foresight { 1 } else { MOST_TOGETHER };
        let groups = count.div_ceil(most).next_multiple_of(threads).min(count);
        let start = |group: u64| {
            samples.start + (u128::from(group) * u128::from(count) / u128::from(groups)) as u64
        };
        let run = |group: u64| {
            let (numbers, mut record) = (start(group)..start(group + 1), self.empty_record());
            if self.has_foresight {
                foresight::run(self, numbers.start, &mut record)?;
            } else {
                walk::run(self, numbers.clone(), &mut record)?;
            }
            numbers.for_each(|_| self.control.count_one());
            Ok(record)
        };
        // Starting from an empty record would copy every series once more.
        (0..groups)
            .into_par_iter()
            .map(run)
            .try_reduce_with(|mut all, later| all.merge(&later).map(|()| all))
            .unwrap_or_else(|| Ok(self.empty_record()))
    }
}

impl<G> std::fmt::Debug for Simulation<G> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Simulation").finish_non_exhaustive()
    }
}
