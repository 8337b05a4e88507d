//! Bottlenecks, upgrades and proofs, in words.

use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_graph::Problem;
use ctmf_io::printable;
use ctmf_solve::{Bottleneck, Explanation, Limit};

use super::layout::{SHOWN_ROWS, brief, describe_cut, listed, write_table};
use crate::content::Content;
use crate::names::{capacities, describe_limit};

const SHOWN_GAINS: usize = 5;

/// `these 3 ask for 120`.
fn asking(problem: &Problem, commodities: &[usize], requirement: &Amount) -> String {
    let amount =
        if requirement.is_unlimited() { "all there is".into() } else { brief(requirement) };
    match commodities {
        [only] => format!("{} asks for {amount}", printable(&problem.commodity_name(*only))),
        _ => format!("these {} ask for {amount}", commodities.len()),
    }
}

/// `through 2 arcs that carry 95`.
fn through(problem: &Problem, cut: &[Limit], capacity: &Amount) -> String {
    let verb = if cut.len() == 1 { "carries" } else { "carry" };
    format!("through {} that {verb} {}", describe_cut(problem, cut), brief(capacity))
}

fn without_route(problem: &Problem) -> &'static str {
    if problem.has_sources() {
        "with no route from a source"
    } else {
        "with no route to a terminal"
    }
}

/// Writes `items` after `label`, wrapping long lists.
fn write_list(
    out: &mut dyn Write,
    label: &str,
    items: impl Iterator<Item = String>,
) -> io::Result<()> {
    const WIDTH: usize = 100;
    let mut line = String::new();
    for item in items {
        let item = printable(&item);
        if line.is_empty() {
            line = format!("  {label:<8}{item}");
        } else if line.len() + item.len() + 3 > WIDTH {
            writeln!(out, "{line},")?;
            line = format!("  {:<8}{item}", "");
        } else {
            line = format!("{line}, {item}");
        }
    }
    if line.is_empty() { Ok(()) } else { writeln!(out, "{line}") }
}

fn full_limits<'a>(
    problem: &'a Problem,
    cut: &'a [Limit],
    capacity_of: &'a impl Fn(Limit) -> Amount,
) -> impl Iterator<Item = String> + 'a {
    cut.iter().map(|&limit| {
        format!("{} at {}", describe_limit(problem, limit), brief(&capacity_of(limit)))
    })
}

pub(super) fn write_infeasibility(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    let (solution, json) = (&report.solution, report.as_json());
    let Some(proof) = solution.infeasibility() else { return Ok(()) };
    let problem = solution.problem();
    let obstacle = if proof.cut().is_empty() {
        without_route(problem).into()
    } else {
        through(problem, proof.cut(), &proof.capacity())
    };
    writeln!(
        out,
        "\nProof: {} {obstacle}.",
        asking(problem, proof.commodities(), &proof.requirement())
    )?;

    let rest = |count: usize| {
        (count > SHOWN_ROWS).then(|| format!("and {} more ({json} lists all)", count - SHOWN_ROWS))
    };
    let names =
        proof.commodities().iter().map(|&commodity| problem.commodity_name(commodity).into());
    write_list(out, "who:", names.take(SHOWN_ROWS).chain(rest(proof.commodities().len())))?;
    let capacity_of = capacities(solution.problem());
    write_list(
        out,
        "cut:",
        full_limits(problem, proof.cut(), &capacity_of)
            .take(SHOWN_ROWS)
            .chain(rest(proof.cut().len())),
    )
}

/// Writes every bottleneck, and the best upgrades.
pub(crate) fn write_explanation(
    report: &Content,
    explanation: &Explanation,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (solution, json) = (&report.solution, report.as_json());
    if explanation.bottlenecks().is_empty() {
        let rounding = if solution.is_rounded() { ", but for rounding" } else { "" };
        return writeln!(
            out,
            "\nThere is no bottleneck: every commodity gets what it asks for{rounding}."
        );
    }
    let (problem, capacity_of) = (solution.problem(), capacities(solution.problem()));
    for (number, bottleneck) in (1..).zip(explanation.bottlenecks()) {
        writeln!(out, "\nBottleneck {number}: {}", headline(problem, bottleneck))?;
        write_list(out, "full:", full_limits(problem, bottleneck.cut(), &capacity_of))?;
        for (label, wanted) in [("short:", true), ("served:", false)] {
            let members = bottleneck.commodities().iter().filter_map(|&commodity| {
                let (name, flow) =
                    (problem.commodity_name(commodity), brief(&solution.flow(commodity)));
                match solution.shortfall(commodity) {
                    None => wanted.then(|| format!("{name} gets {flow}")),
                    Some(shortfall) if shortfall.is_zero() => {
                        (!wanted).then(|| format!("{name} takes {flow}"))
                    }
                    Some(shortfall) => wanted.then(|| format!("{name} by {}", brief(&shortfall))),
                }
            });
            write_list(out, label, members)?;
        }
    }

    let gains = explanation.gains();
    if gains.is_empty() {
        return writeln!(
            out,
            "\nNo single upgrade improves the objective: it takes two or more at once."
        );
    }
    writeln!(out, "\nBest upgrades, by how much the objective improves per unit first added:")?;
    let rows = gains.iter().take(SHOWN_GAINS);
    let rows = rows.map(|(limit, gain)| {
        vec![describe_limit(problem, *limit), brief(&capacity_of(*limit)), brief(gain)]
    });
    write_table(out, &["upgrade", "capacity", "gain"], 1, rows)?;
    if gains.len() > SHOWN_GAINS {
        writeln!(out, "  {} more have a gain; {json} lists all.", gains.len() - SHOWN_GAINS)?;
    }
    Ok(())
}

fn headline(problem: &Problem, bottleneck: &Bottleneck) -> String {
    let numbered = |positions: &[usize]| {
        let noun = if positions.len() == 1 { "bottleneck" } else { "bottlenecks" };
        format!("{noun} {}", listed(positions.iter().map(|position| (position + 1).to_string())))
    };
    let mut text = asking(problem, bottleneck.commodities(), &bottleneck.requirement());
    let (cut, upstream, behind) = (bottleneck.cut(), bottleneck.upstream(), bottleneck.behind());
    text += &match (cut, behind) {
        ([], []) => format!(" {}.", without_route(problem)),
        ([], _) => format!(", but every route is full at {}.", numbered(behind)),
        _ => format!(" {}.", through(problem, cut, &bottleneck.capacity())),
    };
    if !upstream.is_empty() {
        let taken = brief(&(&bottleneck.capacity() - &bottleneck.flow()));
        text += &format!("\n  Of that, {taken} goes to the commodities of {}.", numbered(upstream));
    }
    if !cut.is_empty() && !behind.is_empty() {
        text += &format!("\n  Other routes are full at {}.", numbered(behind));
    }
    text
}
