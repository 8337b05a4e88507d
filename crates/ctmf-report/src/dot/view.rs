//! Choosing the part of a network that a picture shows.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use ctmf_graph::internal::Adjacency;
use ctmf_solve::{Explanation, Limit, Solution};

/// About the most arcs that stay legible.
const MOST_ARCS: usize = 150;

pub(super) struct View {
    pub(super) arcs: BTreeSet<usize>,
    pub(super) nodes: BTreeSet<u32>,
}

impl View {
    /// A small network whole; of a large one, the worst bottlenecks and what lies around them.
    pub(super) fn new(solution: &Solution, explanation: &Explanation) -> Self {
        let (model, graph) = (solution.problem().model(), &solution.problem().model().graph);
        let mut view = Self { arcs: BTreeSet::new(), nodes: BTreeSet::new() };
        if graph.ends.len() <= MOST_ARCS {
            view.arcs.extend(0..graph.ends.len());
            view.nodes.extend(graph.ends.iter().flatten());
            let sites = model
                .commodities
                .iter()
                .map(|commodity| commodity.node)
                .chain(model.terminals.iter().map(|terminal| terminal.node));
            view.nodes.extend(sites.take(MOST_ARCS));
            return view;
        }

        let mut bottlenecks: Vec<_> = explanation.bottlenecks().iter().collect();
        bottlenecks.sort_by_cached_key(|bottleneck| {
            Reverse(&bottleneck.requirement() - &bottleneck.flow())
        });
        let mut queue = VecDeque::new();
        for limit in bottlenecks.iter().flat_map(|bottleneck| bottleneck.cut()).take(MOST_ARCS / 6)
        {
            match *limit {
                Limit::Arc(arc) => {
                    view.arcs.insert(arc);
                    queue.extend(graph.ends[arc]);
                }
                Limit::Node(node) => queue.push_back(node as u32),
                Limit::Terminal(terminal) => queue.push_back(model.terminals[terminal].node),
                _ => {}
            }
        }
        if queue.is_empty() {
            queue.extend(model.terminals.iter().take(MOST_ARCS / 6).map(|terminal| terminal.node));
        }
        view.nodes.extend(&queue);

        let used = (0..graph.ends.len())
            .filter(|&arc| solution.arc_flow(arc).is_some_and(|flow| !flow.is_zero()));
        let touching = Adjacency::new(
            graph.node_count,
            used.flat_map(|arc| graph.ends[arc].map(|node| (node, arc))),
        );
        while let Some(node) = queue.pop_front() {
            // A hub must leave room for the other nodes' surroundings.
            for &arc in touching.of(node).iter().take(8) {
                if view.arcs.len() < MOST_ARCS / 2 && view.arcs.insert(arc) {
                    queue.extend(graph.ends[arc].into_iter().filter(|&end| view.nodes.insert(end)));
                }
            }
        }
        view
    }
}
