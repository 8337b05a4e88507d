//! What bad input is told.

use insta::assert_snapshot;

use crate::Folder;

#[test]
fn bad_tables() {
    let folder = Folder::new();
    folder
        .write("amounts.csv", "from,to,capacity\na,t,-3\na,t,NaN\na,t,\n")
        .write("headless.csv", "from,onto,capacity\na,t,1\n")
        .write("open.csv", "from,to,capacity\na,b,inf\nb,t,inf\n")
        .write("a.csv", "node\na\n")
        .write("typo.csv", "node,demand\nharbor,1\nmoon,1\n")
        .write("mixed.csv", "node,demand\neast,1\nhills,\n");
    assert_snapshot!(folder.transcript(&[
        "maximize amounts.csv --commodities a.csv --terminal t",
        "maximize headless.csv --commodities a.csv --terminal t",
        "maximize open.csv --commodities a.csv --terminal t",
        "shortfall open.csv --commodities a.csv --terminal t",
        "shortfall lines.csv --commodities typo.csv --source damm",
        "maximize lines.csv --commodities mixed.csv --source dam --ties proportional",
    ]));
}

#[test]
fn bad_usage() {
    assert_snapshot!(Folder::new().transcript(&[
        "shortfall lines.csv --commodities loads.csv",
        "shortfall lines.csv --source dam",
        "shortfall STORM --engine fast",
        "shortfall STORM --column network.capacty=MW",
        "shortfall STORM --column network.capacity=MW",
        "shortfall STORM --format csv --arcs --paths",
        "shortfall - --commodities - --source dam",
        "batch shortfall STORM --sample 5 --column network.outage= --column sources.outage=",
    ]));
    Folder::new().run("maximize absent.csv").assert(2, "absent.csv: ");
}

#[test]
fn a_flag_of_other_commands_names_them() {
    let folder = Folder::new();
    let ran = folder.run("shortfall STORM --stores battery.csv");
    ran.assert(2, "'--stores' goes with these commands: simulate, check");
    assert!(!ran.err.contains("--sources"), "{}", ran.err);
    folder.run("shortfall STORM --sorces a.csv").assert(2, "similar argument exists: '--sources'");
}
