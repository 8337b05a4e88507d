//! Writing a whole problem as ctmf's own JSON.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use ctmf_graph::{Amount, Id, Problem};

use crate::error::quoted;

/// The members of one row, as JSON text. A member without a value is left out.
type Members<const N: usize> = [(&'static str, Option<String>); N];

fn text(text: &str) -> Option<String> {
    Some(serde_json::Value::from(text).to_string())
}

fn finite(amount: &Amount) -> Option<String> {
    (!amount.is_unlimited()).then(|| amount.to_string())
}

fn limit(amount: &Amount) -> Option<String> {
    finite(amount).or_else(|| text("inf"))
}

fn outage(probability: f64) -> Option<String> {
    (probability > 0.0).then(|| probability.to_string())
}

/// Writes `problem` as one JSON file that a [`Loader`](crate::Loader) reads back whole, as its
/// network input. Nodes go by their names. The file has the first format version that holds it.
///
/// # Errors
/// If `out` fails, or if the nodes' names are blank or not all different.
pub fn write_problem<N: Id, E: Id>(problem: &Problem<N, E>, mut out: impl Write) -> io::Result<()> {
    let network = problem.network();
    let mut seen = HashSet::new();
    let mut names = network.node_refs().map(|node| node.name());
    if let Some(name) = names.find(|name| name.is_empty() || !seen.insert(name.clone())) {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("node name {} is blank or taken twice", quoted(&name)),
        ));
    }
    let limits: HashMap<N, Amount> = problem.node_capacities().collect();

    // A release that knows only format 1 would pass over these, and solve another problem.
    let is_second = network.arc_refs().any(|arc| arc.reverse_capacity().is_some())
        || network.node_refs().any(|node| node.outage() > 0.0);
    write!(out, "{{\n  \"format\": {}", 1 + u8::from(is_second))?;
    let nodes = network.node_refs().map(|node| {
        [
            ("node", text(&node.name())),
            ("capacity", limits.get(&node.id()).and_then(finite)),
            ("through", node.is_zone().then(|| "false".into())),
            ("outage", outage(node.outage())),
            ("x", node.coordinates().map(|(x, _)| x.to_string())),
            ("y", node.coordinates().map(|(_, y)| y.to_string())),
        ]
    });
    write_rows(&mut out, "nodes", nodes)?;
    let arcs = network.arc_refs().map(|arc| {
        let reverse = arc.reverse_capacity();
        [
            ("id", arc.given_name().and_then(|id| text(&id))),
            ("from", text(&arc.from().name())),
            ("to", text(&arc.to().name())),
            ("capacity", limit(&arc.capacity())),
            ("reverse", reverse.as_ref().and_then(limit)),
            ("cost", problem.arc_cost(arc.id()).and_then(|cost| finite(&cost))),
            ("directed", (arc.is_two_way() && reverse.is_none()).then(|| "false".into())),
            ("outage", outage(arc.outage())),
        ]
    });
    write_rows(&mut out, "arcs", arcs)?;
    let terminals = problem.terminals().map(|terminal| {
        [
            ("name", terminal.given_name().and_then(text)),
            ("node", text(&terminal.node().name())),
            ("capacity", limit(&terminal.capacity())),
            ("outage", outage(terminal.outage())),
            ("cost", problem.terminal_cost(terminal.index()).and_then(|cost| finite(&cost))),
            (
                "priority",
                problem.terminal_priority(terminal.index()).and_then(|rank| finite(&rank)),
            ),
        ]
    });
    write_rows(&mut out, if problem.has_sources() { "sources" } else { "terminals" }, terminals)?;
    let commodities = problem.commodities().map(|commodity| {
        [
            ("name", commodity.given_name().and_then(text)),
            ("node", text(&commodity.node().name())),
            (
                if problem.has_priorities() { "priority" } else { "weight" },
                finite(&commodity.weight()),
            ),
            ("requirement", finite(&commodity.requirement())),
        ]
    });
    write_rows(&mut out, "commodities", commodities)?;
    writeln!(out, "\n}}")
}

fn write_rows<const N: usize>(
    out: &mut impl Write,
    key: &str,
    rows: impl Iterator<Item = Members<N>>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    for (index, row) in rows.enumerate() {
        let members: Vec<_> = row
            .into_iter()
            .filter_map(|(key, value)| Some(format!("\"{key}\": {}", value?)))
            .collect();
        write!(out, "{}\n    {{{}}}", if index == 0 { "" } else { "," }, members.join(", "))?;
    }
    write!(out, "\n  ]")
}
