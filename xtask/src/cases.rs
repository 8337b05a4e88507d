//! Problems with known answers, run through the command.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ctmf::Amount;
use ctmf::engine::AnyEngine;
use serde::Deserialize;
use serde_json::value::RawValue;

use crate::shell;

#[derive(Deserialize)]
struct Case {
    name: String,
    args: Vec<String>,
    exit: i32,
    objective: Option<Amount>,
    flows: Option<Vec<Amount>>,
}

#[derive(Deserialize)]
struct Answer {
    objective: Box<RawValue>,
    commodities: Vec<Served>,
}

#[derive(Deserialize)]
struct Served {
    flow: Box<RawValue>,
}

pub fn run(folder: &Path) -> Result<()> {
    let list = folder.join("cases/cases.jsonl");
    let text = std::fs::read_to_string(&list)
        .with_context(|| format!("cannot read {}", list.display()))?;
    let binary = shell::release_binary()?;
    let (mut passed, mut failed) = (0, 0);
    for line in text.lines() {
        let case: Case = serde_json::from_str(line)?;
        for engine in AnyEngine::NAMES {
            match check(&binary, folder, &case, engine) {
                Ok(()) => passed += 1,
                Err(error) => {
                    println!("{} on {engine}: {error:#}", case.name);
                    failed += 1;
                }
            }
        }
    }
    println!("cases: {passed} passed, {failed} failed");
    ensure!(failed == 0 && passed > 0, "some cases failed");
    Ok(())
}

fn check(binary: &Path, folder: &Path, case: &Case, engine: &str) -> Result<()> {
    let flags = ["--engine", engine, "--format", "json", "--arcs", "--paths", "--explain"];
    let output = Command::new(binary).current_dir(folder).args(&case.args).args(flags).output()?;
    ensure!(
        output.status.code() == Some(case.exit),
        "{}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    let Some(expected) = &case.objective else { return Ok(()) };

    let answer: Answer = serde_json::from_slice(&output.stdout)?;
    let objective: Amount = answer.objective.get().parse()?;
    ensure!(objective == *expected, "the objective is {objective}, not {expected}");
    if let Some(flows) = &case.flows {
        let tolerance = if case.args.iter().any(|arg| arg == "proportional") {
            "1e-9".parse()?
        } else {
            Amount::ZERO
        };
        ensure!(flows.len() == answer.commodities.len(), "the number of commodities is wrong");
        for (index, (served, expected)) in answer.commodities.iter().zip(flows).enumerate() {
            let flow: Amount = served.flow.get().parse()?;
            ensure!(
                (&flow - expected).abs() <= &tolerance * expected,
                "commodity {index} gets {flow}, not {expected}"
            );
        }
    }

    let saved = tempfile::NamedTempFile::new()?;
    std::fs::write(&saved, &output.stdout)?;
    let verdict = Command::new(binary)
        .current_dir(folder)
        .arg("verify")
        .arg(saved.path())
        .args(&case.args[1..])
        .output()?;
    ensure!(
        verdict.status.success(),
        "verify refuses it: {}",
        String::from_utf8_lossy(&[verdict.stdout, verdict.stderr].concat())
    );
    Ok(())
}
