//! The serde form of a problem.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::builder::Parts;
use super::costs::Costs;
use super::{Commodity, Problem, ProblemBuilder, Terminal};
use crate::{Amount, Id, Network};

/// A problem is written in the first format that holds it.
const LATEST_FORMAT: u32 = 3;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Problem")]
struct Saved<Net, N> {
    format: u32,
    network: Net,
    parts: Parts<N>,
    /// From format 3 on.
    #[serde(default, skip_serializing_if = "Costs::is_empty")]
    costs: Costs,
}

/// Reads the fields that a problem's format has, also where they have no names.
struct Fields<N, E>(PhantomData<(N, E)>);

impl<'de, N: Id + Deserialize<'de>, E: Id + Deserialize<'de>> Visitor<'de> for Fields<N, E> {
    type Value = Saved<Network<N, E>, N>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a problem")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Self::Value, A::Error> {
        Saved::deserialize(MapAccessDeserializer::new(fields))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        fn next<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(from: &mut A) -> Result<T, A::Error> {
            from.next_element()?.ok_or_else(|| A::Error::custom("the problem ends too early"))
        }
        let (format, network, parts) = (next(&mut fields)?, next(&mut fields)?, next(&mut fields)?);
        let costs = if format > 2 { next(&mut fields)? } else { Costs::default() };
        Ok(Saved { format, network, parts, costs })
    }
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
        let format =
            if model.costs.is_empty() { 1 + u32::from(model.graph.has_extras()) } else { 3 };
        Saved { format, network: &self.network, parts, costs: Costs::clone(&model.costs) }
            .serialize(serializer)
    }
}

impl<'de, N: Id + Deserialize<'de>, E: Id + Deserialize<'de>> Deserialize<'de> for Problem<N, E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved { format, network, parts, costs } = deserializer.deserialize_struct(
            "Problem",
            &["format", "network", "parts", "costs"],
            Fields(PhantomData),
        )?;
        if !(1..=LATEST_FORMAT).contains(&format) {
            return Err(D::Error::custom(format!("problem format {format} needs a newer ctmf")));
        }
        let problem = ProblemBuilder { network, parts }.build().map_err(D::Error::custom)?;
        let (arcs, terminals) = (problem.network.arcs().len(), problem.terminal_count());
        let lists =
            [(&costs.arcs, arcs), (&costs.terminals, terminals), (&costs.priorities, terminals)];
        if lists.iter().any(|(list, count)| ![0, *count].contains(&list.len())) {
            return Err(D::Error::custom("a list of costs or priorities has the wrong length"));
        }
        problem.with_saved_costs(&costs).map_err(D::Error::custom)
    }
}
