//! Splits a network flow into chains: simple paths, each with an amount.
//!
//! ```
//! use ctmf_decompose::{Chains, FlowArc, remove_cycles};
//!
//! // 4 units go from node 0 to node 2, and 1 more circles between 0 and 1.
//! let mut arcs = vec![FlowArc::new(0, 1, 5), FlowArc::new(1, 0, 1), FlowArc::new(1, 2, 4)];
//! remove_cycles(&mut arcs);
//! let chains = Chains::new(arcs, 2, [(0, 4)]).collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(chains.len(), 1);
//! assert_eq!((chains[0].arcs(), *chains[0].amount()), (&[0, 2][..], 4));
//! # Ok::<(), ctmf_decompose::DecomposeError>(())
//! ```

mod chains;
mod cycles;
mod outgoing;

use std::ops::SubAssign;

pub use chains::{Chain, Chains, DecomposeError};
pub use cycles::remove_cycles;

/// An exact amount of flow whose default is zero: an integer, or a ctmf `Amount`.
pub trait Quantity: Clone + Ord + Default + for<'a> SubAssign<&'a Self> {}

impl<T: Clone + Ord + Default + for<'a> SubAssign<&'a T>> Quantity for T {}

/// An arc and what it carries. Nodes are dense indices: memory grows with the largest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FlowArc<T> {
    tail: u32,
    head: u32,
    flow: T,
}

impl<T> FlowArc<T> {
    /// An arc that carries `flow` from `tail` to `head`. One without positive flow is ignored.
    pub fn new(tail: u32, head: u32, flow: T) -> Self {
        Self { tail, head, flow }
    }

    /// What it carries.
    pub fn flow(&self) -> &T {
        &self.flow
    }
}
