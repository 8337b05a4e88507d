//! A problem that is changed and solved again.

use std::sync::{Arc, Mutex, PoisonError};

use ctmf::SolveError;
use ctmf_io::Loaded;
use pyo3::prelude::*;

use crate::problem::{Problem, Solution};
use crate::{Method, bad_input, solver_for, unsolvable};

#[pyclass(frozen, module = "ctmf._native")]
pub(crate) struct Live {
    loaded: Arc<Loaded>,
    live: Mutex<ctmf::Live>,
}

impl Live {
    /// Does `work` on this thread, without the GIL: most changes take less than starting another.
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut ctmf::Live) -> Result<T, SolveError> + Send,
    ) -> PyResult<T> {
        py.detach(|| work(&mut self.live.lock().unwrap_or_else(PoisonError::into_inner))).map_err(
            |error| unsolvable(&error, self.loaded.about_commodity(error.commodity(), &error)),
        )
    }
}

#[pymethods]
impl Live {
    #[new]
    fn new(problem: &Problem, method: Method) -> PyResult<Self> {
        let (solver, goal) = solver_for(&method)?;
        Ok(Self {
            loaded: problem.0.clone(),
            live: Mutex::new(solver.live(problem.0.problem(), goal)),
        })
    }

    fn set(&self, py: Python<'_>, change: &str, id: &str, value: &str) -> PyResult<()> {
        let problem = self.loaded.problem();
        let change = match change {
            "terminal" if problem.has_sources() => "source",
            "weight" if problem.has_priorities() => "priority",
            change => change,
        };
        let value =
            value.parse().map_err(|cause| bad_input(format!("the value {value:?} {cause}")))?;
        let scenario = self.loaded.change(change, id, value).map_err(bad_input)?;
        self.with(py, |live| Ok(live.apply(&scenario)?))
    }

    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, |live| {
            live.reset();
            Ok(())
        })
    }

    fn objective(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |live| Ok(live.solve()?.objective().to_string()))
    }

    fn flows(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.with(py, |live| Ok(live.solve()?.flows().map(|flow| flow.to_string()).collect()))
    }

    fn solution(&self, py: Python<'_>) -> PyResult<Solution> {
        self.with(py, ctmf::Live::solution).map(Solution)
    }
}
