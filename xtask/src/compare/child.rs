//! Measurements that need a process of their own, to be stopped or to have their memory read.

use std::process::Command;

use anyhow::{Context, Result, bail};
use ctmf::engine::AnyEngine;
use ctmf::petgraph::{Graph, algo};
use ctmf::{Amount, Goal, Solver};
use ctmf_benches::{Instance, Shape};

use super::timed;

/// The command for `job` on a generated instance. It prints a figure and an answer, as peers do.
pub fn command(job: &str, shape: Shape, arcs: usize, weights: u64, seed: u64) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command
        .args(["child", job, shape.name()])
        .args([arcs as u64, weights, seed].map(|value| value.to_string()));
    Ok(command)
}

pub fn run(job: &str, arguments: &[String]) -> Result<()> {
    let [shape, arcs, weights, seed] = arguments else { bail!("a child takes four arguments") };
    let instance = Shape::named(shape).context("no such shape")?.generate(
        arcs.parse()?,
        weights.parse()?,
        seed.parse()?,
    );
    let (figure, answer) = match job {
        "dinics" | "ford_fulkerson" => petgraph(job, &instance),
        "memory" => {
            let problem = instance.problem();
            drop(instance);
            // Generating the problem does not count.
            let before = reset_peak_memory()?;
            let solution = ctmf::shortfall(&problem)?;
            (peak_memory("self")? - before, solution.objective())
        }
        engine => {
            let (solver, problem) =
                (Solver::new().engine(engine.parse::<AnyEngine>()?), instance.problem());
            let (seconds, solution) = timed(|| solver.solve(&problem, Goal::Shortfall));
            (seconds, solution?.objective())
        }
    };
    println!("{figure} {answer}");
    Ok(())
}

fn petgraph(algorithm: &str, instance: &Instance) -> (f64, Amount) {
    let (source, terminal) = (instance.terminal + 1, instance.terminal.into());
    let feeding =
        instance.commodities.iter().map(|&(node, requirement, _)| (source, node, requirement));
    let graph = Graph::<(), u64>::from_edges(instance.arcs.iter().copied().chain(feeding));
    let solve = if algorithm == "dinics" { algo::dinics } else { algo::ford_fulkerson };
    let (seconds, (value, _)) = timed(|| solve(&graph, source.into(), terminal));
    (seconds, value.into())
}

/// Lowers this Linux process's peak to the bytes that it has in memory now, and returns those.
pub fn reset_peak_memory() -> Result<f64> {
    std::fs::write("/proc/self/clear_refs", "5")?;
    peak_memory("self")
}

/// The most bytes that a Linux process has had in memory.
pub fn peak_memory(process: &str) -> Result<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .context("the process has ended")?;
    Ok(1024.0 * line.trim_end_matches("kB").trim().parse::<f64>()?)
}
