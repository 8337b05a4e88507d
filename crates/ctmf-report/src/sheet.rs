//! CSV that is safe to open in a spreadsheet.

use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_io::internal::printable;

use crate::Report;
use crate::report::{gain_columns, ranking_word};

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

fn write_header(out: &mut dyn Write, headers: &[&str], extra: Option<&str>) -> io::Result<()> {
    write_row(out, headers.iter().copied().chain(extra).map(String::from))
}

pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    match (report.details.paths, report.details.arcs) {
        (true, _) => write_paths(report, out),
        (_, true) => write_arcs(report, out),
        _ => write_commodities(report, out),
    }
}

fn write_commodities(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (solution, model) = (&report.solution, report.solution.problem().model());
    let bottlenecks = report.explanation().map(|explanation| {
        let mut numbers = vec![String::new(); model.commodities.len()];
        for (number, bottleneck) in (1..).zip(explanation.bottlenecks()) {
            bottleneck
                .commodities()
                .iter()
                .for_each(|&commodity| numbers[commodity] = u64::to_string(&number));
        }
        numbers
    });
    let headers = ["name", "node", ranking_word(solution), "requirement", "flow", "shortfall"];
    write_header(out, &headers, bottlenecks.as_ref().map(|_| "bottleneck"))?;
    model.commodities.iter().enumerate().try_for_each(|(index, commodity)| {
        let names = [model.commodity_name(index), model.graph.node_name(commodity.node)]
            .map(|name| name_cell(&name));
        let shortfall = solution.shortfall(index).unwrap_or(Amount::UNLIMITED);
        let amounts = [&commodity.value, &commodity.requirement, &solution.flow(index), &shortfall]
            .map(|amount| if amount.is_unlimited() { String::new() } else { amount.to_string() });
        write_row(
            out,
            names
                .into_iter()
                .chain(amounts)
                .chain(bottlenecks.as_ref().map(|numbers| numbers[index].clone())),
        )
    })
}

fn write_arcs(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (solution, graph) = (&report.solution, &report.solution.problem().model().graph);
    let gains = report.explanation().map(|explanation| gain_columns(solution, &explanation));
    write_header(out, &["id", "from", "to", "capacity", "flow"], gains.as_ref().map(|_| "gain"))?;
    solution.arc_flows().try_for_each(|(arc, flow)| {
        let [from, to] = graph.ends[arc].map(|node| graph.node_name(node));
        let names = [graph.arc_name(arc), from, to].map(|name| name_cell(&name));
        let amounts = [graph.capacities.get(arc), flow]
            .into_iter()
            .chain(gains.as_ref().map(|[arcs, _]| arcs.get(arc)));
        write_row(out, names.into_iter().chain(amounts.map(|amount| amount.to_string())))
    })
}

fn write_paths(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let model = report.solution.problem().model();
    write_header(out, &["commodity", "amount", "nodes", "arcs"], None)?;
    report.solution.paths().try_for_each(|path| {
        let nodes: Vec<_> =
            path.nodes().iter().map(|&node| model.graph.node_name(node as u32)).collect();
        let arcs: Vec<_> = path.arcs().iter().map(|&arc| model.graph.arc_name(arc)).collect();
        let [nodes, arcs] = [nodes, arcs].map(|names| name_cell(&names.join(" > ")));
        write_row(
            out,
            [
                name_cell(&model.commodity_name(path.commodity())),
                path.amount().to_string(),
                nodes,
                arcs,
            ],
        )
    })
}
