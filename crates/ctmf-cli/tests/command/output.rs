//! What the single solves and `verify` print.

use insta::assert_snapshot;

use crate::{Folder, repository};

#[test]
fn tables() {
    assert_snapshot!(Folder::new().transcript(&[
        "shortfall STORM --arcs --paths --explain",
        "maximize STORM --engine dinic",
        "feasible STORM",
        "shortfall STORM --ties proportional --column commodities.weight=",
    ]));
}

#[test]
fn formats() {
    assert_snapshot!(Folder::new().transcript(&[
        "shortfall STORM --format json --arcs --paths --explain",
        "shortfall STORM --format csv",
        "shortfall STORM --format csv --arcs --explain",
        "shortfall STORM --format csv --paths",
        "shortfall STORM --format dot",
    ]));
}

#[test]
fn names_stay_text() {
    let folder = Folder::new();
    folder.write("net.csv", "from,to,capacity\n\"a\"\" -> b\\\",<b>&amp;,3\n<b>&amp;,t,2\n");
    folder.write("odd.csv", "name,node,demand\n=1+1,\"a\"\" -> b\\\",4\n\x1b[2J\u{202e},t,1\n");
    let runs = ["table", "csv", "json", "dot"].map(|format| {
        format!("shortfall net.csv --commodities odd.csv --terminal t --format {format}")
    });
    let shown = folder.transcript(&runs.each_ref().map(String::as_str));
    assert!(!shown.contains(['\x1b', '\u{202e}']));
    assert_snapshot!(shown);
}

#[test]
fn verify_refuses_damaged_and_outdated_solutions() {
    let folder = Folder::new();
    let solution = folder.output("shortfall STORM --format json --arcs --paths --explain");
    let damages = [
        ("right", "", ""),
        ("objective", "\"objective\": 42", "\"objective\": 41"),
        ("overfull", "\"capacity\": 25, \"flow\": 25", "\"capacity\": 25, \"flow\": 26"),
        ("leaking", "\"capacity\": 25, \"flow\": 25", "\"capacity\": 25, \"flow\": 24"),
        ("path", "\"amount\": 6.5", "\"amount\": 6"),
        ("certificate", "\"certificate\": {", "\"certificate\": {\"north\": 0, "),
        ("newer", "\"format\": 1", "\"format\": 2"),
    ];
    let mut runs = Vec::new();
    for (name, right, wrong) in damages {
        assert!(solution.contains(right), "{name}");
        folder.write(name, solution.replacen(right, wrong, 1));
        runs.push(format!("verify {name} STORM"));
    }
    folder.write("wider.csv", folder.read("lines.csv").replace("east,25", "east,26"));
    runs.push(
        "verify right wider.csv --undirected --sources plants.csv --commodities loads.csv".into(),
    );
    assert_snapshot!(folder.transcript(&runs.iter().map(String::as_str).collect::<Vec<_>>()));
}

/// In a `console` block, a line that starts with `$` is a command, and the rest is its output.
#[test]
fn the_manual_shows_what_the_command_prints() {
    let folder = Folder::new();
    for page in ["README.md", "docs/scenarios.md"] {
        let text =
            std::fs::read_to_string(repository().join(page)).unwrap().replace("\\\n    ", "");
        let blocks = text.split("```console\n").skip(1);
        let mut count = 0;
        for block in blocks.map(|rest| rest.split_once("```").unwrap().0) {
            let (command, shown) = block.split_once('\n').unwrap();
            let arguments = command.split_once(" -- ").or(command.split_once("ctmf ")).unwrap().1;
            assert_eq!(folder.output(&arguments.replace("examples/storm/", "")), shown, "{page}");
            count += 1;
        }
        assert!(count > 0, "{page}");
    }
}

#[test]
fn a_picture_does_not_trace_quadratically_long_routes() {
    let folder = Folder::new();
    let comb: String = (0..5000).map(|at| format!("{at},{},inf\n{at},t,1\n", at + 1)).collect();
    folder.write("comb.csv", format!("from,to,capacity\n{comb}")).write("one.csv", "node\n0\n");
    let picture = folder.run("maximize comb.csv --commodities one.csv --terminal t --format dot");
    picture.assert(0, "too long to trace");
}

#[test]
fn a_verdict_that_rests_on_rounding_says_so() {
    let folder = Folder::new();
    folder.write("open.csv", "from,to,capacity\na,t,inf\n");
    folder.write("wide.csv", "node,demand\na,1e40\na,1\n");
    let ran = folder.run("feasible open.csv --commodities wide.csv --terminal t --explain");
    ran.assert(1, "Not shown to be feasible");
    ran.assert(1, "but for rounding");
}

#[test]
fn check_shows_the_model_and_quiet_drops_the_notes() {
    let folder = Folder::new();
    folder.write("ties.csv", "from,to,Capacity (GW),capacity_ba (GW),in_service,risk\nport,east,0.1,0.002,1,3\nport,isle,1,,0,3\n");
    folder.write("more.csv", "node,Demand (MW)\nport,5\nisle,1\n");
    let inputs = "lines.csv ties.csv --undirected --sources plants.csv --commodities more.csv";
    let [check, solve] =
        ["check", "shortfall --quiet --explain"].map(|command| format!("{command} {inputs}"));
    assert_snapshot!(folder.transcript(&[&check, &solve]));
    folder.output(&format!("{solve} --arcs --format json -o saved.json"));
    folder.run(&format!("verify saved.json {inputs}")).assert(0, "valid and optimal");
}

#[test]
fn an_explanation_says_what_its_rankings_go_by() {
    let folder = Folder::new();
    let spurs: String = (0..7).map(|town| format!("g,t{town},1\n")).collect();
    folder.write("r.csv", format!("from,to,capacity\n{spurs}g,clinic,1\nx,island,1\n"));
    let run = |ranking: &str, more: &str| {
        let towns: String = (0..7).map(|town| format!("t{town},9,1\n")).collect();
        folder.write("p.csv", format!("node,load,{ranking}\n{towns}island,1,1\nclinic,2,99\n"));
        folder.run(&format!("{more} r.csv --commodities p.csv --source g"))
    };
    run("weight", "shortfall --explain").assert(0, "clinic asks for 2");
    assert!(!run("weight", "shortfall --explain").out.contains("Each unit counts"));
    for command in ["shortfall --explain", "shortfall --format html"] {
        run("priority", command).assert(0, "Each unit counts the same");
    }
    run("weight", "shortfall --format html").assert(0, "Some have no route at all.");
    folder.run("feasible STORM --format html").assert(1, "as feasible ignores weights");
    folder.run("batch feasible STORM --each-arc-out").assert(0, "as feasible ignores weights");
}

#[test]
fn a_page_names_the_scenarios_that_failed() {
    let folder = Folder::new().with_copy_of("tests/frozen/v1");
    let ran = folder.run("batch shortfall problem.json --scenarios scenarios.jsonl --format html");
    assert!(ran.out.contains(r#""headers":["scenario","error"],"rows":[{"cells":["bad","#));
    assert!(!ran.out.contains(r#""±""#));
}

#[test]
fn a_page_of_samples_has_their_errors() {
    let folder = Folder::new();
    folder.write("a.csv", "from,to,capacity,outage\ng,t,1,0.5\n");
    folder.write("c.csv", "node,load\nt,1\n");
    for study in ["batch shortfall", "simulate --periods 1"] {
        let inputs = format!("{study} a.csv --commodities c.csv --source g --format html");
        let page = folder.output(&format!("{inputs} --sample 50"));
        let cells = page.split_once(r#""rows":[{"cells":["t","#).unwrap().1;
        let cells = cells.split_once(']').unwrap().0.split(',');
        let cells = Vec::from_iter(cells.map(|cell| cell.parse::<f64>().unwrap()));
        // The shortfall is 0 or 1, so the binomial formula gives its error.
        let (mean, error) = (cells[1], cells[2]);
        assert!(error > 0.0 && (error - (mean * (1.0 - mean) / 49.0).sqrt()).abs() < 1e-6);
        assert!(page.contains(r#""±""#));
        assert!(!folder.output(&format!("{inputs} --sample 1")).contains(r#""±""#));
    }
}

#[test]
fn text_in_a_file_named_for_another_format_gets_a_note() {
    let (folder, note) = (Folder::new(), "out.JSON gets the text for people");
    for command in
        ["shortfall", "check", "batch shortfall --each-arc-out", "worst shortfall --failures 1"]
    {
        folder.run(&format!("{command} STORM -o out.JSON")).assert(0, note);
    }
    for options in ["-o out.txt", "-o out.JSON --format json"] {
        assert!(!folder.run(&format!("shortfall STORM {options}")).err.contains("for people"));
    }
}
