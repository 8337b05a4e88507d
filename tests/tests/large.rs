//! Networks large enough to be reduced, opened in stages, or begun with search trees. The textbook
//! engine does none of that, and the verifier shares no code with any.

use ctmf::engine::{AnyEngine, EdmondsKarp};
use ctmf::{Claim, Commodity, Goal, NetworkBuilder, Problem, Solution, Solver};
use fastrand::Rng;

const WIDE: u32 = 1_000_000;

/// Crossings joined by roads of several links, with dead ends, rings and parallel roads.
fn roads(rng: &mut Rng) -> NetworkBuilder {
    let mut network = NetworkBuilder::new(150);
    for _ in 0..400 {
        let (mut node, is_dead_end) = (rng.usize(..150), rng.u8(..5) == 0);
        for left in (0..rng.usize(1..12)).rev() {
            let next = if left > 0 || is_dead_end { network.add_node() } else { rng.usize(..150) };
            match rng.u8(..20) {
                0 => network.add_arc(node, next, rng.u32(..90)),
                _ => network.add_two_way_arc(node, next, rng.u32(20..90)),
            }
            .unwrap();
            node = next;
        }
    }
    network
}

/// Groups of ten that are joined within by wide links, some of which run one way only.
fn clusters(rng: &mut Rng) -> NetworkBuilder {
    let mut network = NetworkBuilder::new(1500);
    for node in 0..1500 {
        let near = node / 10 * 10 + rng.usize(..10);
        match rng.u8(..8) {
            0 => network.add_arc(node, near, WIDE),
            _ => network.add_two_way_arc(node, near, WIDE),
        }
        .unwrap();
        network.add_arc(node, rng.usize(..1500), rng.u32(..30)).unwrap();
    }
    network
}

/// Arcs that lead to lower nodes, so that the first commodities reach only a few.
fn stages(rng: &mut Rng) -> NetworkBuilder {
    let mut network = NetworkBuilder::new(1500);
    for node in (1..1500usize).flat_map(|node| [node; 3]) {
        network.add_arc(node, rng.usize(node.saturating_sub(200)..node), rng.u32(..60)).unwrap();
    }
    network
}

/// Three random pieces, which meet at node 0.
fn islands(rng: &mut Rng) -> NetworkBuilder {
    let mut network = NetworkBuilder::new(6000);
    for node in (0..6000).flat_map(|node| [node; 3]) {
        let other = if rng.u8(..100) == 0 { 0 } else { node / 2000 * 2000 + rng.usize(..2000) };
        network.add_arc(node, other, rng.u32(..60)).unwrap();
    }
    network
}

/// Small nodes between centres of some tens of arcs, which drain to node 0.
fn stars(rng: &mut Rng) -> NetworkBuilder {
    let mut network = NetworkBuilder::new(1500);
    for node in (150..1500).flat_map(|node| [node; 3]) {
        let centre = rng.usize(..150);
        match rng.u8(..6) {
            0 => network.add_two_way_arc(node, centre, rng.u32(..40)),
            1 => network.add_arc(centre, node, rng.u32(..40)),
            _ => network.add_arc(node, centre, rng.u32(..90)),
        }
        .unwrap();
    }
    for centre in 1..150 {
        network.add_arc(centre, 0, rng.u32(..400)).unwrap();
    }
    network
}

/// A strip of three lanes that widens towards node 0, so that it has many small cuts in a row.
fn strip(rng: &mut Rng) -> NetworkBuilder {
    let mut network = NetworkBuilder::new(900);
    for node in (1..900usize).flat_map(|node| [node; 2]) {
        let (next, width) = (rng.usize(node.saturating_sub(4)..node), 950 - node as u32);
        match rng.u8(..4) {
            0 => network.add_arc(node, next, rng.u32(width / 2..width)),
            _ => network.add_two_way_arc(node, next, rng.u32(width / 2..width)),
        }
        .unwrap();
    }
    network
}

/// A small mesh, and spurs to it that run in, out or both ways. Some are doubled, or join two leaves.
fn spurs(rng: &mut Rng) -> NetworkBuilder {
    let mut network = NetworkBuilder::new(300);
    for _ in 0..200 {
        network.add_two_way_arc(rng.usize(..50), rng.usize(..50), rng.u32(..200)).unwrap();
    }
    for leaf in 50..300 {
        let stem = if rng.u8(..10) == 0 { rng.usize(..300) } else { rng.usize(..50) };
        for _ in 0..rng.usize(..3) {
            match rng.u8(..6) {
                0 => network.add_arc(stem, leaf, rng.u32(..40)),
                1 => network.add_two_way_arc(leaf, stem, f64::INFINITY),
                2 | 3 => network.add_arc(leaf, stem, rng.u32(..40)),
                _ => network.add_two_way_arc(leaf, stem, rng.u32(..40)),
            }
            .unwrap();
        }
    }
    network
}

/// With `count` commodities of up to `most`; the lower their nodes, the heavier they are.
fn problem(rng: &mut Rng, network: NetworkBuilder, count: usize, most: u32) -> Problem {
    let network = network.build().unwrap();
    let nodes = network.nodes().count().min(if rng.bool() { 1500 } else { 6000 });
    let commodities = Vec::from_iter((0..count).map(|_| {
        let node = rng.usize(..nodes);
        Commodity::new(node).weight(nodes - node).requirement(rng.u32(1..most))
    }));
    let terminals = [0].into_iter().chain((0..rng.usize(..6)).map(|_| rng.usize(..150)));
    let builder = Problem::builder(network).commodities(commodities);
    terminals.fold(builder, |builder, node| builder.terminal(node)).build().unwrap()
}

fn assert_right(solution: &Solution, what: &str) {
    let problem = solution.problem();
    let plain = Solver::new().engine(EdmondsKarp::default()).solve(problem, Goal::Shortfall);
    assert!(solution.flows().eq(plain.unwrap().flows()), "{what}");
    let claim = Claim::new(Goal::Shortfall, solution.objective(), solution.flows().collect());
    let arcs = solution.arc_flows().map(|(_, flow)| flow).collect();
    ctmf::verify(problem, &claim.with_arc_flows(arcs)).expect(what);
}

#[test]
fn every_engine_is_right_on_any_number_of_threads() {
    for seed in 0..48 {
        let rng = &mut Rng::with_seed(seed);
        let network = [roads, clusters, stages, islands][seed as usize % 4](rng);
        let count = [1, 5, 60][seed as usize % 3];
        let problem = problem(rng, network, count, 200);
        for name in ["auto", "push-relabel", "ibfs", "dinic"] {
            let solver = Solver::new().engine(name.parse::<AnyEngine>().unwrap());
            let [one, two] = [1, 2].map(|threads| {
                solver.clone().threads(threads).solve(&problem, Goal::Shortfall).unwrap()
            });
            assert_right(&one, &format!("{name}, seed {seed}"));
            assert!(one.arc_flows().eq(two.arc_flows()), "{name}, seed {seed}");
        }
    }
}

#[test]
fn centres_that_rise_with_their_neighbours_give_the_right_amounts() {
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let network = stars(rng);
        let problem = problem(rng, network, 1000, [60, 100, 200][seed as usize % 3]);
        assert_right(&ctmf::shortfall(&problem).unwrap(), &format!("seed {seed}"));
    }
}

#[test]
fn narrow_networks_and_shared_spurs_give_the_right_amounts() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let network = [strip, spurs][seed as usize % 2](rng).build().unwrap();
        let nodes = network.nodes().count();
        let commodities = Vec::from_iter((0..[8, 100, 600][seed as usize % 3]).map(|_| {
            Commodity::new(rng.usize(..nodes)).weight(rng.u32(..99)).requirement(rng.u32(..60))
        }));
        let builder = Problem::builder(network).commodities(commodities);
        let problem = builder.terminal(0).build().unwrap();
        for name in ["push-relabel", "ibfs", "dinic"] {
            let solver = Solver::new().engine(name.parse::<AnyEngine>().unwrap());
            let solution = solver.solve(&problem, Goal::Shortfall).unwrap();
            assert_right(&solution, &format!("{name}, seed {seed}"));
        }
    }
}

/// Has loops, and parallel, opposite, two-way and unlimited arcs, whose slots several threads fill.
#[test]
fn one_connected_network_gets_the_same_flow_on_any_number_of_threads() {
    const NODES: usize = 24_000;
    for (seed, reach) in [(0, 4), (1, 300), (2, NODES)] {
        let rng = &mut Rng::with_seed(seed);
        let mut network = NetworkBuilder::new(NODES);
        for _ in 0..120_000 {
            let from = rng.usize(..NODES);
            let to = (from + NODES + rng.usize(..=2 * reach) - reach) % NODES;
            match rng.u8(..40) {
                0 => network.add_arc(from, to, f64::INFINITY),
                1..10 => network.add_two_way_arc(from, to, rng.u32(..60)),
                _ => network.add_arc(from, to, rng.u32(..60)),
            }
            .unwrap();
        }
        let problem = problem(rng, network, 60, 400);
        let solve = |threads| Solver::new().threads(threads).solve(&problem, Goal::Shortfall);
        let one = solve(1).unwrap();
        assert_right(&one, &format!("seed {seed}"));
        for threads in [2, 3, 8] {
            assert!(one.arc_flows().eq(solve(threads).unwrap().arc_flows()), "seed {seed}");
        }
    }
}

#[test]
fn auto_keeps_to_trees_while_they_stay_small_and_names_what_finished() {
    let mut names = Vec::new();
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut network = NetworkBuilder::new(6000);
        for _ in 0..20_000 {
            network.add_two_way_arc(rng.usize(..6000), rng.usize(..6000), rng.u32(1..4)).unwrap();
        }
        let problem = problem(rng, network, 1 + seed as usize % 5, [9, 300][seed as usize % 2]);
        let solution = ctmf::shortfall(&problem).unwrap();
        assert_right(&solution, &format!("seed {seed}"));
        names.push(solution.engine().to_owned());
    }
    for name in ["ibfs", "push-relabel"] {
        assert!(names.iter().filter(|own| *own == name).count() >= 5, "{names:?}");
    }
}

#[test]
fn auto_takes_a_fed_hub_for_as_many_feeding_arcs_as_it_has_neighbours() {
    for (spokes, name) in [(3, "ibfs"), (50, "push-relabel")] {
        let (rng, source) = (&mut Rng::with_seed(1), 6000);
        let mut network = NetworkBuilder::new(source + 1);
        for _ in 0..20_000 {
            network.add_two_way_arc(rng.usize(..source), rng.usize(..source), 1).unwrap();
        }
        (1..=spokes).for_each(|node| _ = network.add_arc(source, node, 1).unwrap());
        let builder = Problem::builder(network.build().unwrap()).terminal(0);
        let problem = builder.commodity(Commodity::new(source).requirement(2)).build().unwrap();
        let solution = ctmf::shortfall(&problem).unwrap();
        assert_eq!((solution.flow(0), solution.engine()), (2.into(), name));
    }
}
