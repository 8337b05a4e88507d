//! Commodities and terminals as the caller states them.

use serde::{Deserialize, Serialize, Serializer};

use crate::{Amount, AmountError, IntoAmount};

/// An amount that is checked when the problem is built, so that setters can be chained.
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "Amount")]
pub(super) struct Given(pub(super) Result<Amount, AmountError>);

impl From<Amount> for Given {
    fn from(amount: Amount) -> Self {
        Self(Ok(amount))
    }
}

impl Serialize for Given {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let amount = self.0.as_ref();
        amount
            .map_err(|cause| serde::ser::Error::custom(format!("an amount {cause}")))?
            .serialize(serializer)
    }
}

/// Something that travels between its own node and the common terminal or source.
///
/// ```
/// let hospital = ctmf_graph::Commodity::new(3).name("hospital").weight(100).requirement(2.5);
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Commodity<N = usize> {
    pub(super) node: N,
    pub(super) name: Option<Box<str>>,
    pub(super) weight: Option<Given>,
    pub(super) priority: Option<Given>,
    pub(super) requirement: Option<Given>,
}

impl<N> Commodity<N> {
    /// A commodity at `node`, with weight 1 and no requirement.
    pub fn new(node: N) -> Self {
        Self { node, name: None, weight: None, priority: None, requirement: None }
    }

    /// Names it for messages and reports, which otherwise use its node's name.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into().into()), ..self }
    }

    /// Sets what a unit delivered is worth, or a unit short costs. Heavier is served first.
    pub fn weight(self, weight: impl IntoAmount) -> Self {
        Self { weight: Some(Given(weight.into_amount())), ..self }
    }

    /// Sets a rank in place of a weight. Lower is served first, and every unit counts as 1.
    pub fn priority(self, rank: impl IntoAmount) -> Self {
        Self { priority: Some(Given(rank.into_amount())), ..self }
    }

    /// Sets how much it asks for. It never gets more.
    pub fn requirement(self, requirement: impl IntoAmount) -> Self {
        Self { requirement: Some(Given(requirement.into_amount())), ..self }
    }
}

/// A terminal, or in the reverse problem a source. Several are interchangeable.
///
/// A bare node converts into an unlimited one.
///
/// ```
/// use ctmf_graph::{NetworkBuilder, Problem, Terminal};
///
/// let builder = Problem::builder(NetworkBuilder::new(1).build()?);
/// let problem = builder.source(Terminal::new(0).name("dam").capacity(80)).build()?;
/// assert_eq!(problem.terminal(0).capacity(), 80.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Terminal<N = usize> {
    pub(super) node: N,
    pub(super) name: Option<Box<str>>,
    pub(super) capacity: Option<Given>,
    #[serde(default)]
    pub(super) outage: f64,
}

impl<N> Terminal<N> {
    /// An unlimited terminal at `node` that never fails.
    pub fn new(node: N) -> Self {
        Self { node, name: None, capacity: None, outage: 0.0 }
    }

    /// Names it for messages and reports, which otherwise use its node's name.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into().into()), ..self }
    }

    /// Limits what it takes in or supplies. The capacities of terminals at one node add.
    pub fn capacity(self, capacity: impl IntoAmount) -> Self {
        Self { capacity: Some(Given(capacity.into_amount())), ..self }
    }

    /// Sets the probability that it fails in a sampled scenario.
    pub fn outage(self, probability: f64) -> Self {
        Self { outage: probability, ..self }
    }
}

impl<N> From<N> for Terminal<N> {
    fn from(node: N) -> Self {
        Self::new(node)
    }
}
