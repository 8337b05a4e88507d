//! Builds the residual network of a layout, and reads the links' flows back from it.
//!
//! Parallel and opposite links share one pair of slots, which halves the work on a street grid.

use super::{Residual, Slot, Stock};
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
    /// The upper vertex, above a bit for whether the link runs down and one for two-way.
    packed: u32,
    link: u32,
}

impl Filed {
    #[inline(always)]
    fn of((index, Link { tail, head, two_way }): (usize, Link)) -> (u32, Self) {
        let packed = tail.max(head) << 2 | u32::from(tail > head) << 1 | u32::from(two_way);
        (tail.min(head), Self { packed, link: index as u32 })
    }

    fn upper(self) -> u32 {
        self.packed >> 2
    }
}

/// What the pass over the lower vertices remembers of an upper one.
#[derive(Clone, Copy)]
struct Met {
    /// The lower vertex, or in the second pass the slot, that reached it last.
    last: u32,
    /// Its slots so far, or in the second pass its next free slot.
    count: u32,
}

/// Where each vertex's slots begin, given one slot for each neighbour, and `Met` for a second pass.
fn count_slots(by_lower: &Adjacency<Filed>, vertices: usize) -> (Vec<u32>, Vec<Met>) {
    let mut met = vec![Met { last: UNWIRED, count: 0 }; vertices];
    let mut first = Vec::with_capacity(vertices + 1);
    let mut total = 0;
    for lower in 0..vertices as u32 {
        let mut degree = met[lower as usize].count;
        for filed in by_lower.of(lower) {
            let upper = &mut met[filed.upper() as usize];
            let new = u32::from(upper.last != lower);
            *upper = Met { last: lower, count: upper.count + new };
            degree += new;
        }
        first.push(total);
        met[lower as usize] = Met { last: UNWIRED, count: total };
        total += degree;
    }
    first.push(total);
    (first, met)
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
        let vertices = layout.vertex_count();
        let by_lower = Adjacency::new(vertices, layout.links().map(Filed::of));
        let (first, mut met) = count_slots(&by_lower, vertices);
        let mut slots = vec![Slot::default(); first[vertices] as usize];
        let mut stocks = vec![Stock::default(); slots.len()];
        let mut wiring = Self {
            unit,
            refinement,
            slots: vec![UNWIRED; layout.link_count()],
            trimmed: Vec::new(),
        };

        // The spare capacity toward the vertex at hand waits here, so that each far slot is written
        // once and never read.
        let mut downs = Vec::new();
        for lower in 0..vertices as u32 {
            let start = met[lower as usize].count;
            downs.clear();
            for &filed in by_lower.of(lower) {
                let (upper, next) = (&mut met[filed.upper() as usize], start + downs.len() as u32);
                if !(start..next).contains(&upper.last) {
                    slots[next as usize] = Slot::new(filed.upper(), false, false);
                    stocks[next as usize].opposite = upper.count;
                    downs.push(W::ZERO);
                    *upper = Met { last: next, count: upper.count + 1 };
                }
                let (up, down) =
                    (&mut stocks[upper.last as usize], &mut downs[(upper.last - start) as usize]);
                let (link, two_way) = (filed.link as usize, filed.packed & 1 == 1);
                let mut spare = up.spare;
                if filed.packed & 2 == 0 {
                    wiring.add(layout, link, upper.last, [&mut spare, down], two_way);
                } else {
                    wiring.add(layout, link, up.opposite, [down, &mut spare], two_way);
                }
                up.spare = spare;
            }
            for (index, &down) in (start as usize..).zip(&downs) {
                let Stock { opposite, spare } = stocks[index];
                slots[index] = Slot::new(slots[index].head(), spare > W::ZERO, down > W::ZERO);
                slots[opposite as usize] = Slot::new(lower, down > W::ZERO, spare > W::ZERO);
                stocks[opposite as usize] = Stock { opposite: index as u32, spare: down };
            }
        }
        wiring.trimmed.sort_unstable_by_key(|&(link, _)| link);
        (wiring, Residual::from_columns(first, slots, stocks, Vec::new()))
    }

    /// Puts a link into `slot`, adding its capacity to the spare capacity along and against it.
    #[inline(always)]
    fn add(
        &mut self,
        layout: &Layout,
        link: usize,
        slot: u32,
        [along, against]: [&mut W; 2],
        two_way: bool,
    ) {
        self.slots[link] = slot;
        let capacity = self.capacity(layout, link);
        let wanted = [capacity, if two_way { capacity } else { W::ZERO }];
        let added = [wanted[0].min(W::CEILING - *along), wanted[1].min(W::CEILING - *against)];
        *along += added[0];
        *against += added[1];
        if added != wanted {
            self.trimmed.push((link as u32, added));
        }
    }

    /// A link's capacity as a word.
    #[inline(always)]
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
        let claim = |slot: &mut Stock<W>, capacity: W| {
            let (spare, idle) = (slot.spare, capacity.min(slot.spare));
            slot.spare = spare - idle;
            capacity - idle
        };
        let mut trimmed = self.trimmed.iter().peekable();
        let mut flows = Vec::new();
        layout.links().for_each(|(index, link)| {
            let added = trimmed.next_if(|(link, _)| *link as usize == index);
            // What cannot be taken back was never sent, and most links are idle.
            if !link.two_way && !residual.slots[self.slots[index] as usize].is_enterable() {
                return;
            }
            let [along, against] = match added {
                Some(&(_, added)) => added,
                None => [self.capacity(layout, index); 2],
            };
            let slot = &mut residual.stocks[self.slots[index] as usize];
            let mut flow = claim(slot, along);
            if link.two_way {
                let opposite = slot.opposite as usize;
                flow -= claim(&mut residual.stocks[opposite], against);
            }
            if flow != W::ZERO {
                flows.push((index as u32, flow));
            }
        });
        flows
    }
}
