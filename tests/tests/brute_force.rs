//! Every engine and tie rule against answers found by listing all cuts.

use std::collections::HashSet;

use ctmf::{Amount, Goal, Solution, SolveError, Solver, Ties, verify};
use ctmf_tests::{Case, UNLIMITED, amount, brute, engines};

fn amounts(values: &[i64]) -> Vec<Amount> {
    values.iter().map(|&value| amount(value)).collect()
}

/// Paths are simple, few, and add up to the commodities' flows and to arc flows within capacity.
fn check_paths(case: &Case, solution: &Solution) {
    let mut on_arcs = vec![Amount::ZERO; case.edges.len()];
    let mut delivered = vec![Amount::ZERO; case.commodities.len()];
    for path in solution.paths() {
        assert_eq!(path.nodes().iter().collect::<HashSet<_>>().len(), path.nodes().len());
        path.arcs().iter().for_each(|&arc| on_arcs[arc] += &path.amount());
        delivered[path.commodity()] += &path.amount();
    }
    assert!(
        solution.paths().count()
            <= case.edges.len() + case.commodities.len() + case.terminals.len()
    );
    let routes = solution.paths().map(|path| (path.commodity(), path.arcs().to_vec()));
    assert_eq!(routes.collect::<HashSet<_>>().len(), solution.paths().count(), "a route repeats");
    assert_eq!(delivered, solution.flows().collect::<Vec<_>>());
    let mut by_commodity = vec![Amount::ZERO; case.edges.len()];
    solution.commodity_arc_flows().flatten().for_each(|(arc, flow)| by_commodity[arc] += &flow);
    for (arc, flow) in solution.arc_flows() {
        assert_eq!((flow.abs(), &flow), (on_arcs[arc].clone(), &by_commodity[arc]));
        let arc = solution.problem().network().arc(arc).unwrap();
        let reverse = arc.reverse_capacity().filter(|_| flow.is_negative());
        assert!(flow.abs() <= reverse.unwrap_or(arc.capacity()));
    }
    assert_eq!(verify(solution.problem(), &solution.to_claim()), Ok(()), "{case:?}");
}

#[test]
fn order_gives_the_brute_force_flows() {
    for seed in 0..2500 {
        let case = Case::small(seed);
        let (problem, expected) = (case.problem(), brute::flows_in_order(&case));
        for engine in engines() {
            let result = Solver::new().engine(engine).solve(&problem, case.goal);
            let Some(expected) = &expected else {
                assert!(matches!(result, Err(SolveError::Unbounded { .. })), "seed {seed}");
                continue;
            };
            let solution = result.unwrap();
            assert_eq!(solution.flows().collect::<Vec<_>>(), amounts(expected), "seed {seed}");
            assert_eq!(solution.objective(), brute::objective(&case, expected).into());
            if case.goal != Goal::Maximize {
                let met = case
                    .commodities
                    .iter()
                    .zip(expected)
                    .all(|(commodity, &flow)| flow == commodity.requirement);
                assert_eq!(
                    (solution.is_feasible(), solution.infeasibility().is_none()),
                    (met, met)
                );
            }
            check_paths(&case, &solution);
        }
    }
}

#[test]
fn any_gives_each_tier_its_brute_force_total() {
    for seed in 3000..4000 {
        let case = Case::small(seed);
        let Some(expected) = brute::flows_in_order(&case) else { continue };
        for engine in engines() {
            let solution = Solver::new()
                .engine(engine)
                .ties(Ties::Any)
                .solve(&case.problem(), case.goal)
                .unwrap();
            for tier in brute::tiers(&case) {
                let total: Amount = tier.iter().map(|&index| solution.flow(index)).sum();
                assert_eq!(
                    total,
                    tier.iter().map(|&index| expected[index]).sum::<i64>().into(),
                    "seed {seed}"
                );
            }
            check_paths(&case, &solution);
        }
    }
}

#[test]
fn decimals_and_wide_amounts_scale_the_answer_exactly() {
    for seed in 4000..4400 {
        let case = Case::small(seed);
        let Some(expected) = brute::flows_in_order(&case) else { continue };
        for factor in ["0.001", "4000000001", "123456789012345678901234.5678901", "3e-300"] {
            let factor: Amount = factor.parse().unwrap();
            let solution = Solver::new().solve(&case.scaled(&factor), case.goal).unwrap();
            assert!(
                solution.flows().eq(amounts(&expected).iter().map(|flow| flow * &factor)),
                "seed {seed}"
            );
            assert!(!solution.is_rounded());
            check_paths(&case, &solution);
        }
    }
}

#[test]
fn proportional_gives_the_exact_fair_shares() {
    let factors =
        ["1", "1", "0.123456789012345678901234567891"].map(|text| text.parse::<Amount>().unwrap());
    for seed in 5000..7500 {
        let case = Case::small(seed);
        let Some(in_order) = brute::flows_in_order(&case) else { continue };
        let factor = &factors[seed as usize % 3];
        let solve = |engine| {
            Solver::new()
                .engine(engine)
                .ties(Ties::Proportional)
                .solve(&case.scaled(factor), case.goal)
        };
        let is_mixed = |tier: &Vec<usize>| {
            tier.iter()
                .map(|&index| case.commodities[index].requirement == UNLIMITED)
                .collect::<HashSet<_>>()
                .len()
                > 1
        };
        let results: Vec<_> = engines().map(solve).collect();
        if brute::tiers(&case).iter().any(is_mixed) {
            assert!(matches!(results[0], Err(SolveError::MixedRequirements { .. })));
            continue;
        }

        let solutions: Vec<_> = results.into_iter().map(Result::unwrap).collect();
        assert!(
            solutions.iter().all(|other| other.flows().eq(solutions[0].flows())),
            "seed {seed}"
        );
        assert_eq!(solutions[0].objective(), &brute::objective(&case, &in_order).into() * factor);
        for (flow, (numerator, denominator)) in solutions[0].flows().zip(brute::fair_shares(&case))
        {
            let exact = &amount(numerator) * factor;
            let error = (&(&flow * &amount(denominator)) - &exact).abs();
            assert!(
                &error * &amount(1_000_000_000) <= exact,
                "seed {seed}: {flow} for {numerator}/{denominator}"
            );
        }
        check_paths(&case, &solutions[0]);
    }
}

#[test]
fn shares_do_not_depend_on_row_order() {
    let shares = |case: &Case| {
        let solution =
            Solver::new().ties(Ties::Proportional).solve(&case.problem(), case.goal).ok()?;
        let mut shares: Vec<_> = case
            .commodities
            .iter()
            .map(|d| (d.node, d.requirement))
            .zip(solution.flows())
            .collect();
        shares.sort();
        Some(shares)
    };
    for seed in 0..300 {
        let mut case = Case::random(seed, 30);
        let before = shares(&case);
        let mut rng = fastrand::Rng::with_seed(seed);
        rng.shuffle(&mut case.commodities);
        rng.shuffle(&mut case.edges);
        rng.shuffle(&mut case.terminals);
        assert_eq!(shares(&case), before, "seed {seed}");
    }
}

#[test]
fn engines_agree_and_verify_on_larger_networks() {
    for seed in 0..150 {
        let case = Case::random(seed, 400);
        let problem = case.problem();
        let solutions: Vec<_> = engines()
            .filter_map(|engine| Solver::new().engine(engine).solve(&problem, case.goal).ok())
            .collect();
        for solution in &solutions {
            assert!(solution.flows().eq(solutions[0].flows()), "seed {seed}");
        }
        let others = [Ties::Any, Ties::Proportional]
            .map(|ties| Solver::new().ties(ties).solve(&problem, case.goal));
        for solution in solutions.iter().take(1).chain(others.iter().flatten()) {
            assert_eq!(solution.objective(), solutions[0].objective());
            check_paths(&case, solution);
        }
    }
}
