//! Flows made of random walks split back into simple paths.

use ctmf_decompose::{Chains, DecomposeError, FlowArc, remove_cycles};

#[test]
fn random_walks_become_simple_paths_with_the_same_supplies() {
    for seed in 0..500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let nodes = rng.u32(2..12);
        let supplies: Vec<(u32, u64)> =
            (0..rng.u32(..6)).map(|_| (rng.u32(..nodes), rng.u64(..9))).collect();
        let mut steps = Vec::new();
        for &(mut node, amount) in &supplies {
            while node != 0 {
                let next = rng.u32(..nodes);
                steps.push((std::mem::replace(&mut node, next), next, amount));
            }
        }
        let mut arcs: Vec<_> =
            steps.iter().map(|&(tail, head, amount)| FlowArc::new(tail, head, amount)).collect();
        remove_cycles(&mut arcs);
        assert!(arcs.iter().zip(&steps).all(|(arc, step)| *arc.flow() <= step.2));

        let chains: Vec<_> =
            Chains::new(arcs.clone(), 0, supplies.clone()).map(Result::unwrap).collect();
        assert!(chains.len() <= arcs.len() + supplies.len());
        let (mut on_arcs, mut sent) = (vec![0; arcs.len()], vec![0; supplies.len()]);
        for chain in chains {
            let mut visited = vec![supplies[chain.supply()].0];
            for &arc in chain.arcs() {
                assert!(visited.last() == Some(&steps[arc].0) && !visited.contains(&steps[arc].1));
                visited.push(steps[arc].1);
                on_arcs[arc] += chain.amount();
            }
            assert_eq!(visited.last(), Some(&0));
            sent[chain.supply()] += chain.amount();
        }
        assert!(on_arcs.iter().eq(arcs.iter().map(FlowArc::flow)));
        assert!(sent.into_iter().eq(supplies.iter().map(|supply| supply.1)));
    }
}

#[test]
fn a_leak_or_a_cycle_is_an_error() {
    let only = |arcs| Chains::new(arcs, 0, [(1, 3)]).collect::<Vec<_>>();
    assert!(matches!(
        only(vec![FlowArc::new(1, 2, 3)])[..],
        [Err(DecomposeError::Stuck { node: 2, .. })]
    ));
    let circling = vec![FlowArc::new(1, 2, 4), FlowArc::new(2, 1, 1), FlowArc::new(2, 0, 3)];
    assert!(matches!(only(circling)[..], [Err(DecomposeError::Cycle { node: 1, .. })]));
}

#[test]
fn a_wide_swirl_is_removed_and_every_balance_kept() {
    // Rings of 6 nodes, each joined in full to the next: every cycle is long, and thin.
    let (mut rng, rings) = (fastrand::Rng::with_seed(1), 40);
    let pairs = (0..6 * rings)
        .flat_map(|tail| (0..6).map(move |to| (tail, (tail / 6 + 1) % rings * 6 + to)));
    let steps = Vec::from_iter(pairs.map(|(tail, head)| (tail, head, rng.i64(1..1000))));
    let mut arcs =
        Vec::from_iter(steps.iter().map(|&(tail, head, flow)| FlowArc::new(tail, head, flow)));
    remove_cycles(&mut arcs);

    let (mut lowered, mut left) = (vec![0; 6 * rings as usize], Vec::new());
    for (&(tail, head, before), arc) in steps.iter().zip(&arcs) {
        assert!((0..=before).contains(arc.flow()));
        lowered[tail as usize] += before - arc.flow();
        lowered[head as usize] -= before - arc.flow();
        left.extend((*arc.flow() > 0).then_some((tail, head)));
    }
    assert!(lowered.iter().all(|&change| change == 0));
    while !left.is_empty() {
        let (count, tails) = (left.len(), Vec::from_iter(left.iter().map(|arc| arc.0)));
        left.retain(|arc| tails.contains(&arc.1));
        assert!(left.len() < count, "a cycle is left");
    }
}

#[test]
fn one_arc_against_the_order_of_the_nodes_closes_a_cycle() {
    let flows = |arcs: &[(u32, u32, i32)]| {
        let mut arcs = Vec::from_iter(arcs.iter().map(|own| FlowArc::new(own.0, own.1, own.2)));
        remove_cycles(&mut arcs);
        Vec::from_iter(arcs.iter().map(|arc| *arc.flow()))
    };
    assert_eq!(flows(&[(0, 1, 5), (1, 2, 5), (2, 0, 0)]), [5, 5, 0]);
    assert_eq!(flows(&[(0, 1, 5), (1, 2, 5), (2, 0, 2)]), [3, 3, 0]);
    assert_eq!(flows(&[(2, 1, 5), (1, 0, 5), (0, 2, 2)]), [3, 3, 0]);
    assert_eq!(flows(&[(0, 1, 5), (1, 1, 4)]), [5, 0]);
    assert_eq!(flows(&[(1, 0, 5), (1, 1, 4)]), [5, 0]);
}
