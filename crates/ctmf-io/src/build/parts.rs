//! The tables of commodities, terminals and nodes.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use ctmf_graph::Amount;
use ctmf_time::Store;

use super::network::set;
use super::{Draft, NetworkDraft, Site};
use crate::Message;
use crate::error::{Log, counted, quoted};
use crate::table::{
    Account, Basis, Bound, Cell, Conventions, Effect, Extra, Field, Kind, Reader, Row, Tally,
};

/// A problem under construction, whose arcs are all read.
pub(crate) struct Parts {
    network: NetworkDraft,
    /// Whether the problem has terminals or sources, if that is known yet.
    kind: Option<Kind>,
    commodities: Vec<Site>,
    terminals: Vec<Site>,
    /// The nodes of those with a capacity.
    limited: HashSet<u32>,
    /// The sources that negative requirements stand for. They follow all others.
    supplies: Vec<Site>,
    node_limits: Vec<(usize, Amount)>,
    /// Each node's place among the limits, and its line; 0 if it is only shut.
    limit_of: HashMap<u32, (usize, u64)>,
    has_priorities: bool,
    node_extras: BTreeMap<usize, Extra>,
    stores: Vec<(Store, (Arc<str>, u64))>,
}

/// What is counted in one table.
#[derive(Default)]
struct Counts {
    blank_weights: Tally,
    blank_amounts: Tally,
    lone_nodes: Tally,
}

impl Parts {
    pub(crate) fn new(network: NetworkDraft, kind: Option<Kind>) -> Self {
        Self {
            network,
            kind,
            commodities: Vec::new(),
            terminals: Vec::new(),
            limited: HashSet::new(),
            supplies: Vec::new(),
            node_limits: Vec::new(),
            limit_of: HashMap::new(),
            has_priorities: false,
            node_extras: BTreeMap::new(),
            stores: Vec::new(),
        }
    }

    /// Adds the rows of a table.
    pub(crate) fn read(
        &mut self,
        mut bound: Bound,
        conventions: &Conventions,
        log: &mut Log,
    ) -> Account {
        super::row_names::settle(&mut bound, &self.network.index, log);
        let (kind, name) = (bound.kind, Arc::<str>::from(bound.table.name.as_str()));
        self.has_priorities |= kind == Kind::Commodities && bound.has(Field::Priority);
        let (mut reader, mut counts) = (Reader::new(bound, conventions), Counts::default());
        let each = |reader: &mut Reader, row: &Row<'_>, log: &mut Log| {
            let node = self.node(reader, row, &mut counts, log);
            let place = Some((name.clone(), row.line));
            match kind {
                Kind::Nodes => self.add_node(reader, row, node, &mut counts),
                Kind::Commodities => self.add_commodity(reader, row, node, place, &mut counts),
                Kind::Stores => self
                    .stores
                    .extend(super::stores::read(reader, row, node, self.has_priorities).zip(place)),
                _ => {
                    let (amount, name) =
                        (limit(reader, row, &mut counts), reader.text(row, Field::Name));
                    let (name, outage) = (name.map(Into::into), reader.outage(row));
                    self.limited.extend(node.filter(|_| !amount.is_unlimited()));
                    self.terminals.extend(node.map(|node| Site {
                        name,
                        outage,
                        place,
                        extra: reader.extra(row),
                        ..Site::new(node, amount)
                    }));
                }
            }
        };
        reader.for_each(log, each, |_, _| {});
        let account = reader.finish(log);
        note_counts(&account, &counts, log);
        account
    }

    #[inline]
    fn node(
        &mut self,
        reader: &mut Reader,
        row: &Row<'_>,
        counts: &mut Counts,
        log: &mut Log,
    ) -> Option<u32> {
        let (cell, bound) = (reader.node(row, Field::Node)?, &reader.bound);
        let reason = match self.network.node(cell, log) {
            Ok(node) => return Some(node),
            Err(reason) => reason,
        };
        // A list of all buses or junctions often has some that nothing is connected to.
        if bound.kind == Kind::Nodes && !bound.has(Field::Capacity) && reason.is_empty() {
            counts.lone_nodes.add(row);
        } else {
            log.error(bound.message(
                row.line,
                Field::Node,
                self.network.index.unknown(&cell.text(), reason),
            ));
        }
        None
    }

    /// Adds an unlimited terminal or source that was named by `option`.
    pub(crate) fn add_terminal(&mut self, name: &str, option: &str, log: &mut Log) {
        match self.network.node(Cell::Text(name), log) {
            Ok(node) => {
                if self.limited.contains(&node) {
                    log.note(Message::new(format!(
                        "{option}: {} has a capacity in a table, and this makes it unlimited",
                        quoted(name)
                    )));
                }
                self.terminals.push(Site::new(node, Amount::UNLIMITED));
            }
            Err(reason) => {
                log.error(Message::new(format!(
                    "{option}: {}",
                    self.network.index.unknown(name, reason)
                )));
            }
        }
    }

    fn add_commodity(
        &mut self,
        reader: &mut Reader,
        row: &Row<'_>,
        node: Option<u32>,
        place: Option<(Arc<str>, u64)>,
        counts: &mut Counts,
    ) {
        let used = reader.bound.first(Field::Requirement);
        let requirement = used.and_then(|used| reader.number(row, used));
        if reader.bound.table.is_sparse && requirement.as_ref().is_none_or(Amount::is_zero) {
            return;
        }
        let (modifier, name) =
            (reader.modifier(row), reader.text(row, Field::Name).map(Into::into));
        if let Some((used, supply)) = used.zip(requirement.as_ref().filter(|own| own.is_negative()))
        {
            if self.kind == Some(Kind::Terminals) {
                reader.refuse::<()>(
                    row,
                    used,
                    "is negative, which is a supply, and a problem with terminals has none",
                );
            }
            reader.count(used, Effect::Supplies);
            reader.drop_name(row);
            let supply = modifier.apply(supply.abs());
            return self.supplies.extend(node.map(|node| Site {
                name,
                place,
                extra: reader.extra(row),
                ..Site::new(node, supply)
            }));
        }
        // A blank is the way to have no requirement, but `NaN` is more often an accident.
        let is_absent = matches!(reader.bound.cell(row, Field::Requirement), Cell::Text(""));
        if requirement.is_none() && !is_absent && !reader.has_fault() {
            counts.blank_amounts.add(row);
        }
        let (value, amount) =
            (value(reader, row, counts), modifier.apply(requirement.unwrap_or(Amount::UNLIMITED)));
        self.commodities.extend(node.map(|node| Site {
            name,
            value,
            place,
            extra: reader.extra(row),
            ..Site::new(node, amount)
        }));
    }

    fn add_node(
        &mut self,
        reader: &mut Reader,
        row: &Row<'_>,
        node: Option<u32>,
        counts: &mut Counts,
    ) {
        let capacity = limit(reader, row, counts);
        let (through, outage) = (reader.flag(row, Field::Through), reader.outage(row));
        let place = place(reader, row);
        let Some(node) = node else { return };
        let (network, index) = (&mut self.network, node as usize);
        if let Some(extra) = reader.extra(row) {
            self.node_extras.entry(index).or_default().add(*extra);
        }
        if through == Some(false) {
            set(&mut network.zones, index, true);
        }
        if outage > 0.0 {
            set(&mut network.node_outages, index, outage);
        }
        if place.is_some() {
            set(&mut network.coordinates, index, place);
        }
        if capacity.is_unlimited() {
            return;
        }
        let line = if reader.bound.cell(row, Field::Capacity).is_blank() { 0 } else { row.line };
        let (place, earlier) = *self.limit_of.entry(node).or_insert((self.node_limits.len(), line));
        match (self.node_limits.get_mut(place), reader.bound.first(Field::Node)) {
            (None, _) => self.node_limits.push((index, capacity)),
            (_, Some(used)) if earlier > 0 && line > 0 => {
                reader.refuse::<()>(
                    row,
                    used,
                    format!("has a capacity already, on line {earlier}"),
                );
            }
            (Some((_, limit)), _) => *limit = Amount::ZERO,
        }
    }

    /// Nodes numbered below `first_through_node` become zones.
    pub(crate) fn finish(mut self, first_through_node: u64) -> Result<Draft, Message> {
        let has_sources = self.kind.map_or(!self.supplies.is_empty(), |kind| kind == Kind::Sources);
        self.terminals.append(&mut self.supplies);
        let one_way_by_default = std::mem::take(&mut self.network.one_way_by_default);
        let (shut, arc_extras) =
            (std::mem::take(&mut self.network.shut), std::mem::take(&mut self.network.extras));
        let (network, index) = self.network.finish(first_through_node).map_err(Message::new)?;
        let Self {
            commodities, terminals, node_limits, has_priorities, node_extras, stores, ..
        } = self;
        Ok(Draft {
            network,
            index,
            commodities,
            terminals,
            node_limits,
            arc_extras,
            node_extras: node_extras.into_iter().collect(),
            stores,
            has_sources,
            has_priorities,
            shut,
            one_way_by_default,
        })
    }
}

/// The capacity of a terminal, a source or a node.
fn limit(reader: &mut Reader, row: &Row<'_>, counts: &mut Counts) -> Amount {
    let (capacity, modifier) = (reader.limit(row, Field::Capacity), reader.modifier(row));
    if capacity.is_none() && reader.bound.has(Field::Capacity) && !modifier.is_inactive {
        counts.blank_amounts.add(row);
    }
    modifier.apply(capacity.unwrap_or(Amount::UNLIMITED))
}

/// A node's coordinates. NetworkX and WNTR keep both in one column.
fn place(reader: &mut Reader, row: &Row<'_>) -> Option<(f64, f64)> {
    let x = reader.bound.first(Field::X)?;
    let Some(y) = reader.bound.first(Field::Y) else {
        let text = Some(row.get(x.column)).filter(|cell| !cell.is_blank())?.text();
        let number = |text: &str| text.trim().parse::<f64>().ok().filter(|value| value.is_finite());
        let pair = text
            .strip_prefix(['(', '['])
            .and_then(|rest| rest.strip_suffix([')', ']'])?.split_once(','));
        return pair
            .and_then(|(x, y)| number(x).zip(number(y)))
            .or_else(|| reader.refuse(row, x, "comes without a y"));
    };
    let [x, y] = [x, y].map(|used| {
        let value = reader.number(row, used)?.to_f64();
        if value.is_finite() { Some(value) } else { reader.refuse(row, used, "is not finite") }
    });
    x.zip(y)
}

/// A commodity's rank or weight.
fn value(reader: &mut Reader, row: &Row<'_>, counts: &mut Counts) -> Amount {
    if let Some(used) = reader.bound.first(Field::Priority) {
        let had_fault = reader.has_fault();
        let rank = reader.finite(row, Field::Priority);
        if rank.is_none() && reader.has_fault() == had_fault {
            reader.refuse::<()>(row, used, "is blank");
        }
        return rank.unwrap_or_default();
    }
    let Some(used) = reader.bound.first(Field::Weight) else { return Amount::ONE };
    let is_guess = used.basis == Basis::Guessed;
    // Pywr serves first what has the most negative cost.
    let is_cost = is_guess && reader.bound.is_called(Field::Weight, "cost");
    let weight = match reader.number(row, used) {
        Some(cost) if is_cost && cost > Amount::ZERO => {
            reader.refuse(row, used, "is a cost above 0, and so no benefit")
        }
        Some(cost) if is_cost => Some(cost.abs()),
        Some(weight) => reader.checked(row, used, weight),
        None => None,
    };
    match weight {
        Some(_) if is_guess => reader.count(used, Effect::Weighs),
        Some(_) => {}
        None => counts.blank_weights.add(row),
    }
    weight.unwrap_or(Amount::ONE)
}

fn note_counts(account: &Account, counts: &Counts, log: &mut Log) {
    let (bound, table, kind) = (&account.bound, &account.bound.table, account.bound.kind);
    let blanks = [
        (counts.blank_weights, Field::Weight, "1"),
        (counts.blank_amounts, kind.amount(), "unlimited"),
    ];
    for (Tally { count, line }, field, default) in blanks {
        // A graph lists all its nodes, and most have no capacity.
        if count > 0 && !(kind == Kind::Nodes && table.by_attribute) {
            let field = field.name();
            log.note(table.message(
                line,
                format!("a blank {field} counts as {default} ({count} in all, the first here)"),
            ));
        }
    }
    if let Tally { count: count @ 1.., line } = counts.lone_nodes {
        let rows = counted(count, "row");
        log.note(
            table.message(
                line,
                format!("{rows} left out, this one first, as no arc has such a node"),
            ),
        );
    }
    let is_limited = bound.has(Field::Capacity) || bound.unused().next().is_none();
    if matches!(kind, Kind::Terminals | Kind::Sources) && !is_limited {
        let text =
            format!("the {} are unlimited, as {}", kind.name(), bound.lacks(Field::Capacity));
        log.note(table.message(table.header_line, text));
    }
}
