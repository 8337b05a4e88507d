//! What can be wrong with a network or a problem.

use crate::AmountError;

/// Why a network or a problem could not be built. Each `place` reads like `commodity 3`, counted
/// from 0 in the order given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// An amount is not usable.
    #[error("the {field} of {place} {cause}")]
    #[non_exhaustive]
    Amount {
        /// What has the amount.
        place: String,
        /// Which of its amounts.
        field: &'static str,
        /// What is wrong with it.
        cause: AmountError,
    },
    /// An outage probability is not between 0 and 1.
    #[error("the outage probability of {place} is {value}, not between 0 and 1")]
    #[non_exhaustive]
    Probability {
        /// What has the probability.
        place: String,
        /// The value given.
        value: f64,
    },
    /// Something names a node that the network does not have.
    #[error("{place} names a node that is not in the network")]
    #[non_exhaustive]
    UnknownNode {
        /// What names the node.
        place: String,
    },
    /// A node was given two capacities.
    #[error("node {node} has more than one capacity")]
    #[non_exhaustive]
    RepeatedNode {
        /// The node's name.
        node: String,
    },
    /// There is neither a terminal nor a source.
    #[error("a problem needs at least one terminal or source")]
    NoTerminal,
    /// There are both terminals and sources.
    #[error("a problem has terminals or sources, not both")]
    TerminalsAndSources,
    /// Priorities were mixed with weights, or left out for some commodities.
    #[error(
        "{place} breaks the rule that all commodities have a priority and no weight, or none has a priority"
    )]
    #[non_exhaustive]
    MixedRanking {
        /// The first commodity that breaks the rule.
        place: String,
    },
    /// The rules at one node cannot be stated as a flow.
    #[error(
        "node {node} passes no flow through and has a commodity and a limited terminal or source, so it cannot have a capacity too"
    )]
    #[non_exhaustive]
    OverconstrainedZone {
        /// The node's name.
        node: String,
    },
    /// A scenario's changes cannot be made.
    #[error("{reason}")]
    #[non_exhaustive]
    Scenario {
        /// Which change, and why.
        reason: String,
    },
    /// The problem is larger than 32-bit indices allow.
    #[error("{count} {what} are more than the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What there are too many of.
        what: &'static str,
        /// How many there are.
        count: usize,
        /// How many there may be.
        limit: usize,
    },
}

impl ProblemError {
    pub(crate) fn check_size(what: &'static str, count: usize) -> Result<(), Self> {
        // At worst an arc takes four of the 2^31 residual slots, and a node or terminal two.
        const LIMIT: usize = 250_000_000;
        if count > LIMIT { Err(Self::TooLarge { what, count, limit: LIMIT }) } else { Ok(()) }
    }

    pub(crate) fn check_probability(value: f64, place: impl Fn() -> String) -> Result<f64, Self> {
        if (0.0..=1.0).contains(&value) {
            Ok(value)
        } else {
            Err(Self::Probability { place: place(), value })
        }
    }
}
