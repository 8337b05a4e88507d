//! A copy of each place and road for each step at which someone can be there and still get out.
//!
//! The nodes are the origins, then each place's copies, then those that gather arrivals. The arcs
//! come in *runs*, one for each road, origin and destination, with an arc for each step. A place that
//! is only an origin, or only an exit, needs no copies: its roads leave the origin itself, or lead
//! straight to a node that gathers.
//!
//! A *thinned* expansion has its late copies only where stragglers need them. Whoever would pass
//! a missing copy takes a *shortcut* instead, and arrives at least as soon as any route could from
//! there. So no plan is better than its best flow, and if that takes no shortcut, it is a plan.

use std::ops::Range;

use ctmf_graph::{Amount, Commodity, Network, NetworkBuilder, Problem, ProblemBuilder, Terminal};
use ctmf_solve::{Limit, Solution};

use super::roads::{NEVER, Road, Roads};
use crate::TimeError;

/// About five gigabytes.
const MOST_ARCS: usize = 60_000_000;
/// Each step is a commodity, and a figure in the result.
const MOST_STEPS: usize = 1_000_000;

/// What a run's arcs stand for.
#[derive(Clone, Copy)]
pub(super) enum Run {
    Road(usize),
    Leaving(usize),
    Arriving(usize),
}

pub(super) struct Expansion<'a> {
    pub(super) roads: &'a Roads<'a>,
    /// The last step.
    pub(super) last: usize,
    /// By place: the step by which those who pass it are out. Before `last`, if it is thinned.
    deadlines: Vec<usize>,
    /// Each place's first copy, and each run's first arc; and after them, the end.
    first_copies: Vec<usize>,
    first_arcs: Vec<usize>,
}

impl<'a> Expansion<'a> {
    /// Only counts, and refuses what is too large.
    pub(super) fn new(roads: &'a Roads<'a>, last: usize) -> Result<Self, TimeError> {
        let expansion = Self::thinned(roads, last, vec![last; roads.places.len()]);
        let excess =
            (expansion.arc_count() as f64 / MOST_ARCS as f64).max(last as f64 / MOST_STEPS as f64);
        if excess <= 1.0 {
            return Ok(expansion);
        }
        let wanted = roads.step.to_f64() * excess * 1.1;
        let power = wanted.log10().floor();
        let digit = [2.0, 5.0]
            .into_iter()
            .find(|digit| digit * 10f64.powf(power) >= wanted)
            .unwrap_or(10.0);
        let step = format!("{digit}e{power}").parse::<Amount>().unwrap_or_default();
        let advice = if last < NEVER {
            format!("a step of {step} would fit")
        } else {
            format!("the step must be {step} at least")
        };
        Err(TimeError::TooLarge(format!(
            "over {last} steps the expanded network would have {} arcs, and the limits are {MOST_STEPS} steps and {MOST_ARCS} arcs; {advice}, or a nearer horizon",
            expansion.arc_count()
        )))
    }

    /// Only counts. With `deadlines` before `last`, it is for [`Expansion::by_arrival`] alone.
    pub(super) fn thinned(roads: &'a Roads<'a>, last: usize, deadlines: Vec<usize>) -> Self {
        let mut expansion = Self {
            roads,
            last,
            deadlines,
            first_copies: vec![roads.origins.len()],
            first_arcs: vec![0],
        };
        for place in 0..roads.places.len() {
            expansion.first_copies.push(
                expansion.first_copies[place].saturating_add(expansion.steps_at(place).len()),
            );
        }
        for run in 0..roads.roads.len() + roads.origins.len() + roads.destinations.len() {
            expansion.first_arcs.push(
                expansion.first_arcs[run]
                    .saturating_add(expansion.steps_of(expansion.run(run)).len()),
            );
        }
        expansion
    }

    pub(super) fn arc_count(&self) -> usize {
        self.first_arcs[self.first_arcs.len() - 1]
    }

    /// What solving it is called in a report of progress.
    pub(super) fn task(&self) -> String {
        format!(
            "solving {} steps, with {:.1} million arcs",
            self.last,
            self.arc_count() as f64 / 1e6
        )
    }

    /// The steps at which someone can be at `place`.
    fn window(&self, place: usize) -> Range<usize> {
        self.roads.window(self.roads.distances[0][place], 0, place, self.deadlines[place])
    }

    /// The first step at which `road` is a shortcut.
    fn first_shortcut(&self, road: &Road) -> usize {
        if self.roads.lone_destinations[road.ends[1]].is_some() {
            return usize::MAX;
        }
        self.window(road.ends[1]).end.saturating_sub(road.steps)
    }

    fn steps_at(&self, place: usize) -> Range<usize> {
        let lone = self.roads.lone_origins[place].or(self.roads.lone_destinations[place]);
        if lone.is_some() { 0..0 } else { self.window(place) }
    }

    pub(super) fn run(&self, run: usize) -> Run {
        match run.checked_sub(self.roads.roads.len()) {
            None => Run::Road(run),
            Some(site) => {
                site.checked_sub(self.roads.origins.len()).map_or(Run::Leaving(site), Run::Arriving)
            }
        }
    }

    fn steps_of(&self, run: Run) -> Range<usize> {
        match run {
            Run::Road(road) => {
                let road = &self.roads.roads[road];
                let there = self.window(road.ends[0]);
                let open = self.roads.window(there.start, road.steps, road.ends[1], self.last);
                open.start..open.end.min(there.end)
            }
            Run::Leaving(origin) => self.steps_at(self.roads.origins[origin].0),
            Run::Arriving(destination) => self.steps_at(self.roads.destinations[destination].0),
        }
    }

    /// Each run's arcs, and the step at which the first is entered.
    pub(super) fn runs(
        &self,
    ) -> impl DoubleEndedIterator<Item = (Range<usize>, usize)> + ExactSizeIterator {
        let arcs = self.first_arcs.windows(2).map(|ends| ends[0]..ends[1]).enumerate();
        arcs.map(|(run, arcs)| (arcs, self.steps_of(self.run(run)).start))
    }

    /// What an arc stands for, and the step at which it is entered.
    pub(super) fn meaning(&self, arc: usize) -> (Run, usize) {
        let index = self.first_arcs.partition_point(|&first| first <= arc) - 1;
        let run = self.run(index);
        (run, self.steps_of(run).start + arc - self.first_arcs[index])
    }

    /// The destination and the step at which those arrive who enter `run` at `step`, if it ends there.
    pub(super) fn arrival(&self, (run, step): (Run, usize)) -> Option<(usize, usize)> {
        match run {
            Run::Road(road) => {
                let road = &self.roads.roads[road];
                Some((self.roads.lone_destinations[road.ends[1]]?, step + road.steps))
            }
            Run::Leaving(_) => None,
            Run::Arriving(destination) => Some((destination, step)),
        }
    }

    /// The arc of a road that is entered at `step`, if it has one.
    pub(super) fn arc_of(&self, road: usize, step: usize) -> Option<usize> {
        let steps = self.steps_of(Run::Road(road));
        steps.contains(&step).then(|| self.first_arcs[road] + step - steps.start)
    }

    /// Whether some of the flow takes a shortcut, and so is no plan.
    pub(super) fn takes_shortcut(&self, solution: &Solution) -> bool {
        let on_roads = self.roads.roads.iter().enumerate().flat_map(|(own, road)| {
            let steps = self.steps_of(Run::Road(own));
            let count = (self.first_shortcut(road).max(steps.start)..steps.end).len();
            self.first_arcs[own + 1] - count..self.first_arcs[own + 1]
        });
        let from_origins = self.arc_count()..solution.problem().network().arcs().len();
        on_roads
            .chain(from_origins)
            .filter_map(|arc| solution.arc_flow(arc))
            .any(|flow| !flow.is_zero())
    }

    /// The first node after the copies.
    pub(super) fn gatherers(&self) -> usize {
        self.first_copies[self.roads.places.len()]
    }

    /// With `count` nodes that gather arrivals, of which `gatherer` picks one by destination and step.
    fn builder(
        &self,
        count: usize,
        gatherer: impl Fn(usize, usize) -> usize,
    ) -> Result<ProblemBuilder, TimeError> {
        let (roads, mut network) = (self.roads, NetworkBuilder::new(self.gatherers() + count));
        network.reserve(self.arc_count() + roads.origins.len());
        let copy = |place: usize, step: usize| {
            roads.lone_origins[place]
                .unwrap_or_else(|| self.first_copies[place] + step - roads.distances[0][place])
        };
        let arrival = |own: usize, step: usize| self.gatherers() + gatherer(own, step);
        for run in (0..self.first_arcs.len() - 1).map(|run| self.run(run)) {
            let mut steps = self.steps_of(run);
            match run {
                Run::Road(road) => {
                    let road = &roads.roads[road];
                    let ([from, to], first_shortcut) = (road.ends, self.first_shortcut(road));
                    steps.try_for_each(|step| {
                        let head = if let Some(own) = roads.lone_destinations[to] {
                            arrival(own, step + road.steps)
                        } else if step < first_shortcut {
                            copy(to, step + road.steps)
                        } else {
                            arrival(0, step + road.steps + roads.distances[1][to])
                        };
                        network.add_arc(copy(from, step), head, &road.capacity).map(drop)
                    })
                }
                Run::Leaving(own) => steps.try_for_each(|step| {
                    network
                        .add_arc(own, copy(roads.origins[own].0, step), Amount::UNLIMITED)
                        .map(drop)
                }),
                Run::Arriving(own) => steps.try_for_each(|step| {
                    let tail = copy(roads.destinations[own].0, step);
                    network.add_arc(tail, arrival(own, step), Amount::UNLIMITED).map(drop)
                }),
            }?;
        }
        for (own, &(place, _)) in roads.origins.iter().enumerate() {
            if self.deadlines[place] < self.last && roads.distances[1][place] < NEVER {
                network.add_arc(own, arrival(0, self.deadlines[place] + 1), Amount::UNLIMITED)?;
            }
        }
        let network: Network = network.build()?;
        let limits = roads.limits.iter().flat_map(|(place, limit)| {
            self.steps_at(*place).map(move |step| (copy(*place, step), limit))
        });
        Ok(limits.fold(Problem::builder(network), |builder, (node, limit)| {
            builder.node_capacity(node, limit)
        }))
    }

    /// `problem`, which is of this expansion, with a cost for each step until an arrival, and far
    /// behind that, if `counts_driving`, for each step on a road.
    pub(super) fn timed(
        &self,
        problem: Problem,
        counts_driving: bool,
    ) -> Result<Problem, TimeError> {
        // No exchange of routes saves as much driving as there is on all arcs together.
        let lead =
            if counts_driving { self.arc_count() as u64 * (self.last as u64 + 1) } else { 1 };
        Ok(problem.with_arc_costs(|arc| {
            let meaning = self.meaning(arc);
            let driving = match meaning.0 {
                Run::Road(road) if counts_driving => self.roads.roads[road].steps,
                _ => 0,
            };
            self.arrival(meaning).map_or(0, |(_, step)| lead * step as u64) + driving as u64
        })?)
    }

    /// The problem's own commodities and terminals.
    pub(super) fn by_weight(&self) -> Result<Problem, TimeError> {
        let builder = self.builder(self.roads.destinations.len(), |own, _| own)?;
        Ok(self.roads.add_sites(builder, |own| own, |own| self.gatherers() + own).build()?)
    }

    /// Each origin is a source of its `people`, and each step a commodity: the earlier, the heavier.
    pub(super) fn by_arrival(&self, people: &[Amount]) -> Result<Problem, TimeError> {
        // A step asks for no more than could arrive in it, as what it is offered must be taken back.
        // Shortcuts could bring more, and must not go unused for want of room.
        let more = Amount::from(u8::from(self.deadlines.iter().any(|&own| own < self.last)));
        let steps =
            self.roads.most_arriving(people, self.last).into_iter().zip(0..).map(|(most, step)| {
                Commodity::new(self.gatherers() + step).priority(step).requirement(&most + &more)
            });
        let builder = self.builder(self.last + 1, |_, step| step)?.commodities(steps);
        // A problem needs a source, even if no one is there.
        let sources = people.iter().chain(people.is_empty().then_some(&Amount::ZERO)).enumerate();
        Ok(sources
            .fold(builder, |builder, (own, people)| {
                builder.source(Terminal::new(own).capacity(people))
            })
            .build()?)
    }

    pub(super) fn arrived_at(&self, destination: usize, solution: &Solution) -> Amount {
        let run = self.roads.roads.len() + self.roads.origins.len() + destination;
        (self.first_arcs[run]..self.first_arcs[run + 1])
            .filter_map(|arc| solution.arc_flow(arc))
            .sum()
    }

    /// The problem's own limit that one of [`Expansion::by_weight`] is a copy of.
    pub(super) fn limit_of(&self, limit: Limit) -> Option<Limit> {
        match limit {
            Limit::Arc(arc) => {
                let (Run::Road(road), _) = self.meaning(arc) else { return None };
                let (arc, is_against) = self.roads.legs[self.roads.roads[road].narrowest].arc?;
                let is_uneven = self.roads.problem.network().arc(arc)?.reverse_capacity().is_some();
                Some(if is_against && is_uneven { Limit::Reverse(arc) } else { Limit::Arc(arc) })
            }
            Limit::Node(node) => Some(Limit::Node(
                self.roads.places[self.first_copies.partition_point(|&first| first <= node) - 1],
            )),
            limit => Some(limit),
        }
    }
}
