//! The tables of a problem, and their fields.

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
    TwoWay,
    Reverse,
    Outage,
    Lanes,
    Active,
    /// The one field that several columns may have.
    Factor,
    Node,
    Name,
    Weight,
    Priority,
    Requirement,
    Through,
    X,
    Y,
    Scenario,
    Change,
    /// Why the row could not be read. Only a format's own structure gives it.
    Fault,
    Value,
}

pub(super) const FIELD_COUNT: usize = Field::Value as usize + 1;

impl Field {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::From => "from",
            Self::To => "to",
            Self::Capacity => "capacity",
            Self::Id => "id",
            Self::Directed => "directed",
            Self::TwoWay => "two_way",
            Self::Reverse => "reverse",
            Self::Outage => "outage",
            Self::Lanes => "lanes",
            Self::Active => "active",
            Self::Factor => "factor",
            Self::Node => "node",
            Self::Name => "name",
            Self::Weight => "weight",
            Self::Priority => "priority",
            Self::Requirement => "requirement",
            Self::Through => "through",
            Self::X => "x",
            Self::Y => "y",
            Self::Scenario => "scenario",
            Self::Change => "change",
            Self::Fault => "fault",
            Self::Value => "value",
        }
    }

    /// Whether it holds an amount of what flows, and so has the commodities' unit.
    pub(crate) fn is_amount(self) -> bool {
        matches!(self, Self::Capacity | Self::Reverse | Self::Requirement | Self::Value)
    }

    /// Whether it holds names.
    pub(crate) fn is_text(self) -> bool {
        use Field::*;
        matches!(self, From | To | Id | Node | Name | Scenario | Change | Fault)
    }
}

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
            Self::Network => {
                &[From, To, Capacity, Id, Directed, TwoWay, Reverse, Outage, Lanes, Active, Factor]
            }
            Self::Commodities => &[Node, Name, Weight, Priority, Requirement, Active, Factor],
            Self::Terminals | Self::Sources => &[Node, Capacity, Name, Outage, Active, Factor],
            Self::Nodes => &[Node, Capacity, Through, Outage, X, Y, Active, Factor],
            Self::Scenarios => &[Scenario, Change, Id, Value],
        }
    }

    /// The fields that must have a column. A network without capacities has an error of its own.
    pub(crate) fn required(self) -> &'static [Field] {
        match self {
            Self::Network => &self.fields()[..2],
            Self::Scenarios => self.fields(),
            _ => &self.fields()[..1],
        }
    }

    /// The field that `active` and `factor` change.
    pub(crate) fn amount(self) -> Field {
        match self {
            Self::Commodities => Field::Requirement,
            Self::Scenarios => Field::Value,
            _ => Field::Capacity,
        }
    }

    /// `field` of this table, as options write it.
    pub(crate) fn path(self, field: Field) -> String {
        format!("{}.{}", self.name(), field.name())
    }
}
