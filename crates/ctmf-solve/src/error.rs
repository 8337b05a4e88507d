//! Why a problem has no answer.

use ctmf_graph::internal::{Model, Unbounded};
use ctmf_graph::{Id, Item, Network, ProblemError};

/// Why a problem or a scenario could not be solved.
///
/// ```
/// # use ctmf_graph::{Commodity, Network, Problem};
/// let graph = petgraph::Graph::<(), f64>::from_edges([(0, 1, f64::INFINITY)]);
/// let network = Network::from_graph(&graph, |edge| *edge.weight())?;
/// let [town, exit] = [0.into(), 1.into()];
/// let problem = Problem::builder(network).terminal(exit).commodity(Commodity::new(town)).build()?;
/// let error = ctmf_solve::maximize(&problem).unwrap_err();
/// assert_eq!(error.route(problem.network()), [town, exit]);
/// # Ok::<(), ctmf_graph::ProblemError>(())
/// ```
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
        /// Their indices, which [`SolveError::route`] turns into ids.
        nodes: Vec<usize>,
    },
    /// A commodity has no requirement, which only `maximize` allows.
    #[error(
        "commodity {name} has no requirement; feasible and shortfall need a finite one for each"
    )]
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

    /// What is at fault, by the ids of `network`, which must be that of the problem.
    pub fn item<N: Id, E: Id>(&self, network: &Network<N, E>) -> Option<Item<N, E>> {
        match self {
            Self::Problem(error) => error.item(network),
            _ => self.commodity().map(Item::Commodity),
        }
    }

    /// The nodes of an unbounded commodity's route, by the ids of `network`; otherwise none.
    pub fn route<N: Id, E: Id>(&self, network: &Network<N, E>) -> Vec<N> {
        let Self::Unbounded { nodes, .. } = self else { return Vec::new() };
        nodes.iter().filter_map(|&node| network.node_ids().get(node)).collect()
    }

    pub(crate) fn unbounded(model: &Model, Unbounded { commodity, route }: Unbounded) -> Self {
        let nodes = route.iter().map(|&node| node as usize).collect();
        let route = route.into_iter().map(|node| model.graph.node_name(node).into()).collect();
        Self::Unbounded { commodity, name: model.commodity_name(commodity).into(), route, nodes }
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
