//! Who gets how much, kept as the differences from a base that many results share.

use std::sync::{Arc, OnceLock};

use ctmf_graph::Amount;
use ctmf_graph::internal::{Column, Model};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Goal;

/// Who gets how much in one scenario, or one state of a [`Live`](crate::Live) problem, which has
/// an example. A clone shares the data.
#[derive(Clone, Debug)]
pub struct Allocation(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    objective: Amount,
    rounded: bool,
    base: Arc<Base>,
    /// By position.
    differences: Vec<Difference>,
    shortfalls: OnceLock<Vec<(usize, Amount)>>,
}

#[derive(Debug)]
struct Base {
    cost: Option<Amount>,
    flows: Column,
    shortfalls: Vec<(usize, Amount)>,
}

/// What a commodity gets and lacks, where that is not as in the base.
#[derive(Debug)]
pub(crate) struct Difference {
    pub(crate) commodity: usize,
    pub(crate) flow: Amount,
    pub(crate) shortfall: Amount,
}

/// What is lacking of `requirement`; 0 if there is none.
#[inline]
pub(crate) fn lack(requirement: &Amount, flow: &Amount) -> Amount {
    if requirement.is_unlimited() { Amount::ZERO } else { requirement - flow }
}

impl Allocation {
    pub(crate) fn new(
        goal: Goal,
        model: &Model,
        flows: Column,
        rounded: bool,
        cost: Option<Amount>,
    ) -> Self {
        let lacks = model
            .commodities
            .iter()
            .zip(flows.iter())
            .map(|(own, flow)| lack(&own.requirement, &flow));
        let shortfalls = lacks.enumerate().filter(|(_, lack)| !lack.is_zero()).collect();
        let objective = goal.objective(model, flows.iter());
        Self::of_parts(objective, rounded, Arc::new(Base { cost, flows, shortfalls }), Vec::new())
    }

    fn of_parts(
        objective: Amount,
        rounded: bool,
        base: Arc<Base>,
        differences: Vec<Difference>,
    ) -> Self {
        Self(Arc::new(Shared {
            objective,
            rounded,
            base,
            differences,
            shortfalls: OnceLock::new(),
        }))
    }

    /// This allocation, which must be a base, with `differences` by position.
    pub(crate) fn with(&self, objective: Amount, differences: Vec<Difference>) -> Self {
        debug_assert!(self.0.differences.is_empty());
        Self::of_parts(objective, self.0.rounded, self.0.base.clone(), differences)
    }

    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// How many amounts it holds that `base` does not.
    pub(crate) fn size_beside(&self, base: Option<&Self>) -> usize {
        let shares = base.is_some_and(|base| Arc::ptr_eq(&self.0.base, &base.0.base));
        if shares { self.0.differences.len() } else { self.0.base.flows.len() }
    }

    /// The objective.
    pub fn objective(&self) -> Amount {
        self.0.objective.clone()
    }

    /// The total cost, if the routes are the cheapest.
    pub fn cost(&self) -> Option<Amount> {
        self.0.base.cost.clone()
    }

    /// How much a commodity gets. Takes logarithmic time at most.
    ///
    /// # Panics
    /// If there is no such commodity.
    #[inline]
    pub fn flow(&self, commodity: usize) -> Amount {
        let differences = &self.0.differences;
        match differences.binary_search_by_key(&commodity, |own| own.commodity) {
            Ok(place) => differences[place].flow.clone(),
            Err(_) => self.0.base.flows.get(commodity),
        }
    }

    /// How much each commodity gets, in input order.
    pub fn flows(&self) -> impl ExactSizeIterator<Item = Amount> + '_ {
        let mut differences = self.0.differences.iter().peekable();
        self.0.base.flows.iter().enumerate().map(move |(commodity, flow)| {
            differences
                .next_if(|own| own.commodity == commodity)
                .map_or(flow, |own| own.flow.clone())
        })
    }

    /// The position of each commodity that gets less than its requirement, and by how much.
    pub fn shortfalls(&self) -> &[(usize, Amount)] {
        let Shared { base, differences, shortfalls, .. } = &*self.0;
        if differences.is_empty() {
            return &base.shortfalls;
        }
        shortfalls.get_or_init(|| {
            let (mut all, mut rest) = (
                Vec::with_capacity(base.shortfalls.len() + differences.len()),
                &base.shortfalls[..],
            );
            for Difference { commodity, shortfall, .. } in differences {
                let before = rest.iter().take_while(|own| own.0 < *commodity).count();
                all.extend_from_slice(&rest[..before]);
                let is_replaced = rest.get(before).is_some_and(|own| own.0 == *commodity);
                rest = &rest[before + usize::from(is_replaced)..];
                all.extend((!shortfall.is_zero()).then(|| (*commodity, shortfall.clone())));
            }
            all.extend_from_slice(rest);
            all
        })
    }

    /// The position of each commodity that gets another amount than in `other`, and what it gets
    /// here. For two results of one batch or live problem, the time follows what was changed.
    ///
    /// # Panics
    /// If `other` has fewer commodities.
    pub fn differences(&self, other: &Self) -> Vec<(usize, Amount)> {
        let mut suspects: Vec<usize> = if Arc::ptr_eq(&self.0.base, &other.0.base) {
            self.0.differences.iter().chain(&other.0.differences).map(|own| own.commodity).collect()
        } else {
            (0..self.0.base.flows.len()).collect()
        };
        suspects.sort();
        suspects.dedup();
        let flows = suspects.into_iter().map(|commodity| (commodity, self.flow(commodity)));
        flows.filter(|(commodity, flow)| *flow != other.flow(*commodity)).collect()
    }

    /// As [`Solution::is_rounded`](crate::Solution::is_rounded).
    pub fn is_rounded(&self) -> bool {
        self.0.rounded
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Allocation")]
struct Saved {
    objective: Amount,
    flows: Vec<Amount>,
    shortfalls: Vec<(usize, Amount)>,
    rounded: bool,
    #[serde(default, skip_serializing_if = "Option::is_none", with = "crate::later")]
    cost: Option<Amount>,
}

impl Serialize for Allocation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (flows, shortfalls) = (self.flows().collect(), self.shortfalls().to_vec());
        let cost = self.cost();
        Saved { objective: self.objective(), flows, shortfalls, rounded: self.is_rounded(), cost }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Allocation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { objective, flows, shortfalls, rounded, cost } =
            Saved::deserialize(deserializer)?;
        let base = Base { cost, flows: flows.into_iter().collect(), shortfalls };
        Ok(Self::of_parts(objective, rounded, Arc::new(base), Vec::new()))
    }
}
