//! The serde form of a problem.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::builder::Parts;
use super::{Commodity, Problem, ProblemBuilder, Terminal};
use crate::{Amount, Id, Network};

/// A problem is written in the first format that holds it.
const LATEST_FORMAT: u32 = 2;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Problem")]
struct Saved<Net, N> {
    format: u32,
    network: Net,
    parts: Parts<N>,
}

impl<N: Id + Serialize, E: Id + Serialize> Serialize for Problem<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let model = &self.model;
        let id = |node: u32| self.network.node_ids().at(node as usize);
        let given = |amount: &Amount| Some(amount.clone().into());
        let terminals = model.terminals.iter().map(|terminal| Terminal {
            node: id(terminal.node),
            name: terminal.name.clone(),
            capacity: given(&terminal.capacity),
            outage: terminal.outage,
        });
        let commodities = model.commodities.iter().map(|commodity| Commodity {
            node: id(commodity.node),
            name: commodity.name.clone(),
            weight: given(&commodity.value).filter(|_| !model.ranked),
            priority: given(&commodity.value).filter(|_| model.ranked),
            requirement: given(&commodity.requirement),
        });
        let limits =
            model.node_limits.iter().map(|(node, limit)| (id(*node), limit.clone().into()));
        let (sources, terminals) = terminals.partition(|_| model.reversed);
        let parts = Parts {
            terminals,
            sources,
            commodities: commodities.collect(),
            node_capacities: limits.collect(),
        };
        let format = 1 + u32::from(model.graph.has_extras());
        Saved { format, network: &self.network, parts }.serialize(serializer)
    }
}

impl<'de, N: Id + Deserialize<'de>, E: Id + Deserialize<'de>> Deserialize<'de> for Problem<N, E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved::<Network<N, E>, N> { format, network, parts } =
            Saved::deserialize(deserializer)?;
        if !(1..=LATEST_FORMAT).contains(&format) {
            return Err(D::Error::custom(format!("problem format {format} needs a newer ctmf")));
        }
        ProblemBuilder { network, parts }.build().map_err(D::Error::custom)
    }
}
