//! Cycle removal by depth-first search.

use crate::{FlowArc, Outgoing, Quantity};

const UNSEEN: u32 = u32::MAX;
const FINISHED: u32 = u32::MAX - 1;

/// Lowers flows around cycles until no cycle carries flow. No node's balance changes.
///
/// Takes linear time, plus the length of each cycle cancelled; each empties at least one arc.
pub fn remove_cycles<T: Quantity>(arcs: &mut [FlowArc<T>]) {
    let mut outgoing = Outgoing::new(arcs);
    let zero = T::default();
    // For a node on the current path, the number of arcs before it.
    let mut depth = vec![UNSEEN; outgoing.node_count()];
    let mut path: Vec<usize> = Vec::new();

    for root in 0..depth.len() as u32 {
        if depth[root as usize] == FINISHED {
            continue;
        }
        let mut node = root;
        loop {
            depth[node as usize] = path.len() as u32;
            let open =
                |arc: usize| arcs[arc].flow > zero && depth[arcs[arc].head as usize] != FINISHED;
            let Some(arc) = outgoing.current(node, open) else {
                depth[node as usize] = FINISHED;
                let Some(arc) = path.pop() else { break };
                node = arcs[arc].tail;
                continue;
            };
            path.push(arc);
            node = arcs[arc].head;
            if depth[node as usize] != UNSEEN {
                let start = depth[node as usize] as usize;
                let emptied = start + cancel(arcs, &path[start..]);
                node = arcs[path[emptied]].tail;
                for &arc in &path[emptied + 1..] {
                    depth[arcs[arc].tail as usize] = UNSEEN;
                }
                path.truncate(emptied);
            }
        }
    }
}

/// Takes the cycle's smallest flow off all its arcs, and returns the position of the first emptied.
fn cancel<T: Quantity>(arcs: &mut [FlowArc<T>], cycle: &[usize]) -> usize {
    let smallest = (0..cycle.len()).min_by_key(|&at| &arcs[cycle[at]].flow).unwrap_or(0);
    let amount = arcs[cycle[smallest]].flow.clone();
    cycle.iter().for_each(|&arc| arcs[arc].flow -= &amount);
    smallest
}
