//! Right answers, damaged in each way, are refused.

use ctmf::{
    Amount, Claim, Commodity, Goal, Infeasibility, Limit, NetworkBuilder, Path, Problem, Solver,
    Terminal, VerifyError, verify,
};
use ctmf_tests::{Case, brute};

/// Commodities at 0 and 1 meet at node 2, whose arc to the terminal at 3 carries 5.
fn junction() -> Problem {
    let mut network = NetworkBuilder::new(4);
    for (from, to, capacity) in [(0, 2, 9), (1, 2, 9), (2, 3, 5)] {
        network.add_arc(from, to, capacity).unwrap();
    }
    Problem::builder(network.build().unwrap())
        .terminal(Terminal::new(3).capacity(20))
        .commodity(Commodity::new(0).weight(7).requirement(4))
        .commodity(Commodity::new(1).weight(2).requirement(4))
        .build()
        .unwrap()
}

fn amounts<const N: usize>(values: [i32; N]) -> Vec<Amount> {
    values.map(Amount::from).into()
}

fn claim(objective: i32, flows: [i32; 2], arcs: [i32; 3]) -> Claim {
    Claim::new(Goal::Shortfall, objective.into(), amounts(flows)).with_arc_flows(amounts(arcs))
}

#[test]
fn each_kind_of_damage_is_named() {
    let right = || claim(6, [4, 1], [4, 1, 5]);
    let first = || Path::new(0, 4.into(), vec![0, 2, 3], vec![0, 2]);
    let with_path = |amount: i32, nodes: &[usize], arcs: &[usize]| {
        right().with_paths(vec![first(), Path::new(1, amount.into(), nodes.into(), arcs.into())])
    };
    let with_proof = |commodities: &[usize], asked: i32, arc, capacity: i32| {
        right().with_infeasibility(Infeasibility::new(
            commodities.into(),
            asked.into(),
            vec![Limit::Arc(arc)],
            capacity.into(),
        ))
    };
    for whole in [right(), with_path(1, &[1, 2, 3], &[1, 2]), with_proof(&[0, 1], 8, 2, 5)] {
        assert_eq!(
            verify(&junction(), &whole.with_certificate(vec![(0, 2), (1, 2), (2, 2)])),
            Ok(())
        );
    }

    for (damaged, fault) in [
        (claim(4, [4, 2], [4, 2, 6]), "over its capacity of 5"),
        (claim(6, [4, 1], [4, 1, 4]), "not conserved at node 2"),
        (claim(6, [4, 1], [4, -1, 3]), "used backwards"),
        (claim(5, [4, 1], [4, 1, 5]), "the flows make it 6"),
        (claim(1, [5, 0], [5, 0, 5]), "outside 0 to 4"),
        (claim(8, [4, 0], [4, 0, 4]), "not optimal: commodity 1 could get more"),
        (claim(11, [3, 2], [3, 2, 5]), "not optimal: commodity 0 could get more in place of 1"),
        (right().with_feasible(true), "feasible is given as true"),
        (right().with_arc_flows(amounts([4, 1])), "has 2 arcs"),
        (right().with_terminal_flows(amounts([4])), "the arcs make it 5"),
        (right().with_paths(vec![first()]), "paths add up to 0"),
        (with_path(2, &[1, 2, 3], &[1, 2]), "paths add up to 2"),
        (with_path(1, &[0, 2, 3], &[0, 2]), "does not join"),
        (with_path(1, &[1, 2, 3], &[0, 2]), "cannot take arc 1"),
        (with_path(1, &[1, 2, 1, 2, 3], &[1, 1, 1, 2]), "twice"),
        (with_path(1, &[1, 2, 3], &[1, 9]), "does not exist"),
        (right().with_certificate(vec![(0, 1), (1, 2), (2, 2)]), "wrong cut"),
        (right().with_certificate(vec![]), "wrong cut"),
        (with_proof(&[0, 1], 9, 2, 5), "totals"),
        (with_proof(&[0], 4, 2, 5), "no more than"),
        (Claim::new(Goal::Shortfall, 6.into(), amounts([4, 1])), "nothing to check"),
        (
            right().with_infeasibility(Infeasibility::new(vec![0, 1], 8.into(), vec![], 0.into())),
            "route around",
        ),
    ] {
        let message = verify(&junction(), &damaged).unwrap_err().to_string();
        assert!(message.contains(fault), "{fault:?} is not in {message:?}");
    }
}

#[test]
fn an_answer_to_a_tighter_problem_passes_only_if_it_is_still_optimal() {
    let (mut passed, mut refused) = (0, 0);
    for seed in 0..1500 {
        let case = Case::small(seed);
        let Some(best) = brute::flows_in_order(&case) else { continue };
        let mut tighter = case.clone();
        tighter.edges.iter_mut().step_by(2).for_each(|edge| edge.capacity = edge.capacity.min(2));
        tighter.terminals[0].capacity = tighter.terminals[0].capacity.min(9);
        tighter
            .node_capacities
            .iter_mut()
            .filter(|capacity| (1..100).contains(*capacity))
            .for_each(|capacity| *capacity -= 1);
        let solution = Solver::new().solve(&tighter.problem(), case.goal).unwrap();
        let claim = Claim::new(case.goal, solution.objective(), solution.flows().collect())
            .with_arc_flows(solution.arc_flows().map(|(_, flow)| flow).collect());

        let is_optimal = brute::tiers(&case).iter().all(|tier| {
            tier.iter().map(|&index| solution.flow(index)).sum::<Amount>()
                == tier.iter().map(|&index| best[index]).sum::<i64>().into()
        });
        match verify(&case.problem(), &claim) {
            Ok(()) if is_optimal => passed += 1,
            Err(VerifyError::NotOptimal(_)) if !is_optimal => refused += 1,
            verdict => panic!("seed {seed}: {verdict:?}"),
        }
    }
    assert!(passed > 100 && refused > 100);
}

#[test]
fn node_terminal_and_zone_rules_are_checked() {
    let network = || junction().network().clone();
    let commodities =
        || [Commodity::new(0).weight(7).requirement(4), Commodity::new(1).weight(2).requirement(4)];
    for (builder, fault) in [
        (Problem::builder(network()).terminal(3).node_capacity(2, 4), "node 2 handles 5"),
        (
            Problem::builder(network()).terminal(Terminal::new(3).capacity(4)),
            "terminal at node 3 handles 5",
        ),
        (Problem::builder(network().with_zones(|node| node == 2)).terminal(3), "through zone 2"),
    ] {
        let problem = builder.commodities(commodities()).build().unwrap();
        let message = verify(&problem, &claim(6, [4, 1], [4, 1, 5])).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}
