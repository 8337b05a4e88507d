//! Reading a problem, and solving it once.

use std::path::PathBuf;
use std::sync::Arc;

use ctmf::Amount;
use ctmf_io::{DecimalMark, Input, Loaded, Loader, Purpose, Series, Wording};
use ctmf_report::Report;
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::{Look, Method, bad_input, interruptibly, solver_for, unsolvable, written};

#[derive(FromPyObject)]
pub(crate) enum Column {
    Whole(PyBuffer<i64>),
    Float(PyBuffer<f64>),
    /// Text, and whether each is a number.
    Mixed(Vec<(String, bool)>),
    Text(Vec<String>),
}

type Columns = Vec<(String, Column)>;

#[derive(FromPyObject)]
pub(crate) enum Table {
    Columns(String, Columns),
    /// A name, the nodes, the edges, and whether those are directed.
    Graph(String, Columns, Columns, bool),
    File(PathBuf),
}

fn series_of(py: Python<'_>, columns: Columns) -> PyResult<Vec<(String, Series)>> {
    let series = |column| match column {
        Column::Whole(buffer) => buffer.to_vec(py).map(Series::Whole),
        Column::Float(buffer) => buffer.to_vec(py).map(Series::Float),
        Column::Mixed(cells) => Ok(Series::Mixed(cells)),
        Column::Text(texts) => Ok(Series::Text(texts)),
    };
    columns.into_iter().map(|(header, column)| Ok((header, series(column)?))).collect()
}

impl Table {
    pub(crate) fn into_input(self, py: Python<'_>) -> PyResult<Input> {
        Ok(match self {
            Self::File(path) => Input::path(path),
            Self::Columns(name, columns) => Input::table(name, series_of(py, columns)?),
            Self::Graph(name, nodes, edges, directed) => {
                Input::graph(name, series_of(py, nodes)?, series_of(py, edges)?, directed)
            }
        })
    }
}

/// The attributes of `ctmf._inputs.Request`.
#[derive(FromPyObject)]
pub(crate) struct Request {
    tables: Vec<(String, Table)>,
    terminal: Vec<String>,
    source: Vec<String>,
    undirected: bool,
    column: Vec<(String, String)>,
    conditions: Vec<String>,
    missing_capacity: Option<String>,
    decimal: Option<String>,
    encoding: Option<String>,
    /// Each with its kind, and whether it multiplies.
    profiles: Vec<(String, bool, Table)>,
    factors: Vec<(String, String)>,
    period: Option<usize>,
    periods: Option<usize>,
    step: Option<String>,
    per: Option<String>,
    purposes: Vec<String>,
}

pub(crate) fn amount(name: &str, text: &str) -> PyResult<Amount> {
    text.parse().map_err(|cause| bad_input(format!("{name} {cause}")))
}

impl Request {
    fn into_loader(self, py: Python<'_>) -> PyResult<Loader> {
        let mut loader = Loader::new().wording(Wording::Python).undirected(self.undirected);
        for (kind, table) in self.tables {
            let add = match &*kind {
                "network" => Loader::network,
                "commodities" => Loader::commodities,
                "terminals" => Loader::terminals,
                "sources" => Loader::sources,
                "stores" => Loader::stores,
                _ => Loader::nodes,
            };
            loader = add(loader, table.into_input(py)?);
        }
        loader = self.terminal.into_iter().fold(loader, Loader::terminal);
        loader = self.source.into_iter().fold(loader, Loader::source);
        loader = self
            .column
            .into_iter()
            .fold(loader, |loader, (field, header)| loader.column(field, header));
        loader = self.conditions.into_iter().fold(loader, Loader::filter);
        loader = self.encoding.into_iter().fold(loader, Loader::encoding);
        if let Some(text) = self.missing_capacity {
            loader = loader.missing_capacity(amount("missing_capacity", &text)?);
        }
        for (kind, multiplies, table) in self.profiles {
            let input = table.into_input(py)?;
            loader =
                if multiplies { loader.scale(kind, input) } else { loader.profile(kind, input) };
        }
        for (kind, factor) in self.factors {
            loader = loader.scale_by(kind, amount("scale", &factor)?);
        }
        if let Some(text) = self.per {
            loader = loader.per(amount("per", &text)?);
        }
        if let Some(text) = self.step {
            loader = loader.step(amount("step", &text)?);
        }
        loader = self.period.into_iter().fold(loader, Loader::period);
        loader = self.periods.into_iter().fold(loader, Loader::periods);
        for purpose in self.purposes {
            loader = loader.purpose(match &*purpose {
                "failures" => Purpose::Failures,
                "costs" => Purpose::Costs,
                "travel" => Purpose::Travel,
                "protection" => Purpose::Protection,
                _ => Purpose::Simulation,
            });
        }
        match self.decimal.as_deref() {
            None => Ok(loader),
            Some("point") => Ok(loader.decimal(DecimalMark::Point)),
            Some("comma") => Ok(loader.decimal(DecimalMark::Comma)),
            Some(_) => Err(bad_input("decimal is \"point\" or \"comma\"")),
        }
    }
}

/// The model as it is read: as text, and as JSON.
#[pyfunction]
pub(crate) fn check(py: Python<'_>, request: Request) -> PyResult<(String, String)> {
    let loader = request.into_loader(py)?;
    let check = interruptibly(py, 1, || loader.check())?.map_err(bad_input)?;
    Ok((check.to_string(), written(|out| check.write_json(out))?))
}

/// Whether `where` keeps each edge of a graph.
#[pyfunction]
pub(crate) fn kept_edges(py: Python<'_>, request: Request) -> PyResult<Vec<bool>> {
    let loader = request.into_loader(py)?;
    interruptibly(py, 1, || loader.kept_arcs())?.map_err(bad_input)
}

#[pyclass(frozen, module = "ctmf._native")]
pub(crate) struct Problem(pub(crate) Arc<Loaded>);

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python<'_>, request: Request) -> PyResult<Self> {
        let loader = request.into_loader(py)?;
        Ok(Self(Arc::new(interruptibly(py, 1, || loader.load())?.map_err(bad_input)?)))
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().iter().map(ToString::to_string).collect()
    }

    fn unit(&self) -> Option<&str> {
        self.0.unit()
    }

    fn end_headers(&self) -> Vec<String> {
        self.0.end_headers().into()
    }

    fn commodity_names(&self) -> Vec<String> {
        let problem = self.0.problem();
        (0..problem.commodity_count())
            .map(|commodity| problem.commodity_name(commodity).into())
            .collect()
    }

    fn can_fail(&self) -> bool {
        ctmf::batch::samples(self.0.problem(), 0, 0).can_fail()
    }

    fn arc_count(&self) -> usize {
        self.0.problem().network().arcs().len()
    }

    fn solve(&self, py: Python<'_>, method: Method, threads: usize) -> PyResult<Solution> {
        let ((solver, goal), loaded) = (solver_for(&method)?, self.0.clone());
        let result = interruptibly(py, threads, move || {
            solver.threads(threads).solve(loaded.problem(), goal)
        })?;
        result
            .map(Solution)
            .map_err(|error| unsolvable(&error, self.0.about_commodity(error.commodity(), &error)))
    }
}

#[pyclass(frozen, module = "ctmf._native")]
pub(crate) struct Solution(pub(crate) ctmf::Solution);

#[pymethods]
impl Solution {
    #[new]
    fn new(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| serde_json::from_str(text)).map(Self).map_err(bad_input)
    }

    /// For `pickle`.
    fn __getnewargs__(&self, py: Python<'_>) -> PyResult<(String,)> {
        Ok((py.detach(|| serde_json::to_string(&self.0)).map_err(bad_input)?,))
    }

    fn objective(&self) -> String {
        self.0.objective().to_string()
    }

    fn cost(&self) -> Option<String> {
        self.0.cost().map(|cost| cost.to_string())
    }

    fn flows(&self) -> Vec<String> {
        self.0.flows().map(|flow| flow.to_string()).collect()
    }

    fn engine(&self) -> &str {
        self.0.engine()
    }

    fn is_feasible(&self) -> bool {
        self.0.is_feasible()
    }

    fn rounding_note(&self) -> Option<&'static str> {
        Report::new(&self.0).rounding_note()
    }

    fn report(
        &self,
        py: Python<'_>,
        format: &str,
        arcs: bool,
        paths: bool,
        explain: bool,
        look: Look,
    ) -> PyResult<String> {
        let (all, about) = look;
        let format = crate::format_called(format);
        let report = Report::new(&self.0)
            .wording(Wording::Python)
            .arcs(arcs)
            .paths(paths)
            .explain(explain)
            .all(all)
            .about(about);
        py.detach(|| written(|out| report.write(format, out)))
    }

    fn explanation(&self, py: Python<'_>, all: bool) -> PyResult<String> {
        let report = Report::new(&self.0).all(all).wording(Wording::Python);
        py.detach(|| written(|out| report.write_explanation(out)))
    }

    fn verify(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| {
            ctmf::verify(self.0.problem(), &self.0.to_claim()).err().map(|error| error.to_string())
        })
    }
}
