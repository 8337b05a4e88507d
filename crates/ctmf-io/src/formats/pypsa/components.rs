//! PyPSA's components, with the defaults that it leaves out of its files.

use crate::table::{Field, Kind};

pub(super) struct Component {
    /// The file's name, without `.csv`.
    pub(super) list: &'static str,
    pub(super) kind: Kind,
    /// Each field, and the attributes whose product it is, each as `name=default`. A `-` in front
    /// turns the sign.
    pub(super) fields: &'static [(Field, &'static str)],
    /// The attributes that could change who is served and are not modelled, with their defaults.
    pub(super) unmodelled: &'static str,
    /// Those that could change only what the cheapest routes cost.
    pub(super) unmodelled_costs: &'static str,
}

const BRANCH: &[(Field, &str)] = &[
    (Field::From, "bus0"),
    (Field::To, "bus1"),
    (Field::Id, "name"),
    (Field::Capacity, "s_nom=0"),
    (Field::Factor, "s_max_pu=1"),
];

pub(super) const COMPONENTS: [Component; 8] = [
    Component {
        list: "buses",
        kind: Kind::Nodes,
        fields: &[(Field::Node, "name")],
        unmodelled: "",
        unmodelled_costs: "",
    },
    Component {
        list: "lines",
        kind: Kind::Network,
        fields: BRANCH,
        unmodelled: "s_nom_extendable=False s_nom_opt=0",
        unmodelled_costs: "",
    },
    Component {
        list: "transformers",
        kind: Kind::Network,
        fields: BRANCH,
        unmodelled: "type= s_nom_extendable=False s_nom_opt=0",
        unmodelled_costs: "",
    },
    Component {
        list: "links",
        kind: Kind::Network,
        fields: &[
            (Field::From, "bus0"),
            (Field::To, "bus1"),
            (Field::Id, "name"),
            (Field::Capacity, "p_nom=0"),
            (Field::Factor, "p_max_pu=1"),
            (Field::Reverse, "p_min_pu=0"),
            (Field::Cost, "marginal_cost=0"),
        ],
        unmodelled: "efficiency=1 bus2= bus3= bus4= p_nom_extendable=False p_nom_opt=0 committable=False maintainable=False ramp_limit_up= ramp_limit_down= p_set= delay=0",
        unmodelled_costs: "marginal_cost_quadratic=0",
    },
    Component {
        list: "generators",
        kind: Kind::Sources,
        fields: &[
            (Field::Node, "bus"),
            (Field::Name, "name"),
            (Field::Capacity, "p_nom=0"),
            (Field::Factor, "p_max_pu=1"),
            (Field::Cost, "marginal_cost=0"),
        ],
        unmodelled: "p_min_pu=0 p_set= sign=1 p_nom_extendable=False p_nom_opt=0 committable=False maintainable=False ramp_limit_up= ramp_limit_down= e_sum_max=inf e_sum_min=-inf",
        unmodelled_costs: "marginal_cost_quadratic=0",
    },
    Component {
        list: "loads",
        kind: Kind::Commodities,
        fields: &[
            (Field::Node, "bus"),
            (Field::Name, "name"),
            (Field::Requirement, "p_set=0 -sign=-1"),
        ],
        unmodelled: "",
        unmodelled_costs: "",
    },
    Component {
        list: "storage_units",
        kind: Kind::Stores,
        fields: &[
            (Field::Node, "bus"),
            (Field::Name, "name"),
            (Field::Capacity, "p_nom=0 max_hours=1"),
            (Field::Initial, "state_of_charge_initial=0"),
            (Field::Charge, "p_nom=0 -p_min_pu=-1"),
            (Field::Discharge, "p_nom=0 p_max_pu=1"),
            (Field::ChargeEfficiency, "efficiency_store=1"),
            (Field::DischargeEfficiency, "efficiency_dispatch=1"),
        ],
        unmodelled: "cyclic_state_of_charge=False standing_loss=0 inflow=0 state_of_charge_set= p_set= p_dispatch_set= p_store_set= sign=1 p_nom_extendable=False p_nom_opt=0",
        unmodelled_costs: "marginal_cost=0 marginal_cost_quadratic=0 marginal_cost_storage=0",
    },
    Component {
        list: "stores",
        kind: Kind::Stores,
        fields: &[
            (Field::Node, "bus"),
            (Field::Name, "name"),
            (Field::Capacity, "e_nom=0 e_max_pu=1"),
            (Field::Initial, "e_initial=0"),
        ],
        unmodelled: "e_cyclic=False e_min_pu=0 standing_loss=0 p_set= e_set= sign=1 e_nom_extendable=False e_nom_opt=0",
        unmodelled_costs: "marginal_cost=0 marginal_cost_quadratic=0 marginal_cost_storage=0",
    },
];

/// The series that are read.
pub(super) const SERIES: &str = "loads-p_set generators-p_max_pu lines-s_max_pu transformers-s_max_pu links-p_max_pu links-p_min_pu";

/// Files, and attributes of series, that describe the network or hold results.
pub(super) const HARMLESS: &str = "network snapshots carriers line_types transformer_types sub_networks shapes \
    p q p0 p1 p2 p3 q0 q1 q_set v_ang v_mag_pu v_mag_pu_set marginal_price state_of_charge p_store p_dispatch e spill status \
    start_up shut_down maintenance maintenance_start mu_state_of_charge_set \
    mu_upper mu_lower mu_energy_balance mu_p_set mu_ramp_limit_up mu_ramp_limit_down";
