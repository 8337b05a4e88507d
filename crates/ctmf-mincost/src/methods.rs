//! Solves one part by the first method, and in the narrowest integers, that will do.

use ctmf_graph::Amount;
use num_bigint::BigInt;

use crate::circulation::Way;
use crate::number::Number;
use crate::{scaling, simplex};

/// A way within a part, in whole numbers.
pub(crate) struct Arc<F, C> {
    pub(crate) ends: [u32; 2],
    pub(crate) capacity: F,
    pub(crate) flow: F,
    pub(crate) cost: C,
}

/// One strongly connected part.
pub(crate) struct Part<'a> {
    nodes: usize,
    places: &'a [u32],
    inner: &'a [u32],
    ways: &'a mut [Way],
    /// The powers of ten that flows and costs are counted in.
    units: [i32; 2],
    /// How many bits the largest excess and the largest first price can have.
    bits: [f64; 2],
}

impl<'a> Part<'a> {
    pub(crate) fn new(
        nodes: usize,
        places: &'a [u32],
        inner: &'a [u32],
        ways: &'a mut [Way],
    ) -> Self {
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
        Self { nodes, places, inner, ways, units, bits: [flow_bits, cost_bits] }
    }

    /// Makes its flow cheapest, and returns the potentials.
    pub(crate) fn solve(&mut self) -> Vec<Amount> {
        let pivoted =
            if self.fits::<BigInt, i64>() { self.pivot::<i64>() } else { self.pivot::<i128>() };
        pivoted
            .or_else(|| self.attempt(scaling::cheapest::<i64>))
            .or_else(|| self.attempt(scaling::cheapest::<i128>))
            .or_else(|| self.attempt(scaling::cheapest::<BigInt>))
            .expect("big integers hold anything")
    }

    fn pivot<C: Number + Copy>(&mut self) -> Option<Vec<Amount>> {
        if self.fits::<i64, C>() {
            self.attempt(simplex::cheapest::<i64, C>)
        } else if self.fits::<i128, C>() {
            self.attempt(simplex::cheapest::<i128, C>)
        } else {
            self.attempt(simplex::cheapest::<BigInt, C>)
        }
    }

    fn fits<F: Number, C: Number>(&self) -> bool {
        self.bits[0] <= F::BITS && self.bits[1] <= C::BITS
    }

    /// The potentials; `None`, with nothing changed, if `F` or `C` is too narrow or `method` gives up.
    fn attempt<F: Number, C: Number>(
        &mut self,
        method: impl FnOnce(usize, &mut [Arc<F, C>]) -> Option<Vec<C>>,
    ) -> Option<Vec<Amount>> {
        if !self.fits::<F, C>() {
            return None;
        }
        let [flow_unit, cost_unit] = self.units;
        let arcs = self.inner.iter().map(|&way| &self.ways[way as usize]).map(|way| Arc {
            ends: [way.tail, way.head].map(|node| self.places[node as usize]),
            capacity: F::of(&way.capacity, flow_unit),
            flow: F::of(&way.flow, flow_unit),
            cost: C::of(&way.cost, cost_unit),
        });
        let mut arcs: Vec<Arc<F, C>> = arcs.collect();
        let prices = method(self.nodes, &mut arcs)?;
        self.inner
            .iter()
            .zip(arcs)
            .for_each(|(&way, arc)| self.ways[way as usize].flow = arc.flow.to_amount(flow_unit));
        Some(prices.into_iter().map(|price| (-price).to_amount(cost_unit)).collect())
    }
}
