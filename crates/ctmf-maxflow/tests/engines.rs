//! The conformance suite on every engine, and the plain maximum flow against petgraph's.

use ctmf_graph::{Amount, Network, Residual, Tiers, Word};
use ctmf_maxflow::{AnyEngine, Dinic, Engine, MaxFlowError, conformance, max_flow, max_flow_with};
use petgraph::Graph;

fn engines() -> impl Iterator<Item = AnyEngine> {
    AnyEngine::NAMES.iter().map(|name| name.parse().unwrap())
}

#[test]
fn every_engine_conforms() {
    for engine in engines() {
        assert_eq!(conformance::check(engine), Ok(()));
    }
}

#[derive(Clone)]
enum Broken {
    Idle,
    IgnoresTiers,
    Leaks,
}

impl Engine for Broken {
    fn name(&self) -> &str {
        "broken"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        let feeds = 0..residual.feed_count();
        match self {
            Self::Idle => {}
            Self::Leaks => feeds.for_each(|feed| residual.send(feed, residual.feed_spare(feed))),
            Self::IgnoresTiers => {
                residual.feeds_mut().reverse();
                Dinic::default().augment(residual, tiers);
                residual.feeds_mut().reverse();
            }
        }
    }
}

#[test]
fn the_suite_catches_broken_engines() {
    for (engine, fault) in [
        (Broken::Idle, "augmenting path"),
        (Broken::IgnoresTiers, "later tier"),
        (Broken::Leaks, "not conserved"),
    ] {
        let message = conformance::check(engine).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}

#[test]
fn plain_flow_equals_petgraphs_and_its_own_cut() {
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let nodes = rng.u32(2..40);
        let mut graph = Graph::<(), u32>::new();
        let ids: Vec<_> = (0..nodes).map(|_| graph.add_node(())).collect();
        for _ in 0..rng.u32(..5 * nodes) {
            let from = if rng.u8(..4) == 0 { 0 } else { rng.u32(..nodes) };
            graph.add_edge(from.into(), rng.u32(..nodes).into(), rng.u32(..20));
        }
        let expected = Amount::from(petgraph::algo::ford_fulkerson(&graph, ids[0], ids[1]).0);
        let network = Network::from_graph(&graph, |edge| *edge.weight()).unwrap();
        for engine in engines() {
            let flow = max_flow_with(engine, &network, ids[0], ids[1]).unwrap();
            assert_eq!(flow.value(), expected, "seed {seed}");
            assert_eq!(Amount::from(flow.cut().map(|edge| graph[edge]).sum::<u32>()), expected);
            assert_eq!(
                flow.cut().map(|edge| flow.arc_flow(edge).unwrap()).sum::<Amount>(),
                expected
            );
            assert!(flow.source_side().any(|node| node == ids[0]));
            assert!(flow.source_side().all(|node| node != ids[1]));
        }
    }
}

#[test]
fn a_source_that_is_the_sink_or_unknown_is_an_error() {
    let graph = Graph::<(), u32>::from_edges([(0, 1, 5)]);
    let network = Network::from_graph(&graph, |edge| *edge.weight()).unwrap();
    assert!(matches!(max_flow(&network, 0.into(), 0.into()), Err(MaxFlowError::Unbounded { .. })));
    assert_eq!(
        max_flow(&network, 0.into(), 7.into()).unwrap_err(),
        MaxFlowError::UnknownNode("sink")
    );
}
