//! Ready-made sets of scenarios.

use std::collections::HashSet;
use std::ops::Range;

use ctmf_graph::internal::Target;
use ctmf_graph::{Id, Problem, Scenario};

/// A numbered set of scenarios, made as they are asked for. Skipping ahead takes constant time.
#[derive(Clone, Debug)]
pub struct Scenarios<N = usize, E = usize> {
    kind: Kind<N, E>,
    numbers: Range<usize>,
}

#[derive(Clone, Debug)]
enum Kind<N, E> {
    EachArcOut { problem: Problem<N, E>, shared_names: HashSet<String> },
    Sampled { seed: u64, risks: Vec<Risk<N, E>> },
}

#[derive(Clone, Debug)]
struct Risk<N, E> {
    target: Target<N, E>,
    /// Tells its draws from those of every other arc and terminal.
    key: u64,
    /// It fails when a 63-bit draw is below this.
    threshold: u64,
}

/// One scenario for each arc in input order, with its capacity 0. Each is named by the arc's id, or
/// else its position from 1; a name that several arcs have is followed by `#` and that position.
pub fn each_arc_out<N: Id, E: Id>(problem: &Problem<N, E>) -> Scenarios<N, E> {
    let graph = &problem.model().graph;
    let named = if graph.arc_names.is_empty() { 0 } else { graph.ends.len() };
    let mut seen = HashSet::new();
    let repeated = (0..named).filter_map(|arc| seen.replace(graph.arc_name(arc)));
    let kind = Kind::EachArcOut {
        problem: problem.clone(),
        shared_names: repeated.map(String::from).collect(),
    };
    Scenarios { kind, numbers: 0..graph.ends.len() }
}

/// `count` scenarios named `sample-1` and so on, in which each arc, terminal and node fails
/// independently with its outage probability.
///
/// Whether something fails in a sample depends only on the seed, the sample's number, and its own
/// position and probability, on every platform and in every release.
pub fn samples<N: Id, E: Id>(problem: &Problem<N, E>, seed: u64, count: usize) -> Scenarios<N, E> {
    let model = problem.model();
    let arcs = problem.network().arcs().zip(&model.graph.outages).zip(0..);
    let arcs = arcs.map(|((arc, &outage), index)| (Target::Arc(arc), 2 * index, outage));
    let terminals = model.terminals.iter().enumerate();
    let terminals = terminals
        .map(|(index, terminal)| (Target::Terminal(index), 2 * index as u64 + 1, terminal.outage));
    // Nodes have the keys past those of all arcs and terminals.
    let nodes = problem.network().node_refs();
    let nodes =
        nodes.map(|node| (Target::Node(node.id()), 1 << 32 | node.index() as u64, node.outage()));
    let risks = arcs.chain(terminals).chain(nodes).filter(|&(.., outage)| outage > 0.0).map(
        |(target, index, outage)| Risk {
            target,
            key: GOLDEN_GAMMA.wrapping_mul(index + 1),
            threshold: (outage * (1u64 << 63) as f64) as u64,
        },
    );
    Scenarios { kind: Kind::Sampled { seed, risks: risks.collect() }, numbers: 0..count }
}

// The draws are SplitMix64's (Steele, Lea and Flood, 2014), which can be indexed directly. They are
// written out here because they must never change, and no generator crate promises that.
const GOLDEN_GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

fn mix(mut state: u64) -> u64 {
    state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    state ^ (state >> 31)
}

impl<N, E> Scenarios<N, E> {
    /// Whether its scenarios can change anything. Samples cannot where nothing has an outage
    /// probability.
    pub fn can_fail(&self) -> bool {
        match &self.kind {
            Kind::EachArcOut { .. } => true,
            Kind::Sampled { risks, .. } => !risks.is_empty(),
        }
    }
}

impl<N: Id, E: Id> Iterator for Scenarios<N, E> {
    type Item = Scenario<N, E>;

    fn next(&mut self) -> Option<Self::Item> {
        let number = self.numbers.next()?;
        Some(match &self.kind {
            Kind::EachArcOut { problem, shared_names } => {
                let mut name = problem.model().graph.arc_name(number).into_owned();
                if shared_names.contains(&name) {
                    name = format!("{name} #{}", number + 1);
                }
                Scenario::new(name).arc_capacity(problem.network().arc_ids().at(number), 0)
            }
            Kind::Sampled { seed, risks } => {
                let stream =
                    mix(mix(*seed).wrapping_add(GOLDEN_GAMMA.wrapping_mul(number as u64 + 1)));
                let failed = risks
                    .iter()
                    .filter(|risk| mix(stream.wrapping_add(risk.key)) >> 1 < risk.threshold);
                let scenario = Scenario::new(format!("sample-{}", number + 1));
                failed.fold(scenario, |scenario, risk| scenario.change(risk.target, 0))
            }
        })
    }

    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        self.numbers.start = self.numbers.start.saturating_add(skipped).min(self.numbers.end);
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.numbers.size_hint()
    }
}

impl<N: Id, E: Id> ExactSizeIterator for Scenarios<N, E> {}
