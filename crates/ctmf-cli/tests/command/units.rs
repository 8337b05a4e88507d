//! Units in headers, which must be converted or spoken of.

use crate::Folder;

#[test]
fn units_of_time_in_headers_count() {
    let folder = Folder::new();
    folder.write("p.csv", "node,people\na,600\n");
    let run = |first: &str, second: &str, more: &str| {
        folder.write("r.csv", format!("from,to,{first}\na,b,600,10\n"));
        folder.write("s.csv", format!("from,to,{second}\nb,c,600,1\n"));
        folder.run(&format!("evacuate r.csv s.csv --commodities p.csv --terminal c{more}"))
    };
    let hourly = "capacity (veh/h),time (min)";
    run(hourly, hourly, "").assert(0, "out by step 70.");
    run(hourly, hourly, "").assert(0, "is for each hour, which is 60 minutes");
    run(hourly, hourly, " --per 1").assert(0, "out by step 11.");
    run("capacity,time (min)", "capacity,time (h)", "").assert(0, "out by step 70.");
    run("capacity,time_min", "capacity (veh/h),time (h)", "").assert(0, "out by step 129.");
    run("capacity (veh/h),time", "capacity,time", "").assert(0, "times are taken to be hours");
    run("capacity (veh/min),time (h)", "capacity,time", "").assert(2, "give both in one unit");
    run(hourly, "capacity (veh/min),time", "").assert(2, "s.csv: ");
    run(hourly, "capacity (veh/min),time", " --per 60")
        .assert(2, "of r.csv and \"capacity (veh/min)");

    folder.write("s.csv", "from,to,capacity,length (km),speed (km/h)\nb,c,600,5,30\n");
    folder.run("evacuate r.csv s.csv --commodities p.csv --terminal c").assert(0, "by step 79.");
    folder.run("check r.csv --study evacuate").assert(0, "which is 60 minutes");
}

#[test]
fn failures_count_the_same_in_any_unit() {
    let folder = Folder::new();
    folder.write("p.csv", "node,requirement\na,1\n");
    let run = |headers: &str, cells: &str, more: &str| {
        folder.write("r.csv", format!("from,to,capacity,{headers}\na,b,1,{cells}\n"));
        let inputs = "r.csv --commodities p.csv --terminal b";
        folder.run(&format!("simulate {inputs} --periods 500 --sample 20 --format json{more}"))
    };
    let hours = run("mttf,mttr", "120,24", "").out;
    assert_ne!(run("mttf,mttr", "5,24", "").out, hours);
    for (headers, cells) in [
        ("mttf (days),mttr (h)", "5,24"),
        ("mttf_hr,mttr (min)", "120,1440"),
        ("failure_rate,mttr", "73,24"),
        ("failure_rate (1/day),mttr (h)", "0.2,24"),
    ] {
        assert_eq!(run(headers, cells, "").out, hours, "{headers}");
        assert!(!run(headers, cells, "").err.contains("cannot"), "{headers}");
    }
    assert_eq!(run("mttf (months),mttr (h)", "1,24", "").out, run("mttf,mttr", "730,24", "").out);
    for unknown in ["mttf (1000 h)", "failure_rate (FIT)", "failure_rate (per km per year)"] {
        run(&format!("{unknown},mttr"), "5,24", "").assert(0, "which cannot be converted");
    }
    run("outage (h/yr),length", "0.9,1", "").assert(0, "yet is taken as a probability");
    let days = run("failure_rate,mttr (days)", "73,1", "");
    days.assert(0, "count in days, and so does --step");
    assert_eq!(days.out, run("mttf,mttr", "5,1", "").out);
}

#[test]
fn people_and_rates_are_in_one_unit() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity (t/h),time (h)\na,b,100,1\n");
    let run = |unit: &str, amount: &str| {
        folder.write("p.csv", format!("node,requirement ({unit})\na,{amount}\n"));
        folder.run("evacuate r.csv --commodities p.csv --terminal b")
    };
    run("kt", "2").assert(0, "out by step 20.");
    assert!(!run("t", "2000").err.contains("cannot be converted"));
    run("thousands", "2").assert(0, "cannot be converted");

    let bare = |unit: &str| {
        folder.write("r.csv", format!("from,to,capacity ({unit}/h),time (h)\na,b,1,1\n"));
        folder
            .write("p.csv", "node,people\na,2\n")
            .run("evacuate r.csv --commodities p.csv --terminal b")
    };
    for unit in ["1000 veh", "kveh"] {
        bare(unit).assert(0, &format!("\"people\" has no unit, so it is taken in \"{unit}\""));
    }
    assert!(!bare("veh").err.contains("has no unit"));
}

#[test]
fn costs_are_for_one_unit_of_the_amounts() {
    let folder = Folder::new();
    folder.write("s.csv", "node,capacity,cost ($/kWh)\nfar,50000,0.01\na,50000,0.1\n");
    let run = |cost: &str, requirement: &str, amount: &str| {
        folder.write("r.csv", format!("from,to,capacity,{cost}\nfar,a,50000,20\n"));
        folder.write("p.csv", format!("node,{requirement}\na,{amount}\n"));
        let inputs = "r.csv --commodities p.csv --sources s.csv";
        folder.run(&format!("shortfall {inputs} --routes cheapest --format json"))
    };
    for (requirement, amount) in
        [("requirement", "10"), ("load (MW)", "10"), ("load (kW)", "10000")]
    {
        let answer: serde_json::Value =
            serde_json::from_str(&run("cost ($/MWh)", requirement, amount).out).unwrap();
        assert_eq!(answer["cost"], 300, "{requirement}");
    }
    for price in ["$/km", "$/MWh/km", "$/tkm", "$/ton-mile", "$ per MWh per km"] {
        run(&format!("cost ({price})"), "requirement", "1").assert(0, "is for a length");
    }
    assert!(!run("cost ($/m3)", "requirement", "1").err.contains("length"));
    run("cost (EUR/kWh)", "requirement", "1").assert(0, "counts one \"$\" as one \"EUR\"");
    run("cost ($/m3)", "load (MW)", "1").assert(0, "does not fit the units");
    run("cost", "load (kW),weight ($/MWh)", "1,5").assert(0, "though amounts are in kW");
}

#[test]
fn profiles_and_stores_speak_of_their_units() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ng,a,100\n");
    let run = |[load, source]: [&str; 2], table: &str, more: &str| {
        folder.write("p.csv", format!("name,node,load{load}\ntown,a,10\n"));
        folder.write("s.csv", format!("name,node,capacity{source}\ngen,g,5\n"));
        let inputs = "r.csv --commodities p.csv --sources s.csv";
        folder.write("t.csv", table).run(&format!("simulate {inputs} {more}"))
    };
    let (plain, watts, profile) = (["", ""], [" (MW)", " (GW)"], "--profile requirement=t.csv");
    folder.write("g.csv", "t,gen (kW)\n1,5000\n");
    let both = format!("{profile} --profile source=g.csv");
    run(plain, "t,town (MW)\n1,10\n", &both).assert(2, "g.csv: an amount is in \"kW\"");
    run(watts, "t,town (MW)\n1,10\n", &both).assert(0, "from kW to MW (1 row)");
    run(watts, "t,gen\n1,5\n", "--profile source=t.csv").assert(0, "is taken in MW, and not");
    run(plain, "t,town (%)\n1,80\n", profile).assert(0, "is a share, yet replaces");
    run(plain, "t,all (MW)\n1,8\n", "--scale requirement=t.csv").assert(0, "yet multiplies");
    let quarters = "time,town\n2030-01-01 00:00,1\n2030-01-01 00:15,1\n";
    run(plain, quarters, profile).assert(0, "--step 0.25");

    let stores = "--stores t.csv --periods 20";
    run(plain, "node,capacity,initial (%)\na,200,50\n", stores).assert(0, "No commodity is ever");
    run(plain, "node,capacity,initial\na,200,50%\n", stores).assert(0, "No commodity is ever");
    run(watts, "node,capacity (kW)\na,4\n", stores).assert(0, "from kW to MW, and is a rate, yet");
    run([" (L/s)"; 2], "node,capacity (L)\na,4\n", stores).assert(0, "a period lasts one second");
    let series = "--stores t.csv --periods 1 --series --format csv";
    run([" (MW)"; 2], "node,capacity (GWh),initial\na,1,0.5\n", series).assert(0, "1,10,495");
    run(plain, "node,capacity (h)\na,4\n", stores).assert(0, "is a time");
    run(plain, "node,capacity (kWh),power (MW)\na,4,1\n", stores).assert(2, "to convert them");
    run(plain, "node,capacity (MWh),power (MW)\na,4,1\n", stores).assert(0, "Simulated 20");
}

#[test]
fn a_rate_for_another_time_is_refused() {
    let folder = Folder::new();
    folder.write("p.csv", "node,people\na,600\n");
    let run = |headers: &str, more: &str| {
        folder.write("r.csv", format!("from,to,time (min),{headers}\na,b,5,150,10\n"));
        folder.run(&format!("evacuate r.csv --commodities p.csv --terminal b{more}"))
    };
    run("capacity (veh/h),reverse (veh/min)", "").assert(2, "give both in one unit");
    run("capacity (veh/h),reverse (veh/15min)", "").assert(2, "give both in one unit");
    run("capacity,reverse (veh/h)", "").assert(0, "out by step 244.");
    run("capacity (veh/h),reverse (veh/h)", "").assert(0, "out by step 244.");
    run("capacity (veh/15min),reverse", "").assert(2, "say for how long with --per");
    run("capacity (veh/15min),reverse", " --per 15").assert(0, "out by step 64.");
}

#[test]
fn a_step_counts_in_the_time_of_the_rates() {
    let folder = Folder::new();
    folder.write("hours.csv", "t,a\n2030-01-01 00:00,1\n2030-01-01 01:00,1\n");
    folder.write("days.csv", "t,a\n2030-01-01,1\n2030-01-02,1\n");
    let run = |unit: &str, [headers, cells]: [&str; 2], more: &str| {
        folder.write("p.csv", format!("node,load{unit}\na,1\n"));
        folder.write("r.csv", format!("from,to,capacity,{headers}\na,b,1,{cells}\n"));
        folder.run(&format!("simulate r.csv --commodities p.csv --terminal b --sample 20 {more}"))
    };
    let (days, hours) = (["mttf (d),mttr (d)", "5,1"], ["mttf (h),mttr (h)", "120,24"]);
    let answer = |unit, times| run(unit, times, "--periods 500 --format json").out;
    assert_eq!(answer(" (MW)", days), answer("", hours));
    assert_eq!(answer(" (Ml/d)", hours), answer("", days));
    assert_eq!(answer(" (Ml/d)", ["mttf,mttr (h)", "120,24"]), answer("", days));
    assert_eq!(answer(" (Ml/d)", ["failure_rate,mttr", "73,1"]), answer("", days));
    assert_ne!(answer("", days), answer("", hours));

    run("", days, "--profile requirement=hours.csv").assert(0, "in days, that is --step 0.041");
    assert!(!run("", days, "--profile requirement=days.csv").err.contains("apart"));
    run(" (MW)", days, "--profile requirement=days.csv").assert(0, "in hours, that is --step 24");
    run(" (L/s)", hours, "--periods 2").assert(0, "rates are for each second");
    folder.write("summed.csv", "Source:,utility\nt,a\nMon,1\nTue,1\nTotal,2\n");
    run("", hours, "--profile requirement=summed.csv").assert(0, "\"Total\" counts as a period");
    folder.write("mixed.csv", "t,a\n2,1\n0,1\n1,1\n");
    run("", hours, "--profile requirement=mixed.csv").assert(0, "label 0 comes after 2");
}

#[test]
fn a_converted_problem_says_which_unit_it_loses() {
    let folder = Folder::new();
    folder.write("p.csv", "node,load\na,4\n");
    let notes = |header: &str| {
        folder.write("r.csv", format!("from,to,{header}\ng,a,9\n"));
        folder.run("convert r.csv --commodities p.csv --source g").err
    };
    assert!(notes("capacity (MW)").contains("has no units: its amounts are in MW"));
    assert_eq!(notes("capacity"), "");
}

#[test]
fn each_column_of_a_store_has_its_unit_or_a_note() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ng,a,100\n").write("p.csv", "node,load (kW)\na,80\n");
    let run = |headers: &str, cells: &str| {
        folder.write("t.csv", format!("node,{headers}\na,{cells}\n"));
        let inputs = "r.csv --commodities p.csv --source g --stores t.csv";
        folder.run(&format!("simulate {inputs} --periods 1 --series --format csv"))
    };
    let lossy = run("capacity,charge_efficiency", "90,0.5").out;
    assert!(lossy.ends_with(",80,10\n"), "{lossy}");
    for (header, cell) in
        [("efficiency", "0.5"), ("Efficiency (%)", "50"), ("efficiency [-]", "0.5")]
    {
        assert_eq!(run(&format!("capacity,{header}"), &format!("90,{cell}")).out, lossy);
    }
    let both = run("capacity,charge_efficiency,efficiency", "90,0.5,0.5");
    both.assert(0, "\"efficiency\" (it stands for charge_efficiency, which is given already)");
    run("capacity (MWh),power", "8,3")
        .assert(0, "\"power\" has no unit, so it is taken to go with");
    run("capacity,power (MW)", "8,3").assert(0, "\"capacity\" has no unit");
    for headers in ["capacity (kWh),power", "capacity (MWh),initial", "capacity,initial (%)"] {
        assert!(!run(headers, "8,3").err.contains("has no unit"), "{headers}");
    }
}

#[test]
fn the_unit_of_a_scenario_s_values_is_not_that_of_its_weights() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ng,a,50\n");
    let run = |ranking: &str, [first, second, new]: [u8; 3]| {
        let loads =
            format!("name,node,load (kW),{ranking}\nward,a,40,{first}\nshop,a,1,{second}\n");
        let changes = format!("s,{ranking},shop,{new}\ns,requirement,shop,0.045\n");
        folder
            .write("p.csv", loads)
            .write("s.csv", format!("scenario,change,id,value (MW)\n{changes}"));
        folder.output(
            "batch shortfall r.csv --commodities p.csv --source g --scenarios s.csv --format csv",
        )
    };
    assert!(run("weight", [10, 1, 2]).ends_with("s,70,40,10,\n"));
    assert!(run("priority", [2, 3, 1]).ends_with(",5,45,\n"));
}

#[test]
fn a_page_states_the_unit_of_its_amounts() {
    let folder = Folder::new();
    folder
        .write("r.csv", "from,to,capacity (GW)\ng,a,1\n")
        .write("p.csv", "node,load (MW)\na,40\n");
    for command in [
        "shortfall",
        "batch shortfall --each-arc-out",
        "simulate --periods 1",
        "worst shortfall --failures 1",
    ] {
        let inputs = "r.csv --commodities p.csv --source g --format html";
        folder.run(&format!("{command} {inputs}")).assert(0, "requirements are in MW.</li>");
    }
}
