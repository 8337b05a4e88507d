//! How far the offers exceed what the network can take.
//!
//! The nodes at one distance from the deficits are a cut. Those near the deficits and the narrowest one
//! are quick to add up, and in most networks one of them is not far above the least.

use ctmf_graph::{Residual, Word};

use super::Levels;

/// The cuts next to the deficits that are tried.
const NEAR_CUTS: usize = 4;
/// A cut with more than one in so many nodes is not tried, as it costs much and seldom binds.
const WIDEST: usize = 16;

/// About how many times the offers would fill the tightest cut that is tried, and at least 1. The
/// `levels` must just have been measured whole.
pub(super) fn overload<W: Word>(residual: &Residual<W>, levels: &Levels, excess: &[W]) -> f32 {
    let (offered, size) = (residual.offered(), levels.size());
    // Sums stop at all that is offered, so they are exact in any order.
    let add = |sum: W, more: W| (sum + more.min(offered)).min(offered);
    let outlet = |node: u32, label: usize| {
        let down = residual.span(node as usize).filter(|&index| {
            (levels.marks[residual.slots()[index].head() as usize].label as usize) < label
        });
        // The terminal's deficit is endless, but only the closed exits lead there.
        let is_exit = label == 0 && node as usize != residual.terminal();
        let deficit = if is_exit { -excess[node as usize] } else { W::ZERO };
        down.map(|index| residual.spare_at(index)).chain([deficit]).fold(W::ZERO, add)
    };

    // Each cut comes with the number of nodes that it is the only way out for.
    let mut behind = size;
    let cuts = levels.by_label().enumerate().map(|(label, nodes)| {
        behind -= nodes.len();
        (label, nodes, behind + nodes.len())
    });
    let mut cuts = cuts.filter(|&(_, nodes, behind)| WIDEST * nodes.len() <= behind);
    let mut tried = Vec::from_iter(cuts.by_ref().take(NEAR_CUTS));
    tried.extend(cuts.max_by_key(|&(_, nodes, behind)| behind / nodes.len()));
    let load = |(label, nodes, behind): (usize, &[u32], usize)| {
        let cut = nodes.iter().map(|&node| outlet(node, label)).fold(W::ZERO, add);
        offered.roughly() / cut.max(W::ONE).roughly() * behind as f32 / size as f32
    };
    tried.into_iter().map(load).fold(1.0, f32::max)
}
