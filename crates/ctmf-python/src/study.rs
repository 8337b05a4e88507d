//! Batches, whole or in ranges that other processes can run.

use std::sync::{Arc, Mutex, PoisonError};

use ctmf::batch::{self, Batch, Control, Scenario, Statistic, Status, Tally};
use ctmf::{Goal, Solver};
use ctmf_io::ScenarioFile;
use ctmf_report::{LineFormat, Lines, SummaryReport};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::problem::{Problem, Table};
use crate::{Method, bad_input, interruptibly, solver_for, unsolvable, written};

type Scenarios = Box<dyn Iterator<Item = Scenario> + Send>;

/// A table of scenarios, to run whole or to hand out in pieces.
#[pyclass(frozen, module = "ctmf._native")]
pub(crate) struct Cursor {
    file: ScenarioFile,
    rest: Mutex<Scenarios>,
}

#[pymethods]
impl Cursor {
    #[new]
    fn new(py: Python<'_>, problem: &Problem, table: Table) -> PyResult<Self> {
        let (loaded, input) = (problem.0.clone(), table.into_input(py)?);
        let file = interruptibly(py, 1, move || loaded.scenarios(input))?.map_err(bad_input)?;
        Ok(Self { rest: Mutex::new(Box::new(file.iter())), file })
    }

    fn count(&self) -> usize {
        self.file.count()
    }

    fn notes(&self) -> Vec<String> {
        self.file.notes().iter().map(ToString::to_string).collect()
    }

    /// The next `count` scenarios, as text for [`Study::run`].
    fn take(&self, py: Python<'_>, count: usize) -> PyResult<String> {
        py.detach(|| {
            let mut rest = self.rest.lock().unwrap_or_else(PoisonError::into_inner);
            serde_json::to_string(&rest.by_ref().take(count).collect::<Vec<_>>()).map_err(bad_input)
        })
    }
}

#[derive(FromPyObject)]
enum Work<'py> {
    /// The seed of samples or else each arc out, and a range of them.
    Generated(Option<u64>, usize, usize),
    Listed(String),
    Table(PyRef<'py, Cursor>),
}

/// A solved base problem.
#[pyclass(frozen, module = "ctmf._native")]
pub(crate) struct Study {
    problem: ctmf::Problem,
    solver: Solver,
    goal: Goal,
    batch: Arc<Batch>,
    control: Control,
}

#[pymethods]
impl Study {
    #[new]
    fn new(py: Python<'_>, problem: &Problem, method: Method) -> PyResult<Self> {
        Self::prepare(py, problem.0.problem().clone(), &method)
    }

    #[staticmethod]
    fn from_text(py: Python<'_>, text: &str, method: Method) -> PyResult<Self> {
        Self::prepare(py, py.detach(|| serde_json::from_str(text)).map_err(bad_input)?, &method)
    }

    fn to_text(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| serde_json::to_string(&self.problem)).map_err(bad_input)
    }

    /// Stops every run, now and later.
    fn cancel(&self) {
        self.control.cancel();
    }

    /// The summary of `work`, and its JSON lines if `lines` gives their arcs, paths and explain.
    fn run(
        &self,
        py: Python<'_>,
        work: Work<'_>,
        threads: usize,
        lines: Option<(bool, bool, bool)>,
    ) -> PyResult<(Summary, String)> {
        let scenarios = self.scenarios(work)?;
        let solutions = lines.is_some_and(|(arcs, paths, explain)| arcs || paths || explain);
        let batch = Batch::clone(&self.batch).solutions(solutions);
        let (problem, mut tally) = (self.problem.clone(), Tally::new(self.empty_summary().0));

        let result = interruptibly(py, threads, move || {
            let mut lines = lines.map(|(arcs, paths, explain)| {
                Lines::new(&problem, LineFormat::Json).details(arcs, paths, explain)
            });
            let mut status = Status::Cancelled;
            let text = written(|out| {
                status = batch.try_for_each(scenarios, |outcome| {
                    tally.add(&outcome);
                    lines.as_mut().map_or(Ok(()), |lines| lines.write(&outcome, out))
                })?;
                Ok(())
            })?;
            // Part of a range must never pass for all of it.
            match status {
                Status::Complete => Ok((Summary(tally.summary().clone()), text)),
                _ => Err(PyRuntimeError::new_err("the batch was cancelled")),
            }
        });
        result.inspect_err(|_| self.cancel())?
    }

    fn empty_summary(&self) -> Summary {
        Summary(batch::Summary::new(&self.problem, self.goal))
    }

    fn page(
        &self,
        py: Python<'_>,
        summary: &Summary,
        work: Work<'_>,
        about: Vec<String>,
    ) -> PyResult<String> {
        let (sampled, by_arc) = (
            matches!(work, Work::Generated(Some(_), ..)),
            matches!(work, Work::Generated(None, ..)),
        );
        let scenarios = self.scenarios(work)?;
        py.detach(|| {
            let base = self.solver.solve(&self.problem, self.goal).ok().map(|own| own.objective());
            let report = SummaryReport::new(&self.problem, &summary.0)
                .base(base)
                .sampled(sampled)
                .each_arc_out(by_arc);
            written(|out| report.write_html(&self.solver, scenarios, &about, out))
        })
    }

    fn describe(
        &self,
        py: Python<'_>,
        summary: &Summary,
        sampled: bool,
        by_arc: bool,
    ) -> PyResult<String> {
        py.detach(|| {
            let base = self
                .solver
                .solve(&self.problem, self.goal)
                .ok()
                .map(|solution| solution.objective());
            written(|out| {
                SummaryReport::new(&self.problem, &summary.0)
                    .base(base)
                    .sampled(sampled)
                    .each_arc_out(by_arc)
                    .write(out)
            })
        })
    }
}

impl Study {
    fn scenarios(&self, work: Work<'_>) -> PyResult<Scenarios> {
        Ok(match work {
            Work::Generated(Some(seed), start, stop) => {
                Box::new(batch::samples(&self.problem, seed, stop).skip(start))
            }
            Work::Generated(None, start, stop) => {
                Box::new(batch::each_arc_out(&self.problem).take(stop).skip(start))
            }
            Work::Listed(text) => Box::new(
                serde_json::from_str::<Vec<Scenario>>(&text).map_err(bad_input)?.into_iter(),
            ),
            Work::Table(cursor) => Box::new(cursor.file.iter()),
        })
    }

    fn prepare(py: Python<'_>, problem: ctmf::Problem, method: &Method) -> PyResult<Self> {
        let (solver, goal) = solver_for(method)?;
        let (control, owned) = (Control::new(), (solver.clone(), problem.clone()));
        let batch = interruptibly(py, 1, move || owned.0.batch(&owned.1, goal))?
            .map_err(|error| unsolvable(&error, &error))?;
        Ok(Self { problem, solver, goal, batch: Arc::new(batch.control(control.clone())), control })
    }
}

/// The fields of `ctmf.Statistic`.
type Figures = (f64, f64, f64, f64, String, String);

fn figures(statistic: Statistic<'_>) -> Figures {
    let [lowest, highest] =
        [statistic.lowest(), statistic.highest()].map(|amount| amount.to_string());
    (
        statistic.probability(),
        statistic.probability_error(),
        statistic.mean(),
        statistic.mean_error(),
        lowest,
        highest,
    )
}

#[pyclass(eq, module = "ctmf._native")]
#[derive(PartialEq)]
pub(crate) struct Summary(batch::Summary);

#[pymethods]
impl Summary {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        serde_json::from_str(text).map(Self).map_err(bad_input)
    }

    /// For `pickle`.
    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((self.to_text()?,))
    }

    fn to_text(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(bad_input)
    }

    fn merge_text(&mut self, later: &str) -> PyResult<()> {
        self.0.merge(&serde_json::from_str(later).map_err(bad_input)?);
        Ok(())
    }

    /// The numbers of scenarios solved, failed and rounded.
    fn counts(&self) -> (u64, u64, u64) {
        (self.0.solved(), self.0.failed(), self.0.rounded())
    }

    /// The objective, and the total shortfall.
    fn totals(&self) -> (Figures, Figures) {
        (figures(self.0.objective()), figures(self.0.total_shortfall()))
    }

    fn shortfalls(&self) -> Vec<Figures> {
        self.0.shortfalls().map(figures).collect()
    }

    fn flows(&self) -> Vec<Figures> {
        self.0.flows().map(figures).collect()
    }

    fn worst(&self) -> Vec<(String, String)> {
        self.0
            .worst()
            .iter()
            .map(|(name, objective)| (name.clone(), objective.to_string()))
            .collect()
    }

    fn failures(&self) -> Vec<(String, String)> {
        self.0.failures().into()
    }
}
