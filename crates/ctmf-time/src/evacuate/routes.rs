//! The flow of an expansion as routes from origins to destinations.
//!
//! There can be millions, of hundreds of arcs each. But most nodes have one way on, so the flow is
//! split as *stretches*, from one fork to the next, and a route's arcs are listed only on demand.

use ctmf_decompose::{Chains, FlowArc, Quantity};
use ctmf_graph::Amount;
use ctmf_solve::Solution;

use super::expansion::{Expansion, Run};

/// In place of a node's only arc: it has none, or it is a fork.
const NONE: u32 = u32::MAX;
const FORK: u32 = u32::MAX - 1;

/// An arc that carries flow.
struct Used {
    /// The number of its run, and its step.
    run: u32,
    step: u32,
    /// The only arc that goes on from it.
    next: u32,
}

impl Used {
    fn next(&self) -> Option<u32> {
        (self.next < FORK).then_some(self.next)
    }

    fn meaning(&self, expansion: &Expansion<'_>) -> (Run, usize) {
        (expansion.run(self.run as usize), self.step as usize)
    }
}

/// Where some flow goes.
pub(super) struct Route<'a> {
    pub(super) amount: Amount,
    /// The origin and the destination, and the steps at which it leaves and arrives.
    pub(super) sites: [usize; 2],
    pub(super) steps: [usize; 2],
    /// The sum of its roads' lengths.
    pub(super) length: f64,
    expansion: &'a Expansion<'a>,
    used: &'a [Used],
    stretches: &'a [Stretch],
    chain: &'a [usize],
}

impl Route<'_> {
    pub(super) fn roads(&self) -> impl Iterator<Item = usize> {
        let arcs = self.chain.iter().flat_map(|&stretch| {
            let first = self.stretches[stretch].first;
            std::iter::successors(Some(first), |&arc| self.used[arc as usize].next())
        });
        arcs.filter_map(|arc| match self.used[arc as usize].meaning(self.expansion) {
            (Run::Road(road), _) => Some(road),
            _ => None,
        })
    }
}

#[derive(Clone, Copy)]
struct Stretch {
    first: u32,
    last: u32,
    length: f64,
}

/// Calls `each` with every route, origin by origin. `lengths` has a measure of each road.
pub(super) fn for_each(
    expansion: &Expansion<'_>,
    solution: &Solution,
    lengths: &[f64],
    mut each: impl FnMut(Route<'_>),
) {
    let (network, end) = (solution.problem().network(), expansion.gatherers());
    let mut only_arcs = vec![NONE; end + 1];
    only_arcs[..expansion.roads.origins.len()].fill(FORK);
    let (mut used, mut arcs, mut decimals) = (Vec::new(), Vec::new(), 0);
    let mut supplies = vec![Amount::ZERO; expansion.roads.origins.len()];
    for (run, (own, first_step)) in expansion.runs().enumerate() {
        for (arc, step) in own.zip(first_step..) {
            // Borrowed where it lies: moving so many amounts costs more than reading them.
            let Some(ref flow) = solution.arc_flow(arc) else { continue };
            let Some((tail, head)) = network.ends(arc).filter(|_| !flow.is_zero()) else {
                continue;
            };
            only_arcs[tail] = if only_arcs[tail] == NONE { used.len() as u32 } else { FORK };
            decimals = decimals.max(flow.decimals());
            supplies.get_mut(tail).into_iter().for_each(|supply| *supply += flow);
            used.push(Used { run: run as u32, step: step as u32, next: NONE });
            arcs.push([arc, tail, head.min(end)].map(|index| index as u32));
        }
    }
    for (own, &[_, _, head]) in used.iter_mut().zip(&arcs) {
        own.next = only_arcs[head as usize];
    }
    let mut stretches = stretches(expansion, &used, lengths);
    stretches.retain(|stretch| only_arcs[arcs[stretch.first as usize][1] as usize] == FORK);
    stretches.shrink_to_fit();

    // Forks are numbered anew, the origins first and the end last, to lie close in memory.
    only_arcs[end] = FORK;
    let forks = only_arcs.iter_mut().filter(|arc| **arc == FORK);
    let end = forks.zip(0..).map(|(arc, number)| *arc = number).count() as u32 - 1;
    let flows = stretches.iter().map(move |stretch| {
        let ([arc, tail, _], [.., head]) =
            (arcs[stretch.first as usize], arcs[stretch.last as usize]);
        let ends = [tail, head].map(|node| only_arcs[node as usize]);
        (ends, solution.arc_flow(arc as usize).unwrap_or_default())
    });

    split(flows, supplies, end, decimals, |origin, amount, chain| {
        let ends = [stretches[chain[0]].first, stretches[chain[chain.len() - 1]].last];
        let [(_, departure), last] = ends.map(|arc| used[arc as usize].meaning(expansion));
        let (destination, arrival) = expansion.arrival(last).expect("a route arrives");
        let length = chain.iter().map(|&stretch| stretches[stretch].length).sum();
        let (sites, steps) = ([origin, destination], [departure, arrival]);
        each(Route {
            amount,
            sites,
            steps,
            length,
            expansion,
            used: &used,
            stretches: &stretches,
            chain,
        });
    });
}

/// The stretch from each arc to the next fork. Stretches that have merged share the work.
fn stretches(expansion: &Expansion<'_>, used: &[Used], lengths: &[f64]) -> Vec<Stretch> {
    let mut stretches = vec![Stretch { first: NONE, last: NONE, length: 0.0 }; used.len()];
    let mut open = Vec::new();
    for start in 0..used.len() as u32 {
        let onward = std::iter::successors(Some(start), |&arc| used[arc as usize].next());
        open.extend(onward.take_while(|&arc| stretches[arc as usize].first == NONE));
        while let Some(first) = open.pop() {
            let (run, next) =
                (used[first as usize].meaning(expansion).0, used[first as usize].next());
            let own = if let Run::Road(road) = run { lengths[road] } else { 0.0 };
            let rest = next.map(|next| stretches[next as usize]);
            let (last, length) = rest.map_or((first, own), |rest| (rest.last, rest.length + own));
            stretches[first as usize] = Stretch { first, last, length };
        }
    }
    stretches
}

/// Splits `flows` into chains from the first nodes, which have `supplies`, to `end`. It counts in
/// whole numbers, `decimals` places finer, if they fit.
fn split(
    flows: impl Iterator<Item = ([u32; 2], Amount)>,
    supplies: Vec<Amount>,
    end: u32,
    decimals: u32,
    mut each: impl FnMut(usize, Amount, &[usize]),
) {
    let [scale, unit] = ["1e", "1e-"]
        .map(|power| format!("{power}{decimals}").parse().unwrap_or(Amount::UNLIMITED));
    let whole = |amount: Amount| i64::try_from((&amount * &scale).to_i128()?).ok();
    if whole(supplies.iter().sum()).is_some() && !unit.is_unlimited() {
        let count = |flow| whole(flow).unwrap_or(0);
        chains(flows, supplies, end, count, |own, &count, chain| {
            each(own, &unit * &count.into(), chain)
        });
    } else {
        chains(
            flows,
            supplies,
            end,
            |flow| flow,
            |own, amount, chain| each(own, amount.clone(), chain),
        );
    }
}

fn chains<T: Quantity>(
    flows: impl Iterator<Item = ([u32; 2], Amount)>,
    supplies: Vec<Amount>,
    end: u32,
    count: impl Fn(Amount) -> T,
    mut each: impl FnMut(usize, &T, &[usize]),
) {
    let arcs = flows.map(|([tail, head], flow)| FlowArc::new(tail, head, count(flow)));
    for chain in Chains::new(arcs.collect(), end, (0..).zip(supplies.into_iter().map(&count))) {
        let chain = chain.expect("a solution's flow is conserved and has no cycles");
        each(chain.supply(), chain.amount(), chain.arcs());
    }
}
