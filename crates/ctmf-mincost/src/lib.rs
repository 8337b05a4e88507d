//! The cheapest flow that meets given amounts, in exact decimals.
//!
//! A feasible flow is found first. Only cycles of spare capacity can change it, so each strongly
//! connected part of its residual network is solved alone: by the network simplex, or where that is
//! slow by cost scaling.

mod circulation;
mod methods;
mod number;
mod parts;
mod plain;
mod scaling;
mod simplex;
#[cfg(test)]
mod tests;
mod tree;

pub use plain::{MinCostError, MinCostFlow, min_cost_flow};

/// Shared between the ctmf crates. Not public API: any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::circulation::{Way, cheapen};
}
