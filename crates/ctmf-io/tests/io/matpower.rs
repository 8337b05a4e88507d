//! MATPOWER cases.

use ctmf_io::{Input, Loader, Purpose};

use crate::{assert_has, assert_refused, notes, saved};

const CASE: &str = "function mpc = town % made up
mpc.version = '2';
mpc.bus = [ % bus_i type Pd
  1 3 0;
  2 1 1500;
  3, 1, -200; 4 4 ...
     70
];
mpc.gen = [1 0 0 0 0 1 100 1 2700/3 0; 2 0 0 0 0 1 100 0 50 0];
%{
mpc.gen = [];
%}
mpc.branch = [
  1 2 0 0 0 0   0 0 0 0 1
  2 3.0 0 0 0 40 45 0 0 0 0
];
mpc.dcline = [1 3 1 0 0 0 0 1 1 -10 30];
mpc.gen_name = {'north; 100%' 'CT'; 'spare' 'CT'};
";

fn case(more: &str) -> Loader {
    Loader::new().network(Input::bytes("case.m", format!("{CASE}{more}")))
}

#[test]
fn a_case_is_a_whole_problem() {
    let loaded = case("").load().unwrap();
    for part in [
        r#"{"node": "4", "capacity": 0}"#,
        r#"{"from": "1", "to": "2", "capacity": "inf", "directed": false},
    {"from": "2", "to": "3", "capacity": 0, "directed": false},
    {"from": "1", "to": "3", "capacity": 30, "reverse": 10}"#,
        r#"{"name": "north; 100%", "node": "1", "capacity": 900},
    {"name": "spare", "node": "2", "capacity": 0},
    {"node": "3", "capacity": 200}"#,
        r#"[
    {"node": "2", "weight": 1, "requirement": 1500},
    {"node": "4", "weight": 1, "requirement": 70}
  ]"#,
    ] {
        assert_has(&saved(&loaded), part);
    }
    assert_eq!(loaded.notes().len(), 1);
    assert_has(&notes(&loaded), "a transport model, without power flow");
}

#[test]
fn a_case_goes_with_other_tables() {
    let loaded =
        case("").commodities(Input::bytes("loads", "bus,load (kW)\n2,5\n")).load().unwrap();
    assert_has(&saved(&loaded), r#""node": "1", "capacity": 900000}"#);
    assert_has(&notes(&loaded), "\"PMAX\" is converted from MW to kW");
    let loaded = case("").nodes(Input::bytes("buses", "bus,capacity\n1,5\n")).load().unwrap();
    assert_has(&saved(&loaded), r#"{"node": "4", "capacity": 0}"#);
    let priced = case("mpc.gencost = [2 0 0 2 14 0];");
    assert_eq!(priced.clone().load().unwrap().notes().len(), 1);
    assert_has(&notes(&priced.purpose(Purpose::Costs).load().unwrap()), "gencost are left out");
}

#[test]
fn later_statements_are_applied_harmless_or_refused_by_line() {
    for (statements, requirement) in [
        (
            "[PQ, PD, ...\n QD] = idx_bus;\nmpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;",
            "1.5",
        ),
        ("pf = 0.8; mpc.bus(:, 3) = pf * mpc.bus(:, 3);", "1200"),
        ("Z = 12^2;\nmpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / Z;", "1500"),
        ("fixed = 0;\nif fixed\n mpc.gen(k, PMAX) = mpc.gen(k, PG);\nend", "1500"),
    ] {
        assert_eq!(
            case(statements).load().unwrap().problem().requirement(0).to_string(),
            requirement
        );
    }
    for statement in [
        "mpc.bus(2, PD) = 5;",
        "mpc.bus(:, PD) = mpc.bus(:, PD) / 3;",
        "mpc.branch(:, BR_X) = [];",
        "mpc.gen = [mpc.gen; mpc.gen];",
        "mpc = scale_load(2, mpc);",
        "pf = 2; pf = pf + 1; mpc.bus(:, PD) = mpc.bus(:, PD) * pf;",
        "for k = 1:2, mpc.bus(:, PD) = mpc.bus(:, PD) * 2; end",
        "more_changes",
    ] {
        assert_refused(case(statement), "case.m, line 19: ctmf runs nothing");
    }
}

#[test]
fn members_that_could_limit_a_flow_are_named() {
    let with = |more: &str| notes(&case(more).load().unwrap());
    let limits = "mpc.if.lims = [1 -15 25];\nmpc.if.map = [1 -2];\nmpc.storage = [1 0];\n";
    assert_has(&with(limits), "left out, and could matter: \"if\" and \"storage\"");
    assert!(!with("mpc.baseMVA = 100;\nmpc.bus_name = {'a'};\n").contains("left out"));
}
