//! What the parts of a problem are called, and what they can carry.

use std::borrow::Cow;
use std::collections::HashMap;

use ctmf_graph::{Amount, ArcRef, Problem};
use ctmf_solve::Limit;

/// An arc that the problem is known to have.
pub(crate) fn arc_of(problem: &Problem, arc: usize) -> ArcRef<'_> {
    problem.network().arc(arc).expect("results name the problem's own arcs")
}

pub(crate) fn node_name(problem: &Problem, node: usize) -> Cow<'_, str> {
    problem.network().node_name(node).expect("results name the problem's own nodes")
}

pub(crate) fn terminal_word(problem: &Problem) -> &'static str {
    if problem.has_sources() { "source" } else { "terminal" }
}

/// The header for a commodity's weight or rank.
pub(crate) fn ranking_word(problem: &Problem) -> &'static str {
    if problem.has_priorities() { "priority" } else { "weight" }
}

/// Looks up the capacity of a limit.
pub(crate) fn capacities(problem: &Problem) -> impl Fn(Limit) -> Amount + '_ {
    let nodes: HashMap<_, _> = problem.node_capacities().collect();
    move |limit| match limit {
        Limit::Arc(arc) => arc_of(problem, arc).capacity(),
        Limit::Reverse(arc) => arc_of(problem, arc).reverse_capacity().unwrap_or_default(),
        Limit::Terminal(terminal) => problem.terminal(terminal).capacity(),
        Limit::Node(node) => nodes.get(&node).cloned().unwrap_or(Amount::UNLIMITED),
        _ => Amount::UNLIMITED,
    }
}

/// What `arc` can carry in the direction of `flow`.
pub(crate) fn capacity_toward(arc: ArcRef<'_>, flow: &Amount) -> Amount {
    arc.reverse_capacity().filter(|_| flow.is_negative()).unwrap_or_else(|| arc.capacity())
}

/// The two nodes of an arc, with an arrow between them.
pub(crate) fn arc_ends(arc: ArcRef<'_>) -> String {
    format!(
        "{} {} {}",
        arc.from().name(),
        if arc.is_two_way() { "<->" } else { "->" },
        arc.to().name()
    )
}

pub(crate) fn describe_limit(problem: &Problem, limit: Limit) -> String {
    match limit {
        Limit::Arc(arc) | Limit::Reverse(arc) => {
            let arc = arc_of(problem, arc);
            let ends = match (limit, arc.reverse_capacity()) {
                (_, None) => arc_ends(arc),
                (Limit::Arc(_), _) => format!("{} -> {}", arc.from().name(), arc.to().name()),
                _ => format!("{} -> {}, its reverse", arc.to().name(), arc.from().name()),
            };
            format!("arc {} ({ends})", arc.name())
        }
        Limit::Node(node) => format!("node {}", node_name(problem, node)),
        Limit::Terminal(index) => {
            let (word, terminal) = (terminal_word(problem), problem.terminal(index));
            let (name, node) = (terminal.name(), terminal.node().name());
            match (name == node, problem.terminal_count()) {
                (true, 1) => format!("{word} {name}"),
                (true, _) => format!("{word} #{} (at {node})", index + 1),
                (false, _) => format!("{word} {name} (at {node})"),
            }
        }
        _ => String::new(),
    }
}
