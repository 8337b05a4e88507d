//! `cargo xtask`: tests, known cases and speed comparisons.

mod cases;
mod checks;
mod compare;
mod shell;

use std::path::PathBuf;

use anyhow::Result;
use clap::Parser;

#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Task {
    /// Run the Rust tests, then build the Python package and run its tests
    Test,
    /// Run rustfmt, clippy, rustdoc, ruff and mypy, with warnings denied, and the semver check
    Lint,
    /// Lint the source of the HTML page, and try it in headless Chromium; needs Node
    Page,
    /// Run the problems with known answers through the command, on every engine
    Cases {
        /// The folder that holds cases/cases.jsonl and data/
        #[arg(default_value = "../shared")]
        folder: PathBuf,
    },
    /// Install the peers, and time them beside ctmf
    Compare(compare::Options),
    /// One measurement of `compare`, in a process of its own
    #[command(hide = true)]
    Child { job: String, arguments: Vec<String> },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Test => checks::test(),
        Task::Lint => checks::lint(),
        Task::Page => checks::page(),
        Task::Cases { folder } => cases::run(&folder),
        Task::Compare(options) => compare::run(&options),
        Task::Child { job, arguments } => compare::run_child(&job, &arguments),
    }
}
