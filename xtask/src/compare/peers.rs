//! Installing and running the other solvers. None of them is a dependency of the library.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use ctmf::{Amount, Problem};
use ctmf_graph::internal::{Layout, Origin, Plan, TERMINAL};
use tempfile::NamedTempFile;

use crate::shell;

pub struct Peers {
    pub python: PathBuf,
}

impl Peers {
    pub fn install() -> Result<Self> {
        Ok(Self { python: shell::python("peers", &["ortools", "numpy", "thinhpf"])? })
    }

    pub fn or_tools(&self, mode: &str, instance: &Exported) -> Command {
        let mut command = Command::new(&self.python);
        command
            .arg(shell::root().join("xtask/peers/ortools_peer.py"))
            .arg(mode)
            .arg(instance.path());
        command
    }

    pub fn pseudoflow(&self, instance: &Exported) -> Command {
        let mut command = Command::new(&self.python);
        command.arg(shell::root().join("xtask/peers/pseudoflow_peer.py")).arg(instance.path());
        command
    }

    /// Builds the LEMON peer, and returns its path.
    pub fn lemon(&self) -> Result<PathBuf> {
        if !Path::new("/usr/include/lemon").exists() {
            let apt = |arguments: &[&str]| shell::run(Command::new("apt-get").args(arguments));
            let installed = apt(&["update", "-qq"])
                .and_then(|()| apt(&["install", "-qqy", "liblemon-dev", "g++"]));
            installed.context("install LEMON's headers (Debian: liblemon-dev)")?;
        }
        let binary = shell::target().join("peers/lemon_peer");
        shell::run(
            Command::new("g++")
                .args(["-O3", "-DNDEBUG", "-std=c++17", "-w", "xtask/peers/lemon_peer.cpp", "-o"])
                .arg(&binary),
        )?;
        Ok(binary)
    }
}

/// A problem as the peers take it: directed arcs, one terminal, and whole numbers.
pub struct Exported {
    file: NamedTempFile,
    /// The amounts count units of `10^unit`.
    unit: i32,
    /// The position of the first terminal's arc.
    pub first_terminal: usize,
}

impl Exported {
    pub fn new(problem: &Problem) -> Result<Self> {
        Self::with_costs(problem, 1)
    }

    /// With each weight times `factor`, and with the arcs' whole costs if they have any.
    pub fn with_costs(problem: &Problem, factor: i128) -> Result<Self> {
        let model = problem.model();
        let layout = Layout::new(model.clone());
        let plan = Plan::new(&layout).ok().context("the problem is unbounded")?;
        let ways = layout.ways().map(|(link, tail, head)| {
            [tail.into(), head.into(), layout.units(link, plan.unit).min(plan.total)]
        });
        let mut rows: Vec<[i128; 3]> = ways.collect();
        let first_terminal = rows.len() - model.terminals.len();
        // A single unlimited terminal needs no arc behind it, which would only slow a peer down.
        let is_plain = matches!(&model.terminals[..], [only] if only.capacity.is_unlimited());
        let terminal = rows.pop_if(|_| is_plain).map_or(TERMINAL.into(), |[tail, ..]| tail);
        let header = [
            layout.vertex_count() as i128,
            rows.len() as i128,
            model.commodities.len() as i128,
            terminal,
        ];
        let commodities = model.commodities.iter().enumerate();
        rows.extend(commodities.map(|(index, commodity)| {
            [layout.start(index).into(), plan.offers[index], commodity.value.units(0) * factor]
        }));

        let cost = |(link, ..): (usize, u32, u32)| match layout.origin(link) {
            Origin::Arc(arc) | Origin::Twin(arc) => {
                problem.arc_cost(arc).map_or(0, |cost| cost.units(0))
            }
            _ => 0,
        };
        let costs = layout.ways().map(cost).take(header[1] as usize);
        let file = NamedTempFile::new()?;
        let mut out = BufWriter::new(file.reopen()?);
        for value in header.into_iter().chain(rows.into_iter().flatten()).chain(costs) {
            out.write_all(&i64::try_from(value)?.to_le_bytes())?;
        }
        out.flush()?;
        Ok(Self { file, unit: plan.unit, first_terminal })
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// An amount of ours, as a peer would give it.
    pub fn units(&self, amount: &Amount) -> i128 {
        amount.units(self.unit)
    }
}

/// The seconds that a peer says it took, if it ends within `limit` and its answer is `expected`.
pub fn time_peer(mut command: Command, limit: f64, expected: i128) -> Result<Option<f64>> {
    // The peer needs a moment to load, which is not part of its time.
    let deadline = Instant::now() + Duration::from_secs_f64(limit + 2.0);
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    while child.try_wait()?.is_none() {
        if Instant::now() > deadline {
            child.kill()?;
            child.wait()?;
            return Ok(None);
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let output = String::from_utf8(child.wait_with_output()?.stdout)?;
    let (seconds, answer) =
        output.trim().split_once(' ').with_context(|| format!("{command:?} failed"))?;
    ensure!(
        answer.parse::<i128>()? == expected,
        "{command:?} answers {answer}, and ctmf {expected}"
    );
    Ok(Some(seconds.parse()?))
}
