//! Why a problem over time has no answer.

use ctmf_graph::{Amount, IntoAmount, ProblemError};
use ctmf_solve::SolveError;

/// Why a problem over time could not be built or solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TimeError {
    /// Something that was given makes no sense. The text says what and why.
    #[error("{0}")]
    Invalid(String),
    /// A commodity has no requirement.
    #[error("{text}")]
    #[non_exhaustive]
    MissingRequirement {
        /// Its position.
        commodity: usize,
        /// Which it is, and why it needs one.
        text: String,
    },
    /// The network expanded over time would pass a limit. The text says how to stay within it.
    #[error("{0}")]
    TooLarge(String),
    /// The problem of some period has no answer.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// The work was cancelled.
    #[error("the work was cancelled")]
    Cancelled,
}

impl TimeError {
    /// The position of the commodity at fault, if one is.
    pub fn commodity(&self) -> Option<usize> {
        match self {
            Self::MissingRequirement { commodity, .. } => Some(*commodity),
            _ => None,
        }
    }
}

impl From<ProblemError> for TimeError {
    fn from(error: ProblemError) -> Self {
        Self::Solve(error.into())
    }
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::TimeError::Invalid(format!($($message)*)));
        }
    };
}
pub(crate) use ensure;

/// For a setter that cannot fail: what is no number becomes negative, which every later check refuses.
pub(crate) fn or_negative(value: impl IntoAmount) -> Amount {
    value.into_amount().unwrap_or_else(|_| &Amount::ZERO - &Amount::ONE)
}
