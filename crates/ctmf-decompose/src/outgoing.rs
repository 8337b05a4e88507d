//! The arcs that carry flow, by the node that they leave.
//!
//! A walk waits for memory at every step, so all that a step needs is in two records.

use ctmf_graph::internal::filled;

use crate::{FlowArc, Quantity};

/// How many nodes are fetched at once.
const BATCH: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    /// Its ways that are not used up.
    next: u32,
    end: u32,
    /// For the walker's own use; 0 at first.
    pub(crate) mark: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Way<T> {
    pub(crate) head: u32,
    /// Its position among the arcs given.
    pub(crate) arc: u32,
    pub(crate) flow: T,
}

#[derive(Clone, Debug)]
pub(crate) struct Outgoing<T> {
    pub(crate) nodes: Vec<Node>,
    pub(crate) ways: Vec<Way<T>>,
}

impl<T: Quantity> Outgoing<T> {
    /// Takes the positive flows out of `arcs`.
    pub(crate) fn new(arcs: &mut [FlowArc<T>]) -> Self {
        let zero = T::default();
        let count = arcs.iter().map(|arc| arc.tail.max(arc.head) as usize + 1).max().unwrap_or(0);
        let mut nodes = filled(count, Node::default());
        arcs.iter().for_each(|arc| nodes[arc.tail as usize].end += u32::from(arc.flow > zero));
        let mut total = 0;
        for node in &mut nodes {
            (node.next, node.end, total) = (total, total, total + node.end);
        }
        let mut ways = filled(total as usize, Way::default());
        for (arc, own) in (0..).zip(arcs).filter(|(_, own)| own.flow > zero) {
            let end = &mut nodes[own.tail as usize].end;
            ways[*end as usize] = Way { head: own.head, arc, flow: std::mem::take(&mut own.flow) };
            *end += 1;
        }
        Self { nodes, ways }
    }

    /// Gives `mark` to the nodes that no cycle leads to, and 0 to the rest. Unlike a walk, this knows
    /// its next nodes early, and so waits for many at once.
    pub(crate) fn peel(&mut self, mark: u32) {
        let mut entering = filled(self.nodes.len(), 0u32);
        self.ways.iter().for_each(|way| entering[way.head as usize] += 1);
        let (mut queue, mut queued, mut scanned) = (vec![0; self.nodes.len() + 1], 0, 0);
        for (node, &count) in (0..).zip(&entering) {
            queue[queued] = node;
            queued += usize::from(count == 0);
        }
        let mut spans = Vec::new();
        while scanned < queued {
            spans.clear();
            spans.extend(queue[scanned..queued.min(scanned + BATCH)].iter().map(|&node| {
                let node = &mut self.nodes[node as usize];
                node.mark = mark;
                node.next as usize..node.end as usize
            }));
            scanned += spans.len();
            for way in spans.iter().flat_map(|span| &self.ways[span.clone()]) {
                let count = &mut entering[way.head as usize];
                *count -= 1;
                queue[queued] = way.head;
                queued += usize::from(*count == 0);
            }
        }
    }

    /// Offers all ways again, and sets all marks to 0.
    pub(crate) fn rewind(&mut self) {
        let mut first = 0;
        for node in &mut self.nodes {
            (node.next, node.mark, first) = (first, 0, node.end);
        }
    }

    /// The first way out of `node` that has more flow than `floor`, and whose head is `wanted` by
    /// its mark. A way once passed over is not offered again.
    #[inline]
    pub(crate) fn current(
        &mut self,
        node: u32,
        floor: &T,
        wanted: impl Fn(&Node) -> bool,
    ) -> Option<usize> {
        let Node { next, end, .. } = *self.nodes.get(node as usize)?;
        let is_open = |way: &Way<T>| way.flow > *floor && wanted(&self.nodes[way.head as usize]);
        let found = (next..end).find(|&way| is_open(&self.ways[way as usize]));
        self.nodes[node as usize].next = found.unwrap_or(end);
        found.map(|way| way as usize)
    }
}
