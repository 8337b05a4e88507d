//! A solution as short text for people.

mod explanation;
pub(crate) mod layout;

use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_io::printable;
use ctmf_solve::{Goal, Limit, Solution};

pub(crate) use explanation::{cause, caveat_of_priorities, for_first_priority, write_explanation};
use layout::{SHOWN_ROWS, brief, counted, write_table};

use crate::content::Content;
use crate::content::Gains;
use crate::names::{arc_ends, arc_of, capacity_toward, node_name, ranking_word, terminal_word};
use crate::urgency::Urgency;

pub(crate) fn objective_name(goal: Goal, ranked: bool) -> &'static str {
    match (goal, ranked) {
        (Goal::Maximize, false) => "weighted flow",
        (Goal::Maximize, true) => "total flow",
        (Goal::Shortfall, false) => "weighted shortfall",
        _ => "total shortfall",
    }
}

pub(crate) fn write(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    let solution = &report.solution;
    let short: Vec<usize> = (0..solution.problem().commodity_count())
        .filter(|&commodity| {
            solution.shortfall(commodity).is_some_and(|shortfall| !shortfall.is_zero())
        })
        .collect();
    write_headline(solution, short.len(), out)?;
    write_commodities(report, short, out)?;
    if let Some(note) = report.tie_note() {
        writeln!(out, "\n{note}")?;
    }
    if solution.goal() == Goal::Feasible {
        explanation::write_infeasibility(report, out)?;
    }
    write_details(report, out)
}

/// What was asked for beyond each commodity's flow.
pub(crate) fn write_details(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    let explanation = report.explanation();
    if let Some(explanation) = &explanation {
        write_explanation(report, explanation, out)?;
    }
    if report.details.arcs {
        write_arcs(report, explanation.as_ref(), out)?;
    }
    if report.details.paths {
        write_paths(report, out)?;
    }
    let Some(seconds) = report.seconds() else { return Ok(()) };
    writeln!(
        out,
        "\nSeconds: {}.",
        seconds.map(|(name, seconds)| format!("{name} {seconds:.3}")).join(", ")
    )
}

pub(crate) fn write_headline(
    solution: &Solution,
    short: usize,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (problem, goal) = (solution.problem(), solution.goal());
    let (count, delivered) = (problem.commodity_count(), brief(&solution.flows().sum()));
    let asked: Amount = (0..count).map(|commodity| problem.requirement(commodity)).sum();
    if goal == Goal::Feasible {
        let verdict = match short {
            0 => "Feasible",
            _ if solution.is_rounded() && solution.infeasibility().is_none() => {
                "Not shown to be feasible, as amounts were rounded"
            }
            _ => "Not feasible",
        };
        write!(out, "{verdict}. ")?;
    }
    match short {
        _ if asked.is_unlimited() => {
            writeln!(out, "Delivered {delivered} for {}.", counted(count, "commodity"))?
        }
        0 => writeln!(out, "Delivered all {delivered} asked for. No commodity is short.")?,
        _ => {
            let verb = if short == 1 { "is" } else { "are" };
            writeln!(
                out,
                "Delivered {delivered} of {}. {short} of {} {verb} short.",
                brief(&asked),
                counted(count, "commodity")
            )?;
        }
    }
    let name = objective_name(goal, problem.has_priorities());
    let cost =
        solution.cost().map_or(String::new(), |cost| format!(" Least cost: {}.", brief(&cost)));
    writeln!(
        out,
        "Objective ({name}): {}.{cost} Engine: {}.",
        solution.objective(),
        solution.engine()
    )
}

fn write_commodities(
    report: &Content,
    mut short: Vec<usize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let solution = &report.solution;
    let problem = solution.problem();
    let count = problem.commodity_count();
    let (short_count, mut shown) = (short.len(), (0..count).collect::<Vec<_>>());
    let most = report.most(SHOWN_ROWS);
    if count > most && short_count > 0 {
        short.sort_by_cached_key(|&own| Urgency::of_shortfalls(solution, &[own]));
        shown = short;
    } else if count > most {
        shown.sort_by_cached_key(|&commodity| std::cmp::Reverse(solution.flow(commodity)));
    }
    shown.truncate(most);
    if shown.is_empty() {
        return Ok(());
    }

    let named = problem.commodities().any(|commodity| commodity.given_name().is_some());
    let rows = shown.iter().map(|&index| {
        let commodity = problem.commodity(index);
        let shortfall = solution.shortfall(index);
        let row = [
            problem.commodity_name(index).into(),
            commodity.node().name().into(),
            brief(&commodity.weight()),
            shortfall.as_ref().map_or("-".into(), |_| brief(&commodity.requirement())),
            brief(&solution.flow(index)),
            shortfall
                .filter(|shortfall| !shortfall.is_zero())
                .map_or("-".into(), |shortfall| brief(&shortfall)),
        ];
        row[usize::from(!named)..].to_vec()
    });
    let headers = ["commodity", "node", ranking_word(solution.problem()), "asks", "gets", "short"];
    writeln!(out)?;
    write_table(out, &headers[usize::from(!named)..], 1 + usize::from(named), rows)?;
    let which = match short_count {
        _ if shown.len() == count => return Ok(()),
        0 => format!("These are the {SHOWN_ROWS} largest flows"),
        1..=SHOWN_ROWS => format!("The other {} are not short", count - short_count),
        _ => format!("These {SHOWN_ROWS} of {short_count} shortfalls count most"),
    };
    writeln!(out, "  {which}; {} lists every commodity.", report.for_all())
}

fn write_arcs(
    report: &Content,
    explanation: Option<&ctmf_solve::Explanation>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (solution, problem) = (&report.solution, report.solution.problem());
    let gains = explanation.map(Gains::new);
    let flows: Vec<Amount> = solution.terminal_flows().collect();
    let columns = 4 + usize::from(gains.is_some());
    let row = |names: [String; 2], amounts: [Amount; 2], gain: Option<Amount>| {
        names.into_iter().chain(amounts.iter().chain(&gain).map(brief)).collect()
    };

    let arcs = in_order(report, solution.arc_flows().map(|own| own.1));
    let arcs = arcs.iter().map(|&arc| {
        let flow = solution.arc_flow(arc).unwrap_or_default();
        let amounts = [capacity_toward(arc_of(problem, arc), &flow), flow];
        row(
            [arc_of(problem, arc).name().into(), arc_ends(arc_of(problem, arc))],
            amounts,
            gains.as_ref().map(|gains| gains.of(Limit::Arc(arc))),
        )
    });
    writeln!(out)?;
    write_table(out, &["arc", "nodes", "capacity", "flow", "gain"][..columns], 2, arcs)?;
    let terminals = in_order(report, solution.terminal_flows());
    let terminals = terminals.iter().map(|&index| {
        let terminal = problem.terminal(index);
        let names = [problem.terminal(index).name().into(), terminal.node().name().into()];
        row(
            names,
            [terminal.capacity(), flows[index].clone()],
            gains.as_ref().map(|gains| gains.of(Limit::Terminal(index))),
        )
    });
    writeln!(out)?;
    write_table(
        out,
        &[terminal_word(problem), "node", "capacity", "flow", "gain"][..columns],
        2,
        terminals,
    )
}

/// The positions of `amounts`: as they come, or if there are many to be cut, the largest first.
fn in_order(report: &Content, amounts: impl Iterator<Item = Amount>) -> Vec<usize> {
    let amounts = Vec::from_iter(amounts.map(|amount| amount.abs()));
    let mut order = Vec::from_iter(0..amounts.len());
    if amounts.len() > report.most(SHOWN_ROWS) {
        order.sort_by_key(|&own| std::cmp::Reverse(&amounts[own]));
    }
    order
}

fn write_paths(report: &Content, out: &mut dyn Write) -> io::Result<()> {
    let (solution, problem) = (&report.solution, report.solution.problem());
    writeln!(out, "\nPaths")?;
    // All paths together can be far larger than the network, so only the largest are kept.
    let mut chosen = in_order(report, solution.paths().map(|path| path.amount()));
    let count = chosen.len();
    chosen.truncate(report.most(SHOWN_ROWS));
    chosen.sort_unstable();
    let paths =
        solution.paths_with_costs().enumerate().filter(|own| chosen.binary_search(&own.0).is_ok());
    paths.map(|own| own.1).try_for_each(|(path, cost)| {
        let cost = cost.map_or(String::new(), |cost| format!(", costing {}", brief(&cost)));
        let nodes: Vec<_> = path.nodes().iter().map(|&node| node_name(problem, node)).collect();
        let line = format!(
            "{}: {} by {}{cost}",
            problem.commodity_name(path.commodity()),
            brief(&path.amount()),
            nodes.join(" -> ")
        );
        writeln!(out, "  {}", printable(&line))
    })?;
    if chosen.len() < count {
        writeln!(
            out,
            "  These are the {} largest of {count}; {} lists all.",
            chosen.len(),
            report.for_all()
        )?;
    }
    Ok(())
}
