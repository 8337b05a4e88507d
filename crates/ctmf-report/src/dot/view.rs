//! Choosing the part of a network that a picture shows.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, VecDeque};

use ctmf_solve::{Explanation, Limit, Solution};

use crate::names::arc_of;

/// About the most arcs that stay legible.
const MOST_ARCS: usize = 150;

pub(super) struct View {
    pub(super) arcs: BTreeSet<usize>,
    pub(super) nodes: BTreeSet<usize>,
}

impl View {
    /// A small network whole; of a large one, the worst bottlenecks and what lies around them.
    pub(super) fn new(solution: &Solution, explanation: &Explanation) -> Self {
        let problem = solution.problem();
        let ends = |arc| [arc_of(problem, arc).from().id(), arc_of(problem, arc).to().id()];
        let mut view = Self { arcs: BTreeSet::new(), nodes: BTreeSet::new() };
        if problem.network().arcs().len() <= MOST_ARCS {
            view.arcs.extend(0..problem.network().arcs().len());
            view.nodes.extend(problem.network().arcs().flat_map(ends));
            let sites = problem
                .commodities()
                .map(|commodity| commodity.node().id())
                .chain(problem.terminals().map(|terminal| terminal.node().id()));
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
                Limit::Arc(arc) | Limit::Reverse(arc) => {
                    view.arcs.insert(arc);
                    queue.extend(ends(arc));
                }
                Limit::Node(node) => queue.push_back(node),
                Limit::Terminal(terminal) => {
                    queue.push_back(problem.terminal(terminal).node().id())
                }
                _ => {}
            }
        }
        if queue.is_empty() {
            queue.extend(
                problem.terminals().take(MOST_ARCS / 6).map(|terminal| terminal.node().id()),
            );
        }
        view.nodes.extend(&queue);

        let used = (0..problem.network().arcs().len())
            .filter(|&arc| solution.arc_flow(arc).is_some_and(|flow| !flow.is_zero()));
        let mut touching = HashMap::<usize, Vec<usize>>::new();
        for (node, arc) in used.flat_map(|arc| ends(arc).map(|node| (node, arc))) {
            touching.entry(node).or_default().push(arc);
        }
        while let Some(node) = queue.pop_front() {
            // A hub must leave room for the other nodes' surroundings.
            for &arc in touching.get(&node).into_iter().flatten().take(8) {
                if view.arcs.len() < MOST_ARCS / 2 && view.arcs.insert(arc) {
                    queue.extend(ends(arc).into_iter().filter(|&end| view.nodes.insert(end)));
                }
            }
        }
        view
    }
}
