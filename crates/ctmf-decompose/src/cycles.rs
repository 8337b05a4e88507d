//! Cycle removal by depth-first search.

use crate::outgoing::{Outgoing, Way};
use crate::{FlowArc, Quantity};

/// The marks of nodes off the current path. On it, a mark counts the nodes so far.
const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

/// Lowers flows around cycles until no cycle carries flow. No node's balance changes.
///
/// Takes linear time, plus the length of each cycle cancelled; each empties at least one arc.
pub fn remove_cycles<T: Quantity>(arcs: &mut [FlowArc<T>]) {
    let mut outgoing = Outgoing::new(arcs);
    // Each step's way, and the node that it leaves.
    let mut path: Vec<(usize, u32)> = Vec::new();

    for root in 0..outgoing.nodes.len() as u32 {
        if outgoing.nodes[root as usize].mark == FINISHED {
            continue;
        }
        let mut node = root;
        loop {
            outgoing.nodes[node as usize].mark = path.len() as u32 + 1;
            let Some(way) = outgoing.current(node, |head| head.mark != FINISHED) else {
                outgoing.nodes[node as usize].mark = FINISHED;
                let Some((_, tail)) = path.pop() else { break };
                node = tail;
                continue;
            };
            path.push((way, node));
            node = outgoing.ways[way].head;
            let mark = outgoing.nodes[node as usize].mark;
            if mark != UNSEEN {
                let start = mark as usize - 1;
                let emptied = start + cancel(&mut outgoing.ways, &path[start..]);
                node = path[emptied].1;
                for &(_, tail) in &path[emptied + 1..] {
                    outgoing.nodes[tail as usize].mark = UNSEEN;
                }
                path.truncate(emptied);
            }
        }
    }
    outgoing.ways.into_iter().for_each(|way| arcs[way.arc as usize].flow = way.flow);
}

/// Takes the cycle's smallest flow off all its ways, and returns the position of the first emptied.
fn cancel<T: Quantity>(ways: &mut [Way<T>], cycle: &[(usize, u32)]) -> usize {
    let smallest = (0..cycle.len()).min_by_key(|&at| &ways[cycle[at].0].flow).unwrap_or(0);
    let amount = ways[cycle[smallest].0].flow.clone();
    cycle.iter().for_each(|&(way, _)| ways[way].flow -= &amount);
    smallest
}
