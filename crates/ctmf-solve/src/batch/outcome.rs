//! The result of one scenario.

use ctmf_graph::{Id, Scenario};
use serde::{Serialize, Serializer};

use crate::{Allocation, Solution, SolveError};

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
