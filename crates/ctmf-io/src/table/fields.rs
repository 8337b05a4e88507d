//! The tables of a problem, their fields, and the headers that stand for them.

use super::Choices;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Network,
    Commodities,
    Terminals,
    Sources,
    Nodes,
    Scenarios,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    From,
    To,
    Capacity,
    Id,
    Directed,
    Outage,
    Lanes,
    Node,
    Name,
    Weight,
    Priority,
    Requirement,
    Through,
    Scenario,
    Change,
    /// Why the row could not be read. Only a format's own structure gives it.
    Fault,
    Value,
}

pub(super) const FIELD_COUNT: usize = Field::Value as usize + 1;

impl Kind {
    pub(crate) const ALL: [Self; 6] = [
        Self::Network,
        Self::Commodities,
        Self::Terminals,
        Self::Sources,
        Self::Nodes,
        Self::Scenarios,
    ];

    pub(crate) fn name(self) -> &'static str {
        self.titles()[0]
    }

    /// What a sheet that holds this table may be called.
    pub(crate) fn titles(self) -> &'static [&'static str] {
        match self {
            Self::Network => &["network", "arcs", "links", "edges", "lines", "branches"],
            Self::Commodities => &["commodities", "demands", "loads"],
            Self::Terminals => &["terminals", "sinks"],
            Self::Sources => &["sources", "generators"],
            Self::Nodes => &["nodes", "nodecapacities", "nodecapacity", "nodelimits"],
            Self::Scenarios => &["scenarios"],
        }
    }

    pub(crate) fn fields(self) -> &'static [Field] {
        use Field::*;
        match self {
            Self::Network => &[From, To, Capacity, Id, Directed, Outage, Lanes],
            Self::Commodities => &[Node, Name, Weight, Priority, Requirement],
            Self::Terminals | Self::Sources => &[Node, Capacity, Name, Outage],
            Self::Nodes => &[Node, Capacity, Through],
            Self::Scenarios => &[Scenario, Change, Id, Value],
        }
    }

    /// The fields that must have a column. A network without capacities has an error of its own.
    pub(crate) fn required(self) -> &'static [Field] {
        match self {
            Self::Network => &self.fields()[..2],
            Self::Commodities | Self::Terminals | Self::Sources => &self.fields()[..1],
            Self::Nodes => &self.fields()[..2],
            Self::Scenarios => self.fields(),
        }
    }

    /// The headers that mean `field` here, as [`plain`] gives them. The field's own name is first.
    pub(super) fn synonyms(self, field: Field) -> &'static [&'static str] {
        match (field, self) {
            (Field::From, _) => &[
                "from",
                "source",
                "fromnodeid",
                "fromnode",
                "fromid",
                "frombus",
                "bus0",
                "tail",
                "src",
                "origin",
                "start",
                "startnode",
                "initnode",
                "sourceid",
                "sourcenode",
                "node1",
                "u",
            ],
            (Field::To, _) => &[
                "to",
                "target",
                "tonodeid",
                "tonode",
                "toid",
                "tobus",
                "bus1",
                "head",
                "dst",
                "dest",
                "destination",
                "end",
                "endnode",
                "termnode",
                "targetid",
                "targetnode",
                "node2",
                "v",
            ],
            (Field::Capacity, Self::Terminals | Self::Sources) => {
                &["capacity", "cap", "maxflow", "supply", "pnom"]
            }
            (Field::Capacity, _) => &["capacity", "cap", "maxflow", "snom", "pnom", "bandwidth"],
            (Field::Id, Self::Network) => {
                &["id", "arcid", "linkid", "edgeid", "lineid", "uid", "name"]
            }
            (Field::Id, _) => &["id"],
            (Field::Directed, _) => &["directed"],
            (Field::Outage, _) => &["outage", "outageprobability", "failureprobability"],
            (Field::Lanes, _) => &["lanes"],
            (Field::Node, Self::Terminals) => {
                &["node", "nodeid", "bus", "busid", "vertex", "terminal"]
            }
            (Field::Node, Self::Sources) => &["node", "nodeid", "bus", "busid", "vertex", "source"],
            (Field::Node, _) => &["node", "nodeid", "bus", "busid", "vertex"],
            (Field::Name, _) => &["name", "commodity", "label"],
            (Field::Weight, _) => &["weight", "penalty"],
            (Field::Priority, _) => &["priority", "rank"],
            (Field::Requirement, _) => {
                &["requirement", "demand", "required", "need", "load", "pset"]
            }
            (Field::Through, _) => &["through"],
            (Field::Scenario, _) => &["scenario"],
            (Field::Change, _) => &["change"],
            (Field::Fault, _) => &["fault"],
            (Field::Value, _) => &["value"],
        }
    }

    pub(crate) fn field_name(self, field: Field) -> &'static str {
        self.synonyms(field)[0]
    }
}

/// A header in lower case, without spaces, punctuation or a unit in brackets.
pub(crate) fn plain(header: &str) -> String {
    let header = header.split(['(', '[']).next().unwrap_or_default();
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// How much a row looks like the header of a `kind` table: the fields it names, then its width.
pub(super) fn header_score(cells: &[String], kind: Kind, choices: &Choices) -> (usize, usize) {
    let headers: Vec<String> =
        cells.iter().map(|cell| plain(cell)).filter(|cell| !cell.is_empty()).collect();
    let names = |field: &&Field| {
        let chosen = choices.header(kind, **field).map(plain);
        headers.iter().any(|header| {
            chosen.as_ref() == Some(header) || kind.synonyms(**field).contains(&&**header)
        })
    };
    (kind.fields().iter().filter(names).count(), headers.len())
}

/// Which of a table's first rows is its header: the first that names the most fields, or if none
/// names any, the first with more than a title in it.
pub(crate) fn find_header(rows: &[Vec<String>], kind: Kind, choices: &Choices) -> Option<usize> {
    let scores = rows.iter().map(|row| header_score(row, kind, choices));
    let ranks = scores
        .map(|(named, width)| (named, width.min(2)))
        .enumerate()
        .filter(|(_, (_, width))| *width > 0);
    ranks.rev().max_by_key(|&(_, rank)| rank).map(|(index, _)| index)
}
