//! The items that can fail, with those that are just alike taken together.

use std::collections::BTreeMap;

use ctmf_graph::{Amount, Problem};
use ctmf_solve::{Limit, Solution};

/// Items that can stand in for each other, so that it only matters how many fail.
pub(crate) struct Class {
    pub(crate) members: Vec<Limit>,
    pub(crate) capacity: Amount,
}

pub(crate) struct Classes {
    pub(crate) all: Vec<Class>,
    /// The class of each arc, node and terminal that can fail.
    of_arcs: Vec<Option<usize>>,
    of_nodes: Vec<Option<usize>>,
    of_terminals: Vec<Option<usize>>,
}

/// Classes, each as often as one of its members fails.
pub(crate) type Set = Vec<usize>;

impl Classes {
    pub(crate) fn new(problem: &Problem, items: &[Limit]) -> Self {
        let (network, limits) = (problem.network(), BTreeMap::from_iter(problem.node_capacities()));
        let mut classes = Self {
            all: Vec::new(),
            of_arcs: vec![None; network.arcs().len()],
            of_nodes: vec![None; network.nodes().last().map_or(0, |last| last + 1)],
            of_terminals: vec![None; problem.terminal_count()],
        };
        let mut by_key = BTreeMap::new();
        for &item in items {
            let (kind, mut ends, capacity, reverse, own) = match item {
                Limit::Arc(own) => {
                    let Some(arc) = network.arc(own) else { continue };
                    (
                        u8::from(arc.is_two_way()),
                        [arc.from().id(), arc.to().id()],
                        arc.capacity(),
                        arc.reverse_capacity(),
                        &mut classes.of_arcs[own],
                    )
                }
                Limit::Node(own) => (
                    2,
                    [own; 2],
                    limits.get(&own).cloned().unwrap_or(Amount::UNLIMITED),
                    None,
                    &mut classes.of_nodes[own],
                ),
                Limit::Terminal(own) => (
                    3,
                    [problem.terminal(own).node().id(); 2],
                    problem.terminal(own).capacity(),
                    None,
                    &mut classes.of_terminals[own],
                ),
                _ => continue,
            };
            if kind == 1 && reverse.is_none() {
                ends.sort_unstable();
            }
            let class =
                *by_key.entry((kind, ends, capacity.clone(), reverse)).or_insert_with(|| {
                    classes.all.push(Class { members: Vec::new(), capacity });
                    classes.all.len() - 1
                });
            classes.all[class].members.push(item);
            *own = Some(class);
        }
        classes
    }

    pub(crate) fn of(&self, item: Limit) -> Option<usize> {
        match item {
            Limit::Arc(arc) | Limit::Reverse(arc) => self.of_arcs[arc],
            Limit::Node(node) => self.of_nodes[node],
            Limit::Terminal(terminal) => self.of_terminals[terminal],
            _ => None,
        }
    }

    /// The weighted flow through each class. Losing an item does no more harm than that through it.
    pub(crate) fn exposures(&self, solution: &Solution, weights: &[Amount]) -> Vec<Amount> {
        let (problem, mut exposures) = (solution.problem(), vec![Amount::ZERO; self.all.len()]);
        // By node: the weighted flow that ends there, and its highest weight.
        let mut ends = vec![(Amount::ZERO, &Amount::ZERO); self.of_nodes.len()];
        for path in solution.paths() {
            let (weight, nodes) = (&weights[path.commodity()], path.nodes());
            let worth = weight * &path.amount();
            let classes = path
                .arcs()
                .iter()
                .map(|&arc| self.of_arcs[arc])
                .chain(nodes.iter().map(|&node| self.of_nodes[node]));
            classes.flatten().for_each(|class| exposures[class] += &worth);
            let end = &mut ends[nodes[if problem.has_sources() { 0 } else { nodes.len() - 1 }]];
            *end = (&end.0 + &worth, end.1.max(weight));
        }
        for (terminal, flow) in problem.terminals().zip(solution.terminal_flows()) {
            if let Some(class) = self.of_terminals[terminal.index()] {
                let (worth, weight) = &ends[terminal.node().id()];
                exposures[class] = (&exposures[class] + &(&flow * weight)).min(worth.clone());
            }
        }
        exposures
    }

    /// The first `most` choices of members for a sorted `set`.
    pub(crate) fn choices(&self, set: &[usize], most: usize) -> Vec<Vec<Limit>> {
        let count =
            |place: usize| set[place..].iter().take_while(|&&own| own == set[place]).count();
        let mut picks = vec![0; set.len()];
        let (mut choices, mut from) = (Vec::new(), 1);
        loop {
            for place in from..set.len() {
                picks[place] = if set[place] == set[place - 1] { picks[place - 1] + 1 } else { 0 };
            }
            let mut items = Vec::from_iter(
                set.iter().zip(&picks).map(|(&class, &pick)| self.all[class].members[pick]),
            );
            items.sort_unstable();
            choices.push(items);
            let next = (0..set.len())
                .rfind(|&place| picks[place] + count(place) < self.all[set[place]].members.len());
            let Some(place) = next.filter(|_| choices.len() < most) else { return choices };
            (picks[place], from) = (picks[place] + 1, place + 1);
        }
    }
}
