//! Builds the residual network of a large layout.
//!
//! Each link is filed under the lower of its two vertices, and a vertex's slots lead first to its
//! lower neighbours, in order. So the network is the same however the vertices are shared out.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::post::{Bay, Post};
use super::wiring::{Capacities, Follower, Scale, UNWIRED};
use super::{Residual, Slot, Stock, Wiring};
use crate::Word;
use crate::adjacency::Adjacency;
use crate::layout::{Layout, Link};
use crate::pages::{filled, with_room};
use crate::prefetch::prefetch;
use crate::threads::{both, shares, side_by_side};

/// With so many links, building waits for memory, and fetches it so many links ahead.
const LARGE: usize = 200_000;
const AHEAD: usize = 16;
/// Each share reads all links and keeps a count for every vertex, so many would not pay.
const MOST_SHARES: usize = 4;
/// About so many links stand for all.
const SAMPLE: usize = 500;
/// The slots of so many vertices stay in the cache.
const NEAR: u32 = 1 << 14;

/// A link, filed under the lower of its two vertices.
#[derive(Clone, Copy, Default)]
struct Filed {
    /// The upper vertex, above a bit for whether the link runs down and one for two-way.
    packed: u32,
    link: u32,
}

impl Filed {
    #[inline(always)]
    fn new(index: usize, Link { tail, head, two_way }: Link) -> Self {
        let packed = tail.max(head) << 2 | u32::from(tail > head) << 1 | u32::from(two_way);
        Self { packed, link: index as u32 }
    }

    #[inline(always)]
    fn upper(self) -> u32 {
        self.packed >> 2
    }
}

/// What a pass over the lower vertices remembers of an upper one.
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

/// The links whose lower vertex is in a range. One thread wires them.
struct Share {
    lowers: Range<u32>,
    /// By the lower vertex, counted from the first.
    links: Adjacency<Filed>,
    met: Vec<Met>,
}

/// Whether the layout [`is_scattered`] decides only how soon it is built.
pub(super) fn build<W: Word>(
    layout: &Layout,
    scale: Scale<W>,
    threads: usize,
    is_scattered: bool,
) -> (Wiring<W>, Residual<W>) {
    let count = shares(layout.link_count(), threads.min(MOST_SHARES)).len();
    let mut shares = side_by_side(even_ranges(layout, count), |lowers| Share::new(layout, lowers));
    let first = place_slots(&mut shares, layout.vertex_count());
    let length = first[layout.vertex_count()] as usize;
    let unwired = || {
        let mut wired = with_room(layout.link_count());
        wired.resize_with(layout.link_count(), || AtomicU32::new(UNWIRED));
        (filled(length, Slot::default()), wired)
    };
    let (mut stocks, (mut slots, wired)) =
        both(count > 1, || filled(length, Stock::default()), unwired);

    let (mut jobs, mut rest) = (Vec::new(), (&mut slots[..], &mut stocks[..]));
    for share in shares {
        let [offset, end] = [share.lowers.start, share.lowers.end].map(|own| first[own as usize]);
        let (slots, later_slots) = rest.0.split_at_mut((end - offset) as usize);
        let (stocks, later_stocks) = rest.1.split_at_mut(slots.len());
        rest = (later_slots, later_stocks);
        jobs.push((share, Bay { offset: offset as usize, slots, stocks }));
    }
    let leftovers = side_by_side(jobs, |(share, bay)| {
        let mut post = Post::new(length);
        let wire = if is_scattered { Share::wire::<W, true> } else { Share::wire::<W, false> };
        let followers = wire(share, scale.capacities(layout), &wired, bay, &mut post);
        (post, followers)
    });
    let (posts, followers): (Vec<_>, Vec<_>) = leftovers.into_iter().unzip();
    Post::finish(&posts, &mut slots, &mut stocks);

    let mut followers = Vec::from_iter(followers.into_iter().flatten());
    followers.sort_unstable_by_key(|follower| follower.link);
    let wired = wired.into_iter().map(AtomicU32::into_inner).collect();
    let residual = Residual::from_columns(first, slots, stocks, Vec::new());
    (Wiring { scale, slots: wired, followers }, residual)
}

fn sample(layout: &Layout) -> impl Iterator<Item = Link> {
    (0..SAMPLE).map(|own| layout.link(own * layout.link_count() / SAMPLE))
}

/// Whether the layout is large, and most links lead far, to more than a few hubs.
pub(super) fn is_scattered(layout: &Layout) -> bool {
    if layout.link_count() < 2 * LARGE {
        return false;
    }
    let far = sample(layout).filter(|link| link.tail.abs_diff(link.head) > NEAR);
    let mut uppers = Vec::from_iter(far.map(|link| link.tail.max(link.head)));
    uppers.sort_unstable();
    uppers.dedup();
    uppers.len() > SAMPLE / 2
}

/// Cuts the vertices into `count` ranges, each the lower end of about as many links.
fn even_ranges(layout: &Layout, count: usize) -> Vec<Range<u32>> {
    let mut bounds = vec![0];
    if count > 1 {
        let mut lowers = Vec::from_iter(sample(layout).map(|link| link.tail.min(link.head)));
        lowers.sort_unstable();
        bounds.extend((1..count).map(|share| lowers[share * SAMPLE / count]));
    }
    bounds.push(layout.vertex_count() as u32);
    bounds.windows(2).map(|bounds| bounds[0]..bounds[1]).collect()
}

/// Returns where each vertex's slots begin, and readies the shares for their second pass.
fn place_slots(shares: &mut [Share], vertices: usize) -> Vec<u32> {
    let mut total = 0;
    let place = |vertex: usize| {
        let first = total;
        for met in shares.iter_mut().map(|share| &mut share.met[vertex]) {
            (*met, total) = (Met { last: UNWIRED, count: total }, total + met.count);
        }
        first
    };
    let mut first = with_room(vertices + 1);
    first.extend((0..vertices).map(place));
    first.push(total);
    first
}

impl Share {
    /// Files the links, and counts a slot at both ends for each pair of neighbours.
    fn new(layout: &Layout, lowers: Range<u32>) -> Self {
        let (start, length) = (lowers.start, lowers.len());
        let own = layout.links().filter_map(move |(index, link)| {
            let key = link.tail.min(link.head).wrapping_sub(start);
            ((key as usize) < length).then(|| (key, Filed::new(index, link)))
        });
        let links = Adjacency::new(length, own);
        let mut met = filled(layout.vertex_count(), Met { last: UNWIRED, count: 0 });
        for lower in lowers.clone() {
            let mut degree = 0;
            for filed in links.of(lower - start) {
                let upper = &mut met[filed.upper() as usize];
                let new = u32::from(upper.last != lower);
                *upper = Met { last: lower, count: upper.count + new };
                degree += new;
            }
            met[lower as usize].count += degree;
        }
        Self { lowers, links, met }
    }

    /// The upper vertices' slots go by `post` if they are not in the `bay`, or if the links are scattered.
    fn wire<W: Word, const IS_SCATTERED: bool>(
        mut self,
        capacities: Capacities<W>,
        wired: &[AtomicU32],
        Bay { offset, slots, stocks }: Bay<W>,
        post: &mut Post<W>,
    ) -> Vec<Follower<W>> {
        // With one length, one check of a place does for both.
        let mut bay = Bay { offset, stocks: &mut stocks[..slots.len()], slots };
        let (met, is_large, mut followers) = (&mut self.met[..], wired.len() >= LARGE, Vec::new());
        // The pairs of the vertex at hand wait here, so that each slot is written once and never read.
        let mut pairs = Vec::new();
        for (key, lower) in (0..).zip(self.lowers) {
            let (links, coming) = (self.links.of(key), self.links.from(key));
            if pairs.len() < links.len() {
                pairs.resize(links.len(), Pair::default());
            }
            let (start, mut count) = (met[lower as usize].count, 0);
            for (position, &filed) in links.iter().enumerate() {
                if let (true, Some(far)) = (is_large, coming.get(position + 2 * AHEAD)) {
                    prefetch(met, far.upper() as usize);
                    prefetch(wired, far.link as usize);
                    capacities.counts.prefetch(far.link as usize);
                    if !IS_SCATTERED {
                        bay.fetch(met[coming[position + AHEAD].upper() as usize].count);
                    }
                }

                // Whether a link meets a new vertex is anyone's guess, so no branch depends on it.
                let upper = &mut met[filed.upper() as usize];
                let place = upper.last.wrapping_sub(start).min(count);
                let is_new = u32::from(place == count);
                pairs[count as usize] =
                    Pair { upper: filed.upper(), opposite: upper.count, spares: [W::ZERO; 2] };
                *upper = Met { last: start + place, count: upper.count + is_new };
                count += is_new;

                let slot = select_unpredictable(filed.packed & 2 == 0, upper.last, upper.count - 1);
                wired[filed.link as usize].store(slot, Relaxed);
                let capacity = capacities.of(filed.link as usize);
                let link = (filed.link, filed.packed & 2 != 0, filed.packed & 1 != 0);
                Follower::add(&mut pairs[place as usize].spares, link, capacity, &mut followers);
            }

            for (index, pair) in (start..).zip(&pairs[..count as usize]) {
                let Pair { upper, opposite, spares: [up, down] } = *pair;
                let slot = Slot::new(upper, up > W::ZERO, down > W::ZERO);
                bay.write((index, slot, Stock { opposite, spare: up }));
                let slot = Slot::new(lower, down > W::ZERO, up > W::ZERO);
                let letter = (opposite, slot, Stock { opposite: index, spare: down });
                if !IS_SCATTERED && bay.has(opposite as usize) {
                    bay.write(letter);
                } else {
                    post.send(letter, &mut bay);
                }
            }
        }
        followers
    }
}
