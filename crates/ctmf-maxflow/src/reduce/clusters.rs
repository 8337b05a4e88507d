//! Making one node of those that are joined by links too wide to fill either way.
//!
//! A flow without cycles sends no more than all the offers through such a *cluster*, so any tree of
//! its wide links can carry that from where it enters to where it leaves. Lines without a rating,
//! busbars and the backbone of a data network are such links.

use ctmf_decompose::{FlowArc, remove_cycles};
use ctmf_graph::internal::{TERMINAL, filled};
use ctmf_graph::{Residual, Word};

use super::{Pair, Reduced, carry, pays};

/// One slot in so many is tried, to see whether enough are wide. It is prime, to fit no pattern.
const SAMPLING: usize = 61;
const NONE: u32 = u32::MAX;

pub(super) struct Clusters<W> {
    reduced: Reduced<W>,
    /// The slots of the trees, each from a parent to a child, the parents first.
    branches: Vec<u32>,
    /// The slots that leave a cluster for an earlier one, each with its pair.
    crossings: Vec<[u32; 2]>,
}

impl<W: Word> Clusters<W> {
    pub(super) fn find(residual: &Residual<W>, offered: W) -> Option<Self> {
        let (nodes, slots) = (residual.node_count(), residual.slots());
        let is_wide = |slot: usize| {
            residual.spare_at(slot) >= offered
                && residual.spare_at(residual.opposite_of(slot)) >= offered
        };
        let sampled = (0..slots.len()).step_by(SAMPLING).filter(|&slot| is_wide(slot)).count();
        if !pays(nodes.saturating_sub(sampled * SAMPLING / 2), nodes) {
            return None;
        }

        let reduced = Reduced { numbers: filled(nodes, NONE), node_count: 1, pairs: Vec::new() };
        let mut clusters = Self { reduced, branches: Vec::new(), crossings: Vec::new() };
        // The terminal stays alone, as no feeding arc may enter it.
        clusters.reduced.numbers[TERMINAL as usize] = TERMINAL;
        let mut latest_pairs = vec![NONE];
        for root in 0..nodes {
            if clusters.reduced.numbers[root] == NONE {
                clusters.add(residual, root, is_wide, &mut latest_pairs);
            }
        }
        pays(clusters.reduced.node_count, nodes).then_some(clusters)
    }

    /// Adds the cluster of `root`, with one pair for all its links to each earlier cluster.
    fn add(
        &mut self,
        residual: &Residual<W>,
        root: usize,
        is_wide: impl Fn(usize) -> bool,
        latest_pairs: &mut Vec<u32>,
    ) {
        let Self { reduced: Reduced { numbers, node_count, pairs }, branches, crossings } = self;
        let (own, first_pair) = (*node_count as u32, pairs.len() as u32);
        (numbers[root], *node_count) = (own, *node_count + 1);
        latest_pairs.push(NONE);
        let (mut node, mut next) = (root, branches.len());
        loop {
            for slot in residual.span(node) {
                let other = &mut numbers[residual.slots()[slot].head() as usize];
                if *other == NONE && is_wide(slot) {
                    *other = own;
                    branches.push(slot as u32);
                } else if *other < own {
                    let pair = &mut latest_pairs[*other as usize];
                    if !(first_pair..NONE).contains(pair) {
                        *pair = pairs.len() as u32;
                        pairs.push(Pair { ends: [own, *other], spares: [W::ZERO; 2] });
                    }
                    crossings.push([slot as u32, *pair]);
                }
            }
            let Some(&branch) = branches.get(next) else { return };
            (node, next) = (residual.slots()[branch as usize].head() as usize, next + 1);
        }
    }

    pub(super) fn serve(
        mut self,
        residual: &mut Residual<W>,
        solve: impl FnOnce(&mut Residual<W>),
    ) {
        for &[slot, pair] in &self.crossings {
            let ways = [slot as usize, residual.opposite_of(slot as usize)];
            for (sum, way) in self.reduced.pairs[pair as usize].spares.iter_mut().zip(ways) {
                *sum += residual.spare_at(way).min(W::CEILING - *sum);
            }
        }
        let mut flows = self.reduced.solve(residual, solve);
        cancel_cycles(&self.reduced.pairs, &mut flows);

        // What has come to each node, and must go on through its tree.
        let mut held = filled(residual.node_count(), W::ZERO);
        residual.feeds().iter().for_each(|feed| held[feed.node as usize] += feed.flow);
        for [slot, pair] in self.crossings.iter().map(|crossing| crossing.map(|own| own as usize)) {
            if flows[pair] != W::ZERO {
                let back = residual.spare_at(residual.opposite_of(slot));
                let amount = flows[pair].clamp(-back, residual.spare_at(slot));
                carry(residual, slot, amount);
                flows[pair] -= amount;
                held[residual.tail_of(slot) as usize] -= amount;
                held[residual.slots()[slot].head() as usize] += amount;
            }
        }
        for branch in self.branches.iter().rev().map(|&branch| branch as usize) {
            let amount = held[residual.slots()[branch].head() as usize];
            if amount != W::ZERO {
                carry(residual, branch, -amount);
                held[residual.tail_of(branch) as usize] += amount;
            }
        }
    }
}

fn cancel_cycles<W: Word>(pairs: &[Pair<W>], flows: &mut [W]) {
    let as_arc = |(&Pair { ends: [from, to], .. }, &flow): (&Pair<W>, &W)| {
        if flow < W::ZERO { FlowArc::new(to, from, -flow) } else { FlowArc::new(from, to, flow) }
    };
    let mut arcs = Vec::from_iter(pairs.iter().zip(&*flows).map(as_arc));
    remove_cycles(&mut arcs);
    for (flow, arc) in flows.iter_mut().zip(arcs) {
        *flow = if *flow < W::ZERO { -*arc.flow() } else { *arc.flow() };
    }
}
