//! The tables of a problem, and their fields.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Network,
    Commodities,
    Terminals,
    Sources,
    Nodes,
    Stores,
    Scenarios,
    /// A row for each period, and a column for each item.
    Profile,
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
    Cost,
    Time,
    Length,
    Speed,
    Protected,
    Group,
    Mttf,
    Mttr,
    FailureRate,
    Initial,
    Charge,
    Discharge,
    Power,
    ChargeEfficiency,
    DischargeEfficiency,
    Scenario,
    Change,
    /// Why the row could not be read. Only a format's own structure gives it.
    Fault,
    Value,
}

pub(super) const FIELD_COUNT: usize = Field::Value as usize + 1;

/// What a problem is read for, beyond a plain solve. Fields that only one of these needs are
/// otherwise left out, with a note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Purpose {
    /// A simulation: profiles, stores and groups.
    Simulation,
    /// Samples of one: mean times to failure and to repair.
    Failures,
    /// Cheapest routes: costs, and the priorities of terminals and sources.
    Costs,
    /// An evacuation: travel times.
    Travel,
    /// The worst failures: which rows cannot fail.
    Protection,
}

impl Field {
    /// What it is read for in a `kind` table, if not always.
    pub(crate) fn purpose(self, kind: Kind) -> Option<Purpose> {
        match (self, kind) {
            (Self::Cost, _) | (Self::Priority, Kind::Terminals | Kind::Sources) => {
                Some(Purpose::Costs)
            }
            (Self::Time | Self::Length | Self::Speed, _) => Some(Purpose::Travel),
            (Self::Protected, _) => Some(Purpose::Protection),
            (Self::Group, _) => Some(Purpose::Simulation),
            (Self::Mttf | Self::Mttr | Self::FailureRate, _) => Some(Purpose::Failures),
            _ => None,
        }
    }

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
            Self::Cost => "cost",
            Self::Time => "time",
            Self::Length => "length",
            Self::Speed => "speed",
            Self::Protected => "protected",
            Self::Group => "group",
            Self::Mttf => "mttf",
            Self::Mttr => "mttr",
            Self::FailureRate => "failure_rate",
            Self::Initial => "initial",
            Self::Charge => "charge",
            Self::Discharge => "discharge",
            Self::Power => "power",
            Self::ChargeEfficiency => "charge_efficiency",
            Self::DischargeEfficiency => "discharge_efficiency",
            Self::Scenario => "scenario",
            Self::Change => "change",
            Self::Fault => "fault",
            Self::Value => "value",
        }
    }

    /// Whether it holds an amount of what flows, and so has the commodities' unit.
    pub(crate) fn is_amount(self) -> bool {
        use Field::*;
        matches!(self, Capacity | Reverse | Requirement | Value | Charge | Discharge | Power)
    }

    /// Whether it may be a percentage.
    pub(crate) fn is_share(self) -> bool {
        use Field::*;
        matches!(self, Outage | Factor | ChargeEfficiency | DischargeEfficiency | Initial)
    }

    /// Whether it holds names.
    pub(crate) fn is_text(self) -> bool {
        use Field::*;
        matches!(self, From | To | Id | Node | Name | Group | Scenario | Change | Fault)
    }
}

impl Kind {
    pub(crate) const ALL: [Self; 7] = [
        Self::Network,
        Self::Commodities,
        Self::Terminals,
        Self::Sources,
        Self::Nodes,
        Self::Stores,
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
            Self::Stores => &["stores", "storage", "reservoirs", "batteries"],
            Self::Scenarios => &["scenarios"],
            Self::Profile => &["profile"],
        }
    }

    pub(crate) fn fields(self) -> &'static [Field] {
        use Field::*;
        match self {
            Self::Network => &[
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
                Factor,
                Cost,
                Time,
                Length,
                Speed,
                Protected,
                Group,
                Mttf,
                Mttr,
                FailureRate,
            ],
            Self::Commodities => {
                &[Node, Name, Weight, Priority, Requirement, Active, Factor, Group]
            }
            Self::Terminals | Self::Sources => &[
                Node,
                Capacity,
                Name,
                Outage,
                Active,
                Factor,
                Cost,
                Priority,
                Protected,
                Group,
                Mttf,
                Mttr,
                FailureRate,
            ],
            Self::Nodes => &[
                Node,
                Capacity,
                Through,
                Outage,
                X,
                Y,
                Active,
                Factor,
                Protected,
                Group,
                Mttf,
                Mttr,
                FailureRate,
            ],
            Self::Stores => &[
                Node,
                Capacity,
                Name,
                Initial,
                Charge,
                Discharge,
                Power,
                ChargeEfficiency,
                DischargeEfficiency,
                Weight,
                Priority,
                Outage,
                Mttf,
                Mttr,
                FailureRate,
                Active,
                Factor,
            ],
            Self::Profile => &[],
            Self::Scenarios => &[Scenario, Change, Id, Value],
        }
    }

    /// The fields that must have a column. A network without capacities has an error of its own.
    pub(crate) fn required(self) -> &'static [Field] {
        match self {
            Self::Network | Self::Stores => &self.fields()[..2],
            Self::Scenarios | Self::Profile => self.fields(),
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
