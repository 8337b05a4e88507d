//! The results of a simulation, in exact sums so that parts merge without loss.

use std::collections::BTreeMap;

use ctmf_graph::{Amount, Id, IntoAmount};
use serde::{Deserialize, Serialize};

use super::model::Model;
use crate::error::ensure;
use crate::{Quantity, TimeError, Timeline};

const FORMAT: u32 = 1;

/// The sum of a quantity over samples, and that of its squares.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Sums(Amount, Amount);

impl Sums {
    fn add(&mut self, value: &Amount) {
        self.merge(&Self(value.clone(), value * value));
    }

    fn merge(&mut self, other: &Self) {
        self.0 += &other.0;
        self.1 += &other.1;
    }
}

/// A quantity over the samples.
#[derive(Clone, Copy, Debug)]
pub struct Estimate<'a> {
    sums: &'a Sums,
    record: &'a Record,
}

impl Estimate<'_> {
    /// The mean: exact for one sample, and otherwise to the precision of a float.
    pub fn mean(&self) -> Amount {
        self.record.mean(&self.sums.0)
    }

    /// One standard error of the mean: 0 if nothing was sampled, and NaN from a single sample.
    pub fn error(&self) -> f64 {
        let (count, Sums(total, squares)) = (self.record.samples, self.sums);
        let spread = &(squares * &count.into()) - &(total * total);
        if self.record.is_sampled {
            (spread.to_f64() / (count as f64 - 1.0)).sqrt() / count as f64
        } else {
            0.0
        }
    }
}

/// What one commodity, or all together, went without.
#[derive(Clone, Copy, Debug)]
pub struct Losses<'a> {
    sums: &'a [Sums; 3],
    record: &'a Record,
}

impl<'a> Losses<'a> {
    /// The amount unserved, as rate times step: the expected unserved energy (EUE).
    pub fn shortfall(&self) -> Estimate<'a> {
        Estimate { sums: &self.sums[0], record: self.record }
    }

    /// The periods with a shortfall: the loss of load expectation (LOLE).
    pub fn short_periods(&self) -> Estimate<'a> {
        Estimate { sums: &self.sums[1], record: self.record }
    }

    /// The runs of such periods: the loss of load frequency (LOLF).
    pub fn events(&self) -> Estimate<'a> {
        Estimate { sums: &self.sums[2], record: self.record }
    }
}

/// The losses of one sample so far.
#[derive(Default)]
struct Count {
    shortfall: Amount,
    periods: u64,
    events: u64,
    /// The period after the latest short one.
    next: Option<usize>,
}

impl Count {
    fn add(&mut self, period: usize, shortfall: &Amount) {
        self.shortfall += shortfall;
        self.periods += 1;
        self.events += u64::from(self.next.replace(period + 1) != Some(period));
    }

    fn add_to(self, sums: &mut [Sums; 3]) {
        let values = [self.shortfall, self.periods.into(), self.events.into()];
        sums.iter_mut().zip(values).for_each(|(sums, value)| sums.add(&value));
    }
}

/// One sample so far.
#[derive(Default)]
pub(super) struct Run {
    pub(super) cost: Amount,
    objective: Amount,
    total: Count,
    /// Empty until someone is short.
    commodities: Vec<Count>,
}

/// Sums by period, for each of some items. A list is empty until it has something in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Series(Vec<Vec<Amount>>);

impl Series {
    fn add(&mut self, item: usize, period: usize, value: &Amount) {
        let own = &mut self.0[item];
        match own.get_mut(period) {
            _ if value.is_zero() => {}
            Some(sum) => *sum += value,
            None => {
                own.resize_with(period, Amount::default);
                own.push(value.clone());
            }
        }
    }

    fn get(&self, item: usize, period: usize) -> &Amount {
        const ZERO: &Amount = &Amount::ZERO;
        self.0[item].get(period).unwrap_or(ZERO)
    }
}

/// What some samples of a [`Simulation`](crate::Simulation) come to. Commodities and stores go by
/// their positions; a method given a position that does not exist panics.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record {
    #[serde(deserialize_with = "known_format")]
    format: u32,
    periods: usize,
    samples: u64,
    is_sampled: bool,
    objective: Sums,
    cost: Option<Sums>,
    total: [Sums; 3],
    commodities: Vec<[Sums; 3]>,
    /// For each period with a shortfall: the weighted and the plain one, and the samples that have it.
    short: BTreeMap<usize, [Amount; 3]>,
    /// What each commodity lacks, and each store to be full. Most periods add nothing to either.
    series: Option<[Series; 2]>,
}

fn known_format<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        FORMAT => Ok(FORMAT),
        format => {
            Err(serde::de::Error::custom(format!("record format {format} needs a newer ctmf")))
        }
    }
}

impl Record {
    pub(super) fn new(model: &Model, is_sampled: bool, has_series: bool, has_cost: bool) -> Self {
        let counts = [model.base().commodity_count(), model.gauges.len()];
        Self {
            format: FORMAT,
            periods: model.timeline.periods(),
            samples: 0,
            is_sampled,
            objective: Sums::default(),
            cost: has_cost.then(Sums::default),
            total: Default::default(),
            commodities: vec![Default::default(); counts[0]],
            short: BTreeMap::new(),
            series: has_series.then(|| counts.map(|count| Series(vec![Vec::new(); count]))),
        }
    }

    /// Adds the commodities that are short in a period, each with its rate times the step.
    pub(super) fn add_period(
        &mut self,
        model: &Model,
        run: &mut Run,
        period: usize,
        shortfalls: impl Iterator<Item = (usize, Amount)>,
    ) {
        let (base, mut weighted, mut total) = (model.base(), Amount::ZERO, Amount::ZERO);
        shortfalls.for_each(|(commodity, shortfall)| {
            run.commodities.resize_with(base.commodity_count(), Count::default);
            run.commodities[commodity].add(period, &shortfall);
            weighted += &(&if base.has_priorities() {
                Amount::ONE
            } else {
                base.commodity(commodity).weight()
            } * &shortfall);
            total += &shortfall;
            self.series.iter_mut().for_each(|series| series[0].add(commodity, period, &shortfall));
        });
        if !total.is_zero() {
            run.objective += &weighted;
            run.total.add(period, &total);
            self.add_short(period, &[weighted, total, Amount::ONE]);
        }
    }

    fn add_short(&mut self, period: usize, values: &[Amount; 3]) {
        self.short
            .entry(period)
            .or_default()
            .iter_mut()
            .zip(values)
            .for_each(|(sum, value)| *sum += value);
    }

    pub(super) fn add_content(
        &mut self,
        model: &Model,
        store: usize,
        period: usize,
        content: &Amount,
    ) {
        if let Some(series) = &mut self.series {
            series[1].add(store, period, &(&model.gauges[store].own.capacity - content));
        }
    }

    pub(super) fn add_run(&mut self, run: Run) {
        self.samples += 1;
        self.objective.add(&run.objective);
        self.cost.iter_mut().for_each(|cost| cost.add(&run.cost));
        run.total.add_to(&mut self.total);
        run.commodities
            .into_iter()
            .zip(&mut self.commodities)
            .for_each(|(count, sums)| count.add_to(sums));
    }

    /// Adds the samples of `other`, in any order.
    ///
    /// # Errors
    /// If it is plainly the record of another simulation.
    pub fn merge(&mut self, other: &Self) -> Result<(), TimeError> {
        let shape = |own: &Self| {
            let series = own.series.as_ref().map(|series| series.each_ref().map(|own| own.0.len()));
            (own.periods, own.is_sampled, own.cost.is_some(), own.commodities.len(), series)
        };
        let fits = other.short.keys().all(|&period| period < self.periods);
        ensure!(shape(self) == shape(other) && fits, "the records are of different simulations");
        self.samples += other.samples;
        self.objective.merge(&other.objective);
        self.cost.iter_mut().zip(&other.cost).for_each(|(own, other)| own.merge(other));
        let own = self.commodities.iter_mut().chain([&mut self.total]).flatten();
        own.zip(other.commodities.iter().chain([&other.total]).flatten())
            .for_each(|(own, other)| own.merge(other));
        other.short.iter().for_each(|(&period, values)| self.add_short(period, values));
        for (own, other) in self.series.iter_mut().flatten().zip(other.series.iter().flatten()) {
            for (item, values) in other.0.iter().enumerate() {
                values.iter().enumerate().for_each(|(period, value)| own.add(item, period, value));
            }
        }
        Ok(())
    }

    fn mean(&self, total: &Amount) -> Amount {
        match self.samples {
            0 | 1 => total.clone(),
            count => (total.to_f64() / count as f64).into_amount().unwrap_or_default(),
        }
    }

    /// The number of samples.
    pub fn samples(&self) -> u64 {
        self.samples
    }

    /// Whether items could fail.
    pub fn is_sampled(&self) -> bool {
        self.is_sampled
    }

    /// The weighted amount unserved.
    pub fn objective(&self) -> Estimate<'_> {
        Estimate { sums: &self.objective, record: self }
    }

    /// The total cost, if the routes are the cheapest.
    pub fn cost(&self) -> Option<Estimate<'_>> {
        Some(Estimate { sums: self.cost.as_ref()?, record: self })
    }

    /// The losses of all commodities together. A period is short if anyone is.
    pub fn total(&self) -> Losses<'_> {
        Losses { sums: &self.total, record: self }
    }

    /// The losses of one commodity.
    pub fn commodity(&self, commodity: usize) -> Losses<'_> {
        Losses { sums: &self.commodities[commodity], record: self }
    }

    /// Each period that was ever short, the worst by weighted shortfall first: with its mean
    /// shortfall, and the share of the samples in which it was short.
    pub fn worst_periods(&self) -> Vec<(usize, Amount, f64)> {
        let mut periods: Vec<_> = self.short.iter().collect();
        periods.sort_by(|first, second| second.1.cmp(first.1));
        periods
            .into_iter()
            .map(|(&period, [_, total, count])| {
                (period, self.mean(total), count.to_f64() / self.samples as f64)
            })
            .collect()
    }

    /// A commodity's mean rate in each period of `timeline`, which must be the one simulated. `None`
    /// without series.
    pub fn flows<N: Id, E: Id>(
        &self,
        timeline: &Timeline<N, E>,
        commodity: usize,
    ) -> Option<Vec<Amount>> {
        let (lacks, course) = (&self.series.as_ref()?[0], &timeline.course);
        let (profile, base) = (
            course.profile(Quantity::Requirement(commodity)),
            timeline.problem().requirement(commodity),
        );
        let flow = |period| {
            let (asked, lack) =
                (profile.map_or(&base, |values| values.at(period)), lacks.get(commodity, period));
            if lack.is_zero() {
                return asked.clone();
            }
            // Only with foresight can the quotient have more digits than these.
            let rate = lack.divided_by(&course.step, lack.decimals() + 15).unwrap_or_default();
            self.mean(&(&(asked * &self.samples.into()) - &rate))
        };
        Some((0..self.periods).map(flow).collect())
    }

    /// A store's mean content at the end of each period of `timeline`. `None` without series.
    pub fn contents<N: Id, E: Id>(
        &self,
        timeline: &Timeline<N, E>,
        store: usize,
    ) -> Option<Vec<Amount>> {
        let (lacks, full) = (
            &self.series.as_ref()?[1],
            &timeline.course.stores[store].own.capacity * &self.samples.into(),
        );
        Some(
            (0..self.periods)
                .map(|period| self.mean(&(&full - lacks.get(store, period))))
                .collect(),
        )
    }

    /// Whether it has flows and contents.
    pub fn has_series(&self) -> bool {
        self.series.is_some()
    }
}
