//! A problem that is changed and solved again.

use std::sync::{Arc, Mutex, PoisonError};

use ctmf::SolveError;
use ctmf_io::Loaded;
use pyo3::prelude::*;

use crate::problem::{Problem, Solution};
use crate::{Method, bad_input, interruptibly, solver_for, unsolvable};

/// With fewer arcs, a solve is over at once, and most take less than starting a thread.
const LARGE: usize = 100_000;

#[pyclass(frozen, module = "ctmf._native")]
pub(crate) struct Live {
    loaded: Arc<Loaded>,
    live: Arc<Mutex<ctmf::Live>>,
    threads: usize,
}

impl Live {
    /// Does `work` without the GIL; if it `solves` a large problem, where Ctrl-C is heard.
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        solves: bool,
        work: impl FnOnce(&mut ctmf::Live) -> Result<T, SolveError> + Send + 'static,
    ) -> PyResult<T> {
        let live = self.live.clone();
        let work = move || work(&mut live.lock().unwrap_or_else(PoisonError::into_inner));
        let is_long = solves && self.loaded.problem().network().arcs().len() >= LARGE;
        let result = if is_long { interruptibly(py, self.threads, work)? } else { py.detach(work) };
        result.map_err(|error| {
            unsolvable(&error, self.loaded.about_commodity(error.commodity(), &error))
        })
    }
}

#[pymethods]
impl Live {
    #[new]
    fn new(problem: &Problem, method: Method, threads: usize) -> PyResult<Self> {
        let (solver, goal) = solver_for(&method)?;
        Ok(Self {
            loaded: problem.0.clone(),
            live: Arc::new(Mutex::new(solver.threads(threads).live(problem.0.problem(), goal))),
            threads,
        })
    }

    fn set(&self, py: Python<'_>, change: &str, id: &str, value: &str) -> PyResult<()> {
        let problem = self.loaded.problem();
        let change = match change {
            "terminal" if problem.has_sources() => "source",
            "weight" if problem.has_priorities() => "priority",
            change => change,
        };
        let fault = |cause| bad_input(format!("{change} {id}: the value {value:?} {cause}"));
        let value = value.parse().map_err(fault)?;
        let scenario = self.loaded.change(change, id, value).map_err(bad_input)?;
        self.with(py, false, move |live| Ok(live.apply(&scenario)?))
    }

    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, false, |live| {
            live.reset();
            Ok(())
        })
    }

    fn objective(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, true, |live| Ok(live.solve()?.objective().to_string()))
    }

    fn flows(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.with(py, true, |live| Ok(live.solve()?.flows().map(|flow| flow.to_string()).collect()))
    }

    fn solution(&self, py: Python<'_>) -> PyResult<Solution> {
        self.with(py, true, ctmf::Live::solution).map(Solution)
    }
}
