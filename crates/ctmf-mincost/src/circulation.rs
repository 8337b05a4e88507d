//! Making a flow the cheapest of all that have its balance at every node.

use ctmf_graph::Amount;
use ctmf_graph::internal::Adjacency;
use num_bigint::BigInt;

use crate::number::Number;
use crate::parts::strong_parts;
use crate::scaling::{Arc, cheapest};

/// A one-way arc, and what it carries.
#[derive(Clone, Debug)]
pub struct Way {
    /// The node it leaves.
    pub tail: u32,
    /// The node it enters.
    pub head: u32,
    /// Finite.
    pub capacity: Amount,
    /// What it carries.
    pub flow: Amount,
    /// Finite, and of any sign.
    pub cost: Amount,
}

/// Moves the flow of `ways` round cycles until none lowers its cost.
///
/// Returns potentials that prove it: along a way that has room, they fall by no more than its
/// cost, and along one that has flow, by no less.
pub fn cheapen(nodes: usize, ways: &mut [Way]) -> Vec<Amount> {
    let steps = |way: &Way| {
        let ahead = (way.flow < way.capacity).then_some((way.tail, way.head));
        ahead.into_iter().chain((!way.flow.is_zero()).then_some((way.head, way.tail)))
    };
    let steps: Vec<(u32, u32)> = ways.iter().flat_map(steps).collect();
    let (part_of, parts) = strong_parts(nodes, &Adjacency::new(nodes, steps.iter().copied()));
    let members = Adjacency::new(parts, part_of.iter().copied().zip(0..));
    // A way between two parts is listed with the later one, as only that can lead to the other.
    let later = |way: &Way| part_of[way.tail as usize].max(part_of[way.head as usize]);
    let ways_of = Adjacency::new(
        parts,
        ways.iter()
            .zip(0u32..)
            .filter(|(way, _)| !way.capacity.is_zero())
            .map(|(way, index)| (later(way), index)),
    );

    let (mut potentials, mut places, mut inner) =
        (vec![Amount::ZERO; nodes], vec![0; nodes], Vec::new());
    for part in 0..parts as u32 {
        let is_inner = |way: &Way| part_of[way.tail as usize] == part_of[way.head as usize];
        let members: &[u32] = members.of(part);
        if members.len() > 1 {
            members.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
            inner.clear();
            inner.extend(ways_of.of(part).iter().filter(|&&way| is_inner(&ways[way as usize])));
            let mut own = Part::new(members.len(), &places, &inner, ways);
            let found = own
                .solve::<i64>()
                .or_else(|| own.solve::<i128>())
                .or_else(|| own.solve::<BigInt>());
            members
                .iter()
                .zip(found.expect("big integers hold anything"))
                .for_each(|(&node, own)| potentials[node as usize] = own);
        }
        let excesses = ways_of
            .of(part)
            .iter()
            .map(|&way| &ways[way as usize])
            .filter(|way| !is_inner(way))
            .map(|way| {
                let excess =
                    &(&potentials[way.tail as usize] - &potentials[way.head as usize]) - &way.cost;
                if way.flow.is_zero() { excess } else { &Amount::ZERO - &excess }
            });
        if let Some(excess) = excesses.max() {
            members.iter().for_each(|&node| potentials[node as usize] -= &excess);
        }
    }
    potentials
}

/// One strongly connected part.
struct Part<'a> {
    nodes: usize,
    places: &'a [u32],
    inner: &'a [u32],
    ways: &'a mut [Way],
    /// The powers of ten that flows and costs are counted in.
    units: [i32; 2],
    /// How many bits the largest excess or first price can have.
    bits: f64,
}

impl<'a> Part<'a> {
    fn new(nodes: usize, places: &'a [u32], inner: &'a [u32], ways: &'a mut [Way]) -> Self {
        let own = || inner.iter().map(|&way| &ways[way as usize]);
        let finest = |units: &mut dyn Iterator<Item = i32>| {
            units.min().filter(|&unit| unit < i32::MAX).unwrap_or(0)
        };
        let units = [
            finest(&mut own().map(|way| way.flow.unit().min(way.capacity.unit()))),
            finest(&mut own().map(|way| way.cost.unit())),
        ];
        let bits = |amount: Option<Amount>, unit| match amount.unwrap_or_default().units(unit) {
            i128::MAX => f64::MAX,
            count => (count as f64 + 1.0).log2(),
        };
        let flow_bits = bits(own().map(|way| &way.capacity).max().cloned(), units[0])
            + (inner.len() as f64).log2();
        // Costs are multiplied by up to twice the nodes, and one step may add up as many of them.
        let cost_bits = bits(own().map(|way| way.cost.abs()).max(), units[1])
            + 2.0 * (nodes as f64).log2()
            + 4.0;
        Self { nodes, places, inner, ways, units, bits: flow_bits.max(cost_bits) }
    }

    /// The potentials; `None`, with nothing changed, if `N` is too narrow.
    fn solve<N: Number>(&mut self) -> Option<Vec<Amount>> {
        if self.bits > N::BITS {
            return None;
        }
        let [flow_unit, cost_unit] = self.units;
        let arcs = self.inner.iter().map(|&way| &self.ways[way as usize]).map(|way| Arc {
            ends: [way.tail, way.head].map(|node| self.places[node as usize]),
            capacity: N::of(&way.capacity, flow_unit),
            flow: N::of(&way.flow, flow_unit),
            cost: N::of(&way.cost, cost_unit),
        });
        let mut arcs: Vec<Arc<N>> = arcs.collect();
        let prices = cheapest(self.nodes, &mut arcs)?;
        self.inner
            .iter()
            .zip(arcs)
            .for_each(|(&way, arc)| self.ways[way as usize].flow = arc.flow.to_amount(flow_unit));
        Some(prices.into_iter().map(|price| (-price).to_amount(cost_unit)).collect())
    }
}
