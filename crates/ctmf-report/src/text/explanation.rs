//! Bottlenecks, upgrades and proofs, in words.

use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_graph::Problem;
use ctmf_io::printable;
use ctmf_solve::{Bottleneck, Explanation, Goal, Limit, Solution};

use super::layout::{brief, describe_cut, listed, write_table};
use crate::content::Content;
use crate::names::{capacities, describe_limit, node_name};

const SHOWN_GAINS: usize = 5;
const SHOWN_BOTTLENECKS: usize = 5;
const SHOWN_ITEMS: usize = 8;

/// Whether it is the supply or the network that `cut` runs out of, as a sentence.
pub(crate) fn cause(problem: &Problem, cut: &[Limit]) -> &'static str {
    let terminals = cut.iter().filter(|limit| matches!(limit, Limit::Terminal(_))).count();
    match (terminals > 0, terminals < cut.len(), problem.has_sources()) {
        (false, false, _) => "There is no route.",
        (false, true, _) => "The network cannot carry it.",
        (true, false, true) => "There is not enough supply.",
        (true, false, false) => "There is not enough room at the terminals.",
        (true, true, true) => "The supply nearby is used up, and the network cannot bring more.",
        (true, true, false) => {
            "The terminals nearby are full, and the network cannot carry more to others."
        }
    }
}

/// The first few of `items`, and how many more there are.
fn first_few(report: &Content, items: Vec<String>) -> impl Iterator<Item = String> {
    let most = report.most(SHOWN_ITEMS);
    let more = (items.len() > most)
        .then(|| format!("and {} more ({} lists all)", items.len() - most, report.for_all()));
    items.into_iter().take(most).chain(more)
}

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

/// The network's own limits first, and then the terminals or sources, summed by node.
fn full_limits(
    problem: &Problem,
    cut: &[Limit],
    capacity_of: &impl Fn(Limit) -> Amount,
) -> Vec<String> {
    let describe =
        |limit| format!("{} at {}", describe_limit(problem, limit), brief(&capacity_of(limit)));
    let (mut names, mut nodes) = (Vec::new(), std::collections::BTreeMap::<_, Vec<Limit>>::new());
    for &limit in cut {
        match limit {
            Limit::Terminal(own) => {
                nodes.entry(problem.terminal(own).node().id()).or_default().push(limit)
            }
            _ => names.push(describe(limit)),
        }
    }
    names.extend(nodes.into_iter().map(|(node, limits)| match limits[..] {
        [only] => describe(only),
        _ => format!(
            "{} (at {}) at {}",
            describe_cut(problem, &limits),
            node_name(problem, node),
            brief(&limits.iter().map(|&own| capacity_of(own)).sum())
        ),
    }));
    names
}

pub(super) fn write_infeasibility(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    let solution = &report.solution;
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

    let names =
        proof.commodities().iter().map(|&commodity| problem.commodity_name(commodity).into());
    write_list(out, "who:", first_few(report, names.collect()))?;
    write_list(
        out,
        "cut:",
        first_few(report, full_limits(problem, proof.cut(), &capacities(problem))),
    )
}

/// Writes the worst bottlenecks, and the best upgrades.
pub(crate) fn write_explanation(
    report: &Content,
    explanation: &Explanation,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (solution, all) = (&report.solution, report.for_all());
    if explanation.bottlenecks().is_empty() {
        let rounding = if solution.is_rounded() { ", but for rounding" } else { "" };
        return writeln!(
            out,
            "\nThere is no bottleneck: every commodity gets what it asks for{rounding}."
        );
    }
    let (problem, capacity_of) = (solution.problem(), capacities(solution.problem()));
    let mut shown = Vec::from_iter((1..).zip(explanation.bottlenecks()));
    if shown.len() > report.most(SHOWN_BOTTLENECKS) {
        let harm =
            |own: &Bottleneck| (weighted_lack(solution, own), &own.requirement() - &own.flow());
        shown.sort_by_cached_key(|(_, own)| std::cmp::Reverse(harm(own)));
        shown.truncate(SHOWN_BOTTLENECKS);
    }
    for &(number, bottleneck) in &shown {
        writeln!(out, "\nBottleneck {number}: {}", headline(problem, bottleneck))?;
        if !bottleneck.cut().is_empty() {
            writeln!(out, "  {}", cause(problem, bottleneck.cut()))?;
        }
        write_list(
            out,
            "full:",
            first_few(report, full_limits(problem, bottleneck.cut(), &capacity_of)),
        )?;
        let mut members = bottleneck.commodities().to_vec();
        if members.len() > SHOWN_ITEMS {
            members.sort_by_cached_key(|&own| {
                std::cmp::Reverse((solution.shortfall(own), solution.flow(own)))
            });
        }
        for (label, wanted) in [("short:", true), ("served:", false)] {
            let members = members.iter().filter_map(|&commodity| {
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
            write_list(out, label, first_few(report, members.collect()))?;
        }
    }
    if shown.len() < explanation.bottlenecks().len() {
        writeln!(
            out,
            "\nThese are the {} worst of {} bottlenecks; {all} lists all.",
            shown.len(),
            explanation.bottlenecks().len()
        )?;
    }

    let gains = explanation.gains();
    let caveat = caveat_of_priorities(solution).map_or(String::new(), |own| format!("{own}\n"));
    if gains.is_empty() {
        return write!(out, "\nNo single upgrade improves the objective.\n{caveat}");
    }
    writeln!(out, "\nBest upgrades, by how much the objective improves per unit first added:")?;
    let rows = gains.iter().take(report.most(SHOWN_GAINS));
    let rows = rows.map(|(limit, gain)| {
        vec![describe_limit(problem, *limit), brief(&capacity_of(*limit)), brief(gain)]
    });
    write_table(out, &["upgrade", "capacity", "gain"], 1, rows)?;
    if gains.len() > report.most(SHOWN_GAINS) {
        writeln!(out, "  {} more have a gain; {all} lists all.", gains.len() - SHOWN_GAINS)?;
    }
    write!(out, "{caveat}")
}

/// What the commodities of `bottleneck` lack, by weight; 0 where weights do not count.
fn weighted_lack(solution: &Solution, bottleneck: &Bottleneck) -> Amount {
    let problem = solution.problem();
    if problem.has_priorities() || solution.goal() == Goal::Feasible {
        return Amount::ZERO;
    }
    let lack = |own| solution.shortfall(own).unwrap_or(Amount::UNLIMITED);
    bottleneck.commodities().iter().map(|&own| &problem.commodity(own).weight() * &lack(own)).sum()
}

/// What to say beside a ranking by the objective, if that knows nothing of the priorities.
pub(crate) fn caveat_of_priorities(solution: &Solution) -> Option<&'static str> {
    (solution.problem().has_priorities() && solution.goal() != Goal::Feasible)
        .then_some("Each unit counts the same, whatever its priority; weights would count.")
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
