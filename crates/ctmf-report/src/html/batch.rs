//! The page of a batch.

use std::collections::HashMap;
use std::io;

use ctmf_graph::{Amount, Problem};
use ctmf_solve::Limit;
use ctmf_solve::batch::{Summary, each_arc_out};

use super::solution::focus_on;
use super::{Chart, Focus, Map, Page, Row, Table, number, opening, short, text};
use crate::SummaryReport;
use crate::names::{describe_limit, ranking_word};
use crate::text::layout::{brief, listed, rounded};
use crate::text::objective_name;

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
    let describe = |own| format!("short in {}% of the scenarios", rounded(100.0 * chance(own), 3));
    let named = listed(
        order
            .iter()
            .take(3)
            .filter(|&&own| chance(own) > 0.0)
            .map(|&own| format!("{} ({})", problem.commodity_name(own), describe(own))),
    );
    if !named.is_empty() {
        headline.insert(0, format!("Most at risk: {named}."));
    }
    let commodities = order.iter().map(|&own| {
        let (commodity, risk) = (problem.commodity(own), risks[own]);
        let cells = vec![
            text(&commodity.name()),
            number(&commodity.weight()),
            short(risk.probability()).into(),
            short(risk.mean()).into(),
            number(&risk.highest()),
        ];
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
    let tables = vec![
        Table::new(
            "Risk by commodity",
            &["commodity", ranking_word(problem), "P(short)", "expected", "worst"],
            commodities,
        ),
        Table::new(
            if report.by_arc { "The arcs whose loss hurts most" } else { "The worst scenarios" },
            &["scenario", name],
            worst,
        ),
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

    let legend =
        ["flow with nothing changed", "its loss hurts most", "at risk; darker is more often short"];
    let map = Map::new(problem, report.flows.iter().map(Amount::to_f64).collect(), legend, |own| {
        let size =
            Some(problem.requirement(own).to_f64()).filter(|size| size.is_normal()).unwrap_or(1.0);
        (size, size * chance(own), describe(own))
    });
    Ok(Page {
        headline,
        map: map.marking(problem, harmful.iter().filter_map(|own| limit(&own.0)), &[]),
        charts: Vec::from_iter(chart),
        tables,
    })
}
