//! What the `change` and `id` of a scenario's row refer to.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, OnceLock};

use ctmf_graph::{Amount, Problem, Scenario};

use crate::Message;
use crate::build::NodeIndex;
use crate::error::{quoted, suggestion};
use crate::table::{Account, Bound, Cell, Field, Kind, Reader, Row};

const CHANGES: &str = "arc, node, terminal, source, requirement, weight, priority, reverse";

/// Looking through more names than this would make a list of errors slow.
const SEARCHED: usize = 10_000;

/// Why a name finds no item, in words.
pub(crate) enum Miss {
    Unknown(String),
    /// An item has it in another case.
    Miscased(String),
    /// Several have it, or its row is no item.
    Refused(String),
}

/// One of the setters of a [`Scenario`].
type Setter = fn(Scenario, usize, Amount) -> Scenario;

/// How the items of one kind are found by name.
#[derive(Debug)]
struct Positions {
    count: usize,
    /// The names of rows that are no items.
    dropped: HashSet<Box<str>>,
    /// Made when first needed; `None` for a name that several have.
    by_name: OnceLock<HashMap<String, Option<usize>>>,
}

impl Positions {
    fn new(kind: Kind, count: usize, accounts: &[Account]) -> Self {
        let own = accounts.iter().filter(|account| account.bound.kind == kind);
        let dropped = own.flat_map(|account| &account.dropped_names).cloned().collect();
        Self { count, dropped, by_name: OnceLock::new() }
    }

    /// By the first of each item's names, and by the second where that is no first name, nor
    /// that of a dropped row.
    fn index<'a>(
        &self,
        names: impl Iterator<Item = [Cow<'a, str>; 2]>,
    ) -> HashMap<String, Option<usize>> {
        let mut tables = [HashMap::<String, _>::new(), HashMap::new()];
        for (position, names) in names.enumerate() {
            for (table, name) in tables.iter_mut().zip(names).filter(|(_, name)| !name.is_empty()) {
                table
                    .entry(name.into())
                    .and_modify(|shared| *shared = None)
                    .or_insert(Some(position));
            }
        }
        let [first, mut by_name] = tables;
        by_name.retain(|name, _| !self.dropped.contains(name.as_str()));
        by_name.extend(first);
        by_name
    }

    /// The position of the `what` that goes by `id`, among items with these `names`.
    fn find<'a>(
        &self,
        what: &str,
        id: &str,
        names: impl Iterator<Item = [Cow<'a, str>; 2]>,
    ) -> Result<usize, Miss> {
        let by_name = self.by_name.get_or_init(|| self.index(names));
        // pandas writes whole numbers as floats in a column that has a blank.
        let is_known = |id: &str| by_name.contains_key(id) || self.dropped.contains(id);
        let whole = id.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok());
        let id = whole.filter(|whole| !is_known(id) && is_known(whole)).unwrap_or(id);
        let by_row = id.strip_prefix('#').and_then(|row| row.parse::<usize>().ok()?.checked_sub(1));
        match (by_name.get(id), by_row.filter(|&position| position < self.count)) {
            (Some(&Some(position)), _) | (None, Some(position)) => Ok(position),
            (Some(None), _) => Err(Miss::Refused(format!(
                "more than one {what} goes by {}; give its row number as #N",
                quoted(id)
            ))),
            (None, None) if self.dropped.contains(id) => Err(Miss::Refused(format!(
                "there is no {what} {}: its row is left out, or counts as a source",
                quoted(id)
            ))),
            (None, None) => {
                let mut names: Vec<_> = by_name.keys().filter(|_| self.count <= SEARCHED).collect();
                names.sort_unstable();
                let is_miscased = names.iter().any(|name| differs_in_case(name, id));
                let text = format!(
                    "there is no {what} {}{}",
                    quoted(id),
                    suggestion(id, names.into_iter())
                );
                Err(if is_miscased { Miss::Miscased(text) } else { Miss::Unknown(text) })
            }
        }
    }
}

/// Whether two names are the same but for their case.
pub(crate) fn differs_in_case(name: &str, other: &str) -> bool {
    name.chars().flat_map(char::to_lowercase).eq(other.chars().flat_map(char::to_lowercase))
}

#[derive(Debug)]
pub(crate) struct Targets {
    problem: Problem,
    nodes: Arc<NodeIndex>,
    arcs: Positions,
    terminals: Positions,
    commodities: Positions,
}

impl Targets {
    pub(crate) fn new(problem: Problem, nodes: Arc<NodeIndex>, accounts: &[Account]) -> Self {
        let ends = if problem.has_sources() { Kind::Sources } else { Kind::Terminals };
        let arcs = Positions::new(Kind::Network, problem.network().arcs().len(), accounts);
        let terminals = Positions::new(ends, problem.terminal_count(), accounts);
        let commodities = Positions::new(Kind::Commodities, problem.commodity_count(), accounts);
        Self { problem, nodes, arcs, terminals, commodities }
    }

    pub(crate) fn arc(&self, id: &str) -> Result<usize, Miss> {
        let names = self.problem.network().arc_refs().map(|arc| {
            let number = || Some(arc.name()).filter(|own| !self.arcs.dropped.contains(&**own));
            [arc.given_name().or_else(number).unwrap_or_default(), "".into()]
        });
        self.arcs.find("arc", id, names).map_err(|miss| match miss {
            // An index from pandas or NumPy, whose other numbers would all find the wrong arc.
            Miss::Unknown(_) if id == "0" && self.arc_is_numbered() => Miss::Refused(
                "there is no arc \"0\": arcs without an id go by their row number, from 1".into(),
            ),
            miss => miss,
        })
    }

    fn arc_is_numbered(&self) -> bool {
        self.problem.network().arc(0).is_some_and(|arc| arc.given_name().is_none())
    }

    pub(crate) fn node(&self, id: &str) -> Result<usize, Miss> {
        let alike = || self.nodes.find_alike(id).map(|(node, _)| node);
        let node = self.nodes.find(Cell::Text(id)).map_or_else(alike, Ok);
        node.map(|node| node as usize).map_err(|reason| {
            let miss = if reason.is_empty() { Miss::Unknown } else { Miss::Refused };
            miss(self.nodes.unknown(id, reason))
        })
    }

    pub(crate) fn terminal(&self, id: &str) -> Result<usize, Miss> {
        let names = || self.problem.terminals().map(|own| [own.name(), own.node().name()]);
        self.or_by_label(id, |id| self.terminals.find(self.terminal_word(), id, names()))
    }

    pub(crate) fn commodity(&self, id: &str) -> Result<usize, Miss> {
        let names = || self.problem.commodities().map(|own| [own.name(), own.node().name()]);
        self.or_by_label(id, |id| self.commodities.find("commodity", id, names()))
    }

    /// What `find` makes of `id`, or failing that of the node whose label it is.
    fn or_by_label(
        &self,
        id: &str,
        find: impl Fn(&str) -> Result<usize, Miss>,
    ) -> Result<usize, Miss> {
        find(id).or_else(|miss| match (&miss, self.nodes.find_labelled(id)) {
            (Miss::Unknown(_), Some(node)) => match find(&self.nodes.names.get(node as usize)) {
                Err(Miss::Unknown(_)) => Err(miss),
                found => found,
            },
            _ => Err(miss),
        })
    }

    fn terminal_word(&self) -> &'static str {
        if self.problem.has_sources() { "source" } else { "terminal" }
    }

    /// Adds the change in `row` to `scenario`, or makes that fail with what is wrong.
    pub(super) fn apply(&self, scenario: Scenario, reader: &mut Reader, row: &Row<'_>) -> Scenario {
        let change = reader.bound.cell(row, Field::Change).text();
        let ranks = ["weight", "priority"].iter().any(|own| change.eq_ignore_ascii_case(own));
        let read = if ranks { Reader::unconverted } else { Reader::limit };
        let value = read(reader, row, Field::Value);
        let (fault, bound) = (reader.take_fault(), &reader.bound);
        let is_blank = |field| bound.cell(row, field).is_blank();
        let change = if !is_blank(Field::Fault) {
            Err(bound.table.message(row.line, bound.cell(row, Field::Fault).text()))
        } else if is_blank(Field::Scenario) {
            Err(bound.message(row.line, Field::Scenario, "the scenario has no name"))
        } else if [Field::Change, Field::Id, Field::Value].into_iter().all(is_blank) {
            return scenario;
        } else {
            let blank = || bound.message(row.line, Field::Value, "the value is blank");
            self.target(bound, row)
                .and_then(|target| Ok((target, value.ok_or_else(|| fault.unwrap_or_else(blank))?)))
        };
        match change {
            Ok(((set, item), value)) => set(scenario, item, value),
            Err(message) => scenario.invalid(message.to_string()),
        }
    }

    fn target(&self, bound: &Bound, row: &Row<'_>) -> Result<(Setter, usize), Message> {
        let [change, id] = [Field::Change, Field::Id].map(|field| bound.cell(row, field).text());
        self.find(&change, &id).map_err(|(field, text)| bound.message(row.line, field, text))
    }

    /// What a change sets, or which of the two is wrong and why.
    pub(crate) fn find(&self, change: &str, id: &str) -> Result<(Setter, usize), (Field, String)> {
        let ranking = if self.problem.has_priorities() { "priority" } else { "weight" };
        let refuse =
            |fault: String| Err((Field::Change, format!("change {} {fault}", quoted(change))));
        let (set, item): (Setter, _) = match &*change.to_lowercase() {
            "arc" => (Scenario::arc_capacity, self.arc(id)),
            "reverse" => (Scenario::reverse_capacity, self.arc(id)),
            "node" => (Scenario::node_capacity, self.node(id)),
            "requirement" => (Scenario::requirement, self.commodity(id)),
            change if change == self.terminal_word() => {
                (Scenario::terminal_capacity, self.terminal(id))
            }
            change if change == ranking => (Scenario::weight, self.commodity(id)),
            "terminal" | "source" => {
                return refuse(format!(
                    "does not apply: the problem has {}s",
                    self.terminal_word()
                ));
            }
            "weight" | "priority" => {
                return refuse(format!("does not apply: the commodities go by {ranking}"));
            }
            _ => return refuse(format!("is not one of {CHANGES}")),
        };
        item.map(|item| (set, item)).map_err(
            |(Miss::Unknown(text) | Miss::Miscased(text) | Miss::Refused(text))| (Field::Id, text),
        )
    }
}
