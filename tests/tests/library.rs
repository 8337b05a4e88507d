//! The library at its edges: the paper's warning, depth, range, bad input and serde.

use ctmf::{
    Amount, Commodity, Goal, IntoAmount, Network, NetworkBuilder, Problem, ProblemBuilder,
    Solution, Solver, Terminal, Ties, VerifyError, verify,
};
use ctmf_benches::Shape;
use ctmf_tests::{Case, engines};

fn network<A: IntoAmount + Copy>(nodes: usize, arcs: &[(usize, usize, A)]) -> Network {
    let mut builder = NetworkBuilder::new(nodes);
    for &(from, to, capacity) in arcs {
        builder.add_arc(from, to, capacity).unwrap();
    }
    builder.build().unwrap()
}

fn texts(solution: &Solution) -> Vec<String> {
    solution.flows().map(|flow| flow.to_string()).collect()
}

#[test]
fn fixing_routes_tier_by_tier_loses() {
    // The heavy commodity at 1 has a short way through 2, where the light one starts, and a long one.
    let mut arcs = [(1, 2, 4), (2, 0, 4), (1, 3, 4), (3, 4, 4), (4, 0, 4)];
    let (heavy, light) =
        (Commodity::new(1).weight(9).requirement(4), Commodity::new(2).weight(2).requirement(4));
    let solve = |arcs: &[_], commodities: Vec<Commodity>| {
        let problem = Problem::builder(network(5, arcs)).terminal(0).commodities(commodities);
        ctmf::maximize(&problem.build().unwrap()).unwrap()
    };
    let together = solve(&arcs, vec![heavy.clone(), light.clone()]);

    let first = solve(&arcs, vec![heavy]);
    first.arc_flows().for_each(|(arc, flow)| arcs[arc].2 -= flow.to_f64() as i32);
    let second = solve(&arcs, vec![light]);
    assert_eq!(
        (&first.objective() + &second.objective(), together.objective()),
        (36.into(), 44.into())
    );
}

#[test]
fn a_chain_of_a_million_nodes_solves_on_a_default_stack() {
    let solve = || {
        let arcs: Vec<_> = (1..1_000_000).map(|node| (node, node - 1, 5)).collect();
        let problem = Problem::builder(network(1_000_000, &arcs))
            .terminal(0)
            .commodity(Commodity::new(999_999).weight(2).requirement(3))
            .commodity(Commodity::new(500_000).requirement(3))
            .build()
            .unwrap();
        for engine in engines() {
            let solution = Solver::new().engine(engine).solve(&problem, Goal::Shortfall).unwrap();
            assert_eq!(
                solution.paths().map(|path| path.arcs().len()).collect::<Vec<_>>(),
                [999_999, 500_000]
            );
            assert_eq!(texts(&solution), ["3", "2"]);
        }
        assert_eq!(verify(&problem, &ctmf::shortfall(&problem).unwrap().to_claim()), Ok(()));
    };
    std::thread::spawn(solve).join().unwrap();
}

#[test]
fn every_benchmark_shape_verifies_and_ignores_the_thread_count() {
    for shape in Shape::all() {
        for (weights, ties) in [(0, Ties::Order), (3, Ties::Any), (3, Ties::Proportional)] {
            let problem = shape.generate(30_000, weights, 1).problem();
            let solve = |threads| {
                Solver::new().ties(ties).threads(threads).solve(&problem, Goal::Shortfall).unwrap()
            };
            let (one, two) = (solve(1), solve(2));
            assert!(
                one.flows().eq(two.flows()) && one.arc_flows().eq(two.arc_flows()),
                "{}",
                shape.name()
            );
            let arcs = one.arc_flows().map(|(_, flow)| flow).collect();
            let claim = ctmf::Claim::new(Goal::Shortfall, one.objective(), one.flows().collect())
                .with_arc_flows(arcs);
            assert_eq!(verify(&problem, &claim), Ok(()), "{}", shape.name());
        }
    }
}

#[test]
fn islands_solved_apart_give_the_flows_of_an_engine_that_solves_them_together() {
    for seed in 0..24 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (nodes, piece) = (6000, [8, 40, 1500][seed as usize % 3]);
        let mut network = NetworkBuilder::new(nodes);
        for _ in 0..3 * nodes {
            let from = rng.usize(..nodes);
            // Nodes 0 and 1 are unlimited terminals, which any piece may touch.
            let to = if rng.u8(..20) == 0 {
                rng.usize(..2)
            } else {
                from / piece * piece + rng.usize(..piece)
            };
            let capacity = rng.u32(..30);
            match rng.u8(..3) {
                0 => network.add_two_way_arc(from, to, capacity),
                1 => network.add_arc(to, from, capacity),
                _ => network.add_arc(from, to, capacity),
            }
            .unwrap();
        }
        let mut builder = Problem::builder(network.build().unwrap()).terminal(0).terminal(1);
        for node in (0..nodes).step_by(7) {
            let commodity = Commodity::new(node).weight(rng.u8(..5)).requirement(rng.u8(..60));
            builder = builder.commodity(commodity);
        }
        for node in (5..nodes).step_by(101) {
            let limited = ctmf::Terminal::new(node).capacity(rng.u8(..));
            builder = builder.terminal(limited).node_capacity(node + 1, rng.u8(..20));
        }
        let problem = builder.build().unwrap();
        let solver = Solver::new().engine(ctmf::engine::EdmondsKarp::default());
        let together = solver.solve(&problem, Goal::Shortfall).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            Solver::new().threads(threads).solve(&problem, Goal::Shortfall).unwrap()
        });
        assert!(one.flows().eq(together.flows()), "seed {seed}");
        assert_eq!(one.to_claim(), three.to_claim());
        assert_eq!(verify(&problem, &one.to_claim()), Ok(()));
    }
}

#[test]
fn huge_capacities_that_cannot_fill_cost_no_precision() {
    let arcs = [(1, 2, "1e300"), (2, 0, "1e-30"), (3, 2, "inf")];
    let commodities =
        [Commodity::new(1).weight("1e-40"), Commodity::new(3).weight("1e-41").requirement("1e200")];
    let problem =
        Problem::builder(network(4, &arcs)).terminal(0).commodities(commodities).build().unwrap();
    let solution = ctmf::maximize(&problem).unwrap();
    assert_eq!((solution.objective(), solution.is_rounded()), ("1e-70".parse().unwrap(), false));
}

#[test]
fn beyond_128_bits_amounts_are_rounded_down_and_say_so() {
    let arcs = [(1, 0, "1e30"), (2, 0, "1.00000000000000000001")];
    let commodities = [
        Commodity::new(1).requirement("1e30"),
        Commodity::new(2).requirement("1.00000000000000000001"),
    ];
    let problem =
        Problem::builder(network(3, &arcs)).terminal(0).commodities(commodities).build().unwrap();
    let solution = ctmf::feasible(&problem).unwrap();
    assert!(solution.is_rounded() && !solution.is_feasible() && solution.infeasibility().is_none());
    assert_eq!(solution.flows().collect::<Vec<_>>(), ["1e30".parse().unwrap(), Amount::ONE]);
    assert!(matches!(verify(&problem, &solution.to_claim()), Err(VerifyError::NotOptimal(_))));
}

#[test]
fn shares_that_are_whole_come_out_whole_and_tiny_ones_keep_their_digits() {
    let shares = |capacity, requirements: [&str; 2]| {
        let commodities =
            requirements.map(|requirement| Commodity::new(1).requirement(requirement));
        let problem =
            Problem::builder(network(2, &[(1, 0, capacity)])).terminal(0).commodities(commodities);
        Solver::new()
            .ties(Ties::Proportional)
            .solve(&problem.build().unwrap(), Goal::Shortfall)
            .unwrap()
    };
    assert_eq!(texts(&shares("3", ["3", "6"])), ["1", "2"]);
    assert_eq!(texts(&shares("3", ["1e300", "2e300"])), ["1", "2"]);
    let lopsided = shares("1", ["1", "3e30"]);
    assert!((lopsided.flow(0).to_f64() * 3e30 - 1.0).abs() < 1e-9 && !lopsided.is_rounded());
}

#[test]
fn bad_parts_are_named() {
    let start = || Problem::builder(network(2, &[(0, 1, 5)]));
    let cases: [(ProblemBuilder, &str); 9] = [
        (start(), "at least one terminal"),
        (start().terminal(1).source(0), "not both"),
        (start().terminal(7), "terminal 0 names a node"),
        (start().terminal(Terminal::new(1).outage(1.5)), "not between 0 and 1"),
        (
            start().terminal(1).commodity(Commodity::new(0).weight(-1)),
            "the weight of commodity 0 is negative",
        ),
        (
            start().terminal(1).commodity(Commodity::new(0).weight(f64::INFINITY)),
            "cannot be unlimited",
        ),
        (start().terminal(1).commodity(Commodity::new(0).requirement(f64::NAN)), "is not a number"),
        (
            start().terminal(1).commodities([Commodity::new(0).priority(1), Commodity::new(0)]),
            "commodity 1 breaks",
        ),
        (start().terminal(1).node_capacity(0, 1).node_capacity(0, 2), "more than one capacity"),
    ];
    for (builder, fault) in cases {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}

#[test]
fn problems_and_solutions_survive_serde() {
    for seed in 0..300 {
        let case = Case::small(seed);
        let Ok(solution) = Solver::new().solve(&case.problem(), case.goal) else { continue };
        let text = serde_json::to_string(&solution).unwrap();
        let restored: Solution = serde_json::from_str(&text).unwrap();
        assert_eq!(restored.to_claim(), solution.to_claim());
        assert_eq!(serde_json::to_string(&restored).unwrap(), text);
        assert!(
            serde_json::from_str::<Solution>(
                &text.replace("\"objective\":\"", "\"objective\":\"1")
            )
            .is_err()
        );
    }
}
