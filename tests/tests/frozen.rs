//! Files of every released format version still open whole. The samples never change.

use ctmf::batch::{Scenario, Summary};
use ctmf::{Goal, Problem, Solution, Solver};
use ctmf_io::{Input, Loaded, Loader};

fn text(name: &str) -> String {
    std::fs::read_to_string(path(name)).unwrap()
}

/// The path of a sample of format 1, or with `../` in front of a later one.
fn path(name: &str) -> String {
    format!("{}/frozen/v1/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn load(name: &str) -> Loaded {
    Loader::new().network(Input::bytes(name, text(name))).load().unwrap()
}

fn written(problem: &Problem) -> String {
    let mut bytes = Vec::new();
    ctmf_io::write_problem(problem, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn problem_files() {
    for name in ["problem.json", "ranked-problem.json", "../v2/problem.json"] {
        assert_eq!(written(load(name).problem()), text(name));
    }
}

#[test]
fn solution_files() {
    let loaded = load("problem.json");
    let claim = ctmf_report::read_claim(loaded.problem(), &text("solution.json")).unwrap();
    ctmf::verify(loaded.problem(), &claim).unwrap();
}

#[test]
fn serde_forms() {
    let solution: Solution = serde_json::from_str(&text("serde-solution.json")).unwrap();
    assert_eq!(written(solution.problem()), text("problem.json"));
    let mut shown = Vec::new();
    let report = ctmf_report::Report::new(&solution).arcs(true).paths(true).explain(true);
    report.write(ctmf_report::Format::Table, &mut shown).unwrap();
    insta::assert_snapshot!(String::from_utf8(shown).unwrap());

    let scenarios: Vec<Scenario> = serde_json::from_str(&text("serde-scenarios.json")).unwrap();
    let file = Input::bytes("scenarios.jsonl", text("scenarios.jsonl"));
    assert_eq!(scenarios, Vec::from_iter(load("problem.json").scenarios(file).unwrap().iter()));

    let summary: Summary = serde_json::from_str(&text("serde-summary.json")).unwrap();
    let batch = Solver::new().batch(solution.problem(), Goal::Shortfall).unwrap();
    assert_eq!(summary, batch.summarize(scenarios));
}

#[test]
fn serde_forms_open_in_a_format_without_names_too() {
    for name in ["problem.json", "../v2/problem.json"] {
        let bytes = postcard::to_stdvec(load(name).problem()).unwrap();
        assert_eq!(written(&postcard::from_bytes(&bytes).unwrap()), text(name));
    }
}

/// Opens one of the forms that carry no version of their own, and checks that nothing is lost.
fn reopened<T: serde::Serialize + serde::de::DeserializeOwned>(key: &str) -> T {
    let value: T = serde_json::from_value(form(key)).unwrap();
    assert_eq!(serde_json::to_value(&value).unwrap(), form(key), "{key}");
    value
}

fn form(key: &str) -> serde_json::Value {
    let files = ["serde-parts.json", "../v3/serde-parts.json"];
    let forms = files.map(|name| serde_json::from_str::<serde_json::Value>(&text(name)).unwrap());
    forms.iter().find_map(|forms| forms.get(key)).unwrap().clone()
}

#[test]
fn serde_forms_of_the_parts() {
    let problem = load("problem.json").problem().clone();
    let solution = ctmf::shortfall(&problem).unwrap();
    assert_eq!(reopened::<ctmf::Explanation>("explanation").gains(), solution.explain().gains());
    ctmf::verify(&problem, &reopened("claim")).unwrap();
    assert!(reopened::<ctmf::Allocation>("allocation").flows().eq(solution.flows()));
    reopened::<ctmf::Infeasibility>("infeasibility");
    reopened::<Vec<ctmf::Path>>("paths");
    reopened::<ctmf::Commodity>("commodity");
    reopened::<ctmf::Terminal>("terminal");
    reopened::<(Goal, ctmf::Ties, ctmf::batch::Status)>("names");
}

#[test]
fn serde_forms_with_costs_and_over_time() {
    use ctmf::time::{Record, Simulation, Timeline};

    let solution: Solution = serde_json::from_str(&text("../v3/serde-solution.json")).unwrap();
    let solver = Solver::new().routes(ctmf::Routes::Cheapest);
    assert_eq!(solution.problem().terminal_cost(0), Some((-2).into()));
    assert_eq!(solution.cost(), solver.solve(solution.problem(), Goal::Shortfall).unwrap().cost());

    let timeline: Timeline = serde_json::from_str(&text("../v3/serde-timeline.json")).unwrap();
    let record: Record = serde_json::from_str(&text("../v3/serde-record.json")).unwrap();
    let simulation = Simulation::new(&Solver::new(), &timeline).unwrap().sampled(7).series(true);
    assert_eq!(simulation.run(0..20).unwrap(), record);
}

#[test]
fn serde_forms_of_the_later_parts() {
    use ctmf::time::{Quantity, Store};
    use ctmf::{Item, Routes};

    let solution: Solution = serde_json::from_str(&text("../v3/serde-solution.json")).unwrap();
    ctmf::verify(solution.problem(), &reopened("claim with cost")).unwrap();
    assert_eq!(reopened::<ctmf::Allocation>("allocation with cost").cost(), solution.cost());
    assert_eq!(
        reopened::<Scenario>("reverse scenario"),
        Scenario::new("back").reverse_capacity(1, 2.5)
    );
    assert_eq!(reopened::<Store>("store"), Store::new(2, 40).name("tank").rates(5, 8));
    assert_eq!(reopened::<[Routes; 2]>("routes"), [Routes::Any, Routes::Cheapest]);
    assert_eq!(reopened::<Vec<Item>>("items")[3], Item::Commodity(3));
    assert_eq!(reopened::<Vec<Quantity>>("quantities")[3], Quantity::Reverse(3));
}

#[test]
fn serde_forms_that_are_only_written() {
    let mut network = ctmf::NetworkBuilder::new(2);
    network.add_arc(0, 1, 2.5).unwrap();
    let network = network.build().unwrap();
    let flow = ctmf::max_flow(&network, 0, 1).unwrap();
    assert_eq!(serde_json::to_value(flow).unwrap(), form("max flow"));

    let town = ctmf::Commodity::new(0).requirement(3);
    let problem = Problem::builder(network).terminal(1).commodity(town).build().unwrap();
    let mut outcomes = Vec::new();
    let batch = Solver::new().batch(&problem, Goal::Shortfall).unwrap();
    batch.for_each([Scenario::new("dry").arc_capacity(0, 1)], |outcome| outcomes.push(outcome));
    assert_eq!(serde_json::to_value(outcomes).unwrap(), form("outcomes"));
}
