//! Stores, as they are given.

use ctmf_graph::{Amount, IntoAmount};
use serde::{Deserialize, Serialize};

use crate::TimeError;
use crate::error::{ensure, or_negative};
use crate::timeline::Chances;

/// A battery, a reservoir or a tank. Its rates count at the network's side.
///
/// In each period it is a supply of what it can discharge, a commodity that asks to *keep* that,
/// and a commodity that asks to *fill*. Both rank at its weight, after real commodities of that
/// weight; without one, after all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Store<N = usize> {
    pub(crate) node: N,
    pub(crate) own: StoreData,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StoreData {
    pub(crate) name: Option<String>,
    pub(crate) capacity: Amount,
    pub(crate) initial: Amount,
    pub(crate) charge: Amount,
    pub(crate) discharge: Amount,
    pub(crate) efficiencies: [Amount; 2],
    pub(crate) weight: Option<Amount>,
    pub(crate) outage: f64,
    pub(crate) mean_times: Option<(f64, f64)>,
}

impl<N> Store<N> {
    /// An empty store without losses or limits to its rates.
    pub fn new(node: N, capacity: impl IntoAmount) -> Self {
        let own = StoreData {
            name: None,
            capacity: or_negative(capacity),
            initial: Amount::ZERO,
            charge: Amount::UNLIMITED,
            discharge: Amount::UNLIMITED,
            efficiencies: [Amount::ONE; 2],
            weight: None,
            outage: 0.0,
            mean_times: None,
        };
        Self { node, own }
    }

    /// Names it. Otherwise it goes by its node's name.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.own.name = Some(name.into());
        self
    }

    /// Sets what it holds at the start.
    pub fn initial(mut self, content: impl IntoAmount) -> Self {
        self.own.initial = or_negative(content);
        self
    }

    /// Sets the highest rates at which it takes in and gives out.
    pub fn rates(mut self, charge: impl IntoAmount, discharge: impl IntoAmount) -> Self {
        (self.own.charge, self.own.discharge) = (or_negative(charge), or_negative(discharge));
        self
    }

    /// Sets the shares that are not lost on the way in and on the way out.
    pub fn efficiencies(mut self, charge: impl IntoAmount, discharge: impl IntoAmount) -> Self {
        self.own.efficiencies = [or_negative(charge), or_negative(discharge)];
        self
    }

    /// Sets its weight; its rank, if the problem has priorities.
    pub fn weight(mut self, weight: impl IntoAmount) -> Self {
        self.own.weight = Some(or_negative(weight));
        self
    }

    /// Sets the probability that it is out in any one period of a sample.
    pub fn outage(mut self, probability: f64) -> Self {
        self.own.outage = probability;
        self
    }

    /// Sets its mean times to failure and to repair, which count in place of an outage probability.
    pub fn failure(mut self, mttf: f64, mttr: f64) -> Self {
        self.own.mean_times = Some((mttf, mttr));
        self
    }
}

impl StoreData {
    pub(crate) fn check(&self, name: &str) -> Result<(), TimeError> {
        let is_finite = |amount: &Amount| !amount.is_negative() && !amount.is_unlimited();
        ensure!(
            is_finite(&self.capacity),
            "store {name}: its capacity must be finite, and 0 or more"
        );
        ensure!(!self.initial.is_negative(), "store {name}: its initial content must be 0 or more");
        ensure!(
            self.initial <= self.capacity,
            "store {name}: it cannot start with {} if it holds {}",
            self.initial,
            self.capacity
        );
        ensure!(
            !self.charge.is_negative() && !self.discharge.is_negative(),
            "store {name}: its rates must be 0 or more"
        );
        ensure!(
            self.efficiencies.iter().all(|share| Amount::ZERO < *share && *share <= Amount::ONE),
            "store {name}: an efficiency must be above 0 and at most 1"
        );
        ensure!(
            self.weight.iter().all(is_finite),
            "store {name}: its weight must be finite, and 0 or more"
        );
        ensure!(
            (0.0..=1.0).contains(&self.outage),
            "store {name}: its outage is not a probability between 0 and 1"
        );
        Ok(())
    }

    pub(crate) fn chances(&self, step: &Amount, name: &str) -> Result<Option<Chances>, TimeError> {
        Chances::of(self.outage, self.mean_times, step, || format!("store {name}"))
    }
}
