//! A problem as one-way roads of whole steps, from origins to destinations.
//!
//! Capacities are multiplied by the step, and people by the time that rates are for. So nothing is
//! divided until the end.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::Range;

use ctmf_graph::{Amount, Commodity, Problem, ProblemBuilder, Terminal};

/// More steps than any expansion has, and few enough to add up.
pub(super) const NEVER: usize = 1 << 30;

#[derive(Clone)]
pub(super) struct Road {
    pub(super) ends: [usize; 2],
    pub(super) capacity: Amount,
    pub(super) steps: usize,
    /// Its first and last leg, and the first that has its capacity.
    pub(super) legs: [usize; 2],
    pub(super) narrowest: usize,
}

/// One direction of an arc, as part of a road.
#[derive(Clone)]
pub(super) struct Leg {
    /// The arc, and whether this is its second direction. None for the way within a zone.
    pub(super) arc: Option<(usize, bool)>,
    pub(super) steps: usize,
    pub(super) next: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Roads<'a> {
    pub(super) problem: &'a Problem,
    pub(super) times: &'a [Amount],
    pub(super) step: &'a Amount,
    pub(super) per: &'a Amount,
    /// The problem's node that each place is. A zone is mostly two: one to leave, and one to arrive at.
    pub(super) places: Vec<usize>,
    pub(super) limits: Vec<(usize, Amount)>,
    pub(super) roads: Vec<Road>,
    pub(super) legs: Vec<Leg>,
    /// Each with its place, and what it has or can take.
    pub(super) origins: Vec<(usize, Amount)>,
    pub(super) destinations: Vec<(usize, Amount)>,
    /// By place: the fewest steps from an origin, and to a destination.
    pub(super) distances: [Vec<usize>; 2],
    /// By place: the origin that is all there is to it, as nothing else starts, ends or is limited
    /// there and no road leads to it.
    pub(super) lone_origins: Vec<Option<usize>>,
    /// By place: the destination that is all there is to it, as it has room for all.
    pub(super) lone_destinations: Vec<Option<usize>>,
}

impl<'a> Roads<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        times: &'a [Amount],
        step: &'a Amount,
        per: &'a Amount,
    ) -> Self {
        let network = problem.network();
        let mut places = Vec::from_iter(0..network.nodes().last().map_or(0, |last| last + 1));
        let commodities =
            problem.commodities().map(|own| (own.node().id(), &own.requirement() * per)).collect();
        let terminals =
            problem.terminals().map(|own| (own.node().id(), &own.capacity() * per)).collect();
        let (origins, mut destinations): (Vec<_>, Vec<_>) =
            if problem.has_sources() { (terminals, commodities) } else { (commodities, terminals) };

        let (mut entrances, mut roads, mut legs) = (places.clone(), Vec::new(), Vec::new());
        let mut add = |ends, capacity, steps, arc| {
            roads.push(Road {
                ends,
                capacity,
                steps,
                legs: [legs.len(); 2],
                narrowest: legs.len(),
            });
            legs.push(Leg { arc, steps, next: None });
        };
        // No one passes an unlimited terminal or source. So there a zone with a capacity can stay one
        // place, as it must for those who start and those who end there to share that.
        let capacities = || problem.node_capacities().filter(|own| !own.1.is_unlimited());
        let ample = problem.terminals().filter(|own| own.capacity().is_unlimited());
        let ample: HashSet<usize> = ample.map(|own| own.node().id()).collect();
        let whole: HashSet<usize> =
            capacities().map(|own| own.0).filter(|node| ample.contains(node)).collect();
        let zones = network.node_refs().filter(|node| node.is_zone()).map(|node| node.id());
        for zone in zones.filter(|zone| !whole.contains(zone)) {
            entrances[zone] = places.len();
            add([zone, places.len()], Amount::UNLIMITED, 0, None);
            places.push(zone);
        }
        destinations.iter_mut().for_each(|site| site.0 = entrances[site.0]);
        let mut limits = Vec::new();
        for (node, limit) in capacities() {
            limits.extend((entrances[node] != node).then(|| (entrances[node], &limit * step)));
            limits.push((node, &limit * step));
        }
        for arc in network.arc_refs().filter(|arc| arc.from().id() != arc.to().id()) {
            let (time, [from, to]) = (&times[arc.id()], [arc.from().id(), arc.to().id()]);
            let whole = time.divided_by(step, 0).unwrap_or_default();
            let steps = whole.to_f64().min(NEVER as f64 - 2.0) as usize
                + usize::from(&whole * step < *time);
            let against = arc.is_two_way().then(|| {
                (
                    [to, entrances[from]],
                    arc.reverse_capacity().unwrap_or_else(|| arc.capacity()),
                    true,
                )
            });
            for (ends, capacity, is_against) in
                [([from, entrances[to]], arc.capacity(), false)].into_iter().chain(against)
            {
                if !capacity.is_zero() {
                    add(ends, &capacity * step, steps, Some((arc.id(), is_against)));
                }
            }
        }

        // No one gains by passing an origin that has enough for all, or a destination with room for all.
        let [is_spring, is_exit] = [&origins, &destinations].map(|sites| {
            let mut is_ample = vec![false; places.len()];
            let ample = sites.iter().filter(|site| site.1.is_unlimited());
            ample.for_each(|site| is_ample[site.0] = true);
            is_ample
        });
        roads.retain(|road| !is_exit[road.ends[0]] && !is_spring[road.ends[1]]);
        let measure = |roads: &[Road]| {
            [(&origins, 0), (&destinations, 1)]
                .map(|(sites, end)| distances(places.len(), roads, sites, end))
        };
        let [early, late] = measure(&roads);
        roads.retain(|road| early[road.ends[0]] < NEVER && late[road.ends[1]] < NEVER);
        let mut pinned = vec![false; places.len()];
        origins.iter().chain(&destinations).chain(&limits).for_each(|own| pinned[own.0] = true);
        super::simplify::simplify(&mut roads, &mut legs, &pinned);
        roads.sort_by_key(|road| road.ends);
        let distances = measure(&roads);
        let sites = origins.iter().chain(&destinations).chain(&limits).map(|site| site.0);
        let uses = sites.clone().chain(roads.iter().map(|road| road.ends[1]));
        let lone_origins = lone_sites(places.len(), &origins, uses);
        let limited = (0..places.len()).filter(|&place| !is_exit[place]);
        let lone_destinations = lone_sites(places.len(), &destinations, sites.chain(limited));
        Self {
            problem,
            times,
            step,
            per,
            places,
            limits,
            roads,
            legs,
            origins,
            destinations,
            distances,
            lone_origins,
            lone_destinations,
        }
    }

    /// The steps at which a way of `steps` to the place `to` can be entered, from `first` on, by
    /// someone who is to be out by `last`.
    pub(super) fn window(
        &self,
        first: usize,
        steps: usize,
        to: usize,
        last: usize,
    ) -> Range<usize> {
        first..(last + 1).saturating_sub(steps + self.distances[1][to])
    }

    /// The steps that the roads at these positions take together.
    pub(super) fn steps_along(&self, route: &[usize]) -> usize {
        route.iter().fold(0, |sum, &road| sum.saturating_add(self.roads[road].steps))
    }

    /// What each origin has.
    pub(super) fn people(&self) -> Vec<Amount> {
        self.origins.iter().map(|site| site.1.clone()).collect()
    }

    /// By step up to `last`: no more of `people` arrive in it, if all arrive as early as they can.
    pub(super) fn most_arriving(&self, people: &[Amount], last: usize) -> Vec<Amount> {
        let mut is_end = vec![false; self.places.len()];
        self.destinations.iter().for_each(|site| is_end[site.0] = true);
        let there = self.origins.iter().zip(people).filter(|(site, _)| is_end[site.0]);
        let mut always: Amount = there.map(|(_, people)| people).sum();
        let mut direct = vec![Amount::ZERO; last + 1];
        for road in self.roads.iter().filter(|road| is_end[road.ends[1]]) {
            let [from, to] = road.ends;
            let Some(origin) = self.lone_destinations[to].and(self.lone_origins[from]) else {
                always += &road.capacity;
                continue;
            };
            // Such a road is full until no one is left. Often it is a zone's, and very wide.
            let mut left = people[origin].clone();
            for most in direct.iter_mut().skip(road.steps) {
                let arriving = (&left).min(&road.capacity).clone();
                *most += &arriving;
                left -= &arriving;
            }
        }
        let everyone: Amount = people.iter().sum();
        direct.iter().map(|direct| (direct + &always).min(everyone.clone())).collect()
    }

    /// Each commodity's place, and what it asks for.
    pub(super) fn groups(&self) -> &[(usize, Amount)] {
        if self.problem.has_sources() { &self.destinations } else { &self.origins }
    }

    /// These roads, with each commodity asking for just so much.
    pub(super) fn asking(&self, amounts: impl IntoIterator<Item = Amount>) -> Self {
        let mut roads = self.clone();
        let groups =
            if self.problem.has_sources() { &mut roads.destinations } else { &mut roads.origins };
        groups.iter_mut().zip(amounts).for_each(|(site, amount)| site.1 = amount);
        roads
    }

    /// Whether every destination can take everyone.
    pub(super) fn has_room(&self) -> bool {
        self.destinations.iter().all(|site| site.1.is_unlimited())
    }

    /// The legs of `road`, in order.
    pub(super) fn legs_of(&self, road: &Road) -> impl Iterator<Item = &Leg> {
        std::iter::successors(Some(&self.legs[road.legs[0]]), |leg| Some(&self.legs[leg.next?]))
    }

    /// Adds the commodities and the terminals, with the node of each origin and each destination.
    pub(super) fn add_sites(
        &self,
        builder: ProblemBuilder,
        origin: impl Fn(usize) -> usize,
        destination: impl Fn(usize) -> usize,
    ) -> ProblemBuilder {
        let origins = Vec::from_iter(
            self.origins.iter().enumerate().map(|(own, site)| (origin(own), &site.1)),
        );
        let destinations = Vec::from_iter(
            self.destinations.iter().enumerate().map(|(own, site)| (destination(own), &site.1)),
        );
        let (commodities, terminals) = if self.problem.has_sources() {
            (destinations, origins)
        } else {
            (origins, destinations)
        };
        let commodities =
            commodities.into_iter().zip(self.problem.commodities()).map(|((node, amount), own)| {
                let commodity = Commodity::new(node).name(own.name()).requirement(amount);
                if self.problem.has_priorities() {
                    // Rank 0 is kept for those who are out already.
                    commodity.priority(&own.weight() + &Amount::ONE)
                } else {
                    commodity.weight(own.weight())
                }
            });
        let terminals =
            terminals.into_iter().map(|(node, amount)| Terminal::new(node).capacity(amount));
        terminals.fold(builder.commodities(commodities), |builder, own| {
            if self.problem.has_sources() { builder.source(own) } else { builder.terminal(own) }
        })
    }
}

/// By place, the one of `sites` there, if `uses` names that place just once.
fn lone_sites(
    places: usize,
    sites: &[(usize, Amount)],
    uses: impl Iterator<Item = usize>,
) -> Vec<Option<usize>> {
    let (mut counts, mut lone) = (vec![0; places], vec![None; places]);
    uses.for_each(|place| counts[place] += 1);
    for (site, &(place, _)) in sites.iter().enumerate() {
        lone[place] = (counts[place] == 1).then_some(site);
    }
    lone
}

/// The fewest steps to each place from `sites`, along roads from their `end` to the other.
pub(super) fn distances(
    places: usize,
    roads: &[Road],
    sites: &[(usize, Amount)],
    end: usize,
) -> Vec<usize> {
    let starts = sites.iter().filter(|site| !site.1.is_zero()).map(|site| (site.0, 0));
    distances_from(places, roads.iter(), starts, end)
}

/// The same from `starts`, each a place and the step at which it is left.
pub(super) fn distances_from<'a>(
    places: usize,
    roads: impl Iterator<Item = &'a Road>,
    starts: impl Iterator<Item = (usize, usize)>,
    end: usize,
) -> Vec<usize> {
    // Each place's roads are a list, linked by their positions in `onward`.
    let (mut firsts, mut onward) = (vec![usize::MAX; places], Vec::new());
    for road in roads {
        let next = std::mem::replace(&mut firsts[road.ends[end]], onward.len());
        onward.push([road.ends[1 - end], road.steps, next]);
    }
    let (mut distances, mut queue) = (vec![NEVER; places], BinaryHeap::new());
    let reach =
        |distances: &mut [usize], queue: &mut BinaryHeap<_>, (place, step): (usize, usize)| {
            if step < distances[place] {
                distances[place] = step;
                queue.push(Reverse((step, place)));
            }
        };
    starts.for_each(|start| reach(&mut distances, &mut queue, start));
    while let Some(Reverse((distance, place))) = queue.pop() {
        let mut link = if distance == distances[place] { firsts[place] } else { usize::MAX };
        while let Some(&[other, steps, next]) = onward.get(link) {
            reach(&mut distances, &mut queue, (other, distance + steps));
            link = next;
        }
    }
    distances
}
