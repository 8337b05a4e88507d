//! Why a problem has no answer.

use ctmf_graph::ProblemError;
use ctmf_graph::internal::{Model, Unbounded};

/// Why a problem or a scenario could not be solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A commodity has no requirement, and nothing limits its route.
    #[error(
        "commodity {name} is unbounded: it has no requirement, and nothing limits the route {}",
        abridged(route)
    )]
    #[non_exhaustive]
    Unbounded {
        /// The commodity's position.
        commodity: usize,
        /// Its name.
        name: String,
        /// The names of the route's nodes, in the direction of travel.
        route: Vec<String>,
    },
    /// A commodity has no requirement, which only `maximize` allows.
    #[error("commodity {name} has no requirement; feasible and shortfall need one for each")]
    #[non_exhaustive]
    MissingRequirement {
        /// The commodity's position.
        commodity: usize,
        /// Its name.
        name: String,
    },
    /// Under proportional ties, only some commodities of a tier have a requirement.
    #[error(
        "commodity {name} has no requirement, but its equal {other} has one; proportional ties need one for all of a tier or for none"
    )]
    #[non_exhaustive]
    MixedRequirements {
        /// The position of a commodity without a requirement.
        commodity: usize,
        /// Its name.
        name: String,
        /// The name of an equal with a requirement.
        other: String,
    },
    /// A scenario does not give a valid problem.
    #[error(transparent)]
    Problem(#[from] ProblemError),
}

impl SolveError {
    /// The position of the commodity at fault, if one is.
    pub fn commodity(&self) -> Option<usize> {
        match self {
            Self::Unbounded { commodity, .. }
            | Self::MissingRequirement { commodity, .. }
            | Self::MixedRequirements { commodity, .. } => Some(*commodity),
            Self::Problem(_) => None,
        }
    }

    pub(crate) fn unbounded(model: &Model, Unbounded { commodity, route }: Unbounded) -> Self {
        let route = route.into_iter().map(|node| model.graph.node_name(node).into()).collect();
        Self::Unbounded { commodity, name: model.commodity_name(commodity).into(), route }
    }
}

fn abridged(route: &[String]) -> String {
    const SHOWN: usize = 10;
    if route.len() <= 2 * SHOWN {
        return route.join(" -> ");
    }
    let (start, end) = (&route[..SHOWN], &route[route.len() - SHOWN..]);
    format!("{} -> ({} more) -> {}", start.join(" -> "), route.len() - 2 * SHOWN, end.join(" -> "))
}
