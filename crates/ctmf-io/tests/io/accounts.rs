//! Every column and row is used or accounted for.

use ctmf_graph::Item;
use ctmf_io::{Input, Loader, Purpose, Wording};
use serde_json::{Value, json};

use crate::{arcs, assert_has, assert_refused, loader, notes, saved};

fn grid(lines: &str, loads: &str) -> Loader {
    Loader::new().network(Input::bytes("lines", lines)).commodities(Input::bytes("loads", loads))
}

#[test]
fn columns_that_change_an_amount_are_used_and_noted() {
    for (table, arc, note) in [
        (
            "capacity,in_service\na,t,30,False",
            "a>t:0",
            "\"in_service\" puts 1 of 1 row out of service",
        ),
        ("capacity,Initial Status\na,t,inf,Closed", "a>t:0", "out of service"),
        ("capacity,status\na,t,,off", "a>t:0", "out of service"),
        ("capacity,opened\na,t,5,False", "a>t:0", "out of service"),
        (
            "capacity,parallel,df\na,t,40,2,0.5",
            "a>t:40",
            "multiplies 1 of 1 row; \"df\" multiplies",
        ),
        ("s_nom,s_max_pu,num_parallel\na,t,10,0.7,2", "a>t:7", "\"s_max_pu\" multiplies"),
        ("capacity,max_loading_percent\na,t,10,80", "a>t:8", "percentage"),
        ("capacity,bidirectio\na,t,6,yes", "a=t:6", "makes 1 of 1 row two-way"),
        ("capacity,status\na,t,2,CV", "a>t:2", "does not make an arc one-way"),
        ("rateA\na,t,0", "a>t:inf", "means unlimited"),
        ("capacity (veh/h/lane),lanes\na,t,9,2", "a>t:18", "per lane"),
        ("capacity\na,t,\"['3', 'nan', '2']\"", "a>t:2", "the least is taken of 1 list"),
    ] {
        let loaded = loader(format!("from,to,{table}\n")).load().unwrap();
        assert_eq!(arcs(&loaded), [arc], "{table}");
        assert_has(&notes(&loaded), note);
    }
}

#[test]
fn a_reverse_capacity_belongs_to_the_same_arc() {
    for (table, capacities) in [
        ("capacity,capacity_ba\na,t,100,20", (100, Some(20))),
        ("capacity,capacity_r,scaling\na,t,100,20,2", (200, Some(40))),
        ("p_nom,p_min_pu,p_max_pu\na,t,80,-0.5,0.25", (20, Some(40))),
        ("p_nom,p_min_pu\na,t,80,0", (80, None)),
        ("p_nom,p_min_pu (%)\na,t,80,-50", (80, Some(40))),
        ("p_nom,p_min_pu (%)\na,t,80,-50%", (80, Some(40))),
        ("p_nom,p_min_pu\na,t,80,-25%", (80, Some(20))),
        ("capacity,reverse,active\na,t,100,20,0", (0, Some(0))),
    ] {
        let loaded = loader(format!("from,to,{table}\n")).load().unwrap();
        let again = Loader::new().network(Input::bytes("saved", saved(&loaded))).load().unwrap();
        let arc = again.problem().network().arc(0).unwrap();
        assert_eq!(
            (arc.capacity(), arc.reverse_capacity()),
            (capacities.0.into(), capacities.1.map(Into::into))
        );
        assert_has(
            &saved(&again),
            if capacities.1.is_some() { "\"format\": 2" } else { "\"format\": 1" },
        );
        assert_eq!(notes(&again), "");
    }
}

#[test]
fn a_guess_whose_values_do_not_fit_is_left_out_of_every_row() {
    for (header, first, second) in [
        ("status", "closed", "planned"),
        ("factor", "0.5", "high"),
        ("reverse", "3", "True"),
        ("FOR", "0.1", "7"),
    ] {
        let table = format!("from,to,capacity,{header}\na,t,4,{first}\na,t,6,{second}\n");
        let loaded = loader(table.clone()).load().unwrap();
        assert_eq!(
            saved(&loaded),
            saved(&loader("from,to,capacity\na,t,4\na,t,6\n").load().unwrap())
        );
        assert_has(&notes(&loaded), &format!("could matter: \"{header}\" (on line 3, "));
        let field = header.replace("status", "active").replace("FOR", "outage");
        assert_refused(
            loader(table).column(format!("network.{field}"), header),
            "line 3, column 4",
        );
    }
}

#[test]
fn unknown_numbers_and_flags_are_noted_and_a_clean_table_is_not() {
    let table = |header: &str, [first, second]: [&str; 2]| {
        let text =
            format!("from,to,capacity,{header}\na,b,1,{first}\nb,t,1,{second}\na,t,1,{first}\n");
        notes(&loader(text).load().unwrap())
    };
    for (header, values) in [
        ("Abschlag", ["0.7", ""]),
        ("gesperrt", ["nein", "nein"]),
        ("closed", ["x", ""]),
        ("tila", ["auki", "kiinni"]),
    ] {
        assert_eq!(
            table(header, values),
            format!("net: left out, and could matter: \"{header}\"\n")
        );
    }
    for (header, values) in [
        ("length_km", ["1", "2"]),
        ("carrier", ["AC", "DC"]),
        ("spare", ["", ""]),
        ("unit", ["G1", "G1"]),
        ("unit", ["Diesel", "Diesel"]),
        ("route", ["A1", "A1"]),
    ] {
        assert_eq!(table(header, values), "", "{header}");
    }
}

#[test]
fn amounts_are_converted_to_the_unit_of_the_commodities() {
    let loader =
        grid("from,to,Capacity (GW),Outage (%)\ng,a,1.2,0.5\n", "bus,p_mw,VOLL\na,900,7\n");
    let loaded = loader.sources(Input::bytes("units", "bus,max_p_kw\ng,500\n")).load().unwrap();
    for part in [
        "1200, \"outage\": 0.005",
        "\"g\", \"capacity\": 0.5",
        "\"weight\": 7, \"requirement\": 900",
    ] {
        assert_has(&saved(&loaded), part);
    }
    let scenarios =
        loaded.scenarios(Input::bytes("s", "scenario,change,id,value (GW)\ns,arc,1,2\n"));
    let changed = scenarios.unwrap().iter().next().unwrap().apply(loaded.problem()).unwrap();
    assert_eq!(changed.network().capacity(0), Some(2000.into()));
    let bare = loaded.scenarios(Input::bytes("s", "scenario,change,id,value\ns,arc,1,2\n"));
    assert_has(
        &bare.unwrap().notes()[0].to_string(),
        "in mw, and not in that of \"Capacity (GW)\"",
    );
}

#[test]
fn units_that_differ_are_converted_or_noted() {
    let read = |capacity: &str, demand: &str| {
        let lines = format!("from,to,\"capacity {capacity}\"\ng,a,1\n");
        let loaded =
            grid(&lines, &format!("node,demand {demand}\na,9\n")).source("g").load().unwrap();
        (arcs(&loaded).concat(), notes(&loaded))
    };
    for (capacity, demand) in [
        ("[kA]", "MW"),
        ("(gpm)", "(MGD)"),
        ("(kg)", "(t)"),
        ("('000 t)", "(t)"),
        ("(MMcf/d)", "(Mcf/d)"),
        ("(MT)", "(t)"),
        ("(MW) (x1000)", "(MW)"),
        ("(GWh (GCV)/d)", "(MWh (GCV)/h)"),
    ] {
        let (arc, notes) = read(capacity, demand);
        assert_eq!(arc, "g>a:1", "{capacity}");
        assert_has(&notes, "cannot be converted");
    }
    for (capacity, demand) in [("(GW, summer)", "(peak MW)"), ("(2030) (MWp)", "(kW)")] {
        assert_eq!(read(capacity, demand).0, "g>a:1000", "{capacity}");
    }
    for (capacity, demand) in [("(MW)", "(peak)"), ("(2030)", "(cfs)"), ("(CFS)", "(cfs)")] {
        assert_eq!(read(capacity, demand), ("g>a:1".into(), String::new()));
    }
    let uneven = grid("from,to,capacity (GW),reverse\ng,a,1,0.5\n", "node,load (MW)\na,9\n");
    assert_has(&saved(&uneven.source("g").load().unwrap()), "1000, \"reverse\": 500");
    let by_row = loader("from,to,capacity,unit\na,t,1,MGD\na,t,5,m3/h\n").load().unwrap();
    assert_has(&notes(&by_row), "\"unit\" (a unit counts only in a header)");
}

#[test]
fn a_negative_requirement_is_a_supply() {
    let loader = grid("from,to,capacity\nb,c,50\n", "bus,load,scaling\nb,-15,2\nc,40,1\n");
    let loaded = loader.clone().load().unwrap();
    assert_eq!(
        (loaded.problem().commodity_count(), loaded.problem().terminal(0).capacity()),
        (1, 30.into())
    );
    assert_refused(loader.terminal("c"), "a problem with terminals has none");

    let graph = r#"{"directed": true, "nodes": [{"id": "s", "demand": -9}, {"id": "m"}, {"id": "x", "demand": 3}],
        "edges": [{"source": "s", "target": "x", "capacity": 9}]}"#;
    let loaded = Loader::new().network(Input::bytes("graph", graph)).load().unwrap();
    assert_has(&saved(&loaded), "\"sources\": [\n    {\"node\": \"s\", \"capacity\": 9}\n");
    assert_eq!(loaded.problem().commodity_count(), 1);
}

#[test]
fn rows_of_several_years_or_cases_are_noted_and_can_be_filtered() {
    let years = "from,to,Jahr,capacity\na,t,2030,100\na,t,2040,130\nb,t,2030,5\n";
    assert_has(&notes(&loader(years).load().unwrap()), "add --where network.Jahr=2030");
    let in_python = loader(years).wording(Wording::Python).load().unwrap();
    assert_has(&notes(&in_python), "add where={\"network.Jahr\": \"2030\"}");
    let cases = "from,to,Variante,capacity\na,t,low,1\nb,t,low,1\na,t,high,2\nb,t,high,2\n";
    assert_has(
        &notes(&loader(cases).load().unwrap()),
        "differ in \"Variante\" (\"low\", \"high\")",
    );
    let hours =
        grid("from,to,capacity\na,t,1\n", "node,at,load\na,08:00,1\na,09:00,2\n").terminal("t");
    assert_has(&notes(&hours.load().unwrap()), "--where 'commodities.at=08:00'");
    let circuits = "from,to,capacity,circuit\na,t,1,1\na,t,1,2\nb,t,1,1\nc,t,1,1\n";
    assert!(!notes(&loader(circuits).load().unwrap()).contains("repeat"));

    let kept =
        |conditions: &[&str]| conditions.iter().copied().fold(loader(years), Loader::filter).load();
    assert_eq!(arcs(&kept(&["network.jahr=2040.0"]).unwrap()), ["a>t:130"]);
    assert_eq!(notes(&kept(&["network.jahr=2040.0"]).unwrap()), "");
    assert_eq!(arcs(&kept(&["network.Jahr!=2040", "network.from=b"]).unwrap()), ["b>t:5"]);
    assert_eq!(arcs(&kept(&["network.capacity=5", "network.capacity=100"]).unwrap()).len(), 2);
    assert_has(&kept(&["network.Jahr=2050"]).unwrap_err().to_string(), "has \"2030\" and \"2040\"");
    assert_has(&kept(&["network.year=2050"]).unwrap_err().to_string(), "no column \"year\"");
    for sign in ["<=", ">=", "~=", ">", "/=", " ! ="] {
        assert_refused(
            loader(years).filter(format!("network.Jahr{sign}2040")),
            "is not TABLE.COLUMN=",
        );
    }
}

#[test]
fn a_commodity_that_only_the_default_direction_cuts_off_is_noted() {
    let says =
        |loader: Loader| notes(&loader.load().unwrap()).contains("\"a\" is cut off only because");
    let chain: String =
        (0..40).map(|step| format!("{},{},1\n", step * 7 % 40, step * 7 % 40 + 1)).collect();
    assert!(!says(loader(format!("from,to,capacity\na,0,1\n{chain}40,t,1\n"))));
    assert!(says(loader(format!("from,to,capacity\n0,a,1\n{chain}40,t,1\n"))));
    assert!(!says(loader("from,to,capacity\nt,a,1\n").undirected(true)));
    assert!(!says(loader("from,to,capacity,directed\nt,a,1,true\n")));
    assert!(!says(loader("from,to,capacity\nt,b,1\na,c,1\n")));
}

#[test]
fn a_table_of_nodes_gives_places_outages_and_service() {
    let nodes = "name,lon,lat,FOR,in_service\na,-1.5,52,0.1,1\nt,0,51,,0\nfar,9,9,,1\n";
    let loaded =
        loader("from,to,capacity\na,t,1\n").nodes(Input::bytes("buses", nodes)).load().unwrap();
    assert_has(&saved(&loaded), "{\"node\": \"a\", \"outage\": 0.1, \"x\": -1.5, \"y\": 52}");
    assert_has(&saved(&loaded), "{\"node\": \"t\", \"capacity\": 0, \"x\": 0, \"y\": 51}");
    assert_has(&notes(&loaded), "line 4: 1 row left out");

    let junctions =
        Input::bytes("nodes", "name,node_type,coordinates\na,Junction,\"(9.0, 2.5)\"\n");
    let loaded = loader("from,to,capacity\na,t,1\n").nodes(junctions).load().unwrap();
    assert_has(&saved(&loaded), "{\"node\": \"a\", \"x\": 9, \"y\": 2.5}");
}

#[test]
fn a_graph_keeps_what_a_table_of_nodes_does_not_say() {
    let graph = r#"{"directed": true, "edges": [{"source": "a", "target": "t", "capacity": 9}],
        "nodes": [{"id": "a", "outage": 0.5, "protected": true}, {"id": "t", "active": false}]}"#;
    let read = |nodes: &str| {
        let loader = loader(graph).nodes(Input::bytes("nodes", nodes));
        loader.purpose(Purpose::Protection).load().unwrap()
    };
    let placed = read("node,x,y\na,1,2\n");
    assert_has(&saved(&placed), r#"{"node": "a", "outage": 0.5, "x": 1, "y": 2}"#);
    assert_has(&saved(&placed), r#"{"node": "t", "capacity": 0}"#);
    assert!(placed.is_protected(Item::Node(0)));
    assert_has(&saved(&read("node,x,y,status\nt,1,2,new\n")), r#"{"node": "t", "capacity": 0,"#);
    assert_has(&notes(&read("node,outage\nt,0\n")), "\"outage\" (--nodes replaces it)");
    let filtered =
        loader(graph).nodes(Input::bytes("nodes", "node,x,y\na,1,2\n")).filter("nodes.x=5");
    assert_has(&notes(&filtered.load().unwrap()), "--where keeps no row");
    let replaced = saved(&read("node,in_service,outage\nt,1,0\n"));
    assert!(!replaced.contains("outage") && !replaced.contains("\"capacity\": 0"), "{replaced}");
}

#[test]
fn a_reverse_capacity_in_an_undirected_graph_is_doubted() {
    let said = |directed: bool| {
        let edges = r#""edges": [{"source": "a", "target": "t", "capacity": 9, "reverse": 1}]"#;
        let nodes = r#""nodes": [{"id": "a"}, {"id": "t"}]"#;
        notes(&loader(format!("{{\"directed\": {directed}, {nodes}, {edges}}}")).load().unwrap())
    };
    assert_has(&said(false), "which an undirected graph need not have kept");
    assert!(!said(true).contains("undirected"));
}

#[test]
fn check_shows_the_model_as_read() {
    let lines = "from,to,Capacity (GW),active,year,risk\ng,a,1,1,1,2\na,b,0.25,0,1,2\ng,b,9,1,2,2\n,,,,1,3\n";
    let loader = grid(lines, "node,Demand (MW)\na,5\nb,7\n")
        .sources(Input::bytes("units", "node,supply\ng,10\n"));
    let mut json = Vec::new();
    loader.filter("network.year=1").check().unwrap().write_json(&mut json).unwrap();
    let check: Value = serde_json::from_slice(&json).unwrap();
    let table = &check["tables"][0];
    assert_eq!(["rows", "inactive", "filtered", "empty"].map(|key| &table[key]), [2, 1, 1, 1]);
    assert_eq!(
        (&table["fields"][2]["unit"], &table["fields"][2]["range"]),
        (&json!("GW"), &json!([250, 1000]))
    );
    assert_eq!(
        table["left_out"],
        json!([{"column": "risk", "holds": "numbers", "could_matter": true, "remark": null}])
    );
    assert_eq!(
        [&check["supply"], &check["requirement"], &check["pieces"][1]["requirement"]],
        [10, 12, 7]
    );
    assert_eq!(
        check["unreachable"],
        json!([{"index": 1, "name": "b", "node": "b", "requirement": 7}])
    );
}
