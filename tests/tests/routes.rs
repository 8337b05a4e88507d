//! Cheapest routes against trying every flow, and against their certificate.

use ctmf::{
    Amount, Claim, Goal, MinCostError, NetworkBuilder, Problem, Routes, Solution, Solver, Ties,
    VerifyError, min_cost_flow, verify,
};
use ctmf_benches::Shape;
use ctmf_tests::{Case, UNLIMITED};
use fastrand::Rng;

const TIES: [Ties; 3] = [Ties::Order, Ties::Any, Ties::Proportional];

fn priced(problem: Problem, rng: &mut Rng, unit: &Amount) -> Problem {
    let top = [1, 3, 100][rng.usize(..3)];
    let mut problem = problem.with_arc_costs(|_| unit * &rng.u32(..=top).into()).unwrap();
    if rng.bool() {
        problem = problem.with_terminal_costs(|_| unit * &rng.i32(-9..9).into()).unwrap();
    }
    if rng.bool() { problem.with_terminal_priorities(|_| rng.u8(..3)).unwrap() } else { problem }
}

fn cheapest(problem: &Problem, goal: Goal, ties: Ties) -> Option<Solution> {
    Solver::new().ties(ties).routes(Routes::Cheapest).solve(problem, goal).ok()
}

/// What terminals of each priority lack, and then the cost: less is better.
fn badness(problem: &Problem, arcs: &[Amount], terminals: &[Amount]) -> Vec<Amount> {
    let mut key = vec![Amount::ZERO; 4];
    for (own, flow) in terminals.iter().enumerate() {
        key[problem.terminal_priority(own).map_or(0, |rank| rank.to_f64() as usize)] -= flow;
        key[3] += &(flow * &problem.terminal_cost(own).unwrap_or_default());
    }
    arcs.iter()
        .enumerate()
        .for_each(|(arc, flow)| key[3] += &(&flow.abs() * &problem.arc_cost(arc).unwrap()));
    key
}

#[test]
fn no_valid_flow_is_cheaper() {
    let mut tried = 0;
    for seed in 0..1500 {
        let mut case = Case::random(seed, 3);
        case.edges.truncate(4);
        case.terminals.truncate(2);
        case.commodities.truncate(2);
        case.commodities
            .iter_mut()
            .for_each(|own| own.requirement = 1 + own.requirement % 2 * i64::from(seed % 4 == 0));
        let (problem, ties) = (
            priced(case.problem(), &mut Rng::with_seed(seed), &Amount::ONE),
            TIES[seed as usize / 3 % 2],
        );
        let solution = cheapest(&problem, case.goal, ties).unwrap();
        let total = solution.flows().sum::<Amount>().to_f64() as i64;
        if total == 0 || total > 2 {
            continue;
        }
        // Every whole flow on arcs, commodities and terminals; the verifier tells which are optimal.
        let arcs = case
            .edges
            .iter()
            .map(|edge| -total * i64::from(edge.two_way)..=total.min(edge.capacity.min(UNLIMITED)));
        let own = |flow: Amount| {
            if ties == Ties::Any { 0..=total } else { flow.to_f64() as i64..=flow.to_f64() as i64 }
        };
        let ranges =
            arcs.chain(solution.flows().map(own)).chain(case.terminals.iter().map(|_| 0..=total));
        let all = ranges.fold(vec![Vec::<Amount>::new()], |all, range| {
            all.iter()
                .flat_map(|start| range.clone().map(|value| [&start[..], &[value.into()]].concat()))
                .collect()
        });
        let keys = all.iter().filter_map(|values| {
            let (arcs, rest) = values.split_at(case.edges.len());
            let (flows, terminals) = rest.split_at(case.commodities.len());
            let claim = || {
                Claim::new(case.goal, solution.objective(), flows.into())
                    .with_arc_flows(arcs.into())
                    .with_terminal_flows(terminals.into())
            };
            (terminals.iter().sum::<Amount>() == total.into() && verify(&problem, &claim()).is_ok())
                .then(|| badness(&problem, arcs, terminals))
        });
        let arcs = Vec::from_iter(solution.arc_flows().map(|own| own.1));
        let found = badness(&problem, &arcs, &Vec::from_iter(solution.terminal_flows()));
        assert_eq!(
            (keys.min(), solution.cost()),
            (Some(found.clone()), Some(found[3].clone())),
            "seed {seed}"
        );
        tried += 1;
    }
    assert!(tried > 400, "{tried}");
}

#[test]
fn amounts_stay_and_the_certificate_holds() {
    let mut refused = 0;
    for seed in 0..3000 {
        let (case, rng) =
            (Case::random(seed, [5, 12, 40][seed as usize / 9 % 3]), &mut Rng::with_seed(seed));
        let [scale, unit] = [(); 2].map(|()| {
            ["1", "1", "0.37", "123456789012345678901234567.5", "1e-40"][rng.usize(..5)]
                .parse()
                .unwrap()
        });
        let (problem, ties) =
            (priced(case.scaled(&scale), rng, &unit), TIES[seed as usize / 3 % 3]);
        let Some(solution) = cheapest(&problem, case.goal, ties) else { continue };
        let plain = Solver::new().ties(ties).solve(&problem, case.goal).unwrap();
        assert!(
            solution.objective() == plain.objective()
                && (ties == Ties::Any || solution.flows().eq(plain.flows())),
            "seed {seed}"
        );
        assert_eq!(verify(&problem, &solution.to_claim()), Ok(()), "seed {seed}");
        assert_eq!(
            solution.paths_with_costs().map(|own| own.1).sum::<Option<Amount>>(),
            solution.cost(),
            "seed {seed}"
        );
        let bytes = postcard::to_stdvec(&solution).unwrap();
        assert_eq!(
            postcard::from_bytes::<Solution>(&bytes).unwrap().cost(),
            solution.cost(),
            "seed {seed}"
        );

        let key = |own: &Solution| {
            badness(
                &problem,
                &Vec::from_iter(own.arc_flows().map(|own| own.1)),
                &Vec::from_iter(own.terminal_flows()),
            )
        };
        let potentials =
            problem.network().nodes().map(|node| solution.potentials(node).unwrap()).collect();
        let verdict =
            verify(&problem, &plain.to_claim().with_cost(key(&plain)[3].clone(), ties, potentials));
        if key(&plain) != key(&solution) {
            assert!(
                key(&plain) > key(&solution) && matches!(verdict, Err(VerifyError::NotOptimal(_))),
                "seed {seed}"
            );
            refused += 1;
        }
    }
    assert!(refused > 500, "{refused}");
}

#[test]
fn larger_networks_are_proved_cheapest() {
    for (seed, shape) in (0..).zip(Shape::all()) {
        let problem = priced(
            shape.generate(3000, 4, seed).problem(),
            &mut Rng::with_seed(seed),
            &Amount::ONE,
        );
        let solution = cheapest(&problem, Goal::Shortfall, TIES[seed as usize % 3]).unwrap();
        assert_eq!(verify(&problem, &solution.to_claim()), Ok(()), "{}", shape.name());
    }
}

#[test]
fn a_plain_flow_has_its_proof_or_says_why_not() {
    for seed in 0..200 {
        let (rng, mut network) = (&mut Rng::with_seed(seed), NetworkBuilder::new(8));
        (0..30).for_each(|_| _ = network.add_arc(rng.usize(..8), rng.usize(..8), rng.u8(..9)));
        let (network, costs) =
            (network.build().unwrap(), Vec::from_iter((0..30).map(|_| Amount::from(rng.u8(..20)))));
        let most = ctmf::max_flow(&network, 0, 1).unwrap().value();
        let solve = |supply: &Amount| {
            min_cost_flow(
                &network,
                |arc| &costs[arc],
                [(0, supply.clone()), (1, &Amount::ZERO - supply)],
            )
        };
        assert!(matches!(solve(&(&most + &Amount::ONE)), Err(MinCostError::Infeasible { .. })));
        let flow = solve(&most).unwrap();
        for (arc, (_, carried)) in network.arc_refs().zip(flow.arc_flows()) {
            let fall =
                &flow.potential(arc.from().id()).unwrap() - &flow.potential(arc.to().id()).unwrap();
            assert!(
                (carried == arc.capacity() || fall <= costs[arc.id()])
                    && (carried.is_zero() || fall >= costs[arc.id()]),
                "seed {seed}"
            );
        }
    }
}
