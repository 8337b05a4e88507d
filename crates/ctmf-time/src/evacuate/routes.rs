//! The flow of an expansion as routes from origins to destinations.
//!
//! There can be millions. Taken origin by origin and step by step, each lies beside the one before
//! it in memory, and whole numbers keep them small. `Solution::paths` takes several times as long.

use ctmf_decompose::{Chains, FlowArc, Quantity};
use ctmf_graph::Amount;
use ctmf_solve::Solution;

use super::expansion::{Expansion, Run};

/// Calls `each` with every route's amount, and with what its arcs stand for and their steps.
pub(super) fn for_each(
    expansion: &Expansion<'_>,
    solution: &Solution,
    each: impl FnMut(Amount, &[(Run, usize)]),
) {
    let used = Vec::from_iter(solution.arc_flows().filter(|own| !own.1.is_zero()));
    let decimals = used.iter().map(|own| own.1.decimals()).max().unwrap_or(0);
    let [scale, unit] = ["1e", "1e-"]
        .map(|power| format!("{power}{decimals}").parse().unwrap_or(Amount::UNLIMITED));
    let whole = |amount: &Amount| i64::try_from((amount * &scale).to_i128()?).ok();
    if whole(&solution.flows().sum()).is_some() && !unit.is_unlimited() {
        split(
            expansion,
            solution,
            used,
            |flow| whole(&flow).unwrap_or(0),
            |&count| &unit * &count.into(),
            each,
        );
    } else {
        split(expansion, solution, used, |flow| flow, Amount::clone, each);
    }
}

fn split<T: Quantity>(
    expansion: &Expansion<'_>,
    solution: &Solution,
    used: Vec<(usize, Amount)>,
    count: impl Fn(Amount) -> T,
    amount: impl Fn(&T) -> Amount,
    mut each: impl FnMut(Amount, &[(Run, usize)]),
) {
    let (network, end) = (solution.problem().network(), expansion.gatherers());
    let mut supplies = vec![Amount::ZERO; expansion.roads.origins.len()];
    let meanings = Vec::from_iter(used.iter().map(|own| expansion.meaning(own.0)));
    let arcs = used.into_iter().filter_map(|(arc, flow)| {
        let (tail, head) = network.ends(arc)?;
        supplies.get_mut(tail).into_iter().for_each(|supply| *supply += &flow);
        Some(FlowArc::new(tail as u32, head.min(end) as u32, count(flow)))
    });
    let (arcs, mut route) = (arcs.collect(), Vec::new());
    for chain in Chains::new(arcs, end as u32, (0..).zip(supplies.into_iter().map(&count))) {
        let chain = chain.expect("a solution's flow is conserved and has no cycles");
        route.clear();
        route.extend(chain.arcs().iter().map(|&arc| meanings[arc]));
        each(amount(chain.amount()), &route);
    }
}
