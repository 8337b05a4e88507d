//! Where results and messages go.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, bail};
use ctmf_io::{Wording, printable};
use ctmf_report::{Format, abridged};

use crate::output_file::{OutputFile, is_same_file};

static QUIET: AtomicBool = AtomicBool::new(false);
static ALL: AtomicBool = AtomicBool::new(false);
static NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub fn set_up(quiet: bool, all: bool) {
    QUIET.store(quiet, Relaxed);
    ALL.store(all, Relaxed);
}

/// Whether the text for people is to have every row.
pub fn wants_all() -> bool {
    ALL.load(Relaxed)
}

pub fn note(text: impl Display) {
    NOTES.lock().unwrap_or_else(PoisonError::into_inner).push(format!("note: {text}"));
    if !QUIET.load(Relaxed) {
        tell("note", text);
    }
}

/// The command, the `unit` of its amounts and its notes, for a page to state.
pub fn about(unit: Option<&str>) -> Vec<String> {
    // A run that was resumed gives the same page as an unbroken one.
    let words = std::env::args_os().skip(1).filter(|word| word != "--resume");
    let words = Vec::from_iter(words.map(|word| for_shell(word.to_string_lossy().into())));
    [
        &[format!("ctmf {}", words.join(" "))][..],
        unit.map(|unit| format!("Capacities and requirements are in {unit}.")).as_slice(),
        &NOTES.lock().unwrap_or_else(PoisonError::into_inner)[..],
    ]
    .concat()
}

/// `word` in quotes, if a shell needs them.
pub fn for_shell(word: String) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "._=-/".contains(c));
    if is_plain { word } else { format!("'{}'", word.replace('\'', "'\\''")) }
}

/// As [`write_to`], but text for people is cut to two screens unless all of it is wanted.
pub fn write_report(
    path: Option<&Path>,
    format: Format,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if let Some(path) = path.filter(|path| format == Format::Table && names_a_format(path)) {
        let name = path.display();
        note(format!("{name} gets the text for people: --format chooses, and not the file's name"));
    }
    if format != Format::Table || wants_all() {
        return write_to(path, write);
    }
    write_to(path, |out| {
        let mut text = Vec::new();
        write(&mut text)?;
        out.write_all(abridged(&String::from_utf8_lossy(&text), Wording::Command).as_bytes())
    })
}

fn names_a_format(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ["csv", "dot", "htm", "html", "json", "jsonl"]
        .iter()
        .any(|own| ending.eq_ignore_ascii_case(own))
}

pub fn error(text: impl Display) {
    tell("error", text);
}

/// Writes a line to standard error, which may well be closed.
pub fn tell(kind: &str, text: impl Display) {
    _ = writeln!(io::stderr(), "{kind}: {}", printable(&text.to_string()));
}

pub fn cannot_write(path: Option<&Path>) -> String {
    path.map_or("cannot write to standard output".into(), |path| {
        format!("cannot write {}", path.display())
    })
}

/// Refuses, before any work, what would fail or do harm at the end.
pub fn check_paths<'a>(inputs: impl Iterator<Item = &'a Path>, outputs: &[&Path]) -> Result<()> {
    let inputs: Vec<&Path> = inputs.collect();
    if inputs.iter().filter(|input| **input == Path::new("-")).count() > 1 {
        bail!("only one input can come from standard input");
    }
    for &output in outputs {
        if inputs.iter().any(|input| is_same_file(input, output)) {
            bail!("{} is an input, and will not be overwritten", output.display());
        }
        // Opening a pipe twice would end its reader.
        if output.is_file() || output.is_dir() || !output.exists() {
            OutputFile::create(output).with_context(|| cannot_write(Some(output)))?;
        }
    }
    Ok(())
}

/// Writes to standard output, or to a file that appears only once it is complete.
pub fn write_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let result = match path {
        None => buffered(io::stdout().lock(), write).map(drop),
        Some(path) => OutputFile::create(path).and_then(|file| buffered(file, write)?.commit()),
    };
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.with_context(|| cannot_write(path)),
    }
}

fn buffered<W: Write>(
    out: W,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<W> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()?;
    out.into_inner().map_err(io::IntoInnerError::into_error)
}
