//! The network tables.

use ctmf_graph::Amount;
use ctmf_graph::internal::Graph;

use super::NodeIndex;
use super::arrays::plain_arcs;
use crate::Message;
use crate::error::{Log, quoted};
use crate::formats::Document;
use crate::table::{Bound, Choices, DecimalMark, Field, Kind, Numbers, Row, Table};

pub(crate) struct ArcOptions<'a> {
    pub(crate) choices: &'a Choices,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) undirected: bool,
    pub(crate) missing_capacity: Option<&'a Amount>,
}

/// The nodes and arcs of all `documents` as one network, and the headers that its nodes came from.
pub(crate) fn read_network(
    documents: &[Document],
    options: &ArcOptions<'_>,
    log: &mut Log,
) -> ((Graph, NodeIndex), Vec<String>) {
    let mut end_headers = Vec::new();
    let (mut graph, mut index) = (Graph::default(), NodeIndex::default());
    let tables: Vec<&Table> =
        documents.iter().filter_map(|document| document.table(Kind::Network)).collect();
    for (document, table) in documents.iter().zip(&tables) {
        if let Some(nodes) = &document.listed_nodes {
            let listed = nodes.for_each(log, |row, log| match row.get(0) {
                name if name.is_blank() => log.error(nodes.message(row.line, "a node has no name")),
                name => _ = index.intern(&mut graph, name),
            });
            log.keep(listed);
        }
        let choices = options.choices.among(table, &tables, Kind::Network);
        let Some(bound) = Bound::new(table, Kind::Network, &choices, log) else { continue };
        end_headers.extend(
            [Field::From, Field::To]
                .into_iter()
                .filter_map(|field| bound.header(field).map(String::from)),
        );
        if !(options.undirected || document.two_way || bound.has(Field::Directed)) {
            bound.note_one_way(log);
        }
        if graph.node_count == 0
            && let Some((ends, capacities)) = plain_arcs(&bound)
        {
            let two_way = vec![options.undirected || document.two_way; ends.len()];
            graph = Graph { ends, capacities, two_way, ..graph };
            index.adopt_numbers(&mut graph);
            continue;
        }
        let mut reader = ArcReader {
            options,
            bound: &bound,
            two_way: document.two_way,
            numbers: Numbers::new(options.decimal),
            without_capacity: Tally::default(),
            without_lanes: Tally::default(),
        };
        let mut rows = 0;
        let read = table.for_each(log, |row, log| {
            rows += 1;
            reader.add(row, &mut graph, &mut index, log);
        });
        log.keep(read);
        reader.finish(rows, log);
    }

    if let Some(names) = index.find_lookalikes(&graph.node_names) {
        let [first, second] = names.map(|name| quoted(&name));
        log.note(Message::new(format!(
            "the network has both {first} and {second}, which are taken as different nodes"
        )));
    }
    index.sort_by_number(&mut graph);
    ((graph, index), end_headers)
}

/// How many rows have something in common, and the line of the first.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    pub(super) line: u64,
}

impl Tally {
    pub(super) fn add(&mut self, row: &Row<'_>) {
        if self.count == 0 {
            self.line = row.line;
        }
        self.count += 1;
    }
}

struct ArcReader<'a> {
    options: &'a ArcOptions<'a>,
    bound: &'a Bound,
    two_way: bool,
    numbers: Numbers,
    without_capacity: Tally,
    without_lanes: Tally,
}

impl ArcReader<'_> {
    #[inline]
    fn add(
        &mut self,
        row: &Row<'_>,
        graph: &mut Graph,
        index: &mut NodeIndex,
        log: &mut Log,
    ) -> Option<()> {
        let bound = self.bound;
        let mut end = |field: Field| match bound.cell(row, field) {
            name if name.is_blank() => {
                log.error(bound.message(
                    row,
                    field,
                    format!("the {} node is blank", bound.kind.field_name(field)),
                ));
                None
            }
            name => Some(index.intern(graph, name)),
        };
        let (from, to) = (end(Field::From), end(Field::To));
        let capacity = log.keep(self.capacity(row));
        let directed = if bound.has(Field::Directed) {
            log.keep(bound.flag_cell(row, Field::Directed))?
        } else {
            None
        };
        graph.push_arc(
            [from?, to?],
            capacity?,
            self.options.undirected || directed.map_or(self.two_way, |directed| !directed),
        );

        if bound.has(Field::Id) {
            graph.name_last_arc(&bound.cell(row, Field::Id).text());
        }
        if bound.has(Field::Outage) {
            graph.set_outage(graph.ends.len() - 1, log.keep(self.numbers.outage(bound, row))?);
        }
        Some(())
    }

    #[inline]
    fn capacity(&mut self, row: &Row<'_>) -> Result<Amount, Message> {
        let bound = self.bound;
        let is_absent = || {
            ["NA", "N/A", "#N/A", "NULL", "None"]
                .iter()
                .any(|word| bound.cell(row, Field::Capacity).text().eq_ignore_ascii_case(word))
        };
        let capacity = match self.numbers.limit(bound, row, Field::Capacity) {
            Ok(Some(capacity)) => capacity,
            Err(message) if !is_absent() => return Err(message),
            _ => {
                self.without_capacity.add(row);
                return Ok(self.options.missing_capacity.cloned().unwrap_or_default());
            }
        };
        if !bound.has(Field::Lanes) {
            return Ok(capacity);
        }
        let lanes = self.numbers.finite(bound, row, Field::Lanes)?.unwrap_or_else(|| {
            self.without_lanes.add(row);
            Amount::ONE
        });
        Ok(&capacity * &lanes)
    }

    fn finish(self, arcs: usize, log: &mut Log) {
        let (bound, table) = (self.bound, &self.bound.table);
        self.numbers.finish(log);
        if let Some(header) = bound.header(Field::Lanes) {
            let off = bound.flag(Field::Lanes, "");
            log.note(table.message(0, format!("GMNS capacities are per lane, so each is multiplied by {} ({off} turns this off)", quoted(header))));
        }
        if let Tally { count: count @ 1.., line } = self.without_lanes {
            log.note(table.message(line, format!("{count} of {arcs} arcs, from this one on, have a capacity but no lanes, and count as one lane")));
        }

        let Tally { count: count @ 1.., line } = self.without_capacity else { return };
        let missing = format!("{count} of {arcs} arcs have no capacity");
        let advice =
            "--missing-capacity AMOUNT gives them one (inf for unlimited, 0 to close them)";
        match self.options.missing_capacity {
            Some(amount) => log.note(table.message(0, format!("{missing}, and get {amount}"))),
            None if bound.has(Field::Capacity) => {
                log.error(bound.located(
                    line,
                    Field::Capacity,
                    format!("{missing}, this one first; {advice}"),
                ));
            }
            None => {
                let lacks = bound.lacks(Field::Capacity);
                let stop = if lacks.ends_with('?') { "" } else { "." };
                let text = format!("{missing}, as {lacks}{stop} Or else {advice}");
                log.error(table.message(table.header_line, text));
            }
        }
    }
}
