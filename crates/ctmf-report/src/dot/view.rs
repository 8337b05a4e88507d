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

/// Moves apart the places that are too close for their labels, such as the buses of one substation.
fn spread(places: &mut [(usize, [f64; 2])]) {
    const INCHES: f64 = 1.8;
    // The room grows slowly, so that no place jumps past another.
    const ROUNDS: u32 = 300;
    let pairs = (0..places.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
    let rooms = (1..=ROUNDS).map(|round| INCHES * f64::from(round) / f64::from(ROUNDS));
    for (room, (first, second)) in
        rooms.flat_map(|room| pairs.clone().map(move |pair| (room, pair)))
    {
        let [across, up] = [0, 1].map(|axis| places[first].1[axis] - places[second].1[axis]);
        let distance = (across * across + up * up).sqrt();
        if distance < room {
            let way = if distance > 0.0 {
                [across / distance, up / distance]
            } else {
                (first as f64).sin_cos().into()
            };
            for (axis, part) in way.into_iter().enumerate() {
                places[first].1[axis] += part * (room - distance) / 2.0;
                places[second].1[axis] -= part * (room - distance) / 2.0;
            }
        }
    }
}

impl View {
    /// Each node's place in inches, if all have coordinates and those differ.
    pub(super) fn places(&self, problem: &ctmf_graph::Problem) -> Vec<(usize, [f64; 2])> {
        let place =
            |&node: &usize| Some((node, problem.network().node(node)?.coordinates()?.into()));
        let places: Vec<(usize, [f64; 2])> =
            self.nodes.iter().map(place).collect::<Option<_>>().unwrap_or_default();
        let [least, most] = [f64::min, f64::max].map(|pick| {
            [0, 1].map(|axis| places.iter().map(|own| own.1[axis]).fold(f64::NAN, pick))
        });
        let scale =
            2.5 * (places.len() as f64).sqrt() / (most[0] - least[0]).max(most[1] - least[1]);
        let scaled = places
            .into_iter()
            .map(|(node, place)| (node, [0, 1].map(|axis| (place[axis] - least[axis]) * scale)));
        let mut places = Vec::from_iter(scaled.filter(|_| scale.is_finite()));
        spread(&mut places);
        places
    }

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowded_row_keeps_its_order() {
        let mut places = Vec::from_iter((0..8).map(|node| (node, [0.05 * node as f64, 0.0])));
        spread(&mut places);
        assert!(places.windows(2).all(|pair| pair[1].1[0] - pair[0].1[0] > 1.7), "{places:?}");
    }

    #[test]
    fn only_crowded_places_are_moved() {
        let mut places =
            Vec::from_iter([[0.0; 2], [0.0; 2], [0.1, 0.0], [9.0; 2]].into_iter().enumerate());
        spread(&mut places);
        assert_eq!(places[3].1, [9.0; 2]);
        for (first, second) in [(0, 1), (0, 2), (1, 2)] {
            let [across, up] = [0, 1].map(|axis| places[first].1[axis] - places[second].1[axis]);
            assert!((1.7..3.7).contains(&across.hypot(up)), "{places:?}");
        }
    }
}
