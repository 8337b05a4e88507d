//! Builds the residual network of a layout that fits the cache.
//!
//! There, a table of the pairs of neighbours costs less than `sorting` the links. The network is the
//! same, slot by slot.

use super::wiring::{Follower, Scale, UNWIRED};
use super::{Residual, Slot, Stock, Wiring};
use crate::Word;
use crate::layout::{Layout, Link};

/// With more links than this, the table's scattered entries cost more than sorting does.
pub(super) const MOST_LINKS: usize = 100_000;
const EMPTY: u32 = u32::MAX;
/// 2^64 over the golden ratio, which spreads any keys.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

/// Two neighbours, the lower first, and the spare capacity up and down.
#[derive(Clone, Copy)]
struct Pair<W> {
    ends: [u32; 2],
    spares: [W; 2],
}

pub(super) fn build<W: Word>(layout: &Layout, scale: Scale<W>) -> (Wiring<W>, Residual<W>) {
    let mut wiring =
        Wiring { scale, slots: vec![UNWIRED; layout.link_count()], followers: Vec::new() };
    let pairs = pair_up(layout, &mut wiring);
    let (residual, places) = place(&pairs, layout.vertex_count());
    let places = places.as_flattened();
    for slot in &mut wiring.slots {
        *slot = *places.get(*slot as usize).unwrap_or(&UNWIRED);
    }
    (wiring, residual)
}

/// The pairs, in the order of their first links. Each link is wired to twice its pair, plus one if
/// it runs down.
#[inline(never)]
fn pair_up<W: Word>(layout: &Layout, wiring: &mut Wiring<W>) -> Vec<Pair<W>> {
    let Wiring { scale, slots, followers } = wiring;
    let (capacities, wired) = (scale.capacities(layout), &mut slots[..]);
    let mut table = vec![EMPTY; (wired.len() + wired.len() / 2 + 1).next_power_of_two()];
    let mut pairs = Vec::with_capacity(wired.len());
    let (table, room) = (&mut table[..], &mut pairs);
    let (mask, spacing) = (table.len() - 1, (table.len() << 16) / layout.vertex_count());
    layout.links().for_each(move |(index, Link { tail, head, two_way })| {
        let ends @ [lower, upper] = [tail.min(head), tail.max(head)];
        // Whether a pair is new is anyone's guess, so an empty entry stands for the next one.
        let count = room.len() as u32;
        room.push(Pair { ends, spares: [W::ZERO; 2] });
        // The first try is near those of the same lower vertex, as files list their links together.
        let mut at = ((lower as usize * spacing) >> 16) + (upper % 8) as usize;
        let own = loop {
            let own = table[at & mask].min(count);
            if room[own as usize].ends == ends {
                break own;
            }
            let key = u64::from(lower) << 32 | u64::from(upper);
            at += (key.wrapping_mul(SPREAD) >> 40) as usize | 1;
        };
        table[at & mask] = own;
        let is_down = tail > head;
        wired[index] = 2 * own + u32::from(is_down);
        let (spares, capacity) = (&mut room[own as usize].spares, capacities.of(index));
        Follower::add(spares, (index as u32, is_down, two_way), capacity, followers);
        room.truncate((count + u32::from(own == count)) as usize);
    });
    pairs
}

/// The network of `pairs`, and the slots up and down of each.
#[inline(never)]
fn place<W: Word>(pairs: &[Pair<W>], vertices: usize) -> (Residual<W>, Vec<[u32; 2]>) {
    // Each vertex's next slot up and down, and the next place in `sorted` for its pairs up.
    let mut nexts = vec![[0u32; 3]; vertices];
    for &Pair { ends: [lower, upper], .. } in pairs {
        nexts[lower as usize][0] += 1;
        nexts[upper as usize][1] += 1;
    }
    let (mut total, mut filed) = (0, 0);
    let mut first = Vec::with_capacity(vertices + 1);
    first.extend(nexts.iter_mut().map(|next| {
        let ([ups, downs, _], first) = (*next, total);
        (*next, total, filed) = ([first + downs, first, filed], first + downs + ups, filed + ups);
        first
    }));
    first.push(total);
    let mut sorted = vec![0; pairs.len()];
    for (index, pair) in (0..).zip(pairs) {
        let next = &mut nexts[pair.ends[0] as usize][2];
        (sorted[*next as usize], *next) = (index, *next + 1);
    }

    let mut slots = vec![Slot::default(); 2 * pairs.len()];
    let mut stocks = vec![Stock::default(); slots.len()];
    let mut places = vec![[0; 2]; pairs.len()];
    for index in sorted.into_iter().map(|index: u32| index as usize) {
        let Pair { ends: [lower, upper], spares: [up, down] } = pairs[index];
        let (near, far) = (nexts[lower as usize][0], nexts[upper as usize][1]);
        (nexts[lower as usize][0], nexts[upper as usize][1]) = (near + 1, far + 1);
        places[index] = [near, far];
        slots[near as usize] = Slot::new(upper, up > W::ZERO, down > W::ZERO);
        slots[far as usize] = Slot::new(lower, down > W::ZERO, up > W::ZERO);
        stocks[near as usize] = Stock { opposite: far, spare: up };
        stocks[far as usize] = Stock { opposite: near, spare: down };
    }
    (Residual::from_columns(first, slots, stocks, Vec::new()), places)
}
