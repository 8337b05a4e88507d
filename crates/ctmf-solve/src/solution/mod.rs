//! A solved problem.

mod flows;
mod paths;
mod saved;

use std::sync::Arc;

use ctmf_graph::internal::Layout;
use ctmf_graph::{Amount, Id, Problem};

pub(crate) use flows::Flows;
pub use paths::Path;

use crate::routes::Pricing;
use crate::{Goal, Ties};

/// A solution by index.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) layout: Layout,
    pub(crate) goal: Goal,
    pub(crate) ties: Ties,
    pub(crate) engine: String,
    /// The problem was solved with its amounts cut to multiples of `10^unit`.
    pub(crate) unit: i32,
    pub(crate) rounded: bool,
    pub(crate) objective: Amount,
    pub(crate) flows: Flows,
    /// `None` unless the routes are the cheapest.
    pub(crate) pricing: Option<Pricing>,
}

/// Optimal flows for a [`Problem`], read by its own node and edge ids.
///
/// Commodities and terminals go by their positions; a method given a position that does not exist
/// panics. Paths, proofs and explanations are worked out when asked for. A clone shares the data.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// let solution = ctmf_solve::shortfall(&problem)?;
/// assert_eq!(Vec::from_iter(solution.flows()), [6.into(), 4.into()]);
/// assert_eq!(solution.arc_flow(0), Some(10.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solution<N = usize, E = usize> {
    problem: Problem<N, E>,
    pub(crate) answer: Arc<Answer>,
}

impl<N: Id, E: Id> Solution<N, E> {
    pub(crate) fn new(problem: Problem<N, E>, answer: Answer) -> Self {
        Self { problem, answer: Arc::new(answer) }
    }

    /// The problem that was solved.
    pub fn problem(&self) -> &Problem<N, E> {
        &self.problem
    }

    /// What it was solved for.
    pub fn goal(&self) -> Goal {
        self.answer.goal
    }

    /// How equals shared.
    pub fn ties(&self) -> Ties {
        self.answer.ties
    }

    /// The name of the engine that ran.
    pub fn engine(&self) -> &str {
        &self.answer.engine
    }

    /// The weighted flow, the total amount unmet, or the weighted shortfall, as the goal has it.
    pub fn objective(&self) -> Amount {
        self.answer.objective.clone()
    }

    /// The total cost, if the routes are the cheapest.
    pub fn cost(&self) -> Option<Amount> {
        Some(self.answer.pricing.as_ref()?.cost.clone())
    }

    /// A node's two potentials, if the routes are the cheapest: on the side of its commodities, and
    /// on that of its terminals. They differ only at a zone or across a node's capacity. Toward the
    /// terminals, they fall along an arc with room by no more than its cost, and along one with
    /// flow by no less.
    pub fn potentials(&self, node: N) -> Option<[Amount; 2]> {
        Some(
            self.answer.pricing.as_ref()?.potentials[self.problem.network().node(node)?.index()]
                .clone(),
        )
    }

    /// Whether every commodity that has a requirement gets it.
    pub fn is_feasible(&self) -> bool {
        let mut shortfalls =
            (0..self.problem.commodity_count()).filter_map(|commodity| self.shortfall(commodity));
        shortfalls.all(|shortfall| shortfall.is_zero())
    }

    /// Whether amounts were rounded down, because 128 bits could not hold them exactly. The flows
    /// are then valid, and may fall short of the optimum by about a part in 10^37 for each arc.
    pub fn is_rounded(&self) -> bool {
        self.answer.rounded
    }

    /// How much a commodity gets.
    pub fn flow(&self, commodity: usize) -> Amount {
        self.answer.flows.commodities.get(commodity)
    }

    /// How much each commodity gets, in input order.
    pub fn flows(&self) -> impl ExactSizeIterator<Item = Amount> + '_ {
        self.answer.flows.commodities.iter()
    }

    /// How much of its requirement a commodity does not get; `None` if it has no requirement.
    pub fn shortfall(&self, commodity: usize) -> Option<Amount> {
        let requirement = self.problem.requirement(commodity);
        (!requirement.is_unlimited()).then(|| &requirement - &self.flow(commodity))
    }

    /// What an arc carries: negative if it is two-way and used backwards, `None` if it is unknown.
    #[inline(always)]
    pub fn arc_flow(&self, arc: E) -> Option<Amount> {
        self.problem.network().oriented(&self.answer.flows.arcs, arc)
    }

    /// Every arc and what it carries, in input order. No cycle carries flow.
    pub fn arc_flows(&self) -> impl ExactSizeIterator<Item = (E, Amount)> + '_ {
        self.problem.network().arcs().zip(self.answer.flows.arcs.iter())
    }

    /// What each terminal takes in or each source supplies, in input order.
    pub fn terminal_flows(&self) -> impl ExactSizeIterator<Item = Amount> + '_ {
        self.answer.flows.terminals.iter()
    }

    /// The same solution, with each node's index and each arc's position for its id. Shares the data.
    pub fn by_index(&self) -> Solution {
        Solution { problem: self.problem.by_index(), answer: self.answer.clone() }
    }

    pub(crate) fn node_id(&self, node: u32) -> N {
        self.problem.network().node_ids().at(node as usize)
    }

    pub(crate) fn arc_id(&self, arc: usize) -> E {
        self.problem.network().arc_ids().at(arc)
    }
}
