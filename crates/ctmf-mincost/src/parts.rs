//! The strongly connected parts of a network, by Tarjan's method without recursion.

use ctmf_graph::internal::Adjacency;

const UNSEEN: u32 = u32::MAX;

/// Each node's part, and their number. No arc leads to a later part.
pub(crate) fn strong_parts(nodes: usize, heads: &Adjacency<u32>) -> (Vec<u32>, usize) {
    let (mut part_of, mut order, mut lowest) =
        (vec![UNSEEN; nodes], vec![UNSEEN; nodes], vec![0; nodes]);
    let (mut open, mut path, mut seen, mut parts) = (Vec::new(), Vec::<(u32, usize)>::new(), 0, 0);
    for root in 0..nodes as u32 {
        path.extend((order[root as usize] == UNSEEN).then_some((root, 0)));
        while let Some((node, next)) = path.last_mut() {
            let own = *node as usize;
            if order[own] == UNSEEN {
                (order[own], lowest[own], seen) = (seen, seen, seen + 1);
                open.push(*node);
            }
            if let Some(&head) = heads.of(*node).get(*next) {
                *next += 1;
                if order[head as usize] == UNSEEN {
                    path.push((head, 0));
                } else if part_of[head as usize] == UNSEEN {
                    lowest[own] = lowest[own].min(order[head as usize]);
                }
                continue;
            }
            path.pop();
            if let Some(&(parent, _)) = path.last() {
                lowest[parent as usize] = lowest[parent as usize].min(lowest[own]);
            }
            if lowest[own] == order[own] {
                while let Some(member) = open.pop_if(|member| order[*member as usize] >= order[own])
                {
                    part_of[member as usize] = parts;
                }
                parts += 1;
            }
        }
    }
    (part_of, parts as usize)
}
