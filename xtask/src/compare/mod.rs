//! `cargo xtask compare`: ctmf beside its peers, on the same instances, with answers checked.

mod batches;
mod child;
mod engines;
mod evacuate;
mod live;
mod peers;
mod python;
mod routes;
mod simulate;
mod solves;
mod table;
mod worst;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::{Args, ValueEnum};
use ctmf::Problem;
use ctmf_benches::Shape;

pub use child::run as run_child;
use peers::Peers;

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// The five families, with 10 and with all-distinct weights, against one plain maximum flow
    Headline,
    /// Against min-cost-flow solvers, at 200,000 arcs
    MinCost,
    /// One tier against one plain maximum flow
    OneTier,
    /// Our Dinic against petgraph's maximum flows, at 200,000 arcs
    Petgraph,
    /// Our engines against each other, at 40,000 arcs
    Engines,
    /// `auto` against the two engines that it chooses from, at 200,000 arcs
    Auto,
    /// Unkind shapes against one plain maximum flow
    Shapes,
    /// Road networks against one plain maximum flow
    Roads,
    /// Growth and memory at ten times the size
    Scale,
    /// Reading CSV
    Read,
    /// One solve on two threads
    Threads,
    /// Proportional ties against ties by order
    Proportional,
    /// Single-arc outages, warm against cold
    Outages,
    /// One change of any kind in each scenario, warm against cold
    Changes,
    /// Sampled outages of RTS-GMLC against a loop over OR-Tools, and their memory
    Sampling,
    /// Cheapest routes on the five families against LEMON, at 200,000 arcs
    Cheapest,
    /// The same on road networks, against OR-Tools too
    CheapestRoads,
    /// The growth of cheapest routes to ten times the size
    CheapestScale,
    /// Evacuations of cities against one maximum flow in their expansions
    Evacuate,
    /// The same in random districts of two cities, with many exits
    Districts,
    /// The worst 2, 3 and 5 arcs of real networks against HiGHS
    Worst,
    /// Sampled years of RTS-GMLC against a loop over OR-Tools, and how they scale
    Years,
    /// A river basin with reservoirs against Pywr
    Basin,
    /// The Python package on NumPy arrays, against Rust
    Python,
    /// A batch on one Dask worker and on two
    Cluster,
}

#[derive(Args)]
pub struct Options {
    /// What to compare [default: everything]
    suites: Vec<Suite>,
    /// The number of arcs, in place of each suite's own
    #[arg(long)]
    arcs: Option<usize>,
    /// Only these shapes
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Each time is the best of this many runs
    #[arg(long, default_value = "3", value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The seconds after which a slow peer is stopped
    #[arg(long, default_value = "30")]
    limit: f64,
    /// The numbers of failures for `worst`
    #[arg(long, value_delimiter = ',', default_value = "2,3,5")]
    failures: Vec<usize>,
    /// The seed of the instances
    #[arg(long, default_value = "1")]
    seed: u64,
    /// The folder that holds cases/ and data/
    #[arg(long, default_value = "../shared")]
    data: PathBuf,
}

pub fn run(options: &Options) -> Result<()> {
    let bench = Bench { options, peers: Peers::install()? };
    let suites = if options.suites.is_empty() { Suite::value_variants() } else { &options.suites };
    for suite in suites {
        if matches!(
            suite,
            Suite::Roads
                | Suite::Evacuate
                | Suite::Districts
                | Suite::Worst
                | Suite::CheapestRoads
                | Suite::Sampling
                | Suite::Years
                | Suite::Cluster
        ) && !options.data.join("data").exists()
        {
            println!("\nSkipped a suite: its networks are not in {}.", options.data.display());
            continue;
        }
        match suite {
            Suite::Headline => solves::headline(&bench),
            Suite::MinCost => solves::min_cost(&bench),
            Suite::OneTier => solves::one_tier(&bench),
            Suite::Petgraph => solves::petgraph(&bench),
            Suite::Engines => engines::all(&bench),
            Suite::Auto => engines::auto(&bench),
            Suite::Shapes => solves::shapes(&bench),
            Suite::Roads => solves::roads(&bench),
            Suite::Scale => solves::scale(&bench),
            Suite::Read => solves::read(&bench),
            Suite::Threads => solves::threads(&bench),
            Suite::Proportional => solves::proportional(&bench),
            Suite::Outages => batches::outages(&bench),
            Suite::Changes => live::changes(&bench),
            Suite::Sampling => batches::sampling(&bench),
            Suite::Cheapest => routes::families(&bench),
            Suite::CheapestRoads => routes::roads(&bench),
            Suite::CheapestScale => routes::scale(&bench),
            Suite::Evacuate => evacuate::cities(&bench),
            Suite::Districts => evacuate::districts(&bench),
            Suite::Worst => worst::worst(&bench),
            Suite::Years => simulate::years(&bench),
            Suite::Basin => simulate::basin(&bench),
            Suite::Python => python::arrays(&bench),
            Suite::Cluster => python::cluster(&bench),
        }?;
    }
    Ok(())
}

struct Bench<'a> {
    options: &'a Options,
    peers: Peers,
}

impl Bench<'_> {
    fn arcs(&self, default: usize) -> usize {
        self.options.arcs.unwrap_or(default)
    }

    fn wants(&self, name: &str) -> bool {
        self.options.only.is_empty() || self.options.only.iter().any(|own| own == name)
    }

    fn chosen(&self, shapes: impl IntoIterator<Item = Shape>) -> impl Iterator<Item = Shape> {
        shapes.into_iter().filter(|shape| self.wants(shape.name()))
    }

    fn problem(&self, shape: Shape, arcs: usize, weights: u64) -> Problem {
        shape.generate(arcs, weights, self.options.seed).problem()
    }

    /// The least of each time that `round` gives. Rivals take turns within a round, so that a slow
    /// spell of the machine falls on both.
    fn best<const N: usize>(
        &self,
        mut round: impl FnMut() -> Result<[f64; N]>,
    ) -> Result<[f64; N]> {
        (0..self.options.runs).try_fold([f64::INFINITY; N], |best, _| {
            let times = round()?;
            Ok(std::array::from_fn(|index| best[index].min(times[index])))
        })
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let start = Instant::now();
    let result = work();
    (start.elapsed().as_secs_f64(), result)
}

fn in_pool<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work))
}
