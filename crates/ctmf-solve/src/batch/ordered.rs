//! Works through items on the current rayon pool, and delivers the results in order.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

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

/// An item, and then its result.
enum Cell<T, R> {
    Waiting(T),
    Busy,
    Done(R),
}

/// Runs `workers`, one on the calling thread, over `items`, at most `window` at a time.
///
/// No thread ever blocks on another but at the end of a window, so this is safe within any rayon
/// task. The calling thread delivers results between its own items.
pub(super) fn run<T: Send, R: Send, X>(
    mut items: impl Iterator<Item = T>,
    window: usize,
    control: &Control,
    mut workers: Vec<impl FnMut(T) -> R + Send>,
    mut deliver: impl FnMut(R) -> Result<(), X>,
) -> Result<Status, X> {
    let mut fill = || {
        items.by_ref().take(window).map(|item| Mutex::new(Cell::Waiting(item))).collect::<Vec<_>>()
    };
    let failed = AtomicBool::new(false);
    let mut cells = fill();
    while !cells.is_empty() {
        let swap = |index: usize, new| {
            std::mem::replace(
                &mut *cells[index].lock().unwrap_or_else(PoisonError::into_inner),
                new,
            )
        };
        let claimed = AtomicUsize::new(0);
        let work_on_one = |worker: &mut dyn FnMut(T) -> R| {
            let index = claimed.fetch_add(1, Relaxed);
            if index >= cells.len() || failed.load(Relaxed) || control.is_cancelled() {
                return false;
            }
            if let Cell::Waiting(item) = swap(index, Cell::Busy) {
                swap(index, Cell::Done(worker(item)));
            }
            true
        };
        let mut delivered = 0;
        let mut deliver_ready = || {
            while let Some(cell) = cells.get(delivered).filter(|_| !control.is_cancelled()) {
                let ready =
                    matches!(*cell.lock().unwrap_or_else(PoisonError::into_inner), Cell::Done(_));
                let Some(Cell::Done(result)) = ready.then(|| swap(delivered, Cell::Busy)) else {
                    break;
                };
                delivered += 1;
                control.0.delivered.fetch_add(1, Relaxed);
                deliver(result).inspect_err(|_| failed.store(true, Relaxed))?;
            }
            Ok(())
        };

        let [own, helpers @ ..] = &mut workers[..] else { unreachable!("a pool has a thread") };
        let next = rayon::in_place_scope(|scope| {
            for helper in helpers {
                scope.spawn(|_| while work_on_one(helper) {});
            }
            let next = fill();
            while work_on_one(own) {
                deliver_ready()?;
            }
            deliver_ready().map(|()| next)
        })?;
        deliver_ready()?;
        if delivered < cells.len() {
            return Ok(Status::Cancelled);
        }
        cells = next;
    }
    Ok(Status::Complete)
}
