//! Sharing out the passes of one solve.

use std::ops::Range;

use rayon::prelude::*;

/// A pass over fewer items is done in about the time that another thread takes to wake.
const LEAST_SHARE: usize = 20_000;

/// Cuts `0..count` into up to `most` even shares that are each worth a thread.
pub(crate) fn shares(count: usize, most: usize) -> Vec<Range<usize>> {
    let shares = most.min(count / LEAST_SHARE).max(1);
    (0..shares).map(|share| count * share / shares..count * (share + 1) / shares).collect()
}

/// What `work` makes of each job, in order. Several are done on the current rayon pool.
pub(crate) fn side_by_side<T: Send, R: Send>(
    jobs: Vec<T>,
    work: impl Fn(T) -> R + Send + Sync,
) -> Vec<R> {
    if jobs.len() > 1 {
        jobs.into_par_iter().map(work).collect()
    } else {
        jobs.into_iter().map(work).collect()
    }
}

/// What two jobs give. If `is_shared`, they are done side by side on the current rayon pool.
pub(crate) fn both<A: Send, B: Send>(
    is_shared: bool,
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    if is_shared { rayon::join(one, other) } else { (one(), other()) }
}
