//! The page of a simulation.

use ctmf_solve::Goal;
use ctmf_time::{Record, Timeline};

use super::days::by_day;
use super::solution::{NAMED, gravest};
use super::{
    Chart, Focus, Map, Page, Row, Series, Table, estimate, estimate_headers, number, short, text,
};
use crate::names::ranking_word;
use crate::simulation::figure;
use crate::text::layout::{counted, listed_up_to, rounded};

/// As many stores as have colours of their own.
const MOST_STORES: usize = 7;
/// A chart shows the first so many periods: some ten years of hours.
const MOST_PERIODS: usize = 90_000;

pub(crate) fn page(timeline: &Timeline, record: &Record) -> Page {
    let (problem, total, worst) = (timeline.problem(), record.total(), record.worst_periods());
    let unserved = |own| record.commodity(own).shortfall().mean().to_f64();
    let mut order = Vec::from_iter(0..problem.commodity_count());
    order.sort_by(|&first, &second| unserved(second).total_cmp(&unserved(first)));
    let [amount, periods, events] =
        [total.shortfall(), total.short_periods(), total.events()].map(figure);
    let named =
        listed_up_to(NAMED, order.iter().copied().filter(|&own| unserved(own) > 0.0), |own| {
            format!("{} by {}", problem.commodity_name(own), rounded(unserved(own), 4))
        }) + &gravest(problem, Goal::Shortfall, &order, |own| {
            record.commodity(own).shortfall().mean()
        });
    let mut headline = match counted(timeline.periods(), "period") {
        all if worst.is_empty() => vec![format!("No commodity is ever short in {all}.")],
        all => vec![
            format!("Someone is short in {periods} of {all}, and {amount} goes unserved."),
            format!("Most short: {named}. Runs of short periods: {events}."),
        ],
    };
    headline.extend(record.cost().map(|cost| format!("Least cost: {}.", figure(cost))));
    headline.extend(record.is_sampled().then(|| {
        format!(
            "These are means over {}; ± is one standard error.",
            counted(record.samples(), "sample")
        )
    }));

    let describe = |own| {
        format!(
            "{} unserved in {} periods",
            rounded(unserved(own), 4),
            rounded(record.commodity(own).short_periods().mean().to_f64(), 4)
        )
    };
    let sampled = record.is_sampled() && record.samples() > 1;
    let commodities = order.iter().map(|&own| {
        let (commodity, losses) = (problem.commodity(own), record.commodity(own));
        let mut cells = vec![text(&commodity.name()), number(&commodity.weight())];
        for loss in [losses.shortfall(), losses.short_periods(), losses.events()] {
            cells.extend(estimate(number(&loss.mean()), loss.error(), sampled));
        }
        let focus = Focus {
            text: format!("{}: {}.", commodity.name(), describe(own)),
            nodes: vec![commodity.node().id()],
            ..Focus::default()
        };
        Row { cells, focus: Some(focus) }
    });
    let periods = worst.iter().map(|(period, shortfall, share)| Row {
        cells: vec![
            (period + 1).into(),
            text(timeline.label(*period).unwrap_or_default()),
            number(shortfall),
            short(*share).into(),
        ],
        focus: None,
    });
    let mut headers = vec!["commodity", ranking_word(problem)];
    for loss in ["unserved", "short periods", "events"] {
        headers.extend(estimate_headers(loss, sampled));
    }
    let tables = vec![
        Table::new("Commodities", &headers, commodities),
        Table::new(
            "Short periods, the worst first",
            &["period", "label", "unserved", "probability"],
            periods,
        ),
    ];

    let shown = timeline.periods().min(MOST_PERIODS);
    let axis = if shown < timeline.periods() {
        format!("period, the first {shown}")
    } else {
        "period".into()
    };
    let mut values = vec![0.0; shown];
    worst.iter().filter(|own| own.0 < shown).for_each(|own| values[own.0] = short(own.1.to_f64()));
    let mut charts =
        vec![Chart::of_one("lines", "Unserved in each period", (&axis, 1), values.clone())];
    charts.extend(by_day(timeline, values).filter(|_| !worst.is_empty()));
    let stores = timeline.store_names();
    let contents = stores.iter().enumerate().filter_map(|(store, name)| {
        let values = record
            .contents(timeline, store)?
            .iter()
            .take(shown)
            .map(|content| short(content.to_f64()))
            .collect();
        Some(Series { name: ctmf_io::printable(name).into_owned(), values })
    });
    let mut series = Vec::from_iter(contents);
    if series.len() > MOST_STORES {
        let values = (0..shown)
            .map(|period| short(series.iter().map(|own| own.values[period]).sum()))
            .collect();
        series = vec![Series { name: format!("all {} together", stores.len()), values }];
    }
    charts.extend((!series.is_empty()).then(|| Chart {
        kind: "lines",
        title: "What the stores hold".into(),
        axis,
        first: 1,
        days: None,
        series,
    }));

    let most = order.first().map_or(1.0, |&own| unserved(own));
    let mut map = Map::new(
        problem,
        Default::default(),
        ["flow", "", "short at times; darker is more unserved", "never short"],
        |own| (most, unserved(own), describe(own)),
    );
    map.note = "Capacities are those before any profile or scale. ".into();
    Page { headline, map: map.marking(problem, std::iter::empty(), &[]), charts, tables }
}
