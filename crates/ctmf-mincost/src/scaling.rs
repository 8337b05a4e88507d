//! Goldberg and Tarjan's cost scaling (1990), with global price updates.
//!
//! An arc's *reduced cost* is its cost plus the price at its tail less that at its head. A flow is
//! ε-optimal if no arc with spare capacity has a reduced cost below −ε. Each phase divides ε: it
//! fills the arcs of negative reduced cost, and pushes the excess that this leaves along such arcs,
//! lowering prices where there are none. It ends when whole prices prove the flow cheapest, which
//! they can at the latest when ε is below a unit of cost over the number of nodes.

use std::collections::VecDeque;

use crate::methods::Arc;
use crate::number::Number;

/// Each phase divides ε by two to this power. Fewer phases are each longer.
const PHASE_BITS: usize = 4;
/// How many arcs excess moves at once.
const STRIDE: usize = 4;
/// A global update is due after this many relabels for each node.
const RELABELS: f64 = 1.0;
/// An attempt at a proof is given up after so many passes over the arcs, a small part of a phase.
const PROOF_PASSES: usize = 4;
const NONE: u32 = u32::MAX;

#[derive(Clone)]
struct Slot<N> {
    head: u32,
    opposite: u32,
    spare: N,
    /// Its spare capacity and its opposite's together, which spares a search the look at that.
    capacity: N,
    cost: N,
}

struct Scaling<N> {
    first: Vec<u32>,
    slots: Vec<Slot<N>>,
    /// Each node's first slot that may still have a negative reduced cost.
    current: Vec<u32>,
    prices: Vec<N>,
    excess: Vec<N>,
    active: VecDeque<u32>,
    /// ε is two to this power.
    bits: usize,
    relabels: usize,
    has_overflowed: bool,
    /// For a global update: each node's distance, and lists of the nodes at each distance.
    distances: Vec<u32>,
    buckets: Vec<u32>,
    entries: Vec<(u32, u32)>,
}

/// Makes the flow of a strongly connected network cheapest, and returns prices under which no spare
/// capacity has a negative reduced cost. `None` if the prices outgrow `N`.
pub(crate) fn cheapest<N: Number>(nodes: usize, arcs: &mut [Arc<N, N>]) -> Option<Vec<N>> {
    let scale = (nodes + 1).next_power_of_two().ilog2() as usize;
    let (mut scaling, places) = Scaling::new(nodes, arcs, scale);
    let largest =
        scaling.slots.iter().map(|slot| &slot.cost).max().cloned().unwrap_or_else(N::zero);
    while N::one() << scaling.bits < largest {
        scaling.bits += 1;
    }
    let prices = loop {
        scaling.bits = scaling.bits.saturating_sub(PHASE_BITS);
        scaling.refine()?;
        let passes = if scaling.bits == 0 { usize::MAX } else { PROOF_PASSES };
        if scaling.bits < scale
            && let Some(prices) = scaling.prove(scale, passes)
        {
            break prices;
        }
    };
    for (arc, place) in arcs.iter_mut().zip(places) {
        arc.flow = arc.capacity.clone() - scaling.slots[place as usize].spare.clone();
    }
    Some(prices)
}

impl<N: Number> Scaling<N> {
    /// With no flow, and each node's balance as its excess. Also gives each arc's slot.
    fn new(nodes: usize, arcs: &[Arc<N, N>], scale: usize) -> (Self, Vec<u32>) {
        let mut first = vec![0; nodes + 1];
        arcs.iter().flat_map(|arc| arc.ends).for_each(|end| first[end as usize + 1] += 1);
        (0..nodes).for_each(|node| first[node + 1] += first[node]);
        let blank =
            Slot { head: 0, opposite: 0, spare: N::zero(), capacity: N::zero(), cost: N::zero() };
        let (mut slots, mut next, mut excess) =
            (vec![blank; 2 * arcs.len()], first.clone(), vec![N::zero(); nodes]);
        let place = |arc: &Arc<N, N>| {
            let [(tail, along), (head, against)] = arc.ends.map(|end| {
                next[end as usize] += 1;
                (end, next[end as usize] - 1)
            });
            let (capacity, cost) = (&arc.capacity, arc.cost.clone() << scale);
            slots[against as usize] = Slot {
                head: tail,
                opposite: along,
                spare: N::zero(),
                capacity: capacity.clone(),
                cost: -cost.clone(),
            };
            slots[along as usize] = Slot {
                head,
                opposite: against,
                spare: capacity.clone(),
                capacity: capacity.clone(),
                cost,
            };
            excess[tail as usize] += arc.flow.clone();
            excess[head as usize] -= arc.flow.clone();
            along
        };
        let places = arcs.iter().map(place).collect();
        let (active, buckets, entries) = Default::default();
        let (current, prices, distances) =
            (first.clone(), vec![N::zero(); nodes], vec![NONE; nodes]);
        (
            Self {
                first,
                slots,
                current,
                prices,
                excess,
                active,
                bits: 0,
                relabels: 0,
                has_overflowed: false,
                distances,
                buckets,
                entries,
            },
            places,
        )
    }

    #[inline]
    fn span(&self, node: usize) -> std::ops::Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    /// The price that a slot's tail would have if its reduced cost were 0.
    #[inline(always)]
    fn level(&self, slot: &Slot<N>) -> N {
        self.prices[slot.head as usize].clone() - slot.cost.clone()
    }

    #[inline(always)]
    fn push(&mut self, tail: usize, slot: usize, amount: N) {
        let Slot { head, opposite, .. } = self.slots[slot];
        self.slots[slot].spare -= amount.clone();
        self.slots[opposite as usize].spare += amount.clone();
        self.excess[tail] -= amount.clone();
        self.excess[head as usize] += amount;
    }

    fn refine(&mut self) -> Option<()> {
        let nodes = self.prices.len();
        for node in 0..nodes {
            for index in self.span(node) {
                let slot = &self.slots[index];
                if slot.spare.is_positive() && self.level(slot) > self.prices[node] {
                    self.push(node, index, slot.spare.clone());
                }
            }
        }
        self.active =
            (0..nodes as u32).filter(|&node| self.excess[node as usize].is_positive()).collect();
        self.update_prices();
        while let Some(node) = self.active.pop_front() {
            self.discharge(node as usize);
            if self.has_overflowed {
                return None;
            }
            if self.relabels as f64 > RELABELS * nodes as f64 {
                self.update_prices();
            }
        }
        Some(())
    }

    /// Moves all excess off `start`, a few arcs at a time.
    #[inline]
    fn discharge(&mut self, start: usize) {
        let (mut path, mut length, mut node) = ([(0, 0); STRIDE], 0, start);
        while self.excess[start].is_positive() && !self.has_overflowed {
            let (from, price) = (self.current[node] as usize, &self.prices[node]);
            let rest = &self.slots[from..self.first[node + 1] as usize];
            let Some(found) =
                rest.iter().position(|slot| slot.spare.is_positive() && self.level(slot) > *price)
            else {
                // The arc that led here counts as if it had flow, so that the price stays bounded.
                let back = (length > 0).then(|| self.slots[path[length - 1].1].opposite as usize);
                self.relabel(node, back);
                if length > 0 {
                    length -= 1;
                    node = path[length].0;
                }
                continue;
            };
            self.current[node] += found as u32;
            path[length] = (node, from + found);
            (node, length) = (rest[found].head as usize, length + 1);
            if length < STRIDE && self.excess[node].is_zero() {
                continue;
            }
            // Only the last node can have had excess, and be waiting already.
            let was_active = self.excess[node].is_positive();
            for (step, &(tail, slot)) in path[..length].iter().enumerate() {
                let amount = self.excess[tail].clone().min(self.slots[slot].spare.clone());
                self.push(tail, slot, amount);
                if step > 0 && self.excess[tail].is_positive() {
                    self.active.push_back(tail as u32);
                }
            }
            if !was_active && self.excess[node].is_positive() {
                self.active.push_back(node as u32);
            }
            (node, length) = (start, 0);
        }
    }

    #[inline]
    fn relabel(&mut self, node: usize, back: Option<usize>) {
        let open = self.slots[self.span(node)].iter().filter(|slot| slot.spare.is_positive());
        let highest =
            open.chain(back.map(|slot| &self.slots[slot])).map(|slot| self.level(slot)).max();
        // That arc may have been of use just before, so the price falls by ε at least.
        let price = highest.expect("excess can leave a node").min(self.prices[node].clone())
            - (N::one() << self.bits);
        self.has_overflowed |= price.is_too_low();
        (self.prices[node], self.current[node]) = (price, self.first[node]);
        self.relabels += 1;
    }

    #[inline]
    fn enter(&mut self, node: u32, distance: usize) {
        if self.buckets.len() <= distance {
            self.buckets.resize(distance + 1, NONE);
        }
        self.distances[node as usize] = distance as u32;
        self.entries.push((
            node,
            std::mem::replace(&mut self.buckets[distance], self.entries.len() as u32),
        ));
    }

    /// Lowers each price by its node's distance to a deficit, in steps of ε, so that every excess
    /// has a path of negative reduced costs.
    fn update_prices(&mut self) {
        let nodes = self.prices.len();
        self.distances.fill(NONE);
        self.buckets.clear();
        self.entries.clear();
        let mut sought = self.excess.iter().filter(|excess| excess.is_positive()).count();
        for node in 0..nodes {
            if self.excess[node].is_negative() {
                self.enter(node as u32, 0);
            }
        }
        let (mut distance, farthest) = (0, (4 * nodes).min(NONE as usize - 1));
        while sought > 0 && distance < self.buckets.len() {
            let Some(&(node, next)) = self.entries.get(self.buckets[distance] as usize) else {
                distance += 1;
                continue;
            };
            self.buckets[distance] = next;
            let node = node as usize;
            if self.distances[node] as usize != distance {
                continue;
            }
            sought -= usize::from(self.excess[node].is_positive());
            for index in self.span(node) {
                let slot = &self.slots[index];
                let known = self.distances[slot.head as usize] as usize;
                if slot.spare < slot.capacity && known > distance {
                    let steps =
                        ((self.level(slot) - self.prices[node].clone()) >> self.bits) + N::one();
                    let further =
                        steps.to_usize().map_or(usize::MAX, |steps| steps.saturating_add(distance));
                    if further < known.min(farthest) {
                        self.enter(slot.head, further);
                    }
                }
            }
        }
        for (price, &own) in self.prices.iter_mut().zip(&self.distances) {
            *price -= N::from(distance.min(own as usize) as i64) << self.bits;
            self.has_overflowed |= price.is_too_low();
        }
        self.current.copy_from_slice(&self.first);
        self.relabels = 0;
    }

    /// Whole prices, in units of cost, that prove the flow cheapest; if so many passes find them.
    fn prove(&self, scale: usize, passes: usize) -> Option<Vec<N>> {
        let mut prices: Vec<N> = self.prices.iter().map(|price| price.clone() >> scale).collect();
        let (mut waiting, mut is_waiting) =
            (VecDeque::from_iter(0..prices.len()), vec![true; prices.len()]);
        let mut work = passes.saturating_mul(self.slots.len());
        while let Some(node) = waiting.pop_front() {
            is_waiting[node] = false;
            work = work.checked_sub(self.span(node).len())?;
            for slot in self.slots[self.span(node)].iter().filter(|slot| slot.spare.is_positive()) {
                let (head, most) =
                    (slot.head as usize, prices[node].clone() + (slot.cost.clone() >> scale));
                if most < prices[head] {
                    prices[head] = most;
                    waiting
                        .extend((!std::mem::replace(&mut is_waiting[head], true)).then_some(head));
                }
            }
        }
        Some(prices)
    }
}
