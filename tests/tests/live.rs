//! Long chains of changes to a live problem, each against a solve from scratch.

use std::collections::BTreeMap;

use ctmf::batch::Scenario;
use ctmf::engine::{Engine, PushRelabel, Residual, Tiers, Word};
use ctmf::{
    Amount, Commodity, Goal, Item, NetworkBuilder, Problem, SolveError, Solver, Ties, verify,
};
use ctmf_benches::Shape;
use ctmf_tests::{Case, engines};
use fastrand::Rng;

const TIES: [Ties; 3] = [Ties::Order, Ties::Proportional, Ties::Any];

/// The setters of a scenario, by kind of change.
const SETTERS: [fn(Scenario, usize, Amount) -> Scenario; 6] = [
    Scenario::arc_capacity,
    Scenario::reverse_capacity,
    Scenario::node_capacity,
    Scenario::terminal_capacity,
    Scenario::requirement,
    Scenario::weight,
];

/// A kind of change, what it applies to, and its value.
fn random_change(
    rng: &mut Rng,
    problem: &Problem,
    largest: u32,
    odd: bool,
) -> Option<(usize, usize, Amount)> {
    let kind = [0, 0, 0, 1, 2, 3, 3, 4, 4, 4, 5, 5][rng.usize(..12)];
    let (arcs, commodities) = (problem.network().arcs().len(), problem.commodity_count());
    let count = [
        arcs,
        arcs,
        problem.network().nodes().count(),
        problem.terminal_count(),
        commodities,
        commodities,
    ][kind];
    let odd_values =
        ["1e-30", "5000000000", "123456789012345678901234567", "1073741822", "1e40", "0.001"];
    let value = match rng.u8(..20) {
        0 if odd => odd_values[rng.usize(..odd_values.len())].parse().unwrap(),
        1 if kind != 5 => Amount::UNLIMITED,
        2 => format!("{}.5", rng.u32(..largest)).parse().unwrap(),
        3..8 => Amount::ZERO,
        _ => rng.u32(..if kind == 5 { 6 } else { largest }).into(),
    };
    (count > 0).then(|| (kind, rng.usize(..count), value))
}

/// What each tier gets.
fn tier_totals(problem: &Problem, goal: Goal, flows: &[Amount]) -> BTreeMap<Amount, Amount> {
    let mut totals = BTreeMap::<_, Amount>::new();
    for (commodity, flow) in problem.commodities().zip(flows) {
        *totals
            .entry(if goal == Goal::Feasible { Amount::ONE } else { commodity.weight() })
            .or_default() += flow;
    }
    totals
}

/// Makes `steps` rounds of changes, and returns how many gave an answer.
fn check_chain<G: Engine>(
    solver: &Solver<G>,
    problem: &Problem,
    goal: Goal,
    seed: u64,
    steps: usize,
    largest: u32,
) -> usize {
    let (rng, mut live) = (&mut Rng::with_seed(seed), solver.live(problem, goal));
    let (mut in_force, mut answers) = (BTreeMap::new(), 0);
    for step in 0..steps {
        for _ in 0..[1, 1, 1, 3, 20][rng.usize(..5)] {
            let Some((kind, item, value)) =
                random_change(rng, problem, largest, seed.is_multiple_of(4))
            else {
                continue;
            };
            live.apply(&SETTERS[kind](Scenario::new(""), item, value.clone())).unwrap();
            in_force.insert((kind, item), value);
        }
        let all = in_force.iter().fold(Scenario::new(""), |all, (&(kind, item), value)| {
            SETTERS[kind](all, item, value.clone())
        });
        let cold = all
            .apply(problem)
            .map_err(SolveError::from)
            .and_then(|changed| solver.solve(&changed, goal));
        let place = format!("seed {seed}, step {step}");
        match (&cold, live.solve().cloned()) {
            (Ok(cold), Ok(warm)) => {
                let [expected, flows] = [cold.flows().collect::<Vec<_>>(), warm.flows().collect()];
                let totals = |flows| tier_totals(cold.problem(), goal, flows);
                assert!(
                    flows == expected
                        || (cold.ties() == Ties::Any && totals(&flows) == totals(&expected)),
                    "{place}: {flows:?} {expected:?}"
                );
                assert_eq!(
                    (warm.objective(), warm.is_rounded()),
                    (cold.objective(), cold.is_rounded()),
                    "{place}"
                );
                let solution = live.solution().unwrap();
                let lacks =
                    (0..flows.len()).filter_map(|own| Some((own, solution.shortfall(own)?)));
                assert_eq!(
                    warm.shortfalls(),
                    lacks.filter(|(_, lack)| !lack.is_zero()).collect::<Vec<_>>(),
                    "{place}"
                );
                assert!(
                    cold.is_rounded() || verify(cold.problem(), &solution.to_claim()).is_ok(),
                    "{place}"
                );
                answers += 1;
            }
            (cold, warm) => assert_eq!(warm.err().as_ref(), cold.as_ref().err(), "{place}"),
        }
        if rng.u8(..if cold.is_ok() { 25 } else { 2 }) == 0 {
            live.reset();
            in_force.clear();
        }
    }
    answers
}

#[test]
fn chains_of_changes_equal_cold_solves() {
    let (engines, mut answers) = (Vec::from_iter(engines()), 0);
    for seed in 0..900 {
        let case = Case::random(seed, [5, 12, 40][seed as usize / 9 % 3]);
        let solver = Solver::new()
            .engine(engines[seed as usize % engines.len()].clone())
            .ties(TIES[seed as usize / 3 % 3]);
        answers += check_chain(&solver, &case.problem(), case.goal, seed, 40, 30);
    }
    assert!(answers > 20_000, "{answers}");
}

#[test]
fn chains_on_larger_networks_equal_cold_solves() {
    for (seed, shape) in (1..).zip(Shape::all()) {
        let (problem, solver) =
            (shape.generate(1500, 4, seed).problem(), Solver::new().ties(TIES[seed as usize % 3]));
        assert!(check_chain(&solver, &problem, Goal::Shortfall, 4 * seed + 1, 40, 1500) > 10);
    }
}

/// Serves the last of equals first, as an engine may.
#[derive(Clone)]
struct Backward;

impl Engine for Backward {
    fn name(&self) -> &str {
        "backward"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        for feed in tiers.iter().flat_map(Iterator::rev) {
            let mut trial = residual.clone();
            for other in (0..trial.feed_count()).filter(|&other| other != feed) {
                trial.send(other, trial.feed_spare(other));
            }
            PushRelabel::default().augment(&mut trial, tiers);
            for other in (0..trial.feed_count()).filter(|&other| other != feed) {
                trial.send(other, -residual.feed_spare(other));
            }
            *residual = trial;
        }
    }
}

#[test]
fn an_outside_engine_may_break_ties_its_own_way() {
    for seed in 0..150 {
        let case = Case::random(seed, 8);
        check_chain(
            &Solver::new().engine(Backward).ties(TIES[seed as usize % 3]),
            &case.problem(),
            case.goal,
            seed,
            20,
            30,
        );
    }
}

fn two_loads() -> Problem {
    let mut network = NetworkBuilder::new(2);
    network.add_arc(0, 1, 10).unwrap();
    let loads = [1, 2].map(|weight| Commodity::new(1).weight(weight).requirement(7));
    Problem::builder(network.build().unwrap()).source(0).commodities(loads).build().unwrap()
}

#[test]
fn a_weight_can_be_swept_in_ever_finer_steps() {
    let mut live = Solver::new().live(&two_loads(), Goal::Shortfall);
    for digits in 1..80 {
        for (weight, first) in
            [(format!("1.{}", "9".repeat(digits)), 3), (format!("2.{}1", "0".repeat(digits)), 7)]
        {
            live.set_weight(0, &*weight).unwrap();
            assert_eq!(live.solve().unwrap().flow(0), first.into(), "{weight}");
        }
    }
    live.reset();
    live.set_weight(1, 1).unwrap();
    assert_eq!(live.solve().unwrap().flow(0), 7.into());
}

#[test]
fn a_bad_change_names_its_item_and_changes_nothing() {
    let problem = two_loads();
    let mut live = Solver::new().live(&problem, Goal::Shortfall);
    assert_eq!(
        live.set_arc_capacity(0, -1).unwrap_err().item(problem.network()),
        Some(Item::Arc(0))
    );
    let unknown = live.set_requirement(2, 1).unwrap_err().to_string();
    assert!(unknown.contains("a commodity, at position 2,"), "{unknown}");
    assert!(live.apply(&Scenario::new("").arc_capacity(0, 1).weight(0, f64::INFINITY)).is_err());
    assert_eq!(live.solve().unwrap().objective(), 4.into());
}

#[test]
fn a_batch_refuses_what_a_single_solve_does() {
    let network = NetworkBuilder::new(1).build().unwrap().with_zones(|_| true);
    let builder = Problem::builder(network).source(0).node_capacity(0, 5);
    let problem = builder.commodity(Commodity::new(0).requirement(1)).build().unwrap();
    let limited = Scenario::new("limited").terminal_capacity(0, 3);
    let error = SolveError::from(limited.apply(&problem).unwrap_err());
    for ties in TIES {
        let summary = Solver::new()
            .ties(ties)
            .batch(&problem, Goal::Shortfall)
            .unwrap()
            .summarize([limited.clone()]);
        assert_eq!(summary.failures(), [("limited".into(), error.to_string())]);
    }
}
