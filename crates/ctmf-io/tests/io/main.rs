//! The readers, through the public API.

mod accounts;
mod damage;
mod dialects;
mod doubts;
mod formats;
mod graphs;
mod layouts;
mod matpower;
mod sample;
mod scenarios;
mod tables;

use ctmf_io::{Input, Loaded, Loader};

/// A network file, with one commodity at `a` and the terminal `t`.
fn loader(network: impl Into<Vec<u8>>) -> Loader {
    Loader::new()
        .network(Input::bytes("net", network))
        .commodities(Input::bytes("needs", "node\na\n"))
        .terminal("t")
}

/// Each arc as `from>to:capacity`, or with `=` if it is two-way.
fn arcs(loaded: &Loaded) -> Vec<String> {
    let (saved, network) = (saved(loaded), loaded.problem().network());
    let describe = |(arc, line): (usize, &str)| {
        let (from, to) = network.ends(arc).unwrap();
        let [from, to] = [from, to].map(|node| network.node_name(node).unwrap());
        let link = if line.contains("\"directed\": false") { '=' } else { '>' };
        format!("{from}{link}{to}:{}", network.capacity(arc).unwrap())
    };
    saved.lines().filter(|line| line.contains("\"from\": ")).enumerate().map(describe).collect()
}

fn saved(loaded: &Loaded) -> String {
    let mut text = Vec::new();
    ctmf_io::write_problem(loaded.problem(), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn notes(loaded: &Loaded) -> String {
    loaded.notes().iter().map(|note| format!("{note}\n")).collect()
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[track_caller]
fn assert_refused(loader: Loader, part: &str) {
    assert_has(&loader.load().expect_err(part).to_string(), part);
}
