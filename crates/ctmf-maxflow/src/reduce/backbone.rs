//! Guessing a flow from the *backbone*: the network without its [spokes](crate::spokes).
//!
//! Where many customers hang on a street grid, each is a narrow short cut between the nodes that it
//! reaches, and labels lead flow into one after the other. So each offer is first tied to its spoke's
//! links, and the backbone is solved alone. That flow is valid, and wrong only by what could cross a
//! cut through spokes. The [waves](crate::waves) then have little to move.

use ctmf_graph::internal::{Feed, TERMINAL, collected, filled, prefetch};
use ctmf_graph::{Residual, Word};

use super::{Pair, Reduced, carry, pays};
use crate::spokes::is_spoke;
use crate::waves::LOOKAHEAD;

/// The number of a spoke in the backbone, and the slot of an offer that is made on the backbone itself.
const NONE: u32 = u32::MAX;
/// One slot in so many shows whether there is a backbone at all. It is prime, to fit no pattern.
const SAMPLING: usize = 251;
/// With so many wide slots to a node, most of a lattice is joined by them.
const WIDE_SLOTS: usize = 2;

pub(crate) struct Backbone<W> {
    reduced: Reduced<W>,
    /// The slot of each pair, from its first node.
    slots: Vec<u32>,
}

/// The part of a feeding arc's offer that is tied to one slot of its spoke.
struct Piece {
    feed: u32,
    slot: u32,
}

impl<W: Word> Backbone<W> {
    /// `None` unless the backbone is small, and carries far more than the spokes could.
    pub(crate) fn find(residual: &Residual<W>) -> Option<Self> {
        let is_inner = |index: usize| {
            let slot = residual.slots()[index];
            let is_from_spoke = || is_spoke(residual, residual.tail_of(index) as usize);
            slot.is_open() && slot.head() != TERMINAL && !is_from_spoke()
        };
        (0..residual.slots().len()).step_by(SAMPLING).any(is_inner).then_some(())?;
        let backbone = Self::of(residual);
        let Reduced { numbers, node_count, pairs } = &backbone.reduced;
        // A spoke could shift its offer to each of its other links. A wide slot could carry that for all
        // the spokes of a node.
        let links = residual.slots().len() / 2 - pairs.len();
        let others = links as f32 / (numbers.len() - node_count).max(1) as f32 - 1.0;
        let wide = others * residual.offered().roughly() / *node_count as f32;
        let inner = pairs.iter().filter(|pair| !pair.ends.contains(&TERMINAL));
        let count = inner.flat_map(|pair| pair.spares).filter(|own| own.roughly() > wide).count();
        let suits = pays(*node_count, numbers.len()) && count >= WIDE_SLOTS * node_count;
        suits.then_some(backbone)
    }

    /// A spoke with a link to the terminal stays, as no feeding arc may enter that.
    pub(crate) fn of(residual: &Residual<W>) -> Self {
        let mut node_count = 0;
        let number = |node: usize| {
            let has_exit = || residual.slots_of(node).iter().any(|slot| slot.head() == TERMINAL);
            let is_kept = node == residual.terminal() || !is_spoke(residual, node) || has_exit();
            node_count += usize::from(is_kept);
            if is_kept { node_count as u32 - 1 } else { NONE }
        };
        let numbers = collected((0..residual.node_count()).map(number));
        let (mut pairs, mut slots) = (Vec::new(), Vec::new());
        for (node, &own) in numbers.iter().enumerate().filter(|&(_, &own)| own != NONE) {
            for (slot, index) in residual.slots_of(node).iter().zip(residual.span(node)) {
                let other = || numbers[slot.head() as usize];
                // Each pair is taken from the end where it is open, or from the lower if both are.
                if slot.is_open() && !(slot.is_enterable() && other() < own) {
                    let both = [index, residual.opposite_of(index)];
                    let spares = both.map(|index| residual.spare_at(index));
                    pairs.push(Pair { ends: [own, other()], spares });
                    slots.push(index as u32);
                }
            }
        }
        Self { reduced: Reduced { numbers, node_count, pairs }, slots }
    }

    /// Gives `residual`, whose feeding arcs must be empty, the flow that `solve` finds in the backbone.
    pub(crate) fn guess(self, residual: &mut Residual<W>, solve: impl FnOnce(&mut Residual<W>)) {
        let (pieces, offers) = self.tie(residual);
        let (sent, carried) = self.reduced.solve_for(offers, solve);
        for (&slot, flow) in self.slots.iter().zip(carried) {
            carry(residual, slot as usize, flow);
        }
        let served = pieces.iter().zip(sent).enumerate().filter(|(_, own)| own.1.flow > W::ZERO);
        for (position, (piece, Feed { flow, .. })) in served {
            fetch_ahead(residual, &pieces[position..]);
            residual.feeds_mut()[piece.feed as usize].flow += flow;
            if piece.slot != NONE {
                residual.push_slot(piece.slot as usize, flow);
            }
        }
    }

    /// Fills each spoke's slots in their order with its offers. Returns the pieces, and their offers.
    fn tie(&self, residual: &Residual<W>) -> (Vec<Piece>, Vec<Feed<W>>) {
        let numbers = &self.reduced.numbers;
        let (mut pieces, mut offers) = (Vec::new(), Vec::new());
        let mut offered = filled(numbers.len(), W::ZERO);
        for (index, feed) in residual.feeds().iter().enumerate() {
            if let Some(coming) = residual.feeds().get(index + 2 * LOOKAHEAD) {
                prefetch(residual.first(), coming.node as usize);
                prefetch(numbers, coming.node as usize);
                prefetch(&offered, coming.node as usize);
            }
            if let Some(coming) = residual.feeds().get(index + LOOKAHEAD) {
                residual.prefetch_slots(coming.node);
                residual.prefetch_spare(residual.span(coming.node as usize).start);
            }
            let mut add = |slot: u32, node: u32, capacity: W| {
                if capacity > W::ZERO {
                    pieces.push(Piece { feed: index as u32, slot });
                    offers.push(Feed { node: numbers[node as usize], capacity, flow: W::ZERO });
                }
            };
            let node = feed.node as usize;
            if numbers[node] != NONE {
                add(NONE, feed.node, feed.capacity);
                continue;
            }
            let (mut earlier, mut left) = (offered[node], feed.capacity);
            offered[node] += left;
            for slot in residual.span(node) {
                let taken = earlier.min(residual.spare_at(slot));
                let amount = left.min(residual.spare_at(slot) - taken);
                add(slot as u32, residual.slots()[slot].head(), amount);
                (earlier, left) = (earlier - taken, left - amount);
            }
        }
        (pieces, offers)
    }
}

/// Starts to load the slots of the pieces that are `coming`, and then their opposites.
#[inline]
fn fetch_ahead<W: Word>(residual: &Residual<W>, coming: &[Piece]) {
    let slot = |ahead: usize| coming.get(ahead).map(|own| own.slot).filter(|&slot| slot != NONE);
    let opposite = slot(LOOKAHEAD).map(|slot| residual.opposite_of(slot as usize));
    for index in slot(2 * LOOKAHEAD).map(|slot| slot as usize).into_iter().chain(opposite) {
        prefetch(residual.slots(), index);
        residual.prefetch_spare(index);
    }
}
