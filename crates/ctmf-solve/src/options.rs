//! Which problem to solve, and how to treat equals.

use std::fmt;
use std::str::FromStr;

use ctmf_graph::internal::{CommodityData, Model, Ranking};
use ctmf_graph::{Amount, Tiers};
use serde::{Deserialize, Serialize};

/// One of the three problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Goal {
    /// The largest weighted sum of flows. A requirement is an upper limit.
    Maximize,
    /// Whether all requirements can be met at once. Weights are ignored, and the objective is the
    /// least total amount unmet.
    Feasible,
    /// The least weighted sum of unmet requirements.
    Shortfall,
}

/// How commodities of equal weight share what their tier gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ties {
    /// Earlier commodities first.
    #[default]
    Order,
    /// The served fractions rise together; those that are blocked stop, and the rest go on. Where
    /// no equal has a requirement, the amounts rise together. Each share is within 1e-9 of the true
    /// one, relatively; capacities, each tier's total and the objective stay exact.
    Proportional,
    /// However the engine finds it.
    Any,
}

/// Which of the flows with the best amounts is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Routes {
    /// The first that the engine finds.
    #[default]
    Any,
    /// The one that uses terminals in their order of priority, and then costs least. Under
    /// [`Ties::Any`], cost also decides how equals share.
    Cheapest,
}

/// A name that is not one of a [`Goal`], of [`Ties`] or of [`Routes`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name:?} is not one of {}", known.join(", "))]
pub struct UnknownName {
    name: String,
    known: &'static [&'static str],
}

macro_rules! named {
    ($type:ident { $($variant:ident = $name:literal),* }) => {
        impl $type {
            /// The names that can be parsed.
            pub const NAMES: &[&str] = &[$($name),*];
        }

        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self { $(Self::$variant => $name),* })
            }
        }

        impl FromStr for $type {
            type Err = UnknownName;

            fn from_str(name: &str) -> Result<Self, UnknownName> {
                match name {
                    $($name => Ok(Self::$variant),)*
                    _ => Err(UnknownName { name: name.into(), known: Self::NAMES }),
                }
            }
        }
    };
}

named!(Goal { Maximize = "maximize", Feasible = "feasible", Shortfall = "shortfall" });
named!(Routes { Any = "any", Cheapest = "cheapest" });
named!(Ties { Order = "order", Proportional = "proportional", Any = "any" });

impl Goal {
    pub(crate) fn ranking(self, model: &Model, commodities: &[CommodityData]) -> Ranking {
        match self {
            Self::Feasible => Ranking::equal(commodities.len()),
            _ => Ranking::by_value(
                commodities.len(),
                |index| &commodities[index].value,
                model.ranked,
            ),
        }
    }

    /// What a unit of `commodity` counts in the objective.
    pub(crate) fn weight<'a>(self, model: &Model, commodity: &'a CommodityData) -> &'a Amount {
        static ONE: Amount = Amount::ONE;
        if model.ranked || self == Self::Feasible { &ONE } else { &commodity.value }
    }

    /// What `commodity` adds to the objective when it gets `flow`.
    #[inline]
    pub(crate) fn term(self, model: &Model, commodity: &CommodityData, flow: &Amount) -> Amount {
        let counted = if self == Self::Maximize { flow } else { &(&commodity.requirement - flow) };
        if counted.is_zero() {
            Amount::ZERO
        } else if model.ranked {
            counted.clone()
        } else {
            self.weight(model, commodity) * counted
        }
    }

    /// The objective when the commodities get `flows`.
    pub(crate) fn objective(self, model: &Model, flows: impl Iterator<Item = Amount>) -> Amount {
        let terms =
            model.commodities.iter().zip(flows).map(|(own, flow)| self.term(model, own, &flow));
        terms.filter(|term| !term.is_zero()).sum()
    }
}

impl Ties {
    /// The tiers that the engine is to open.
    pub(crate) fn tiers(self, ranking: &Ranking) -> Tiers {
        match self {
            Self::Order => Tiers::of_sizes(std::iter::repeat_n(1, ranking.order.len())),
            Self::Proportional | Self::Any => ranking.tiers.clone(),
        }
    }
}
