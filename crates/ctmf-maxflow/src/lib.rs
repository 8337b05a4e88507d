//! Maximum-flow engines that continue one flow tier by tier, and a plain maximum flow.
//!
//! Pick an engine by type ([`PushRelabel`], [`Ibfs`], [`Dinic`], [`EdmondsKarp`], [`Labeling`]), by name
//! ([`AnyEngine`]), or write your own: implement [`Engine`] and run [`conformance::check`].

mod any;
pub mod conformance;
mod engine;
mod engines;
mod invariants;
mod plain;
mod reduce;
mod spokes;
#[cfg(test)]
mod testing;
mod waves;

pub use any::{AnyEngine, UnknownEngine};
pub use engine::Engine;
pub use engines::{Dinic, EdmondsKarp, Ibfs, Labeling, PushRelabel};
pub use plain::{MaxFlow, MaxFlowError, max_flow, max_flow_with};

/// Shared between the ctmf crates. Not public API: any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::waves::{Offers, Rule, rebalance};
}
