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

    /// Adds the weighted flow through each class. Losing an item does no more harm than that.
    pub(crate) fn add_exposures(
        &self,
        solution: &Solution,
        weights: &[Amount],
        exposures: &mut [Amount],
    ) {
        let (problem, heaviest) =
            (solution.problem(), weights.iter().max().cloned().unwrap_or_default());
        let mut add = |class: Option<usize>, worth: &Amount| {
            class.into_iter().for_each(|class| exposures[class] += worth)
        };
        // By node: the weighted flow that ends there.
        let mut ends = vec![Amount::UNLIMITED; self.of_nodes.len()];
        // Where all weights are one, arcs need no paths.
        if weights.iter().all(|weight| weight.is_zero() || *weight == heaviest)
            && self.of_nodes.iter().all(Option::is_none)
        {
            solution
                .arc_flows()
                .filter(|own| !own.1.is_zero())
                .for_each(|(arc, flow)| add(self.of_arcs[arc], &(&flow.abs() * &heaviest)));
        } else {
            ends.fill(Amount::ZERO);
            for path in solution.paths() {
                let (worth, nodes) = (&weights[path.commodity()] * &path.amount(), path.nodes());
                path.arcs().iter().for_each(|&arc| add(self.of_arcs[arc], &worth));
                nodes.iter().for_each(|&node| add(self.of_nodes[node], &worth));
                ends[nodes[if problem.has_sources() { 0 } else { nodes.len() - 1 }]] += &worth;
            }
        }
        for (terminal, flow) in
            problem.terminals().zip(solution.terminal_flows()).filter(|own| !own.1.is_zero())
        {
            add(
                self.of_terminals[terminal.index()],
                (&(&flow * &heaviest)).min(&ends[terminal.node().id()]),
            );
        }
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
