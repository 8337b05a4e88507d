//! The tests and the lints, for Rust and Python.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::shell::{self, cargo, run};

/// A Python with the development tools.
fn python_tools() -> Result<PathBuf> {
    shell::python("python", &["--requirement", "xtask/requirements.txt"])
}

/// That Python, with the `ctmf` package built from this tree.
pub fn python_with_package() -> Result<PathBuf> {
    python_tools()?;
    shell::python("python", &["--force-reinstall", "./crates/ctmf-python"])
}

pub fn test() -> Result<()> {
    run(&mut cargo(&["test"]))?;
    run(Command::new(python_with_package()?).args([
        "-m",
        "pytest",
        "--quiet",
        "crates/ctmf-python",
    ]))
}

pub fn lint() -> Result<()> {
    run(&mut cargo(&["fmt", "--all", "--check"]))?;
    run(&mut cargo(&["clippy", "--workspace", "--all-targets", "--", "-D", "warnings"]))?;
    run(cargo(&["doc", "--workspace", "--no-deps"]).env("RUSTDOCFLAGS", "-D warnings"))?;
    let python = python_tools()?;
    for arguments in [&["ruff", "check"][..], &["ruff", "format", "--check"], &["mypy"]] {
        run(Command::new(&python).arg("-m").args(arguments))?;
    }
    Ok(())
}
