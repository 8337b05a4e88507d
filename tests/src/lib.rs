//! What the cross-crate tests share: small random problems, and their answers by brute force.

pub mod brute;
mod case;

pub use case::{Case, CaseCommodity, CaseTerminal, Edge, UNLIMITED, amount};

/// Every built-in engine, `auto` too.
pub fn engines() -> impl Iterator<Item = ctmf::engine::AnyEngine> {
    ctmf::engine::AnyEngine::NAMES.iter().map(|name| name.parse().unwrap())
}

/// Runs the README's Rust code as a test.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
