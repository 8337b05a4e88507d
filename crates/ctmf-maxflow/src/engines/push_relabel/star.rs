//! Raising the label of a node with many slots together with those of its small neighbours.
//!
//! Alone, such a *centre* rises just above its lowest neighbour, whose label most often rests on its
//! own. Then they climb by turns, each step a wait for memory. Looking through the neighbours finds
//! at once where the climb would end, and they are all fetched together.

use std::hint::select_unpredictable;

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::labels::{SMALL, span};
use super::{NONE, Pusher};
use crate::waves::{Direction, Mark, OUTSIDE};

/// A larger centre has many neighbours at each label, and so has no long climb to spare.
const MOST_RAYS: usize = 1024;
/// Neighbours more than this above the lowest seldom decide, and count as they are labeled.
const MARGIN: u32 = 4;
/// So many of the neighbours' slots cost as much as one elsewhere, as they are fetched together.
const FETCHED_SLOTS: usize = 4;

/// A neighbour that the centre can move something to.
#[derive(Clone, Copy, Default)]
pub(super) struct Ray {
    node: u32,
    /// Its slot, counted from the centre's first.
    offset: u32,
    /// The label that it could have if it had no slot to the centre.
    beyond: u32,
}

/// Whether `centre` would only climb by turns with `nearest`, its lowest neighbour.
#[inline(always)]
pub(super) fn is_star(marks: &[Mark], centre: usize, nearest: impl FnOnce() -> usize) -> bool {
    let rests_on_centre = |node: usize| {
        span(marks, node).len() <= SMALL && marks[node].label == marks[centre].label + 1
    };
    (SMALL + 1..=MOST_RAYS).contains(&span(marks, centre).len()) && rests_on_centre(nearest())
}

impl Pusher {
    /// Raises the neighbours of `centre`, of which none is below `nearest`, as far as they can rise
    /// with it. Returns the lowest of their labels, which `centre` must next be put just above.
    #[inline(never)]
    pub(super) fn raise_rays<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        centre: usize,
        nearest: u32,
    ) -> u32 {
        let (marks, slots) = (&mut self.levels.marks[..], residual.slots());
        let own = span(marks, centre);
        self.rays.resize(self.rays.len().max(own.len()), Ray::default());
        let (rays, mut open) = (&mut self.rays[..], 0);
        for (slot, offset) in slots[own.clone()].iter().zip(0..) {
            rays[open] = Ray { node: slot.head(), offset, beyond: 0 };
            open += usize::from(D::leads_out(slot));
        }

        // The label above the slot's offset: one minimum finds both.
        let key = |label: u32, ray: &Ray| u64::from(label) << 32 | u64::from(ray.offset);
        let (mut lowest, mut count) = (u64::MAX, 0);
        for position in 0..open {
            let ray = rays[position];
            let (label, span) = (marks[ray.node as usize].label, span(marks, ray.node as usize));
            let is_near = (label <= nearest + MARGIN) & (span.len() <= SMALL);
            prefetch(slots, select_unpredictable(is_near, span.start, own.start));
            (rays[count], count) = (ray, count + usize::from(is_near));
            lowest = lowest.min(select_unpredictable(is_near, u64::MAX, key(label, &ray)));
        }
        let old = std::mem::replace(&mut marks[centre].label, OUTSIDE);
        for ray in &mut rays[..count] {
            let onward = &slots[span(marks, ray.node as usize)];
            self.credit -= (onward.len() / FETCHED_SLOTS) as isize;
            let labels = onward.iter().map(|slot| {
                select_unpredictable(D::leads_out(slot), marks[slot.head() as usize].label, OUTSIDE)
            });
            ray.beyond = labels.fold(OUTSIDE, u32::min).saturating_add(1);
            lowest = lowest.min(key(ray.beyond, ray));
        }
        marks[centre].label = old;

        let (lowest, offset) = ((lowest >> 32) as u32, lowest as u32);
        if lowest == OUTSIDE {
            return OUTSIDE;
        }
        self.cursors[centre] = offset;
        let (population, highest) = (&mut self.levels.population, lowest + 2);
        if population.len() <= highest as usize {
            population.resize(highest as usize + 1, 0);
            self.first_active.resize(population.len(), NONE);
        }
        for ray in &rays[..count] {
            let label = &mut marks[ray.node as usize].label;
            population[*label as usize] -= 1;
            *label = ray.beyond.min(highest).max(*label);
            population[*label as usize] += 1;
        }
        lowest
    }
}
