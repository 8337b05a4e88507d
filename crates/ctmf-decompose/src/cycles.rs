//! Cycle removal by depth-first search.

use crate::outgoing::{Outgoing, Way};
use crate::{FlowArc, Quantity};

/// The marks of nodes off the current path. On it, a mark counts the nodes so far.
const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;
/// If the cycles look like coming to this many times the ways, a wide swirl is being taken off in
/// thin slices. That is judged by the nodes that are finished, after a head start of twice the ways.
const PATIENCE: usize = 10;
/// Then the thick cycles go first: those above a quarter of the flows, and then a sixteenth.
const FLOOR_SHARES: [usize; 2] = [4, 16];
/// About so many ways stand for all, in finding those floors.
const SAMPLE: usize = 1000;

/// Lowers flows around cycles until no cycle carries flow. No node's balance changes.
///
/// Takes linear time, plus the length of each cycle cancelled; each empties at least one arc.
pub fn remove_cycles<T: Quantity>(arcs: &mut [FlowArc<T>]) {
    if runs_one_way(arcs) {
        return;
    }
    let mut outgoing = Outgoing::new(arcs);
    let (zero, count) = (T::default(), outgoing.ways.len());
    outgoing.peel(FINISHED);
    let wage = (PATIENCE * count).div_ceil(outgoing.nodes.len().max(1));
    if !cancel_above(&mut outgoing, &zero, (2 * count, wage)) {
        let sample = outgoing.ways.iter().step_by(count.div_ceil(SAMPLE));
        let mut flows = Vec::from_iter(sample.map(|way| way.flow.clone()));
        flows.sort_unstable();
        for floor in
            FLOOR_SHARES.map(|share| &flows[flows.len() / share]).into_iter().chain([&zero])
        {
            outgoing.rewind();
            cancel_above(&mut outgoing, floor, (usize::MAX, 0));
        }
    }
    outgoing.ways.into_iter().for_each(|way| arcs[way.arc as usize].flow = way.flow);
}

/// Whether all flow runs up the nodes' numbers, or all down, as in a network that is listed stage by
/// stage. Most others show that it does not within a few arcs.
fn runs_one_way<T: Quantity>(arcs: &[FlowArc<T>]) -> bool {
    let zero = T::default();
    let used = || arcs.iter().filter(|arc| arc.flow > zero);
    used().all(|arc| arc.tail < arc.head) || used().all(|arc| arc.tail > arc.head)
}

/// Cancels the cycles whose ways all carry more than `floor`. Gives up, and returns false, once
/// their lengths come to more than `budget`, and `wage` for each node that is finished.
fn cancel_above<T: Quantity>(
    outgoing: &mut Outgoing<T>,
    floor: &T,
    (mut budget, wage): (usize, usize),
) -> bool {
    // Each step's way, and the node that it leaves.
    let mut path: Vec<(u32, u32)> = Vec::new();
    for root in 0..outgoing.nodes.len() as u32 {
        if outgoing.nodes[root as usize].mark == FINISHED {
            continue;
        }
        let mut node = root;
        loop {
            outgoing.nodes[node as usize].mark = path.len() as u32 + 1;
            let Some(way) = outgoing.current(node, floor, |head| head.mark != FINISHED) else {
                outgoing.nodes[node as usize].mark = FINISHED;
                budget += wage;
                let Some((_, tail)) = path.pop() else { break };
                node = tail;
                continue;
            };
            path.push((way as u32, node));
            node = outgoing.ways[way].head;
            let mark = outgoing.nodes[node as usize].mark;
            if mark != UNSEEN {
                let start = mark as usize - 1;
                let Some(left) = budget.checked_sub(path.len() - start) else { return false };
                let emptied = start + cancel(&mut outgoing.ways, &path[start..], floor);
                (node, budget) = (path[emptied].1, left);
                for &(_, tail) in &path[emptied + 1..] {
                    outgoing.nodes[tail as usize].mark = UNSEEN;
                }
                path.truncate(emptied);
            }
        }
    }
    true
}

/// Takes the cycle's smallest flow off all its ways, and returns the position of the first that is
/// left with no more than `floor`.
fn cancel<T: Quantity>(ways: &mut [Way<T>], cycle: &[(u32, u32)], floor: &T) -> usize {
    let flows = cycle.iter().map(|&(way, _)| &ways[way as usize].flow);
    let amount = flows.min().cloned().unwrap_or_default();
    cycle.iter().for_each(|&(way, _)| ways[way as usize].flow -= &amount);
    cycle.iter().position(|&(way, _)| ways[way as usize].flow <= *floor).unwrap_or(0)
}
