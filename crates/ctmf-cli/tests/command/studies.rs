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
