//! Builds the residual network of a layout, and reads the links' flows back from it.
//!
//! Parallel and opposite links share one pair of slots, which halves the work on a street grid.

use super::{Residual, Slot};
use crate::Word;
use crate::adjacency::Adjacency;
use crate::layout::{Layout, Link};

const UNWIRED: u32 = u32::MAX;

/// Which slot each link went into.
#[derive(Clone, Debug)]
pub struct Wiring<W> {
    unit: i32,
    /// The largest capacity that is told apart from unlimited, and the words in a unit.
    refinement: Option<(i128, W)>,
    slots: Vec<u32>,
    /// Links that met the ceiling of a shared slot, with what they added each way, in link order.
    trimmed: Vec<(u32, [W; 2])>,
}

/// A link, filed under the lower of its two vertices.
#[derive(Clone, Copy, Default)]
struct Filed {
    upper: u32,
    link: u32,
}

impl<W: Word> Wiring<W> {
    /// The residual network of no flow, without feeding arcs, in units of `10^unit`.
    pub fn build(layout: &Layout, unit: i32) -> (Self, Residual<W>) {
        Self::build_refined(layout, unit, None)
    }

    /// As [`Wiring::build`]. A refinement `(largest, factor)` cuts capacities to `largest` units
    /// and counts `factor` for each unit.
    pub fn build_refined(
        layout: &Layout,
        unit: i32,
        refinement: Option<(i128, W)>,
    ) -> (Self, Residual<W>) {
        let (slots, mut residual) = Self::pair_up(layout);
        let mut wiring = Self { unit, refinement, slots, trimmed: Vec::new() };
        layout.links().for_each(|(index, link)| {
            let capacity = wiring.capacity(layout, index);
            let filed = wiring.slots[index] as usize;
            let opposite = residual.slots[filed].opposite();
            let pair = if link.tail < link.head { [filed, opposite] } else { [opposite, filed] };
            wiring.slots[index] = pair[0] as u32;

            let wanted = [capacity, if link.two_way { capacity } else { W::ZERO }];
            let mut added = wanted;
            for way in 0..1 + usize::from(link.two_way) {
                let spare = residual.slots[pair[way]].spare;
                added[way] = wanted[way].min(W::CEILING - spare);
                residual.set_spare(pair[way], spare + added[way]);
            }
            if added != wanted {
                wiring.trimmed.push((index as u32, added));
            }
        });
        (wiring, residual)
    }

    /// Gives each pair of neighbours two empty slots, and each link the slot at its lower vertex.
    fn pair_up(layout: &Layout) -> (Vec<u32>, Residual<W>) {
        let vertices = layout.vertex_count();
        let by_lower = layout.links().map(|(index, Link { tail, head, .. })| {
            (tail.min(head), Filed { upper: tail.max(head), link: index as u32 })
        });
        let by_lower = Adjacency::new(vertices, by_lower);

        // Per upper vertex: the lower vertex that met it last, and its degree or next free slot.
        let mut met = vec![[UNWIRED, 0]; vertices];
        let mut first = Vec::with_capacity(vertices + 1);
        let mut count = 0;
        for lower in 0..vertices as u32 {
            let mut degree = met[lower as usize][1];
            for filed in by_lower.of(lower) {
                let upper = &mut met[filed.upper as usize];
                let new = u32::from(upper[0] != lower);
                *upper = [lower, upper[1] + new];
                degree += new;
            }
            first.push(count);
            met[lower as usize] = [UNWIRED, count];
            count += degree;
        }
        first.push(count);

        let mut slots = vec![Slot::default(); count as usize];
        let mut link_slots = vec![UNWIRED; layout.link_count()];
        for lower in 0..vertices as u32 {
            let start = met[lower as usize][1];
            let mut next = start;
            for filed in by_lower.of(lower) {
                // The first entry now holds the slot that reached this vertex last.
                let upper = &mut met[filed.upper as usize];
                if !(start..next).contains(&upper[0]) {
                    slots[next as usize] =
                        Slot { head: filed.upper, opposite: upper[1], spare: W::ZERO };
                    slots[upper[1] as usize] = Slot { head: lower, opposite: next, spare: W::ZERO };
                    *upper = [next, upper[1] + 1];
                    next += 1;
                }
                link_slots[filed.link as usize] = upper[0];
            }
        }
        (link_slots, Residual { first, slots, feeds: Vec::new() })
    }

    /// A link's capacity as a word.
    #[inline]
    pub fn capacity(&self, layout: &Layout, link: usize) -> W {
        let units = layout.units(link, self.unit);
        match self.refinement {
            None => W::clamped(units),
            Some((largest, factor)) => W::clamped(units.min(largest)) * factor,
        }
    }

    /// The slot that a link runs along; `None` for a loop.
    #[inline]
    pub fn slot(&self, link: usize) -> Option<usize> {
        Some(self.slots[link]).filter(|&slot| slot != UNWIRED).map(|slot| slot as usize)
    }

    /// The slots whose capacity is less than that of their links together.
    pub fn trimmed_slots(&self) -> impl Iterator<Item = usize> + '_ {
        self.trimmed.iter().map(|&(link, _)| self.slots[link as usize] as usize)
    }

    /// The links that carry flow, in order. A flow is negative against a two-way link.
    pub fn flows(&self, layout: &Layout, mut residual: Residual<W>) -> Vec<(u32, W)> {
        // Each link claims spare capacity up to its own; what it cannot claim, it carries.
        let claim = |slot: &mut Slot<W>, capacity: W| {
            let idle = capacity.min(slot.spare);
            slot.spare -= idle;
            capacity - idle
        };
        let mut trimmed = self.trimmed.iter().peekable();
        let mut flows = Vec::new();
        layout.links().for_each(|(index, link)| {
            let [along, against] = match trimmed.next_if(|(link, _)| *link as usize == index) {
                Some(&(_, added)) => added,
                None => [self.capacity(layout, index); 2],
            };
            let slot = &mut residual.slots[self.slots[index] as usize];
            let mut flow = claim(slot, along);
            if link.two_way {
                let opposite = slot.opposite();
                flow -= claim(&mut residual.slots[opposite], against);
            }
            if flow != W::ZERO {
                flows.push((index as u32, flow));
            }
        });
        flows
    }
}
