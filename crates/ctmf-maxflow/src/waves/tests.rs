//! The waves from a guess, under offers far beyond what a network takes, and in heavy traffic.

use ctmf_graph::{Residual, Tiers, Word};
use fastrand::Rng;

use super::direction::Push;
use super::pace::Pace;
use super::{BACKBONE_WAVES, Mover, Scheduler, above_floors, load};
use crate::engines::Pusher;
use crate::reduce::Backbone;
use crate::testing::{depots, network, served, served_by};
use crate::{Dinic, Engine, PushRelabel, conformance, spokes};

/// Starts from a guess on any network: that of the backbone, or the best for the reverse order.
#[derive(Clone, Copy)]
enum Guessing {
    Backbone,
    Reversed,
}

impl Engine for Guessing {
    fn name(&self) -> &str {
        "guessing"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, _: &Tiers) {
        let mut scheduler = Scheduler::<W, Pusher>::default();
        above_floors(residual, |rest| {
            if let Self::Backbone = self {
                Backbone::of(rest).guess(rest, |own| scheduler.serve(own, BACKBONE_WAVES));
            } else {
                rest.feeds_mut().reverse();
                scheduler.serve(rest, Pusher::MOST_WAVES);
                rest.feeds_mut().reverse();
            }
            scheduler.serve(rest, Pusher::MOST_WAVES);
        });
    }
}

#[test]
fn the_waves_conform_from_a_good_guess_or_a_bad_one() {
    conformance::check(Guessing::Backbone).unwrap();
    conformance::check(Guessing::Reversed).unwrap();
}

#[test]
fn a_guess_changes_nobodys_amount() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (count, customers) = (rng.u32(1..60), rng.u32(1..300));
        let network = depots(rng, count, customers);
        let right = served_by(Dinic::default(), &network);
        assert_eq!(served_by(Guessing::Backbone, &network), right, "seed {seed}");
        assert_eq!(served_by(Guessing::Reversed, &network), right, "seed {seed}");
    }
}

/// A ring of 200 nodes with links of `width` both ways to the next two, and four exits. Each of 1,000
/// customers has a link to two of them, and two offers.
fn served_ring(seed: u64, width: i32) -> Residual<i32> {
    let (rng, mut links, mut offers) = (&mut Rng::with_seed(seed), Vec::new(), Vec::new());
    for (node, step) in (1..=200).flat_map(|node| [(node, 0), (node, 1)]) {
        let next = 1 + (node + step) % 200;
        links.extend([(node, next, width), (next, node, width)]);
    }
    links.extend((0..4).map(|_| (rng.u32(1..=200), 0, rng.i32(1..3000))));
    for customer in 201..1201 {
        let home = rng.u32(1..=195);
        links.extend([0, rng.u32(1..5)].map(|step| (customer, home + step, rng.i32(1..=20))));
        offers.extend([0; 2].map(|_| (customer, rng.i32(0..=10))));
    }
    rng.shuffle(&mut offers);
    network(1201, &links, &offers)
}

#[test]
fn only_a_wide_backbone_gives_a_guess() {
    // The offers come to about 50 for each node of the ring.
    for (seed, width) in (0..).zip([0, 30, 70, 150, 400, 5000]) {
        let network = served_ring(seed, width);
        assert!(spokes::suits(&network));
        assert_eq!(Backbone::find(&network).is_some(), width > 50, "width {width}");
        let right = served_by(Dinic::default(), &network);
        assert_eq!(served_by(PushRelabel::default(), &network), right, "width {width}");
    }
}

#[test]
fn a_backbone_that_never_fills_gives_the_right_flow_at_once() {
    let network = served_ring(1, 1_000_000);
    let guess = |residual: &mut Residual<i32>| {
        let solve = |own: &mut _| Scheduler::<_, Pusher>::default().serve(own, BACKBONE_WAVES);
        Backbone::of(residual).guess(residual, solve);
    };
    assert_eq!(served(&network, guess), served_by(Dinic::default(), &network));
}

/// The overload of 100 rows of four nodes, whose last half offers 20,000. The first row has exits of
/// `exit`, and each node a link of 10,000 to the row before. Row 30 has only one node, with a link of `bridge`.
fn overload(exit: i32, bridge: i32) -> f32 {
    let row = |row: u32| 1 + 4 * row..if row == 30 { 122 } else { 5 + 4 * row };
    let mut links = Vec::from_iter(row(0).map(|node| (node, 0, exit)));
    for (own, node) in (1..100).flat_map(|own| row(own).map(move |node| (own, node))) {
        let width = if own == 30 { bridge } else { 10_000 };
        let heads = row(own - 1).take(if own == 30 { 1 } else { 4 });
        links.extend(heads.map(|head| (node, head, width)));
    }
    let offers = Vec::from_iter((201..401).map(|node| (node, 100)));
    let mut residual = network(401, &links, &offers);
    let mut own = surveyed(&mut residual);
    load::overload(&residual, own.mover.levels(), &own.excess)
}

/// A scheduler as it is before the first wave.
fn surveyed(residual: &mut Residual<i32>) -> Scheduler<i32, Pusher> {
    let mut own = Scheduler::<_, Pusher>::default();
    own.reset(residual);
    own.excess[0] = -i32::MAX;
    own.exits.close(residual, &mut own.excess);
    own.mover.levels().confine(0..residual.node_count() as u32);
    own.mover.begin(residual, false);
    own.survey(residual);
    own
}

#[test]
fn the_overload_is_that_of_the_exits_or_of_a_bridge() {
    assert_eq!(overload(9000, 30_000), 1.0);
    assert_eq!(overload(500, 30_000).round(), 10.0);
    // About 70% of the nodes lie behind the bridge.
    assert_eq!(overload(9000, 2000).round(), 7.0);
}

/// Each of so many nodes has `degree` links to the 100 before it, and the last half has 640 offers.
fn thicket(rng: &mut Rng, nodes: u32, degree: usize, offer: i32) -> Residual<i32> {
    let tails = (1..nodes).flat_map(|node| std::iter::repeat_n(node, degree));
    let link = |tail: u32| (tail, tail.saturating_sub(rng.u32(1..=100)), rng.i32(1..=100));
    let links = Vec::from_iter(tails.map(link));
    let offers = Vec::from_iter((0..640).map(|_| (rng.u32(nodes / 2..nodes), rng.i32(1..=offer))));
    network(nodes, &links, &offers)
}

#[test]
fn heavy_traffic_makes_the_waves_few_unless_they_come_in_stages() {
    // The size of a wave after the first 20 offers have gone their way.
    let size = |offer: i32, is_staged: bool| {
        let mut residual = thicket(&mut Rng::with_seed(1), 1500, 40, offer);
        let mut own = surveyed(&mut residual);
        let mut pace = Pace::new(own.mover.levels(), Pusher::MOST_WAVES, 1.0, is_staged);
        own.open(&mut residual, 0..20);
        own.mover.settle::<_, Push>(&mut residual, &mut own.excess, true);
        pace.size(&residual, &mut own.mover, 20)
    };
    assert!(size(1, false) < 20 && size(1, false) == size(1, true));
    assert_eq!([size(2000, false), size(2000, true)], [80, size(1, true)]);
}

#[test]
fn dense_networks_get_the_same_amounts_as_from_dinic() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (nodes, degree, offer) = (rng.u32(50..1200), rng.usize(5..60), rng.i32(1..1000));
        let network = thicket(rng, nodes, degree, offer);
        let right = served_by(Dinic::default(), &network);
        assert_eq!(served_by(PushRelabel::default(), &network), right, "seed {seed}");
    }
}
