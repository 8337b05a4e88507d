//! Simulations against solving each period from scratch, and against known probabilities.

use ctmf::batch::Control;
use ctmf::time::{Quantity, Record, Simulation, Store, TimeError, Timeline};
use ctmf::{Amount, Commodity, Goal, NetworkBuilder, Problem, Routes, Solver, Terminal, Ties};
use fastrand::Rng;

/// A ring with chords, whose sources have about `supply` each.
fn grid(rng: &mut Rng, supply: u32) -> Problem {
    let nodes = rng.usize(2..7);
    let mut network = NetworkBuilder::new(nodes);
    for arc in 0..nodes + 2 {
        let to = if arc < nodes { (arc + 1) % nodes } else { rng.usize(..nodes) };
        network.add_two_way_arc(arc % nodes, to, rng.u32(5..30)).unwrap();
    }
    let network =
        network.build().unwrap().with_reverse_capacities(|arc| (arc == 1).then_some(9)).unwrap();
    let loads = Vec::from_iter(
        (0..3).map(|_| Commodity::new(rng.usize(..nodes)).weight(rng.u8(1..4)).requirement(3)),
    );
    let builder = Problem::builder(network).commodities(loads).node_capacity(0, 40);
    (0..3)
        .fold(builder, |builder, _| {
            builder.source(Terminal::new(rng.usize(..nodes)).capacity(supply))
        })
        .build()
        .unwrap()
}

fn with_profiles(problem: &Problem, periods: usize, rng: &mut Rng) -> Timeline {
    let mut timeline = Timeline::new(problem, periods);
    for own in 0..3 {
        let loads = Vec::from_iter(
            (0..periods).map(|_| if rng.u8(..25) == 0 { rng.u32(..30) } else { rng.u32(..5) }),
        );
        timeline = timeline.profile(Quantity::Requirement(own), loads).unwrap();
    }
    [Quantity::Terminal(0), Quantity::Arc(1), Quantity::Node(0)].into_iter().fold(
        timeline,
        |timeline, quantity| {
            timeline
                .profile(
                    quantity,
                    Vec::from_iter(
                        (0..periods).map(|_| if rng.u8(..40) == 0 { 0 } else { rng.u32(10..20) }),
                    ),
                )
                .unwrap()
        },
    )
}

fn run(timeline: &Timeline, ties: Ties) -> Record {
    Simulation::new(&Solver::new().ties(ties), timeline).unwrap().series(true).run(0..1).unwrap()
}

#[test]
fn skipping_equals_solving_every_period() {
    for seed in 0..60 {
        let (rng, ties) =
            (&mut Rng::with_seed(seed), [Ties::Order, Ties::Proportional][seed as usize % 2]);
        let timeline = with_profiles(&grid(rng, 10), rng.usize(1..300), rng);
        let record = run(&timeline, ties);
        let solve = |period| {
            Solver::new()
                .ties(ties)
                .solve(&timeline.period(period).unwrap(), Goal::Shortfall)
                .unwrap()
        };
        let solutions = Vec::from_iter((0..timeline.periods()).map(solve));
        assert_eq!(
            record.objective().mean(),
            solutions.iter().map(|own| own.objective()).sum(),
            "seed {seed}"
        );
        for own in 0..3 {
            assert_eq!(
                record.flows(&timeline, own).unwrap(),
                Vec::from_iter(solutions.iter().map(|solution| solution.flow(own)))
            );
        }
        let runs = solutions.chunk_by(|first, second| first.is_feasible() == second.is_feasible());
        assert_eq!(
            record.total().events().mean(),
            runs.filter(|run| !run[0].is_feasible()).count().into()
        );
    }
}

#[test]
fn samples_skip_nothing_that_matters_however_they_are_cut_up() {
    for seed in 0..25 {
        let rng = &mut Rng::with_seed(seed);
        let mut timeline = with_profiles(&grid(rng, 10), 200, rng);
        for item in [
            Quantity::Terminal(0),
            Quantity::Terminal(2),
            Quantity::Arc(1),
            Quantity::Arc(2),
            Quantity::Node(1),
        ] {
            timeline = timeline.failure(item, 40.0, 6.0).unwrap();
        }
        timeline = timeline.store(Store::new(1, 12).rates(4, 5).outage(0.1)).unwrap();
        let sampled =
            |timeline: &Timeline| Simulation::new(&Solver::new(), timeline).unwrap().sampled(seed);
        let whole = sampled(&timeline).run(0..9).unwrap();
        // A store that can never fill changes nothing, but has every period solved.
        let idle = Store::new(0, 1).rates(Amount::ZERO, Amount::ZERO);
        assert_eq!(
            whole,
            sampled(&timeline.clone().store(idle).unwrap()).run(0..9).unwrap(),
            "seed {seed}"
        );
        let mut parts = sampled(&timeline).run(5..9).unwrap();
        (0..5).for_each(|sample| {
            parts.merge(&sampled(&timeline).run(sample..sample + 1).unwrap()).unwrap()
        });
        assert_eq!(whole, parts);
        assert!(
            sampled(&timeline).foresight(true).run(0..9).unwrap().objective().mean()
                <= whole.objective().mean()
        );
    }
}

fn town(weights: &[u8]) -> Problem {
    let mut network = NetworkBuilder::new(2);
    network.add_arc(0, 1, 10).unwrap();
    let loads = weights.iter().map(|weight| Commodity::new(1).weight(weight).requirement(4));
    Problem::builder(network.build().unwrap()).source(0).commodities(loads).build().unwrap()
}

fn amounts(text: &str) -> Option<Vec<Amount>> {
    text.split(' ').map(|word| word.parse().ok()).collect()
}

#[test]
fn a_store_ranks_at_its_weight_and_foresight_saves_for_the_heavy() {
    let dry = Timeline::new(&town(&[10, 1]), 3).profile(Quantity::Arc(0), [10, 0, 0]).unwrap();
    let store = Store::new(1, 8).initial(4);
    let [plain, guarded] =
        [store.clone(), store.weight(5)].map(|store| dry.clone().store(store).unwrap());
    assert_eq!(run(&plain, Ties::Order).flows(&plain, 0), amounts("4 4 0"));
    assert_eq!(run(&guarded, Ties::Order).flows(&guarded, 1), amounts("2 0 0"));
    assert_eq!(run(&guarded, Ties::Order).contents(&guarded, 0), amounts("8 4 0"));
    let wise = Simulation::new(&Solver::new(), &plain).unwrap().foresight(true).run(0..1).unwrap();
    assert_eq!(wise.objective().mean(), 10.into());
}

/// A plant at node 0 and a tank at node 2, on either side of a town.
struct Valley {
    supply: i32,
    /// Of the plant, of its way to the town, and of the way between the town and the tank.
    costs: [i32; 3],
    loads: Vec<i32>,
    capacity: i32,
    initial: i32,
    power: i32,
}

impl Valley {
    fn timeline(&self) -> Timeline {
        let mut network = NetworkBuilder::new(3);
        network.add_arc(0, 1, Amount::UNLIMITED).unwrap();
        network.add_two_way_arc(1, 2, Amount::UNLIMITED).unwrap();
        let builder = Problem::builder(network.build().unwrap())
            .source(Terminal::new(0).capacity(self.supply))
            .commodity(Commodity::new(1).requirement(1));
        let problem = builder.build().unwrap().with_arc_costs(|arc| self.costs[arc + 1]).unwrap();
        let problem = problem.with_terminal_costs(|_| self.costs[0]).unwrap();
        let tank = Store::new(2, self.capacity).initial(self.initial);
        let timeline = Timeline::new(&problem, self.loads.len());
        let timeline = timeline.profile(Quantity::Requirement(0), self.loads.clone()).unwrap();
        timeline.store(tank.rates(self.power, self.power)).unwrap()
    }

    /// The shortfall and the cost of a period in which the tank gains so much, if it can.
    fn period(&self, load: i32, gain: i32) -> Option<[i32; 2]> {
        let served = load.min(self.supply - gain);
        let cost = (served + gain) * (self.costs[0] + self.costs[1]) + gain.abs() * self.costs[2];
        (gain.abs() <= self.power && served >= 0 && served + gain >= 0)
            .then_some([load - served, cost])
    }

    /// The least shortfall and then cost, of all courses of contents that are `allowed`.
    fn best(&self, allowed: impl Fn(usize, i32) -> bool) -> Option<[i32; 2]> {
        let mut best = vec![(self.initial, [0, 0])];
        for (period, &load) in self.loads.iter().enumerate() {
            let reach = |content: i32| {
                let ways = best.iter().filter_map(|&(before, total): &(i32, [i32; 2])| {
                    let own = self.period(load, content - before)?;
                    Some([total[0] + own[0], total[1] + own[1]])
                });
                Some((content, ways.min()?))
            };
            let contents = (0..=self.capacity).filter(|&content| allowed(period, content));
            best = contents.filter_map(reach).collect();
        }
        best.into_iter().map(|own| own.1).min()
    }
}

#[test]
fn foresight_finds_the_best_course_of_a_store_that_starts_with_some() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let capacity = rng.i32(1..9);
        let valley = Valley {
            supply: rng.i32(0..5),
            costs: [rng.i32(-6..6), rng.i32(0..4), rng.i32(0..8)],
            loads: (0..5).map(|_| rng.i32(0..5)).collect(),
            capacity,
            initial: rng.i32(0..=capacity),
            power: rng.i32(0..4),
        };
        let (timeline, best) = (valley.timeline(), valley.best(|_, _| true).unwrap());
        for routes in [Routes::Any, Routes::Cheapest] {
            let simulation = Simulation::new(&Solver::new().routes(routes), &timeline).unwrap();
            let record = simulation.foresight(true).series(true).run(0..1).unwrap();
            let contents = record.contents(&timeline, 0).unwrap();
            let own = valley.best(|period, content| contents[period] == content.into());
            assert_eq!(own.map(|own| own[0]), Some(best[0]), "seed {seed}");
            assert_eq!(record.objective().mean(), best[0].into(), "seed {seed}");
            if routes == Routes::Cheapest {
                assert_eq!(own, Some(best), "seed {seed}");
                assert_eq!(record.cost().unwrap().mean(), best[1].into(), "seed {seed}");
            }
        }
    }
}

#[test]
fn losses_and_steps_scale_the_content() {
    let store = Store::new(1, 100).rates(5, 3).efficiencies(0.8, 0.8);
    let timeline = Timeline::new(&town(&[1]), 4).step(0.5).store(store).unwrap();
    let timeline = timeline.profile(Quantity::Arc(0), [10, 0, 0, 0]).unwrap();
    let record = run(&timeline, Ties::Order);
    assert_eq!(record.contents(&timeline, 0), amounts("2 0.125 0 0"));
    assert_eq!(record.flows(&timeline, 0), amounts("4 3 0.2 0"));
    assert_eq!(record.total().shortfall().mean().to_string(), "4.4");
    let foresight = Simulation::new(&Solver::new(), &timeline).unwrap().foresight(true);
    assert!(matches!(foresight.run(0..1), Err(TimeError::Invalid(_))));
}

#[test]
fn what_is_no_number_or_has_no_label_is_refused() {
    let (timeline, store) = (Timeline::new(&town(&[1]), 3), Store::new(1, 9));
    for (store, words) in [
        (Store::new(1, f64::NAN), "its capacity"),
        (store.clone().initial("full"), "its initial content"),
        (store.clone().rates(1, f64::NAN), "its rates"),
        (store.clone().efficiencies(f64::NAN, 1), "an efficiency"),
        (store.weight(f64::NAN), "its weight"),
    ] {
        let refusal = timeline.clone().store(store).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
    let refusal = |timeline: Timeline| timeline.period(0).unwrap_err().to_string();
    assert_eq!(refusal(timeline.clone().step(f64::NAN)), "the step must be finite and above 0");
    assert_eq!(refusal(timeline.labels(["May".into()])), "only 1 of the 3 periods have a label");
}

#[test]
fn a_lossy_store_with_just_enough_leaves_no_one_short() {
    for (share, step, content) in [("0.9", 3, 40), ("0.3", 1, 40), ("0.75", 7, 112)] {
        let store = Store::new(1, content).initial(content);
        let store = store.efficiencies(Amount::ONE, share);
        let dry = Timeline::new(&town(&[1]), 3).profile(Quantity::Arc(0), [0]).unwrap();
        let timeline = dry.step(step).store(store).unwrap();
        let record = run(&timeline, Ties::Order);
        assert_eq!(record.total().short_periods().mean(), Amount::ZERO, "{share}");
        assert_eq!(record.contents(&timeline, 0).unwrap()[2], Amount::ZERO, "{share}");
    }
}

#[test]
fn a_store_cannot_open_a_way_through_a_zone() {
    let mut network = NetworkBuilder::new(3);
    (0..2).for_each(|node| _ = network.add_arc(node, node + 1, 9).unwrap());
    let builder = Problem::builder(network.build().unwrap().with_zones(|node| node == 1));
    let problem = builder.source(0).commodity(Commodity::new(2).requirement(4)).build().unwrap();
    let refusal = Timeline::new(&problem, 3).store(Store::new(1, 9)).unwrap_err();
    assert!(refusal.to_string().contains("is at a zone"), "{refusal}");
}

#[test]
fn the_store_that_lasts_longest_gives_first_and_none_fills_another() {
    let [quick, slow] =
        [(4, 4), (6, 2)].map(|(content, rate)| Store::new(1, 9).initial(content).rates(9, rate));
    let timeline = Timeline::new(&town(&[1]), 2)
        .profile(Quantity::Arc(0), [3, 5])
        .unwrap()
        .store(slow)
        .unwrap()
        .store(quick)
        .unwrap();
    let record = run(&timeline, Ties::Order);
    assert_eq!(
        [0, 1].map(|store| record.contents(&timeline, store)),
        [amounts("5 5"), amounts("4 5")]
    );
}

#[test]
fn a_chain_has_its_steady_state_and_its_frequency() {
    let timeline =
        Timeline::new(&town(&[1]), 300).step(2).failure(Quantity::Arc(0), 90.0, 10.0).unwrap();
    let record =
        Simulation::new(&Solver::new(), &timeline).unwrap().sampled(1).run(0..3000).unwrap();
    let total = record.total();
    for (estimate, exact) in [
        (total.short_periods(), 30.0),
        (total.shortfall(), 240.0),
        (total.events(), 0.1 + 299.0 * 0.9 * 2.0 / 90.0),
    ] {
        assert!(
            (estimate.mean().to_f64() - exact).abs() < 4.0 * estimate.error()
                && estimate.error() < exact / 50.0,
            "{exact}"
        );
    }
}

#[test]
fn too_much_foresight_is_refused_and_a_run_can_be_cancelled() {
    let (timeline, control) = (Timeline::new(&town(&[1]), 9_000_000), Control::new());
    let simulation = Simulation::new(&Solver::new(), &timeline).unwrap().control(control.clone());
    assert!(matches!(simulation.clone().foresight(true).run(0..1), Err(TimeError::TooLarge(_))));
    control.cancel();
    assert_eq!(simulation.run(0..1), Err(TimeError::Cancelled));
}

#[test]
fn stores_that_have_just_enough_together_leave_no_period_short() {
    const PERIODS: usize = 200;
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let (step, tenths) = [(3, 10), (24, 10), (1, 9), (3, 6)][seed as usize % 4];
        let sizes = Vec::from_iter((0..3).map(|_| rng.i32(1..=2 * step)));
        let supplies = Vec::from_iter((0..PERIODS).map(|_| rng.i32(2..=6)));
        let timeline = Timeline::new(&town(&[1]), PERIODS).step(step);
        let mut timeline = timeline.profile(Quantity::Arc(0), &supplies).unwrap();
        for size in &sizes {
            let store = Store::new(1, size).efficiencies(f64::from(tenths) / 10.0, 1);
            timeline = timeline.store(store).unwrap();
        }

        // Without limits on their rates they act as one, whose content is whole tenths.
        let (mut content, mut short) = (0, 0);
        for spare in supplies.iter().map(|supply| (supply - 4) * step) {
            content += spare * if spare > 0 { tenths } else { 10 };
            short += i32::from(content < 0);
            content = content.clamp(0, 10 * sizes.iter().sum::<i32>());
        }
        let record = run(&timeline, Ties::Order);
        assert_eq!(record.total().short_periods().mean(), short.into(), "seed {seed}");
    }
}

#[test]
fn a_tiny_shortfall_counts_where_nothing_was_rounded() {
    let supply: Amount = "2.99999999999999999999".parse().unwrap();
    let timeline = Timeline::new(&town(&[1]), 1).step(24).profile(Quantity::Arc(0), [supply]);
    let timeline = timeline.unwrap().store(Store::new(1, 24).initial(24)).unwrap();
    assert_eq!(run(&timeline, Ties::Order).total().short_periods().mean(), Amount::ONE);
}

#[test]
fn proportional_shares_do_not_depend_on_the_samples_beside() {
    let mut network = NetworkBuilder::new(2);
    network.add_arc(0, 1, 4).unwrap();
    let problem = Problem::builder(network.build().unwrap())
        .source(Terminal::new(0).capacity(4))
        .commodities([2, 1].map(|asks| Commodity::new(1).requirement(asks)))
        .build()
        .unwrap();
    let [half, four] = ["0.5", "4"].map(|text| text.parse::<Amount>().unwrap());
    // The first two are one number, with a decimal and without.
    let loads = [&half * &four, 2.into(), 1.into(), 5.into()];
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let loads = Vec::from_iter((0..40).map(|_| loads[rng.usize(..4)].clone()));
        let mut timeline = Timeline::new(&problem, 40)
            .profile(Quantity::Requirement(0), loads)
            .and_then(|own| own.failure(Quantity::Terminal(0), 6.0, 3.0))
            .unwrap();
        let store = Store::new(0, 9).initial(9).rates(2, 2).efficiencies(0.9, 1);
        timeline =
            timeline.store(if seed % 2 == 0 { store } else { store.efficiencies(1, 1) }).unwrap();
        let solver = Solver::new().ties(Ties::Proportional);
        let simulation = Simulation::new(&solver, &timeline).unwrap().sampled(seed);
        let mut parts = simulation.empty_record();
        (0..20).for_each(|own| parts.merge(&simulation.run(own..own + 1).unwrap()).unwrap());
        assert!(simulation.run(0..20).unwrap() == parts, "seed {seed}");
    }
}
