//! A network under construction.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use ctmf_graph::{Amount, IntoAmount, Network, NetworkBuilder, ProblemError};

use super::NodeIndex;
use super::index::{Likeness, as_number};
use crate::Message;
use crate::error::{Log, quoted};
use crate::table::{Cell, Table, plain};

/// Sets an entry of a list that is only as long as it must be.
pub(super) fn set<T: Default>(list: &mut Vec<T>, index: usize, value: T) {
    list.resize_with(list.len().max(index + 1), T::default);
    list[index] = value;
}

fn get<T: Default + Clone>(list: &[T], index: usize) -> T {
    list.get(index).cloned().unwrap_or_default()
}

/// The columns of a graph's list of nodes that give them other names.
pub(super) fn label_columns(list: &Table) -> impl Iterator<Item = usize> {
    (0..list.headers.len())
        .filter(|&column| ["label", "name"].contains(&&*plain(&list.headers[column])))
}

/// A list by node or arc may be shorter than the nodes or arcs.
pub(crate) struct NetworkDraft {
    builder: NetworkBuilder,
    pub(super) index: NodeIndex,
    pub(super) arc_count: usize,
    /// The arcs' names end to end, and where each ends.
    arc_names: (String, Vec<usize>),
    pub(super) reverses: BTreeMap<usize, Amount>,
    /// Whether each arc has a capacity of 0.
    pub(super) shut: Vec<bool>,
    pub(super) outages: Vec<f64>,
    pub(super) extras: Vec<crate::table::Extra>,
    pub(super) node_outages: Vec<f64>,
    pub(super) zones: Vec<bool>,
    pub(super) coordinates: Vec<Option<(f64, f64)>>,
    /// The arcs that are one-way only because nothing said otherwise.
    pub(super) one_way_by_default: Vec<Range<usize>>,
    /// The nodes `1..=numbered_nodes` exist, whether or not an arc touches them.
    pub(crate) numbered_nodes: u64,
    /// The nodes of the arcs that the user left out. Each exists once something else names it.
    pub(super) dormant: HashSet<String>,
    /// The ways of matching a name that have had their note.
    noted: HashSet<Option<Likeness>>,
}

impl NetworkDraft {
    pub(crate) fn new() -> Self {
        Self {
            builder: NetworkBuilder::new(0),
            index: NodeIndex::default(),
            arc_count: 0,
            arc_names: Default::default(),
            reverses: BTreeMap::new(),
            shut: Vec::new(),
            outages: Vec::new(),
            extras: Vec::new(),
            node_outages: Vec::new(),
            zones: Vec::new(),
            coordinates: Vec::new(),
            one_way_by_default: Vec::new(),
            numbered_nodes: 0,
            dormant: HashSet::new(),
            noted: HashSet::new(),
        }
    }

    /// The node called `cell`, which is added if it is new.
    #[inline(always)]
    pub(super) fn intern(&mut self, cell: Cell<'_>) -> u32 {
        self.index.find(cell).unwrap_or_else(|| {
            self.builder.add_node();
            self.index.add(cell)
        })
    }

    /// Adds the nodes, where there are none yet, that `ends` give by number; and puts their
    /// indices in their place.
    pub(super) fn adopt_numbers(&mut self, ends: &mut [[u32; 2]]) {
        self.index.adopt_numbers(ends.as_flattened_mut());
        self.builder = NetworkBuilder::new(self.index.names.len());
    }

    /// Adds an arc whose capacity is not negative.
    #[inline]
    pub(super) fn add_arc(
        &mut self,
        [from, to]: [u32; 2],
        capacity: impl IntoAmount,
        is_shut: bool,
        two_way: bool,
    ) -> usize {
        if is_shut {
            set(&mut self.shut, self.arc_count, true);
        }
        let (builder, from, to) = (&mut self.builder, from as usize, to as usize);
        let added = match two_way {
            true => builder.add_two_way_arc(from, to, capacity),
            false => builder.add_arc(from, to, capacity),
        };
        self.arc_count += 1;
        added.expect("the nodes and the capacity are checked")
    }

    pub(super) fn name_arc(&mut self, arc: usize, name: &str) {
        let (text, ends) = &mut self.arc_names;
        ends.resize(arc, text.len());
        text.push_str(name);
        ends.push(text.len());
    }

    /// Adds the nodes that a graph lists, by name in column 0.
    pub(crate) fn list_nodes(&mut self, nodes: &Table, log: &mut Log) {
        let listed = nodes.for_each(log, |row, log| match row.get(0) {
            name if name.is_blank() => log.error(nodes.message(row.line, "a node has no name")),
            name => _ = self.intern(name),
        });
        log.keep(listed);
    }

    /// Settles the order of the nodes once all arcs are read, and learns their labels.
    pub(crate) fn close_arcs(&mut self, lists: &[&Table], log: &mut Log) {
        if let Some(names) = self.index.find_lookalikes() {
            let [first, second] = names.map(|name| quoted(&name));
            log.note(Message::new(format!(
                "the network has both {first} and {second}, which are taken as different nodes"
            )));
        }
        self.index.sort_by_number().iter().for_each(|new| self.builder.renumber_nodes(new));
        for list in lists {
            for column in label_columns(list).chain(list.aliases) {
                // The list has been read once, and whatever is wrong with it reported.
                _ = list.for_each(&mut Log::default(), |row, _| {
                    let label = Some(row.get(column)).filter(|label| !label.is_blank());
                    if let Some((label, node)) = label.zip(self.index.find(row.get(0))) {
                        self.index.add_label(&label.text(), node);
                    }
                });
            }
        }
    }

    /// The node that another table or an option means by `cell`. The error is for
    /// [`NodeIndex::unknown`].
    #[inline]
    pub(super) fn node(&mut self, cell: Cell<'_>, log: &mut Log) -> Result<u32, String> {
        let Some(node) = self.index.find(cell) else { return self.unlisted_node(cell, log) };
        if let Some(other) = self.index.shadowed_by(node)
            && self.noted.insert(None)
        {
            let [name, other] =
                [node, other].map(|node| quoted(&self.index.names.get(node as usize)));
            log.note(Message::new(format!(
                "{name} is one node's id and the label of node {other}; an id counts before a label, here and elsewhere"
            )));
        }
        Ok(node)
    }

    fn unlisted_node(&mut self, cell: Cell<'_>, log: &mut Log) -> Result<u32, String> {
        let is_numbered = |number| (1..=self.numbered_nodes).contains(&number);
        if as_number(cell).is_some_and(is_numbered) || self.dormant.contains(&*cell.text()) {
            return Ok(self.intern(cell));
        }
        let (node, likeness) = self.index.find_alike(&cell.text())?;
        if self.noted.insert(Some(likeness)) {
            let (given, own) = (quoted(&cell.text()), quoted(&self.index.names.get(node as usize)));
            log.note(Message::new(match likeness {
                Likeness::Spelling => format!("node {given} is taken to be {own}; so are others that differ just in letter case, spacing, brackets or zeros"),
                Likeness::Label => format!("{given} is the label of node {own}; nodes may be given by label, and results have their ids"),
            }));
        }
        Ok(node)
    }

    /// The network. Nodes numbered below `first_through_node` become zones.
    pub(super) fn finish(
        self,
        first_through_node: u64,
    ) -> Result<(Network, NodeIndex), ProblemError> {
        let (mut network, names) = (self.builder.build()?, &self.index.names);
        if (0..names.len()).any(|node| names.number(node) != Some(node as u64)) {
            network = network.with_node_names(|node| names.get(node));
        }
        if first_through_node > 1 || !self.zones.is_empty() {
            let is_low = |number| first_through_node > 1 && number < first_through_node;
            network = network.with_zones(|node| {
                get(&self.zones, node) || names.number(node).is_some_and(is_low)
            });
        }
        if let (text, ends @ [_, ..]) = (&self.arc_names.0, &self.arc_names.1[..]) {
            let end = |arc: usize| ends.get(arc).copied().unwrap_or(text.len());
            network =
                network.with_arc_names(|arc| &text[arc.checked_sub(1).map_or(0, end)..end(arc)]);
        }
        if !self.reverses.is_empty() {
            network = network.with_reverse_capacities(|arc| self.reverses.get(&arc))?;
        }
        if !self.outages.is_empty() {
            network = network.with_outages(|arc| get(&self.outages, arc))?;
        }
        if !self.node_outages.is_empty() {
            network = network.with_node_outages(|node| get(&self.node_outages, node))?;
        }
        if !self.coordinates.is_empty() {
            network = network.with_coordinates(|node| get(&self.coordinates, node))?;
        }
        Ok((network, self.index))
    }
}
