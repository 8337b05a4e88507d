//! The scenarios that the command line asks for.

use std::io::Write;

use anyhow::{Result, bail};
use ctmf::batch::{self, Scenario, Scenarios};
use ctmf_io::{Input, Loaded, ScenarioFile};

use crate::args::BatchArgs;
use crate::output::note;

pub enum Set {
    File(Box<ScenarioFile>),
    /// The scenarios, and the flags that make them.
    Generated(Scenarios, String),
}

impl Set {
    pub fn open(args: &BatchArgs, loaded: &Loaded) -> Result<Self> {
        let problem = loaded.problem();
        if let Some(path) = &args.scenarios {
            let file = loaded.scenarios(Input::path(path))?;
            file.notes().iter().for_each(note);
            return Ok(Self::File(file.into()));
        }
        let Some(count) = args.sample else {
            return Ok(Self::Generated(batch::each_arc_out(problem), "each-arc-out".into()));
        };
        let seed = args.seed.unwrap_or(0);
        let samples = batch::samples(problem, seed, count);
        if !samples.can_fail() {
            bail!(
                "--sample needs outage probabilities, and nothing has one; add an outage column, or name one with --column network.outage=HEADER or --column {}.outage=HEADER",
                if problem.has_sources() { "sources" } else { "terminals" }
            );
        }
        Ok(Self::Generated(samples, format!("sample {count} {seed}")))
    }

    pub fn count(&self) -> u64 {
        match self {
            Self::File(file) => file.count() as u64,
            Self::Generated(scenarios, _) => scenarios.len() as u64,
        }
    }

    pub fn iter(&self) -> Box<dyn Iterator<Item = Scenario>> {
        match self {
            Self::File(file) => Box::new(file.iter()),
            Self::Generated(scenarios, _) => Box::new(scenarios.clone()),
        }
    }

    /// Writes what tells this set from any other of the same problem.
    pub fn describe(&self, out: &mut dyn Write) -> Result<()> {
        match self {
            Self::File(file) => {
                file.iter().try_for_each(|scenario| serde_json::to_writer(&mut *out, &scenario))?
            }
            Self::Generated(_, flags) => out.write_all(flags.as_bytes())?,
        }
        Ok(())
    }
}
