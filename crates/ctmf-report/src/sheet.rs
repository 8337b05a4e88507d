//! CSV that is safe to open in a spreadsheet.

use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_io::printable;
use ctmf_solve::Limit;

use crate::content::Content;
use crate::content::Gains;
use crate::names::{arc_of, node_name, ranking_word};

/// A name as a cell: without control characters, and behind an apostrophe if it could run as a
/// formula.
pub(crate) fn name_cell(name: &str) -> String {
    let name = printable(name);
    let is_number = name.parse::<i64>().is_ok_and(|number| number.to_string() == name);
    let runs =
        name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !is_number;
    if runs { format!("'{name}") } else { name.into() }
}

pub(crate) fn write_cell(out: &mut dyn Write, cell: &str) -> io::Result<()> {
    // Where a spreadsheet splits at semicolons, what follows one must not start a cell either.
    if cell.contains([',', '"', ';']) {
        write!(out, "\"{}\"", cell.replace('"', "\"\""))
    } else {
        out.write_all(cell.as_bytes())
    }
}

/// Writes one row and its line end.
pub(crate) fn write_row(
    out: &mut dyn Write,
    cells: impl IntoIterator<Item = String>,
) -> io::Result<()> {
    for (position, cell) in cells.into_iter().enumerate() {
        out.write_all(if position == 0 { b"" } else { b"," })?;
        write_cell(out, &cell)?;
    }
    out.write_all(b"\n")
}

fn write_header<'a>(
    out: &mut dyn Write,
    headers: &[&'a str],
    extra: impl IntoIterator<Item = &'a str>,
) -> io::Result<()> {
    write_row(out, headers.iter().copied().chain(extra).map(String::from))
}

pub(crate) fn write(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    match (report.details.paths, report.details.arcs) {
        (true, _) => write_paths(report, out),
        (_, true) => write_arcs(report, out),
        _ => write_commodities(report, out),
    }
}

fn write_commodities(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    let (solution, problem) = (&report.solution, report.solution.problem());
    let bottlenecks = report.explanation().map(|explanation| {
        let mut numbers = vec![String::new(); problem.commodity_count()];
        for (number, bottleneck) in (1..).zip(explanation.bottlenecks()) {
            bottleneck
                .commodities()
                .iter()
                .for_each(|&commodity| numbers[commodity] = u64::to_string(&number));
        }
        numbers
    });
    let headers =
        ["name", "node", ranking_word(solution.problem()), "requirement", "flow", "shortfall"];
    write_header(out, &headers, bottlenecks.as_ref().map(|_| "bottleneck"))?;
    problem.commodities().enumerate().try_for_each(|(index, commodity)| {
        let names =
            [problem.commodity_name(index), commodity.node().name()].map(|name| name_cell(&name));
        let shortfall = solution.shortfall(index).unwrap_or(Amount::UNLIMITED);
        let amounts =
            [&commodity.weight(), &commodity.requirement(), &solution.flow(index), &shortfall].map(
                |amount| if amount.is_unlimited() { String::new() } else { amount.to_string() },
            );
        write_row(
            out,
            names
                .into_iter()
                .chain(amounts)
                .chain(bottlenecks.as_ref().map(|numbers| numbers[index].clone())),
        )
    })
}

fn write_arcs(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    let (solution, problem) = (&report.solution, report.solution.problem());
    let gains = report.explanation().map(|explanation| Gains::new(&explanation));
    let is_uneven = problem.network().arc_refs().any(|arc| arc.reverse_capacity().is_some());
    let extras = [gains.as_ref().map(|_| "gain"), is_uneven.then_some("reverse")];
    write_header(out, &["id", "from", "to", "capacity", "flow"], extras.into_iter().flatten())?;
    solution.arc_flows().try_for_each(|(arc, flow)| {
        let (gain, arc) =
            (gains.as_ref().map(|gains| gains.of(Limit::Arc(arc))), arc_of(problem, arc));
        let names = [arc.name(), arc.from().name(), arc.to().name()].map(|name| name_cell(&name));
        let amounts =
            [arc.capacity(), flow].into_iter().chain(gain).map(|amount| amount.to_string());
        let reverse = is_uneven
            .then(|| arc.reverse_capacity().map(|reverse| reverse.to_string()).unwrap_or_default());
        write_row(out, names.into_iter().chain(amounts).chain(reverse))
    })
}

fn write_paths(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    let problem = report.solution.problem();
    write_header(
        out,
        &["commodity", "amount", "nodes", "arcs"],
        report.solution.cost().map(|_| "cost"),
    )?;
    report.solution.paths_with_costs().try_for_each(|(path, cost)| {
        let nodes: Vec<_> = path.nodes().iter().map(|&node| node_name(problem, node)).collect();
        let arcs: Vec<_> = path.arcs().iter().map(|&arc| arc_of(problem, arc).name()).collect();
        let [nodes, arcs] = [nodes, arcs].map(|names| name_cell(&names.join(" > ")));
        write_row(
            out,
            [
                name_cell(&problem.commodity_name(path.commodity())),
                path.amount().to_string(),
                nodes,
                arcs,
            ]
            .into_iter()
            .chain(cost.map(|cost| cost.to_string())),
        )
    })
}
