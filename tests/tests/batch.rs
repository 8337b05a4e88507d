//! Batches against cold solves, and the sampler against exact probabilities.

use ctmf::batch::{self, Control, Scenario, Status, Summary};
use ctmf::{Amount, Commodity, Goal, NetworkBuilder, Problem, Solver, Terminal, Ties};
use ctmf_tests::{Case, UNLIMITED, amount, brute, engines};
use fastrand::Rng;

fn in_pool<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

fn random_scenario(rng: &mut Rng, case: &Case) -> Scenario {
    let mut scenario = Scenario::new("random");
    for _ in 0..rng.usize(1..4) {
        let odd =
            ["inf", "0.25", "1e-30", "5000000000", "123456789012345678901234567", "1073741822"];
        let value: Amount = match rng.u8(..8) {
            0 => odd[rng.usize(..odd.len())].parse().unwrap(),
            1..4 => Amount::ZERO,
            _ => rng.u32(..30).into(),
        };
        let commodity = rng.usize(..case.commodities.len().max(1));
        scenario = match rng.u8(..10) {
            0 => scenario.node_capacity(rng.usize(..case.zones.len()), value),
            1 | 2 => scenario.terminal_capacity(rng.usize(..case.terminals.len()), value),
            3 => scenario.requirement(commodity, value),
            4 => scenario.weight(commodity, value),
            5 => scenario.reverse_capacity(rng.usize(..case.edges.len()), value),
            _ => scenario.arc_capacity(rng.usize(..case.edges.len()), value),
        };
    }
    scenario
}

#[test]
fn warm_starts_equal_cold_solves() {
    for seed in 0..700 {
        let case = Case::random(seed, if seed % 2 == 0 { 5 } else { 25 });
        let (problem, mut rng) = (case.problem(), Rng::with_seed(seed));
        let ties = [Ties::Order, Ties::Order, Ties::Proportional, Ties::Any][rng.usize(..4)];
        let solver = Solver::new().engine(engines().nth(rng.usize(..5)).unwrap()).ties(ties);
        let Ok(batch) = solver.batch(&problem, case.goal) else {
            assert_eq!(ties, Ties::Proportional);
            continue;
        };
        let mut scenarios: Vec<_> = (0..40).map(|_| random_scenario(&mut rng, &case)).collect();
        scenarios.extend(batch::each_arc_out(&problem));
        let mut pending = scenarios.iter();
        batch.for_each(scenarios.clone(), |outcome| {
            let scenario = pending.next().unwrap();
            let cold = scenario
                .apply(&problem)
                .map_err(Into::into)
                .and_then(|changed| solver.solve(&changed, case.goal));
            match (outcome.result(), &cold) {
                (Ok(warm), Ok(cold)) => {
                    assert_eq!(warm.objective(), cold.objective(), "seed {seed}: {scenario:?}");
                    assert!(
                        ties == Ties::Any || warm.flows().eq(cold.flows()),
                        "seed {seed}: {scenario:?}"
                    );
                }
                (warm, cold) => {
                    assert_eq!(warm.err(), cold.as_ref().err(), "seed {seed}: {scenario:?}")
                }
            }
        });
        assert_eq!(pending.len(), 0);
    }
}

#[test]
fn changed_problems_get_the_brute_force_flows() {
    for seed in 0..400 {
        let case = Case::small(seed);
        let mut changed = case.clone();
        let mut rng = Rng::with_seed(seed);
        (changed.edges[0].capacity, changed.terminals[0].capacity) =
            (rng.i64(0..20), [0, 7, UNLIMITED][rng.usize(..3)]);
        let mut scenario = Scenario::new("changed")
            .arc_capacity(0, changed.edges[0].capacity)
            .terminal_capacity(0, amount(changed.terminals[0].capacity));
        if let Some(commodity) = changed.commodities.first_mut().filter(|_| rng.bool()) {
            (commodity.value, commodity.requirement) = (rng.i64(0..4), rng.i64(0..20));
            scenario = scenario.weight(0, commodity.value).requirement(0, commodity.requirement);
        }
        let mut flows = None;
        let batch = Solver::new().batch(&case.problem(), case.goal).unwrap();
        batch.for_each([scenario], |outcome| {
            flows = outcome.result().ok().map(|result| result.flows().collect::<Vec<_>>())
        });
        assert_eq!(
            flows,
            brute::flows_in_order(&changed).map(|flows| flows.into_iter().map(amount).collect()),
            "seed {seed}"
        );
    }
}

/// A town needs 10 from plants of 6 and 8, the second over a line that can fail too.
fn town() -> Problem {
    let mut network = NetworkBuilder::new(3);
    network.add_arc(0, 2, 20).unwrap();
    network.add_arc(1, 2, 20).unwrap();
    Problem::builder(network.build().unwrap().with_outages(|arc| [0.0, 0.25][arc]).unwrap())
        .source(Terminal::new(0).capacity(6).outage(0.1))
        .source(Terminal::new(1).capacity(8).outage(0.2))
        .commodity(Commodity::new(2).requirement(10))
        .build()
        .unwrap()
}

#[test]
fn sampled_statistics_match_the_exact_ones() {
    let count = 100_000;
    let summary = Solver::new().batch(&town(), Goal::Shortfall).unwrap().summarize(batch::samples(
        &town(),
        7,
        count,
    ));
    let second_up = 0.75 * 0.8;
    let cases = [
        (0.9 * second_up, 0.0),
        (0.1 * second_up, 2.0),
        (0.9 * (1.0 - second_up), 4.0),
        (0.1 * (1.0 - second_up), 10.0),
    ];
    let mean: f64 = cases.iter().map(|(chance, short)| chance * short).sum();
    let variance: f64 =
        cases.iter().map(|(chance, short)| chance * (short - mean) * (short - mean)).sum();

    let shortfall = summary.shortfalls().next().unwrap();
    assert!((shortfall.probability() - 0.46).abs() < 4.0 * shortfall.probability_error());
    assert!((shortfall.mean() - mean).abs() < 4.0 * shortfall.mean_error());
    assert!(
        (shortfall.probability_error() / (0.46 * 0.54 / count as f64).sqrt() - 1.0).abs() < 0.02
    );
    assert!((shortfall.mean_error() / (variance / count as f64).sqrt() - 1.0).abs() < 0.02);
    assert_eq!((shortfall.lowest(), shortfall.highest()), (0.into(), 10.into()));
}

#[test]
fn a_sample_depends_only_on_the_seed_and_its_number() {
    let all: Vec<_> = batch::samples(&town(), 3, 50).collect();
    assert_eq!(batch::samples(&town(), 3, 1000).skip(40).take(10).collect::<Vec<_>>(), all[40..]);
    assert_ne!(batch::samples(&town(), 4, 50).collect::<Vec<_>>(), all);
}

#[test]
fn merged_summaries_equal_the_whole_on_any_number_of_threads() {
    for goal in [Goal::Shortfall, Goal::Maximize] {
        let batch = Solver::new().batch(&town(), goal).unwrap();
        let bad = Scenario::new("bad").arc_capacity(0, -1);
        let scenarios: Vec<_> = batch::samples(&town(), 1, 5000).chain([bad]).collect();
        let whole = in_pool(1, || batch.summarize(scenarios.clone()));
        assert_eq!((whole.solved(), whole.failed()), (5000, 1));
        assert_eq!(whole.failures(), [("bad".into(), "the capacity of arc 1 is negative".into())]);
        assert_eq!(in_pool(5, || batch.summarize(scenarios.clone())), whole);

        let mut one_by_one = Summary::new(&town(), goal);
        batch.for_each(scenarios.clone(), |outcome| one_by_one.add(&outcome));
        assert_eq!(one_by_one, whole);

        let mut merged = Summary::new(&town(), goal);
        for part in scenarios.chunks(777) {
            let saved = serde_json::to_string(&batch.summarize(part.to_vec())).unwrap();
            merged.merge(&serde_json::from_str(&saved).unwrap());
        }
        assert_eq!(merged, whole);
    }
}

#[test]
fn an_endless_batch_can_be_cancelled_or_stopped() {
    let control = Control::new();
    let batch = Solver::new().batch(&town(), Goal::Shortfall).unwrap();
    let endless = || batch::samples(&town(), 0, usize::MAX);
    assert_eq!(
        batch.try_for_each(endless(), |outcome| Err(outcome.name().to_owned())),
        Err("sample-1".into())
    );

    let mut seen = 0;
    let status = batch.control(control.clone()).for_each(endless(), |outcome| {
        seen += 1;
        assert_eq!(outcome.name(), format!("sample-{seen}"));
        if seen == 3000 {
            control.cancel();
        }
    });
    assert_eq!((status, seen, control.completed()), (Status::Cancelled, 3000, 3000));
}

#[test]
fn unrelated_problems_come_back_in_order() {
    let problems: Vec<_> = (0..100).map(|seed| Case::small(seed).problem()).collect();
    let mut objectives = Vec::new();
    Solver::new().solve_all(problems.clone(), Goal::Maximize, &Control::new(), |result| {
        objectives.push(result.map(|solution| solution.objective()));
    });
    assert!(
        objectives
            .into_iter()
            .eq(problems.iter().map(|problem| Ok(ctmf::maximize(problem)?.objective())))
    );
}

#[test]
fn many_outages_at_once_are_repaired_exactly() {
    for (shape, seed) in ctmf_benches::Shape::all().zip(0..) {
        let (instance, mut rng) = (shape.generate(600, 3, seed), Rng::with_seed(seed));
        let problem = instance.problem();
        let scenarios: Vec<_> = (0..150)
            .map(|_| {
                let arcs = rng.choose_multiple(0..instance.arcs.len(), 12);
                arcs.into_iter().fold(Scenario::new("outages"), |scenario, arc| {
                    scenario.arc_capacity(arc, instance.arcs[arc].2 / 4 * rng.u64(..2))
                })
            })
            .collect();
        let mut cold = scenarios
            .iter()
            .map(|scenario| ctmf::shortfall(&scenario.apply(&problem).unwrap()).unwrap());
        Solver::new().batch(&problem, Goal::Shortfall).unwrap().for_each(
            scenarios.clone(),
            |outcome| {
                assert!(
                    outcome.result().unwrap().flows().eq(cold.next().unwrap().flows()),
                    "{}",
                    shape.name()
                );
            },
        );
    }
}

#[test]
fn a_panic_in_an_engine_reaches_the_caller() {
    #[derive(Clone)]
    struct Failing;
    impl ctmf::engine::Engine for Failing {
        fn name(&self) -> &str {
            "failing"
        }
        fn augment<W: ctmf::engine::Word>(
            &mut self,
            _: &mut ctmf::engine::Residual<W>,
            _: &ctmf::engine::Tiers,
        ) {
            panic!("as intended");
        }
    }
    let solve = || {
        Solver::new().engine(Failing).solve_all(
            vec![town(); 50],
            Goal::Shortfall,
            &Control::new(),
            drop,
        )
    };
    assert!(std::panic::catch_unwind(|| in_pool(3, solve)).is_err());
}

#[test]
fn a_failed_node_passes_nothing_and_an_arc_fails_in_both_directions() {
    let mut network = NetworkBuilder::new(3);
    network.add_arc(0, 1, 9).unwrap();
    network.add_arc(2, 1, 1).unwrap();
    let network = network.build().unwrap().with_reverse_capacities(|arc| (arc == 1).then_some(4));
    let network = network.unwrap().with_node_outages(|node| [0.0, 0.25, 0.0][node]).unwrap();
    let town = Commodity::new(2).requirement(5);
    let problem = Problem::builder(network).source(0).commodity(town).build().unwrap();
    let batch = Solver::new().batch(&problem, Goal::Shortfall).unwrap();

    let sampled = batch.summarize(batch::samples(&problem, 1, 20_000));
    let objective = sampled.objective();
    assert!((objective.mean() - 2.0).abs() < 4.0 * objective.mean_error(), "{}", objective.mean());
    assert_eq!((objective.lowest(), objective.highest()), (1.into(), 5.into()));

    let arc = |name, capacity| Scenario::new(name).arc_capacity(1, capacity);
    let changed =
        batch.summarize([arc("out", 0), arc("wide", 7), arc("back", 0).reverse_capacity(1, 2)]);
    let worst = [("out", 5), ("back", 3), ("wide", 1)];
    assert_eq!(changed.worst(), worst.map(|(name, objective)| (name.to_owned(), objective.into())));
}
