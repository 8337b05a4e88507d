//! The flow of an expansion as routes from origins to destinations.
//!
//! There can be millions, of hundreds of arcs each. So an origin's people set out together and part
//! only where they must: routes that begin alike share that work, and none is listed unless asked for.
//! [`ctmf_decompose::Chains`] finds the same routes, but walks and lists each one in full.

use std::mem::take;

use ctmf_decompose::Quantity;
use ctmf_graph::Amount;
use ctmf_solve::Solution;

use super::expansion::{Expansion, Run};

const NONE: u32 = u32::MAX;

/// Where some flow goes.
pub(super) struct Route<'a> {
    pub(super) amount: Amount,
    /// The origin and the destination, and the steps at which it leaves and arrives.
    pub(super) sites: [usize; 2],
    pub(super) steps: [usize; 2],
    /// The sum of its roads' lengths.
    pub(super) length: f64,
    expansion: &'a Expansion<'a>,
    runs: &'a [u32],
}

impl Route<'_> {
    pub(super) fn roads(&self) -> impl Iterator<Item = usize> {
        self.runs.iter().filter_map(|&run| match self.expansion.run(run as usize) {
            Run::Road(road) => Some(road),
            _ => None,
        })
    }
}

/// Calls `each` with every route, origin by origin. `lengths` has a measure of each road.
pub(super) fn for_each(
    expansion: &Expansion<'_>,
    solution: &Solution,
    lengths: &[f64],
    each: impl FnMut(Route<'_>),
) {
    // Whole numbers are quicker, and most flows have no more decimals than what bounds them.
    let roads = expansion.roads;
    let sites = roads.origins.iter().chain(&roads.destinations).chain(&roads.limits);
    let bounds = roads.roads.iter().map(|road| &road.capacity).chain(sites.map(|site| &site.1));
    let decimals = bounds.map(Amount::decimals).max().unwrap_or(0);
    if let [Ok(scale), Ok(unit)] =
        ["1e", "1e-"].map(|power| format!("{power}{decimals}").parse::<Amount>())
        && let Some(ways) =
            Ways::new(expansion, solution, |flow| i64::try_from((flow * &scale).to_i128()?).ok())
    {
        ways.follow(expansion, lengths, |count| &unit * &count.into(), each);
    } else {
        let ways = Ways::new(expansion, solution, |flow| Some(flow.clone()));
        ways.expect("every flow is an amount").follow(expansion, lengths, |amount| amount, each);
    }
}

/// An arc, and what it carries beyond the routes found so far.
#[derive(Default)]
struct Way<T> {
    flow: T,
    /// The number of its run, and the step at which it is entered.
    run: u32,
    step: u32,
    /// The first way on from its head, and the next way from its tail.
    onward: u32,
    next: u32,
}

/// The arcs that carry flow. When a node's first way is used up, its next moves into that place.
struct Ways<T> {
    ways: Vec<Way<T>>,
    /// Each origin's first.
    starts: Vec<u32>,
}

/// People who have come the same way so far.
struct Party<T> {
    amount: T,
    /// The first way on from where they are.
    at: u32,
    /// How many arcs they have taken, and the length of those.
    arcs: usize,
    length: f64,
}

impl<T: Quantity> Ways<T> {
    /// `None` if there is a flow that `count` cannot express.
    fn new(
        expansion: &Expansion<'_>,
        solution: &Solution,
        count: impl Fn(&Amount) -> Option<T>,
    ) -> Option<Self> {
        let (network, end) = (solution.problem().network(), expansion.gatherers());
        let (mut firsts, mut ways) = (vec![NONE; end + 1], Vec::new());
        for (run, (arcs, first_step)) in expansion.runs().enumerate().rev() {
            for arc in arcs.clone().rev() {
                // Borrowed where it lies: moving so many amounts costs more than reading them.
                let Some(ref flow) = solution.arc_flow(arc) else { continue };
                let Some((tail, head)) = network.ends(arc).filter(|_| !flow.is_zero()) else {
                    continue;
                };
                let next = std::mem::replace(&mut firsts[tail], ways.len() as u32);
                let [run, step, onward] =
                    [run, first_step + arc - arcs.start, head.min(end)].map(|own| own as u32);
                ways.push(Way { flow: count(flow)?, run, step, onward, next });
            }
        }
        ways.iter_mut().for_each(|way| way.onward = firsts[way.onward as usize]);
        Some(Self { ways, starts: firsts[..expansion.roads.origins.len()].into() })
    }

    fn follow(
        mut self,
        expansion: &Expansion<'_>,
        lengths: &[f64],
        amount_of: impl Fn(T) -> Amount,
        mut each: impl FnMut(Route<'_>),
    ) {
        let (mut runs, mut waiting) = (Vec::new(), Vec::new());
        for (origin, mut start) in take(&mut self.starts).into_iter().enumerate() {
            while let Some(first) = self.ways.get_mut(start as usize) {
                let (departure, next) = (first.step, std::mem::replace(&mut first.next, NONE));
                waiting.push(Party { amount: first.flow.clone(), at: start, arcs: 0, length: 0.0 });
                while let Some(mut party) = waiting.pop() {
                    runs.truncate(party.arcs);
                    let (run, step) = self.lead(&mut party, lengths, &mut runs, &mut waiting);
                    let last = (expansion.run(run as usize), step as usize);
                    let (destination, arrival) = expansion.arrival(last).expect("a route arrives");
                    each(Route {
                        amount: amount_of(party.amount),
                        sites: [origin, destination],
                        steps: [departure as usize, arrival],
                        length: party.length,
                        expansion,
                        runs: &runs,
                    });
                }
                start = next;
            }
        }
    }

    /// Takes `party` by the first ways to its end, and leaves `waiting` those who find one used up.
    /// Returns the run and the step of its last arc.
    #[inline]
    fn lead(
        &mut self,
        party: &mut Party<T>,
        lengths: &[f64],
        runs: &mut Vec<u32>,
        waiting: &mut Vec<Party<T>>,
    ) -> (u32, u32) {
        loop {
            let at = party.at as usize;
            let Way { run, step, onward, next, .. } = self.ways[at];
            if self.ways[at].flow > party.amount {
                self.ways[at].flow -= &party.amount;
            } else {
                let successor = self.ways.get_mut(next as usize).map(take).unwrap_or_default();
                let taken = std::mem::replace(&mut self.ways[at], successor).flow;
                let mut amount = std::mem::replace(&mut party.amount, taken);
                if amount > party.amount {
                    assert!(next != NONE, "a solution's flow is conserved");
                    amount -= &party.amount;
                    waiting.push(Party { amount, arcs: runs.len(), ..*party });
                }
            }
            runs.push(run);
            party.length += lengths.get(run as usize).unwrap_or(&0.0);
            if onward == NONE {
                return (run, step);
            }
            party.at = onward;
        }
    }
}
