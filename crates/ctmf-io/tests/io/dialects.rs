//! Files as other programs write them.

use std::io::Write;

use ctmf_io::{DecimalMark, Input, Loader};
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use crate::formats::edited;
use crate::{arcs, assert_has, assert_refused, loader, notes};

#[test]
fn text_in_any_dialect_gives_the_same_arcs() {
    for text in [
        "a b 3\nb t 2\n",
        "# saved\na\tb\t3\nb\tt\t2\n",
        "a,b,3\nb,t,2\n",
        "# from to capacity\na b 3\nb t 2\n",
        "a b {'capacity': 3, 'name': 'x, y'}\nb t {'capacity': 2}\n",
        "'from','to','capacity','wkt'\n'a','b',3,'LINE(0 0,1 1)'\n'b','t',2,''\n",
        "{\"from\":\"a\",\"to\":\"b\",\"capacity\":3}\n{\"from\":\"b\",\"to\":\"t\",\"capacity\":2}\n",
        "zone,from,to,capacity\nz1,a,b,3\nz2,b,t,2\nz3,,,\n",
        "from_node_,to_node_id,capacity,lanes\na,b,1,3\nb,t,1,2\n",
        r#"{"directed": true, "nodes": [{"name": "t"}, {"name": "a"}, {"name": "b"}], "links":
            [{"source": 1, "target": 2, "capacity": 3}, {"source": 2, "target": 0, "capacity": 2}]}"#,
    ] {
        assert_eq!(arcs(&loader(text).load().unwrap()), ["a>b:3", "b>t:2"], "{text}");
    }
    assert_eq!(
        arcs(&loader("from,to,capacity\n's-Gravenhage,a,1\na,t,2\n").load().unwrap())[0],
        "'s-Gravenhage>a:1"
    );
    assert_refused(loader("a t 1 2\n"), "\"column 3\", \"column 4\"");
    assert_refused(loader("from,to,capacity\na,#REF!,1\n"), "a spreadsheet's error, and no node");
}

#[test]
fn gzip_may_be_padded_and_encodings_go_by_any_name() {
    let mut packed = Vec::new();
    for part in ["from,to,capacity\n", "a,t,3\n"] {
        let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        member.write_all(part.as_bytes()).unwrap();
        packed.extend(member.finish().unwrap().into_iter().chain([0; 700]));
    }
    assert_eq!(arcs(&loader(packed).load().unwrap()), ["a>t:3"]);

    let names: [(&str, &[u8], &str); 6] = [
        ("cp932", b"\x93\x8c", "東"),
        ("euc_kr", b"\xb0\xa1", "가"),
        ("cp850", b"\x81", "ü"),
        ("mac_roman", b"\x9f", "ü"),
        ("1250", b"\xb3", "ł"),
        ("iso8859_2", b"\xb3", "ł"),
    ];
    for (encoding, bytes, name) in names {
        let text = [b"from,to,capacity\na,t,1\nt,", bytes, b",1\n"].concat();
        assert_eq!(
            arcs(&loader(text).encoding(encoding).load().unwrap())[1],
            format!("t>{name}:1")
        );
    }
}

fn graphml(keys: &str, graph: &str) -> String {
    format!(
        "<graphml xmlns:y=\"y\">{keys}<graph edgedefault=\"directed\">{graph}</graph></graphml>"
    )
}

#[test]
fn typed_numbers_are_not_ambiguous() {
    let key = r#"<key id="c" for="edge" attr.name="capacity" attr.type="double"><default>2.125</default></key>"#;
    for text in [
        &*graphml(key, r#"<edge source="a" target="t"/>"#),
        r#"[{"from": "a", "to": "t", "capacity": 2.125}]"#,
        "a t 2.125\n",
    ] {
        assert_eq!(arcs(&loader(text).decimal(DecimalMark::Comma).load().unwrap()), ["a>t:2.125"]);
    }
    let gaps = r#"[{"from": "a", "to": "t", "capacity": NaN}, {"from": "a", "to": "t", "capacity": "NA"}]"#;
    assert_eq!(arcs(&loader(gaps).missing_capacity(7.into()).load().unwrap()), ["a>t:7"; 2]);
}

#[test]
fn nodes_go_by_tuples_and_drawn_labels() {
    let grid = r#"{"edges": [{"source": [0, "x"], "target": [1], "capacity": 2}]}"#;
    let loader_of = |network: &str, node: &str| {
        Loader::new()
            .network(Input::bytes("net", network))
            .commodities(Input::bytes("needs", format!("node\n\"{node}\"\n")))
    };
    let loaded = loader_of(grid, "(0, 'x')").terminal("(1,)").load().unwrap();
    assert_eq!(loaded.problem().commodity_name(0), "[0,\"x\"]");

    let node = |id: &str, label: &str| {
        format!(
            r#"<node id="{id}"><data key="g"><y:ShapeNode><y:Geometry x="3" y="4"/><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>"#
        )
    };
    let keys = r#"<key id="g" for="node" yfiles.type="nodegraphics"/>"#;
    let drawn = graphml(
        keys,
        &(node("n0", "n1") + &node("n1", "pump") + r#"<edge source="n0" target="n1"/>"#),
    );
    let loaded =
        loader_of(&drawn, "pump").terminal("n1").missing_capacity(1.into()).load().unwrap();
    assert_eq!(loaded.problem().commodity(0).node().coordinates(), Some((3.0, -4.0)));
    assert_has(&notes(&loaded), "\"n1\" is one node's id and the label of node \"n0\"");
}

#[test]
fn tntp_may_say_that_its_capacity_is_per_lane() {
    let text = "<ORIGINAL HEADER>~ capacity (per lane)\n<END OF METADATA>\n~ a b capacity lanes ;\n1 2 9 2 ;\n";
    let loader = Loader::new().network(Input::bytes("net", text)).terminal("2");
    assert_eq!(
        arcs(&loader.commodities(Input::bytes("needs", "node\n1\n")).load().unwrap()),
        ["1>2:18"]
    );
}

#[test]
fn other_tools_models_are_named_with_a_way_out() {
    for (text, tool) in [
        (r#"{"timestepper": {}, "nodes": [], "edges": [["a", "t"]]}"#, "a Pywr model"),
        (r#"{"_module": "pandapower.auxiliary", "_object": {}}"#, "a pandapower network"),
        ("; made by WNTR\n[OPTIONS]\nUnits LPS\n", "an EPANET input file"),
    ] {
        assert_refused(loader(text), &format!("{tool}, which ctmf does not read. To get tables"));
    }
}

fn workbook(fill: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet
        .write_row_matrix(1, 0, [["from", "to", "capacity"], ["a", "t", "5"], ["a", "t", "6"]])
        .unwrap();
    fill(sheet);
    book.add_worksheet().set_name("old").unwrap().set_hidden(true);
    book.save_to_buffer().unwrap()
}

#[test]
fn workbooks_count_as_their_users_see_them() {
    let book = workbook(|sheet| {
        sheet.merge_range(2, 0, 3, 0, "a", &Format::new()).unwrap();
        sheet.merge_range(0, 3, 1, 3, "factor", &Format::new()).unwrap();
        sheet.write(3, 3, 1.1 * 3.0).unwrap().set_row_hidden(3).unwrap();
        sheet.write(1, 4, "memo").unwrap().write(2, 4, 777).unwrap();
    });
    let spilled = edited(book, "\"E3\"><v>777", "\"E3\" t=\"e\"><v>#SPILL!");
    let loaded = loader(spilled.clone()).load().unwrap();
    assert_eq!(arcs(&loaded), ["a>t:5", "a>t:19.8"]);
    assert_has(&notes(&loaded), "line 4: 1 hidden row");
    assert_has(&notes(&loaded), "sheet \"old\" is hidden");
    assert_refused(
        loader(spilled).column("network.to", "memo"),
        "\"#SPILL!\" is a spreadsheet's error",
    );

    let wide =
        workbook(|sheet| _ = sheet.merge_range(1, 2, 1, 3, "capacity", &Format::new()).unwrap());
    assert_eq!(arcs(&loader(wide).load().unwrap()), ["a>t:5", "a>t:6"]);
}

#[test]
fn quotes_count_between_spaces_too() {
    for text in [
        "\"from\" \"to\" \"capacity\"\n\"a\" \"New York\" 3\n\"New York\" \"t\" 4.5\n",
        "from to capacity\na 'New York' 3\n'New York' t 4.5\n",
        "\"a\" \"New York\" 3\n\"New York\" t 4.5\n",
    ] {
        let loaded = crate::loader(text).load().unwrap();
        assert_eq!(crate::arcs(&loaded), ["a>New York:3", "New York>t:4.5"], "{text}");
    }
}
