//! The result of one scenario.

use std::sync::Arc;

use ctmf_graph::internal::{Column, CommodityData, Model};
use ctmf_graph::{Amount, Id, Scenario};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::solution::Answer;
use crate::{Goal, Solution, SolveError};

/// Who gets how much in one scenario. A clone shares the data.
#[derive(Clone, Debug)]
pub struct Allocation(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    objective: Amount,
    flows: Column,
    shortfalls: Vec<(usize, Amount)>,
    rounded: bool,
}

impl Allocation {
    pub(super) fn new(
        goal: Goal,
        model: &Model,
        commodities: &[CommodityData],
        flows: Column,
        rounded: bool,
    ) -> Self {
        let mut shortfalls = Vec::new();
        for (index, (commodity, flow)) in commodities.iter().zip(flows.iter()).enumerate() {
            if flow != commodity.requirement && !commodity.requirement.is_unlimited() {
                shortfalls.push((index, &commodity.requirement - &flow));
            }
        }
        let objective = match goal {
            Goal::Maximize => goal.objective(model, commodities, flows.iter()),
            _ => shortfalls
                .iter()
                .map(|(index, short)| goal.weight(model, &commodities[*index]) * short)
                .sum(),
        };
        Self(Arc::new(Shared { objective, flows, shortfalls, rounded }))
    }

    pub(super) fn of_answer(answer: &Answer) -> Self {
        let model = answer.layout.model();
        Self::new(
            answer.goal,
            model,
            &model.commodities,
            answer.flows.commodities.clone(),
            answer.rounded,
        )
    }

    #[doc(hidden)]
    pub fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The objective.
    pub fn objective(&self) -> Amount {
        self.0.objective.clone()
    }

    /// How much each commodity gets, in input order.
    pub fn flows(&self) -> impl ExactSizeIterator<Item = Amount> + '_ {
        self.0.flows.iter()
    }

    /// The position of each commodity that gets less than its requirement, and by how much.
    pub fn shortfalls(&self) -> &[(usize, Amount)] {
        &self.0.shortfalls
    }

    /// As [`Solution::is_rounded`].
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
}

impl Serialize for Allocation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (flows, shortfalls) = (self.flows().collect(), self.shortfalls().to_vec());
        Saved { objective: self.objective(), flows, shortfalls, rounded: self.is_rounded() }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Allocation {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { objective, flows, shortfalls, rounded } = Saved::deserialize(deserializer)?;
        Ok(Self(Arc::new(Shared {
            objective,
            flows: flows.into_iter().collect(),
            shortfalls,
            rounded,
        })))
    }
}

/// What became of one scenario. With serde, it is written with its error as text.
#[derive(Clone, Debug)]
pub struct Outcome<N = usize, E = usize> {
    pub(super) scenario: Scenario<N, E>,
    pub(super) result: Result<Allocation, SolveError>,
    pub(super) solution: Option<Solution<N, E>>,
}

impl<N: Id, E: Id> Outcome<N, E> {
    /// The scenario's name.
    pub fn name(&self) -> &str {
        self.scenario.name()
    }

    /// The scenario.
    pub fn scenario(&self) -> &Scenario<N, E> {
        &self.scenario
    }

    /// Who gets how much.
    ///
    /// # Errors
    /// If the scenario is bad or unbounded.
    pub fn result(&self) -> Result<&Allocation, &SolveError> {
        self.result.as_ref()
    }

    /// The whole solution, if the batch was asked for [`solutions`](super::Batch::solutions).
    pub fn solution(&self) -> Option<&Solution<N, E>> {
        self.solution.as_ref()
    }
}

impl<N: Id, E: Id> Serialize for Outcome<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Outcome<'a> {
            name: &'a str,
            result: Result<&'a Allocation, String>,
        }
        Outcome { name: self.name(), result: self.result.as_ref().map_err(ToString::to_string) }
            .serialize(serializer)
    }
}
