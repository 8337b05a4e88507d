//! The parts of an explanation.

use ctmf_graph::Amount;
use serde::{Deserialize, Serialize};

/// Something that has a capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Limit<N = usize, E = usize> {
    /// An arc.
    Arc(E),
    /// A node with a capacity.
    Node(N),
    /// The terminal or source at this position.
    Terminal(usize),
    /// An arc's own capacity from its second node to its first.
    Reverse(E),
}

/// The proof that the requirements cannot all be met: every route of these commodities passes
/// through this cut, and they ask for more than it carries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Infeasibility<N = usize, E = usize> {
    commodities: Vec<usize>,
    requirement: Amount,
    cut: Vec<Limit<N, E>>,
    capacity: Amount,
}

impl<N, E> Infeasibility<N, E> {
    /// A proof, to put in a [`Claim`](crate::Claim).
    pub fn new(
        commodities: Vec<usize>,
        requirement: Amount,
        cut: Vec<Limit<N, E>>,
        capacity: Amount,
    ) -> Self {
        Self { commodities, requirement, cut, capacity }
    }

    /// The positions of the commodities behind the cut.
    pub fn commodities(&self) -> &[usize] {
        &self.commodities
    }

    /// What they ask for together.
    pub fn requirement(&self) -> Amount {
        self.requirement.clone()
    }

    /// The cut. It is empty if they have no route at all.
    pub fn cut(&self) -> &[Limit<N, E>] {
        &self.cut
    }

    /// What the cut carries.
    pub fn capacity(&self) -> Amount {
        self.capacity.clone()
    }
}

/// A group of commodities, some of them short, and the nearest cut that holds them back.
///
/// Bottlenecks nest. Each commodity and each limit is listed in one of them, and a bottleneck
/// refers to earlier ones by their positions. With no cut and no such reference, its commodities
/// have no route at all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bottleneck<N = usize, E = usize> {
    pub(super) commodities: Vec<usize>,
    pub(super) requirement: Amount,
    pub(super) flow: Amount,
    pub(super) cut: Vec<Limit<N, E>>,
    pub(super) capacity: Amount,
    pub(super) upstream: Vec<usize>,
    pub(super) behind: Vec<usize>,
}

impl<N, E> Bottleneck<N, E> {
    /// The positions of its commodities: the short ones, and those served ahead of them.
    pub fn commodities(&self) -> &[usize] {
        &self.commodities
    }

    /// What they ask for together; unlimited if one has no requirement.
    pub fn requirement(&self) -> Amount {
        self.requirement.clone()
    }

    /// What they get together.
    pub fn flow(&self) -> Amount {
        self.flow.clone()
    }

    /// The full arcs, nodes and terminals that hold them back.
    pub fn cut(&self) -> &[Limit<N, E>] {
        &self.cut
    }

    /// What the cut carries: this group's [`flow`](Self::flow), and the rest for those
    /// [`upstream`](Self::upstream).
    pub fn capacity(&self) -> Amount {
        self.capacity.clone()
    }

    /// The earlier bottlenecks whose flow goes on through this cut.
    pub fn upstream(&self) -> &[usize] {
        &self.upstream
    }

    /// The other earlier bottlenecks that this group has routes into, and finds full.
    pub fn behind(&self) -> &[usize] {
        &self.behind
    }
}

/// Why commodities are short, what to upgrade, and the proof of optimality.
///
/// ```
/// # use ctmf_graph::{Commodity, NetworkBuilder, Problem};
/// # let mut network = NetworkBuilder::new(2);
/// # network.add_arc(0, 1, 10)?;
/// # let loads = [(100, 6), (1, 7)].map(|(weight, asks)| Commodity::new(1).weight(weight).requirement(asks));
/// # let problem = Problem::builder(network.build()?).source(0).commodities(loads).build()?;
/// // One arc of 10 feeds loads of 6 and 7, with weights 100 and 1.
/// let explanation = ctmf_solve::shortfall(&problem)?.explain();
/// assert_eq!(explanation.gains(), [(ctmf_solve::Limit::Arc(0), 1.into())]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Explanation<N = usize, E = usize> {
    pub(super) bottlenecks: Vec<Bottleneck<N, E>>,
    pub(super) gains: Vec<(Limit<N, E>, Amount)>,
    pub(super) certificate: Vec<(N, usize)>,
}

impl<N, E> Explanation<N, E> {
    /// The bottlenecks, innermost first. Every short commodity is in exactly one.
    pub fn bottlenecks(&self) -> &[Bottleneck<N, E>] {
        &self.bottlenecks
    }

    /// Every limit with a gain above zero, the best first. A gain is how much the objective
    /// improves per unit of capacity first added to that limit alone.
    pub fn gains(&self) -> &[(Limit<N, E>, Amount)] {
        &self.gains
    }

    /// The nested minimum cuts that prove the solution optimal, as one number for each node behind
    /// any: the first tier, counted from 1, whose cut it lies behind.
    pub fn certificate(&self) -> &[(N, usize)] {
        &self.certificate
    }
}
