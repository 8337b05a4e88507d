//! What the `change` and `id` of a scenario's row refer to.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use ctmf_graph::Scenario;
use ctmf_graph::internal::{Model, Target};

use crate::build::NodeIndex;
use crate::error::{quoted, suggestion};
use crate::table::{Bound, Field, Numbers, Row};
use crate::{Loaded, Message};

const CHANGES: [&str; 7] =
    ["arc", "node", "terminal", "source", "requirement", "weight", "priority"];

/// The position of each name; `None` for a name that several have.
type Positions = HashMap<String, Option<usize>>;

pub(super) struct Targets {
    model: Arc<Model>,
    nodes: Arc<NodeIndex>,
    arcs: OnceLock<Positions>,
    terminals: OnceLock<Positions>,
    commodities: OnceLock<Positions>,
}

/// Positions by the first of each item's names, and by the second where that is no first name.
fn positions<'a>(count: usize, names: impl Fn(usize) -> [Cow<'a, str>; 2]) -> Positions {
    let mut tables = [Positions::new(), Positions::new()];
    for position in 0..count {
        for (table, name) in
            tables.iter_mut().zip(names(position)).filter(|(_, name)| !name.is_empty())
        {
            table.entry(name.into()).and_modify(|shared| *shared = None).or_insert(Some(position));
        }
    }
    let [first, mut all] = tables;
    all.extend(first);
    all
}

impl Targets {
    pub(super) fn new(loaded: &Loaded) -> Self {
        let (model, nodes) = (loaded.problem().model().clone(), loaded.index.clone());
        Self {
            model,
            nodes,
            arcs: OnceLock::new(),
            terminals: OnceLock::new(),
            commodities: OnceLock::new(),
        }
    }

    /// Adds the change in `row` to `scenario`, or makes that fail with what is wrong.
    pub(super) fn apply(
        &self,
        scenario: Scenario,
        bound: &Bound,
        row: &Row<'_>,
        numbers: &mut Numbers,
    ) -> Scenario {
        let is_blank = |field| bound.cell(row, field).is_blank();
        let change = if !is_blank(Field::Fault) {
            Err(bound.table.message(row.line, bound.cell(row, Field::Fault).text()))
        } else if is_blank(Field::Scenario) {
            Err(bound.message(row, Field::Scenario, "the scenario has no name"))
        } else if [Field::Change, Field::Id, Field::Value].into_iter().all(is_blank) {
            return scenario;
        } else {
            self.target(bound, row).and_then(|target| {
                let value = numbers.limit(bound, row, Field::Value)?;
                Ok((
                    target,
                    value.ok_or_else(|| bound.message(row, Field::Value, "the value is blank"))?,
                ))
            })
        };
        match change {
            Ok((target, value)) => scenario.change(target, value),
            Err(message) => scenario.invalid(message.to_string()),
        }
    }

    fn target(&self, bound: &Bound, row: &Row<'_>) -> Result<Target, Message> {
        let (model, graph) = (&*self.model, &*self.model.graph);
        let (change, id) =
            (bound.cell(row, Field::Change).text().to_lowercase(), bound.cell(row, Field::Id));
        let find = |what: &str, count: usize, positions: &Positions| {
            let id = id.text();
            let by_row =
                id.strip_prefix('#').and_then(|row| row.parse::<usize>().ok()?.checked_sub(1));
            match (positions.get(&*id), by_row.filter(|&position| position < count)) {
                (Some(&Some(position)), _) | (None, Some(position)) => Ok(position),
                (Some(None), _) => Err(format!(
                    "more than one {what} goes by {}; give its row number as #N",
                    quoted(&id)
                )),
                (None, None) => {
                    let mut names: Vec<_> =
                        if count <= 10_000 { positions.keys().collect() } else { Vec::new() };
                    names.sort_unstable();
                    Err(format!(
                        "there is no {what} {}{}",
                        quoted(&id),
                        suggestion(&id, names.into_iter())
                    ))
                }
            }
        };
        let commodity = || {
            let names = |index: usize| {
                [model.commodity_name(index), graph.node_name(model.commodities[index].node)]
            };
            find(
                "commodity",
                model.commodities.len(),
                self.commodities.get_or_init(|| positions(model.commodities.len(), names)),
            )
        };

        let target = match &*change {
            "arc" => {
                let arcs = self.arcs.get_or_init(|| {
                    positions(graph.ends.len(), |arc| [graph.arc_name(arc), "".into()])
                });
                find("arc", graph.ends.len(), arcs).map(Target::Arc)
            }
            "node" => {
                let node =
                    self.nodes.find(&graph.node_names, id).map(|node| Target::Node(node as usize));
                node.ok_or_else(|| NodeIndex::unknown(&graph.node_names, &id.text()))
            }
            "terminal" | "source" if change == model.terminal_word() => {
                let names = |index: usize| {
                    [model.terminal_name(index), graph.node_name(model.terminals[index].node)]
                };
                let terminals =
                    self.terminals.get_or_init(|| positions(model.terminals.len(), names));
                find(&change, model.terminals.len(), terminals).map(Target::Terminal)
            }
            "requirement" => commodity().map(Target::Requirement),
            "weight" | "priority" if (change == "priority") == model.ranked => {
                commodity().map(Target::Weight)
            }
            "terminal" | "source" => {
                return Err(bound.fault(
                    row,
                    Field::Change,
                    format!("does not apply: the problem has {}s", model.terminal_word()),
                ));
            }
            "weight" | "priority" => {
                let own = if model.ranked { "priority" } else { "weight" };
                return Err(bound.fault(
                    row,
                    Field::Change,
                    format!("does not apply: the commodities go by {own}"),
                ));
            }
            _ => {
                return Err(bound.fault(
                    row,
                    Field::Change,
                    format!("is not one of {}", CHANGES.join(", ")),
                ));
            }
        };
        target.map_err(|text| bound.message(row, Field::Id, text))
    }
}
