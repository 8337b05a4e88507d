//! The suites that time the Python package.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use ctmf_benches::Shape;

use super::peers::{Exported, time_peer};
use super::table::Table;
use super::{Bench, batches, timed};
use crate::{checks, shell};

fn script(python: &Path, mode: &str, file: &Path) -> Command {
    let mut command = Command::new(python);
    command.arg(shell::root().join("xtask/peers/python_timings.py")).arg(mode).arg(file);
    command
}

pub fn arrays(bench: &Bench) -> Result<()> {
    let (python, arcs) = (checks::python_with_package()?, bench.arcs(1_000_000));
    let headers = [
        "problem",
        "Python (s)",
        "Rust, from arrays (s)",
        "Rust, solve alone (s)",
        "Python / Rust from arrays",
    ];
    let mut table =
        Table::new(&format!("From NumPy arrays, {arcs} arcs, all weights distinct"), &headers);
    for shape in bench.chosen(Shape::FAMILIES) {
        let instance = shape.generate(arcs, 0, bench.options.seed);
        let exported = Exported::new(&instance.problem())?;
        let times = bench.best(|| {
            let (building, problem) = timed(|| instance.problem());
            let (solving, solution) = timed(|| ctmf::shortfall(&problem));
            let theirs = time_peer(
                script(&python, "arrays", exported.path()),
                600.0,
                solution?.objective().units(0),
            )?;
            Ok([theirs.context("Python did not end")?, building + solving, solving])
        })?;
        table.row(shape.name(), &times, times[0] / times[1]);
    }
    table.finish();
    Ok(())
}

pub fn cluster(bench: &Bench) -> Result<()> {
    let (python, file) = (checks::python_with_package()?, tempfile::NamedTempFile::new()?);
    ctmf_io::write_problem(&batches::rts(&bench.options.data)?, file.reopen()?)?;
    println!("\nRTS-GMLC on a Dask LocalCluster of one-thread workers\n");
    shell::run(&mut script(&python, "cluster", file.path()))
}
