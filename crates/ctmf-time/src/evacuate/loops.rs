//! Waiting at the start, in place of driving in a loop.
//!
//! No one may wait on the way, and a flow that is only fastest may pass the time by coming back to a
//! place. Leaving later arrives at the same step, if the roads up to that place have room then.

use std::collections::{BTreeMap, HashMap};

use ctmf_graph::Amount;
use ctmf_solve::Solution;

use super::expansion::Expansion;
use super::roads::Roads;

/// Each round frees room for the next, and the first few do nearly all.
const MOST_ROUNDS: usize = 8;

/// Some people's way from an origin to a destination.
#[derive(Clone)]
pub(super) struct Journey {
    pub(super) amount: Amount,
    pub(super) sites: [usize; 2],
    /// The steps at which it leaves and arrives.
    pub(super) steps: [usize; 2],
    pub(super) roads: Vec<u32>,
}

/// A road as it is entered, or a place that has a limit, at one step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Spot {
    Road(u32, u32),
    Place(u32, u32),
}

pub(super) struct Loops<'a> {
    expansion: &'a Expansion<'a>,
    solution: &'a Solution,
    limits: HashMap<usize, &'a Amount>,
    /// The room left at the spots where that has changed. A hash table would double a large plan's
    /// peak of memory for them as it grows.
    rooms: BTreeMap<Spot, Amount>,
    looping: Vec<Journey>,
    /// By place: after how many roads the journey at hand was last there.
    visits: Vec<usize>,
}

impl<'a> Loops<'a> {
    pub(super) fn new(expansion: &'a Expansion<'a>, solution: &'a Solution) -> Self {
        let Roads { limits, places, .. } = expansion.roads;
        let limits = limits.iter().map(|(place, limit)| (*place, limit)).collect();
        let visits = vec![0; places.len()];
        Self { expansion, solution, limits, rooms: BTreeMap::new(), looping: Vec::new(), visits }
    }

    /// Takes each journey of the solution, and gives it back unless it has a loop.
    pub(super) fn sift(&mut self, journey: Journey) -> Option<Journey> {
        if !self.limits.is_empty() {
            for spot in self.spots(&journey, journey.roads.len()) {
                if matches!(spot, Spot::Place(..)) {
                    self.take_room(spot, &journey.amount);
                }
            }
        }
        if self.first_loop(&journey).is_none() {
            return Some(journey);
        }
        self.looping.push(journey);
        None
    }

    /// The journeys that had loops, with as many of those cut as there is room for.
    pub(super) fn finish(mut self) -> Vec<Journey> {
        let mut done = Vec::new();
        for _ in 0..MOST_ROUNDS {
            let (mut open, mut has_cut) = (std::mem::take(&mut self.looping), false);
            while let Some(mut journey) = open.pop() {
                let Some(ends) = self.first_loop(&journey) else {
                    done.push(journey);
                    continue;
                };
                if let Some(later) = self.cut(&mut journey, ends) {
                    open.push(later);
                    has_cut = true;
                }
                self.looping.extend((!journey.amount.is_zero()).then_some(journey));
            }
            if !has_cut {
                break;
            }
        }
        done.append(&mut self.looping);
        done
    }

    /// After how many roads it is first at a place that it comes back to, and last.
    fn first_loop(&mut self, journey: &Journey) -> Option<[usize; 2]> {
        let places = || places(self.expansion.roads, journey).enumerate();
        places().for_each(|(count, place)| self.visits[place] = count);
        places().map(|(count, place)| [count, self.visits[place]]).find(|ends| ends[0] < ends[1])
    }

    /// Takes as many off `journey` as can skip the loop by leaving later, and returns theirs.
    fn cut(&mut self, journey: &mut Journey, [first, last]: [usize; 2]) -> Option<Journey> {
        let mut later = journey.clone();
        let skipped = later.roads.drain(first..last);
        later.steps[0] +=
            skipped.map(|road| self.expansion.roads.roads[road as usize].steps).sum::<usize>();
        let (before, after) = (self.spots(journey, last), self.spots(&later, first));
        for spot in after.iter().filter(|spot| !before.contains(spot)) {
            later.amount = later.amount.min(self.room(*spot));
            if later.amount.is_zero() {
                return None;
            }
        }
        journey.amount -= &later.amount;
        before.into_iter().for_each(|spot| self.free_room(spot, &later.amount));
        after.into_iter().for_each(|spot| self.take_room(spot, &later.amount));
        Some(later)
    }

    /// What a journey takes up from its start to the end of its first `count` roads.
    fn spots(&self, journey: &Journey, count: usize) -> Vec<Spot> {
        let (roads, mut step, mut spots) = (self.expansion.roads, journey.steps[0], Vec::new());
        for (passed, place) in places(roads, journey).enumerate().take(count + 1) {
            spots.extend(
                self.limits.contains_key(&place).then_some(Spot::Place(place as u32, step as u32)),
            );
            if let Some(&road) = journey.roads[..count].get(passed) {
                spots.push(Spot::Road(road, step as u32));
                step += roads.roads[road as usize].steps;
            }
        }
        spots
    }

    fn room(&self, spot: Spot) -> Amount {
        self.rooms.get(&spot).cloned().unwrap_or_else(|| match spot {
            Spot::Place(place, _) => self.limits[&(place as usize)].clone(),
            Spot::Road(road, step) => {
                let arc = self.expansion.arc_of(road as usize, step as usize);
                let load = arc.and_then(|arc| self.solution.arc_flow(arc));
                &self.expansion.roads.roads[road as usize].capacity - &load.unwrap_or_default()
            }
        })
    }

    fn take_room(&mut self, spot: Spot, amount: &Amount) {
        self.rooms.insert(spot, &self.room(spot) - amount);
    }

    fn free_room(&mut self, spot: Spot, amount: &Amount) {
        self.rooms.insert(spot, &self.room(spot) + amount);
    }
}

fn places<'a>(roads: &'a Roads<'_>, journey: &'a Journey) -> impl Iterator<Item = usize> {
    let reached = journey.roads.iter().map(|&road| roads.roads[road as usize].ends[1]);
    std::iter::once(roads.origins[journey.sites[0]].0).chain(reached)
}
