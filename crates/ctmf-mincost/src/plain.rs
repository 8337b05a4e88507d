//! One plain min-cost flow.

use ctmf_decompose::{FlowArc, remove_cycles};
use ctmf_graph::internal::Column;
use ctmf_graph::{Amount, Id, IntoAmount, Network, NetworkBuilder, ProblemError};
use ctmf_maxflow::{MaxFlowError, max_flow};

use crate::circulation::{Way, cheapen};

/// Why there is no cheapest flow.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MinCostError {
    /// A cost or a supply makes no sense. The text says which and why.
    #[error("{0}")]
    Invalid(String),
    /// The network cannot carry the supplies to the demands.
    #[error("only {moved} of {supply} can reach the demands")]
    #[non_exhaustive]
    Infeasible {
        /// The supplies together.
        supply: Amount,
        /// The most that can be moved.
        moved: Amount,
    },
    /// The network is too large.
    #[error(transparent)]
    Flow(#[from] MaxFlowError),
}

impl From<ProblemError> for MinCostError {
    fn from(error: ProblemError) -> Self {
        Self::Flow(error.into())
    }
}

/// The result of [`min_cost_flow`], which has an example.
#[derive(Clone, Debug)]
pub struct MinCostFlow<N = usize, E = usize> {
    network: Network<N, E>,
    cost: Amount,
    flows: Column,
    potentials: Vec<Amount>,
}

/// The cheapest flow from the nodes with a positive supply to those with a negative one. The
/// supplies must add up to 0, and costs must not be negative. No flow passes through a zone.
///
/// Takes time polynomial in the nodes and arcs, and in the digits of the costs.
///
/// ```
/// use ctmf_graph::NetworkBuilder;
///
/// let mut network = NetworkBuilder::new(2);
/// let [cheap, dear] = [network.add_arc(0, 1, 3)?, network.add_arc(0, 1, 9)?];
/// let cost = |arc| if arc == cheap { 0.5 } else { 2.0 };
/// let flow = ctmf_mincost::min_cost_flow(&network.build()?, cost, [(0, 5), (1, -5)])?;
/// assert_eq!((flow.cost().to_string(), flow.arc_flow(dear)), ("5.5".into(), Some(2.into())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a cost or a supply makes no sense, or the supplies cannot be moved.
pub fn min_cost_flow<N: Id, E: Id, C: IntoAmount>(
    network: &Network<N, E>,
    mut cost: impl FnMut(E) -> C,
    supplies: impl IntoIterator<Item = (N, impl IntoAmount)>,
) -> Result<MinCostFlow<N, E>, MinCostError> {
    let (balances, nodes) = (balances(network, supplies)?, network.graph().node_count);
    let supply: Amount = balances.iter().filter(|own| !own.is_negative()).sum();
    // No arc needs all of this, so none that is cut down to it ends up full for a reason.
    let most = &supply + &Amount::ONE;
    let (mut ways, mut origins) = (Vec::new(), Vec::new());
    for arc in network.arc_refs() {
        let cost = cost(arc.id()).into_amount().and_then(Amount::as_weight);
        let cost = cost.map_err(|cause| {
            MinCostError::Invalid(format!("the cost of arc {} {cause}", arc.name()))
        })?;
        let against = arc.is_two_way().then(|| {
            (arc.to(), arc.from(), arc.reverse_capacity().unwrap_or_else(|| arc.capacity()), true)
        });
        for (from, to, capacity, is_against) in
            [(arc.from(), arc.to(), arc.capacity(), false)].into_iter().chain(against)
        {
            let can_leave = !from.is_zone() || balances[from.index()] > Amount::ZERO;
            if can_leave
                && (!to.is_zone() || balances[to.index()].is_negative())
                && from.index() != to.index()
            {
                let (tail, head) = (from.index() as u32, to.index() as u32);
                ways.push(Way {
                    tail,
                    head,
                    capacity: capacity.min(most.clone()),
                    flow: Amount::ZERO,
                    cost: cost.clone(),
                });
                origins.push((arc.index(), is_against));
            }
        }
    }

    let mut whole = NetworkBuilder::new(nodes + 2);
    ways.iter().try_for_each(|way| {
        whole.add_arc(way.tail as usize, way.head as usize, &way.capacity).map(drop)
    })?;
    for (node, balance) in balances.iter().enumerate().filter(|own| !own.1.is_zero()) {
        let (tail, head) = if balance.is_negative() { (node, nodes + 1) } else { (nodes, node) };
        whole.add_arc(tail, head, balance.abs())?;
    }
    let feasible = max_flow(&whole.build()?, nodes, nodes + 1)?;
    if feasible.value() < supply {
        let rounding = "128 bits cannot hold these supplies and capacities exactly";
        return Err(if feasible.is_rounded() {
            MinCostError::Invalid(rounding.into())
        } else {
            MinCostError::Infeasible { supply, moved: feasible.value() }
        });
    }
    ways.iter_mut().zip(feasible.arc_flows()).for_each(|(way, (_, flow))| way.flow = flow);
    let potentials = cheapen(nodes, &mut ways);

    let mut arcs: Vec<_> =
        ways.iter().map(|way| FlowArc::new(way.tail, way.head, way.flow.clone())).collect();
    remove_cycles(&mut arcs);
    let (mut flows, mut cost) = (Column::zeros(network.arcs().len()), Amount::ZERO);
    for ((own, way), (arc, is_against)) in
        arcs.iter().zip(&ways).zip(origins).filter(|((own, _), _)| !own.flow().is_zero())
    {
        cost += &(own.flow() * &way.cost);
        flows.set(arc, if is_against { &Amount::ZERO - own.flow() } else { own.flow().clone() });
    }
    Ok(MinCostFlow { network: network.clone(), cost, flows, potentials })
}

fn balances<N: Id, E: Id>(
    network: &Network<N, E>,
    supplies: impl IntoIterator<Item = (N, impl IntoAmount)>,
) -> Result<Vec<Amount>, MinCostError> {
    let mut balances = vec![Amount::ZERO; network.graph().node_count];
    for (place, (node, supply)) in supplies.into_iter().enumerate() {
        let invalid = |fault: &str| MinCostError::Invalid(format!("supply {place} {fault}"));
        let node =
            network.node(node).ok_or_else(|| invalid("is at a node that is not in the network"))?;
        let supply = supply.into_amount().ok().filter(|supply| !supply.is_unlimited());
        balances[node.index()] += &supply.ok_or_else(|| invalid("is not a finite number"))?;
    }
    match balances.iter().sum::<Amount>() {
        sum if sum.is_zero() => Ok(balances),
        sum => Err(MinCostError::Invalid(format!("the supplies add up to {sum}, not 0"))),
    }
}

impl<N: Id, E: Id> MinCostFlow<N, E> {
    /// The total cost.
    pub fn cost(&self) -> Amount {
        self.cost.clone()
    }

    /// What an arc carries: negative if it is two-way and used backwards, `None` if it is unknown.
    pub fn arc_flow(&self, arc: E) -> Option<Amount> {
        self.network.oriented(&self.flows, arc)
    }

    /// Every arc and what it carries, in input order. No cycle carries flow.
    pub fn arc_flows(&self) -> impl ExactSizeIterator<Item = (E, Amount)> + '_ {
        self.network.arcs().zip(self.flows.iter())
    }

    /// A node's potential. Along an arc with room, potentials fall by no more than its cost, and
    /// along one with flow by no less, which proves the flow cheapest.
    pub fn potential(&self, node: N) -> Option<Amount> {
        Some(self.potentials[self.network.node(node)?.index()].clone())
    }
}
