//! The command, run as a user runs it.

mod batch;
mod errors;
mod files;
#[cfg(target_os = "linux")]
mod limits;
mod output;
mod pypsa;
mod routes;
mod simulate;
mod studies;
mod units;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const STORM: &str = "lines.csv --undirected --sources plants.csv --commodities loads.csv";

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A working folder that starts with the storm example in it.
struct Folder(tempfile::TempDir);

#[derive(Debug, PartialEq)]
struct Ran {
    status: Option<i32>,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with_copy_of("examples/storm")
    }

    fn with_copy_of(self, folder: &str) -> Self {
        for file in fs::read_dir(repository().join(folder)).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), self.0.path().join(file.file_name())).unwrap();
        }
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `STORM` in `arguments` stands for the example's inputs.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ctmf"));
        command.args(arguments.replace("STORM", STORM).split(' '));
        command.current_dir(&self.0).stdin(Stdio::null());
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// The standard output of a run that must succeed.
    #[track_caller]
    fn output(&self, arguments: &str) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.status, Some(0), "{arguments}: {}", ran.err);
        ran.out
    }

    /// What a terminal would show of these runs.
    fn transcript(&self, runs: &[&str]) -> String {
        let show = |arguments: &&str| {
            let Ran { status, out, err } = self.run(arguments);
            format!("$ ctmf {arguments}\n{out}{err}[exit {}]\n\n", status.unwrap())
        };
        runs.iter().map(show).collect()
    }
}

impl Ran {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Self { status: output.status.code(), out, err }
    }

    #[track_caller]
    fn assert(&self, status: i32, part: &str) {
        let says_it = self.out.contains(part) || self.err.contains(part);
        assert!(self.status == Some(status) && says_it, "wanted {status} and {part:?}: {self:#?}");
    }
}
