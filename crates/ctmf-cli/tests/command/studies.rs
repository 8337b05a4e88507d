use crate::Folder;

const FLOOD: &str = "evacuate roads.csv --commodities people.csv --terminals exits.csv";

#[test]
fn a_flooded_town_is_evacuated() {
    let runs = [
        " --explain --arcs",
        " --horizon 7 --paths",
        " --horizon 6 --paths --arcs --explain --format json",
        " --step 6 --format csv",
        " --step 0.00001",
    ];
    let runs = runs.map(|more| format!("{FLOOD}{more}"));
    insta::assert_snapshot!(
        Folder::new()
            .with_copy_of("examples/flood")
            .transcript(&runs.each_ref().map(String::as_str))
    );
}

#[test]
fn a_length_and_a_speed_need_their_units() {
    let folder = Folder::new();
    folder.write("p.csv", "node,people\na,10\n");
    let run = |headers: &str| {
        folder
            .write("r.csv", format!("from,to,capacity,{headers}\na,b,100,3000,30\n"))
            .run("evacuate r.csv --commodities p.csv --terminal b --step 0.05")
    };
    run("length (m),speed_kph").assert(0, "out by step 3 ");
    run("length,speed_kph").assert(2, "needs the units");
    run("length,colour").assert(2, "needs a speed");
    folder.write("r.csv", "from,to,capacity,length (m),speed_kph\na,b,100,3000,0\n");
    folder.run("evacuate r.csv --commodities p.csv --terminal b").assert(2, "r.csv, line 2");
}

#[test]
fn the_worst_failures_of_the_storm() {
    let runs = [
        "worst shortfall STORM --failures 2 --top 3 --explain -q",
        "worst maximize STORM --failures 1 --among nodes,sources --format json -q",
        "worst shortfall STORM --failures 1 --among terminals -q",
    ];
    insta::assert_snapshot!(Folder::new().transcript(&runs));
}

#[test]
fn a_format_with_only_the_state_comes_with_what_failed() {
    let folder = Folder::new();
    folder.write("r.csv", "id,from,to,capacity\nmain,a,b,5\nspare,a,b,1\n");
    folder.write("c.csv", "node,demand\na,3\n");
    for format in ["csv", "dot"] {
        let inputs = "r.csv --commodities c.csv --terminal b";
        let ran = folder.run(&format!("worst shortfall {inputs} --failures 1 --format {format}"));
        for part in ["to lose arc main", "from 0 to 2", "This is proved"] {
            assert!(ran.err.contains(part) && !ran.out.contains(part), "{ran:?}");
        }
    }
}

#[test]
fn protection_is_not_mistaken_for_strength() {
    let folder = Folder::new();
    folder
        .write("r.csv", "from,to,capacity,protected\na,b,5,yes\n")
        .write("c.csv", "node,demand\na,3\n");
    let run = |start: &str| folder.run(&format!("{start} r.csv --commodities c.csv --terminal b"));
    run("worst shortfall --failures 1").assert(0, "every arc is protected");
    assert!(!run("shortfall").err.contains("every arc"));
}

#[test]
fn text_fits_two_screens_unless_all_is_wanted() {
    let folder = Folder::new();
    let rows = |header: &str, row: fn(usize) -> String| {
        format!("{header}\n{}", String::from_iter((0..300).map(row)))
    };
    folder.write(
        "r.csv",
        rows("from,to,capacity,time", |own| format!("s{own},n{own},{},1\n", 1 + own % 3)),
    );
    folder
        .write("s.csv", rows("node,capacity", |own| format!("s{own},1\ns{own},1\n")))
        .write("c.csv", rows("node,demand", |own| format!("n{own},5\n")));
    let details = "--explain --arcs --paths";
    for command in [
        format!("feasible {details}"),
        format!("batch shortfall --each-arc-out {details}"),
        format!("evacuate {details}"),
        format!("worst shortfall --failures 1 {details}"),
        "simulate --periods 200".into(),
    ] {
        let text = |more: &str| {
            folder.run(&format!("{command} r.csv --sources s.csv --commodities c.csv{more}")).out
        };
        assert!(
            text("").lines().count() <= 100 && text(" --all").lines().count() > 300,
            "{command}"
        );
    }
    let all = folder.run("shortfall r.csv --sources s.csv --commodities c.csv --explain --all");
    ["There is not enough supply.", "2 sources (at s2) at 2", "The network cannot carry it."]
        .iter()
        .for_each(|part| all.assert(0, part));
}

#[test]
fn a_list_that_is_cut_short_keeps_the_lack_that_counts_most() {
    let folder = Folder::new();
    let rows = |row: fn(usize) -> String| String::from_iter((0..100).map(row));
    let arcs = rows(|own| format!("m,n{own},1,true\n"));
    folder.write("r.csv", format!("from,to,capacity,protected\ns,m,inf,\n{arcs}m,clinic,1,\n"));
    for (ranking, first) in [("weight", 1000), ("priority", 1)] {
        let loads = rows(|own| format!("n{own},3,9\n"));
        folder.write("c.csv", format!("node,demand,{ranking}\n{loads}clinic,2,{first}\n"));
        let run =
            |start: &str| folder.output(&format!("{start} r.csv --source s --commodities c.csv"));
        for command in ["shortfall", "batch shortfall --each-arc-out", "simulate --periods 2"] {
            let text = run(command);
            let is_header =
                |line: &str| line.starts_with("  commodity") || line.starts_with("  node");
            let mut table = text.lines().skip_while(|line| !is_header(line));
            assert!(table.nth(1).unwrap().contains("clinic"), "{command}: {text}");
            let page = run(&format!("{command} --format html"));
            assert!(page.contains(&format!("by {ranking}, clinic counts most")), "{command}");
        }
        // Of the 101 commodities, it would count only those that the first cut has left.
        let text = run("shortfall --explain --arcs --paths");
        assert!(
            text.split("\n\n").nth(1).unwrap().ends_with("… more; --all shows them."),
            "{text}"
        );
    }
}

#[test]
fn the_worst_periods_say_when_weights_set_their_order() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ns,a,1\ns,b,1\n");
    folder.write("p.csv", "a,b\n2,1\n1,5\n");
    for (weight, is_said) in [(1, false), (100, true)] {
        folder.write("c.csv", format!("node,demand,weight\na,1,{weight}\nb,1,1\n"));
        let text = folder
            .output("simulate r.csv --source s --commodities c.csv --profile requirement=p.csv");
        assert_eq!(text.contains("Their order goes by weighted shortfall."), is_said, "{text}");
    }
}

#[test]
fn a_picture_keeps_the_nodes_in_their_places() {
    let folder = Folder::new();
    folder.write(
        "n.csv",
        "node,x,y\nnorth,0,4\ndam,4,4\ncentre,2,2\nharbour,0,0\neast,3,0\nhills,4,0\n",
    );
    folder.run("shortfall STORM --nodes n.csv --format dot").assert(0, "n1 [pos=\"3.062,3.062!\"]");
}

#[test]
fn check_reads_as_a_study_does() {
    let folder = Folder::new();
    folder
        .write("r.csv", "from,to,capacity,time\na,b,5,-1.5\n")
        .write("p.csv", "node,people\na,10\n");
    let run =
        |more: &str| folder.run(&format!("check r.csv --commodities p.csv --terminal b{more}"));
    run("").assert(0, "left out");
    run(" --column network.time=time").assert(0, "network.time is not read here");
    run(" --study evacuate").assert(2, "-1.5");
    run(" --step 2").assert(2, "--step needs --study");
    run(" --study simulate --per 2").assert(2, "--per needs --study evacuate");
}

#[test]
fn a_closed_way_is_blamed_only_if_supply_lies_beyond() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity,active\ns,a,100,true\na,spur,5,false\n");
    folder.write("c.csv", "node,requirement\na,4\n");
    for (sources, cause) in
        [("s,1", "There is not enough supply."), ("s,1\nspur,1", "the network cannot bring more")]
    {
        folder.write("s.csv", format!("node,capacity\n{sources}\n"));
        for output in ["--explain", "--format html"] {
            let inputs = "r.csv --undirected --sources s.csv --commodities c.csv";
            folder.run(&format!("shortfall {inputs} {output}")).assert(0, cause);
        }
    }
}

#[test]
fn an_answer_without_commodities_is_verified() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\na,b,1\n").write("c.csv", "node,demand\na,-4\n");
    folder.run("shortfall r.csv --commodities c.csv --paths --format json -o x.json").assert(0, "");
    folder.run("verify x.json r.csv --commodities c.csv").assert(0, "optimal");
}

#[test]
fn travel_times_are_held_against_the_given_step() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity (veh/h),time (min)\na,b,60,0.2\n");
    folder.write("p.csv", "node,requirement\na,10\n");
    for command in ["evacuate", "check --study evacuate"] {
        let run = |more: &str| {
            folder.run(&format!("{command} r.csv --commodities p.csv --terminal b{more}"))
        };
        run("").assert(0, "--per TIME says otherwise");
        run(" --per 60").assert(0, "under half a step");
        assert!(run(" --step 0").err.contains("--step must be finite and above 0"));
        let ran = run(" --per 60 --step 0.1");
        assert_eq!((ran.status, &*ran.err), (Some(0), ""));
    }
}

#[test]
fn verify_says_what_it_cannot_check() {
    let folder = Folder::new().with_copy_of("examples/flood");
    folder.run(&format!("{FLOOD} --format json --arcs -o e.json"));
    folder.run(&FLOOD.replace("evacuate", "verify e.json")).assert(2, "is an evacuation");
    folder.run("worst shortfall STORM --failures 2 --format json --arcs -o w.json");
    folder.run("verify w.json STORM").assert(2, "after failures");
    folder.run("simulate STORM --periods 2 --format json -o s.json");
    folder.run("verify s.json STORM").assert(2, "is a simulation");
}

#[test]
fn the_studies_name_a_mistake_as_the_other_commands_do() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity,time\na,b,5,1\n").write("p.csv", "node\na\n");
    let run = |start: &str| folder.run(&format!("{start} r.csv --commodities p.csv --terminal b"));
    for command in ["shortfall", "evacuate", "simulate --periods 1"] {
        run(command).assert(2, "p.csv, line 2");
    }
    for start in ["evacuate --horizon", "worst shortfall --failures", "simulate --sample"] {
        run(&format!("{start} -1")).assert(2, "it is a whole number");
    }
}

#[test]
fn a_group_that_is_partly_left_is_never_all_out() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity,time\na,x,5,1\n").write("p.csv", "node,people\na,20\n");
    let last_cell = |room: u8| {
        folder.write("x.csv", format!("node,capacity\nx,{room}\n"));
        let text = folder.output("evacuate r.csv --commodities p.csv --terminals x.csv");
        text.split_whitespace().last().unwrap().to_owned()
    };
    assert_eq!([last_cell(20), last_cell(15)], ["4", "-"]);
}
