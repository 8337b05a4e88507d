//! The three common terminal problems, with tie rules, explanations, proofs and scenario batches.
//!
//! Most programs use these types through the `ctmf` crate.

pub mod batch;
mod error;
mod explain;
mod options;
mod share;
mod solution;
mod solver;
mod verify;

pub use error::SolveError;
pub use explain::{Bottleneck, Explanation, Infeasibility, Limit};
pub use options::{Goal, Ties, UnknownName};
pub use solution::{Path, Solution};
pub use solver::{Solver, feasible, maximize, shortfall};
pub use verify::{Claim, VerifyError, verify};
