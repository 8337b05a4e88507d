//! Builds the residual network of a layout, and reads the links' flows back from it.
//!
//! Parallel and opposite links share one pair of slots, which halves the work on a street grid.

use std::hint::select_unpredictable;

use super::{Residual, Slot, Stock};
use crate::Word;
use crate::adjacency::Adjacency;
use crate::layout::{Layout, Link};
use crate::prefetch::prefetch;

const UNWIRED: u32 = u32::MAX;
/// With so many links, building waits for memory, and fetches it so many links ahead.
const LARGE: usize = 200_000;
const AHEAD: usize = 16;
/// How many flows are gathered at a time.
const BATCH: usize = 64;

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

/// The two slots between the vertex at hand and an upper one: the far slot, and the spare capacity
/// up and down.
#[derive(Clone, Copy, Default)]
struct Pair<W> {
    upper: u32,
    opposite: u32,
    spares: [W; 2],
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

        // The pairs of the vertex at hand wait here, so that each slot is written once and never read.
        let (mut pairs, is_large) = (Vec::new(), layout.link_count() >= LARGE);
        for lower in 0..vertices as u32 {
            let (start, links) = (met[lower as usize].count, by_lower.of(lower));
            if pairs.len() < links.len() {
                pairs.resize(links.len(), Pair::default());
            }
            for position in (0..links.len()).filter(|_| is_large) {
                let coming = &by_lower.from(lower)[position..];
                if let (Some(near), Some(far)) = (coming.get(AHEAD), coming.get(2 * AHEAD)) {
                    prefetch(&met, far.upper() as usize);
                    prefetch(&wiring.slots, far.link as usize);
                    layout.model().graph.capacities.prefetch(far.link as usize);
                    prefetch(&slots, met[near.upper() as usize].count as usize);
                    prefetch(&stocks, met[near.upper() as usize].count as usize);
                }
            }
            let count = wiring.merge(layout, links, start, &mut met, &mut pairs);
            for (index, pair) in (start..).zip(&pairs[..count]) {
                let Pair { upper, opposite, spares: [up, down] } = *pair;
                slots[index as usize] = Slot::new(upper, up > W::ZERO, down > W::ZERO);
                stocks[index as usize] = Stock { opposite, spare: up };
                slots[opposite as usize] = Slot::new(lower, down > W::ZERO, up > W::ZERO);
                stocks[opposite as usize] = Stock { opposite: index, spare: down };
            }
        }
        wiring.trimmed.sort_unstable_by_key(|&(link, _)| link);
        (wiring, Residual::from_columns(first, slots, stocks, Vec::new()))
    }

    /// Adds up one vertex's `links` in `pairs`, whose slots begin at `start`, and returns how many
    /// those are. Whether a link meets a new vertex is anyone's guess, so no branch depends on it.
    #[inline(always)]
    fn merge(
        &mut self,
        layout: &Layout,
        links: &[Filed],
        start: u32,
        met: &mut [Met],
        pairs: &mut [Pair<W>],
    ) -> usize {
        let mut count = 0;
        for &filed in links {
            let upper = &mut met[filed.upper() as usize];
            let place = upper.last.wrapping_sub(start).min(count);
            let is_new = u32::from(place == count);
            pairs[count as usize] =
                Pair { upper: filed.upper(), opposite: upper.count, spares: [W::ZERO; 2] };
            *upper = Met { last: start + place, count: upper.count + is_new };
            count += is_new;

            let (link, along) = (filed.link as usize, (filed.packed >> 1 & 1) as usize);
            self.slots[link] = select_unpredictable(along == 0, upper.last, upper.count - 1);
            let (capacity, spares) =
                (self.capacity(layout, link), &mut pairs[place as usize].spares);
            let wanted = [capacity, if filed.packed & 1 == 1 { capacity } else { W::ZERO }];
            let added = [0, 1].map(|way| wanted[way].min(W::CEILING - spares[along ^ way]));
            spares[along] += added[0];
            spares[along ^ 1] += added[1];
            if added != wanted {
                self.trimmed.push((filed.link, added));
            }
        }
        count as usize
    }

    /// A link's capacity as a word.
    #[inline(always)]
    pub fn capacity(&self, layout: &Layout, link: usize) -> W {
        match (layout.model().graph.capacities.short_units(link, self.unit), &self.refinement) {
            (Some(units), None) => W::clamped(units.into()),
            _ => self.unusual_capacity(layout, link),
        }
    }

    #[inline(never)]
    fn unusual_capacity(&self, layout: &Layout, link: usize) -> W {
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
        let (mut flows, mut batch, mut filled) = (Vec::new(), [(0, W::ZERO); BATCH], 0);
        for (index, &slot) in self.slots.iter().enumerate().filter(|own| *own.1 != UNWIRED) {
            let [along, against] = match trimmed.next_if(|(link, _)| *link as usize == index) {
                Some(&(_, added)) => added,
                None => [self.capacity(layout, index); 2],
            };
            let stock = &mut residual.stocks[slot as usize];
            let mut flow = claim(stock, along);
            if layout.is_two_way(index) {
                let opposite = stock.opposite as usize;
                flow -= claim(&mut residual.stocks[opposite], against);
            }
            // No branch could foresee which links are idle.
            batch[filled % BATCH] = (index as u32, flow);
            filled += usize::from(flow != W::ZERO);
            if filled == BATCH {
                flows.extend_from_slice(&batch[..std::mem::take(&mut filled)]);
            }
        }
        flows.extend_from_slice(&batch[..filled]);
        flows
    }
}
