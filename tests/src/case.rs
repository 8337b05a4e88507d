//! A problem in plain integers.

#![allow(missing_docs)]

use ctmf::{Amount, Commodity, Goal, NetworkBuilder, Problem, Terminal};
use fastrand::Rng;

/// Stands for no limit; far above any sum of the other values.
pub const UNLIMITED: i64 = 1 << 40;

pub fn amount(value: i64) -> Amount {
    if value >= UNLIMITED { Amount::UNLIMITED } else { value.into() }
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub capacity: i64,
    pub two_way: bool,
    /// Its own capacity from `to` to `from`, which makes it two-way.
    pub reverse: Option<i64>,
}

#[derive(Clone, Debug)]
pub struct CaseCommodity {
    pub node: usize,
    pub value: i64,
    pub requirement: i64,
}

#[derive(Clone, Debug)]
pub struct CaseTerminal {
    pub node: usize,
    pub capacity: i64,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub goal: Goal,
    pub reversed: bool,
    pub ranked: bool,
    pub edges: Vec<Edge>,
    pub commodities: Vec<CaseCommodity>,
    pub terminals: Vec<CaseTerminal>,
    pub node_capacities: Vec<i64>,
    pub zones: Vec<bool>,
}

impl Case {
    /// A problem of at most five nodes, with every feature now and then.
    pub fn small(seed: u64) -> Self {
        Self::random(seed, 5)
    }

    /// A problem of at most `size` nodes.
    pub fn random(seed: u64, size: usize) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let nodes = rng.usize(size / 2..=size);
        let goal = [Goal::Maximize, Goal::Feasible, Goal::Shortfall][rng.usize(..3)];
        let largest = [3, 10, 40][rng.usize(..3)];
        let limit = |rng: &mut Rng, odds: u8| {
            if rng.u8(..odds) == 0 { UNLIMITED } else { rng.i64(0..=largest) }
        };
        let two_way_in_four = [0, 1, 4][rng.usize(..3)];
        let edges = (0..rng.usize(nodes..=3 * nodes)).map(|_| Edge {
            from: rng.usize(..nodes),
            to: rng.usize(..nodes),
            capacity: limit(rng, 12),
            two_way: rng.u8(..4) < two_way_in_four,
            reverse: None,
        });
        let mut edges: Vec<Edge> = edges.collect();
        for edge in edges.iter_mut().filter(|_| seed.is_multiple_of(3)) {
            edge.reverse = rng.bool().then(|| limit(rng, 12));
            edge.two_way |= edge.reverse.is_some();
        }
        let values = [1, 3, 50][rng.usize(..3)];
        let no_requirements = goal == Goal::Maximize && rng.bool();
        let commodities = (0..rng.usize(0..=size + 1)).map(|_| {
            let value = rng.i64(0..=values);
            let open = no_requirements && (value % 2 == 0 || rng.u8(..8) == 0);
            CaseCommodity {
                node: rng.usize(..nodes),
                value,
                requirement: if open { UNLIMITED } else { rng.i64(0..=largest) },
            }
        });
        let commodities: Vec<_> = commodities.collect();
        let terminals = (0..rng.usize(1..=2 + size / 5))
            .map(|_| CaseTerminal { node: rng.usize(..nodes), capacity: limit(rng, 3) });
        let terminals: Vec<_> = terminals.collect();

        let (limits, zones) = (rng.u8(..3) == 0, rng.u8(..3) == 0);
        let zones: Vec<bool> = (0..nodes).map(|_| zones && rng.u8(..3) == 0).collect();
        let node_capacities = (0..nodes).map(|node| {
            let busy = commodities.iter().any(|d| d.node == node)
                && terminals.iter().any(|o| o.node == node);
            if limits && !(zones[node] && busy) { limit(rng, 2) } else { UNLIMITED }
        });
        let node_capacities = node_capacities.collect();
        Self {
            goal,
            reversed: rng.bool(),
            ranked: rng.u8(..4) == 0,
            edges,
            commodities,
            terminals,
            node_capacities,
            zones,
        }
    }

    /// The same problem for ctmf.
    pub fn problem(&self) -> Problem {
        self.scaled(&Amount::ONE)
    }

    /// The problem with every capacity and requirement multiplied by `factor`.
    pub fn scaled(&self, factor: &Amount) -> Problem {
        let scaled = |value: i64| &amount(value) * factor;
        let mut network = NetworkBuilder::new(self.zones.len());
        for edge in &self.edges {
            let add = if edge.two_way {
                NetworkBuilder::add_two_way_arc
            } else {
                NetworkBuilder::add_arc
            };
            add(&mut network, edge.from, edge.to, scaled(edge.capacity)).unwrap();
        }
        let network = network.build().unwrap().with_zones(|node| self.zones[node]);
        let network = network.with_reverse_capacities(|arc| self.edges[arc].reverse.map(scaled));
        let mut builder = Problem::builder(network.unwrap());
        for terminal in &self.terminals {
            let terminal = Terminal::new(terminal.node).capacity(scaled(terminal.capacity));
            builder =
                if self.reversed { builder.source(terminal) } else { builder.terminal(terminal) };
        }
        for commodity in &self.commodities {
            let own = Commodity::new(commodity.node).requirement(scaled(commodity.requirement));
            builder = builder.commodity(if self.ranked {
                own.priority(commodity.value)
            } else {
                own.weight(commodity.value)
            });
        }
        for (node, &capacity) in
            self.node_capacities.iter().enumerate().filter(|(_, limit)| **limit < UNLIMITED)
        {
            builder = builder.node_capacity(node, scaled(capacity));
        }
        builder.build().unwrap()
    }
}
