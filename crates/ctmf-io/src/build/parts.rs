//! The tables of commodities, terminals and nodes.

use std::collections::HashMap;
use std::sync::Arc;

use ctmf_graph::internal::{CommodityData, Graph, Model, TerminalData};
use ctmf_graph::{Amount, Network, Problem};

use super::NodeIndex;
use super::arcs::Tally;
use super::index::{as_number, folded};
use crate::Message;
use crate::error::{Log, quoted};
use crate::table::{Bound, Cell, DecimalMark, Field, Kind, Numbers, Row, Table, plain};

/// Where each commodity was read: its table's name, and its line.
pub(crate) type Places = Vec<(Arc<str>, u64)>;

/// A problem under construction.
pub(crate) struct Parts {
    graph: Graph,
    index: NodeIndex,
    numbered_nodes: u64,
    decimal: Option<DecimalMark>,
    /// Each node by its folded name, or `None` where two share one. Built at the first miss.
    by_folded_name: Option<HashMap<String, Option<u32>>>,
    /// Whether a name has been matched that way.
    has_folded: bool,
    /// The graphs' lists of nodes, whose attributes may hold labels.
    node_lists: Vec<Table>,
    /// As `by_folded_name`, for those labels.
    by_label: Option<HashMap<String, Option<u32>>>,
    model: Model,
    places: Places,
}

impl Parts {
    pub(crate) fn new(
        (graph, index): (Graph, NodeIndex),
        numbered_nodes: u64,
        node_lists: Vec<Table>,
        decimal: Option<DecimalMark>,
    ) -> Self {
        Self {
            graph,
            index,
            numbered_nodes,
            decimal,
            by_folded_name: None,
            has_folded: false,
            node_lists,
            by_label: None,
            model: Model::default(),
            places: Vec::new(),
        }
    }

    /// Adds the rows of a table, and returns their number; `None` if it was not read to its end.
    pub(crate) fn read(&mut self, bound: &Bound, log: &mut Log) -> Option<usize> {
        let (table, kind) = (&bound.table, bound.kind);
        let name: Arc<str> = table.name.as_str().into();
        let mut numbers = Numbers::new(self.decimal);
        let mut lines = HashMap::new();
        let (mut rows, mut blanks) = (0, Tally::default());
        let defaulted = if kind == Kind::Commodities { Field::Weight } else { Field::Capacity };
        let read = table.for_each(log, |row, log| {
            rows += 1;
            if bound.has(defaulted) && bound.cell(row, defaulted).is_blank() {
                blanks.add(row);
            }
            let node = match bound.cell(row, Field::Node) {
                name if name.is_blank() => Err("the node is blank".into()),
                name => self.node(name, log),
            };
            let node = log.keep(node.map_err(|text| bound.message(row, Field::Node, text)));
            let mut cells = Cells { bound, row, numbers: &mut numbers, log };
            match kind {
                Kind::Commodities => {
                    self.model.commodities.extend(cells.demand(node));
                    self.places.push((name.clone(), row.line));
                }
                Kind::Nodes => _ = self.add_node(&mut cells, node, &mut lines),
                _ => self.model.terminals.extend(cells.outlet(node)),
            }
        });
        let rows = log.keep(read).map(|()| rows).filter(|_| !log.is_full());
        numbers.finish(log);
        self.model.ranked |= bound.has(Field::Priority);

        // A graph lists all its nodes, and most have no capacity.
        if blanks.count > 0 && !(kind == Kind::Nodes && table.by_attribute) {
            let (field, default) = (
                kind.field_name(defaulted),
                if kind == Kind::Commodities { "1" } else { "unlimited" },
            );
            log.note(table.message(
                blanks.line,
                format!(
                    "a blank {field} counts as {default} ({} in all, the first here)",
                    blanks.count
                ),
            ));
        }
        if matches!(kind, Kind::Terminals | Kind::Sources)
            && !bound.has(Field::Capacity)
            && bound.unused().next().is_some()
        {
            log.note(table.message(
                table.header_line,
                format!("the {} are unlimited, as {}", kind.name(), bound.lacks(Field::Capacity)),
            ));
        }
        rows
    }

    /// Adds an unlimited terminal or source that was named by the option `flag`.
    pub(crate) fn add_outlet(&mut self, name: &str, flag: &str, log: &mut Log) {
        match self.node(Cell::Text(name), log) {
            Ok(node) => self.model.terminals.push(TerminalData {
                node,
                capacity: Amount::UNLIMITED,
                outage: 0.0,
                name: None,
            }),
            Err(text) => log.error(Message::new(format!("{flag}: {text}"))),
        }
    }

    fn add_node(
        &mut self,
        cells: &mut Cells<'_, '_>,
        node: Option<u32>,
        lines: &mut HashMap<u32, u64>,
    ) -> Option<()> {
        let capacity = cells.limit(Field::Capacity);
        let through = cells.log.keep(cells.bound.flag_cell(cells.row, Field::Through));
        let node = node?;
        if through? == Some(false) {
            self.graph.set_zone(node as usize);
        }
        let capacity = capacity.filter(|capacity| !capacity.is_unlimited())?;
        match lines.insert(node, cells.row.line) {
            Some(line) => cells.log.error(cells.bound.fault(
                cells.row,
                Field::Node,
                format!("has a capacity already, on line {line}"),
            )),
            None => self.model.node_limits.push((node, capacity)),
        }
        Some(())
    }

    #[inline]
    fn node(&mut self, cell: Cell<'_>, log: &mut Log) -> Result<u32, String> {
        self.index
            .find(&self.graph.node_names, cell)
            .map_or_else(|| self.unlisted_node(cell, log), Ok)
    }

    fn unlisted_node(&mut self, cell: Cell<'_>, log: &mut Log) -> Result<u32, String> {
        if as_number(cell).is_some_and(|number| (1..=self.numbered_nodes).contains(&number)) {
            return Ok(self.index.intern(&mut self.graph, cell));
        }
        let (name, graph) = (cell.text(), &self.graph);
        let by_folded_name = self.by_folded_name.get_or_insert_with(|| {
            let mut nodes = HashMap::new();
            for node in 0..graph.node_count as u32 {
                nodes
                    .entry(folded(&graph.node_name(node)))
                    .and_modify(|shared| *shared = None)
                    .or_insert(Some(node));
            }
            nodes
        });
        let Some(node) = by_folded_name.get(&folded(&name)).copied().flatten() else {
            return self.labelled_node(&name, log);
        };
        if !std::mem::replace(&mut self.has_folded, true) {
            let (given, own) = (quoted(&name), quoted(&graph.node_name(node)));
            log.note(Message::new(format!("node {given} is taken to be {own}; so are others that differ just in letter case, spacing or zeros")));
        }
        Ok(node)
    }

    /// The one node whose `label` or `name` attribute is `label`. Some tools make up the ids.
    fn labelled_node(&mut self, label: &str, log: &mut Log) -> Result<u32, String> {
        let (names, is_first) = (&self.graph.node_names, self.by_label.is_none());
        let by_label = self.by_label.get_or_insert_with(|| {
            let mut nodes = HashMap::new();
            for list in &self.node_lists {
                let headers = list.headers.iter().map(|header| plain(header)).enumerate();
                for (column, _) in headers.filter(|(_, name)| name == "label" || name == "name") {
                    // The list has been read once, and whatever is wrong with it reported.
                    _ = list.for_each(&mut Log::default(), |row, _| {
                        let node = self.index.find(names, row.get(0));
                        let known = nodes.entry(row.get(column).text().into()).or_insert(node);
                        *known = known.filter(|_| *known == node);
                    });
                }
            }
            nodes
        });
        let node = by_label.get(label).ok_or_else(|| NodeIndex::unknown(names, label))?;
        let node = node.ok_or_else(|| {
            format!("more than one node has the label {}; give its id", quoted(label))
        })?;
        if is_first {
            let (given, own) = (quoted(label), quoted(&self.graph.node_name(node)));
            log.note(Message::new(format!("{given} is the label of node {own}; nodes may be given by label, and results have their ids")));
        }
        Ok(node)
    }

    /// The problem. Nodes numbered below `first_through_node` become zones.
    pub(crate) fn finish(
        self,
        reversed: bool,
        first_through_node: u64,
    ) -> Result<(Problem, NodeIndex, Places), Message> {
        let Self { mut graph, index, model, places, .. } = self;
        for node in 0..graph.node_count {
            if first_through_node > 1
                && graph.node_names.number(node).is_some_and(|number| number < first_through_node)
            {
                graph.set_zone(node);
            }
        }
        let network = Network::of_graph(graph).map_err(Message::new)?;
        let model = Model { graph: network.graph().clone(), reversed, ..model };
        Ok((Problem::of_model(&network, model).map_err(Message::new)?, index, places))
    }
}

/// Reads the cells of one row. All are read before any gives up, so that each error is logged.
struct Cells<'a, 'r> {
    bound: &'a Bound,
    row: &'a Row<'r>,
    numbers: &'a mut Numbers,
    log: &'a mut Log,
}

impl Cells<'_, '_> {
    #[inline]
    fn limit(&mut self, field: Field) -> Option<Amount> {
        Some(
            self.log
                .keep(self.numbers.limit(self.bound, self.row, field))?
                .unwrap_or(Amount::UNLIMITED),
        )
    }

    fn name(&self) -> Option<Box<str>> {
        Some(self.bound.cell(self.row, Field::Name))
            .filter(|name| !name.is_blank())
            .map(|name| name.text().into())
    }

    fn demand(&mut self, node: Option<u32>) -> Option<CommodityData> {
        let (bound, row) = (self.bound, self.row);
        let value = if bound.has(Field::Priority) {
            let blank = || bound.message(row, Field::Priority, "the priority is blank");
            self.numbers.finite(bound, row, Field::Priority).and_then(|rank| rank.ok_or_else(blank))
        } else {
            self.numbers
                .finite(bound, row, Field::Weight)
                .map(|weight| weight.unwrap_or(Amount::ONE))
        };
        let (value, requirement) = (self.log.keep(value), self.limit(Field::Requirement));
        Some(CommodityData {
            node: node?,
            value: value?,
            requirement: requirement?,
            name: self.name(),
        })
    }

    fn outlet(&mut self, node: Option<u32>) -> Option<TerminalData> {
        let capacity = self.limit(Field::Capacity);
        let outage = self.log.keep(self.numbers.outage(self.bound, self.row));
        Some(TerminalData { node: node?, capacity: capacity?, outage: outage?, name: self.name() })
    }
}
