//! A spanning tree in which one arc at a time is exchanged for another.

/// The root comes after the other nodes.
pub(crate) struct Tree {
    nodes: Vec<Node>,
    /// A ring of all nodes in which each subtree is one stretch, from its top.
    next: Vec<u32>,
    previous: Vec<u32>,
    /// The two paths that were traced last.
    paths: [Vec<u32>; 2],
    /// The nodes of the subtree that is moved, in order, and each one's place among them.
    moved: Vec<u32>,
    places: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// The number of nodes in its subtree.
    size: u32,
}

impl Tree {
    /// So many nodes, each a child of the root.
    pub(crate) fn star(count: usize) -> Self {
        let root = count as u32;
        let mut nodes = vec![Node { parent: root, size: 1 }; count + 1];
        nodes[count].size += root;
        Self {
            nodes,
            next: (1..=root).chain([0]).collect(),
            previous: [root].into_iter().chain(0..root).collect(),
            paths: Default::default(),
            moved: vec![0; count],
            places: vec![0; count],
        }
    }

    /// The nodes from each of `ends` upward, without the one at which the two paths meet.
    #[inline]
    pub(crate) fn trace(&mut self, [mut one, mut other]: [u32; 2]) -> [&[u32]; 2] {
        let (nodes, [ones, others]) = (&self.nodes[..], &mut self.paths);
        ones.clear();
        others.clear();
        while one != other {
            // The smaller of two subtrees cannot hold the other.
            let [near, far] = [nodes[one as usize], nodes[other as usize]];
            if near.size < far.size {
                ones.push(std::mem::replace(&mut one, near.parent));
            } else {
                others.push(std::mem::replace(&mut other, far.parent));
            }
        }
        [ones, others]
    }

    /// Cuts off the node at `place` on the traced path `side`, and hangs its subtree from `parent`,
    /// the end of the other path, by the end of this one. Visits the nodes moved, and counts them.
    #[inline]
    pub(crate) fn regraft(
        &mut self,
        side: usize,
        place: usize,
        parent: u32,
        mut visit: impl FnMut(usize),
    ) -> usize {
        let Self { nodes, next, previous, paths, moved, places } = self;
        let (stem, above) = paths[side].split_at(place + 1);
        let (top, count) = (stem[place], nodes[stem[place] as usize].size);
        above.iter().for_each(|&node| nodes[node as usize].size -= count);
        paths[side ^ 1].iter().for_each(|&node| nodes[node as usize].size += count);

        let mut node = top;
        for (entry, place) in moved[..count as usize].iter_mut().zip(0..) {
            visit(node as usize);
            (*entry, places[node as usize], node) = (node, place, next[node as usize]);
        }
        let before = previous[top as usize];
        (next[before as usize], previous[node as usize]) = (node, before);

        // Each node of the stem comes with its old subtree, less the stretch of the one before it.
        let (mut last, after) = (parent, next[parent as usize]);
        let mut append = |[start, end]: [u32; 2], last: &mut u32| {
            if start < end {
                let first = moved[start as usize];
                (next[*last as usize], previous[first as usize]) = (first, *last);
                *last = moved[end as usize - 1];
            }
        };
        let (mut inner, mut parent) = ([places[stem[0] as usize]; 2], parent);
        for &node in stem {
            let (start, own) = (places[node as usize], &mut nodes[node as usize]);
            let end = start + own.size;
            append([start, inner[0]], &mut last);
            append([inner[1], end], &mut last);
            *own = Node { parent, size: count - (inner[1] - inner[0]) };
            (inner, parent) = ([start, end], node);
        }
        (next[last as usize], previous[after as usize]) = (after, last);
        count as usize
    }
}
