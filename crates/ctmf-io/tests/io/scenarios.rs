//! Tables of scenarios.

use ctmf_graph::Scenario;
use ctmf_io::{Input, Loaded, Loader};

use crate::{assert_has, assert_refused};

fn base() -> Loaded {
    Loader::new()
        .network(Input::bytes("net", "id,from,to,capacity\nmain,t,a,5\n,a,b,5\n"))
        .commodities(Input::bytes("needs", "name,node\nmill,a\nfarm,a\n,b\n"))
        .sources(Input::bytes("plants", "name,node\ndam,t\n"))
        .load()
        .unwrap()
}

fn read(text: &str) -> Vec<Scenario> {
    let file = base().scenarios(Input::bytes("changes", text)).unwrap();
    assert_eq!(file.count(), file.iter().count());
    file.iter().collect()
}

#[test]
fn csv_and_json_lines_give_the_same_scenarios_wherever_their_rows_are() {
    let expected = [
        Scenario::new("x").arc_capacity(0, 0).arc_capacity(1, 2.5).weight(2, 9),
        Scenario::new("y").terminal_capacity(0, 1).requirement(1, 4),
        Scenario::new("base"),
        Scenario::new("z").node_capacity(base().node("b").unwrap(), f64::INFINITY),
    ];
    let csv = "Scenario;Change;Id;Value\nx;arc;main;0\nx;ARC;2;2,5\ny;source;dam;1\nx;weight;b;9\ny;requirement;#2;4\nbase;;;\nz;node;b;inf\n";
    let lines = r#"{"scenario": "x", "changes": [{"change": "arc", "id": "main", "value": 0}, {"change": "arc", "id": 2, "value": 2.5}]}
        {"scenario": "y", "change": "source", "id": "t", "value": 1}
        {"scenario": "y", "change": "requirement", "id": "farm", "value": 4}
        {"scenario": "base", "changes": []}

        {"scenario": "x", "change": "weight", "id": "b", "value": 9}
        {"format": 1, "scenario": "z", "change": "node", "id": "b", "value": "inf"}"#;
    assert_eq!(read(csv), expected);
    assert_eq!(read(lines), expected);
}

#[test]
fn a_bad_row_fails_its_own_scenario_and_names_its_place() {
    for (row, fault) in [
        ("arc,mian,0", "line 2, column 3: there is no arc \"mian\"; did you mean \"main\"?"),
        ("arc,main,-1", "line 2, column 4: value \"-1\" is negative"),
        ("arc,main,", "the value is blank"),
        ("weight,a,1", "more than one commodity goes by \"a\""),
        ("terminal,dam,1", "the problem has sources"),
        ("cost,main,1", "is not one of arc, node"),
    ] {
        let scenarios = read(&format!("scenario,change,id,value\nbad,{row}\ngood,arc,2,1\n"));
        assert_has(&scenarios[0].apply(base().problem()).unwrap_err().to_string(), fault);
        assert_eq!(scenarios[1], Scenario::new("good").arc_capacity(1, 1));
    }
}

#[test]
fn the_name_of_a_dropped_row_reaches_no_other() {
    let table = |name: &str, text: &str| Input::bytes(name, text);
    let loader = Loader::new()
        .network(table("west", "id,from,to,capacity,year\n1,1,3,5,2030\n2,1,4,5,2040\n"))
        .network(table("east", "from,to,capacity,year\n2,4,5,2030\n"))
        .sources(table("plants", "name,node,capacity,fuel\n1,2,9,coal\n2,1,9,gas\n"))
        .commodities(table("loads", "name,node,requirement\n3,4,-1\n4,3,8\n"))
        .filter("network.year=2030")
        .filter("sources.fuel!=coal");
    let loaded = loader.clone().load().unwrap();
    let change = |change: &str, id: &str| loaded.change(change, id, 0.into());
    for (kind, id) in [("arc", "2"), ("source", "1"), ("requirement", "3")] {
        assert_has(&change(kind, id).unwrap_err().to_string(), "its row is left out");
        let profile = table("profile", &format!("hour,{id}\n0,0\n"));
        assert_refused(loader.clone().profile(kind, profile), "its row is left out");
    }
    assert_eq!(change("arc", "#2").unwrap(), Scenario::new("#2").arc_capacity(1, 0));
    assert_eq!(change("source", "2").unwrap(), Scenario::new("2").terminal_capacity(0, 0));
    assert_eq!(change("source", "3").unwrap(), Scenario::new("3").terminal_capacity(1, 0));
}

#[test]
fn an_index_from_zero_is_told_that_rows_count_from_one() {
    let refusal = |loaded: Loaded| loaded.change("arc", "0", 0.into()).unwrap_err().to_string();
    let unnamed = crate::loader("from,to,capacity\na,t,5\n").load().unwrap();
    assert_has(&refusal(unnamed), "go by their row number, from 1");
    assert!(!refusal(base()).contains("row number"));
}

#[test]
fn tables_as_pandas_saves_them_are_read_or_explained() {
    let floats = read("scenario,change,id,value\nbase,,,\nx,arc,2.0,0.0\n");
    assert_eq!(floats[1], Scenario::new("x").arc_capacity(1, 0));

    let by_column = r#"{"scenario": {"0": "x"}, "change": {"0": "arc"}, "id": {"0": 2}}"#;
    assert_has(&format!("{:?}", read(by_column)), "a table is a list of objects");
    assert_refused(crate::loader(by_column), "as pandas writes with orient=\"records\"");
}
