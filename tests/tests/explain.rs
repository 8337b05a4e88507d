//! Gains against solving again, and bottlenecks against what they claim.

use ctmf::{Amount, Commodity, Goal, Limit, NetworkBuilder, Problem, Solver, Terminal, Ties};
use ctmf_tests::{Case, UNLIMITED, brute};

#[test]
fn a_gain_is_what_a_slightly_larger_capacity_brings() {
    for seed in 0..400 {
        let case = Case::small(seed);
        let Some(flows) = brute::flows_in_order(&case) else { continue };
        let ties = if seed % 2 == 0 { Ties::Order } else { Ties::Any };
        let explanation =
            Solver::new().ties(ties).solve(&case.problem(), case.goal).unwrap().explain();
        let uneven = (0..case.edges.len()).filter(|&arc| case.edges[arc].reverse.is_some());
        let arcs = (0..case.edges.len()).map(Limit::Arc).chain(uneven.map(Limit::Reverse));
        for limit in arcs
            .chain((0..case.terminals.len()).map(Limit::Terminal))
            .chain((0..case.zones.len()).map(Limit::Node))
        {
            // With whole amounts, the objective is linear over the first unit added.
            let mut raised = case.clone();
            let capacity = match limit {
                Limit::Arc(arc) => &mut raised.edges[arc].capacity,
                Limit::Reverse(arc) => raised.edges[arc].reverse.as_mut().unwrap(),
                Limit::Node(node) => &mut raised.node_capacities[node],
                Limit::Terminal(terminal) => &mut raised.terminals[terminal].capacity,
                _ => unreachable!(),
            };
            *capacity = UNLIMITED.min(*capacity + 1);
            let after = brute::objective(&raised, &brute::flows_in_order(&raised).unwrap());
            let gain = explanation
                .gains()
                .iter()
                .find(|(other, _)| *other == limit)
                .map(|(_, gain)| gain.clone());
            assert_eq!(
                gain.unwrap_or_default(),
                after.abs_diff(brute::objective(&case, &flows)).into(),
                "seed {seed}, {limit:?}"
            );
        }
    }
}

#[test]
fn bottlenecks_hold_each_short_commodity_once_and_their_cuts_stop_it() {
    for seed in 0..1500 {
        let case = Case::random(seed, if seed % 3 == 0 { 40 } else { 6 });
        let Ok(solution) = Solver::new().solve(&case.problem(), case.goal) else { continue };
        let explanation = solution.explain();
        let bottlenecks = explanation.bottlenecks();
        for commodity in (0..case.commodities.len())
            .filter(|&index| solution.flow(index) < solution.problem().requirement(index))
        {
            assert_eq!(
                bottlenecks.iter().filter(|group| group.commodities().contains(&commodity)).count(),
                1,
                "seed {seed}"
            );
        }
        for (position, group) in bottlenecks.iter().enumerate() {
            assert!(
                group.flow() < group.requirement() && group.flow() <= group.capacity(),
                "seed {seed}"
            );
            assert_eq!(
                group.flow() == group.capacity(),
                group.upstream().is_empty(),
                "seed {seed}"
            );

            // Closing its cut, and those that it refers to, leaves its commodities nothing.
            let (mut closed, mut pending) = (case.clone(), vec![position]);
            while let Some(next) = pending.pop() {
                let earlier = bottlenecks[next].upstream().iter().chain(bottlenecks[next].behind());
                pending.extend(earlier.inspect(|&&other| assert!(other < next)));
                for limit in bottlenecks[next].cut() {
                    match *limit {
                        Limit::Arc(arc) => closed.edges[arc].capacity = 0,
                        Limit::Reverse(arc) => closed.edges[arc].reverse = Some(0),
                        Limit::Node(node) => closed.node_capacities[node] = 0,
                        Limit::Terminal(terminal) => closed.terminals[terminal].capacity = 0,
                        _ => unreachable!(),
                    }
                }
            }
            closed.commodities =
                group.commodities().iter().map(|&index| case.commodities[index].clone()).collect();
            let left = Solver::new().solve(&closed.problem(), case.goal).unwrap();
            assert_eq!(left.flows().sum::<Amount>(), Amount::ZERO, "seed {seed}");
        }
    }
}

#[test]
fn a_group_with_no_cut_has_no_route_even_over_closed_arcs() {
    let mut seen = 0;
    for seed in 0..1500 {
        let case = Case::random(seed, 8);
        let Ok(solution) = Solver::new().solve(&case.problem(), case.goal) else { continue };
        let mut open = case.clone();
        open.node_capacities.fill(UNLIMITED);
        open.terminals.iter_mut().for_each(|own| own.capacity = UNLIMITED);
        open.commodities.iter_mut().for_each(|own| own.requirement = 1);
        for edge in &mut open.edges {
            (edge.capacity, edge.reverse) = (UNLIMITED, None);
        }
        let open = ctmf::feasible(&open.problem()).unwrap();
        let explanation = solution.explain();
        let groups = explanation.bottlenecks().iter();
        for group in groups.filter(|own| own.cut().is_empty() && own.behind().is_empty()) {
            assert!(group.commodities().iter().all(|&own| open.flow(own).is_zero()), "seed {seed}");
            seen += 1;
        }
    }
    assert!(seen > 100, "{seen}");
}

#[test]
fn a_closed_arc_belongs_to_those_it_cuts_off() {
    for [from, to] in [[0, 1], [1, 0]] {
        let mut network = NetworkBuilder::new(2);
        network.add_two_way_arc(from, to, 0).unwrap();
        let problem = Problem::builder(network.build().unwrap())
            .source(Terminal::new(0).capacity(2))
            .commodities([0, 1].map(|node| Commodity::new(node).requirement(7)));
        let explanation = ctmf::shortfall(&problem.build().unwrap()).unwrap().explain();
        let groups = explanation.bottlenecks().iter().map(|own| (own.commodities(), own.cut()));
        let mut groups = Vec::from_iter(groups);
        groups.sort();
        assert_eq!(groups, [(&[0][..], &[Limit::Terminal(0)][..]), (&[1], &[Limit::Arc(0)])]);
    }
}

#[test]
fn a_tie_matters_just_when_the_reverse_order_changes_a_flow() {
    for seed in 0..1500 {
        let mut case = Case::small(seed);
        let Some(mut flows) = brute::flows_in_order(&case) else { continue };
        let matters = Solver::new().solve(&case.problem(), case.goal).unwrap().tie_matters();
        case.commodities.reverse();
        flows.reverse();
        assert_eq!(matters, brute::flows_in_order(&case).unwrap() != flows, "seed {seed}");
    }
}

fn problem(
    nodes: usize,
    arcs: &[(usize, usize, u32)],
    commodities: &[(usize, u32, u32)],
) -> Problem {
    let mut network = NetworkBuilder::new(nodes);
    for &(from, to, capacity) in arcs {
        network.add_arc(from, to, capacity).unwrap();
    }
    let commodities = commodities
        .iter()
        .map(|&(node, weight, need)| Commodity::new(node).weight(weight).requirement(need));
    Problem::builder(network.build().unwrap()).terminal(0).commodities(commodities).build().unwrap()
}

#[test]
fn separate_bottlenecks_stay_apart_and_the_nearest_cut_is_taken() {
    // 1 and 2 share arc 2, which arc 3 after it equals. 5 has its own arc. All reach the dead end 6.
    let arcs = [(1, 3, 50), (2, 3, 50), (3, 4, 7), (4, 0, 7), (5, 0, 2), (3, 6, 9), (5, 6, 9)];
    let solution = ctmf::shortfall(&problem(7, &arcs, &[(1, 9, 8), (2, 1, 4), (5, 5, 3)])).unwrap();
    let explanation = solution.explain();
    let mut groups: Vec<_> = explanation
        .bottlenecks()
        .iter()
        .map(|group| (group.commodities(), group.cut(), group.behind()))
        .collect();
    groups.sort();
    assert_eq!(
        groups,
        [(&[0, 1][..], &[Limit::Arc(2)][..], &[][..]), (&[2], &[Limit::Arc(4)], &[])]
    );
}

#[test]
fn deeply_nested_cuts_take_linear_space() {
    // Each node leads to the one before and has an terminal of its own: cut i holds i arcs.
    let count = 3000;
    let arcs: Vec<_> =
        (1..=count).flat_map(|node| [(node, 0, 1), (node, (node - 1).max(1), 100)]).collect();
    let commodities: Vec<_> =
        (1..=count).map(|node| (node, (count - node + 1) as u32, 2)).collect();
    let explanation = Solver::new()
        .solve(&problem(count + 1, &arcs, &commodities), Goal::Shortfall)
        .unwrap()
        .explain();
    let listed =
        explanation.bottlenecks().iter().map(|group| group.cut().len() + group.behind().len());
    assert_eq!((listed.len(), listed.sum::<usize>()), (count, 2 * count - 1));
}
