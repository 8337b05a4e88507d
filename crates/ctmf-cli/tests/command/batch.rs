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
fn keys_of_json_lines_that_are_left_out_are_noted_once() {
    let (folder, batch) = (Folder::new(), "batch shortfall STORM --scenarios odd.jsonl");
    let lines = [
        r#"{"format": 1, "Scenario": "plain", "change": "arc", "id": "L5", "value": 0}"#,
        r#"{"scenario": "rare", "change": "arc", "id": "L5", "value": 0, "probability": 0.1}"#,
        r#"{"name": "both", "probability": 0.2, "value": 3, "changes": [{"change": "arc", "id": "L5", "value": 1, "unit": "kW"}]}"#,
    ];
    folder.write("odd.jsonl", lines.join("\n"));
    folder.run(batch).assert(0, "odd.jsonl, line 2: left out, and could matter: \"probability\"\n");
    folder
        .run(batch)
        .assert(0, "odd.jsonl, line 3: left out, and could matter: \"value\" and \"unit\"\n");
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

    kill(folder.write("out", "old"), batch, "out.ctmf-partial", 100_000);
    std::fs::remove_file(folder.path("out.ctmf-resume")).unwrap();
    folder.output(&format!("{batch} -o out --resume"));
    assert!(folder.read("out") == folder.output(batch));
}

#[test]
fn lines_that_changed_after_the_kill_are_never_taken_over() {
    let (folder, batch) = (Folder::new(), "batch shortfall STORM --sample 200000 --format csv");
    let (whole, resume) = (folder.output(batch), format!("{batch} -o out --resume"));
    // Taking over lines without a checkpoint saves one that knows them all.
    let start = &whole[..=whole[..5000].rfind('\n').unwrap()];
    kill(folder.write("out", start), &format!("{batch} --resume"), "out", 100_000);
    let killed = folder.read("out");
    for changed in [killed.replacen("sample-5,", "sample-6,", 1), "another result\n".into()] {
        folder.write("out", &changed).run(&resume).assert(2, "or the file did");
        assert!(folder.read("out") == changed);
    }
    folder.write("out", format!("{killed}\nsample-9,0\n")).output(&resume);
    assert!(folder.read("out") == whole);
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
