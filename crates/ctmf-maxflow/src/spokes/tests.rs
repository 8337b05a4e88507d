//! The ways against the conformance suite, and against Dinic on networks that are mostly spokes.

use ctmf_graph::{Residual, Tiers, Word};
use fastrand::Rng;

use super::{serve, serve_within, suits};
use crate::testing::{depots, network, served, served_by};
use crate::waves::above_floors;
use crate::{Dinic, Engine, PushRelabel, conformance};

/// Takes any network, and leaves what is not done with so much work to Dinic.
#[derive(Clone)]
struct Forced(usize);

impl Engine for Forced {
    fn name(&self) -> &str {
        "forced"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        let mut is_served = false;
        above_floors(residual, |rest| is_served = serve_within(rest, self.0, |_, _| true));
        if !is_served {
            Dinic::default().augment(residual, tiers);
        }
    }
}

#[test]
fn the_ways_conform_on_any_network() {
    conformance::check(Forced(usize::MAX)).unwrap();
}

#[test]
fn a_stall_leaves_a_flow_to_go_on_from() {
    conformance::check(Forced(60)).unwrap();
}

fn serve_all(residual: &mut Residual<i32>) -> bool {
    serve_within(residual, usize::MAX, |_, _| true)
}

#[test]
fn customers_get_what_dinic_gives_them() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        // Some depots have hundreds of ways.
        let (count, customers) = (rng.u32(1..60), rng.u32(1..[30, 100, 600][seed as usize % 3]));
        let network = depots(rng, count, customers);
        let own = served(&network, |residual| assert!(serve_all(residual)));
        assert_eq!(own, served_by(Dinic::default(), &network), "seed {seed}");
    }
}

/// Depots in a row, with four customers between each and the next. The only room to spare is beyond
/// the last, and the customer that comes last can reach only the first.
fn row(depots: u32, unit: i32) -> Residual<i32> {
    let mut links = vec![(depots, depots + 1, unit), (depots + 1, 0, unit)];
    let (mut offers, mut customer) = (Vec::new(), depots + 1);
    for depot in 1..depots {
        links.push((depot, 0, 4 * unit));
        for _ in 0..4 {
            customer += 1;
            links.extend([(customer, depot, unit), (customer, depot + 1, unit)]);
            offers.insert(0, (customer, unit));
        }
    }
    links.push((customer + 1, 1, unit));
    offers.push((customer + 1, unit));
    network(customer + 2, &links, &offers)
}

#[test]
fn the_waves_go_on_where_a_path_is_too_long_for_its_labels() {
    // A single unit takes level steps all the way.
    for (depots, unit, is_served) in [(200, 2, true), (300, 2, false), (300, 1, true)] {
        let network = row(depots, unit);
        assert!(suits(&network));
        assert_eq!(serve_all(&mut network.clone()), is_served);
        assert_eq!(served_by(PushRelabel::default(), &network), vec![unit; network.feed_count()]);
    }
}

#[test]
fn only_a_network_that_is_mostly_fed_spokes_is_served() {
    // Each customer has a link to two depots, which stand in a ring. Only the first nodes have exits.
    let is_served = |depots: u32, fed: usize, rings: u32, exits: u32| {
        let customers = 1 + depots..1 + depots + 2000;
        let next = |node: u32, step: u32| 1 + (node + step) % depots;
        let own = |node| [(node, next(node, 0), 1), (node, next(node, 1), 1)];
        let mut links = Vec::from_iter(customers.clone().flat_map(own));
        for depot in 1..=depots {
            links.extend((0..rings).map(|step| (depot, next(depot, step), 1)));
        }
        links.extend((1..=exits).map(|node| (node, 0, 30)));
        let offers = Vec::from_iter(customers.clone().take(fed).map(|node| (node, 1)));
        let mut network = network(customers.end, &links, &offers);
        suits(&network) && serve(&mut network)
    };
    assert!(is_served(200, 2000, 1, 200));
    assert!(!is_served(1000, 2000, 1, 1000), "two spokes to a centre");
    assert!(!is_served(200, 100, 1, 200), "few are fed");
    assert!(!is_served(200, 2000, 30, 200), "most links are between centres");
    assert!(!is_served(200, 2000, 1, 2200), "customers have exits");
    assert!(!is_served(200, 2000, 0, 4), "few depots have exits");
}
