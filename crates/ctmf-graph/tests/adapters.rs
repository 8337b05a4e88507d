//! Every petgraph graph type and adaptor gives the arcs that it stands for.

use ctmf_graph::{Id, Network};
use petgraph::acyclic::Acyclic;
use petgraph::csr::Csr;
use petgraph::graph::{DiGraph, Frozen, UnGraph};
use petgraph::graphmap::{DiGraphMap, UnGraphMap};
use petgraph::matrix_graph::{DiMatrix, UnMatrix};
use petgraph::stable_graph::StableDiGraph;
use petgraph::visit::{
    EdgeFiltered, EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeFiltered,
    NodeIndexable, Reversed, UndirectedAdaptor,
};
use petgraph::{Directed, Undirected, adj};

const EDGES: [(u32, u32, u32); 3] = [(0, 1, 5), (1, 2, 7), (0, 2, 9)];

/// The arcs by capacity, as `0>1:5` or, if two-way, `0-1:5`.
fn arcs<G>(graph: G) -> String
where
    G: IntoEdgeReferences<EdgeWeight = u32> + IntoNodeIdentifiers + NodeIndexable + GraphProp,
    G::NodeId: Id,
    G::EdgeId: Id,
{
    let network = Network::from_graph(graph, |edge| *edge.weight()).unwrap();
    for edge in graph.edge_references() {
        assert!(network.ends(edge.id()) == Some((edge.source(), edge.target())));
    }
    let copy = network.graph();
    let mut arcs: Vec<_> = copy.capacities.iter().zip(&copy.ends).zip(&copy.two_way).collect();
    arcs.sort();
    let texts = arcs.iter().map(|((capacity, [from, to]), two_way)| match two_way {
        true => format!("{}-{}:{capacity}", from.min(to), from.max(to)),
        false => format!("{from}>{to}:{capacity}"),
    });
    texts.collect::<Vec<_>>().join(" ")
}

fn csr<Ty: petgraph::EdgeType>() -> Csr<(), u32, Ty> {
    let mut graph = Csr::with_nodes(3);
    assert!(EDGES.iter().all(|&(from, to, capacity)| graph.add_edge(from, to, capacity)));
    graph
}

#[test]
fn directed_types() {
    let mut graph = DiGraph::<(), u32>::from_edges(EDGES);
    let mut list = adj::List::<u32>::new();
    (0..3).for_each(|_| _ = list.add_node());
    EDGES.iter().for_each(|&(from, to, capacity)| _ = list.add_edge(from, to, capacity));
    let matrix = DiMatrix::<(), u32>::from_edges(
        EDGES.map(|(from, to, capacity)| (from as u16, to as u16, capacity)),
    );
    for listed in [
        arcs(&graph),
        arcs(&StableDiGraph::<(), u32>::from_edges(EDGES)),
        arcs(&DiGraphMap::<u32, u32>::from_edges(EDGES)),
        arcs(&matrix),
        arcs(&csr::<Directed>()),
        arcs(&list),
        arcs(&Acyclic::try_from_graph(graph.clone()).unwrap()),
        arcs(&Frozen::new(&mut &graph)),
    ] {
        assert_eq!(listed, "0>1:5 1>2:7 0>2:9");
    }
    assert_eq!(arcs(Reversed(&graph)), "1>0:5 2>1:7 2>0:9");
    graph.add_edge(0.into(), 1.into(), 5);
    assert_eq!(arcs(&graph), "0>1:5 0>1:5 1>2:7 0>2:9");
}

#[test]
fn undirected_types_give_each_edge_once() {
    let matrix = UnMatrix::<(), u32>::from_edges(
        EDGES.map(|(from, to, capacity)| (from as u16, to as u16, capacity)),
    );
    for listed in [
        arcs(&UnGraph::<(), u32>::from_edges(EDGES)),
        arcs(&UnGraphMap::<u32, u32>::from_edges(EDGES)),
        arcs(&matrix),
        arcs(&csr::<Undirected>()),
        arcs(Reversed(&csr::<Undirected>())),
        arcs(&NodeFiltered::from_fn(&csr::<Undirected>(), |_| true)),
        arcs(UndirectedAdaptor(&DiGraph::<(), u32>::from_edges(EDGES))),
    ] {
        assert_eq!(listed, "0-1:5 1-2:7 0-2:9");
    }
    assert_eq!(arcs(&UnGraph::<(), u32>::from_edges([(0, 1, 5), (1, 0, 5)])), "0-1:5 0-1:5");
}

#[test]
fn holes_in_the_indices_are_no_nodes() {
    let mut stable = StableDiGraph::<(), u32>::from_edges(EDGES);
    assert_eq!(arcs(&NodeFiltered::from_fn(&stable, |node| node.index() != 1)), "0>2:9");
    assert_eq!(arcs(&EdgeFiltered::from_fn(&stable, |edge| *edge.weight() > 5)), "1>2:7 0>2:9");
    stable.remove_node(1.into());
    assert_eq!(arcs(&stable), "0>2:9");
    let network = Network::from_graph(&stable, |edge| *edge.weight()).unwrap();
    assert_eq!((network.nodes().count(), network.node_name(1.into())), (2, None));
}

#[test]
fn a_bad_capacity_names_its_arc() {
    let graph = DiGraph::<(), f64>::from_edges([(0, 1, 1.0), (1, 2, f64::NAN)]);
    let error = Network::from_graph(&graph, |edge| *edge.weight()).unwrap_err();
    assert_eq!(error.to_string(), "the capacity of arc 1 (from node 1 to node 2) is not a number");
}
