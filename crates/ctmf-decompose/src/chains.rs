//! Arc-chain decomposition of a flow without cycles.

use crate::outgoing::Outgoing;
use crate::{FlowArc, Quantity};

/// Why a flow does not split into chains.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecomposeError {
    /// Flow reaches a node other than the terminal and does not go on.
    #[error("more flow enters node {node} than leaves it")]
    #[non_exhaustive]
    Stuck {
        /// The node.
        node: u32,
    },
    /// The flow has a cycle: call [`remove_cycles`](crate::remove_cycles) first.
    #[error("the flow has a cycle through node {node}")]
    #[non_exhaustive]
    Cycle {
        /// A node on the cycle.
        node: u32,
    },
}

/// A simple path from a supply's node to the terminal, and what it carries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain<T> {
    supply: usize,
    amount: T,
    arcs: Vec<usize>,
}

impl<T> Chain<T> {
    /// The position of the supply that it belongs to.
    pub fn supply(&self) -> usize {
        self.supply
    }

    /// What it carries.
    pub fn amount(&self) -> &T {
        &self.amount
    }

    /// The positions of its arcs, in the direction of travel.
    pub fn arcs(&self) -> &[usize] {
        &self.arcs
    }
}

/// The chains of a flow, supply by supply, each found when it is asked for.
///
/// Each chain empties an arc or a supply, so there are no more of them than arcs and supplies.
/// The time is linear in the arcs and the chains' lengths. After an error the iterator ends.
#[derive(Clone, Debug)]
pub struct Chains<T> {
    /// A node's mark is the number of the chain that visited it last.
    outgoing: Outgoing<T>,
    terminal: u32,
    supplies: Vec<(u32, T)>,
    supply: usize,
    count: u32,
    path: Vec<usize>,
}

impl<T: Quantity> Chains<T> {
    /// Splits the flow on `arcs` that takes each supply, a node and an amount, to `terminal`.
    pub fn new(
        mut arcs: Vec<FlowArc<T>>,
        terminal: u32,
        supplies: impl IntoIterator<Item = (u32, T)>,
    ) -> Self {
        let outgoing = Outgoing::new(&mut arcs);
        let supplies = supplies.into_iter().collect();
        Self { outgoing, terminal, supplies, supply: 0, count: 0, path: Vec::new() }
    }

    fn follow(&mut self) -> Result<Chain<T>, DecomposeError> {
        let (mut node, ref left) = self.supplies[self.supply];
        self.path.clear();
        self.count += 1;
        while node != self.terminal {
            let way =
                self.outgoing.current(node, |_| true).ok_or(DecomposeError::Stuck { node })?;
            let visited_by = &mut self.outgoing.nodes[node as usize].mark;
            if std::mem::replace(visited_by, self.count) == self.count {
                return Err(DecomposeError::Cycle { node });
            }
            self.path.push(way);
            node = self.outgoing.ways[way].head;
        }
        let ways = &mut self.outgoing.ways;
        let amount = self.path.iter().map(|&way| &ways[way].flow).fold(left, Ord::min).clone();
        self.path.iter().for_each(|&way| ways[way].flow -= &amount);
        let arcs = self.path.iter().map(|&way| ways[way].arc as usize).collect();
        self.supplies[self.supply].1 -= &amount;
        Ok(Chain { supply: self.supply, amount, arcs })
    }
}

impl<T: Quantity> Iterator for Chains<T> {
    type Item = Result<Chain<T>, DecomposeError>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.supplies.get(self.supply)?.1 <= T::default() {
            self.supply += 1;
        }
        Some(self.follow().inspect_err(|_| self.supplies.clear()))
    }
}
