//! The page of a batch.

use std::collections::HashMap;
use std::io;

use ctmf_graph::{IntoAmount, Problem};
use ctmf_solve::Limit;
use ctmf_solve::batch::{Summary, each_arc_out};

use super::map::by_direction;
use super::solution::{NAMED, focus_on, gravest};
use super::{
    Chart, Focus, Map, Page, Row, Table, estimate, estimate_headers, number, opening, short, text,
};
use crate::SummaryReport;
use crate::names::{describe_limit, ranking_word};
use crate::text::layout::{brief, listed_up_to, rounded};
use crate::text::objective_name;

/// Only a certainty is 100%.
fn percent(chance: f64) -> String {
    match rounded(100.0 * chance, 3) {
        all if all == "100" && chance < 1.0 => "over 99.9%".into(),
        part => part + "%",
    }
}

fn failures(summary: &Summary) -> Table {
    let named = summary.failures();
    let mut title = String::from("Failed, and left out of the figures");
    if (named.len() as u64) < summary.failed() {
        title += &format!(" (the first {} of {})", named.len(), summary.failed());
    }
    let rows =
        named.iter().map(|(name, error)| Row { cells: vec![text(name), text(error)], focus: None });
    Table::new(&title, &["scenario", "error"], rows)
}

pub(crate) fn page(report: &SummaryReport<'_>) -> io::Result<Page> {
    let (problem, summary): (&Problem, &Summary) = (report.problem, report.summary);
    let mut headline = opening(|out| report.write(out))?;
    let (risks, name) = (
        Vec::from_iter(summary.shortfalls().filter(|_| summary.solved() > 0)),
        objective_name(summary.goal(), problem.has_priorities()),
    );
    let mut order = Vec::from_iter(0..risks.len());
    order.sort_by(|&first, &second| risks[second].mean().total_cmp(&risks[first].mean()));
    let chance = |own: usize| risks.get(own).map_or(0.0, |risk| risk.probability());
    let describe = |own| format!("short in {} of the scenarios", percent(chance(own)));
    let named =
        listed_up_to(NAMED, order.iter().copied().filter(|&own| chance(own) > 0.0), |own| {
            let (name, mean) = (problem.commodity_name(own), rounded(risks[own].mean(), 4));
            format!("{name} by {mean} ({})", describe(own))
        });
    if !named.is_empty() {
        let lack = |own: usize| risks[own].mean().into_amount().unwrap_or_default();
        let gravest = gravest(problem, summary.goal(), &order, lack);
        headline.insert(0, format!("Most short on average: {named}{gravest}."));
    }
    let flows = Vec::from_iter(summary.flows());
    let sampled = report.sampled && summary.solved() > 1;
    let figures = |mean: f64, error| estimate(short(mean).into(), error, sampled);
    let commodities = order.iter().map(|&own| {
        let (commodity, risk) = (problem.commodity(own), risks[own]);
        let mut cells = vec![text(&commodity.name()), number(&commodity.weight())];
        cells.extend(figures(risk.probability(), risk.probability_error()));
        cells.extend(figures(risk.mean(), risk.mean_error()).chain([number(&risk.highest())]));
        if let Some(flow) = flows.get(own) {
            cells.extend(figures(flow.mean(), flow.mean_error()).chain([number(&flow.lowest())]));
        }
        Row {
            cells,
            focus: Some(Focus {
                text: format!("{} is {}.", commodity.name(), describe(own)),
                nodes: vec![commodity.node().id()],
                ..Focus::default()
            }),
        }
    });

    let arcs: HashMap<String, usize> = each_arc_out(problem)
        .filter(|_| report.by_arc)
        .map(|own| own.name().into())
        .zip(0..)
        .collect();
    let harmful =
        Vec::from_iter(summary.worst().iter().filter(|own| Some(&own.1) != report.base.as_ref()));
    let limit = |name: &String| arcs.get(name).map(|&arc| Limit::Arc(arc));
    let worst = harmful.iter().map(|(scenario, objective)| {
        let title =
            limit(scenario).map_or(scenario.clone(), |limit| describe_limit(problem, limit));
        let focus = limit(scenario).map(|limit| {
            focus_on(
                problem,
                &[limit],
                format!("Without {title}, the {name} is {}.", brief(objective)),
            )
        });
        Row { cells: vec![text(&title), number(objective)], focus }
    });
    let mut headers = vec!["commodity", ranking_word(problem)];
    headers.extend(estimate_headers("P(short)", sampled));
    headers.extend(estimate_headers("expected", sampled).chain(["worst"]));
    if !flows.is_empty() {
        headers.extend(estimate_headers("mean flow", sampled).chain(["least flow"]));
    }
    let tables = vec![
        Table::new("Risk by commodity", &headers, commodities),
        Table::new(
            if report.by_arc { "The arcs whose loss hurts most" } else { "The worst scenarios" },
            &["scenario", name],
            worst,
        ),
        failures(summary),
    ];
    let part = if (report.objectives.len() as u64) < summary.solved() {
        format!(", among the first {}", report.objectives.len())
    } else {
        String::new()
    };
    let objectives = Vec::from_iter(report.objectives.iter().map(|own| short(own.to_f64())));
    let chart = (!objectives.is_empty()).then(|| {
        Chart::of_one(
            "histogram",
            &format!("How many scenarios have each objective{part}"),
            (name, 0),
            objectives,
        )
    });

    let legend = [
        "flow with nothing changed",
        "its loss hurts most",
        "at risk; darker is more often short",
        "never short of a requirement",
    ];
    let map = Map::new(problem, by_direction(report.flows.iter().cloned()), legend, |own| {
        let size =
            Some(problem.requirement(own).to_f64()).filter(|size| size.is_normal()).unwrap_or(1.0);
        (size, size * chance(own), describe(own))
    });
    Ok(Page {
        headline,
        map: map.marking(problem, harmful.iter().take(NAMED).filter_map(|own| limit(&own.0)), &[]),
        charts: Vec::from_iter(chart),
        tables,
    })
}
