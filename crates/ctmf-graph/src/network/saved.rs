//! The serde form of a network.
//!
//! Format 1 has no version of its own, and in a binary format no names either. So a network with
//! extras lists one zone more than it has nodes: that makes a release that knows only format 1
//! refuse it, and tells this one that the extras follow.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::extras::checked;
use super::{Graph, Id, Ids, Network};
use crate::{Amount, Item, ProblemError};

const FIELDS: &[&str] =
    &["nodes", "node_names", "zones", "arcs", "arc_names", "outages", "mirrors", "extras"];

#[derive(Serialize, Deserialize)]
#[serde(rename = "Network")]
struct Saved<N, E> {
    nodes: Vec<Option<N>>,
    node_names: Vec<String>,
    zones: Vec<bool>,
    /// Id, from, to, capacity, two-way.
    arcs: Vec<(E, u32, u32, Amount, bool)>,
    arc_names: Vec<String>,
    outages: Vec<f64>,
    mirrors: Vec<(E, u32)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    extras: Option<Extras>,
}

/// What format 2 adds. Each list is by index, and may end early.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Extras {
    reverses: Vec<Option<Amount>>,
    node_outages: Vec<f64>,
    coordinates: Vec<Option<(f64, f64)>>,
}

/// `values` without the defaults at its end.
fn trimmed<T: Default + PartialEq>(mut values: Vec<T>) -> Vec<T> {
    while values.pop_if(|last| *last == T::default()).is_some() {}
    values
}

impl Extras {
    fn of(graph: &Graph) -> Option<Self> {
        let extras = Self {
            reverses: (0..graph.has_reverse.len()).map(|arc| graph.reverse(arc)).collect(),
            node_outages: trimmed(graph.node_outages.clone()),
            coordinates: trimmed(graph.coordinates.clone()),
        };
        (extras != Self::default()).then_some(extras)
    }

    fn fits(&self, nodes: usize, arcs: usize) -> bool {
        self.reverses.len() <= arcs && self.node_outages.len().max(self.coordinates.len()) <= nodes
    }
}

impl Graph {
    /// Whether it has anything that format 1 cannot hold.
    pub(crate) fn has_extras(&self) -> bool {
        Extras::of(self).is_some()
    }
}

impl<N: Id + Serialize, E: Id + Serialize> Serialize for Network<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let graph = &self.graph;
        let texts =
            |names: &super::Names| (0..).map_while(|at| Some(names.get(at)?.into())).collect();
        let arcs = graph.ends.iter().enumerate().map(|(arc, &[from, to])| {
            (self.arcs.at(arc), from, to, graph.capacities.get(arc), graph.two_way[arc])
        });
        let mut saved = Saved {
            nodes: (0..graph.node_count).map(|node| self.nodes.get(node)).collect(),
            node_names: texts(&graph.node_names),
            zones: graph.zones.clone(),
            arcs: arcs.collect(),
            arc_names: texts(&graph.arc_names),
            outages: graph.outages.clone(),
            mirrors: self.arcs.mirrors().to_vec(),
            extras: Extras::of(graph),
        };
        if saved.extras.is_some() {
            saved.zones.resize(graph.node_count + 1, false);
        }
        saved.serialize(serializer)
    }
}

impl<'de, N: Id + Deserialize<'de>, E: Id + Deserialize<'de>> Deserialize<'de> for Network<N, E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut saved: Saved<N, E> =
            deserializer.deserialize_struct("Network", FIELDS, Fields(PhantomData))?;
        if saved.extras.is_some() {
            saved.zones.pop();
        }
        let (nodes, arcs) = (saved.nodes.len(), saved.arcs.len());
        if saved.outages.len() > arcs
            || saved.zones.len() > nodes
            || saved.mirrors.iter().any(|&(_, arc)| arc as usize >= arcs)
            || saved.extras.as_ref().is_some_and(|extras| !extras.fits(nodes, arcs))
        {
            return Err(D::Error::custom("a list is longer than the network's nodes or arcs"));
        }
        saved.restore().map_err(D::Error::custom)
    }
}

struct Fields<N, E>(PhantomData<(N, E)>);

impl<'de, N: Deserialize<'de>, E: Deserialize<'de>> Visitor<'de> for Fields<N, E> {
    type Value = Saved<N, E>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a network")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Self::Value, A::Error> {
        Saved::deserialize(MapAccessDeserializer::new(fields))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        fn next<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(from: &mut A) -> Result<T, A::Error> {
            from.next_element()?.ok_or_else(|| Error::custom("the network ends too early"))
        }
        let fields = &mut fields;
        let mut saved = Saved {
            nodes: next(fields)?,
            node_names: next(fields)?,
            zones: next(fields)?,
            arcs: next(fields)?,
            arc_names: next(fields)?,
            outages: next(fields)?,
            mirrors: next(fields)?,
            extras: None,
        };
        if saved.zones.len() > saved.nodes.len() {
            saved.extras = next(fields)?;
        }
        Ok(saved)
    }
}

impl<N: Id, E: Id> Saved<N, E> {
    fn restore(self) -> Result<Network<N, E>, ProblemError> {
        let mut graph =
            Graph { node_count: self.nodes.len(), zones: self.zones, ..Graph::default() };
        let mut arcs = Vec::with_capacity(self.arcs.len());
        for (id, from, to, capacity, two_way) in self.arcs {
            let ends = [from as usize, to as usize];
            let arc = graph.add_checked(ends, capacity, two_way)?;
            if ends.iter().any(|&node| self.nodes[node].is_none()) {
                return Err(ProblemError::UnknownNode { place: format!("arc {arc}"), item: None });
            }
            arcs.push(Some(id));
        }
        graph.outages = checked("arc", Item::Arc, self.outages)?;
        self.node_names.iter().for_each(|name| graph.node_names.push(name));
        self.arc_names.iter().for_each(|name| graph.arc_names.push(name));
        graph.check_size()?;
        let network = Network {
            graph: Arc::new(graph),
            nodes: Arc::new(Ids::listed(self.nodes, Vec::new())),
            arcs: Arc::new(Ids::listed(arcs, self.mirrors)),
        };
        let Some(extras) = self.extras else { return Ok(network) };
        let mut reverses = extras.reverses.into_iter();
        let mut network = network.with_reverse_capacities(|_| reverses.next()?)?;
        let graph = Arc::make_mut(&mut network.graph);
        graph.node_outages = checked("node", Item::Node, extras.node_outages)?;
        graph.coordinates = extras.coordinates;
        Ok(network)
    }
}
