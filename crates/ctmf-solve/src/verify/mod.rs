//! Checks a claimed solution against its problem.
//!
//! This module reads the problem as it was given and works in exact amounts. It shares no code with
//! the engines, the residual network or the explanations, so a fault in those cannot hide here.

mod costs;
mod cuts;
mod validity;

use ctmf_graph::{Amount, Id, Problem};
use serde::{Deserialize, Serialize};

use crate::{Goal, Infeasibility, Path, Solution, Ties};

/// Why a claim is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The claim breaks a rule of the problem, or contradicts itself.
    #[error("not valid: {0}")]
    Invalid(String),
    /// The flows are valid, and better ones exist.
    #[error("valid but not optimal: {0}")]
    NotOptimal(String),
    /// The claim has neither arc flows nor paths.
    #[error("there is nothing to check without arc flows or paths")]
    Incomplete,
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::VerifyError::Invalid(format!($($message)*)));
        }
    };
}
use ensure;

/// An answer that is yet to be checked. It needs arc flows or paths; the rest is checked if given.
///
/// Nodes go by their indices (petgraph's `to_index`), and arcs by their positions in input order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[must_use]
pub struct Claim {
    goal: Goal,
    objective: Amount,
    flows: Vec<Amount>,
    feasible: Option<bool>,
    arc_flows: Option<Vec<Amount>>,
    terminal_flows: Option<Vec<Amount>>,
    paths: Option<Vec<Path>>,
    certificate: Option<Vec<(usize, usize)>>,
    infeasibility: Option<Infeasibility>,
    #[serde(default, skip_serializing_if = "Option::is_none", with = "crate::later")]
    pricing: Option<costs::Pricing>,
}

impl Claim {
    /// The claim that these commodity flows are optimal, with this objective.
    pub fn new(goal: Goal, objective: Amount, flows: Vec<Amount>) -> Self {
        Self {
            goal,
            objective,
            flows,
            feasible: None,
            arc_flows: None,
            terminal_flows: None,
            paths: None,
            certificate: None,
            infeasibility: None,
            pricing: None,
        }
    }

    /// Adds whether every requirement is met.
    pub fn with_feasible(self, feasible: bool) -> Self {
        Self { feasible: Some(feasible), ..self }
    }

    /// Adds each arc's flow.
    pub fn with_arc_flows(self, flows: Vec<Amount>) -> Self {
        Self { arc_flows: Some(flows), ..self }
    }

    /// Adds each terminal's or source's flow.
    pub fn with_terminal_flows(self, flows: Vec<Amount>) -> Self {
        Self { terminal_flows: Some(flows), ..self }
    }

    /// Adds all commodities' paths.
    pub fn with_paths(self, paths: Vec<Path>) -> Self {
        Self { paths: Some(paths), ..self }
    }

    /// Adds the nested cuts, as [`Explanation::certificate`](crate::Explanation::certificate) has them.
    pub fn with_certificate(self, certificate: Vec<(usize, usize)>) -> Self {
        Self { certificate: Some(certificate), ..self }
    }

    /// Adds that these routes are the cheapest under `ties`, at this cost, with each node's
    /// [potentials](Solution::potentials) as the proof. That needs the terminals' flows too.
    pub fn with_cost(self, cost: Amount, ties: Ties, potentials: Vec<[Amount; 2]>) -> Self {
        Self { pricing: Some(costs::Pricing { cost, ties, potentials }), ..self }
    }

    /// Adds a proof of infeasibility.
    pub fn with_infeasibility(self, proof: Infeasibility) -> Self {
        Self { infeasibility: Some(proof), ..self }
    }
}

/// Checks capacities, conservation, paths, the objective, optimality and any proofs in a claim.
///
/// Optimal means that no tier could get more but from a heavier one; how equals share is not
/// judged. Takes time near linear in the problem and the claim, and shares no code with the engines.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// use ctmf_solve::{Claim, Goal, verify};
///
/// verify(&problem, &ctmf_solve::shortfall(&problem)?.to_claim())?;
/// let wrong = Claim::new(Goal::Shortfall, 300.into(), vec![3.into(), 7.into()]);
/// assert!(verify(&problem, &wrong.with_arc_flows(vec![10.into()])).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The first thing found wrong.
pub fn verify<N: Id, E: Id>(problem: &Problem<N, E>, claim: &Claim) -> Result<(), VerifyError> {
    let model = problem.model();
    let loads = validity::check(model, claim)?;
    let network = cuts::Expanded::new(model, &loads);
    network.check_optimal(claim)?;
    claim.pricing.as_ref().map_or(Ok(()), |pricing| costs::check(model, claim, &loads, pricing))?;
    claim.infeasibility.as_ref().map_or(Ok(()), |proof| network.check_infeasibility(proof))
}

impl<N: Id, E: Id> Solution<N, E> {
    /// All that this solution says, with its paths and proofs, as a claim for [`verify`].
    pub fn to_claim(&self) -> Claim {
        let solution = self.by_index();
        let claim = Claim::new(self.goal(), self.objective(), self.flows().collect());
        let pricing = self.answer.pricing.clone().map(|own| costs::Pricing {
            cost: own.cost,
            ties: self.ties(),
            potentials: own.potentials,
        });
        Claim { infeasibility: solution.infeasibility(), pricing, ..claim }
            .with_feasible(self.is_feasible())
            .with_arc_flows(self.answer.flows.arcs.iter().collect())
            .with_terminal_flows(self.terminal_flows().collect())
            .with_paths(self.answer.paths().collect())
            .with_certificate(solution.explain().certificate().into())
    }
}
