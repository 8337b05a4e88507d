//! Seeded workloads: five families, and shapes chosen to be unkind to the engines.

mod families;
mod unkind;

use std::fmt::Write as _;

use ctmf::{Amount, Commodity, NetworkBuilder, Problem};
use fastrand::Rng;

/// An arc: from, to, capacity.
pub type Arc = (u32, u32, u64);

/// A shortfall problem with one terminal, in plain integers.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The last node, to which all commodities go.
    pub terminal: u32,
    /// The arcs.
    pub arcs: Vec<Arc>,
    /// Each commodity's node, requirement and weight.
    pub commodities: Vec<(u32, u64, u64)>,
}

/// A network, and where commodities may sit in it.
struct Draft {
    terminal: u32,
    arcs: Vec<Arc>,
    sites: std::ops::Range<u32>,
    /// Roughly how much the network carries.
    carries: u64,
    /// Whether every site has a commodity, and not just one per hundred arcs.
    crowded: bool,
}

/// A kind of network.
#[derive(Clone, Copy, Debug)]
pub struct Shape(&'static str, fn(&mut Rng, usize) -> Draft);

impl Shape {
    /// The families of the headline figures.
    pub const FAMILIES: [Self; 5] = [
        Self("grid", families::grid),
        Self("shelters", families::shelters),
        Self("frames", families::frames),
        Self("layers", families::layers),
        Self("depots", families::depots),
    ];

    /// Shapes that are deep, have hubs, or take away what the families offer.
    pub const UNKIND: [Self; 20] = [
        Self("chain", unkind::chain),
        Self("ladder", unkind::ladder),
        Self("funnel", unkind::funnel),
        Self("tree", unkind::tree),
        Self("hubs", unkind::hubs),
        Self("matching", unkind::matching),
        Self("unit-grid", unkind::unit_grid),
        Self("random", unkind::random),
        Self("dense", unkind::dense),
        Self("crowded-grid", unkind::crowded_grid),
        Self("shuffled-grid", unkind::shuffled_grid),
        Self("porous-grid", unkind::porous_grid),
        Self("scale-free", unkind::scale_free),
        Self("river", unkind::river),
        Self("islands", unkind::islands),
        Self("catchments", unkind::catchments),
        Self("served-grid", unkind::served_grid),
        Self("spurs", unkind::spurs),
        Self("thicket", unkind::thicket),
        Self("wide-layers", unkind::wide_layers),
    ];

    /// Every shape.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::FAMILIES.into_iter().chain(Self::UNKIND)
    }

    /// The shape called `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|shape| shape.0 == name)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.0
    }

    /// An instance of about `arcs` arcs, whose requirements are about 1.5 times what it carries.
    /// Weights are drawn from `1..=weights`, or all differ if that is 0.
    pub fn generate(self, arcs: usize, weights: u64, seed: u64) -> Instance {
        let rng = &mut Rng::with_seed(seed);
        let draft = (self.1)(rng, arcs);
        let mut sites: Vec<u32> = draft.sites.collect();
        rng.shuffle(&mut sites);
        if !draft.crowded {
            sites.truncate((arcs / 100).max(10));
        }
        let mut ranks: Vec<u64> = (1..=sites.len() as u64).collect();
        rng.shuffle(&mut ranks);
        let most = (3 * draft.carries / sites.len() as u64).max(3);
        let commodities = sites.into_iter().zip(ranks).map(|(node, rank)| {
            (node, rng.u64(1..most), if weights == 0 { rank } else { rng.u64(1..=weights) })
        });
        Instance { terminal: draft.terminal, commodities: commodities.collect(), arcs: draft.arcs }
    }
}

impl Instance {
    /// The problem.
    pub fn problem(&self) -> Problem {
        self.scaled(1)
    }

    /// The problem with every capacity and requirement multiplied by `factor`.
    pub fn scaled(&self, factor: u128) -> Problem {
        let scaled = |value: u64| Amount::from(u128::from(value) * factor);
        let mut network = NetworkBuilder::new(self.terminal as usize + 1);
        for &(from, to, capacity) in &self.arcs {
            network.add_arc(from as usize, to as usize, scaled(capacity)).expect("a valid arc");
        }
        let commodities = self.commodities.iter().map(|&(node, requirement, weight)| {
            Commodity::new(node as usize).requirement(scaled(requirement)).weight(weight)
        });
        let builder = Problem::builder(network.build().expect("a valid network"));
        builder
            .terminal(self.terminal as usize)
            .commodities(commodities)
            .build()
            .expect("a valid problem")
    }

    /// The network table and the commodities table, as CSV.
    pub fn tables(&self) -> [String; 2] {
        let mut tables = ["from,to,capacity\n", "node,requirement,weight\n"].map(String::from);
        for (from, to, capacity) in &self.arcs {
            let _ = writeln!(tables[0], "{from},{to},{capacity}");
        }
        for (node, requirement, weight) in &self.commodities {
            let _ = writeln!(tables[1], "{node},{requirement},{weight}");
        }
        tables
    }
}
