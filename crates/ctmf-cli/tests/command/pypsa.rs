use serde_json::{Value, json};

use crate::Folder;

/// With the PyPSA folder `n`, whose files have these stems and texts.
fn pypsa(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("n")).unwrap();
    for (name, text) in files {
        folder.write(&format!("n/{name}.csv"), text);
    }
    folder
}

#[test]
fn a_pypsa_folder_has_its_defaults_and_series() {
    let folder = pypsa(&[
        ("buses", "name,x,y\na,1,2\nb,3,4\nc,5,6\n"),
        ("lines", "name,bus0,bus1,s_nom,s_max_pu\n1,b,a,10,0.8\n"),
        ("links", "name,bus0,bus1,p_nom,efficiency\n1,b,c,2,0.9\n"),
        ("generators", "name,bus,p_nom,p_max_pu\nwind,a,20,0.1\nplanned,b,,\n"),
        ("generators-p_max_pu", ",wind\n0,1\n1,0.25\n"),
        ("generators-p", ",wind\n0,1\n1,1\n"),
        ("loads", "name,bus,p_set\ntown,b,\nfarm,c,3\n"),
        ("loads-p_set", ",town\n0,2\n1,9\n"),
        ("storage_units", "name,bus,p_nom,max_hours,carrier\nlake,b,3,4,hydro\n"),
        ("storage_units-inflow", ",lake\n0,1\n1,1\n"),
        (
            "snapshots",
            ",snapshot,objective,stores,generators\n0,2030-01-01 00:00,2,2,2\n1,2030-01-01 02:00,2,2,2\n",
        ),
    ]);
    let runs = [
        "simulate n --series --format csv",
        "simulate n --where stores.carrier=none -q",
        "shortfall n --period 2 -q",
        "check n",
    ];
    insta::assert_snapshot!(folder.transcript(&runs));

    folder.write("own.csv", "name,node,requirement\ntown,b,1\n");
    let replaced = folder.run("simulate n --commodities own.csv");
    replaced.assert(0, "loads-p_set.csv: left out, as is n/loads.csv");
    assert!(!replaced.err.contains("generators-p_max_pu"), "{replaced:?}");
}

#[test]
fn a_pypsa_reservoir_has_no_pump_and_other_weightings_are_noted() {
    let folder = pypsa(&[
        ("buses", "name\nb\n"),
        ("generators", "name,bus,p_nom\ngas,b,5\n"),
        ("loads", "name,bus\ntown,b\n"),
        ("loads-p_set", ",town\n0,0\n1,9\n"),
        (
            "storage_units",
            "name,bus,p_nom,efficiency_store,state_of_charge_initial\nlake,b,4,0,1\n",
        ),
        ("snapshots", ",snapshot,objective,stores,generators\n0,a,2920,1,1\n1,b,2920,1,1\n"),
    ]);
    let ran = folder.run("simulate n --format json");
    ran.assert(0, "left out: the weightings under \"objective\", as");
    let answer: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!(answer["shortfall"]["mean"], 3);

    folder.write("plant.csv", "bus,capacity (kW)\nb,7000\n");
    folder.run("shortfall n --period 2 --sources plant.csv").assert(0, "Delivered 7 of 9.");
    folder.write("n/generators.csv", "name,bus,p_nom,outage\ngas,b,5,1\n");
    folder.write("n/loads.csv", "name,bus,weight\ntown,b,3\n");
    folder.run("batch shortfall n --period 2 --sample 2").assert(0, "mean 27, worst 27");
}

fn answer(folder: &Folder, command: &str) -> Value {
    serde_json::from_str(&folder.output(&format!("{command} --format json"))).unwrap()
}

#[test]
fn a_load_that_turns_negative_gives_while_it_is() {
    for (sign, series) in [("-1", ["3", "-2", "0"]), ("1", ["-3", "2", "0"])] {
        let [first, second, third] = series;
        let folder = pypsa(&[
            ("buses", "name\nb\n"),
            ("generators", "name,bus,p_nom\ngas,b,5\n"),
            ("loads", &format!("name,bus,p_set,sign\ntown,b,9,-1\nroofs,b,0,{sign}\n")),
            ("loads-p_set", &format!(",roofs\n0,{first}\n1,{second}\n2,{third}\n")),
        ]);
        let answer = answer(&folder, "simulate n --series");
        assert_eq!(answer["commodities"][0]["flows"], json!([5, 7, 5]), "{sign}");
        assert_eq!(answer["shortfall"]["mean"], 7 + 2 + 4, "{sign}");
        folder.write("own.csv", "roofs\n0\n0\n0\n");
        let replaced = self::answer(&folder, "simulate n --series --profile requirement=own.csv");
        assert_eq!(replaced["commodities"][0]["flows"], json!([5, 5, 5]), "{sign}");
    }
}

#[test]
fn what_a_folder_sets_and_ctmf_leaves_out_is_named() {
    let notes = |generators: &str, flags: &str| {
        let folder = pypsa(&[
            ("buses", "name\nb\n"),
            ("generators", &format!("name,bus,p_nom,{generators}\n")),
            ("loads", "name,bus,p_set\ntown,b,9\n"),
        ]);
        let ran = folder.run(&format!("shortfall n{flags}"));
        assert_eq!(ran.status, Some(0), "{ran:?}");
        ran.err.lines().filter(|line| line.contains("not modelled")).collect::<String>()
    };
    assert!(notes("p_set\ngas,b,5,2", "").ends_with("p_set (1 row)"));
    let grown = "p_nom_opt\ngas,b,5,8";
    assert!(notes(grown, "").contains("p_nom_opt (1 row); for the optimised capacities"));
    assert_eq!(notes(grown, " --column sources.capacity=p_nom_opt"), "");
    assert_eq!(notes("p_nom_opt\ngas,b,5,5.0", ""), "");
    let curved = "marginal_cost_quadratic\ngas,b,5,0.1";
    assert!(notes(curved, " --routes cheapest").ends_with("marginal_cost_quadratic (1 row)"));
    assert_eq!(notes(curved, ""), "");
}

#[test]
fn a_chosen_power_replaces_that_of_a_folder_s_stores() {
    let folder = pypsa(&[
        ("buses", "name\nb\n"),
        ("generators", "name,bus,p_nom\ngas,b,5\n"),
        ("loads", "name,bus,p_set\ntown,b,9\n"),
        ("storage_units", "name,bus,p_nom,state_of_charge_initial,derated\nlake,b,4,4,1\n"),
    ]);
    let short = |flags: &str| {
        answer(&folder, &format!("simulate n --periods 1{flags}"))["shortfall"]["mean"].clone()
    };
    assert_eq!([short(""), short(" --column stores.power=derated")], [0, 3]);
}

#[test]
fn a_column_that_seems_to_count_and_does_not_is_named() {
    let folder = pypsa(&[
        ("buses", "name,capacity,v_nom\na,4,380\nb,9,380\n"),
        ("links", "name,bus0,bus1,p_nom,p_min_pu\nup,a,b,9,0.5\ndown,a,b,9,-1\n"),
        ("generators", "name,bus,p_nom,p_max_pu (%)\ngas,a,5,50\n"),
        ("loads", "name,bus,p_set,P_set\ntown,b,9,8\n"),
    ]);
    let ran = folder.run("shortfall n");
    ran.assert(0, "\"capacity\" (to use it, add --column nodes.capacity=capacity)");
    ran.assert(0, "\"p_max_pu (%)\" (only a column called exactly p_max_pu counts)");
    ran.assert(0, "matter: \"P_set\" (only a column called exactly p_set counts)\n");
    ran.assert(0, "p_min_pu above 0 (1 row)");
    assert!(!ran.err.contains("v_nom"), "{}", ran.err);
    let limited = answer(&folder, "shortfall n --column nodes.capacity=capacity");
    assert_eq!(limited["commodities"][0]["flow"], 4);
}

#[test]
fn links_that_a_flag_makes_two_way_are_noted() {
    let folder = pypsa(&[
        ("buses", "name\na\nb\n"),
        ("lines", "name,bus0,bus1,s_nom\n1,b,a,1\n"),
        ("generators", "name,bus,p_nom\nwind,a,20\n"),
        ("loads", "name,bus,p_set\ntown,b,3\n"),
    ]);
    assert_eq!(folder.run("shortfall n --undirected").err, "");
    folder.write("n/links.csv", "name,bus0,bus1,p_nom\nexport,b,a,2\n");
    assert_eq!(folder.run("shortfall n").err, "");
    folder.run("shortfall n --undirected").assert(0, "links.csv: --undirected makes links two-way");
}
