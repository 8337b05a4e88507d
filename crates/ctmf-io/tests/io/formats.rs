//! Each format's own rules.

use std::io::{Cursor, Write, read_to_string};

use ctmf_io::{Input, Loaded, Loader, Purpose};
use fastrand::Rng;

use crate::sample::{FORMATS, Sample, gzip};
use crate::{arcs, assert_has, assert_refused, loader, notes, saved};

#[test]
fn each_format_is_read_back_as_written_and_so_is_its_problem_file() {
    for (seed, format) in (0..400).zip(FORMATS.into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let sample = Sample::new(rng, format);
        let bytes = if rng.bool() { gzip(&sample.bytes()) } else { sample.bytes() };
        let loaded = sample.loader(bytes).load().unwrap();
        assert_eq!(arcs(&loaded), sample.expected(), "{format:?}, seed {seed}");

        let again = Loader::new().network(Input::bytes("saved", saved(&loaded))).load().unwrap();
        assert_eq!((saved(&again), notes(&again)), (saved(&loaded), String::new()));
    }
}

#[test]
fn graphml_has_key_defaults_and_a_direction_for_each_edge() {
    let text = r#"<?xml version="1.0"?>
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
          <key id="d0" for="edge" attr.name="speed"><default>7</default></key>
          <graph edgedefault="undirected">
            <edge source="a" target="t"/>
            <edge source="t" target="a" directed="true"><data key="d0">1.5E3</data></edge>
            <node id="a"/><node id="t"/>
          </graph>
        </graphml>"#;
    let loaded = loader(text).column("network.capacity", "speed").load().unwrap();
    assert_eq!(arcs(&loaded), ["a=t:7", "t>a:1500"]);
    assert_refused(
        loader(text),
        "2 of 2 arcs have no capacity, as there is no capacity attribute (found \"speed\")",
    );
}

#[test]
fn xml_entities_are_never_loaded() {
    let secret = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&secret, "5").unwrap();
    let text = format!(
        r#"<!DOCTYPE graphml [<!ENTITY x SYSTEM "file://{}">]>
        <graphml><key id="capacity"/><graph edgedefault="directed">
        <edge source="a" target="t"><data key="capacity">&x;</data></edge></graph></graphml>"#,
        secret.path().display()
    );
    assert_refused(loader(text), "line 3, column 58: entity \"x\" is not expanded");
}

#[test]
fn tntp_nodes_below_the_first_through_node_are_zones() {
    let text = "<FIRST THRU NODE> 2\n<END OF METADATA> text\n~ init term capacity ;\n1 9000000000 1.5e+003;\n9000000000 2 4\n";
    let loaded = Loader::new()
        .network(Input::bytes("roads", text))
        .commodities(Input::bytes("needs", "node\n1\n"))
        .terminal("2")
        .load()
        .unwrap();
    assert_eq!(arcs(&loaded), ["1>9000000000:1500", "9000000000>2:4"]);
    assert_has(&saved(&loaded), "{\"node\": \"1\", \"through\": false},\n    {\"node\": \"2\"},");
}

#[test]
fn a_dimacs_file_is_a_whole_problem() {
    let whole = |text: &str| Loader::new().network(Input::bytes("net", text));
    let loaded = whole("p max 3 1\nn 3 s\nn 2 t\na 1 2 5\n").load().unwrap();
    assert_eq!(loaded.problem().commodity_name(0), "3");
    assert_refused(
        whole("p max 2 2\nn 1 s\nn 2 t\na 1 2 5\n"),
        "promises 2 arcs, but the file has 1",
    );
    assert_refused(whole("p max 2 1\nn 1 s\nn 2 t\na 1 3 5\n"), "line 4, column 3: node \"3\"");
}

#[test]
fn a_workbook_holds_a_whole_problem_in_sheets_named_after_the_tables() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheets: [(_, &[&[&str]]); 4] = [
        ("About", &[&["A study"]]),
        ("Sources", &[&["bus", "capacity"], &["t", "4"]]),
        ("Network", &[&["Lines"], &[], &["from", "to", "capacity"], &["t", "a", " 5 "]]),
        ("commodities", &[&["node", "demand"], &["a", "3"]]),
    ];
    for (name, rows) in sheets {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, rows.iter().map(|row| row.iter().copied())).unwrap();
    }
    let input = Input::bytes("study", book.save_to_buffer().unwrap());
    let loaded = Loader::new().network(input).load().unwrap();
    assert_eq!(arcs(&loaded), ["t>a:5"]);
    assert_has(&saved(&loaded), "\"sources\": [\n    {\"node\": \"t\", \"capacity\": 4}");
    assert_eq!(loaded.problem().requirement(0), 3.into());
}

#[test]
fn a_percentage_counts_as_its_workbook_shows_it() {
    for (header, value, format) in [
        ("factor (%)", 0.8, "0%"),
        ("factor (%)", 0.8, "0.0 %;[Red]-0.0 %"),
        ("factor (%)", 80.0, "General"),
        ("factor (%)", 80.0, "0\"%\""),
        ("factor (%)", 80.0, "0\\%"),
        ("factor", 0.8, "0.00%"),
    ] {
        let mut book = rust_xlsxwriter::Workbook::new();
        let (sheet, style) = (book.add_worksheet(), rust_xlsxwriter::Format::new());
        sheet
            .write_row_matrix(0, 0, [["from", "to", "capacity", header], ["a", "t", "10", ""]])
            .unwrap();
        sheet.write_with_format(1, 3, value, &style.set_num_format(format)).unwrap();
        let loaded = loader(book.save_to_buffer().unwrap()).load().unwrap();
        assert_eq!(arcs(&loaded), ["a>t:8"], "{header} {format}");
    }
}

#[test]
fn a_workbook_holds_a_profile_or_a_scale() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let other = book.add_worksheet().set_name("Source scale").unwrap();
    other.write_row_matrix(0, 0, [["hour", "b"], ["1", "1"]]).unwrap();
    let sheet = book.add_worksheet().set_name("Requirement").unwrap();
    sheet.merge_range(0, 0, 0, 1, "Daily load", &rust_xlsxwriter::Format::new()).unwrap();
    sheet.write_row(1, 0, ["day", "a"]).unwrap();
    for (row, share) in [(2, 0.5), (3, 1.25)] {
        for (column, value, format) in
            [(0, f64::from(47_482 + row) - 1e-8, "yyyy-mm-dd"), (1, share, "0%")]
        {
            let style = rust_xlsxwriter::Format::new().set_num_format(format);
            sheet.write_with_format(row, column, value, &style).unwrap();
        }
    }
    let input = Input::bytes("book", book.save_to_buffer().unwrap());
    let loader = Loader::new()
        .network(Input::bytes("net", "from,to,capacity\na,t,9\n"))
        .commodities(Input::bytes("needs", "node,demand\na,4\n"))
        .terminal("t")
        .purpose(Purpose::Simulation);
    let second = |loaded: &Loaded| loaded.timeline().unwrap().period(1).unwrap().requirement(0);
    let scaled = loader.clone().scale("requirement", input.clone()).load().unwrap();
    assert_eq!(second(&scaled), 5.into());
    assert_eq!(
        notes(&scaled),
        "book [Requirement]: this sheet is taken as the requirement scale table\n"
    );
    assert_eq!(scaled.timeline().unwrap().label(1), Some("2030-01-02"));
    let replaced = loader.profile("requirement", input).load().unwrap();
    assert_eq!(second(&replaced).to_string(), "1.25");
    assert_has(&notes(&replaced), "is a percentage in 2 of 2 rows, yet is taken as an amount");
}

#[test]
fn twins_are_told_apart_or_refused_with_advice_that_works() {
    assert_refused(loader("from,to,capacity,from\na,t,1,b\n"), "is called \"from\"; rename one");
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, capacity) in [("arcs", "1"), ("network", "2")] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.write_row_matrix(0, 0, [["from", "to", "capacity"], ["a", "t", capacity]]).unwrap();
    }
    let loaded = loader(book.save_to_buffer().unwrap()).load().unwrap();
    assert_eq!(arcs(&loaded), ["a>t:2"]);
    assert_has(&notes(&loaded), "sheets left out: \"arcs\"");
}

#[test]
fn node_link_json_as_python_writes_it() {
    let text = r#"{"directed": false, "nodes": [{"id": "a"}, {"id": "t"}, {"id": [0, 1]}],
        "edges": [{"source": "a", "target": [0,1], "capacity": Infinity}]}"#;
    assert_eq!(arcs(&loader(text).load().unwrap()), ["a=[0,1]:inf"]);
    assert_refused(loader(text.replace("[0,1]", "1")), "line 2: link 1 names node \"1\"");
}

#[test]
fn other_formats_are_named() {
    let files: [(&[u8], _); 11] = [
        (b"Creator \"yEd\"\ngraph [\n", "a GML file"),
        (b"c paths\np sp 2 1\n", "a DIMACS shortest path file"),
        (b"digraph g {\n", "a Graphviz DOT file"),
        (b"/* Created by igraph */\ndigraph {\n", "a Graphviz DOT file"),
        (b"LEDA.GRAPH\nstring\n", "a LEDA graph file"),
        (b"<gexf/>", "\"GEXF\" XML"),
        (b"PAR1\0\0", "a Parquet file"),
        (b"\0\0\x27\x0a\0\0", "a shapefile"),
        (b"{\"features\": []}", "GeoJSON"),
        (b"// saved today\n{\"links\": []}", "JSON with a comment"),
        (b"```\nfrom,to\n```", "a Markdown code block"),
    ];
    for (bytes, name) in files {
        assert_refused(loader(bytes), &format!("this is {name}"));
    }
    assert_refused(loader("{\"format\": 3, \"arcs\": []}"), "may need a newer ctmf");
}

/// A workbook with `old` replaced throughout its XML.
pub(crate) fn edited(workbook: Vec<u8>, old: &str, new: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let entry = archive.by_index(index).unwrap();
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(read_to_string(entry).unwrap().replace(old, new).as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn a_sheet_of_nodes_counts_if_it_has_capacities_and_a_formula_needs_its_value() {
    let workbook = |title: &str, header: &str, value: &str| {
        let mut book = rust_xlsxwriter::Workbook::new();
        let edges = book.add_worksheet().set_name("Edges").unwrap();
        edges.write_row_matrix(0, 0, [["from", "to", "capacity"], ["a", "t", "5"]]).unwrap();
        let nodes = book.add_worksheet().set_name(title).unwrap().set_formula_result_default(value);
        nodes.write_row_matrix(0, 0, [["node", header], ["a", ""]]).unwrap();
        nodes.write_formula(1, 1, "=1+1").unwrap();
        // Without its type, an empty result is no result at all, as openpyxl leaves it.
        loader(edited(book.save_to_buffer().unwrap(), " t=\"str\"", ""))
    };
    let limited = workbook("Node capacities", "capacity", "2").load().unwrap();
    assert_has(&saved(&limited), "{\"node\": \"a\", \"capacity\": 2}");
    assert_has(
        &notes(&workbook("Nodes", "floors", "2").load().unwrap()),
        "sheets left out: \"Nodes\"",
    );
    assert_refused(workbook("Nodes", "capacity", ""), "a formula that was never calculated");
    assert_refused(workbook("Nodes", "capacity", "0"), "a formula that was never calculated");
}

#[test]
fn a_node_may_be_given_by_a_label_that_it_alone_has() {
    let text = r#"{"nodes": [{"id": 0, "name": "a"}, {"id": 1, "label": "t"}, {"id": 2, "name": "b"}],
        "links": [{"source": 0, "target": 1, "capacity": 3}]}"#;
    let loaded = loader(text).load().unwrap();
    assert_eq!(loaded.problem().commodity_name(0), "0");
    assert_has(&notes(&loaded), "\"a\" is the label of node \"0\"");
    assert_refused(
        loader(text.replace("\"b\"", "\"t\"")),
        "more than one node has the label \"t\"",
    );
}
