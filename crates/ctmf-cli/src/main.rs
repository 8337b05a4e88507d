//! The `ctmf` command.

mod args;
mod batch;
mod commands;
mod evacuate;
mod output;
mod output_file;
mod progress;
mod simulate;
mod worst;

use std::io;
use std::process::ExitCode;

use ctmf::Goal;

use args::{Arguments, Command};

/// The exit status of a command that ran to its end.
#[derive(Clone, Copy)]
enum Verdict {
    Done = 0,
    /// Not feasible, or not valid.
    No = 1,
    BadInput = 2,
}

fn main() -> ExitCode {
    let Arguments { command, quiet, all } = args::parse();
    output::set_up(quiet, all);
    let result = match command {
        Command::Maximize(args) => commands::solve(Goal::Maximize, &args),
        Command::Feasible(args) => commands::solve(Goal::Feasible, &args),
        Command::Shortfall(args) => commands::solve(Goal::Shortfall, &args),
        Command::Batch(args) => batch::run(&args),
        Command::Simulate(args) => simulate::run(&args),
        Command::Evacuate(args) => evacuate::run(&args),
        Command::Worst(args) => worst::run(&args),
        Command::Check(args) => commands::check(&args),
        Command::Verify(args) => commands::verify(&args),
        Command::Convert(args) => commands::convert(&args),
    };
    let verdict = result.unwrap_or_else(|error| {
        // Whoever closed the pipe has what they wanted.
        if error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
        {
            return Verdict::Done;
        }
        format!("{error:#}").lines().for_each(output::error);
        Verdict::BadInput
    });
    ExitCode::from(verdict as u8)
}
