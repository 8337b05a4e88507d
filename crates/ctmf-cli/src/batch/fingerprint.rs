//! The hash that tells whether a stopped run had the same inputs.
//!
//! The release that began the run may have passed over columns that this one reads. So a hash
//! counts too if it is that of the problem without some such parts, where they shape no output.

use std::io::{self, BufWriter, Write};

use anyhow::Result;
use ctmf::{Commodity, Problem, Terminal};
use sha2::{Digest, Sha256};

/// What a run's output rests on.
pub struct Fingerprint<'a> {
    pub problem: &'a Problem,
    /// The options that shape the output.
    pub options: String,
    /// Writes what else does.
    pub rest: &'a dyn Fn(&mut dyn Write) -> Result<()>,
    pub uses_outages: bool,
    pub uses_terminal_names: bool,
}

const NETWORK_OUTAGES: u8 = 1;
const TERMINAL_OUTAGES: u8 = 2;
const TERMINAL_NAMES: u8 = 4;

impl Fingerprint<'_> {
    pub fn hash(&self) -> Result<String> {
        self.hash_without(0)
    }

    /// Whether a run with `hash` writes the same output.
    pub fn matches(&self, hash: &str) -> Result<bool> {
        let outages = if self.uses_outages { NETWORK_OUTAGES | TERMINAL_OUTAGES } else { 0 };
        let used = outages | if self.uses_terminal_names { TERMINAL_NAMES } else { 0 };
        for parts in (0..8).filter(|parts| parts & used == 0) {
            if self.hash_without(parts)? == hash {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn hash_without(&self, parts: u8) -> Result<String> {
        let mut hasher = BufWriter::new(Sha256::new());
        hasher.write_all(self.options.as_bytes())?;
        ctmf_io::write_problem(&without(self.problem, parts)?, &mut hasher)?;
        (self.rest)(&mut hasher)?;
        Ok(format!("{:x}", hasher.into_inner().map_err(io::IntoInnerError::into_error)?.finalize()))
    }
}

/// `problem` without `parts`, and without coordinates.
fn without(problem: &Problem, parts: u8) -> Result<Problem> {
    if parts == 0 && problem.network().node_refs().all(|node| node.coordinates().is_none()) {
        return Ok(problem.clone());
    }
    let mut network = problem.network().clone().with_coordinates(|_| None)?;
    if parts & NETWORK_OUTAGES != 0 {
        network = network.with_outages(|_| 0.0)?.with_node_outages(|_| 0.0)?;
    }
    let commodities = problem.commodities().map(|own| {
        let commodity = Commodity::new(own.node().id()).requirement(own.requirement());
        let commodity = own.given_name().into_iter().fold(commodity, Commodity::name);
        if problem.has_priorities() {
            commodity.priority(own.weight())
        } else {
            commodity.weight(own.weight())
        }
    });
    let mut builder = Problem::builder(network).commodities(commodities);
    for own in problem.terminals() {
        let outage = if parts & TERMINAL_OUTAGES == 0 { own.outage() } else { 0.0 };
        let terminal = Terminal::new(own.node().id()).capacity(own.capacity()).outage(outage);
        let name = own.given_name().filter(|_| parts & TERMINAL_NAMES == 0);
        let terminal = name.into_iter().fold(terminal, Terminal::name);
        builder = if problem.has_sources() {
            builder.source(terminal)
        } else {
            builder.terminal(terminal)
        };
    }
    let limits = problem.node_capacities();
    let mut plain = limits
        .fold(builder, |builder, (node, limit)| builder.node_capacity(node, limit))
        .build()?;
    if problem.arc_cost(0).is_some() {
        plain = plain.with_arc_costs(|arc| problem.arc_cost(arc).unwrap_or_default())?;
    }
    if problem.terminal_cost(0).is_some() {
        plain = plain.with_terminal_costs(|own| problem.terminal_cost(own).unwrap_or_default())?;
    }
    if problem.terminal_priority(0).is_some() {
        plain = plain
            .with_terminal_priorities(|own| problem.terminal_priority(own).unwrap_or_default())?;
    }
    Ok(plain)
}
