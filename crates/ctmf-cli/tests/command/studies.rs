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
