//! The result of an evacuation.

use std::collections::BTreeMap;
use std::sync::Arc;

use ctmf_graph::{Amount, Problem};
use ctmf_solve::{Limit, Solution};

use super::expansion::Expansion;
use super::loops::{Journey, Loops};
use super::routes::{self, Route};
use super::trip::{Course, Trip};

/// Who is out by when, as [`Evacuation::solve`](crate::Evacuation::solve) finds it. All goes by index.
///
/// An amount that is no finite decimal is cut after about 15 digits.
#[derive(Clone, Debug)]
pub struct Plan {
    problem: Problem,
    step: Amount,
    arrivals: Vec<Amount>,
    is_cleared: bool,
    is_earliest: bool,
    /// By commodity.
    groups: Vec<Group>,
    curve: Curve,
    rounding: Amount,
    trips: Vec<Trip>,
    pub(super) delays: Vec<(Limit, usize)>,
}

#[derive(Clone, Debug)]
struct Group {
    flow: Amount,
    stranded: Amount,
    curve: Curve,
}

/// Arrivals before they are divided by the time of the rates, so that they compare exactly.
#[derive(Clone, Debug)]
struct Curve {
    /// The running total at some steps, among them each at which it grows.
    totals: Vec<(usize, Amount)>,
    /// Those who can get out.
    whole: Amount,
}

impl Curve {
    /// `whole` is needed only if some who can get out are not among the `arrivals`.
    fn new(arrivals: BTreeMap<usize, Amount>, whole: Option<&Amount>) -> Self {
        let mut total = Amount::ZERO;
        let add = |(step, amount): (usize, Amount)| {
            total += &amount;
            (step, total.clone())
        };
        let totals = arrivals.into_iter().map(add).collect();
        Self { totals, whole: whole.cloned().unwrap_or(total) }
    }
}

impl Plan {
    /// `ever` is what each commodity would get with no end to the time.
    pub(super) fn new(
        expansion: &Expansion<'_>,
        solution: Solution,
        is_earliest: bool,
        ever: &[Amount],
        has_trips: bool,
    ) -> Self {
        let (roads, problem) = (expansion.roads, expansion.roads.problem);
        let people = |amount: &Amount| {
            let places =
                amount.decimals() + 15 + roads.per.to_f64().log10().clamp(0.0, 400.0) as u32;
            if *roads.per == Amount::ONE {
                amount.clone()
            } else {
                amount.divided_by(roads.per, places).unwrap_or_default()
            }
        };
        let added = |road| {
            let arcs = roads.legs_of(road).filter_map(|leg| Some((leg.arc?.0, leg.steps)));
            arcs.map(|(arc, steps)| &(roads.step * &steps.into()) - &roads.times[arc]).sum()
        };
        let added: Vec<Amount> = roads.roads.iter().map(added).collect();
        let roughly_added = Vec::from_iter(added.iter().map(Amount::to_f64));
        let (mut groups, mut all) =
            (vec![BTreeMap::<usize, Amount>::new(); ever.len()], BTreeMap::<usize, Amount>::new());
        let (mut journeys, mut rounding, mut most_added) =
            (Vec::new(), Amount::ZERO, f64::MIN_POSITIVE);
        let parties =
            |sites: [usize; 2]| if problem.has_sources() { [sites[1], sites[0]] } else { sites };
        let (mut loops, mut taken) = (Loops::new(expansion, &solution), Vec::new());
        routes::for_each(expansion, &solution, &roughly_added, |route| {
            let Route { ref amount, sites, steps, .. } = route;
            *groups[parties(sites)[0]].entry(steps[1]).or_default() += amount;
            if has_trips {
                // A list that grows and then shrinks would leave a gap in memory for each journey.
                taken.clear();
                taken.extend(route.roads().map(|road| road as u32));
                let roads = taken.clone();
                let journey = Journey { amount: amount.clone(), sites, steps, roads };
                journeys.extend(loops.sift(journey));
            }
            // Exact sums are slow, and only those near the largest can matter.
            if route.length >= most_added * (1.0 - 1e-6) {
                let own: Amount = route.roads().map(|road| &added[road]).sum();
                rounding = own.max(std::mem::take(&mut rounding));
                most_added = most_added.max(route.length);
            }
        });
        groups.iter().flatten().for_each(|(step, amount)| *all.entry(*step).or_default() += amount);
        journeys.extend(loops.finish());
        drop(solution);
        let courses = if has_trips { Course::of_each(roads) } else { Arc::default() };
        let trip = |Journey { amount, sites, steps, roads: taken }| {
            // A round trip from a zone that takes no time costs no more than staying there.
            let ends = [roads.origins[sites[0]].0, roads.destinations[sites[1]].0];
            let stays = steps[0] == steps[1] && roads.places[ends[0]] == roads.places[ends[1]];
            let (roads, courses) =
                (if stays { Box::default() } else { taken.into() }, courses.clone());
            let [commodity, terminal] = parties(sites);
            Trip { commodity, terminal, amount: people(&amount), steps, roads, courses }
        };
        let mut trips = Vec::from_iter(journeys.into_iter().map(trip));
        trips.sort_by_key(|trip| (trip.commodity, trip.steps));

        let is_cleared = all.values().sum::<Amount>() == ever.iter().sum();
        let last =
            if is_cleared { all.keys().last().copied().unwrap_or(0) } else { expansion.last };
        (0..=last).for_each(|step| _ = all.entry(step).or_default());
        // Where room is short, the plan decides who is left.
        let curve_of =
            |arrivals, ever: &Amount| Curve::new(arrivals, (!is_cleared).then_some(ever));
        let group = |(commodity, arrivals): (usize, _)| {
            let curve = curve_of(arrivals, &ever[commodity]);
            let flow = curve.totals.last().map(|last| people(&last.1)).unwrap_or_default();
            let left = &(&problem.requirement(commodity) * roads.per) - &curve.whole;
            Group { flow, stranded: people(&left), curve }
        };
        let curve = curve_of(all, &ever.iter().sum());
        Self {
            problem: problem.clone(),
            step: roads.step.clone(),
            arrivals: curve.totals.iter().map(|own| people(&own.1)).collect(),
            groups: groups.into_iter().enumerate().map(group).collect(),
            curve,
            delays: Vec::new(),
            is_cleared,
            is_earliest,
            rounding,
            trips,
        }
    }

    /// The problem that was solved.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// How long a step lasts.
    pub fn step(&self) -> Amount {
        self.step.clone()
    }

    /// How many have arrived by each step from 0, up to the clearing or the horizon.
    pub fn arrivals(&self) -> &[Amount] {
        &self.arrivals
    }

    /// The first step by which all who can ever get out are out; `None` if the horizon comes first.
    pub fn cleared(&self) -> Option<usize> {
        self.is_cleared.then(|| self.arrivals.len() - 1)
    }

    /// Whether at every step as many have arrived as any plan could get out by then. Where the room
    /// at destinations is limited, only the last step is sure to be so.
    pub fn is_earliest(&self) -> bool {
        self.is_earliest
    }

    /// How many of a commodity get out.
    pub fn flow(&self, commodity: usize) -> Amount {
        self.groups[commodity].flow.clone()
    }

    /// How many of a commodity have no route, or find no room, however long it takes.
    pub fn stranded(&self, commodity: usize) -> Amount {
        self.groups[commodity].stranded.clone()
    }

    /// The first step by which `percent` of those who can get out are out: of one commodity, or of
    /// all. `None` if the horizon comes first, or if no one can.
    pub fn step_of(&self, percent: u8, commodity: Option<usize>) -> Option<usize> {
        let Curve { totals, whole } = commodity.map_or(&self.curve, |own| &self.groups[own].curve);
        let is_enough =
            |total: &Amount| !total.is_zero() && total * &100.into() >= whole * &percent.into();
        totals.iter().find(|own| is_enough(&own.1)).map(|own| own.0)
    }

    /// Rounding up to whole steps adds no more time than this to any route of the plan.
    pub fn rounding(&self) -> Amount {
        self.rounding.clone()
    }

    /// Who leaves when, by which arcs; by commodity and then by step. Empty unless asked for.
    pub fn trips(&self) -> &[Trip] {
        &self.trips
    }

    /// What holds the clearing up, or the total at the horizon: the limits of the nearest cuts one
    /// step before, each with the number of steps in which it is full there. Empty unless asked for.
    pub fn delays(&self) -> &[(Limit, usize)] {
        &self.delays
    }
}
