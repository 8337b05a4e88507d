use crate::Folder;

const WELLS: &str = "pipes.csv --sources wells.csv --commodities towns.csv";

fn wells() -> Folder {
    let folder = Folder::new();
    folder
        .write(
            "pipes.csv",
            "from,to,capacity,cost\nwell,town,6,1\nriver,town,9,2.5\nriver,farm,9,1\n",
        )
        .write("wells.csv", "node,capacity,marginal_cost\nriver,9,4\nwell,9,-2\n")
        .write("towns.csv", "node,demand\ntown,8\nfarm,2\n");
    folder
}

#[test]
fn every_command_has_the_cost() {
    let runs = [
        "shortfall WELLS",
        "shortfall WELLS CHEAP --paths",
        "shortfall WELLS CHEAP --paths --format json",
        "batch shortfall WELLS CHEAP --each-arc-out --format csv",
        "simulate WELLS CHEAP --periods 3",
        "simulate WELLS CHEAP --periods 3 --foresight",
        "convert WELLS CHEAP",
    ];
    let runs = runs.map(|run| run.replace("WELLS", WELLS).replace("CHEAP", "--routes cheapest"));
    insta::assert_snapshot!(wells().transcript(&runs.each_ref().map(String::as_str)));
}

#[test]
fn verify_proves_a_saved_solution_cheapest() {
    let (folder, verify) = (wells(), format!("verify out.json {WELLS}"));
    for details in ["--arcs", "--paths"] {
        folder.output(&format!(
            "shortfall {WELLS} --routes cheapest {details} --format json -o out.json"
        ));
        folder.run(&verify).assert(0, "valid and optimal");
    }
    folder.write("out.json", folder.read("out.json").replace("\"cost\": 17", "\"cost\": 16"));
    folder.run(&verify).assert(1, "the flows cost 17");
}

#[test]
fn what_does_not_fit_the_model_is_refused() {
    let folder = wells();
    folder.write("pipes.csv", "from,to,capacity,cost\nwell,town,6,-1\nriver,farm,1,1\n");
    folder.run(&format!("shortfall {WELLS} --routes cheapest")).assert(2, "negative");
    let dimacs =
        |lower| format!("p min 3 3\nn 1 4\nn 3 -4\na 1 2 {lower} 3 1\na 2 3 0 9 1\na 1 3 0 9 5\n");
    folder
        .write("a.min", dimacs(0))
        .run("shortfall a.min --routes cheapest")
        .assert(0, "Least cost: 11.");
    folder.run("shortfall a.min").assert(0, "--routes cheapest");
    folder.write("a.min", dimacs(1)).run("shortfall a.min").assert(2, "lower bounds");
}

#[test]
fn the_summary_of_a_batch_says_what_it_leaves_out() {
    let notes =
        |more: &str| wells().run(&format!("batch shortfall {WELLS} --each-arc-out{more}")).err;
    assert!(notes(" --routes cheapest").contains("the summary has no costs"));
    assert!(notes(" --paths --format html").contains("the page of a batch ignores"));
    for more in [" --routes cheapest --format csv", " --paths"] {
        assert!(!notes(more).contains("jsonl"), "{more}");
    }
}
