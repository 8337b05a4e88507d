//! The network tables.

use ctmf_graph::Amount;

use super::NetworkDraft;
use super::arrays::add_plain_arcs;
use super::network::set;
use crate::error::{Log, quoted};
use crate::table::{
    Account, Basis, Bound, Cell, Conventions, Effect, Field, Reader, Row, Tally, Use, plain,
};

pub(crate) struct ArcOptions<'a> {
    pub(crate) conventions: &'a Conventions,
    pub(crate) undirected: bool,
    pub(crate) missing_capacity: Option<&'a Amount>,
    /// Whether the format makes an arc two-way unless it says otherwise, if it speaks of that.
    pub(crate) two_way: Option<bool>,
    /// Whether an arc that has no capacity attribute is unlimited, as in NetworkX.
    pub(crate) unlimited_by_default: bool,
    pub(crate) is_graph: bool,
}

impl NetworkDraft {
    /// Adds the arcs of a table.
    pub(crate) fn read_arcs(
        &mut self,
        bound: Bound,
        options: &ArcOptions<'_>,
        log: &mut Log,
    ) -> Account {
        let (first, two_way) =
            (self.arc_count, options.undirected || options.two_way == Some(true));
        let tells_direction = options.undirected
            || options.two_way.is_some()
            || [Field::Directed, Field::TwoWay, Field::Reverse]
                .iter()
                .any(|&field| bound.has(field));
        if !tells_direction {
            note_signs_of_two_way(&bound, log);
        }
        let zero_is_unlimited = bound.is_called(Field::Capacity, "rate_a rate_b rate_c");
        let mut arcs = ArcReader {
            options,
            is_plain: !zero_is_unlimited
                && ![Field::Reverse, Field::Lanes, Field::Factor]
                    .iter()
                    .any(|&field| bound.has(field)),
            zero_is_unlimited,
            reverse_is_share: bound.holds_shares(Field::Reverse),
            without_capacity: Tally::default(),
            without_lanes: Tally::default(),
            unlimited: 0,
        };
        let mut reader = Reader::new(bound, options.conventions);
        let in_bulk = (!options.conventions.ranges && !options.conventions.extras)
            .then(|| add_plain_arcs(&reader.bound, self, two_way));
        if let Some(rows) = in_bulk.flatten() {
            reader.account.rows = rows;
        } else {
            let mut dormant = std::mem::take(&mut self.dormant);
            reader.for_each(
                log,
                |reader, row, _| arcs.add(reader, row, self),
                |bound, row| {
                    dormant.extend(
                        [Field::From, Field::To].map(|end| bound.cell(row, end).text().into()),
                    )
                },
            );
            self.dormant = dormant;
        }
        if !tells_direction {
            self.one_way_by_default.push(first..self.arc_count);
        }
        let account = reader.finish(log);
        arcs.finish(&account, log);
        account
    }
}

/// For a table that is read as one-way: says so, if it shows signs of two-way arcs.
fn note_signs_of_two_way(bound: &Bound, log: &mut Log) {
    let tells_direction = |header: &&str| match &*plain(header) {
        // As Gephi saves edges.
        "type" => bound.is_called(Field::From, "source"),
        name => ["direct", "dirflag", "oneway", "twoway"].iter().any(|part| name.contains(part)),
    };
    let is_electric = bound.is_called(Field::Capacity, "s_nom rate_a")
        || bound.is_called(Field::From, "from_bus f_bus hv_bus");
    let sign = match bound.unused().map(|(_, header)| header).find(tells_direction) {
        Some(header) => format!("{} {} is ignored", bound.word(), quoted(header)),
        None if is_electric => "these look like power lines".into(),
        None => return,
    };
    let (all, some) = (bound.wording.switch("undirected"), bound.flag(Field::Directed, "HEADER"));
    let note = format!(
        "{sign}, and every arc is read as one-way; {all} makes all two-way, and {some} names a column that is true for one-way arcs"
    );
    log.note(bound.table.message(bound.table.header_line, note));
}

struct ArcReader<'a> {
    options: &'a ArcOptions<'a>,
    /// Whether a capacity stands as it is written, as in the largest tables.
    is_plain: bool,
    zero_is_unlimited: bool,
    /// Whether the reverse capacity is a negative share of the capacity, as in PyPSA.
    reverse_is_share: bool,
    without_capacity: Tally,
    without_lanes: Tally,
    unlimited: usize,
}

impl ArcReader<'_> {
    #[inline]
    fn add(&mut self, reader: &mut Reader, row: &Row<'_>, network: &mut NetworkDraft) {
        let from = reader.node(row, Field::From).map(|cell| network.intern(cell));
        let to = reader.node(row, Field::To).map(|cell| network.intern(cell));
        let (ends, two_way) = (from.zip(to).map(<[u32; 2]>::from), self.is_two_way(reader, row));
        let arc = match reader.whole(row, Field::Capacity).filter(|_| self.is_plain) {
            Some(whole) => {
                let capacity = if reader.is_inactive(row) { 0 } else { whole };
                ends.map(|ends| network.add_arc(ends, capacity, capacity == 0, two_way))
            }
            None => {
                let (capacity, reverse) = self.capacities(reader, row);
                let arc =
                    ends.map(|ends| network.add_arc(ends, &capacity, capacity.is_zero(), two_way));
                network.reverses.extend(arc.zip(reverse));
                arc
            }
        };
        let (name, outage) = (reader.text(row, Field::Id), reader.outage(row));
        let Some(arc) = arc else { return };
        name.iter().for_each(|name| network.name_arc(arc, name));
        network.extras.extend(reader.extra(row).map(|extra| *extra));
        if outage > 0.0 {
            set(&mut network.outages, arc, outage);
        }
    }

    /// The row's capacity, and its reverse capacity if it has one.
    fn capacities(&mut self, reader: &mut Reader, row: &Row<'_>) -> (Amount, Option<Amount>) {
        let capacity = self.capacity(reader, row);
        let (modifier, lanes) =
            (reader.modifier(row), capacity.as_ref().and_then(|_| self.lanes(reader, row)));
        let in_all_lanes =
            |amount: Amount| lanes.as_ref().map(|lanes| lanes * &amount).unwrap_or(amount);
        let capacity = match capacity {
            Some(capacity) => capacity,
            None if modifier.is_inactive => Amount::ZERO,
            None => self.missing(reader, row),
        };
        let reverse = reader
            .bound
            .first(Field::Reverse)
            .and_then(|used| self.reverse(reader, row, used, &capacity));
        (
            modifier.apply(in_all_lanes(capacity)),
            reverse.map(|reverse| modifier.apply_backward(in_all_lanes(reverse))),
        )
    }

    #[inline]
    fn capacity(&mut self, reader: &mut Reader, row: &Row<'_>) -> Option<Amount> {
        // A look-up that found nothing is how a spreadsheet has no capacity for a row.
        if matches!(reader.bound.cell(row, Field::Capacity), Cell::Text("#N/A")) {
            return None;
        }
        let capacity = reader.limit(row, Field::Capacity)?;
        if self.zero_is_unlimited && capacity.is_zero() {
            reader.count(reader.bound.first(Field::Capacity)?, Effect::Unlimits);
            return Some(Amount::UNLIMITED);
        }
        Some(capacity)
    }

    #[cold]
    fn missing(&mut self, reader: &Reader, row: &Row<'_>) -> Amount {
        let given = self.options.missing_capacity;
        let is_absent = matches!(reader.bound.cell(row, Field::Capacity), Cell::Text(""));
        if self.options.unlimited_by_default && given.is_none() && is_absent {
            self.unlimited += 1;
            return Amount::UNLIMITED;
        }
        if !reader.has_fault() {
            self.without_capacity.add(row);
        }
        given.cloned().unwrap_or_default()
    }

    fn lanes(&mut self, reader: &mut Reader, row: &Row<'_>) -> Option<Amount> {
        let lanes = reader.finite(row, Field::Lanes);
        if lanes.is_none() && reader.bound.has(Field::Lanes) {
            self.without_lanes.add(row);
        }
        lanes
    }

    fn reverse(
        &self,
        reader: &mut Reader,
        row: &Row<'_>,
        used: Use,
        capacity: &Amount,
    ) -> Option<Amount> {
        let reverse = if self.reverse_is_share {
            let share = reader.signed_share(row, used).filter(|share| !share.is_zero())?;
            if !share.is_negative() {
                reader.count(used, Effect::LacksLowerBound);
                return None;
            }
            &share.abs() * capacity
        } else {
            reader.limit(row, Field::Reverse)?
        };
        reader.count(used, Effect::Reverses);
        // NetworkX turns an undirected edge to suit the order of its nodes.
        let is_undirected =
            self.options.two_way == Some(true) || reader.flag(row, Field::Directed) == Some(false);
        if self.options.is_graph && is_undirected && reverse != *capacity {
            reader.count(used, Effect::ReversesUndirected);
        }
        Some(reverse)
    }

    #[inline]
    fn is_two_way(&self, reader: &mut Reader, row: &Row<'_>) -> bool {
        let (directed, two_way) =
            (reader.flag(row, Field::Directed), reader.flag(row, Field::TwoWay));
        let otherwise = self.options.undirected
            || directed
                .map_or(self.options.two_way == Some(true) && two_way.is_none(), |directed| {
                    !directed
                });
        if let (Some(true), false, Some(used)) =
            (two_way, otherwise, reader.bound.first(Field::TwoWay))
        {
            reader.count(used, Effect::OpensBothWays);
        }
        let is_two_way = otherwise || two_way == Some(true);
        let [directed_use, two_way_use] =
            [Field::Directed, Field::TwoWay].map(|field| reader.bound.first(field));
        if let (Some(false), Some(false), Some(used)) = (directed, two_way, two_way_use) {
            reader.count(used, Effect::StaysTwoWay);
        } else if !is_two_way && self.options.is_graph && self.options.two_way == Some(true) {
            let used = if directed.is_some() { directed_use } else { two_way_use };
            used.into_iter().for_each(|used| reader.count(used, Effect::TurnsOneWay));
        }
        is_two_way
    }

    fn finish(self, account: &Account, log: &mut Log) {
        let (bound, table, arcs) = (&account.bound, &account.bound.table, account.rows);
        let per = if bound.is_gmns() { "GMNS capacities" } else { "the capacities" };
        match bound.first(Field::Lanes) {
            Some(lanes) if bound.is_per_lane() || lanes.basis != Basis::Stated => {
                let (header, off) = (quoted(bound.header_of(lanes)), bound.flag(Field::Lanes, ""));
                log.note(table.message(0, format!("{per} are per lane, so each of {arcs} is multiplied by {header} ({off} turns this off)")));
            }
            None if bound.is_per_lane() && !bound.is_gmns() => {
                log.note(table.message(
                    0,
                    format!(
                        "{per} are per lane, and each arc counts as one lane, as {}",
                        bound.lacks(Field::Lanes)
                    ),
                ));
            }
            _ => {}
        }
        if let Tally { count: count @ 1.., line } = self.without_lanes {
            log.note(table.message(line, format!("{count} of {arcs} arcs, from this one on, have a capacity but no lanes, and count as one lane")));
        }
        // Edges without a capacity are NetworkX's way to have no limit, unless they look like a slip.
        match (self.unlimited, bound.header(Field::Capacity)) {
            (count @ 1.., Some(header)) if header != "capacity" => {
                log.note(table.message(
                    0,
                    format!(
                        "{count} of {arcs} edges have no {}, so they are unlimited",
                        quoted(header)
                    ),
                ));
            }
            (1.., None) if bound.unused().next().is_some() => {
                log.note(table.message(
                    0,
                    format!("all edges are unlimited, as {}", bound.lacks(Field::Capacity)),
                ));
            }
            _ => {}
        }

        let Tally { count: count @ 1.., line } = self.without_capacity else { return };
        let missing = format!("{count} of {arcs} arcs have no capacity");
        let option = bound.wording.set("missing-capacity", "AMOUNT");
        let advice = format!("{option} gives them one (inf for unlimited, 0 to close them)");
        match self.options.missing_capacity {
            Some(amount) => log.note(table.message(0, format!("{missing}, and get {amount}"))),
            None if bound.has(Field::Capacity) => {
                let text =
                    format!("{missing} (it is blank or not a number), this one first; {advice}");
                log.error(bound.message(line, Field::Capacity, text));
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
