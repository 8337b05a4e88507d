//! What graphs say beside their edges: attributes, defaults, labels and drawings.

use ctmf_io::{Input, Loader, Purpose};

use crate::{arcs, assert_has, assert_refused, loader, notes};

fn notes_of(loader: Loader) -> String {
    notes(&loader.load().unwrap())
}

fn node_link(directed: bool, graph: &str, node: &str, edge: &str) -> String {
    format!(
        r#"{{"directed": {directed}, "graph": {{{graph}}}, "nodes": [{{"id": "a"{node}}}, {{"id": "t"}}],
        "edges": [{{"source": "a", "target": "t", "capacity": 5{edge}}}]}}"#
    )
}

/// As igraph writes one edge between nodes of these names.
fn labelled([first, second]: [&str; 2], drawing: &str) -> String {
    format!(
        r#"<graphml><key id="n" for="node" attr.name="name"/><key id="c" for="edge" attr.name="capacity"/>
        <key id="y" for="edge" yfiles.type="edgegraphics"/><graph edgedefault="directed">
        <node id="n0"><data key="n">{first}</data></node><node id="n1"><data key="n">{second}</data></node>
        <edge source="n0" target="n1"><data key="c">5</data><data key="y">{drawing}</data></edge></graph></graphml>"#
    )
}

#[test]
fn an_attribute_of_nodes_is_not_taken_for_that_of_edges() {
    let notes = notes_of(loader(node_link(true, "", r#", "capacity": 1"#, "")));
    assert_has(&notes, "left out, and could matter: \"capacity\"");
}

#[test]
fn the_defaults_of_networkx_count() {
    let graph = r#""edge_default": {"factor": 0.5}, "node_default": {"demand": 2}"#;
    let network = Input::bytes("net", node_link(true, graph, r#", "demand": 3"#, ""));
    let loaded = Loader::new().network(network).terminal("t").load().unwrap();
    assert_eq!(arcs(&loaded), ["a>t:2.5"]);
    let asked = loaded.problem().commodities().map(|own| own.requirement().to_string());
    assert_eq!(Vec::from_iter(asked), ["3", "2"]);
}

#[test]
fn a_direction_in_an_undirected_graph_is_noted() {
    for edge in [r#", "two_way": false"#, r#", "directed": true"#] {
        assert_has(&notes_of(loader(node_link(false, "", "", edge))), "makes 1 of 1 row one-way");
        assert_eq!(notes_of(loader(node_link(true, "", "", edge))), "");
    }
    let both = loader("from,to,capacity,directed,two_way\na,t,5,no,no\n");
    assert_has(&notes_of(both), "\"two_way\" is false in 1 of 1 row, yet an undirected edge stays");
}

#[test]
fn files_are_joined_by_ids_and_not_by_labels() {
    let with = |second: String| {
        notes_of(loader(labelled(["a", "t"], "")).network(Input::bytes("more", second)))
    };
    assert_has(
        &with(labelled(["a", "x"], "")),
        "node \"n1\" is \"x\" here and \"t\" in an earlier file",
    );
    assert_has(
        &with("from,to,capacity\na,n1,2\n".into()),
        "arcs end at \"a\", the label of node \"n0\"",
    );
    for second in [labelled(["a", "t"], ""), "from,to,capacity\nn0,n1,2\n".into()] {
        assert!(!with(second).contains("joined"));
    }
}

#[test]
fn a_profile_may_name_a_commodity_by_the_label_of_its_node() {
    let profile = Input::bytes("use", "hour,a\n1,7\n");
    let loaded = loader(labelled(["a", "t"], "")).profile("requirement", profile);
    let loaded = loaded.purpose(Purpose::Simulation).load().unwrap();
    assert_eq!(loaded.timeline().unwrap().period(0).unwrap().requirement(0), 7.into());
}

#[test]
fn an_arrow_against_an_edge_is_noted() {
    let with = |head: &str| {
        let drawing = format!(r#"<Edge><Arrows source="{head}" target="standard"/></Edge>"#);
        notes_of(loader(labelled(["a", "t"], &drawing)))
    };
    assert_has(&with("standard"), "line 4: the drawing has an arrow at the source of 1 edge");
    assert!(!with("none").contains("arrow"));
}

#[test]
fn a_long_default_is_not_copied_to_each_edge() {
    let with = |key: &str| {
        let graph = format!(r#""edge_default": {{"{key}": "{}"}}"#, "x".repeat(2000));
        loader(node_link(true, &graph, "", ""))
    };
    assert_refused(with("id"), "id is a default that is too long");
    assert_eq!(arcs(&with("remark").load().unwrap()), ["a>t:5"]);
}

#[test]
fn no_data_is_lost_to_the_declaration_of_its_key() {
    let with = |keys: [(&str, &str, &str); 2], [of_node, of_edge]: [&str; 2]| {
        let keys = keys.map(|(id, domain, name)| {
            format!(r#"<key id="{id}" for="{domain}" attr.name="{name}"/>"#)
        });
        let text = format!(
            r#"<graphml>{}<graph edgedefault="directed">
            <node id="a"><data key="{of_node}">3</data></node><node id="t"/>
            <edge source="a" target="t"><data key="{of_edge}">5</data></edge></graph></graphml>"#,
            keys.concat()
        );
        Loader::new().network(Input::bytes("net", text)).terminal("t")
    };
    for loader in [
        with([("d", "node", "demand"), ("d", "edge", "capacity")], ["d", "d"]),
        with([("d", "edge", "capacity"), ("d", "node", "demand")], ["d", "d"]),
        with([("d", "edge", "demand"), ("c", "graph", "capacity")], ["d", "c"]),
    ] {
        let loaded = loader.load().unwrap();
        assert_eq!(arcs(&loaded), ["a>t:5"]);
        let asked = loaded.problem().commodities().map(|own| own.requirement().to_string());
        assert_eq!(Vec::from_iter(asked), ["3"]);
    }
    let twice = with([("d", "all", "demand"), ("d", "edge", "capacity")], ["d", "d"]);
    assert_refused(twice, "key \"d\" is declared for two attributes");
}

#[test]
fn the_nested_attributes_of_rustworkx_count() {
    let graph = r#"{"directed": true, "multigraph": true, "attrs": null,
        "nodes": [{"id": 0, "data": {"name": "a", "id": "7"}}, {"id": 1, "data": {"name": "t"}}, {"id": 2, "data": null}],
        "links": [{"source": 0, "target": 1, "id": 0, "data": {"capacity": "3.5", "id": "main"}},
                  {"source": 2, "target": 1, "id": 1, "data": {"capacity": "4", "active": "False"}}]}"#;
    let loaded = loader(graph).load().unwrap();
    assert_eq!(arcs(&loaded), ["0>1:3.5", "2>1:0"]);
    assert_eq!(loaded.problem().network().arc(0).unwrap().name(), "main");
    assert_eq!(loaded.problem().commodity(0).node().name(), "0");
}

#[test]
fn a_node_s_own_id_in_rustworkx_is_a_label() {
    let with = |[first, second]: [&str; 2]| {
        format!(
            r#"{{"directed": true, "attrs": null,
            "nodes": [{{"id": 0, "data": {{"id": "{first}"}}}}, {{"id": 1, "data": {{"id": "{second}"}}}}],
            "links": [{{"source": 0, "target": 1, "data": {{"capacity": "3"}}}}]}}"#
        )
    };
    assert_has(
        &notes(&loader(with(["a", "t"])).load().unwrap()),
        "\"a\" is the label of node \"0\"",
    );
    let shifted = Loader::new().network(Input::bytes("net", with(["1", "2"]))).terminal("2");
    let loaded = shifted.commodities(Input::bytes("needs", "node\n1\n")).load().unwrap();
    assert_has(&notes(&loaded), "\"1\" is one node's id and the label of node \"0\"");
}

#[test]
fn the_edges_of_igraph_go_by_its_vertex_ids() {
    let with = |edge: &str, names: [&str; 2]| {
        let edges = format!("edge ID,source,target,capacity\n0,{edge},10\n");
        let vertices = format!("vertex ID,name,demand\n0,{},-20\n1,{},3\n", names[0], names[1]);
        let loader = Loader::new().network(Input::bytes("edges", edges));
        let loaded = loader.commodities(Input::bytes("vertices", vertices)).load().unwrap();
        (loaded.problem().commodity(0).node().name().to_string(), notes(&loaded))
    };
    assert_eq!(with("0,1", ["a", "b"]).0, "1");
    assert_eq!(with("a,b", ["a", "b"]).0, "b");
    let (node, notes) = with("0,1", ["1", "0"]);
    assert_eq!(node, "1");
    assert_has(&notes, "those of \"vertex ID\"; if they are under \"name\", add");
}

#[test]
fn the_travel_times_of_osmnx_are_seconds() {
    let with = |header: &str| {
        let roads = loader(format!("u,v,{header},speed_kph,capacity (veh/h)\na,t,7,2,36,1800\n"));
        roads.purpose(Purpose::Travel).load().unwrap()
    };
    assert_eq!(with("osmid,travel_time").per(), 3600.into());
    assert_has(&notes(&with("osmid,travel_time")), "in seconds, as in OSMnx");
    assert_eq!(with("osmid,travel_time (min)").per(), 60.into());
    assert_eq!(with("id,travel_time").per(), 1.into());
}
