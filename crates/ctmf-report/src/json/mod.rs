//! The JSON form of a solution.

mod claim;
mod writer;

use std::io::{self, Write};

use ctmf_graph::{Amount, Problem};
use ctmf_solve::{Explanation, Goal, Limit, Solution};

pub use claim::{ClaimError, read_claim};
pub(crate) use writer::{Json, Written};

use crate::content::Content;
use crate::content::Gains;
use crate::names::{arc_of, capacities, node_name, ranking_word, terminal_word};

/// The version of solution files and batch lines.
pub(crate) const FORMAT: usize = 1;

pub(crate) fn write(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    Json::document(out, 2, |json| {
        json.member("format", FORMAT)?;
        json.member("objective", report.solution.objective())?;
        report.solution.cost().map_or(Ok(()), |cost| json.member("cost", cost))?;
        write_members(report, json)?;
        let Some(seconds) = report.seconds() else { return Ok(()) };
        json.key("timings")?.object(|json| {
            seconds.into_iter().try_for_each(|(name, seconds)| json.member(name, seconds))
        })
    })
}

/// The members that a batch line has too, when it holds a whole solution.
pub(crate) fn write_members(report: &Content, json: &mut Json<'_>) -> io::Result<()> {
    let solution = &report.solution;
    json.member("problem", &*solution.goal().to_string())?;
    json.member("engine", solution.engine())?;
    json.member("ties", &*solution.ties().to_string())?;
    if solution.goal() != Goal::Maximize {
        json.member("feasible", solution.is_feasible())?;
    }
    if solution.is_rounded() {
        json.member("rounded", true)?;
    }
    write_commodities(report, json)?;

    let explanation = report.explanation();
    if report.details.arcs {
        write_arcs(solution, explanation.as_ref(), json)?;
    }
    if solution.cost().is_some() && (report.details.arcs || report.details.paths) {
        if !report.details.arcs {
            write_terminals(solution, &|_, _| Ok(()), json)?;
        }
        json.key("potentials")?.object(|json| {
            solution.problem().network().node_refs().try_for_each(|node| {
                json.scalars(&node.name(), solution.potentials(node.id()).into_iter().flatten())
            })
        })?;
    }
    if (solution.goal() == Goal::Feasible || report.details.explain)
        && let Some(proof) = solution.infeasibility()
    {
        json.key("infeasibility")?.object(|json| {
            json.scalars("commodities", proof.commodities().iter().copied())?;
            json.member("requirement", proof.requirement())?;
            let capacity_of = capacities(solution.problem());
            json.objects("cut", proof.cut(), |json, &limit| {
                write_limit(solution.problem(), limit, capacity_of(limit), json)
            })?;
            json.member("capacity", proof.capacity())
        })?;
    }
    explanation.map_or(Ok(()), |explanation| write_explanation(solution, &explanation, json))
}

fn write_commodities(report: &Content, json: &mut Json<'_>) -> io::Result<()> {
    let (solution, problem) = (&report.solution, report.solution.problem());
    let mut paths = report.details.paths.then(|| solution.paths_with_costs().peekable());
    json.objects("commodities", problem.commodities().enumerate(), |json, (index, commodity)| {
        json.member("name", problem.commodity_name(index))?;
        json.member("node", commodity.node().name())?;
        json.member(ranking_word(solution.problem()), commodity.weight())?;
        json.member("requirement", commodity.requirement())?;
        json.member("flow", solution.flow(index))?;
        json.member("shortfall", solution.shortfall(index).unwrap_or(Amount::UNLIMITED))?;
        let Some(paths) = &mut paths else { return Ok(()) };
        let own = std::iter::from_fn(|| paths.next_if(|(path, _)| path.commodity() == index));
        let mut total = Amount::ZERO;
        json.objects("paths", own, |json, (path, cost)| {
            json.member("amount", path.amount())?;
            if let Some(cost) = cost {
                total += &cost;
                json.member("cost", cost)?;
            }
            json.scalars("nodes", path.nodes().iter().map(|&node| node_name(problem, node)))?;
            json.scalars("arcs", path.arcs().iter().copied())
        })?;
        solution.cost().map_or(Ok(()), |_| json.member("cost", total))
    })
}

fn write_arcs(
    solution: &Solution,
    explanation: Option<&Explanation>,
    json: &mut Json<'_>,
) -> io::Result<()> {
    let problem = solution.problem();
    let gains = explanation.map(Gains::new);
    let gain = |json: &mut Json<'_>, limit| {
        gains.as_ref().map_or(Ok(()), |gains| json.member("gain", gains.of(limit)))
    };
    json.objects("arcs", solution.arc_flows(), |json, (arc, flow)| {
        let arc = arc_of(problem, arc);
        arc.given_name().map_or(Ok(()), |id| json.member("id", id))?;
        json.member("from", arc.from().name())?;
        json.member("to", arc.to().name())?;
        json.member("capacity", arc.capacity())?;
        arc.reverse_capacity().map_or(Ok(()), |reverse| json.member("reverse", reverse))?;
        json.member("flow", flow)?;
        gain(json, Limit::Arc(arc.id()))
    })?;
    write_terminals(solution, &gain, json)
}

fn write_terminals(
    solution: &Solution,
    gain: &dyn Fn(&mut Json<'_>, Limit) -> io::Result<()>,
    json: &mut Json<'_>,
) -> io::Result<()> {
    let problem = solution.problem();
    json.objects(
        &format!("{}s", terminal_word(problem)),
        solution.terminal_flows().enumerate(),
        |json, (index, flow)| {
            json.member("name", problem.terminal(index).name())?;
            json.member("node", problem.terminal(index).node().name())?;
            json.member("capacity", problem.terminal(index).capacity())?;
            json.member("flow", flow)?;
            gain(json, Limit::Terminal(index))
        },
    )
}

pub(crate) fn write_limit(
    problem: &Problem,
    limit: Limit,
    capacity: Amount,
    json: &mut Json<'_>,
) -> io::Result<()> {
    match limit {
        Limit::Arc(arc) | Limit::Reverse(arc) => {
            let arc = arc_of(problem, arc);
            json.member("kind", "arc")?;
            json.member("index", arc.index())?;
            json.member("name", arc.name())?;
            json.member("from", arc.from().name())?;
            json.member("to", arc.to().name())?;
            if matches!(limit, Limit::Reverse(_)) {
                json.member("reversed", true)?;
            }
        }
        Limit::Node(node) => {
            json.member("kind", "node")?;
            json.member("name", node_name(problem, node))?;
        }
        Limit::Terminal(index) => {
            json.member("kind", terminal_word(problem))?;
            json.member("index", index)?;
            json.member("name", problem.terminal(index).name())?;
        }
        _ => {}
    }
    json.member("capacity", capacity)
}

fn write_explanation(
    solution: &Solution,
    explanation: &Explanation,
    json: &mut Json<'_>,
) -> io::Result<()> {
    let capacity_of = capacities(solution.problem());
    json.objects("bottlenecks", explanation.bottlenecks(), |json, bottleneck| {
        json.scalars("commodities", bottleneck.commodities().iter().copied())?;
        json.member("requirement", bottleneck.requirement())?;
        json.member("flow", bottleneck.flow())?;
        json.objects("cut", bottleneck.cut(), |json, &limit| {
            write_limit(solution.problem(), limit, capacity_of(limit), json)
        })?;
        json.member("capacity", bottleneck.capacity())?;
        json.scalars("upstream", bottleneck.upstream().iter().copied())?;
        json.scalars("behind", bottleneck.behind().iter().copied())
    })?;
    json.objects("gains", explanation.gains(), |json, (limit, gain)| {
        write_limit(solution.problem(), *limit, capacity_of(*limit), json)?;
        json.member("gain", gain.clone())
    })?;
    let problem = solution.problem();
    json.key("certificate")?.object(|json| {
        explanation
            .certificate()
            .iter()
            .try_for_each(|&(node, tier)| json.member(&node_name(problem, node), tier))
    })
}
