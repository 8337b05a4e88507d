//! Simulations, whole or in ranges of samples that other processes can run.

use ctmf::batch::Control;
use ctmf::time::{self, Timeline};
use ctmf_report::SimulationReport;
use pyo3::prelude::*;

use crate::problem::Problem;
use crate::{Look, Method, bad_input, format_called, interruptibly, solver_for, written};

/// The seed if it is sampled, and whether it has foresight and series.
type Manner = (Option<u64>, bool, bool);

#[pyclass(frozen, module = "ctmf._native")]
pub(crate) struct Simulation {
    timeline: Timeline,
    simulation: time::Simulation,
    control: Control,
}

impl Simulation {
    fn prepare(
        timeline: Timeline,
        method: &Method,
        (seed, foresight, series): Manner,
    ) -> PyResult<Self> {
        let control = Control::new();
        let simulation =
            time::Simulation::new(&solver_for(method)?.0, &timeline).map_err(bad_input)?;
        let simulation = simulation.foresight(foresight).series(series).control(control.clone());
        Ok(Self {
            timeline,
            simulation: seed.into_iter().fold(simulation, time::Simulation::sampled),
            control,
        })
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(problem: &Problem, method: Method, manner: Manner) -> PyResult<Self> {
        Self::prepare(
            problem.0.timeline().expect("it was read for a simulation").clone(),
            &method,
            manner,
        )
    }

    #[staticmethod]
    fn from_text(py: Python<'_>, text: &str, method: Method, manner: Manner) -> PyResult<Self> {
        Self::prepare(py.detach(|| serde_json::from_str(text)).map_err(bad_input)?, &method, manner)
    }

    fn to_text(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| serde_json::to_string(&self.timeline)).map_err(bad_input)
    }

    fn can_fail(&self) -> bool {
        self.simulation.can_fail()
    }

    fn ignores_weights(&self) -> bool {
        self.simulation.ignores_weights()
    }

    /// Stops every run, now and later.
    fn cancel(&self) {
        self.control.cancel();
    }

    fn run(&self, py: Python<'_>, start: u64, stop: u64, threads: usize) -> PyResult<Record> {
        let simulation = self.simulation.clone();
        let result = interruptibly(py, threads, move || simulation.run(start..stop));
        result.inspect_err(|_| self.cancel())?.map(Record).map_err(bad_input)
    }

    fn report(
        &self,
        py: Python<'_>,
        record: &Record,
        format: &str,
        look: Look,
    ) -> PyResult<String> {
        let (all, about) = look;
        let worst = record.0.worst_periods().first().map(|worst| worst.0 + 1);
        let explainer =
            worst.map(|period| format!("ctmf.shortfall(..., period={period}, explain=True)"));
        let report = SimulationReport::new(&self.timeline, &record.0)
            .explainer(explainer)
            .wording(ctmf_io::Wording::Python)
            .all(all)
            .about(about);
        py.detach(|| written(|out| report.write(format_called(format), out)))
    }
}

#[pyclass(module = "ctmf._native")]
pub(crate) struct Record(time::Record);

#[pymethods]
impl Record {
    fn to_text(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(bad_input)
    }

    fn merge_text(&mut self, other: &str) -> PyResult<()> {
        self.0.merge(&serde_json::from_str(other).map_err(bad_input)?).map_err(bad_input)
    }
}
