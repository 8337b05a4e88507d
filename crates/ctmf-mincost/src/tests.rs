//! Each method alone against its certificate, as the choice between them hides one or the other.

use ctmf_graph::Amount;
use fastrand::Rng;
use num_bigint::BigInt;

use crate::circulation::{Way, cheapen};
use crate::methods::Arc;
use crate::number::Number;
use crate::{scaling, simplex};

/// A way's ends, and its capacity, flow and cost.
type Drawn = ([u32; 2], [i64; 3]);

/// A ring that is open both ways, and so strongly connected, with chords. Small ranges make many ties.
fn drawn(rng: &mut Rng, nodes: u32, chords: usize, reach: u32) -> Vec<Drawn> {
    let [widest, dearest] = [(); 2].map(|()| [1, 4, 1000][rng.usize(..3)]);
    let cheapest = if rng.bool() { 0 } else { -dearest };
    let mut ways = Vec::from_iter(
        (0..nodes).map(|node| ([node, (node + 1) % nodes], [2, 1, rng.i64(cheapest..=dearest)])),
    );
    for _ in 0..chords {
        let (tail, capacity) = (rng.u32(..nodes), rng.i64(1..=widest));
        let flow = [0, 0, capacity, rng.i64(0..=capacity)][rng.usize(..4)];
        let mut ends = [tail, (tail + rng.u32(1..reach)) % nodes];
        rng.shuffle(&mut ends);
        ways.push((ends, [capacity, flow, rng.i64(cheapest..=dearest)]));
    }
    ways
}

fn assert_proved(ways: &[Drawn], flows: &[i64], prices: &[i64], seed: u64) {
    let mut moved = vec![0; prices.len()];
    for (&(ends, [capacity, before, cost]), &flow) in ways.iter().zip(flows) {
        let [tail, head] = ends.map(|end| end as usize);
        let reduced = cost + prices[tail] - prices[head];
        assert!((0..=capacity).contains(&flow), "seed {seed}");
        assert!((flow == capacity || reduced >= 0) && (flow == 0 || reduced <= 0), "seed {seed}");
        moved[tail] += flow - before;
        moved[head] -= flow - before;
    }
    assert!(moved.iter().all(|&own| own == 0), "seed {seed}");
}

/// The flows and prices that `method` gives.
fn solved<F: Number, C: Number>(
    method: impl Fn(usize, &mut [Arc<F, C>]) -> Option<Vec<C>>,
    nodes: u32,
    ways: &[Drawn],
) -> Option<[Vec<i64>; 2]> {
    let arc = |&(ends, [capacity, flow, cost]): &Drawn| Arc {
        ends,
        capacity: F::from(capacity),
        flow: F::from(flow),
        cost: C::from(cost),
    };
    let mut arcs = Vec::from_iter(ways.iter().map(arc));
    let prices = method(nodes as usize, &mut arcs)?;
    let flows = arcs.iter().map(|arc| arc.flow.to_i64().unwrap()).collect();
    Some([flows, prices.iter().map(|price| price.to_i64().unwrap()).collect()])
}

#[test]
fn each_method_in_each_width_proves_its_flow_cheapest() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.u32(2..[6, 30, 120][seed as usize % 3]);
        let chords = rng.usize(..5 * nodes as usize);
        let ways = drawn(rng, nodes, chords, nodes);
        let results = [
            solved(simplex::cheapest::<i64, i64>, nodes, &ways),
            solved(simplex::cheapest::<BigInt, i128>, nodes, &ways),
            solved(scaling::cheapest::<i64>, nodes, &ways),
            match seed % 10 {
                0 => solved(scaling::cheapest::<BigInt>, nodes, &ways),
                _ => solved(scaling::cheapest::<i128>, nodes, &ways),
            },
        ];
        for [flows, prices] in results.map(Option::unwrap) {
            assert_proved(&ways, &flows, &prices, seed);
        }
    }
}

#[test]
fn cost_scaling_takes_over_where_the_simplex_falls_behind() {
    // Each node of a long road sends to its end, so each pivot moves the tree on by one node.
    const NODES: u32 = 12_000;
    let mut drawn = drawn(&mut Rng::with_seed(1), NODES, 40, 4);
    drawn.iter_mut().for_each(|(_, [.., cost])| *cost = cost.abs() + 1);
    for ([tail, _], [capacity, flow, _]) in &mut drawn[..NODES as usize] {
        (*capacity, *flow) = (i64::from(2 * NODES), i64::from(*tail + 1));
    }
    assert!(solved(simplex::cheapest::<i64, i64>, NODES, &drawn).is_none());

    let way = |&([tail, head], amounts): &Drawn| {
        let [capacity, flow, cost] = amounts.map(Amount::from);
        Way { tail, head, capacity, flow, cost }
    };
    let mut ways = Vec::from_iter(drawn.iter().map(way));
    let whole = |amount: &Amount| amount.to_i128().unwrap() as i64;
    let prices = Vec::from_iter(cheapen(NODES as usize, &mut ways).iter().map(|own| -whole(own)));
    assert_proved(&drawn, &Vec::from_iter(ways.iter().map(|way| whole(&way.flow))), &prices, 1);
}
