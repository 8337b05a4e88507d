//! The worst failures against trying every set.

use std::collections::BTreeMap;
use std::time::Duration;

use ctmf::batch::Scenario;
use ctmf::worst::Search;
use ctmf::{Amount, Commodity, Goal, Limit, NetworkBuilder, Problem, Solver};
use ctmf_benches::Shape;
use ctmf_tests::Case;
use fastrand::Rng;

fn objective(problem: &Problem, goal: Goal, set: &[Limit]) -> Amount {
    let scenario = set.iter().fold(Scenario::new(""), |scenario, item| match *item {
        Limit::Arc(arc) => scenario.arc_capacity(arc, 0),
        Limit::Node(node) => scenario.node_capacity(node, 0),
        Limit::Terminal(terminal) => scenario.terminal_capacity(terminal, 0),
        _ => unreachable!(),
    });
    Solver::new().solve(&scenario.apply(problem).unwrap(), goal).unwrap().objective()
}

#[test]
fn the_worst_sets_are_those_of_trying_all() {
    let mut harmed = 0;
    for seed in 0..700 {
        let (mut case, rng) = (Case::random(seed, 6), &mut Rng::with_seed(seed));
        case.edges.truncate(11);
        case.edges.extend(vec![case.edges[0].clone(); rng.usize(..3)]);
        let (problem, goal, failures, top) =
            (case.problem(), case.goal, rng.usize(..4), [1, 4][rng.usize(..2)]);
        let Ok(base) = Solver::new().solve(&problem, goal) else { continue };
        let kinds = [
            (Limit::Arc as fn(_) -> _, case.edges.len()),
            (Limit::Node, case.zones.len()),
            (Limit::Terminal, case.terminals.len()),
        ];
        let chosen = rng.u8(1..8);
        let items = kinds
            .into_iter()
            .zip(0..)
            .filter(|own| chosen >> own.1 & 1 == 1)
            .flat_map(|((kind, count), _)| (0..count).map(kind));
        let items = Vec::from_iter(items.filter(|_| rng.u8(..6) > 0));

        let sets = items.iter().fold(vec![Vec::new()], |sets: Vec<Vec<Limit>>, &item| {
            let longer = sets
                .iter()
                .filter(|set| set.len() < failures)
                .map(|set| [&set[..], &[item]].concat());
            longer.chain(sets.iter().cloned()).collect()
        });
        let harm = |value: &Amount| (value - &base.objective()).abs();
        let harms = BTreeMap::from_iter(
            sets.into_iter().map(|set| (set.clone(), harm(&objective(&problem, goal, &set)))),
        );
        let is_tight = |set: &[Limit]| {
            !set.is_empty()
                && (0..set.len())
                    .all(|gone| harms[&[&set[..gone], &set[gone + 1..]].concat()] < harms[set])
        };
        let mut expected =
            Vec::from_iter(harms.iter().filter(|own| is_tight(own.0)).map(|own| own.1.clone()));
        expected.sort_by(|first, second| second.cmp(first));
        expected.truncate(top);

        let worst = Search::new(&Solver::new(), &problem, goal, failures)
            .among(|item| items.contains(&item))
            .top(top)
            .run()
            .unwrap();
        assert_eq!(
            Vec::from_iter(worst.sets().iter().map(|set| harm(&set.1))),
            expected,
            "seed {seed}"
        );
        assert!(
            worst.sets().iter().all(|(set, value)| is_tight(set) && harms[set] == harm(value)),
            "seed {seed}"
        );
        assert!(
            worst.is_proved()
                && worst.bound() == worst.objective()
                && Some(&harm(&worst.objective())) == harms.values().max(),
            "seed {seed}"
        );
        harmed += usize::from(worst.failed().len() > 1);
    }
    assert!(harmed > 60, "{harmed}");
}

#[test]
fn a_result_is_the_same_on_any_threads_and_a_stopped_one_has_a_true_bound() {
    for shape in Shape::FAMILIES {
        let problem = shape.generate(250, 3, 1).problem();
        let search = Search::new(&Solver::new(), &problem, Goal::Shortfall, 2).top(3);
        let on = |threads| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| search.run().unwrap())
        };
        let (proved, stopped) = (on(1), search.clone().time_limit(Duration::ZERO).run().unwrap());
        assert_eq!(proved.sets(), on(3).sets());
        assert!(
            !stopped.is_proved()
                && stopped.objective() <= proved.objective()
                && proved.objective() <= stopped.bound()
        );
    }
}

#[test]
fn many_equal_arcs_and_any_number_of_failures() {
    let mut network = NetworkBuilder::new(2);
    (0..300).for_each(|_| _ = network.add_arc(0, 1, 10));
    let problem = Problem::builder(network.build().unwrap())
        .source(0)
        .commodity(Commodity::new(1).requirement(1000))
        .build()
        .unwrap();
    for (failures, failed, objective) in [(20, 0, 0), (205, 205, 50), (usize::MAX, 300, 1000)] {
        let worst = Search::new(&Solver::new(), &problem, Goal::Shortfall, failures).run().unwrap();
        assert_eq!((worst.failed().len(), worst.objective()), (failed, objective.into()));
    }
}
