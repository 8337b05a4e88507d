//! `ctmf batch`.

use std::time::Duration;

use insta::assert_snapshot;

use crate::Folder;

#[test]
fn summaries_and_lines() {
    let folder = Folder::new();
    folder.write("bad.csv", "scenario,change,id,value\nodd,arc,L9,0\n=cut,arc,L5,0\n");
    assert_snapshot!(folder.transcript(&[
        "batch maximize STORM --each-arc-out --explain",
        "batch shortfall STORM --scenarios bad.csv",
        "batch shortfall STORM --scenarios bad.csv --format csv",
        "batch feasible STORM --scenarios bad.csv --format jsonl",
    ]));
}

#[test]
fn output_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    for options in ["--format table", "--format csv --ties any", "--format jsonl --arcs --paths"] {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            folder.output(&format!(
                "batch shortfall STORM --sample 3000 --threads {threads} {options}"
            ))
        });
        assert!(one == two && one == five, "{options}");
    }
}

/// Kills a run to `out` as soon as `sign` has grown to `bytes`.
fn kill(folder: &Folder, arguments: &str, sign: &str, bytes: u64) {
    let mut running = folder.command(&format!("{arguments} -o out")).spawn().unwrap();
    while !folder.path(sign).metadata().is_ok_and(|file| file.len() >= bytes) {
        assert!(running.try_wait().unwrap().is_none(), "it ended before it could be killed");
        std::thread::sleep(Duration::from_millis(1));
    }
    running.kill().unwrap();
    running.wait().unwrap();
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes_unless_the_inputs_changed() {
    for (format, sign, bytes) in [("jsonl", "out", 100_000), ("table", "out.ctmf-resume", 1)] {
        let (folder, batch) =
            (Folder::new(), format!("batch shortfall STORM --sample 200000 --format {format}"));
        kill(&folder, &batch, sign, bytes);
        let resume = format!("{batch} -o out --resume");
        folder.run(&format!("{resume} --seed 5")).assert(2, "the inputs or options changed");
        let lines = folder.read("lines.csv");
        folder.write("lines.csv", lines.replace(",40,", ",41,"));
        folder.run(&resume).assert(2, "the inputs or options changed");

        folder.write("lines.csv", lines).output(&resume);
        assert!(folder.read("out") == folder.output(&batch), "{format}");
        assert!(!folder.path("out.ctmf-resume").exists());
    }
}

#[test]
fn a_killed_run_keeps_the_output_that_it_was_to_replace() {
    let (folder, batch) = (Folder::new(), "batch shortfall STORM --sample 200000 --format csv");
    kill(folder.write("out", "old"), batch, "out.ctmf-partial", 100_000);
    assert_eq!(folder.read("out"), "old");
    folder.output(&format!("{batch} -o out --resume"));
    assert!(folder.read("out") == folder.output(batch));
}

#[test]
fn a_file_cut_anywhere_resumes_without_its_checkpoint() {
    let folder = Folder::new();
    for format in ["csv", "jsonl"] {
        let batch = format!("batch shortfall STORM --each-arc-out --format {format}");
        let (whole, resume) = (folder.output(&batch), format!("{batch} -o out --resume"));
        for length in (0..whole.len()).step_by(23).chain([whole.len() - 1, whole.len()]) {
            folder.write("out", &whole[..length]).output(&resume);
            assert_eq!(folder.read("out"), whole, "cut at {length}");
        }
        let foreign = whole.replace("831", "830");
        folder.write("out", &foreign).run(&resume).assert(2, "the inputs or options changed");
        assert_eq!(folder.read("out"), foreign);
    }
}
