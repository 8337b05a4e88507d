//! Evacuations, and the worst failures.

use std::time::Duration;

use ctmf::batch::Control;
use ctmf::time::Evacuation;
use ctmf::worst::Search;
use ctmf::{Item, Limit};
use ctmf_io::Wording;
use ctmf_report::{EvacuationReport, Format, WorstReport};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::problem::{Problem, Solution, amount};
use crate::{Look, Method, bad_input, interruptibly, solver_for, unsolvable, until, written};

/// Whether arcs, paths and an explanation are wanted.
type Details = (bool, bool, bool);

/// The plan as text and as JSON; and as a page if it has both arcs and an explanation.
#[pyfunction]
pub(crate) fn evacuate(
    py: Python<'_>,
    problem: &Problem,
    method: Method,
    step: &str,
    horizon: Option<usize>,
    details: Details,
    look: Look,
) -> PyResult<(String, String, String)> {
    let (all, about) = look;
    let (loaded, (arcs, paths, explain)) = (&problem.0, details);
    let evacuation = Evacuation::new(&solver_for(&method)?.0, loaded.problem(), |arc| {
        loaded.travel_time(arc).unwrap_or_default()
    });
    let evacuation = evacuation
        .map_err(bad_input)?
        .step(amount("step", step)?)
        .per(loaded.per())
        .trips(arcs || paths)
        .delays(explain);
    let evacuation = horizon.into_iter().fold(evacuation, Evacuation::horizon);
    let plan = interruptibly(py, 1, move || evacuation.solve())?.map_err(bad_input)?;
    let write = |format| {
        written(|out| {
            EvacuationReport::new(&plan)
                .arcs(arcs)
                .paths(paths)
                .all(all)
                .about(about.clone())
                .write(format, out)
        })
    };
    let page = || if arcs && explain { write(Format::Html) } else { Ok(String::new()) };
    py.detach(|| Ok((write(Format::Table)?, write(Format::Json)?, page()?)))
}

/// The attributes of `ctmf._worst.Quest`.
#[derive(FromPyObject)]
pub(crate) struct Quest {
    failures: usize,
    among: Vec<String>,
    top: usize,
    time_limit: Option<f64>,
    threads: usize,
}

/// The result as text, as JSON and as a page, and the solution under the worst set.
#[pyfunction]
pub(crate) fn worst(
    py: Python<'_>,
    problem: &Problem,
    method: Method,
    quest: Quest,
    details: Details,
    look: Look,
) -> PyResult<(String, String, String, Solution)> {
    let (all, about) = look;
    let (loaded, (solver, goal), control) = (&problem.0, solver_for(&method)?, Control::new());
    let own = if loaded.problem().has_sources() { "sources" } else { "terminals" };
    if !quest.among.iter().any(|kind| ["arcs", "nodes", own].contains(&&**kind)) {
        return Err(bad_input(format!("among names nothing that can fail: the problem has {own}")));
    }
    let can_fail = |limit| {
        let (kind, item) = match limit {
            Limit::Arc(arc) => ("arcs", Item::Arc(arc)),
            Limit::Node(node) => ("nodes", Item::Node(node)),
            Limit::Terminal(terminal) => (own, Item::Terminal(terminal)),
            _ => return false,
        };
        quest.among.iter().any(|given| given == kind) && !loaded.is_protected(item)
    };
    let limit = quest
        .time_limit
        .map(Duration::try_from_secs_f64)
        .transpose()
        .map_err(|_| bad_input("time_limit is a number of seconds, 0 or more"))?;
    let search = Search::new(&solver, loaded.problem(), goal, quest.failures)
        .among(can_fail)
        .top(quest.top)
        .control(control.clone());
    let search = limit.into_iter().fold(search, Search::time_limit);
    let stop = |error: PyErr| {
        let is_first = !control.is_cancelled() && error.is_instance_of::<PyKeyboardInterrupt>(py);
        control.cancel();
        if is_first { Ok(()) } else { Err(error) }
    };
    let worst = until(py, quest.threads, move || search.run(), stop)?;
    let worst = worst
        .map_err(|error| unsolvable(&error, loaded.about_commodity(error.commodity(), &error)))?;
    let report = WorstReport::new(&worst)
        .details(details.0, details.1, details.2)
        .wording(Wording::Python)
        .all(all)
        .about(about);
    let write = |format| written(|out| report.write(format, out));
    Ok((
        write(Format::Table)?,
        write(Format::Json)?,
        write(Format::Html)?,
        Solution(worst.solution().clone()),
    ))
}
