//! The serde form of a network.

use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Graph, Id, Ids, Network};
use crate::{Amount, ProblemError};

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
}

impl<N: Id + Serialize, E: Id + Serialize> Serialize for Network<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let graph = &self.graph;
        let texts =
            |names: &super::Names| (0..).map_while(|at| Some(names.get(at)?.into())).collect();
        let arcs = graph.ends.iter().enumerate().map(|(arc, &[from, to])| {
            (self.arcs.at(arc), from, to, graph.capacities.get(arc), graph.two_way[arc])
        });
        let saved = Saved {
            nodes: (0..graph.node_count).map(|node| self.nodes.get(node)).collect(),
            node_names: texts(&graph.node_names),
            zones: graph.zones.clone(),
            arcs: arcs.collect(),
            arc_names: texts(&graph.arc_names),
            outages: graph.outages.clone(),
            mirrors: self.arcs.mirrors().to_vec(),
        };
        saved.serialize(serializer)
    }
}

impl<'de, N: Id + Deserialize<'de>, E: Id + Deserialize<'de>> Deserialize<'de> for Network<N, E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let saved = Saved::<N, E>::deserialize(deserializer)?;
        let arcs = saved.arcs.len();
        if saved.outages.len() > arcs
            || saved.zones.len() > saved.nodes.len()
            || saved.mirrors.iter().any(|&(_, arc)| arc as usize >= arcs)
        {
            return Err(D::Error::custom("a list is longer than the network's nodes or arcs"));
        }
        saved.restore().map_err(D::Error::custom)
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
                return Err(ProblemError::UnknownNode { place: format!("arc {arc}") });
            }
            arcs.push(Some(id));
        }
        for (arc, &outage) in self.outages.iter().enumerate() {
            graph
                .set_outage(arc, ProblemError::check_probability(outage, || format!("arc {arc}"))?);
        }
        self.node_names.iter().for_each(|name| graph.node_names.push(name));
        self.arc_names.iter().for_each(|name| graph.arc_names.push(name));
        graph.check_size()?;
        Ok(Network {
            graph: Arc::new(graph),
            nodes: Arc::new(Ids::listed(self.nodes, Vec::new())),
            arcs: Arc::new(Ids::listed(arcs, self.mirrors)),
        })
    }
}
