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

/// A result's page, which is written only if it is asked for.
#[pyclass(frozen, module = "ctmf._native")]
pub(crate) struct Page(Box<dyn Fn(Format) -> PyResult<String> + Send + Sync>);

impl Page {
    /// The result as text, as JSON and as a page.
    fn with_texts(
        py: Python<'_>,
        write: impl Fn(Format) -> PyResult<String> + Send + Sync + 'static,
    ) -> PyResult<(String, String, Self)> {
        py.detach(|| Ok((write(Format::Table)?, write(Format::Json)?, Self(Box::new(write)))))
    }
}

#[pymethods]
impl Page {
    fn render(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| self.0(Format::Html))
    }
}

/// The plan as text, as JSON and as a page.
#[pyfunction]
pub(crate) fn evacuate(
    py: Python<'_>,
    problem: &Problem,
    method: Method,
    step: &str,
    horizon: Option<usize>,
    details: Details,
    look: Look,
) -> PyResult<(String, String, Page)> {
    let (all, about) = look;
    let (loaded, (arcs, paths, explain)) = (&problem.0, details);
    let evacuation = Evacuation::new(&solver_for(&method)?.0, loaded.problem(), |arc| {
        loaded.travel_time(arc).unwrap_or_default()
    });
    let evacuation = evacuation
        .map_err(|error| bad_input(loaded.about_commodity(error.commodity(), &error)))?
        .step(amount("step", step)?)
        .per(loaded.per())
        .trips(arcs || paths)
        .delays(explain);
    let evacuation = horizon.into_iter().fold(evacuation, Evacuation::horizon);
    let plan = interruptibly(py, 1, move || evacuation.solve())?.map_err(bad_input)?;
    let write = move |format| {
        written(|out| {
            EvacuationReport::new(&plan)
                .arcs(arcs)
                .paths(paths)
                .wording(Wording::Python)
                .all(all)
                .about(about.clone())
                .write(format, out)
        })
    };
    Page::with_texts(py, write)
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
) -> PyResult<(String, String, Page, Solution)> {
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
    let solution = Solution(worst.solution().clone());
    let (text, json, page) = Page::with_texts(py, move |format| {
        let report = WorstReport::new(&worst).details(details.0, details.1, details.2);
        written(|out| {
            report.wording(Wording::Python).all(all).about(about.clone()).write(format, out)
        })
    })?;
    Ok((text, json, page, solution))
}
