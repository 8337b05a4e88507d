//! The page of an evacuation.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use ctmf_graph::Amount;
use ctmf_solve::Limit;
use ctmf_time::Plan;
use serde_json::Value;

use super::map::Frame;
use super::solution::focus_on;
use super::{Chart, Focus, Map, Page, Row, Table, number, opening, short, text};
use crate::evacuation::{all_by, describe_delay};
use crate::names::{capacities, describe_limit};
use crate::text::layout::brief;
use crate::{EvacuationReport, Format};

/// How many loads the slider's steps may list together, and how many arcs the routes.
const MOST_LISTED: usize = 200_000;

/// For some evenly spaced steps, how many are on each arc.
fn frames(plan: &Plan, used: usize) -> Vec<Frame> {
    let steps = plan.arrivals().len();
    let gap = steps.div_ceil((MOST_LISTED / used.max(1)).clamp(4, 400));
    let frame = |step: usize| Frame {
        text: format!("step {step}: {} arrived", short(plan.arrivals()[step].to_f64())),
        arcs: BTreeMap::new(),
        loads: Vec::new(),
    };
    let mut frames = Vec::from_iter((0..steps).step_by(gap).map(frame));
    for trip in plan.trips() {
        let (amount, ends) =
            (trip.amount().to_f64(), trip.legs().skip(1).map(|leg| leg.2).chain([trip.arrival()]));
        for ((arc, _, start), end) in trip.legs().zip(ends) {
            frames[start.div_ceil(gap)..end.max(start + 1).div_ceil(gap)]
                .iter_mut()
                .for_each(|frame| *frame.arcs.entry(arc).or_default() += amount);
        }
    }
    frames
}

pub(crate) fn page(plan: &Plan) -> io::Result<Page> {
    let problem = plan.problem();
    let mut totals = [(); 2].map(|()| vec![0.0; problem.network().arcs().len()]);
    let mut routes = vec![BTreeSet::new(); problem.commodity_count()];
    let mut taken = vec![Amount::ZERO; problem.terminal_count()];
    for trip in plan.trips() {
        let amount = trip.amount().to_f64();
        trip.legs().for_each(|leg| totals[usize::from(leg.1)][leg.0] += amount);
        taken[trip.terminal()] += &trip.amount();
        routes[trip.commodity()].extend(trip.legs().map(|leg| leg.0));
    }
    let last = plan.arrivals().len() - 1;
    let done = |own| all_by(plan, own);
    let describe = |own| match done(own) {
        Some(step) => format!("all {} have arrived by step {step}", brief(&plan.flow(own))),
        None => {
            format!("{} of {} arrive", brief(&plan.flow(own)), brief(&problem.requirement(own)))
        }
    };
    let (mut order, mut room) = (Vec::from_iter(0..problem.commodity_count()), MOST_LISTED);
    order.sort_by_cached_key(|&own| {
        std::cmp::Reverse((&problem.requirement(own) - &plan.flow(own), done(own)))
    });
    let is_anyone_stranded = order.iter().any(|&own| !plan.stranded(own).is_zero());
    let commodities = order.iter().map(|&own| {
        let (commodity, fits) = (problem.commodity(own), routes[own].len() <= room);
        let (arcs, remark) = if fits {
            (Vec::from_iter(routes[own].iter().copied()), "")
        } else {
            (Vec::new(), " Its routes are left out, to keep the page small.")
        };
        room -= arcs.len();
        let focus = Focus {
            text: format!("{}: {}.{remark}", commodity.name(), describe(own)),
            nodes: vec![commodity.node().id()],
            arcs,
            ..Focus::default()
        };
        let [half, all] = [plan.step_of(50, Some(own)), done(own)].map(Value::from);
        let amounts = [commodity.requirement(), plan.flow(own)].map(|amount| number(&amount));
        let never = is_anyone_stranded.then(|| number(&plan.stranded(own)));
        let cells = [text(&commodity.name())].into_iter().chain(amounts).chain([half, all]);
        Row { cells: cells.chain(never).collect(), focus: Some(focus) }
    });
    let capacity = capacities(problem);
    let delays = plan.delays().iter().map(|&(limit, steps)| {
        let (name, capacity) = (describe_limit(problem, limit), capacity(limit));
        let state = match limit {
            _ if capacity.is_zero() => text("closed"),
            Limit::Terminal(_) => text("used up"),
            _ => steps.into(),
        };
        Row {
            cells: vec![text(&name), state],
            focus: Some(focus_on(
                problem,
                &[limit],
                format!("{name} {}.", describe_delay(limit, &capacity, steps)),
            )),
        }
    });
    let tables = vec![
        Table::new(
            "Commodities: choose one for its routes",
            &["commodity", "total", "arrived", "half by", "all by", "never"]
                [..5 + usize::from(is_anyone_stranded)],
            commodities,
        ),
        Table::new("What holds it up", &["limit", "steps"], delays),
    ];
    let curve = Chart::of_one(
        "lines",
        "How many have arrived",
        ("step", 0),
        plan.arrivals().iter().map(|total| short(total.to_f64())).collect(),
    );

    let frames = frames(plan, totals.iter().flatten().filter(|&&total| total > 0.0).count());
    // The darkest colour is kept for those of whom some are left.
    let (colour, latest) = if order.iter().all(|&own| plan.flow(own) == problem.requirement(own)) {
        ("darker arrives later", 1.0)
    } else {
        ("darker arrives later; of the darkest, some are left", 0.6)
    };
    let map = Map::new(
        problem,
        totals,
        ["total load", "holds the clearing up", colour, "has no one"],
        |own| {
            let size = problem.requirement(own).to_f64();
            (
                size,
                size * done(own).map_or(1.0, |step| latest * (step + 1) as f64 / (last + 1) as f64),
                describe(own),
            )
        },
    );
    let used_up = problem.terminals().filter(|own| taken[own.index()] == own.capacity());
    let limits = plan
        .delays()
        .iter()
        .map(|own| own.0)
        .chain(used_up.map(|own| Limit::Terminal(own.index())));
    let mut map = map.marking(problem, limits, &taken);
    map.frames = frames;
    Ok(Page {
        headline: opening(|out| EvacuationReport::new(plan).write(Format::Table, out))?,
        map,
        charts: vec![curve],
        tables,
    })
}
