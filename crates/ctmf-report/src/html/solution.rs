//! The page of a solution, and that of the worst failures.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::io;

use ctmf_graph::{Amount, Problem};
use ctmf_solve::{Bottleneck, Explanation, Goal, Limit, Solution};
use ctmf_worst::Worst;

use super::map::by_direction;
use super::{Focus, Map, Page, Row, Table, number, opening, text};
use crate::WorstReport;
use crate::content::Content;
use crate::names::{capacities, describe_limit, ranking_word};
use crate::reach;
use crate::text::layout::{brief, listed, listed_up_to};
use crate::text::{cause, caveat_of_priorities, for_first_priority, write_headline};
use crate::urgency::Urgency;

/// How many arcs the routes of all commodities may list together: about three megabytes.
const MOST_TRACED: usize = 500_000;
pub(super) const NAMED: usize = 3;

pub(super) fn focus_on(problem: &Problem, limits: &[Limit], text: String) -> Focus {
    let mut focus = Focus { text, ..Focus::default() };
    for &limit in limits {
        match limit {
            Limit::Arc(arc) | Limit::Reverse(arc) => focus.marked.push(arc),
            Limit::Node(node) => focus.nodes.push(node),
            Limit::Terminal(terminal) => focus.nodes.push(problem.terminal(terminal).node().id()),
            _ => {}
        }
    }
    focus
}

/// Each commodity's routes, and its own bottleneck.
fn foci(solution: &Solution, explanation: &Explanation, to_spare: &[bool]) -> Vec<Focus> {
    let (problem, bottlenecks) = (solution.problem(), explanation.bottlenecks());
    let mut foci = Vec::from_iter(problem.commodities().map(|own| {
        let asked = if own.requirement().is_unlimited() {
            String::new()
        } else {
            format!(" of {}", brief(&own.requirement()))
        };
        Focus {
            text: format!("{} gets {}{asked}.", own.name(), brief(&solution.flow(own.index()))),
            nodes: vec![own.node().id()],
            ..Focus::default()
        }
    }));
    let (mut paths, mut room) = (solution.paths().peekable(), MOST_TRACED);
    // All paths together can be quadratic in a deep network.
    let mut steps = 40 * MOST_TRACED;
    for (commodity, focus) in foci.iter_mut().enumerate() {
        let mut arcs = BTreeSet::new();
        while let Some(path) = paths.next_if(|path| steps > 0 && path.commodity() == commodity) {
            steps = steps.saturating_sub(path.arcs().len());
            arcs.extend(path.arcs().iter().copied());
        }
        match room.checked_sub(arcs.len()).filter(|_| steps > 0) {
            Some(left) => (room, focus.arcs) = (left, arcs.into_iter().collect()),
            None => focus.text += " Its routes are left out, to keep the page small.",
        }
    }
    let capacity_of = capacities(problem);
    for bottleneck in bottlenecks {
        let cuts = std::iter::once(bottleneck)
            .chain(bottleneck.behind().iter().map(|&own| &bottlenecks[own]));
        let cut = Vec::from_iter(cuts.flat_map(|own| own.cut()).copied());
        let marked = focus_on(problem, &cut, String::new()).marked;
        for &commodity in bottleneck
            .commodities()
            .iter()
            .filter(|&&own| solution.flow(own) < problem.requirement(own))
        {
            let why = match (&cut[..], bottleneck.behind()) {
                ([], [_, ..]) => "Every route is full.",
                _ => cause(problem, &cut, &capacity_of, to_spare[commodity]),
            };
            foci[commodity].text += &format!(" {why}");
            if let Some(left) = room.checked_sub(marked.len()) {
                (room, foci[commodity].marked) = (left, marked.clone());
            }
        }
    }
    foci
}

/// A column of the commodities: its header, and each one's amount.
type Column<'a> = (&'static str, &'a dyn Fn(usize) -> Amount);

/// A page without its headline, and what that is written from.
struct State {
    page: Page,
    explanation: Explanation,
    to_spare: Vec<bool>,
    order: Vec<usize>,
}

/// The map and the tables, with `marks` on it or else the cuts. The commodities go by their `lack`
/// of what is `due`.
fn state(
    solution: &Solution,
    marks: Option<&[Limit]>,
    [(dues, due), (lacks, lack)]: [Column<'_>; 2],
) -> State {
    let (problem, explanation) = (solution.problem(), solution.explain());
    let mut order = Vec::from_iter(0..problem.commodity_count());
    order.sort_by_cached_key(|&own| Reverse(lack(own)));
    let to_spare = reach::to_spare(solution, &explanation);
    let foci = foci(solution, &explanation, &to_spare);
    let commodities = order.iter().map(|&own| {
        let commodity = problem.commodity(own);
        let amounts = [commodity.weight(), due(own), solution.flow(own), lack(own)];
        Row {
            cells: std::iter::once(text(&commodity.name()))
                .chain(amounts.iter().map(number))
                .collect(),
            focus: Some(foci[own].clone()),
        }
    });
    let capacity_of = capacities(problem);
    let upgrades = explanation.gains().iter().map(|(limit, gain)| {
        let name = describe_limit(problem, *limit);
        let focus = focus_on(
            problem,
            &[*limit],
            format!("Each unit first added to {name} improves the objective by {}.", brief(gain)),
        );
        Row {
            cells: vec![text(&name), number(&capacity_of(*limit)), number(gain)],
            focus: Some(focus),
        }
    });
    let tables = vec![
        Table::new(
            "Commodities: choose one for its routes and its bottleneck",
            &["commodity", ranking_word(problem), dues, "gets", lacks],
            commodities,
        ),
        Table::new("Upgrades that help", &["upgrade", "capacity", "gain"], upgrades),
    ];

    let legend = if marks.is_some() {
        ["flow", "failed", "loses; darker is a greater share", "loses nothing more"]
    } else {
        let all_ask = problem.commodities().all(|own| !own.requirement().is_unlimited());
        let plain = if all_ask { "served in full" } else { "not short of any requirement" };
        ["flow", "full: the network cannot carry more", "short; darker is a greater share", plain]
    };
    let map =
        Map::new(problem, by_direction(solution.arc_flows().map(|own| own.1)), legend, |own| {
            let (flow, lack) = (solution.flow(own), lack(own).max(Amount::ZERO));
            (
                (&flow + &lack).to_f64(),
                lack.to_f64(),
                format!("gets {}, {lacks} {}", brief(&flow), brief(&lack)),
            )
        });
    let cuts =
        explanation.bottlenecks().iter().flat_map(|own| own.cut()).filter(|_| marks.is_none());
    // A source that has failed is not used up.
    let marks = marks.into_iter().flatten().map(|&item| {
        if let Limit::Terminal(own) = item {
            Limit::Node(problem.terminal(own).node().id())
        } else {
            item
        }
    });
    let map = map.marking(
        problem,
        cuts.copied().chain(marks),
        &Vec::from_iter(solution.terminal_flows()),
    );
    let page = Page { headline: Vec::new(), map, charts: Vec::new(), tables };
    State { page, explanation, to_spare, order }
}

/// Names the commodity whose `lack` counts most, if the first few of `order` leave it out.
pub(super) fn gravest(
    problem: &Problem,
    goal: Goal,
    order: &[usize],
    lack: impl Fn(usize) -> Amount,
) -> String {
    let first = order.iter().min_by_key(|&&own| Urgency::new(problem, goal, own, lack(own)));
    first.filter(|own| !order.iter().take(NAMED).any(|named| named == *own)).map_or(
        String::new(),
        |&own| {
            format!("; by {}, {} counts most", ranking_word(problem), problem.commodity_name(own))
        },
    )
}

/// `a by 3 and b by 2`, for the first few that lack anything.
fn name_first(solution: &Solution, order: &[usize], lack: &dyn Fn(usize) -> Amount) -> String {
    let problem = solution.problem();
    let lacking = order.iter().copied().filter(|&own| lack(own) > Amount::ZERO);
    listed_up_to(NAMED, lacking, |own| {
        format!("{} by {}", problem.commodity_name(own), brief(&lack(own)))
    }) + &gravest(problem, solution.goal(), order, lack)
}

pub(crate) fn page(report: &Content) -> io::Result<Page> {
    let solution = &report.solution;
    let (problem, lack) = (solution.problem(), |own| solution.shortfall(own).unwrap_or_default());
    let State { mut page, explanation, to_spare, order } =
        state(solution, None, [("asks", &|own| problem.requirement(own)), ("short", &lack)]);
    let short = order.iter().take_while(|&&own| !lack(own).is_zero()).count();
    page.headline = opening(|out| write_headline(solution, short, out))?;
    let mut sentences = Vec::from_iter(
        (short > 0).then(|| format!("Most short: {}.", name_first(solution, &order, &lack))),
    );
    if short > 0 && !explanation.bottlenecks().is_empty() {
        let cuts =
            Vec::from_iter(explanation.bottlenecks().iter().flat_map(|own| own.cut()).copied());
        let mut held = explanation.bottlenecks().iter().flat_map(|own| own.commodities());
        let has_spare = held.any(|&own| to_spare[own]);
        sentences.push(cause(problem, &cuts, &capacities(problem), has_spare).into());
        let lacks_route = |own: &Bottleneck| own.cut().is_empty() && own.behind().is_empty();
        if !cuts.is_empty() && explanation.bottlenecks().iter().any(lacks_route) {
            sentences.push("Some have no route at all.".into());
        }
        sentences.push(
            match listed(
                explanation.gains().iter().take(NAMED).map(|own| describe_limit(problem, own.0)),
            ) {
                best if best.is_empty() => "No single upgrade improves the objective.".into(),
                best => format!("What helps most is more capacity at {best}."),
            },
        );
        sentences.extend(caveat_of_priorities(solution).map(String::from));
        sentences.extend(for_first_priority(solution));
    }
    page.headline.insert(1, sentences.join(" "));
    page.headline.extend(report.tie_note());
    Ok(page)
}

pub(crate) fn of_worst(worst: &Worst, report: &Content) -> io::Result<Page> {
    let (problem, loss) =
        (worst.base().problem(), |own| &worst.base().flow(own) - &worst.solution().flow(own));
    let State { mut page, order, .. } = state(
        worst.solution(),
        Some(worst.failed()),
        [("had", &|own| worst.base().flow(own)), ("loses", &loss)],
    );
    let rows = page.tables.iter_mut().flat_map(|table| &mut table.rows);
    rows.flat_map(|row| &mut row.focus).for_each(|focus| focus.full = true);
    page.map = page.map.with_full_arcs();
    page.headline = opening(|out| WorstReport::new(worst).write(crate::Format::Table, out))?;
    page.headline.extend(
        order
            .first()
            .is_some_and(|&own| loss(own) > Amount::ZERO)
            .then(|| format!("Worse off: {}.", name_first(worst.solution(), &order, &loss))),
    );
    page.headline.extend(report.tie_note());
    let sets = worst.sets().iter().map(|(set, objective)| {
        let names = listed(set.iter().map(|&item| describe_limit(problem, item)));
        Row {
            cells: vec![text(&names), number(objective)],
            focus: Some(focus_on(problem, set, names)),
        }
    });
    page.tables.insert(1, Table::new("The worst sets", &["failed", "objective"], sets));
    Ok(page)
}
