use fastrand::Rng;

use super::wiring::Scale;
use super::{Residual, Wiring, hashing, sorting};
use crate::layout::Layout;
use crate::{Amount, NetworkBuilder, Problem, Terminal, Word};

/// Has loops, zones, limits at nodes, and arcs that are parallel, opposite, two-way or empty. Some
/// capacities fill a slot of 32 bits alone, and some together.
fn layout(rng: &mut Rng, nodes: usize, arcs: usize) -> Layout {
    let capacity = |rng: &mut Rng| match rng.u8(..8) {
        0 => Amount::UNLIMITED,
        1 => rng.u32(1 << 28..1 << 30).into(),
        _ => rng.u32(..9).into(),
    };
    let (mut network, reach) = (NetworkBuilder::new(nodes), [2, nodes][rng.usize(..2)]);
    for _ in 0..arcs {
        let add = [NetworkBuilder::add_arc, NetworkBuilder::add_two_way_arc][rng.usize(..4) / 3];
        let near = rng.usize(..nodes);
        let mut ends = [near, (near + rng.usize(..=reach)) % nodes];
        rng.shuffle(&mut ends);
        add(&mut network, ends[0], ends[1], capacity(rng)).unwrap();
    }
    let is_plain = rng.bool();
    let network = network.build().unwrap().with_zones(|node| !is_plain && node % 7 == 1);
    let mut problem = Problem::builder(network).terminal(Terminal::new(rng.usize(..nodes)));
    for node in (0..nodes).step_by(5).filter(|_| !is_plain) {
        problem = problem.node_capacity(node, capacity(rng));
    }
    Layout::new(problem.build().unwrap().model().clone())
}

fn described<W: Word>((wiring, residual): (Wiring<W>, Residual<W>)) -> String {
    let stock = |slot| (residual.opposite_of(slot), residual.spare_at(slot));
    format!("{wiring:?} {residual:?} {:?}", Vec::from_iter((0..residual.slots().len()).map(stock)))
}

fn assert_alike<W: Word>(layout: &Layout, seed: u64) {
    let scale = Scale::<W> { unit: 0, refinement: None };
    let hashed = described(hashing::build(layout, scale));
    for (threads, is_scattered) in [(1, false), (1, true), (3, seed.is_multiple_of(2))] {
        let sorted = sorting::build(layout, scale, threads, is_scattered);
        assert!(hashed == described(sorted), "seed {seed}");
    }
}

#[test]
fn hashing_and_sorting_build_the_same_network() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        // The first few are large enough for threads to share.
        let (nodes, arcs) =
            if seed < 3 { (9_000, 65_000) } else { (rng.usize(1..40), rng.usize(..120)) };
        let layout = layout(rng, nodes, arcs);
        assert_alike::<i32>(&layout, seed);
        assert_alike::<i64>(&layout, seed);
    }
}

#[test]
fn links_are_scattered_if_most_lead_far_and_not_to_a_few_hubs() {
    const NODES: usize = 400_000;
    let is_scattered = |arcs: usize, neighbour: fn(usize) -> usize| {
        let mut network = NetworkBuilder::new(NODES);
        (0..arcs).for_each(|node| _ = network.add_arc(node, neighbour(node) % NODES, 1).unwrap());
        let problem = Problem::builder(network.build().unwrap()).terminal(0).build().unwrap();
        sorting::is_scattered(&Layout::new(problem.model().clone()))
    };
    assert!(is_scattered(NODES, |node| node * 7919 % NODES));
    assert!(!is_scattered(NODES / 2, |node| node * 7919 % NODES), "small");
    assert!(!is_scattered(NODES, |node| node + 1000), "rows");
    assert!(!is_scattered(NODES, |node| NODES - 1 - node % 23), "hubs");
}
