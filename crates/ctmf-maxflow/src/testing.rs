//! Small residual networks for the tests.

use ctmf_graph::internal::{Feed, Slot};
use ctmf_graph::{Residual, Tiers};
use fastrand::Rng;

use crate::Engine;
use crate::invariants::checked;

/// One-way links, which may be parallel as in a reduced network, and offers. Node 0 is the terminal.
pub(crate) fn network(
    nodes: u32,
    links: &[(u32, u32, i32)],
    offers: &[(u32, i32)],
) -> Residual<i32> {
    let both = |(&(from, to, spare), link): (_, usize)| {
        [((from, link), to, spare, 0), ((to, link), from, 0, spare)]
    };
    let mut ends = Vec::from_iter(links.iter().zip(0..).flat_map(both));
    ends.sort_unstable();
    let place = |key| ends.partition_point(|end| end.0 < key) as u32;
    let slots = ends.iter().map(|&((_, link), to, spare, back)| {
        (Slot::new(to, spare > 0, back > 0), place((to, link)), spare)
    });
    let feeds = offers.iter().map(|&(node, capacity)| Feed { node, capacity, flow: 0 });
    Residual::from_parts((0..=nodes).map(|node| place((node, 0))).collect(), slots, feeds.collect())
}

/// Customers with up to nine links to depots. A few depots are linked or fed, and a few customers
/// have an exit.
pub(crate) fn depots(rng: &mut Rng, depots: u32, customers: u32) -> Residual<i32> {
    let (nodes, most) = (1 + depots + customers, [1, 4, 1000][rng.usize(..3)]);
    let (degree, share) = (rng.usize(2..=9), (customers / depots + 1) as i32);
    let (mut links, mut offers) = (Vec::new(), Vec::new());
    for depot in 1..=depots {
        links.push((depot, 0, rng.i32(0..=most * share)));
        let other = rng.u32(1..=4 * depots);
        links
            .extend((other <= depots && other != depot).then(|| (depot, other, rng.i32(1..=most))));
        offers.extend((rng.u8(..8) == 0).then(|| (depot, rng.i32(0..=4 * most))));
    }
    for customer in 1 + depots..nodes {
        for _ in 0..rng.usize(degree / 2..=degree) {
            let depot = if rng.u8(..100) == 0 { 0 } else { rng.u32(1..=depots) };
            links.push((customer, depot, rng.i32(1..=most)));
        }
        offers.extend((0..rng.usize(..3)).map(|_| (customer, rng.i32(0..=most))));
    }
    rng.shuffle(&mut offers);
    network(nodes, &links, &offers)
}

/// What each feeding arc carries after `solve`, whose flow must be valid.
pub(crate) fn served(network: &Residual<i32>, solve: impl FnOnce(&mut Residual<i32>)) -> Vec<i32> {
    let mut residual = network.clone();
    checked(&mut residual, solve);
    residual.feeds().iter().map(|feed| feed.flow).collect()
}

pub(crate) fn served_by(mut engine: impl Engine, network: &Residual<i32>) -> Vec<i32> {
    served(network, |residual| engine.augment(residual, &Tiers::of_sizes([network.feed_count()])))
}
