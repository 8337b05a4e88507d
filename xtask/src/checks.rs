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
    semver()
}

/// Checks that programs written against the last release still compile.
fn semver() -> Result<()> {
    const RELEASE: &str = "bc69c0d";
    const CRATES: [&str; 7] = [
        "ctmf",
        "ctmf-decompose",
        "ctmf-graph",
        "ctmf-io",
        "ctmf-maxflow",
        "ctmf-report",
        "ctmf-solve",
    ];
    let tools = shell::target().join("tools");
    let tool =
        tools.join("bin").join(format!("cargo-semver-checks{}", std::env::consts::EXE_SUFFIX));
    if !tool.exists() {
        run(
            cargo(&["install", "--debug", "--locked", "cargo-semver-checks", "--root"]).arg(&tools)
        )?;
    }
    let packages = CRATES.into_iter().flat_map(|name| ["--package", name]);
    run(Command::new(tool)
        .args(["semver-checks", "--release-type", "minor", "--baseline-rev", RELEASE])
        .args(packages))
}

pub fn page() -> Result<()> {
    let binary = shell::release_binary()?;
    for arguments in [&["install", "--no-audit", "--no-fund"][..], &["run", "lint"], &["test"]] {
        run(Command::new("npm")
            .args(["--prefix", "crates/ctmf-report/page"])
            .args(arguments)
            .env("CTMF", &binary))?;
    }
    Ok(())
}
