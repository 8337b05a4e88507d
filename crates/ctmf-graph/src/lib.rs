//! Networks, problems and exact amounts, and the residual network that engines work on.
//!
//! Most programs use these types through the `ctmf` crate.

mod adjacency;
mod amount;
mod error;
mod layout;
mod network;
mod pages;
mod plan;
mod prefetch;
mod problem;
mod residual;
mod scenario;
mod target;
mod threads;
mod tiers;
mod word;

pub use amount::{Amount, AmountError, IntoAmount};
pub use error::{Item, ProblemError};
pub use network::{ArcRef, Id, Network, NetworkBuilder, NodeRef};
pub use problem::{Commodity, CommodityRef, Problem, ProblemBuilder, Terminal, TerminalRef};
pub use residual::{Residual, ResidualArc, ResidualArcs};
pub use scenario::Scenario;
pub use tiers::Tiers;
pub use word::Word;

/// Shared between the ctmf crates. Not public API: any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::adjacency::Adjacency;
    pub use crate::amount::{Column, MAX_DIGITS, MAX_EXPONENT};
    pub use crate::layout::{Layout, Link, Origin, TERMINAL};
    pub use crate::network::{Graph, Ids, Names};
    pub use crate::pages::{collected, filled, make_room, refill};
    pub use crate::plan::{Plan, Unbounded, WordJob, in_narrowest_word};
    pub use crate::prefetch::prefetch;
    pub use crate::problem::{CommodityData, Model, TerminalData};
    pub use crate::residual::{Feed, Slot, Wiring};
    pub use crate::target::Target;
    pub use crate::tiers::Ranking;
    pub use crate::word::{Exact, Wide};
}
