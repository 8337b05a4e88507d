//! What a graph's node attributes give, in any graph format.

use super::Document;
use crate::table::{Choices, Field, Kind, Table, plain};

impl Document {
    /// Adds a graph's list of nodes, named in column 0.
    pub(super) fn with_node_attributes(mut self, mut nodes: Table, choices: &Choices) -> Self {
        (nodes.list, nodes.fixed) = ("nodes", vec![(Field::Node, 0)]);

        // As in NetworkX, a demand makes a node a commodity, or if negative a source.
        let demand = nodes.headers.iter().position(|header| plain(header) == "demand");
        if demand.is_some() || choices.names(Kind::Commodities, Field::Requirement) {
            let mut commodities = nodes.clone();
            commodities.is_sparse = true;
            commodities.fixed.extend(demand.map(|column| (Field::Requirement, column)));
            self.tables.push((Kind::Commodities, commodities));
        }

        // A node's "capacity" as often means a plant's or a tank's, so the user must say so.
        let limiting = [Field::Node, Field::Capacity, Field::Through];
        if !limiting.iter().any(|&field| choices.names(Kind::Nodes, field)) {
            nodes.withheld = limiting.into();
        }
        self.tables.push((Kind::Nodes, nodes.clone()));
        Self { listed_nodes: Some(nodes), is_graph: true, ..self }
    }
}
