//! Where input comes from and output goes.

use std::fs::{self, File};

use crate::{Folder, Ran};

#[test]
fn a_converted_problem_on_standard_input_gives_the_same_answer() {
    let folder = Folder::new();
    folder.output("convert STORM -o problem.json");
    let mut piped = folder.command("shortfall - --arcs");
    piped.stdin(File::open(folder.path("problem.json")).unwrap());
    assert_eq!(Ran::of(&mut piped), folder.run("shortfall STORM --arcs"));
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    let before = folder.read("loads.csv");
    fs::hard_link(folder.path("loads.csv"), folder.path("link.csv")).unwrap();
    for command in ["shortfall STORM", "convert STORM", "batch shortfall STORM --each-arc-out"] {
        for output in ["./loads.csv", "link.csv"] {
            folder.run(&format!("{command} -o {output}")).assert(2, "is an input");
        }
    }
    assert_eq!(folder.read("loads.csv"), before);
}

#[test]
fn an_output_is_replaced_only_by_a_complete_one() {
    let folder = Folder::new();
    folder.write("out", "old");
    let files = || fs::read_dir(&folder.0).unwrap().count();
    let before = files();
    folder.run("shortfall STORM --source moon -o out").assert(2, "moon");
    assert_eq!(folder.read("out"), "old");
    for command in ["shortfall STORM", "batch shortfall STORM --each-arc-out --format csv"] {
        folder.output(&format!("{command} -o out"));
        assert_eq!((folder.read("out"), files()), (folder.output(command), before));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    for command in ["shortfall STORM", "batch shortfall STORM --sample 1000000000 --format jsonl"] {
        folder
            .run(&format!("{command} -o /dev/full"))
            .assert(2, "cannot write /dev/full: No space");
        let full = File::create("/dev/full").unwrap();
        Ran::of(folder.command(command).stdout(full)).assert(2, "standard output: No space");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    for command in ["shortfall STORM", "batch shortfall STORM --sample 1000000000 --format csv"] {
        let (_, writer) = std::io::pipe().unwrap();
        let ran = Ran::of(folder.command(command).stdout(writer));
        assert_eq!((ran.status, &*ran.err), (Some(0), ""));
    }
}

#[test]
fn files_of_format_1_still_open() {
    let folder = Folder::new().with_copy_of("tests/frozen/v1");
    folder.run("verify solution.json problem.json").assert(0, "valid and optimal");
    let batch = "batch shortfall problem.json --scenarios scenarios.jsonl --format jsonl";
    let whole = folder.read("batch.jsonl");
    assert_eq!(folder.run(batch).out, whole);
    folder.run(&format!("{batch} -o stopped.jsonl --resume")).assert(2, "1 of 4 scenarios failed");
    assert_eq!(folder.read("stopped.jsonl"), whole);

    let samples = "batch shortfall problem.json --sample 40 --seed 7";
    assert_eq!(folder.output(&format!("{samples} --format csv")), folder.read("samples.csv"));
    folder.output(&format!("{samples} -o summary.txt --resume"));
    assert_eq!(folder.read("summary.txt"), folder.output(samples));
}

#[test]
fn a_checkpoint_that_knows_its_lines_still_opens() {
    let folder =
        Folder::new().with_copy_of("tests/frozen/v1").with_copy_of("tests/frozen/v3/batch");
    let (stopped, whole) = (folder.read("stopped.csv"), folder.read("samples.csv"));
    let kept = &stopped[..=stopped.rfind('\n').unwrap()];
    let next = whole[kept.len()..].lines().next().unwrap();
    // The right name on a wrong line: only the checkpoint can tell.
    folder.write("stopped.csv", format!("{kept}{}\n", next.replacen(',', ",9", 1)));
    let samples = "batch shortfall problem.json --sample 40 --seed 7 --format csv";
    folder.output(&format!("{samples} -o stopped.csv --resume"));
    assert_eq!(folder.read("stopped.csv"), whole);
}

#[test]
fn a_simulation_stopped_by_an_earlier_release_goes_on() {
    let folder = Folder::new().with_copy_of("tests/frozen/v3/simulation");
    let inputs = "lines.csv --source plant --commodities loads.csv --stores battery.csv";
    let command = format!("simulate {inputs} --periods 200 --sample 3000 --format json -q");
    folder.run(&format!("{command} --seed 4 -o stopped.json --resume")).assert(2, "stopped.json");
    folder.output(&format!("{command} --seed 3 -o stopped.json --resume"));
    assert_eq!(folder.read("stopped.json"), folder.read("simulation.json"));
}
