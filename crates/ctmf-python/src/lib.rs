//! The native part of the `ctmf` Python package. It hands tables to `ctmf-io`, and results back as
//! the text that `ctmf-report` writes, so that no rule is written a second time.

mod live;
mod problem;
mod simulation;
mod studies;
mod study;

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use ctmf::engine::AnyEngine;
use ctmf::{Goal, SolveError, Solver};
use ctmf_report::Format;
use pyo3::exceptions::PyRuntimeError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(ctmf._errors, InputError);
import_exception!(ctmf._errors, UnboundedError);

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::live::Live;
    #[pymodule_export]
    use super::problem::{Problem, Solution, check, kept_edges};
    #[pymodule_export]
    use super::simulation::{Record, Simulation};
    #[pymodule_export]
    use super::studies::{Page, evacuate, worst};
    #[pymodule_export]
    use super::study::{Cursor, Study, Summary};

    /// Text for people, in at most 100 lines.
    #[pyo3::pyfunction]
    fn abridged(text: &str) -> String {
        ctmf_report::abridged(text, ctmf_io::Wording::Python)
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

fn bad_input(error: impl ToString) -> PyErr {
    InputError::new_err(error.to_string())
}

fn unsolvable(error: &SolveError, text: impl ToString) -> PyErr {
    match error {
        SolveError::Unbounded { .. } => UnboundedError::new_err(text.to_string()),
        _ => bad_input(text),
    }
}

/// The names of a goal, an engine, a tie rule and a kind of routes.
type Method = (String, String, String, String);

fn solver_for((goal, engine, ties, routes): &Method) -> PyResult<(Solver, Goal)> {
    let solver = Solver::new().engine(engine.parse::<AnyEngine>().map_err(bad_input)?);
    let solver =
        solver.routes(routes.parse().map_err(|error| bad_input(format!("routes: {error}")))?);
    let ties = ties.parse().map_err(|error| bad_input(format!("ties: {error}")))?;
    Ok((solver.ties(ties), goal.parse().map_err(|error| bad_input(format!("problem: {error}")))?))
}

/// Does `work` on a rayon pool of `threads` (0: one for each core) without the GIL. On Ctrl-C this
/// returns at once, and leaves the work to end by itself.
fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    until(py, threads, work, Err)
}

/// The same, but on Ctrl-C it asks `interrupted` whether to go on waiting.
fn until<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> T + Send + 'static,
    interrupted: impl Fn(PyErr) -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut receiver) = channel();
    // A panic drops the sender, which is reported below.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).panic_handler(drop).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    pool.spawn(move || _ = sender.send(work()));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(Duration::from_millis(50))) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals().or_else(&interrupted)?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("ctmf failed internally"));
            }
        }
    }
}

/// Whether text has every row, and the lines that tell a page's reader what was solved.
type Look = (bool, Vec<String>);

fn format_called(name: &str) -> Format {
    match name {
        "json" => Format::Json,
        "csv" => Format::Csv,
        "dot" => Format::Dot,
        "html" => Format::Html,
        _ => Format::Table,
    }
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> PyResult<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8(bytes)?)
}
