//! Resolving independent parts on several threads.
//!
//! Each thread gets a copy of its parts that keeps the order of nodes and slots, so it takes the
//! very steps that one thread would take in place.

use ctmf_graph::internal::{Feed, Slot};
use ctmf_graph::{Residual, Word};
use rayon::prelude::*;

use super::parts::Parts;
use super::rule::InTurn;
use super::{Mover, Scheduler};

/// Fewer nodes than this are not worth a thread.
const LEAST_SHARE: usize = 2048;

/// Resolves the stacked parts on up to `threads` threads, if they split evenly enough to gain.
pub(super) fn resolve<W: Word, M: Mover>(
    scheduler: &mut Scheduler<W, M>,
    residual: &mut Residual<W>,
    threads: usize,
) {
    let Some(shares) = deal(&scheduler.stack, threads) else { return };
    scheduler.stack = Parts::default();
    let copies: Vec<Residual<W>> = shares
        .par_iter()
        .map(|share| {
            let (mut worker, mut copy) = extract::<W, M>(share, residual, &scheduler.excess);
            worker.resolve(&mut copy, &mut InTurn);
            copy
        })
        .collect();
    for (share, copy) in shares.iter().zip(copies) {
        for (local, &node) in share.nodes.iter().enumerate() {
            for (index, slot) in residual.span(node as usize).zip(copy.slots_of(local + 1)) {
                residual.set_spare(index, slot.spare);
            }
        }
        for (&feed, copied) in share.feeds.iter().zip(copy.feeds()) {
            residual.feeds_mut()[feed as usize].flow = copied.flow;
        }
    }
}

/// Gives each part to the share with the fewest nodes so far.
fn deal<W: Word>(stack: &Parts<W>, threads: usize) -> Option<Vec<Parts<W>>> {
    let largest = stack.parts.iter().map(|part| part.node_count as usize).max()?;
    let count = threads.min(stack.nodes.len() / LEAST_SHARE);
    if count < 2 || 3 * largest > 2 * stack.nodes.len() {
        return None;
    }
    let mut shares: Vec<Parts<W>> = (0..count).map(|_| Parts::default()).collect();
    let (mut nodes, mut feeds) = (stack.nodes.iter(), stack.feeds.iter());
    for part in &stack.parts {
        let share = shares.iter_mut().min_by_key(|share| share.nodes.len())?;
        share.parts.push(*part);
        share.nodes.extend(nodes.by_ref().take(part.node_count as usize));
        share.feeds.extend(feeds.by_ref().take(part.feed_count as usize));
    }
    Some(shares)
}

/// A copy of a share, in which node 0 stands for everything outside.
fn extract<W: Word, M: Mover>(
    share: &Parts<W>,
    residual: &Residual<W>,
    excess: &[W],
) -> (Scheduler<W, M>, Residual<W>) {
    let mut local = vec![0; residual.node_count()];
    let mut first = vec![0, 0];
    for (index, &node) in share.nodes.iter().enumerate() {
        local[node as usize] = index as u32 + 1;
        first.push(first[index + 1] + residual.span(node as usize).len() as u32);
    }
    let slots = share.nodes.iter().flat_map(|&node| residual.slots_of(node as usize)).map(|slot| {
        let head = local[slot.head as usize];
        let offset = slot.opposite() - residual.first()[slot.head as usize] as usize;
        Slot::new(head, first[head as usize] as usize + offset, slot.spare, slot.enterable())
    });
    let slots = slots.collect();
    let feeds = share.feeds.iter().map(|&feed| residual.feeds()[feed as usize]);
    let feeds = feeds.map(|feed| Feed { node: local[feed.node as usize], ..feed }).collect();
    let copy = Residual::from_parts(first, slots, feeds);

    let mut worker = Scheduler::<W, M>::default();
    worker.reset(copy.node_count());
    for (index, &node) in share.nodes.iter().enumerate() {
        worker.excess[index + 1] = excess[node as usize];
    }
    worker.stack = Parts {
        parts: share.parts.clone(),
        nodes: (1..=share.nodes.len() as u32).collect(),
        feeds: (0..share.feeds.len() as u32).collect(),
    };
    (worker, copy)
}
