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
    /// A node's mark is 1 while it is on the path.
    outgoing: Outgoing<T>,
    terminal: u32,
    supplies: Vec<(u32, T)>,
    supply: usize,
    /// The ways of the last chain that still have flow, each with the node that it leaves.
    path: Vec<(usize, u32)>,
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
        Self { outgoing, terminal, supplies, supply: 0, path: Vec::new() }
    }

    fn follow(&mut self) -> Result<Chain<T>, DecomposeError> {
        let (start, ref left) = self.supplies[self.supply];
        let mut node = self.path.last().map_or(start, |&(way, _)| self.outgoing.ways[way].head);
        while node != self.terminal {
            let way = self
                .outgoing
                .current(node, &T::default(), |_| true)
                .ok_or(DecomposeError::Stuck { node })?;
            if std::mem::replace(&mut self.outgoing.nodes[node as usize].mark, 1) == 1 {
                return Err(DecomposeError::Cycle { node });
            }
            self.path.push((way, node));
            node = self.outgoing.ways[way].head;
        }
        let (ways, zero) = (&mut self.outgoing.ways, T::default());
        let amount = self.path.iter().map(|&(way, _)| &ways[way].flow).fold(left, Ord::min).clone();
        let take = |&(way, _): &(usize, u32)| {
            ways[way].flow -= &amount;
            ways[way].arc as usize
        };
        let arcs = self.path.iter().map(take).collect();
        let left = &mut self.supplies[self.supply].1;
        *left -= &amount;
        // The next chain goes the same way as far as the first arc that is emptied.
        let kept = self.path.iter().position(|&(way, _)| *left == zero || ways[way].flow == zero);
        for (_, node) in self.path.drain(kept.unwrap_or(0)..) {
            self.outgoing.nodes[node as usize].mark = 0;
        }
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
