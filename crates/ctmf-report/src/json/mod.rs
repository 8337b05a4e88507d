//! The JSON form of a solution.

mod claim;
mod writer;

use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_solve::{Explanation, Goal, Limit, Solution};

pub use claim::{ClaimError, read_claim};
pub(crate) use writer::{Json, Written};

use crate::Report;
use crate::report::{capacities, gain_columns, ranking_word};

/// The version of solution files and batch lines.
pub(crate) const FORMAT: usize = 1;

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    Json::document(out, 2, |json| {
        json.member("format", FORMAT)?;
        json.member("objective", report.solution.objective())?;
        write_members(report, json)?;
        let Some(seconds) = report.seconds() else { return Ok(()) };
        json.key("timings")?.object(|json| {
            seconds.into_iter().try_for_each(|(name, seconds)| json.member(name, seconds))
        })
    })
}

/// The members that a batch line has too, when it holds a whole solution.
pub(crate) fn write_members(report: &Report, json: &mut Json<'_>) -> io::Result<()> {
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
    if (solution.goal() == Goal::Feasible || report.details.explain)
        && let Some(proof) = solution.infeasibility()
    {
        json.key("infeasibility")?.object(|json| {
            json.scalars("commodities", proof.commodities().iter().copied())?;
            json.member("requirement", proof.requirement())?;
            let capacity_of = capacities(solution);
            json.objects("cut", proof.cut(), |json, &limit| {
                write_limit(solution, limit, capacity_of(limit), json)
            })?;
            json.member("capacity", proof.capacity())
        })?;
    }
    explanation.map_or(Ok(()), |explanation| write_explanation(solution, &explanation, json))
}

fn write_commodities(report: &Report, json: &mut Json<'_>) -> io::Result<()> {
    let (solution, model) = (&report.solution, report.solution.problem().model());
    let mut paths = report.details.paths.then(|| solution.paths().peekable());
    json.objects("commodities", model.commodities.iter().enumerate(), |json, (index, commodity)| {
        json.member("name", model.commodity_name(index))?;
        json.member("node", model.graph.node_name(commodity.node))?;
        json.member(ranking_word(solution), commodity.value.clone())?;
        json.member("requirement", commodity.requirement.clone())?;
        json.member("flow", solution.flow(index))?;
        json.member("shortfall", solution.shortfall(index).unwrap_or(Amount::UNLIMITED))?;
        let Some(paths) = &mut paths else { return Ok(()) };
        json.objects(
            "paths",
            std::iter::from_fn(|| paths.next_if(|path| path.commodity() == index)),
            |json, path| {
                json.member("amount", path.amount())?;
                json.scalars(
                    "nodes",
                    path.nodes().iter().map(|&node| model.graph.node_name(node as u32)),
                )?;
                json.scalars("arcs", path.arcs().iter().copied())
            },
        )
    })
}

fn write_arcs(
    solution: &Solution,
    explanation: Option<&Explanation>,
    json: &mut Json<'_>,
) -> io::Result<()> {
    let (model, graph) = (solution.problem().model(), &solution.problem().model().graph);
    let gains = explanation.map(|explanation| gain_columns(solution, explanation));
    let gain = |json: &mut Json<'_>, column: usize, index| {
        gains.as_ref().map_or(Ok(()), |gains| json.member("gain", gains[column].get(index)))
    };
    json.objects("arcs", solution.arc_flows(), |json, (arc, flow)| {
        graph.arc_id(arc).map_or(Ok(()), |id| json.member("id", id))?;
        json.member("from", graph.node_name(graph.ends[arc][0]))?;
        json.member("to", graph.node_name(graph.ends[arc][1]))?;
        json.member("capacity", graph.capacities.get(arc))?;
        json.member("flow", flow)?;
        gain(json, 0, arc)
    })?;
    json.objects(
        &format!("{}s", model.terminal_word()),
        solution.terminal_flows().enumerate(),
        |json, (index, flow)| {
            json.member("name", model.terminal_name(index))?;
            json.member("node", graph.node_name(model.terminals[index].node))?;
            json.member("capacity", model.terminals[index].capacity.clone())?;
            json.member("flow", flow)?;
            gain(json, 1, index)
        },
    )
}

fn write_limit(
    solution: &Solution,
    limit: Limit,
    capacity: Amount,
    json: &mut Json<'_>,
) -> io::Result<()> {
    let (model, graph) = (solution.problem().model(), &solution.problem().model().graph);
    match limit {
        Limit::Arc(arc) => {
            json.member("kind", "arc")?;
            json.member("index", arc)?;
            json.member("name", graph.arc_name(arc))?;
            json.member("from", graph.node_name(graph.ends[arc][0]))?;
            json.member("to", graph.node_name(graph.ends[arc][1]))?;
        }
        Limit::Node(node) => {
            json.member("kind", "node")?;
            json.member("name", graph.node_name(node as u32))?;
        }
        Limit::Terminal(index) => {
            json.member("kind", model.terminal_word())?;
            json.member("index", index)?;
            json.member("name", model.terminal_name(index))?;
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
    let capacity_of = capacities(solution);
    json.objects("bottlenecks", explanation.bottlenecks(), |json, bottleneck| {
        json.scalars("commodities", bottleneck.commodities().iter().copied())?;
        json.member("requirement", bottleneck.requirement())?;
        json.member("flow", bottleneck.flow())?;
        json.objects("cut", bottleneck.cut(), |json, &limit| {
            write_limit(solution, limit, capacity_of(limit), json)
        })?;
        json.member("capacity", bottleneck.capacity())?;
        json.scalars("upstream", bottleneck.upstream().iter().copied())?;
        json.scalars("behind", bottleneck.behind().iter().copied())
    })?;
    json.objects("gains", explanation.gains(), |json, (limit, gain)| {
        write_limit(solution, *limit, capacity_of(*limit), json)?;
        json.member("gain", gain.clone())
    })?;
    let graph = &solution.problem().model().graph;
    json.key("certificate")?.object(|json| {
        explanation
            .certificate()
            .iter()
            .try_for_each(|&(node, tier)| json.member(&graph.node_name(node as u32), tier))
    })
}
