//! Progress and cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

/// Watches and cancels a running batch, from any thread. Clones are handles to the same state.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    delivered: AtomicU64,
}

impl Control {
    /// A control that has counted nothing and is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the batch, as soon as the solves under way are done. This cannot be undone.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Whether [`Control::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// How many results have been delivered.
    pub fn completed(&self) -> u64 {
        self.0.delivered.load(Relaxed)
    }

    /// Counts one more result. Only whoever does the work has reason to.
    pub fn count_one(&self) {
        self.0.delivered.fetch_add(1, Relaxed);
    }
}

/// How a batch ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Status {
    /// Every result was delivered.
    Complete,
    /// It was cancelled. The results delivered are the first so many.
    Cancelled,
}
