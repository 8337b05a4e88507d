//! What is connected to what, before anything is solved.

use super::{Draft, Site};
use crate::error::{Log, counted, quoted};
use crate::{Message, Wording};

/// Whether each node has a route from a source or to a terminal, over what is not shut. The arcs
/// that are one-way by default count as two-way if `opened`.
pub(crate) fn reached(draft: &Draft, opened: bool) -> Vec<bool> {
    let network = &draft.network;
    let mut is_reached = vec![false; draft.index.names.len()];
    let mut is_shut = is_reached.clone();
    draft.node_limits.iter().for_each(|(node, limit)| is_shut[*node] = limit.is_zero());
    let is_open = |site: &&Site| !site.amount.is_zero() && !is_shut[site.node];
    draft.terminals.iter().filter(is_open).for_each(|site| is_reached[site.node] = true);
    let passes: Vec<bool> =
        network.node_refs().map(|node| !node.is_zone() || is_reached[node.id()]).collect();

    // Most arcs are listed in an order that lets a pass or two settle nearly all of them, which is
    // far cheaper than grouping them by node.
    let mut left = Vec::new();
    let graph = network.graph();
    for (arc, (&[from, to], &is_two_way)) in graph.ends.iter().zip(&graph.two_way).enumerate() {
        let (near, far) = if draft.has_sources { (from, to) } else { (to, from) };
        let is_closed = draft.shut.get(arc) == Some(&true);
        let has_way_back = (is_two_way
            || (opened && draft.one_way_by_default.iter().any(|arcs| arcs.contains(&arc))))
            && !graph.reverse(arc).map_or(is_closed, |back| back.is_zero());
        for (near, far, is_way) in [(near, far, !is_closed), (far, near, has_way_back)] {
            let (start, end) = (near as usize, far as usize);
            if is_way && !is_reached[end] && passes[start] && !is_shut[end] {
                is_reached[end] = is_reached[start];
                if !is_reached[start] {
                    left.push([near, far]);
                }
            }
        }
    }
    spread(left, &mut is_reached);
    is_reached
}

/// Marks all that `steps` lead to from the nodes that are marked.
fn spread(mut steps: Vec<[u32; 2]>, is_reached: &mut [bool]) {
    /// A pass costs about a tenth of the search that ends the work.
    const MOST_PASSES: usize = 6;
    for _ in 0..MOST_PASSES {
        let before = steps.len();
        steps.reverse();
        steps.retain(|&[near, far]| {
            is_reached[far as usize] |= is_reached[near as usize];
            !is_reached[far as usize]
        });
        if steps.len() == before {
            return;
        }
    }
    const END: u32 = u32::MAX;
    let mut last = vec![END; is_reached.len()];
    let previous: Vec<u32> = (0..)
        .zip(&steps)
        .map(|(at, step)| std::mem::replace(&mut last[step[0] as usize], at))
        .collect();
    let mut stack: Vec<usize> = (0..is_reached.len()).filter(|&node| is_reached[node]).collect();
    while let Some(node) = stack.pop() {
        let mut at = last[node];
        while at != END {
            let far = steps[at as usize][1] as usize;
            stack.extend((!std::mem::replace(&mut is_reached[far], true)).then_some(far));
            at = previous[at as usize];
        }
    }
}

/// Says so if a commodity is cut off only because arcs are one-way by default.
pub(crate) fn note_one_way(draft: &Draft, wording: Wording, log: &mut Log) {
    if draft.one_way_by_default.is_empty() {
        return;
    }
    let as_read = reached(draft, false);
    let mut cut_off: Vec<&Site> = draft
        .commodities
        .iter()
        .filter(|site| !as_read[site.node] && !site.amount.is_zero())
        .collect();
    if !cut_off.is_empty() {
        let opened = reached(draft, true);
        cut_off.retain(|site| opened[site.node]);
    }
    let Some(first) = cut_off.first() else { return };
    let (name, undirected) = (quoted(&draft.name_of(first)), wording.switch("undirected"));
    let who = match cut_off.len() {
        1 => format!("commodity {name} is"),
        count => format!("{}, {name} first, are", counted(count, "commodity")),
    };
    log.note(Message::new(format!(
        "{who} cut off only because arcs are one-way unless they say otherwise; {undirected} makes all two-way"
    )));
}

/// The piece of each node, named by its first node. Pieces share no arc that can carry anything.
pub(crate) fn pieces(draft: &Draft) -> Vec<usize> {
    let mut parents: Vec<usize> = (0..draft.index.names.len()).collect();
    let root = |parents: &mut [usize], mut node: usize| {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    };
    for arc in draft.network.arc_refs() {
        if !arc.capacity().is_zero() || arc.reverse_capacity().is_some_and(|back| !back.is_zero()) {
            let [from, to] = [arc.from(), arc.to()].map(|node| root(&mut parents, node.index()));
            parents[from.max(to)] = from.min(to);
        }
    }
    (0..parents.len()).map(|node| root(&mut parents, node)).collect()
}
