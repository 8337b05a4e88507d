//! Chooses the unit that turns a problem's amounts into integers.
//!
//! Only what the commodities are offered must fit a word. A capacity above that total can never
//! be filled, so it is stored as the word's ceiling and costs no width. A commodity without a
//! requirement, or with a huge one, is offered one unit more than some cut lets it send.

use crate::Amount;
use crate::adjacency::Adjacency;
use crate::amount::MAX_EXPONENT;
use crate::layout::{Layout, TERMINAL};
use crate::pages::collected;
use crate::residual::Feed;
use crate::word::{Exact, Word};

const LIMIT: i128 = <i128 as Exact>::CEILING;

/// A commodity could send without bound.
#[derive(Clone, Debug)]
pub struct Unbounded {
    /// The commodity.
    pub commodity: usize,
    /// The nodes of an unlimited route, in the direction of travel.
    pub route: Vec<u32>,
}

/// A problem's amounts as integers.
#[derive(Clone, Debug)]
pub struct Plan {
    /// Amounts count units of `10^unit`.
    pub unit: i32,
    /// Whether some amount was cut to a multiple of the unit.
    pub rounded: bool,
    /// How many bits longer than it need be each offer is that is below its requirement.
    pub headroom: u32,
    /// The capacity of each commodity's feeding arc.
    pub offers: Vec<i128>,
    /// Their sum, which is below the ceiling of `i128`.
    pub total: i128,
}

/// Work that can be done in any word.
pub trait WordJob {
    /// What the work gives.
    type Output;
    /// Does the work in `W`.
    fn run<W: Word>(self) -> Self::Output;
}

/// Runs `job` in the narrowest word whose ceiling is above `total`.
pub fn in_narrowest_word<J: WordJob>(total: i128, job: J) -> J::Output {
    if total < i128::from(i32::CEILING) {
        job.run::<i32>()
    } else if total < i128::from(i64::CEILING) {
        job.run::<i64>()
    } else {
        job.run::<i128>()
    }
}

impl Plan {
    /// The empty feeding arcs, in the commodities' order.
    pub fn feeds<W: Word>(&self, layout: &Layout) -> Vec<Feed<W>> {
        let feed = |(commodity, &offer)| Feed {
            node: layout.start(commodity),
            capacity: W::clamped(offer),
            flow: W::ZERO,
        };
        collected(self.offers.iter().enumerate().map(feed))
    }

    /// This plan in `unit`, if that is finer, and with `headroom` more bits in each offer that is
    /// below its requirement. The caller must know that the offers then fit.
    pub fn with_room(mut self, layout: &Layout, unit: i32, headroom: u32) -> Self {
        let unit = unit.min(self.unit);
        if (unit, headroom) == (self.unit, 0) {
            return self;
        }
        for (offer, commodity) in self.offers.iter_mut().zip(&layout.model().commodities) {
            let own = Amount::from_units(*offer, self.unit).units(unit);
            *offer = own.saturating_mul(1 << headroom).min(commodity.requirement.units(unit));
        }
        Self { unit, headroom, total: self.offers.iter().sum(), ..self }
    }

    /// Finds the finest unit at which the offers fit 128 bits.
    pub fn new(layout: &Layout) -> Result<Self, Unbounded> {
        let model = layout.model();
        let side_amounts = || {
            let requirements = model.commodities.iter().map(|commodity| &commodity.requirement);
            let terminals = model.terminals.iter().map(|terminal| &terminal.capacity);
            requirements.chain(terminals).chain(model.node_limits.iter().map(|(_, limit)| limit))
        };
        let finest = side_amounts().map(|amount| amount.unit()).fold(model.graph.unit(), i32::min);
        let exact = if finest == i32::MAX { 0 } else { finest };
        if let Some(plan) = Self::at(layout, exact) {
            return Ok(plan);
        }
        check_bounded(layout)?;

        let mut step = MAX_EXPONENT as i32;
        let mut too_fine = exact;
        let mut plan = loop {
            match Self::at(layout, too_fine + step) {
                Some(plan) => break plan,
                None => (too_fine, step) = (too_fine + step, step * 2),
            }
        };
        while plan.unit - too_fine > 1 {
            let middle = too_fine.midpoint(plan.unit);
            match Self::at(layout, middle) {
                Some(finer) => plan = finer,
                None => too_fine = middle,
            }
        }
        let on_arcs = model.graph.capacities.iter().chain(model.graph.reverses.iter());
        let mut amounts = side_amounts().cloned().chain(on_arcs);
        plan.rounded = amounts.any(|amount| amount.cut_to(plan.unit) != amount);
        Ok(plan)
    }

    fn at(layout: &Layout, unit: i32) -> Option<Self> {
        let commodities = layout.model().commodities.iter();
        let mut offers = collected(commodities.map(|commodity| commodity.requirement.units(unit)));
        let fitting = |offers: &[i128]| {
            Some(offers.iter().fold(0, |sum: i128, &offer| sum.saturating_add(offer)))
                .filter(|&sum| sum < LIMIT)
        };
        if let Some(total) = fitting(&offers) {
            return Some(Self { unit, rounded: false, headroom: 0, offers, total });
        }

        bound_by_own_links(layout, unit, &mut offers);
        let modest = LIMIT / (2 * layout.link_count() as i128 + 2) / (offers.len() as i128 + 1);
        for huge in [modest, LIMIT / (offers.len() as i128 + 1), LIMIT] {
            if fitting(&offers).is_none() {
                bound_by_cut(layout, unit, huge, &mut offers);
            }
        }
        let total = fitting(&offers)?;
        Some(Self { unit, rounded: false, headroom: 0, offers, total })
    }
}

fn bound_by_own_links(layout: &Layout, unit: i32, offers: &mut [i128]) {
    let mut leaving = vec![1i128; layout.vertex_count()];
    layout.ways().for_each(|(link, tail, _)| {
        leaving[tail as usize] = leaving[tail as usize].saturating_add(layout.units(link, unit));
    });
    for (commodity, offer) in offers.iter_mut().enumerate() {
        *offer = leaving[layout.start(commodity) as usize].min(*offer);
    }
}

/// Bounds every offer that has no route of `huge` links, by the cut just outside what those
/// commodities reach over such links.
fn bound_by_cut(layout: &Layout, unit: i32, huge: i128, offers: &mut [i128]) {
    let wide = |link: usize| layout.units(link, unit) >= huge;
    let toward_terminal = routes_to_terminal(layout, wide);
    let enclosed = |commodity: usize| toward_terminal[layout.start(commodity) as usize].is_none();
    let wide_ways = layout.ways().filter(|&(link, ..)| wide(link));
    let onward =
        Adjacency::new(layout.vertex_count(), wide_ways.map(|(_, tail, head)| (tail, head)));

    let bounded: Vec<usize> = (0..offers.len())
        .filter(|&commodity| offers[commodity] >= huge && enclosed(commodity))
        .collect();
    let mut inside = vec![false; layout.vertex_count()];
    let mut stack: Vec<u32> = bounded.iter().map(|&commodity| layout.start(commodity)).collect();
    while let Some(vertex) = stack.pop() {
        if !std::mem::replace(&mut inside[vertex as usize], true) {
            stack.extend(onward.of(vertex));
        }
    }
    let crossing =
        layout.ways().filter(|&(_, tail, head)| inside[tail as usize] && !inside[head as usize]);
    let bound =
        crossing.fold(1, |sum: i128, (link, ..)| sum.saturating_add(layout.units(link, unit)));
    bounded.into_iter().for_each(|commodity| offers[commodity] = offers[commodity].min(bound));
}

/// For each vertex that reaches the terminal over `usable` links, the next vertex on the way.
fn routes_to_terminal(layout: &Layout, usable: impl Fn(usize) -> bool) -> Vec<Option<u32>> {
    let ways = layout.ways().filter(|&(link, ..)| usable(link));
    let entering = Adjacency::new(layout.vertex_count(), ways.map(|(_, tail, head)| (head, tail)));
    let mut next = vec![None; layout.vertex_count()];
    next[TERMINAL as usize] = Some(TERMINAL);
    let mut queue = std::collections::VecDeque::from([TERMINAL]);
    while let Some(vertex) = queue.pop_front() {
        for &tail in entering.of(vertex) {
            if next[tail as usize].is_none() {
                next[tail as usize] = Some(vertex);
                queue.push_back(tail);
            }
        }
    }
    next
}

fn check_bounded(layout: &Layout) -> Result<(), Unbounded> {
    let model = layout.model();
    let next = routes_to_terminal(layout, |link| layout.capacity(link).is_unlimited());
    let unbounded = (0..model.commodities.len()).find(|&commodity| {
        model.commodities[commodity].requirement.is_unlimited()
            && next[layout.start(commodity) as usize].is_some()
    });
    let Some(commodity) = unbounded else { return Ok(()) };
    let vertices =
        std::iter::successors(Some(layout.start(commodity)), |&vertex| next[vertex as usize]);
    let mut route: Vec<u32> = vertices
        .take_while(|&vertex| vertex != TERMINAL)
        .map(|vertex| layout.node(vertex))
        .collect();
    route.dedup();
    if model.reversed {
        route.reverse();
    }
    Err(Unbounded { commodity, route })
}
