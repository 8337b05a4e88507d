//! The three common terminal problems, with tie rules, explanations, proofs and scenario batches.
//!
//! Most programs use these types through the `ctmf` crate.

mod allocation;
pub mod batch;
mod error;
mod explain;
mod later;
mod live;
mod options;
mod routes;
mod share;
mod solution;
mod solver;
mod verify;

pub use allocation::Allocation;
pub use error::SolveError;
pub use explain::{Bottleneck, Explanation, Infeasibility, Limit};
pub use live::Live;
pub use options::{Goal, Routes, Ties, UnknownName};
pub use solution::{Path, Solution};
pub use solver::{Solver, feasible, maximize, shortfall};
pub use verify::{Claim, VerifyError, verify};
