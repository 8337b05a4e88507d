//! The headers that stand for each field, and those known to change no answer.
//!
//! Lists are words between spaces, spelled as their sources do, since a shapefile cuts that
//! spelling to ten letters.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::header_unit::{unit_of, without_unit};
use super::{Choices, Field, Kind, is_missing, is_number};

/// How sure a header is to mean a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    /// It means nothing else, so a bad value is an error. With its place in the list.
    Sure(usize),
    /// It means the field if the values fit.
    Likely(usize),
}

/// The headers that are sure to mean `field`. Adding one could make a command fail that works.
fn sure(kind: Kind, field: Field) -> &'static str {
    match (field, kind) {
        (Field::From, _) => {
            "from source from_node_id from_node from_id from_bus bus0 tail src origin start \
             start_node init_node source_id source_node node1 u"
        }
        (Field::To, _) => {
            "to target to_node_id to_node to_id to_bus bus1 head dst dest destination end end_node \
             term_node target_id target_node node2 v"
        }
        (Field::Capacity, Kind::Terminals | Kind::Sources) => "capacity cap max_flow supply p_nom",
        (Field::Capacity, Kind::Stores) => "capacity cap e_nom max_volume energy_capacity",
        (Field::Capacity, _) => "capacity cap max_flow s_nom p_nom bandwidth",
        (Field::Id, Kind::Network) => "id arc_id link_id edge_id line_id uid name",
        (Field::Outage, Kind::Network | Kind::Terminals | Kind::Sources) => {
            "outage outage_probability failure_probability"
        }
        (Field::Node, Kind::Terminals) => "node node_id bus bus_id vertex terminal",
        (Field::Node, Kind::Sources) => "node node_id bus bus_id vertex source",
        (Field::Node, _) => "node node_id bus bus_id vertex",
        (Field::Name, _) => "name commodity label",
        (Field::Weight, _) => "weight penalty",
        (Field::Priority, _) => "priority rank",
        (Field::Requirement, _) => "requirement demand required need load p_set",
        (Field::Id | Field::Directed | Field::Lanes | Field::Through, _) => field.name(),
        (Field::Scenario | Field::Change | Field::Value, _) => field.name(),
        (Field::Group | Field::FailureRate | Field::Power, _) => field.name(),
        (Field::Cost, _) => "cost unit_cost marginal_cost",
        (Field::Time, _) => "time travel_time transit_time free_flow_time fftt",
        (Field::Protected, _) => "protected",
        (Field::Mttf, _) => "mttf mttf_hr mttf_hours mean_time_to_failure",
        (Field::Mttr, _) => "mttr mttr_hr mttr_hours mean_time_to_repair repair_time",
        (Field::Initial, _) => {
            "initial initial_volume initial_content e_initial state_of_charge_initial"
        }
        (Field::Charge, _) => "charge charge_rate charge_capacity max_charge",
        (Field::Discharge, _) => "discharge discharge_rate discharge_capacity max_discharge",
        (Field::ChargeEfficiency, _) => "charge_efficiency efficiency_store",
        (Field::DischargeEfficiency, _) => "discharge_efficiency efficiency_dispatch",
        _ => "",
    }
}

/// The further headers of PyPSA, pandapower, MATPOWER, GMNS, Pywr, WNTR and RTS-GMLC, the best first.
fn likely(kind: Kind, field: Field) -> &'static str {
    match (field, kind) {
        (Field::From, _) => {
            "f_bus hv_bus node_from bus_from start_node_name from_junction start_zone from_zone \
             zone_from a_node upstream"
        }
        (Field::To, _) => {
            "t_bus lv_bus node_to bus_to end_node_name to_junction end_zone to_zone zone_to b_node \
             downstream"
        }
        (Field::Capacity, Kind::Network) => {
            "capacity_ab capacity_forward capacity_per_lane rate_a cont_rating rating ntc max_p \
             p_max sn"
        }
        (Field::Capacity, Kind::Terminals | Kind::Sources) => "p_max max_p installed_capacity p",
        (Field::Capacity, Kind::Stores) => "energy volume storage max_e",
        (Field::Power, _) => "p_nom max_p p_max",
        (Field::ChargeEfficiency, _) => "efficiency",
        (Field::Time, _) => {
            "time_min time_s time_sec time_h minutes travel_time_min travel_time_s duration"
        }
        (Field::Length, _) => {
            "length distance length_km length_m length_mi length_miles length_ft distance_km distance_m"
        }
        (Field::Speed, _) => {
            "speed speed_kph speed_kmh speed_mph free_speed free_flow_speed maxspeed speed_limit"
        }
        (Field::TwoWay, _) => "two_way bidirectional undirected is_bidirectional both_directions",
        (Field::Reverse, _) => {
            "reverse capacity_reverse reverse_capacity capacity_ba capacity_backward p_min_pu"
        }
        (Field::Outage, _) => "outage for forced_outage_rate efor eford unavailability",
        (Field::Active, _) => {
            "active in_service br_status gen_status status initial_status enabled online \
             is_active available opened"
        }
        (Field::Factor, Kind::Network) => {
            "factor scaling parallel s_max_pu p_max_pu df derating_factor max_loading"
        }
        // Beside a store, `p_max_pu` is a share of its power, and the factor goes with its content.
        (Field::Factor, Kind::Stores) => "factor scaling parallel e_max_pu derating_factor",
        (Field::Factor, _) => "factor scaling parallel s_max_pu p_max_pu derating_factor",
        (Field::Node, _) => "gen_bus bus_i junction node_name",
        (Field::Name, Kind::Terminals | Kind::Sources) => "gen_uid",
        (Field::Weight, _) => "voll value_of_lost_load cost",
        (Field::Requirement, _) => "pd p base_demand max_flow people population evacuees",
        (Field::X, _) => "x lon lng longitude long x_coord pos coordinates",
        (Field::Y, _) => "y lat latitude y_coord",
        _ => "",
    }
}

/// Headers of numbers and flags that describe a row, and cannot change who gets how much.
const HARMLESS: &str = "id index idx no nr fid gid oid objectid osmid key ref uid name label \
    x y z lat lon lng long latitude longitude x_coord y_coord elevation geometry wkt geo \
    length distance dist speed maxspeed free_speed critical_speed grade toll free_flow_time \
    travel_time link_type r b g br_r br_x br_b reactance resistance susceptance impedance \
    r_ohmkm x_ohmkm c_nfkm r_ohm_per_km x_ohm_per_km c_nf_per_km g_us_per_km r_pu x_pu b_pu \
    voltage v_nom vn base_kv frequency tap tap_ratio tr_ratio ratio angle shift phase_shift \
    angmin angmax vm va vg vmax vmin v_mag v_angle q q_set qd qg qmax qmin gs bs mbase \
    num_parallel cables wires roughness diameter minor_loss area zone sub_area bus_area region";

/// Headers of text that sorts rows into kinds, and is no flag even where it has just two values.
const KINDS: &str = "type kind class category carrier fuel control owner operator country state \
    city county district comment comments note notes description remark remarks colour color group \
    model material";

/// What is known of some headers that are left out, and why they could matter.
const UNMODELLED: [(&str, &str); 4] = [
    ("protected", "it counts only in a search for the worst failures"),
    ("mttf mttf_hr mttr mttr_hr failure_rate", "it counts only in the samples of a simulation"),
    (
        "lower lower_bound lb min minimum min_flow min_capacity min_cap p_min p_min_pu min_p",
        "ctmf does not model lower bounds",
    ),
    ("loss losses loss_factor loss_rate efficiency leakage", "ctmf does not model losses"),
];

/// Headers of a commodity's far end, as in a table of origins and destinations.
const FAR_ENDS: &str = "destination destination_node destination_id dest d_zone_id to to_node terminal \
    target sink exit shelter origin from from_node source supplier";

/// A header in lower case, without spaces, punctuation or a unit in brackets.
pub(crate) fn plain(header: &str) -> String {
    letters(header.split(['(', '[']).next().unwrap_or_default()).collect()
}

fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// The place in `list` of `name`, as [`plain`] gives it.
fn place(list: &str, name: &str) -> Option<usize> {
    list.split_whitespace().position(|word| letters(word).eq(name.chars()))
}

/// Whether `header` is a word of `list`, perhaps with a unit or cut to a shapefile's ten letters.
pub(crate) fn is_among(header: &str, list: &str) -> bool {
    loose_place(list, header).is_some()
}

fn loose_place(list: &str, header: &str) -> Option<usize> {
    let is_cut = |word: &str| word.len() > 10 && word[..10].eq_ignore_ascii_case(header);
    place(list, &plain(header))
        .or_else(|| place(list, &plain(without_unit(header))))
        .or_else(|| list.split_whitespace().position(is_cut))
}

/// Whether `header` could stand for any field. Most cells do not, and this tells so far sooner
/// than trying each list.
fn is_known(header: &str) -> bool {
    static WORDS: LazyLock<HashSet<String>> = LazyLock::new(|| {
        let fields = Kind::ALL
            .into_iter()
            .flat_map(|kind| kind.fields().iter().map(move |&field| (kind, field)));
        let words = fields
            .flat_map(|(kind, field)| [sure(kind, field), likely(kind, field)])
            .flat_map(str::split_whitespace);
        words.flat_map(|word| [plain(word), plain(&word[..word.len().min(10)])]).collect()
    });
    WORDS.contains(&plain(header)) || WORDS.contains(&plain(without_unit(header)))
}

/// How well `header` stands for `field`, if at all.
pub(super) fn matches(kind: Kind, field: Field, header: &str) -> Option<Match> {
    // It is a name in its own right, and not `efficiency_dispatch` cut short.
    if field == Field::DischargeEfficiency && header.eq_ignore_ascii_case("efficiency") {
        return None;
    }
    let (sure, likely) = (sure(kind, field), likely(kind, field));
    place(sure, &plain(header)).map(Match::Sure).or_else(|| {
        let later = || Some(sure.len() + loose_place(likely, header)?);
        loose_place(sure, header).or_else(later).map(Match::Likely)
    })
}

/// Whether `header` is a misspelling of `field`, or has words around one of its names.
pub(super) fn resembles(kind: Kind, field: Field, header: &str) -> bool {
    let name = plain(header);
    let is_like = |synonym: String| {
        (synonym.len() > 3 && name.contains(&synonym))
            || (synonym.len() > 5 && strsim::osa_distance(&synonym, &name) <= synonym.len() / 5)
    };
    let own = std::iter::once(field.name());
    name.len() < 40 && own.chain(sure(kind, field).split_whitespace()).map(plain).any(is_like)
}

/// Whether numbers or flags under `header` cannot change an answer.
pub(crate) fn is_harmless(header: &str) -> bool {
    let is_key = ["_id", " id", "Id", " ID", "_ID"].iter().any(|end| header.ends_with(end));
    let (name, unit) = (plain(header), unit_of(header).unwrap_or_default().to_lowercase());
    let measures = ["unnamed", "length", "distance"].iter().any(|start| name.starts_with(start));
    is_key || measures || is_among(header, HARMLESS) || ["mvar", "kvar", "kv"].contains(&&*unit)
}

/// Whether a row of this name seems to add up the others.
pub(crate) fn is_total(name: &str) -> bool {
    is_among(name, "total totals subtotal grand_total sum")
}

pub(super) fn is_kind(header: &str) -> bool {
    let name = plain(header);
    is_among(header, KINDS) || name.ends_with("type") || name.ends_with("name")
}

/// Why ctmf has no field for `header`, if that is known.
pub(super) fn why_unmodelled(kind: Kind, header: &str) -> Option<&'static str> {
    if kind == Kind::Commodities && is_among(header, FAR_ENDS) {
        return Some("each commodity may use any terminal or source");
    } else if kind == Kind::Commodities && is_among(header, "protected mttf mttr failure_rate") {
        return Some("commodities have no such field; list a supply among the sources");
    } else if kind == Kind::Stores && is_among(header, "efficiency") {
        return Some("it stands for charge_efficiency, which is given already");
    }
    UNMODELLED.iter().find(|(list, _)| is_among(header, list)).map(|(_, reason)| *reason)
}

/// Whether one of `cells` is a header for `field`.
pub(crate) fn names_field(cells: &[String], kind: Kind, field: Field, choices: &Choices) -> bool {
    cells
        .iter()
        .any(|cell| is_chosen(cell, kind, field, choices) || matches(kind, field, cell).is_some())
}

fn is_chosen(cell: &str, kind: Kind, field: Field, choices: &Choices) -> bool {
    choices
        .headers(kind, field)
        .any(|chosen| !plain(cell).is_empty() && plain(cell) == plain(chosen))
}

/// How much a row looks like the header of a `kind` table: the fields it names, then its width.
pub(crate) fn header_score(cells: &[String], kind: Kind, choices: &Choices) -> (usize, usize) {
    // No number is a header, and a wide table has a great many.
    let is_word = |cell: &&String| cell.parse::<f64>().is_err();
    let is_all_words = cells.iter().all(|cell| is_word(&cell));
    let words = cells.iter().filter(|cell| is_word(cell) || choices.mentions(kind)).take(500);
    let known: Vec<&String> = words.clone().filter(|cell| is_known(cell)).collect();
    // A row of data may well hold an `x`, an `active` or a `junction`.
    let tells = |field: Field, cell: &str| match matches(kind, field, cell) {
        Some(Match::Sure(_)) => true,
        _ if !is_all_words || matches!(field, Field::X | Field::Y | Field::Active) => false,
        found => found.is_some() || (field == Field::Node && is_among(cell, "id name")),
    };
    let is_named = |&&field: &&Field| {
        known.iter().any(|cell| tells(field, cell))
            || (choices.names(kind, field)
                && words.clone().any(|cell| is_chosen(cell, kind, field, choices)))
    };
    let named = kind.fields().iter().filter(is_named).count();
    (named, cells.iter().filter(|cell| cell.contains(char::is_alphanumeric)).count())
}

/// Whether a row of a profile is one merged cell, or is followed by as many words and no number.
fn is_title(row: &[String], next: Option<&Vec<String>>) -> bool {
    let filled = |row: &'_ [String]| row.iter().filter(|cell| !cell.is_empty()).count();
    let Some(next) = next.filter(|next| filled(next) >= filled(row)) else { return false };
    let has_number = |row: &[String]| row.iter().any(|cell| is_number(cell) || is_missing(cell));
    !has_number(row) && (!has_number(next) || row.iter().all(|cell| *cell == row[0]))
}

/// Which of a table's first rows is its header: the first that names the most fields, or if none
/// names any, the first with more than a title in it.
pub(crate) fn find_header(rows: &[Vec<String>], kind: Kind, choices: &Choices) -> Option<usize> {
    let mut best = None;
    for (index, row) in rows.iter().enumerate() {
        let (named, mut width) = header_score(row, kind, choices);
        // pandas leaves the header of its index blank.
        width +=
            usize::from(kind == Kind::Profile && width == 1 && row.len() == 2 && row[0].is_empty());
        if choices.profile.is_some() && is_title(row, rows.get(index + 1)) {
            width = width.min(1);
        }
        let rank = (named, width.min(2));
        if width > 0 && best.is_none_or(|(_, best)| rank > best) {
            best = Some((index, rank));
        }
    }
    best.map(|(index, _)| index)
}
