//! Arc-chain decomposition of a flow without cycles.

use crate::{FlowArc, Outgoing, Quantity};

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
    arcs: Vec<FlowArc<T>>,
    outgoing: Outgoing,
    terminal: u32,
    supplies: Vec<(u32, T)>,
    supply: usize,
    /// The chain that visited each node last.
    visited_by: Vec<usize>,
    count: usize,
}

impl<T: Quantity> Chains<T> {
    /// Splits the flow on `arcs` that takes each supply, a node and an amount, to `terminal`.
    pub fn new(
        arcs: Vec<FlowArc<T>>,
        terminal: u32,
        supplies: impl IntoIterator<Item = (u32, T)>,
    ) -> Self {
        let outgoing = Outgoing::new(&arcs);
        let visited_by = vec![0; outgoing.node_count()];
        let supplies = supplies.into_iter().collect();
        Self { arcs, outgoing, terminal, supplies, supply: 0, visited_by, count: 0 }
    }

    fn follow(&mut self) -> Result<Chain<T>, DecomposeError> {
        let zero = T::default();
        let (mut node, ref left) = self.supplies[self.supply];
        let (mut amount, mut arcs) = (left, Vec::new());
        self.count += 1;
        while node != self.terminal {
            let arc = self.outgoing.current(node, |arc| self.arcs[arc].flow > zero);
            let arc = arc.ok_or(DecomposeError::Stuck { node })?;
            if std::mem::replace(&mut self.visited_by[node as usize], self.count) == self.count {
                return Err(DecomposeError::Cycle { node });
            }
            arcs.push(arc);
            amount = amount.min(&self.arcs[arc].flow);
            node = self.arcs[arc].head;
        }
        let amount = amount.clone();
        arcs.iter().for_each(|&arc| self.arcs[arc].flow -= &amount);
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
