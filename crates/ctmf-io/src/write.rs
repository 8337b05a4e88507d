//! Writing a whole problem as ctmf's own JSON.

use std::collections::HashSet;
use std::io::{self, Write};

use ctmf_graph::{Amount, Id, Problem};

use crate::error::quoted;
use crate::formats::PROBLEM_FORMAT;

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
/// network input. Nodes go by their names.
///
/// # Errors
/// If `out` fails, or if the nodes' names are blank or not all different.
pub fn write_problem<N: Id, E: Id>(problem: &Problem<N, E>, mut out: impl Write) -> io::Result<()> {
    let (model, graph) = (problem.model(), &problem.model().graph);
    let nodes = (0..graph.node_count as u32)
        .filter(|&node| problem.network().node_ids().get(node as usize).is_some());
    let mut seen = HashSet::new();
    if let Some(name) = nodes
        .clone()
        .map(|node| graph.node_name(node))
        .find(|name| name.is_empty() || !seen.insert(name.clone()))
    {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("node name {} is blank or taken twice", quoted(&name)),
        ));
    }
    let node = |node: u32| text(&graph.node_name(node));
    let limits: std::collections::HashMap<_, _> = model.node_limits.iter().cloned().collect();

    write!(out, "{{\n  \"format\": {PROBLEM_FORMAT}")?;
    let nodes = nodes.map(|index| {
        let through = graph.is_zone(index).then(|| "false".into());
        [
            ("node", node(index)),
            ("capacity", limits.get(&index).and_then(finite)),
            ("through", through),
        ]
    });
    write_rows(&mut out, "nodes", nodes)?;
    let arcs = graph.ends.iter().enumerate().map(|(arc, &[from, to])| {
        [
            ("id", graph.arc_id(arc).and_then(|id| text(&id))),
            ("from", node(from)),
            ("to", node(to)),
            ("capacity", limit(&graph.capacities.get(arc))),
            ("directed", graph.two_way[arc].then(|| "false".into())),
            ("outage", graph.outages.get(arc).copied().and_then(outage)),
        ]
    });
    write_rows(&mut out, "arcs", arcs)?;
    let terminals = model.terminals.iter().map(|terminal| {
        let name = terminal.name.as_deref().and_then(text);
        [
            ("name", name),
            ("node", node(terminal.node)),
            ("capacity", limit(&terminal.capacity)),
            ("outage", outage(terminal.outage)),
        ]
    });
    write_rows(&mut out, &format!("{}s", model.terminal_word()), terminals)?;
    let commodities = model.commodities.iter().map(|commodity| {
        [
            ("name", commodity.name.as_deref().and_then(text)),
            ("node", node(commodity.node)),
            (if model.ranked { "priority" } else { "weight" }, finite(&commodity.value)),
            ("requirement", finite(&commodity.requirement)),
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
