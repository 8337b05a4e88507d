use crate::Folder;

const WEEK: &str = "lines.csv --undirected --sources plants.csv --commodities loads.csv --scale requirement=use.csv --scale source=sun.csv";

fn week() -> Folder {
    Folder::new().with_copy_of("examples/week")
}

#[test]
fn a_week_with_a_battery() {
    let runs = [
        "",
        " --foresight --format csv",
        " --sample 200",
        " --periods 2 --series --format csv",
        " --periods 1 --series --format json",
    ];
    let mut runs =
        Vec::from(runs.map(|more| format!("simulate {WEEK} --stores battery.csv -q{more}")));
    runs.push(format!("shortfall {WEEK} --period 92"));
    insta::assert_snapshot!(week().transcript(&Vec::from_iter(runs.iter().map(String::as_str))));
}

#[test]
fn a_profile_never_shifts_in_silence() {
    let folder = week();
    let run = |text: &str, more: &str| {
        folder
            .write("p.csv", text)
            .run(&format!("simulate STORM --profile requirement=p.csv{more}"))
    };
    run("hour,homes,clinik\n1,2,3\n", "").assert(2, "clinic");
    run("hour,clinik,homes\n1,2,3\n", "").assert(0, "taken to label the periods");
    run("hour,homes\n1,2\n2,\n", "").assert(2, "is blank");
    run("homes\n1\n\n2\n", "").assert(2, "would shift");
    run("hour,homes\n1,2\n,2\n", "").assert(2, "no label");
    run("hour,homes\n1,2\n1,2\n", "").assert(0, "repeated");
    run("hour,homes,homes\n1,2,2\n", "").assert(2, "two columns");
    run("hour,homes\n1,-2\n", "").assert(2, "negative");
    run("hour,homes\n1,2\n", " --scale source=sun.csv").assert(2, "168 periods");
    run("hour,homes\n1,2\n", " --periods 2").assert(2, "only 1");
    run("Zeit;homes\n01.03.2030 00:00;2,5\n", " --series --format csv")
        .assert(0, "1,01.03.2030 00:00,0.8,2.5,4");
    run(",homes\n0,2\n", " --series --format csv").assert(0, "1,0,0.8,2,4");
    run("all\n4.65\n", " --series --format csv").assert(0, "1,0.4,2.25,2");
    folder.run(&format!("shortfall {WEEK}")).assert(2, "--period N");
    folder.run("simulate STORM").assert(2, "--periods N");
}

#[test]
fn a_scale_of_what_is_unlimited_gets_a_note() {
    let folder = Folder::new();
    let run = |more: &str| {
        folder.run(&format!("shortfall lines.csv --undirected --commodities loads.csv {more}"))
    };
    run("--source dam --scale source=0.5").assert(0, "is unlimited, so a factor");
    run("--source dam --source north --scale source=0.5").assert(0, "and 1 other are unlimited");
    run("--source dam --scale node=0.5").assert(0, "nothing of that kind has an amount");
    for more in ["--source dam --scale source=0", "--sources plants.csv --scale source=0.5"] {
        let ran = run(more);
        assert!(ran.status == Some(0) && !ran.err.contains("changes nothing"), "{ran:?}");
    }
}

#[test]
fn a_stopped_simulation_goes_on_to_the_same_bytes() {
    let (folder, command) =
        (week(), format!("simulate {WEEK} --stores battery.csv --sample 4000 --format json -q"));
    let mut child = folder.command(&format!("{command} -o out.json")).spawn().unwrap();
    while !folder.path("out.json.ctmf-resume").exists() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    _ = child.kill();
    child.wait().unwrap();
    folder.output(&format!("{command} -o out.json --resume --threads 3"));
    assert_eq!(folder.read("out.json"), folder.output(&command));
}

#[test]
fn a_period_is_explained_only_by_a_command_that_can() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity,outage\ng,a,9,0.5\n");
    let run = |load: u8| {
        folder.write("p.csv", format!("node,load\na,4\na,{load}\n"));
        folder.run("simulate r.csv --commodities p.csv --source g --periods 10 --sample 9")
    };
    assert!(!run(4).out.contains("--explain"));
    let short = run(7);
    short.assert(0, "among equals, earlier rows are served first");
    let command = short.out.lines().last().unwrap().trim().strip_prefix("ctmf ").unwrap();
    folder.run(command).assert(0, "Bottleneck 1");
}

#[test]
fn a_scale_may_have_spaces_or_one_column_of_decimal_commas() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ng,2,9\n").write("p.csv", "node,load\n2,8\n");
    for text in ["hour all\n1 0.25\n2 0.5\n", "all\n0,25\n0,5\n", "all\n0.25\n0.5\n"] {
        let inputs = "r.csv --commodities p.csv --source g --scale requirement=s.txt";
        let ran =
            folder.write("s.txt", text).run(&format!("simulate {inputs} --series --format json"));
        let answer: serde_json::Value = serde_json::from_str(&ran.out).expect(&ran.err);
        assert_eq!(answer["commodities"][0]["flows"], serde_json::json!([2, 4]), "{text}");
    }
}

#[test]
fn foresight_says_that_it_ignores_the_weights_of_stores() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ng,a,9\n").write("p.csv", "node,load\na,8\n");
    let is_noted = |weight: &str, flag: &str| {
        folder.write("s.csv", format!("node,capacity,weight\na,4,{weight}\n"));
        let inputs = "r.csv --commodities p.csv --source g --stores s.csv --periods 2";
        folder
            .run(&format!("simulate {inputs}{flag}"))
            .err
            .contains("weights or priorities are ignored")
    };
    assert_eq!(
        [is_noted("2", " --foresight"), is_noted("", " --foresight"), is_noted("2", "")],
        [true, false, false]
    );
}

#[test]
fn a_profile_that_looks_like_shares_gets_a_note() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ng,a,90\n").write("p.csv", "node,load\na,80\n");
    let is_noted = |flag: &str, values: &str| {
        folder.write("s.csv", format!("a\n{values}"));
        let inputs = "r.csv --commodities p.csv --source g";
        let ran = folder.run(&format!("simulate {inputs} --{flag} requirement=s.csv"));
        assert_eq!(ran.status, Some(0), "{ran:?}");
        ran.err.contains("if they are shares of those, give it to --scale")
    };
    assert!(is_noted("profile", "0.5\n1\n"));
    assert!(!is_noted("scale", "0.5\n1\n"));
    assert!(!is_noted("profile", "0.5\n70\n") && !is_noted("profile", "0\n0\n"));
}

#[test]
fn a_share_of_a_store_s_power_leaves_its_capacity_alone() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ng,a,9\n").write("p.csv", "node,load\na,1\n");
    let contents = |share: &str| {
        folder.write("s.csv", format!("node,capacity,{share}\na,4,0.5\n"));
        let inputs = "r.csv --commodities p.csv --source g --stores s.csv --periods 1";
        let text = folder.output(&format!("simulate {inputs} --series --format json"));
        serde_json::from_str::<serde_json::Value>(&text).unwrap()["stores"][0]["contents"][0]
            .clone()
    };
    assert_eq!([contents("p_max_pu"), contents("e_max_pu")], [4, 2]);
}

#[test]
fn a_group_that_loses_rows_keeps_its_whole_profile_and_says_so() {
    let folder = Folder::new();
    folder.write("r.csv", "from,to,capacity\ng,a,100\n").write("t.csv", "t,north\n1,10\n");
    folder.write("p.csv", "name,node,load,group\nA,a,2,north\nB,a,8,north\nC,a,1,south\n");
    let run = |more: &str| {
        folder.run(&format!(
            "simulate r.csv --commodities p.csv --source g --series --format csv {more}"
        ))
    };
    let thinned = run("--profile requirement=t.csv --where commodities.name!=B");
    thinned.assert(0, "--where leaves out rows of the group \"north\"");
    assert!(thinned.out.ends_with(",10,1\n"), "{}", thinned.out);
    assert_eq!(run("--profile requirement=t.csv --where commodities.name!=C").err, "");
    assert_eq!(run("--scale requirement=t.csv --where commodities.name!=B").err, "");
}
