//! Bottlenecks, upgrades and proofs, in words.

use std::io::{self, Write};

use ctmf_graph::{Amount, Problem, Scenario};
use ctmf_io::printable;
use ctmf_solve::{Bottleneck, Explanation, Goal, Limit, Solution, Solver, Ties};

use super::layout::{brief, describe_cut, listed, listed_up_to, write_table};
use crate::content::Content;
use crate::names::{capacities, describe_limit, node_name};
use crate::reach;
use crate::urgency::Urgency;

const SHOWN_GAINS: usize = 5;
const SHOWN_BOTTLENECKS: usize = 5;
const SHOWN_ITEMS: usize = 8;

/// Whether it is the supply or the network that `cut` runs out of, as a sentence. `has_spare` tells
/// whether a wider network would reach supply that no one uses.
pub(crate) fn cause(
    problem: &Problem,
    cut: &[Limit],
    capacity_of: &impl Fn(Limit) -> Amount,
    has_spare: bool,
) -> &'static str {
    let is_terminal = |limit: &Limit| matches!(limit, Limit::Terminal(_));
    let has_terminal = cut.iter().any(is_terminal);
    // Beside supply that is used up, a closed way to no other supply is not to blame.
    let is_narrow =
        cut.iter().any(|own| !(is_terminal(own) || has_terminal && capacity_of(*own).is_zero()));
    let [of_sources, of_terminals] = match (has_spare, has_terminal, is_narrow) {
        (false, false, false) => ["There is no route."; 2],
        (false, true, false) => {
            ["There is not enough supply.", "There is not enough room at the terminals."]
        }
        (false, _, true) => [
            "The network cannot carry more, and the supply is used up too.",
            "The network cannot carry more, and the terminals are full too.",
        ],
        (true, false, _) => ["The network cannot carry it."; 2],
        (true, true, _) => [
            "The supply nearby is used up, and the network cannot bring more.",
            "The terminals nearby are full, and the network cannot carry more to others.",
        ],
    };
    if problem.has_sources() { of_sources } else { of_terminals }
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
        shown.sort_by_cached_key(|(_, own)| Urgency::of_shortfalls(solution, own.commodities()));
        shown.truncate(SHOWN_BOTTLENECKS);
    }
    let to_spare = reach::to_spare(solution, explanation);
    for &(number, bottleneck) in &shown {
        writeln!(out, "\nBottleneck {number}: {}", headline(problem, bottleneck))?;
        if !bottleneck.cut().is_empty() {
            let has_spare = bottleneck.commodities().iter().any(|&own| to_spare[own]);
            writeln!(out, "  {}", cause(problem, bottleneck.cut(), &capacity_of, has_spare))?;
        }
        write_list(
            out,
            "full:",
            first_few(report, full_limits(problem, bottleneck.cut(), &capacity_of)),
        )?;
        let mut members = bottleneck.commodities().to_vec();
        if members.len() > SHOWN_ITEMS {
            members.sort_by_cached_key(|&own| {
                (Urgency::of_shortfalls(solution, &[own]), std::cmp::Reverse(solution.flow(own)))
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
    let caveats = caveat_of_priorities(solution).map(String::from).into_iter();
    let caveats = caveats.chain(for_first_priority(solution));
    let caveat = String::from_iter(caveats.map(|own| printable(&own).into_owned() + "\n"));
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

/// What would help the first priority that is short, as the gains treat all priorities alike.
pub(crate) fn for_first_priority(solution: &Solution) -> Option<String> {
    caveat_of_priorities(solution)?;
    let problem = solution.problem();
    let short = problem.commodities().filter(|own| solution.flow(own.index()) < own.requirement());
    let first = short.map(|own| own.weight()).min()?;
    let later = problem.commodities().filter(|own| own.weight() > first);
    let alone = later.fold(Scenario::new(""), |alone, own| alone.requirement(own.index(), 0));
    let alone = Some(alone).filter(|alone| alone.change_count() > 0)?.apply(problem).ok()?;
    let explanation = Solver::new().ties(Ties::Any).solve(&alone, solution.goal()).ok()?.explain();
    let gains = explanation.gains().iter();
    let help = match listed_up_to(SHOWN_GAINS, gains, |own| describe_limit(problem, own.0)) {
        best if best.is_empty() => "no single upgrade helps it".into(),
        best => format!("it gains from more capacity at {best}"),
    };
    Some(format!("Priority {} is the first that is short; {help}.", brief(&first)))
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
