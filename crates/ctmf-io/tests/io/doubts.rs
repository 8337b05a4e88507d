//! Inputs that are read by the rules, but may well have been meant otherwise.

use ctmf_io::{DecimalMark, Input, Loader, Purpose};

use crate::{assert_has, assert_refused, loader, notes};

const ARC: &str = "from,to,capacity\na,t,5\n";

fn notes_of(loader: Loader) -> String {
    notes(&loader.load().unwrap())
}

#[test]
fn a_commodity_cannot_choose_its_terminal() {
    let with = |header: &str| {
        let needs = Input::bytes("needs", format!("node,{header}\na,north\n"));
        notes_of(Loader::new().network(Input::bytes("net", ARC)).commodities(needs).terminal("t"))
    };
    for header in ["Destination", "terminal", "source", "to"] {
        assert_has(&with(header), &format!("{header:?} (each commodity may use any terminal"));
    }
    assert_eq!(with("owner"), "");
    assert_eq!(notes_of(loader("from,to,capacity,shelter\na,t,5,school\n")), "");
}

#[test]
fn a_condition_says_which_table_it_passes_over() {
    let with = |second: &str| {
        let both = loader("from,to,capacity,year\na,t,5,2030\na,t,7,2040\n")
            .network(Input::bytes("more", second));
        notes_of(both.filter("network.year=2040"))
    };
    assert_eq!(with(ARC), "more: it has no column \"year\", so --where passes over it\n");
    assert_eq!(with("from,to,capacity,Year\na,t,5,2040\n"), "");
}

#[test]
fn tables_that_overlap_are_noted() {
    let with = |rows: &str| {
        let second = Input::bytes("east", format!("id,from,to,capacity\n{rows}"));
        notes_of(loader("id,from,to,capacity\n1,a,b,5\n2,b,t,5\n2,b,t,5\n").network(second))
    };
    assert_has(
        &with("7,a,t,1\n2,b,t,5\n"),
        "east: an earlier table has the id and ends of 1 of 2 rows, first \"2\"",
    );
    assert_eq!(with("1,a,t,1\n3,b,t,5\n"), "", "each table may number its own rows");
    assert_eq!(with("2,b,t,0\n2,t,b,5\n"), "", "one adds nothing, and one is the way back");
    let [west, east] = ["a,t", "t,a"].map(|ends| format!("id,from,to,capacity\nL1,{ends},5\n"));
    let turned = loader(west).network(Input::bytes("east", east)).undirected(true);
    assert_has(&notes_of(turned), "the id and ends of 1 of 1 row");
    assert_eq!(notes_of(loader(ARC).network(Input::bytes("twin", ARC))), "");
}

#[test]
fn the_terminals_of_a_file_do_not_give_way_in_silence() {
    let file = || {
        Loader::new().network(Input::bytes("net", "p max 3 2\nn 1 s\nn 3 t\na 1 2 4\na 2 3 1\n"))
    };
    let table = || Input::bytes("ends", "node,capacity\n2,9\n");
    assert_has(
        &notes_of(file().terminal("2")),
        "net: its terminals are left out, as --terminal is",
    );
    assert_has(&notes_of(file().sources(table())), "its terminals are left out, as --sources is");
    assert_eq!(notes_of(file().terminals(table())), "");
    assert_eq!(notes_of(file()), "");
}

#[test]
fn half_of_a_pair_of_mean_times_is_noted() {
    let with = |headers: &str, cells: &str| {
        let arcs = loader(format!("from,to,capacity,{headers}\na,t,5,{cells}\n"));
        notes_of(arcs.purpose(Purpose::Failures))
    };
    let alone = "\"mttr\" has no time to failure beside it in 1 of 1 row, where only an outage";
    assert_has(&with("outage,mttr", "0.1,10"), alone);
    assert_has(&with("mttf,mttr", ",10"), alone);
    assert_has(&with("mttf,mttr", "90,"), "\"mttr\" is blank in 1 of 1 row");
    for cells in ["90,10", "0,0", ",", ",0"] {
        assert_eq!(with("mttf,mttr", cells), "", "{cells}");
    }
}

#[test]
fn an_evacuation_has_totals_and_no_costs() {
    let with = |people: &str, exits: &str| {
        let loader = Loader::new()
            .network(Input::bytes("roads", "from,to,capacity (veh/h),time (h)\na,t,5,1\n"))
            .commodities(Input::bytes("people", format!("node,{people}\na,9\n")))
            .terminals(Input::bytes("exits", format!("node,{exits}\nt,9,1\n")));
        notes_of(loader.purpose(Purpose::Travel))
    };
    let doubt = "is a rate, yet is taken as a total";
    let notes = with("requirement (veh/h)", "capacity (veh/h),priority");
    assert_eq!(notes.matches(doubt).count(), 2, "{notes}");
    assert_has(&notes, "\"priority\" (an evacuation goes by time alone)");
    assert!(!with("requirement (veh)", "capacity (veh),cost").contains(doubt));
}

#[test]
fn a_profile_with_a_row_for_each_item_is_noted() {
    let with = |rows: &'static str| {
        let scaled =
            loader(ARC).scale("requirement", Input::bytes("use", format!("key,all\n{rows}")));
        notes_of(scaled.purpose(Purpose::Simulation))
    };
    assert_has(&with("a,1\n"), "use: its rows are named after items, such as \"a\"");
    assert_eq!(with("a,1\nb,1\n"), "");
}

#[test]
fn a_name_in_the_wrong_case_does_not_label_the_periods() {
    let with = |header: &str| {
        let needs = "name,node,group,requirement\nÉcole,a,north,1\nmill,a,Day,1\n";
        Loader::new()
            .network(Input::bytes("net", ARC))
            .commodities(Input::bytes("needs", needs))
            .terminal("t")
            .profile("requirement", Input::bytes("use", format!("{header},mill\n3,4\n")))
            .purpose(Purpose::Simulation)
    };
    assert_refused(with("école"), "did you mean \"École\"?");
    assert_refused(with("ÉCOLE (MW)"), "did you mean \"École\"?");
    assert_refused(with("North"), "there is no group \"North\"; did you mean \"north\"?");
    for header in ["École", "day"] {
        assert_eq!(notes_of(with(header)), "");
    }
    assert_has(&notes_of(with("shift")), "this column is taken to label the periods");
}

#[test]
fn the_least_of_a_list_is_no_time_length_or_cost() {
    let with = |headers: &str, cells: &str, purpose| {
        loader(format!("from,to,capacity,{headers}\na,t,5,{cells}\n")).purpose(purpose)
    };
    let (list, both) = ("\"[2, 3]\"", "length (km),speed (km/h)");
    assert_refused(with("time", list, Purpose::Travel), "is a list");
    assert_refused(with(both, &format!("{list},9"), Purpose::Travel), "is a list");
    assert_refused(with("cost", list, Purpose::Costs), "is a list");
    assert_has(&notes_of(with(both, &format!("9,{list}"), Purpose::Travel)), "the least is taken");
}

#[test]
fn a_copy_of_a_table_is_noted_without_ids() {
    let with = |rows: &str| {
        let second = Input::bytes("backup", format!("from,to,capacity\n{rows}"));
        notes_of(loader("from,to,capacity\na,b,5\nb,c,5\nc,d,5\nd,t,5\n").network(second))
    };
    assert_has(
        &with("a,b,5\nb,c,5\nc,d,5\nd,t,7\n"),
        "backup: most of its arcs have the ends and the capacity of one in net",
    );
    assert_eq!(with("a,b,5\nb,c,5\n"), "", "second circuits");
    assert_eq!(with("b,a,5\nc,b,5\nd,c,5\nt,d,5\n"), "", "the ways back");
    let shut = "from,to,capacity\na,b,0\nb,t,0\n";
    assert_eq!(notes_of(loader(shut).network(Input::bytes("twin", shut))), "");
}

#[test]
fn flags_are_not_suggested_as_an_amount() {
    let with = |cell: &str| notes_of(loader(format!("from,to,capacity,reversed\na,t,5,{cell}\n")));
    assert_has(&with("3"), "network.reverse=reversed");
    assert!(with("True").ends_with("could matter: \"reversed\"\n"));
}

#[test]
fn the_units_of_a_tntp_file_come_before_the_usual_ones() {
    let per = |capacity: &str, time: &str| {
        let text = format!(
            "<NUMBER OF NODES> 2\n~\tfrom\tto\t{capacity}\tlength\tfree flow time{time}\n1 2 9 1 1 ;\n"
        );
        let loader = Loader::new().network(Input::bytes("net", text)).terminal("2");
        let loader = loader.commodities(Input::bytes("people", "node,demand\n1,5\n"));
        loader.purpose(Purpose::Travel).load().unwrap().per().to_string()
    };
    assert_eq!(per("capacity", ""), "60");
    assert_eq!(per("capacity (veh/h)", " (min)"), "60");
    assert_eq!(per("capacity (veh/h)", " (h)"), "1");
    assert_eq!(per("capacity", " (s)"), "3600");
}

#[test]
fn nodes_go_by_the_index_or_the_name_that_finds_more_of_them() {
    let with = |rows: &str| {
        let loader = Loader::new()
            .network(Input::bytes("net", "from,to,capacity\n0,1,9\n1,2,9\n"))
            .nodes(Input::bytes("buses", format!(",name,capacity\n{rows}")))
            .commodities(Input::bytes("needs", "node\n0\n"));
        let loaded = loader.terminal("2").load().unwrap();
        let network = loaded.problem().network();
        let mut limits = loaded.problem().node_capacities();
        let (limited, _) = limits.find(|own| !own.1.is_unlimited()).unwrap();
        (network.node_name(limited).unwrap().to_string(), notes(&loaded))
    };
    assert_eq!(with("0,1,4\n1,2,inf\n"), ("1".into(), String::new()), "the index only counts");
    assert_eq!(with("1,North,4\n2,South,inf\n"), ("1".into(), String::new()));
    let (node, note) = with("0,1,4\n1,2,inf\n2,3,inf\n");
    assert_eq!(node, "0", "the names count from 1");
    assert_has(&note, "the nodes are those of its index; if they are under \"name\", add --column");
    let (node, note) = with("2,1,4\n7,0,inf\n");
    assert_eq!(node, "1", "a table that was filtered");
    assert_has(&note, "the nodes are those under \"name\"");
}

#[test]
fn the_margins_of_a_pivot_table_are_noted() {
    let with = |text: &'static str| {
        let profiled = loader(ARC).profile("requirement", Input::bytes("use", text));
        notes_of(profiled.purpose(Purpose::Simulation))
    };
    let notes = with("day,a,All\nMon,2,2\nTue,3,3\nAll,5,5\n");
    assert_has(&notes, "the column \"All\" applies to every item");
    assert_has(&notes, "the row \"All\" counts as a period");
    assert_has(&with("hour,a\n0,2\n1,3\nGesamtergebnis,5\n"), "\"Gesamtergebnis\" counts as a");
    assert_eq!(with("day,a,all\nMon,2,2\nTue,3,3\nWed,5,5\n"), "");
    assert_eq!(with("hour,All\n0,2\n1,3\n2,5\n"), "");
}

#[test]
fn a_point_that_is_read_by_default_is_noted_beside_decimal_commas() {
    let with = |capacity: &str, amount: &str| {
        Loader::new()
            .network(Input::bytes("net", format!("from,to,capacity\na,t,{capacity}\n")))
            .commodities(Input::bytes("needs", format!("node,requirement\na,{amount}\n")))
            .terminal("t")
    };
    let doubt = "net, line 2, column 3: capacity \"40.000\" is read as 40, though another table has decimal commas; --decimal comma makes it 40000\n";
    assert_eq!(notes_of(with("40.000", "\"0,5\"")), doubt);
    assert_eq!(notes_of(with("40.000", "\"0,5\"").decimal(DecimalMark::Point)), "");
    assert_eq!(notes_of(with("40.000", "0.5")), "");
    assert_eq!(notes_of(with("40.5", "\"0,5\"")), "");

    let scaled = |loader: Loader, factor: &str| {
        notes_of(loader.scale("requirement", Input::bytes("use", format!("t,all\n1,{factor}\n"))))
    };
    assert_eq!(scaled(with("40.000", "5"), "\"0,5\""), doubt);
    assert_eq!(scaled(with("40.000", "\"0,5\""), "2"), doubt);
    assert_has(&scaled(with("40", "\"0,5\""), "1.000"), "use, line 2");
}

#[test]
fn travel_times_far_below_a_step_are_noted() {
    let with = |time: &str| {
        loader(format!("from,to,capacity,time\na,t,5,{time}\na,t,5,0\n")).purpose(Purpose::Travel)
    };
    assert_has(&notes_of(with("0.00139")), "all travel times are under half a step");
    assert_has(&notes_of(with("2").step(5.into())), "give a shorter --step");
    assert_eq!(notes_of(with("0.5")), "");
    assert_eq!(notes_of(with("0")), "");
    for time in ["00:02:00", "0 days 00:02:00"] {
        assert_refused(with(time), "is not a number; give one with its unit in the header");
    }
}

#[test]
fn costs_that_may_not_go_together_are_noted() {
    let with = |header: &str, unit: &str| {
        let loader = Loader::new()
            .network(Input::bytes("net", "from,to,capacity,cost ($/MWh)\na,t,5,50\n"))
            .commodities(Input::bytes("needs", format!("node,load ({unit})\na,1\n")))
            .terminals(Input::bytes("ends", format!("node,capacity,{header}\nt,9,20\n")));
        let loaded = loader.purpose(Purpose::Costs).load().unwrap();
        (crate::saved(&loaded).contains("\"cost\": 0.02"), notes(&loaded))
    };
    for header in ["cost ($/MWh)", "cost (per MWh)", "cost (USD/MWh)"] {
        let (is_converted, notes) = with(header, "kW");
        assert!(is_converted, "{header}");
        assert_eq!(notes.contains("counts one \"USD\" as one \"$\""), header.contains("USD"));
    }
    assert_has(&with("cost", "kW").1, "\"cost\" has no unit, so it is taken to go with kW");
    assert_eq!(with("cost", "MW").1, "");
}

#[test]
fn a_scale_of_all_nodes_multiplies_a_capacity_from_a_profile() {
    let base = || loader(ARC).profile("node", Input::bytes("limits", "hour,a\n1,10\n"));
    let table = Input::bytes("use", "hour,all\n1,2\n");
    for scaled in [base().scale("node", table), base().scale_by("node", 2.into())] {
        let loaded = scaled.load().unwrap();
        let limits = loaded.problem().node_capacities().map(|(_, limit)| limit.to_string());
        assert_eq!(Vec::from_iter(limits), ["20"]);
        assert_eq!(notes(&loaded), "");
    }
}

#[test]
fn a_condition_does_not_guess_at_an_error() {
    let with = |conditions: &[&str]| {
        let network = loader("from,to,capacity,year,case\na,t,5,#N/A,low\na,t,7,2040,high\n");
        conditions.iter().fold(network, |own, condition| own.filter(format!("network.{condition}")))
    };
    assert_refused(
        with(&["year=2040"]),
        "\"year\" is #N/A; mend it, or drop such rows with !=#N/A",
    );
    assert_refused(with(&["year!=2030", "case=low"]), "cannot tell whether to keep the row");
    for settled in ["year!=#N/A", "case=high"] {
        assert_eq!(crate::arcs(&with(&["year=2040", settled]).load().unwrap()), ["a>t:7"]);
    }
}

#[test]
fn a_field_within_an_object_is_noted() {
    let with = |more: &str| {
        notes_of(loader(format!(r#"[{{"from": "a", "to": "t", "capacity": 5, "more": {more}}}]"#)))
    };
    assert_has(&with(r#"{"owner": "x", "active": false}"#), "its \"active\" is nested");
    assert_has(&with(r#""{'factor': 0.5}""#), "its \"factor\" is nested");
    assert_eq!(with(r#"{"colour": 3, "name": "active"}"#), "");
}
