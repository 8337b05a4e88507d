//! The plan of an evacuation.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_io::{Wording, printable};
use ctmf_solve::Limit;
use ctmf_time::{Plan, Trip};

use crate::Format;
use crate::json::{FORMAT, Json, write_limit};
use crate::names::{arc_ends, arc_of, capacities, describe_limit, ranking_word, terminal_word};
use crate::sheet::{name_cell, write_row};
use crate::text::layout::{SHOWN_ROWS, brief, counted, listed, write_table};

const MARKS: [(&str, u8); 3] = [("half", 50), ("90%", 90), ("99%", 99)];
/// How many points of the curve the text shows.
const CURVE_ROWS: usize = 10;

/// The step by which all of a commodity are out, if none is left behind.
pub(crate) fn all_by(plan: &Plan, commodity: usize) -> Option<usize> {
    plan.step_of(100, Some(commodity)).filter(|_| plan.stranded(commodity).is_zero())
}

/// How many never get out for want of a route, and for want of room.
fn stranded_by_cause(plan: &Plan) -> [Amount; 2] {
    let mut stranded = [Amount::ZERO; 2];
    if (0..plan.problem().commodity_count()).all(|own| plan.stranded(own).is_zero()) {
        return stranded;
    }
    for (commodity, has_route) in crate::reach::with_route(plan.problem()).into_iter().enumerate() {
        stranded[usize::from(has_route)] += &plan.stranded(commodity);
    }
    stranded
}

pub(crate) fn describe_delay(limit: Limit, capacity: &Amount, steps: usize) -> String {
    match limit {
        _ if capacity.is_zero() => "is closed".into(),
        Limit::Terminal(_) => "is used up".into(),
        _ => format!("is a bottleneck for {}", counted(steps, "step")),
    }
}

/// A plan, and what to say of it. Arcs and paths need a plan that has its trips.
#[derive(Clone, Debug)]
#[must_use]
pub struct EvacuationReport<'a> {
    plan: &'a Plan,
    arcs: bool,
    paths: bool,
    all: bool,
    wording: Wording,
    about: Vec<String>,
}

impl<'a> EvacuationReport<'a> {
    /// A report of the curve, each commodity's times, and the delays if the plan has them.
    pub fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            arcs: false,
            paths: false,
            all: false,
            wording: Wording::Command,
            about: Vec::new(),
        }
    }

    /// Sets whether it has each arc's load over time.
    pub fn arcs(self, arcs: bool) -> Self {
        Self { arcs, ..self }
    }

    /// Sets whether it has the trips.
    pub fn paths(self, paths: bool) -> Self {
        Self { paths, ..self }
    }

    /// Sets how the text for people names options.
    pub fn wording(self, wording: Wording) -> Self {
        Self { wording, ..self }
    }

    /// Sets whether the text has every row, where it would show the first few.
    pub fn all(mut self, all: bool) -> Self {
        self.all = all;
        self
    }

    /// Adds lines that tell the reader of a page which inputs, options and notes it rests on.
    pub fn about(mut self, lines: Vec<String>) -> Self {
        self.about = lines;
        self
    }

    /// Writes the report. CSV has the trips if asked for, else the loads if asked for, else the curve.
    ///
    /// # Errors
    /// If `out` fails, or `format` is [`Format::Dot`].
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        match format {
            Format::Table => self.write_text(&mut out),
            Format::Json => Json::document(&mut out, 2, |json| self.write_json(json)),
            Format::Html => crate::html::of_evacuation(self.plan)?.write(
                self.plan.problem(),
                &self.about,
                &mut out,
            ),
            Format::Csv => self.write_sheet(&mut out),
            _ => Err(io::Error::other("an evacuation has no Graphviz picture")),
        }
    }

    /// For each arc in turn, by direction: what enters at each step that has any. Those of all arcs at
    /// once would take twice the memory of the legs.
    fn loads(&self) -> impl Iterator<Item = [BTreeMap<usize, Amount>; 2]> {
        let trips = self.plan.trips();
        let mut counts = vec![0; self.plan.problem().network().arcs().len()];
        trips.iter().flat_map(Trip::legs).for_each(|(arc, ..)| counts[arc] += 1);
        let mut legs = Vec::from_iter(counts.into_iter().map(Vec::with_capacity));
        for (trip, position) in trips.iter().zip(0u32..) {
            let note = |(arc, is_against, step): (usize, bool, usize)| {
                legs[arc].push((position, 2 * step as u32 + u32::from(is_against)));
            };
            trip.legs().for_each(note);
        }
        legs.into_iter().map(|legs| {
            let mut loads = [const { BTreeMap::new() }; 2];
            for (trip, entry) in legs {
                let load = loads[entry as usize % 2].entry(entry as usize / 2).or_default();
                *load += &trips[trip as usize].amount();
            }
            loads
        })
    }

    fn nodes_of(&self, trip: &Trip) -> Vec<Cow<'a, str>> {
        let problem = self.plan.problem();
        let start = if problem.has_sources() {
            problem.terminal(trip.terminal()).node()
        } else {
            problem.commodity(trip.commodity()).node()
        };
        let heads = trip.legs().map(|(arc, is_against, _)| {
            if is_against { arc_of(problem, arc).from() } else { arc_of(problem, arc).to() }
        });
        std::iter::once(start).chain(heads).map(|node| node.name()).collect()
    }

    fn write_json(&self, json: &mut Json<'_>) -> io::Result<()> {
        let (plan, problem) = (self.plan, self.plan.problem());
        let write_marks = |json: &mut Json<'_>, commodity| {
            json.key("out_by")?.object(|json| {
                [50, 90, 99, 100].into_iter().try_for_each(|percent| {
                    json.member(&percent.to_string(), plan.step_of(percent, commodity))
                })
            })
        };
        json.member("format", FORMAT)?;
        json.member("step", plan.step())?;
        json.member("cleared", plan.cleared())?;
        json.member("earliest", plan.is_earliest())?;
        json.member("rounding", plan.rounding())?;
        write_marks(json, None)?;
        json.scalars("arrivals", plan.arrivals().iter().cloned())?;
        let mut trips = plan.trips().iter().peekable();
        json.objects("commodities", problem.commodities(), |json, own| {
            json.member("name", own.name())?;
            json.member("node", own.node().name())?;
            json.member(ranking_word(problem), own.weight())?;
            json.member("requirement", own.requirement())?;
            json.member("flow", plan.flow(own.index()))?;
            json.member("stranded", plan.stranded(own.index()))?;
            write_marks(json, Some(own.index()))?;
            if !self.paths {
                return Ok(());
            }
            json.objects(
                "paths",
                std::iter::from_fn(|| trips.next_if(|trip| trip.commodity() == own.index())),
                |json, trip| {
                    json.member("amount", trip.amount())?;
                    json.member("departure", trip.departure())?;
                    json.member("arrival", trip.arrival())?;
                    json.member(terminal_word(problem), trip.terminal())?;
                    json.scalars("nodes", self.nodes_of(trip))?;
                    json.scalars("arcs", trip.legs().map(|leg| leg.0))
                },
            )
        })?;
        if self.arcs {
            let arcs = problem.network().arc_refs().zip(self.loads());
            json.objects("arcs", arcs, |json, (arc, loads)| {
                arc.given_name().map_or(Ok(()), |id| json.member("id", id))?;
                json.member("from", arc.from().name())?;
                json.member("to", arc.to().name())?;
                json.member("capacity", arc.capacity())?;
                let ways = ["loads", "reverse_loads"].into_iter().zip(&loads);
                ways.take(1 + usize::from(arc.is_two_way())).try_for_each(|(key, loads)| {
                    let steps = 0..loads.last_key_value().map_or(0, |last| last.0 + 1);
                    json.scalars(
                        key,
                        steps.map(|step| loads.get(&step).cloned().unwrap_or_default()),
                    )
                })
            })?;
        }
        let capacity_of = capacities(problem);
        if plan.delays().is_empty() {
            return Ok(());
        }
        json.objects("delays", plan.delays(), |json, &(limit, steps)| {
            write_limit(problem, limit, capacity_of(limit), json)?;
            json.member("steps", steps)
        })
    }

    fn write_sheet(&self, out: &mut dyn Write) -> io::Result<()> {
        let (plan, problem) = (self.plan, self.plan.problem());
        if self.paths {
            writeln!(out, "commodity,amount,departure,arrival,nodes,arcs")?;
            return plan.trips().iter().try_for_each(|trip| {
                let arcs = trip.legs().map(|leg| arc_of(problem, leg.0).name()).collect();
                let [nodes, arcs] =
                    [self.nodes_of(trip), arcs].map(|names| name_cell(&names.join(" > ")));
                write_row(
                    out,
                    [
                        name_cell(&problem.commodity_name(trip.commodity())),
                        trip.amount().to_string(),
                        trip.departure().to_string(),
                        trip.arrival().to_string(),
                        nodes,
                        arcs,
                    ],
                )
            });
        }
        if self.arcs {
            writeln!(out, "id,from,to,step,load")?;
            for (arc, [along, against]) in problem.network().arc_refs().zip(self.loads()) {
                for (from, to, loads) in
                    [(arc.from(), arc.to(), along), (arc.to(), arc.from(), against)]
                {
                    let names = [arc.name(), from.name(), to.name()];
                    for (step, load) in loads {
                        let names = names.iter().map(|name| name_cell(name));
                        write_row(out, names.chain([step.to_string(), load.to_string()]))?;
                    }
                }
            }
            return Ok(());
        }
        writeln!(out, "step,time,arrived")?;
        plan.arrivals().iter().enumerate().try_for_each(|(step, total)| {
            writeln!(out, "{step},{},{total}", &plan.step() * &step.into())
        })
    }

    fn when(&self, step: usize) -> String {
        if self.plan.step() == Amount::ONE {
            format!("step {step}")
        } else {
            format!("step {step} (time {})", &self.plan.step() * &step.into())
        }
    }

    fn write_headline(&self, out: &mut dyn Write) -> io::Result<()> {
        let (plan, problem, last) =
            (self.plan, self.plan.problem(), self.plan.arrivals().len() - 1);
        let (all, arrived): (Amount, _) =
            (problem.commodities().map(|own| own.requirement()).sum(), &plan.arrivals()[last]);
        let verb = if problem.has_sources() { "delivered" } else { "out" };
        match plan.cleared() {
            Some(_) if all == *arrived => {
                writeln!(out, "All {} are {verb} by {}.", brief(&all), self.when(last))?
            }
            Some(_) => writeln!(
                out,
                "{} of {} are {verb} by {}, and no more ever can be.",
                brief(arrived),
                brief(&all),
                self.when(last)
            )?,
            None => writeln!(
                out,
                "{} of {} are {verb} by the horizon, {}.",
                brief(arrived),
                brief(&all),
                self.when(last)
            )?,
        }
        let marks: Vec<_> = MARKS
            .into_iter()
            .filter_map(|(name, percent)| {
                Some(format!("{name} by {}", self.when(plan.step_of(percent, None)?)))
            })
            .collect();
        if !marks.is_empty() {
            writeln!(out, "Of those who can be: {}.", listed(marks))?;
        }
        let promise = if plan.is_earliest() {
            "At every step, no plan could have more"
        } else {
            "Only the last step is sure to be the best, as each destination takes only so much: by then no plan could have more"
        };
        writeln!(out, "{promise} {verb}. This is no forecast of traffic.")?;
        let what = if problem.has_sources() { "supply" } else { "room" };
        let [no_route, no_room] = stranded_by_cause(plan);
        let causes = [(&no_route, "route"), (&no_room, what)].into_iter();
        let causes = causes.filter(|own| !own.0.is_zero());
        let causes = listed(causes.map(|(left, lack)| format!("{} with no {lack}", brief(left))));
        if !causes.is_empty() {
            writeln!(out, "Never {verb}: {causes}.")?;
        }
        if plan.cleared().is_some() && !no_room.is_zero() {
            let option = match self.wording {
                Wording::Python => "a horizon",
                _ => "--horizon",
            };
            writeln!(
                out,
                "Short {what} goes by {} among the quickest plans; with {option}, among all.",
                ranking_word(problem)
            )?;
        }
        if plan.step() > Amount::ONE {
            writeln!(
                out,
                "All who leave within a step count from its start, so times may be up to {} too early.",
                plan.step()
            )?;
        }
        if !plan.rounding().is_zero() {
            writeln!(
                out,
                "Rounding travel times up to whole steps adds at most {} to a route's time.",
                brief(&plan.rounding())
            )?;
        }
        Ok(())
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (plan, problem, last) =
            (self.plan, self.plan.problem(), self.plan.arrivals().len() - 1);
        self.write_headline(out)?;
        let (most, few) =
            if self.all { (usize::MAX, usize::MAX) } else { (SHOWN_ROWS, CURVE_ROWS) };
        let steps = (0..last).step_by(last.div_ceil(few).max(1)).chain([last]);
        writeln!(out)?;
        write_table(
            out,
            &["step", "arrived"],
            0,
            steps.map(|step| vec![step.to_string(), brief(&plan.arrivals()[step])]),
        )?;

        let mut shown = Vec::from_iter(0..problem.commodity_count());
        if shown.len() > most {
            shown.sort_by_cached_key(|&own| {
                std::cmp::Reverse((
                    plan.stranded(own),
                    &problem.requirement(own) - &plan.flow(own),
                    plan.step_of(100, Some(own)),
                ))
            });
        }
        let rows = shown.iter().take(most).map(|&own| {
            let amounts = [
                problem.commodity(own).weight(),
                problem.requirement(own),
                plan.flow(own),
                plan.stranded(own),
            ];
            let steps =
                [plan.step_of(50, Some(own)), plan.step_of(90, Some(own)), all_by(plan, own)];
            let steps = steps.map(|step| step.map_or("-".into(), |step| step.to_string()));
            std::iter::once(problem.commodity_name(own).into())
                .chain(amounts.iter().map(brief))
                .chain(steps)
                .collect()
        });
        writeln!(out)?;
        write_table(
            out,
            &[
                "commodity",
                ranking_word(problem),
                "total",
                "arrived",
                "never",
                "half by",
                "90% by",
                "all by",
            ],
            1,
            rows,
        )?;
        if shown.len() > most {
            writeln!(
                out,
                "  These are the {most} worst off of {}; {} lists all.",
                shown.len(),
                crate::abridge::all(self.wording)
            )?;
        }
        if !plan.delays().is_empty() {
            writeln!(out, "\nWhat holds it up")?;
        }
        let capacity = capacities(problem);
        for &(limit, steps) in plan.delays().iter().take(few) {
            let full = describe_delay(limit, &capacity(limit), steps);
            writeln!(out, "  {} {full}", printable(&describe_limit(problem, limit)))?;
        }
        if plan.delays().len() > few {
            writeln!(out, "  and {} more, which JSON lists", plan.delays().len() - few)?;
        }
        if self.arcs {
            let arcs = problem.network().arc_refs().zip(self.loads());
            let used = arcs.filter(|(_, ways)| ways.iter().any(|loads| !loads.is_empty()));
            let rows = used.map(|(arc, ways)| {
                let steps = ways.iter().flat_map(BTreeMap::keys).copied();
                let amounts = ways.iter().flat_map(BTreeMap::values);
                let steps =
                    format!("{} to {}", steps.clone().min().unwrap_or(0), steps.max().unwrap_or(0));
                vec![
                    arc.name().into(),
                    arc_ends(arc),
                    brief(&amounts.clone().sum()),
                    amounts.max().map(brief).unwrap_or_default(),
                    steps,
                ]
            });
            writeln!(out)?;
            write_table(
                out,
                &["arc", "nodes", "total", "most in a step", "steps"],
                2,
                Vec::from_iter(rows).into_iter(),
            )?;
        }
        if self.paths {
            writeln!(out, "\nPaths")?;
        }
        plan.trips().iter().filter(|_| self.paths).try_for_each(|trip| {
            let (name, amount, nodes) = (
                problem.commodity_name(trip.commodity()),
                brief(&trip.amount()),
                self.nodes_of(trip).join(" -> "),
            );
            writeln!(
                out,
                "  {}",
                printable(&format!(
                    "{name}: {amount} leave at step {} by {nodes}, and arrive at {}",
                    trip.departure(),
                    trip.arrival()
                ))
            )
        })
    }
}
