//! Where a solution's flow has room to move.

use ctmf_graph::Amount;
use ctmf_graph::internal::{Adjacency, Column, Layout};

use crate::solution::Answer;

/// The mark of a vertex that a search has not reached.
pub(super) const UNREACHED: u32 = u32::MAX;

/// The residual network of a solution, without its amounts.
pub(super) struct Slack<'a> {
    pub(super) answer: &'a Answer,
    pub(super) layout: &'a Layout,
    pub(super) link_flows: Column,
    pub(super) onward: Adjacency<u32>,
}

impl<'a> Slack<'a> {
    pub(super) fn new(answer: &'a Answer) -> Self {
        Self::with_moves(answer).0
    }

    /// Also gives, for each vertex, those with spare capacity to it.
    pub(super) fn with_backward(answer: &'a Answer) -> (Self, Adjacency<u32>) {
        let (slack, moves) = Self::with_moves(answer);
        let reversed = moves.iter().map(|&(tail, head)| (head, tail));
        (slack, Adjacency::new(answer.layout.vertex_count(), reversed))
    }

    /// Also gives each pair of vertices with spare capacity from the first to the second.
    fn with_moves(answer: &'a Answer) -> (Self, Vec<(u32, u32)>) {
        let layout = &answer.layout;
        let link_flows = answer.flows.of_links(layout);
        let mut moves = Vec::new();
        for (index, link) in layout.links() {
            let (flow, capacity) =
                (link_flows.get(index), layout.capacity(index).cut_to(answer.unit));
            if flow < capacity {
                moves.push((link.tail, link.head));
            }
            if flow > Amount::ZERO || (link.two_way && flow.abs() < capacity) {
                moves.push((link.head, link.tail));
            }
        }
        let onward = Adjacency::new(layout.vertex_count(), moves.iter().copied());
        (Self { answer, layout, link_flows, onward }, moves)
    }

    /// Whether a commodity would take more.
    pub(super) fn is_short(&self, commodity: usize) -> bool {
        let requirement =
            self.layout.model().commodities[commodity].requirement.cut_to(self.answer.unit);
        self.answer.flows.commodities.get(commodity) < requirement
    }

    pub(super) fn has_flow(&self, commodity: usize) -> bool {
        !self.answer.flows.commodities.get(commodity).is_zero()
    }

    /// A mark for each vertex, all [`UNREACHED`].
    pub(super) fn marks(&self) -> Vec<u32> {
        vec![UNREACHED; self.layout.vertex_count()]
    }
}

/// Gives `mark` to `start` and all it leads to, as far as they have none, and returns those.
pub(super) fn spread(next: &Adjacency<u32>, marks: &mut [u32], start: u32, mark: u32) -> Vec<u32> {
    let mut found = Vec::new();
    let mut visit = |vertex: u32, found: &mut Vec<u32>| {
        if marks[vertex as usize] == UNREACHED {
            marks[vertex as usize] = mark;
            found.push(vertex);
        }
    };
    visit(start, &mut found);
    let mut scanned = 0;
    while let Some(&vertex) = found.get(scanned) {
        next.of(vertex).iter().for_each(|&other| visit(other, &mut found));
        scanned += 1;
    }
    found
}
