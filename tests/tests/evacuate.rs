//! Evacuations against a separate maximum flow for each step, and plans replayed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use ctmf::time::{Evacuation, Plan, TimeError};
use ctmf::{Amount, Commodity, Limit, NetworkBuilder, Problem, Solver, Terminal, Ties};
use ctmf_tests::{Case, CaseCommodity, CaseTerminal, Edge, UNLIMITED, amount};
use fastrand::Rng;

/// The most that the commodities of `wanted` can get out by `last`, in the whole expansion.
fn most_by(case: &Case, times: &[usize], last: usize, wanted: impl Fn(usize) -> bool) -> Amount {
    let nodes = case.zones.len();
    let side = |node: usize, step: usize, side: usize| 2 + 2 * (step * nodes + node) + side;
    let mut network = NetworkBuilder::new(side(0, last + 1, 0));
    let commodities = case
        .commodities
        .iter()
        .enumerate()
        .filter(|own| wanted(own.0))
        .map(|(_, own)| (own.node, own.requirement, !case.reversed));
    let sites = Vec::from_iter(
        commodities
            .chain(case.terminals.iter().map(|own| (own.node, own.capacity, case.reversed)))
            .map(|site| (site, network.add_node())),
    );
    let mut add = |from, to, capacity| _ = network.add_arc(from, to, amount(capacity)).unwrap();
    for &((node, total, starts), hub) in &sites {
        if starts {
            add(0, hub, total)
        } else {
            add(hub, 1, total)
        }
        (0..=last).for_each(|step| {
            if starts {
                add(hub, side(node, step, 0), UNLIMITED)
            } else {
                add(side(node, step, 1), hub, UNLIMITED)
            }
        });
    }
    let has = |node, starts| sites.iter().any(|&((own, _, does), _)| (own, does) == (node, starts));
    for step in 0..=last {
        (0..nodes).for_each(|node| {
            add(side(node, step, 0), side(node, step, 1), case.node_capacities[node])
        });
        for (edge, time) in case.edges.iter().zip(times).filter(|own| step + own.1 <= last) {
            let against =
                edge.two_way.then_some((edge.to, edge.from, edge.reverse.unwrap_or(edge.capacity)));
            for (from, to, capacity) in
                [(edge.from, edge.to, edge.capacity)].into_iter().chain(against)
            {
                // Of a zone without a capacity, the first side is left, and the second reached.
                let is_busy =
                    |node: usize| case.zones[node] && case.node_capacities[node] == UNLIMITED;
                let is_open = |node: usize, starts| !case.zones[node] || has(node, starts);
                if is_open(from, true) && is_open(to, false) {
                    add(
                        side(from, step, usize::from(!is_busy(from))),
                        side(to, step + time, usize::from(is_busy(to))),
                        capacity,
                    );
                }
            }
        }
    }
    ctmf::max_flow(&network.build().unwrap(), 0, 1).unwrap().value()
}

/// Checks the trips against capacities and travel times, and the curve against the trips.
fn replay(case: &Case, times: &[usize], plan: &Plan) {
    let (mut used, mut arrived) =
        (HashMap::<_, Amount>::new(), vec![Amount::ZERO; plan.arrivals().len()]);
    for trip in plan.trips() {
        let mut take = |what, capacity| {
            let total = used.entry(what).or_default();
            *total += &trip.amount();
            assert!(*total <= amount(capacity), "{what:?}");
        };
        let (own, terminal) =
            (&case.commodities[trip.commodity()], &case.terminals[trip.terminal()]);
        take(("commodity", trip.commodity(), 0), own.requirement);
        take(("terminal", trip.terminal(), 0), terminal.capacity);
        let ([mut node, end], mut now) = (
            if case.reversed { [terminal.node, own.node] } else { [own.node, terminal.node] },
            trip.departure(),
        );
        take(("node", node, now), case.node_capacities[node]);
        for (place, (arc, is_against, step)) in trip.legs().enumerate() {
            let edge = &case.edges[arc];
            let (from, to, capacity) = if is_against {
                (edge.to, edge.from, edge.reverse.unwrap_or(edge.capacity))
            } else {
                (edge.from, edge.to, edge.capacity)
            };
            assert!(
                (from, step) == (node, now)
                    && (edge.two_way || !is_against)
                    && (place == 0 || !case.zones[node])
            );
            take((if is_against { "reverse" } else { "arc" }, arc, step), capacity);
            (node, now) = (to, now + times[arc]);
            take(("node", node, now), case.node_capacities[node]);
        }
        assert_eq!((node, now), (end, trip.arrival()));
        assert!(
            trip.legs().next().is_none() || (own.node, trip.departure()) != (terminal.node, now)
        );
        arrived[now..].iter_mut().for_each(|total| *total += &trip.amount());
    }
    assert_eq!(arrived, plan.arrivals());
}

#[test]
fn every_point_of_the_curve_is_a_maximum_flow() {
    let (mut curves, mut limited) = (0, 0);
    for seed in 0..900 {
        let (mut case, rng) = (Case::random(seed, 6), &mut Rng::with_seed(seed));
        case.commodities.iter_mut().for_each(|own| own.requirement %= 13);
        if seed % 2 == 0 {
            case.reversed = false;
            case.terminals.iter_mut().for_each(|own| own.capacity = UNLIMITED);
        }
        if let (0, Some(own)) = (seed % 7, case.commodities.first_mut()) {
            // Those who start at this zone share its capacity with those who end there.
            let terminal = &mut case.terminals[0];
            (own.node, terminal.capacity) = (terminal.node, UNLIMITED);
            (case.zones[own.node], case.node_capacities[own.node]) = (true, rng.i64(1..4));
        }
        let (times, horizon) = (
            Vec::from_iter(case.edges.iter().map(|_| rng.usize(..4))),
            (seed % 5 < 2).then(|| rng.usize(..7)),
        );
        let evacuation = Evacuation::new(&Solver::new(), &case.problem(), |arc| times[arc])
            .unwrap()
            .trips(true)
            .delays(true);
        let plan = horizon.into_iter().fold(evacuation, Evacuation::horizon).solve().unwrap();
        replay(&case, &times, &plan);

        let (last, most) =
            (plan.arrivals().len() - 1, |step| most_by(&case, &times, step, |_| true));
        assert_eq!(plan.arrivals()[last], most(last), "seed {seed}");
        assert_eq!(plan.cleared().is_some(), most(last) == most(last + 100), "seed {seed}");
        let own = 0..case.commodities.len();
        let asked: Amount = case.commodities.iter().map(|own| amount(own.requirement)).sum();
        let stranded: Amount = own.clone().map(|own| plan.stranded(own)).sum();
        assert_eq!(&asked - &stranded, most(last + 100), "seed {seed}");
        if plan.cleared().is_none() {
            assert_eq!(horizon, Some(last), "seed {seed}");
        } else if last > 0 {
            // With a horizon, the weights choose who goes, and no plan has just those out sooner.
            let mut chosen = case.clone();
            for own in own.filter(|_| horizon.is_some()) {
                chosen.commodities[own].requirement = plan.flow(own).to_i128().unwrap() as _;
            }
            assert!(most_by(&chosen, &times, last - 1, |_| true) < most(last), "seed {seed}");
        }
        assert!(plan.is_earliest() || seed % 2 == 1);
        if plan.is_earliest() {
            assert_eq!(plan.arrivals(), Vec::from_iter((0..=last).map(most)), "seed {seed}");
        }
        for (own, horizon) in case.commodities.iter().zip(horizon.into_iter().cycle()) {
            let is_heavy = |other: usize| {
                let other = case.commodities[other].value;
                if case.ranked { other <= own.value } else { other >= own.value }
            };
            let out: Amount = (0..case.commodities.len())
                .filter(|&other| is_heavy(other))
                .map(|other| plan.flow(other))
                .sum();
            assert_eq!(out, most_by(&case, &times, horizon, is_heavy), "seed {seed}");
        }
        *(if plan.is_earliest() { &mut curves } else { &mut limited }) += usize::from(last > 2);
    }
    assert!(curves > 100 && limited > 30, "{curves} {limited}");
}

/// The trips of a random town with so many `people` in each place, and those among them that loop.
fn trips_and_loops(seed: u64, people: std::ops::Range<i128>) -> [usize; 2] {
    let (mut case, rng) = (Case::random(seed, 14), &mut Rng::with_seed(seed));
    (case.ranked, case.reversed) = (false, false);
    case.edges.iter_mut().for_each(|edge| edge.two_way = true);
    case.terminals.iter_mut().for_each(|own| own.capacity = UNLIMITED);
    case.commodities.iter_mut().for_each(|own| own.requirement = rng.i128(people.clone()) as _);
    let times = Vec::from_iter(case.edges.iter().map(|_| rng.usize(1..4)));
    let evacuation = Evacuation::new(&Solver::new(), &case.problem(), |arc| times[arc]);
    let plan = evacuation.unwrap().trips(true).solve().unwrap();
    replay(&case, &times, &plan);
    let looping = plan.trips().iter().filter(|trip| {
        let mut nodes = vec![case.commodities[trip.commodity()].node];
        for (arc, is_against, _) in trip.legs() {
            nodes.push(if is_against { case.edges[arc].from } else { case.edges[arc].to });
        }
        assert!(!nodes[1..].contains(&nodes[0]), "seed {seed}");
        (1..nodes.len()).any(|at| nodes[..at].contains(&nodes[at]))
    });
    [plan.trips().len(), looping.count()]
}

#[test]
fn people_wait_at_the_start_sooner_than_drive_in_loops() {
    let total = |people: std::ops::Range<i128>| {
        let counts = (0..16).map(|seed| trips_and_loops(seed, people.clone()));
        counts.fold([0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]])
    };
    let (small, large) = (total(20..60), total(1500..2000));
    assert!(small[0] > 200 && small[1] == 0, "{small:?}");
    assert!(large[0] > 10_000 && large[1] < large[0] / 100, "{large:?}");
}

/// The plan, and what each expansion that was solved for it is called.
fn plan_and_solves(evacuation: Evacuation) -> (Plan, Vec<String>) {
    let stages = Arc::new(Mutex::new(Vec::new()));
    let seen = stages.clone();
    let plan = evacuation.watch(move |stage| seen.lock().unwrap().push(stage.to_owned())).solve();
    let mut solves = stages.lock().unwrap().clone();
    solves.retain(|stage| stage.starts_with("solving"));
    (plan.unwrap(), solves)
}

#[test]
fn a_town_is_not_copied_for_the_time_that_a_hamlet_takes() {
    let (side, hamlet, rng) = (16, 256, &mut Rng::with_seed(1));
    let street = |from, to, capacity| Edge { from, to, capacity, two_way: true, reverse: None };
    let east = (0..hamlet).filter(|node| node % side > 0).map(|node| [node - 1, node]);
    let streets = east.chain((side..hamlet).map(|node| [node - side, node]));
    let mut edges = Vec::from_iter(streets.map(|[from, to]| street(from, to, rng.i64(10..30))));
    edges.push(street(hamlet, 2 * side + 2, 1));
    let people = |node| if node == hamlet { 600 } else { 12 };
    let group = |node| CaseCommodity { node, value: 1, requirement: people(node) };
    let case = Case {
        ranked: false,
        reversed: false,
        edges,
        commodities: (1..=hamlet).map(group).collect(),
        terminals: vec![CaseTerminal { node: 0, capacity: UNLIMITED }],
        node_capacities: vec![UNLIMITED; hamlet + 1],
        zones: vec![false; hamlet + 1],
        ..Case::random(0, 5)
    };
    let times = Vec::from_iter(case.edges.iter().map(|_| rng.usize(1..3)));

    let evacuation = Evacuation::new(&Solver::new(), &case.problem(), |arc| times[arc]).unwrap();
    let (plan, solves) = plan_and_solves(evacuation.trips(true));
    replay(&case, &times, &plan);
    let cleared = plan.cleared().unwrap();
    for step in [20, 70, 110, cleared - 1] {
        assert_eq!(plan.arrivals()[step], most_by(&case, &times, step, |_| true), "step {step}");
    }
    // The whole expansion has over half a million.
    assert!(matches!(&solves[..], [only] if only.ends_with("0.1 million arcs")), "{solves:?}");
}

#[test]
fn a_large_expansion_may_thin_to_a_small_one() {
    // Each farm has one person and its own road to the exit; the last has 280.
    let (farms, mut network) = (1500, NetworkBuilder::new(1501));
    (1..=farms).for_each(|farm| _ = network.add_arc(farm, 0, 1).unwrap());
    let people = |farm| Commodity::new(farm).requirement(if farm == farms { 280 } else { 1 });
    let builder = Problem::builder(network.build().unwrap()).terminal(0);
    let problem = builder.commodities((1..=farms).map(people)).build().unwrap();
    let plan = Evacuation::new(&Solver::new(), &problem, |_| 8).unwrap().solve().unwrap();
    let curve = (0..=287).map(|step| Amount::from(if step < 8 { 0 } else { 1492 + step }));
    assert_eq!(plan.arrivals(), Vec::from_iter(curve));
}

/// A static flow lets the valley use the gate from step 0, and so takes it to be out far too soon.
#[test]
fn stragglers_that_the_guess_misses_are_found_all_the_same() {
    let ([hamlet, gate, valley], places) = ([1, 2, 3], 1500);
    let mut network = NetworkBuilder::new(places);
    for place in 1..places {
        let (next, capacity) = if place == valley { (gate, 1000) } else { (0, 1) };
        network.add_arc(place, next, capacity).unwrap();
    }
    let crowds = HashMap::from([(hamlet, 300), (valley, 140)]);
    let people = |place| Commodity::new(place).requirement(crowds.get(&place).unwrap_or(&1));
    let builder = Problem::builder(network.build().unwrap()).terminal(0);
    let problem = builder.commodities((1..places).map(people)).build().unwrap();
    let time = |arc| if arc + 1 == valley { 140 } else { 1 };
    let (plan, solves) = plan_and_solves(Evacuation::new(&Solver::new(), &problem, time).unwrap());
    let out = |step: usize| step + 1497 * step.min(1) + step.saturating_sub(140).min(140);
    assert_eq!(plan.arrivals(), Vec::from_iter((0..=300).map(out).map(Amount::from)));
    assert!(matches!(&solves[..], [thinned, whole] if thinned < whole), "{solves:?}");
}

fn road(people: &str) -> Problem {
    let mut network = NetworkBuilder::new(2);
    network.add_arc(0, 1, 100).unwrap();
    Problem::builder(network.build().unwrap())
        .terminal(1)
        .commodity(Commodity::new(0).requirement(people))
        .build()
        .unwrap()
}

#[test]
fn by_a_horizon_short_room_goes_by_weight() {
    let mut network = NetworkBuilder::new(3);
    (1..3).for_each(|place| _ = network.add_arc(place, 0, 10).unwrap());
    let [mall, hospital] = [(1, 1), (2, 100)]
        .map(|(place, weight)| Commodity::new(place).weight(weight).requirement(5));
    let builder = Problem::builder(network.build().unwrap()).commodities([mall, hospital]);
    let problem = builder.terminal(Terminal::new(0).capacity(5)).build().unwrap();
    let evacuation = Evacuation::new(&Solver::new(), &problem, |arc| arc + 1).unwrap();
    let outcome = |evacuation: Evacuation| {
        let plan = evacuation.solve().unwrap();
        (plan.cleared(), plan.flow(1).to_f64(), plan.stranded(1).to_f64())
    };
    assert_eq!(outcome(evacuation.clone()), (Some(1), 0.0, 5.0));
    assert_eq!(outcome(evacuation.clone().horizon(0)), (None, 0.0, 0.0));
    assert_eq!(outcome(evacuation.clone().horizon(1)), (Some(1), 0.0, 5.0));
    for horizon in [2, 10, usize::MAX] {
        assert_eq!(outcome(evacuation.clone().horizon(horizon)), (Some(2), 5.0, 0.0));
    }
}

#[test]
fn among_the_quickest_plans_short_room_goes_by_weight_and_ties() {
    let sheltered = |weights: [u8; 2], ties| {
        let mut network = NetworkBuilder::new(2);
        network.add_arc(0, 1, 10).unwrap();
        let groups = [(0, 10), (1, 8)].map(|(place, people)| {
            Commodity::new(place).weight(weights[place]).requirement(people)
        });
        let builder = Problem::builder(network.build().unwrap()).commodities(groups);
        let problem = builder.terminal(Terminal::new(1).capacity(10)).build().unwrap();
        let plan = Evacuation::new(&Solver::new().ties(ties), &problem, |_| 5).unwrap().solve();
        plan.map(|plan| [0, 1].map(|group| plan.flow(group).to_f64())).unwrap()
    };
    assert_eq!(sheltered([1, 1], Ties::Order), [10.0, 0.0]);
    assert_eq!(sheltered([1, 1], Ties::Any), [2.0, 8.0]);
    assert_eq!(sheltered([2, 1], Ties::Any), [10.0, 0.0]);
    assert_eq!(sheltered([1, 2], Ties::Order), [2.0, 8.0]);
}

#[test]
fn a_group_is_done_though_its_share_is_no_finite_decimal() {
    // The hall's 5 places are shared by 10 and 20 people. A third group is too far for the horizon.
    let mut network = NetworkBuilder::new(4);
    [(0, 1), (2, 3)].into_iter().for_each(|(from, to)| _ = network.add_arc(from, to, 90).unwrap());
    let groups = [(0, 10), (0, 20), (2, 1)].map(|own| Commodity::new(own.0).requirement(own.1));
    let builder = Problem::builder(network.build().unwrap()).commodities(groups);
    let problem = builder.terminal(Terminal::new(1).capacity(5)).terminal(3).build().unwrap();
    let solver = Solver::new().ties(Ties::Proportional);
    let evacuation = Evacuation::new(&solver, &problem, |arc| 1 + 8 * arc).unwrap();
    let plan = evacuation.per(7).horizon(4).solve().unwrap();
    assert_eq!([0, 1, 2].map(|own| plan.step_of(100, Some(own))), [Some(1), Some(1), None]);
}

#[test]
fn rates_and_times_are_scaled_to_the_step() {
    let evacuation = Evacuation::new(&Solver::new(), &road("7"), |_| 2.5).unwrap().step(2).per(60);
    let plan = evacuation.delays(true).solve().unwrap();
    assert_eq!(
        (plan.cleared(), plan.rounding().to_f64(), plan.delays()),
        (Some(4), 1.5, &[(Limit::Arc(0), 2)][..])
    );
    assert!((plan.arrivals()[2].to_f64() - 10.0 / 3.0).abs() < 1e-14 && plan.flow(0) == 7.into());
}

#[test]
fn what_is_too_large_is_refused_with_a_step_that_fits() {
    let evacuation = Evacuation::new(&Solver::new(), &road("1e10"), |_| 1).unwrap();
    assert!(
        matches!(evacuation.solve(), Err(TimeError::TooLarge(text)) if text.contains("step of 200 "))
    );
    assert_eq!(evacuation.horizon(3).solve().unwrap().flow(0), 300.into());
}

/// The lower bound takes the crowd to start as near as the few, so the first try is too short.
#[test]
fn a_horizon_that_is_guessed_too_near_is_found_all_the_same() {
    let mut network = NetworkBuilder::new(3);
    network.add_arc(0, 1, 1000).unwrap();
    network.add_arc(1, 2, 1).unwrap();
    let few = std::iter::repeat_n(Commodity::new(1).requirement(1), 4);
    let builder = Problem::builder(network.build().unwrap()).commodities(few);
    let builder = builder.commodity(Commodity::new(0).requirement(40));
    for room in [Amount::UNLIMITED, 50.into()] {
        let problem = builder.clone().terminal(Terminal::new(2).capacity(room)).build().unwrap();
        let evacuation = Evacuation::new(&Solver::new(), &problem, |arc| [40, 1][arc]).unwrap();
        let (plan, solves) = plan_and_solves(evacuation);
        assert_eq!(plan.cleared(), Some(80));
        assert!(solves.len() > 1);
    }
}

#[test]
fn a_road_of_many_links_is_planned_link_by_link() {
    let mut network = NetworkBuilder::new(6);
    for (from, to, capacity) in [(0, 1, 9), (2, 1, 2), (2, 3, 9), (3, 4, 9), (2, 5, 9)] {
        network.add_two_way_arc(from, to, capacity).unwrap();
    }
    let builder = Problem::builder(network.build().unwrap()).terminal(4);
    let problem = builder.commodity(Commodity::new(0).requirement(4)).build().unwrap();
    let evacuation = Evacuation::new(&Solver::new(), &problem, |_| 1.5).unwrap();
    let plan = evacuation.trips(true).delays(true).solve().unwrap();
    assert_eq!(
        Vec::from_iter(plan.trips()[1].legs()),
        [(0, false, 1), (1, true, 3), (2, false, 5), (3, false, 7)]
    );
    assert_eq!((plan.cleared(), plan.rounding()), (Some(9), 2.into()));
    assert_eq!(plan.delays(), [(Limit::Arc(1), 1)]);
}
