//! Deciding which column holds which field.

use super::choices::{Filter, passes, undecided};
use super::fields::FIELD_COUNT;
use super::headers::{Match, matches};
use super::{
    Cell, Choices, Field, Kind, Purpose, Relation, Row, Table, is_among, plain, relate, unit_of,
};
use crate::error::{Log, quoted, suggestion};
use crate::{Message, Series, Wording};

/// Why a column has its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// The format or the user says so.
    Stated,
    /// Its header means nothing else.
    Named,
    /// Its header suggests so, and it is left out if its values do not fit.
    Guessed,
}

/// A column that holds a field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Use {
    pub(crate) field: Field,
    pub(crate) column: usize,
    pub(crate) basis: Basis,
}

/// A table whose fields have their columns.
#[derive(Clone)]
pub(crate) struct Bound {
    pub(crate) table: Table,
    pub(crate) kind: Kind,
    pub(crate) wording: Wording,
    pub(crate) uses: Vec<Use>,
    first_uses: [Option<Use>; FIELD_COUNT],
    pub(crate) filters: Vec<(usize, Filter)>,
    /// The fields that the user left to be found.
    pub(super) open: Vec<Field>,
    pub(super) is_for_travel: bool,
}

impl Bound {
    /// Finds the columns, or logs why not.
    pub(crate) fn new(table: &Table, kind: Kind, choices: &Choices, log: &mut Log) -> Option<Self> {
        let mut bound = Self {
            table: table.clone(),
            kind,
            wording: choices.wording,
            uses: Vec::new(),
            first_uses: [None; FIELD_COUNT],
            filters: Vec::new(),
            open: Vec::new(),
            is_for_travel: choices.purposes.contains(&Purpose::Travel),
        };
        let mut faults = bound.bind_stated(choices);
        // Naming the weight or the priority settles which of the two is meant.
        let ranking = [Field::Weight, Field::Priority];
        if ranking.iter().any(|&field| bound.has(field)) {
            bound.open.retain(|field| !ranking.contains(field));
        }
        let sought: Vec<Field> =
            bound.open.iter().copied().filter(|field| !table.withheld.contains(field)).collect();
        faults.extend(sought.iter().filter_map(|&field| bound.bind_sure(field).err()));
        if faults.is_empty() {
            sought.iter().for_each(|&field| bound.bind_likely(field));
            let lacking = kind.required().iter().filter(|&&field| !bound.has(field));
            faults.extend(lacking.map(|&field| bound.lacks(field)));
        }
        if let [Some(weight), Some(priority)] = ranking.map(|field| bound.first(field)) {
            faults.push(bound.ambiguity("rank the commodities", &[weight, priority]));
        }
        let is_bound = faults.is_empty();
        faults.into_iter().for_each(|fault| log.error(table.message(table.header_line, fault)));
        is_bound.then_some(bound)
    }

    fn bind(&mut self, field: Field, column: usize, basis: Basis) {
        let used = Use { field, column, basis };
        self.first_uses[field as usize].get_or_insert(used);
        self.uses.push(used);
    }

    /// Binds what the user and the format say, and returns what is wrong with it.
    fn bind_stated(&mut self, choices: &Choices) -> Vec<String> {
        let (kind, mut faults) = (self.kind, Vec::new());
        for (field, column) in self.table.fixed.clone() {
            let is_rate = matches!(field, Field::Charge | Field::Discharge);
            let is_chosen = choices.headers(kind, field).next().is_some()
                || (is_rate && choices.names(kind, Field::Power));
            if !is_chosen && choices.wants(kind, field) {
                self.bind(field, column, Basis::Stated);
            }
        }
        for &field in kind.fields().iter().filter(|&&field| choices.wants(kind, field)) {
            if !self.has(field) && choices.headers(kind, field).next().is_none() {
                self.open.push(field);
            }
            for header in choices.headers(kind, field).filter(|header| !header.is_empty()) {
                match self.column_called(header, "column") {
                    Ok(column) => self.bind(field, column, Basis::Stated),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        for filter in choices.filters.iter().filter(|filter| filter.kind == kind) {
            // A field's name will do where no column has it, as with the ends of a graph's edges.
            let is_field = |used: &&Use| used.field.name() == filter.header;
            let as_field = self.uses.iter().find(is_field).map(|used| used.column);
            match (self.column_called(&filter.header, "where"), as_field) {
                (Ok(column), _) | (_, Some(column)) => self.filters.push((column, filter.clone())),
                (Err(fault), None) => faults.push(fault),
            }
        }
        faults
    }

    fn column_called(&self, header: &str, option: &str) -> Result<usize, String> {
        let (word, name) = (self.word(), quoted(header));
        match self.table.columns_called(header)[..] {
            [column] => Ok(column),
            [] => Err(format!(
                "there is no {word} {name}, which {} names ({}){}",
                self.wording.option(option),
                self.listing(),
                suggestion(header, self.table.headers.iter())
            )),
            _ => Err(format!("more than one {word} is called {name}; rename one")),
        }
    }

    /// The free columns whose headers stand for `field`, the best first.
    fn candidates(&self, field: Field) -> Vec<(Match, usize)> {
        let rank = |header: &str| match matches(self.kind, field, header)? {
            Match::Sure(place) if self.table.has_loose_names && header != field.name() => {
                Some(Match::Likely(place))
            }
            found => Some(found),
        };
        let free = self.unused().filter(|(column, _)| self.table.misfit(*column).is_none());
        let mut found: Vec<_> =
            free.filter_map(|(column, header)| Some((rank(header)?, column))).collect();
        found.sort_unstable();
        found
    }

    fn bind_sure(&mut self, field: Field) -> Result<(), String> {
        if field == Field::Lanes {
            return Ok(());
        }
        let sure =
            self.candidates(field).into_iter().filter(|found| matches!(found.0, Match::Sure(_)));
        let found: Vec<Use> =
            sure.take(4).map(|(_, column)| Use { field, column, basis: Basis::Named }).collect();
        // Which of several columns gives the names changes no answer.
        if found.len() > 1 && !matches!(field, Field::Id | Field::Name) {
            self.column_called(self.header_of(found[0]), "column")?;
            return Err(self.ambiguity(&format!("be the {}", field.name()), &found));
        }
        found.first().into_iter().for_each(|used| self.bind(field, used.column, used.basis));
        Ok(())
    }

    fn bind_likely(&mut self, field: Field) {
        let is_wanted = match field {
            Field::Lanes => self.is_per_lane(),
            Field::Length | Field::Speed => !self.has(Field::Time),
            Field::Weight => !self.has(Field::Priority),
            Field::Factor => self.has(self.kind.amount()),
            _ => true,
        };
        if self.has(field) || !is_wanted {
            return;
        }
        let found = self.candidates(field).into_iter().map(|(_, column)| column);
        let columns: Vec<usize> = match field {
            Field::Factor | Field::Active => found.collect(),
            Field::Node => found.chain(self.own_names()).take(1).collect(),
            _ => found.take(1).collect(),
        };
        // Without these there is no answer at all, so what is wrong with them is best said.
        let is_needed = self.kind.required().contains(&field)
            || (field == Field::Lanes && self.is_gmns())
            || (field == Field::Capacity && self.table.needs_capacity);
        let basis = if is_needed { Basis::Named } else { Basis::Guessed };
        columns.into_iter().for_each(|column| self.bind(field, column, basis));
    }

    /// In a table with a row for each node, the column that names the rows.
    fn own_names(&self) -> Option<usize> {
        self.index().or_else(|| self.id_or_name())
    }

    /// The index that igraph gives its vertices, or the unnamed one that pandas writes for nodes.
    fn index(&self) -> Option<usize> {
        let headers = &self.table.headers;
        let is_indexed = self.kind == Kind::Nodes && headers.first().is_some_and(String::is_empty);
        headers.iter().position(|header| plain(header) == "vertexid").or(is_indexed.then_some(0))
    }

    fn id_or_name(&self) -> Option<usize> {
        let called = |name| self.table.headers.iter().position(|header| plain(header) == name);
        ["id", "name"].into_iter().find_map(called)
    }

    /// The index that gives the nodes, and a name or an id that could just as well.
    pub(crate) fn index_and_rival(&self) -> Option<(usize, usize)> {
        let used = self.first(Field::Node).filter(|used| used.basis != Basis::Stated)?;
        self.index().filter(|&index| index == used.column).zip(self.id_or_name())
    }

    /// Takes the nodes from `column` instead.
    pub(crate) fn move_nodes_to(&mut self, column: usize) {
        let uses = self.uses.iter_mut().chain(self.first_uses.iter_mut().flatten());
        uses.filter(|used| used.field == Field::Node).for_each(|used| used.column = column);
    }

    /// A GMNS link table, whose capacity is per lane.
    pub(crate) fn is_gmns(&self) -> bool {
        self.is_called(Field::From, "from_node_id")
            && self.is_called(Field::To, "to_node_id")
            && self.is_called(Field::Capacity, "capacity")
    }

    /// Whether the capacity is that of one lane.
    pub(crate) fn is_per_lane(&self) -> bool {
        let header = self.header(Field::Capacity).unwrap_or_default();
        self.is_gmns() || says_per_lane(header)
    }

    /// Whether the header of `field` is one of `names`.
    pub(crate) fn is_called(&self, field: Field, names: &str) -> bool {
        self.header(field).is_some_and(|header| is_among(header, names))
    }

    /// Whether a column holds shares, as a reverse capacity does under PyPSA's name for it.
    pub(crate) fn holds_shares(&self, field: Field) -> bool {
        field.is_share() || (field == Field::Reverse && self.is_called(field, "p_min_pu"))
    }

    fn ambiguity(&self, role: &str, options: &[Use]) -> String {
        let headers = options.iter().map(|used| (used.field, self.header_of(*used)));
        let names: Vec<_> = headers.clone().map(|(_, header)| quoted(header)).collect();
        let flags: Vec<_> = headers.map(|(field, header)| self.flag(field, header)).collect();
        format!(
            "it is ambiguous whether {} should {role}; choose with {}",
            names.join(" or "),
            flags.join(" or ")
        )
    }

    /// The option that would take `field` from `header`.
    pub(crate) fn flag(&self, field: Field, header: &str) -> String {
        self.wording.entry("column", &self.kind.path(field), header)
    }

    /// Says that `field` has no column, and what to do.
    pub(crate) fn lacks(&self, field: Field) -> String {
        let name = field.name();
        let nearest = suggestion(name, self.unused().map(|(_, header)| header));
        format!(
            "there is no {name} {} ({}); name one with {}{nearest}",
            self.word(),
            self.listing(),
            self.flag(field, "HEADER")
        )
    }

    pub(crate) fn word(&self) -> &'static str {
        if self.table.by_attribute { "attribute" } else { "column" }
    }

    fn listing(&self) -> String {
        const SHOWN: usize = 24;
        let named: Vec<_> = self.table.headers.iter().filter(|header| !header.is_empty()).collect();
        let shown: Vec<_> = named.iter().take(SHOWN).map(|header| quoted(header)).collect();
        match named.len() {
            0 => "there are none".into(),
            1..=SHOWN => format!("found {}", shown.join(", ")),
            count => format!("found {} and {} more", shown.join(", "), count - SHOWN),
        }
    }

    /// The named columns that hold no field.
    pub(crate) fn unused(&self) -> impl Iterator<Item = (usize, &str)> {
        let headers = self.table.headers.iter().map(String::as_str).enumerate();
        headers.filter(|(column, header)| !header.is_empty() && !self.is_used(*column))
    }

    pub(super) fn is_used(&self, column: usize) -> bool {
        self.uses.iter().any(|used| used.column == column)
    }

    #[inline]
    pub(crate) fn first(&self, field: Field) -> Option<Use> {
        self.first_uses[field as usize]
    }

    #[inline]
    pub(crate) fn has(&self, field: Field) -> bool {
        self.first(field).is_some()
    }

    pub(crate) fn header(&self, field: Field) -> Option<&str> {
        Some(self.header_of(self.first(field)?))
    }

    pub(crate) fn header_of(&self, used: Use) -> &str {
        self.table.headers.get(used.column).map_or("", String::as_str)
    }

    /// The unit in a column's header; or else that of the capacity which it goes with, or that which
    /// the format gives its amounts.
    pub(crate) fn unit_of(&self, used: Use) -> Option<&str> {
        let goes_with_capacity = used.field == Field::Initial
            || (used.field == Field::Reverse && !self.holds_shares(Field::Reverse));
        let of_capacity = || unit_of(self.header(Field::Capacity).filter(|_| goes_with_capacity)?);
        let of_format = self.table.unit.filter(|_| used.field.is_amount());
        unit_of(self.header_of(used)).or_else(of_capacity).or(of_format)
    }

    /// The unit of the rows' own amounts.
    pub(crate) fn unit(&self) -> Option<&str> {
        self.unit_of(self.first(self.kind.amount())?)
    }

    /// The header of the rows' own amounts, if they are converted to `common`.
    pub(crate) fn converted_header(&self, common: &str) -> Option<&str> {
        let is_converted =
            matches!(relate(self.unit()?, common), Relation::Power(power) if power != 0);
        self.header(self.kind.amount()).filter(|_| is_converted)
    }

    /// The column of `field`, if a program gave it.
    pub(crate) fn series(&self, field: Field) -> Option<&Series> {
        Some(&self.table.series.as_ref()?[self.first(field)?.column].1)
    }

    /// The cell of `field`; blank if it has no column.
    #[inline]
    pub(crate) fn cell<'a>(&self, row: &Row<'a>, field: Field) -> Cell<'a> {
        self.first(field).map_or(Cell::BLANK, |used| row.get(used.column))
    }

    /// Whether the user wants `row`.
    #[inline]
    pub(crate) fn keeps(&self, row: &Row<'_>) -> bool {
        self.filters.is_empty() || passes(&self.filters, row)
    }

    /// Why it is not known whether the user wants `row`, if it is not.
    pub(super) fn undecided(&self, row: &Row<'_>) -> Option<Message> {
        let column = undecided(&self.filters, row)?;
        let (option, header) = (self.wording.option("where"), quoted(&self.table.headers[column]));
        let value = match row.get(column) {
            Cell::Fault(what) => what.into(),
            cell => format!("{0}; mend it, or drop such rows with !={0}", cell.text()),
        };
        let text = format!("{option} cannot tell whether to keep the row, as {header} is {value}");
        Some(self.table.cell_message(row.line, column, text))
    }

    /// A message about the cell of `field` on `line`.
    #[cold]
    pub(crate) fn message(&self, line: u64, field: Field, text: impl std::fmt::Display) -> Message {
        match self.first(field) {
            Some(used) => self.table.cell_message(line, used.column, text),
            None => self.table.message(line, text),
        }
    }

    /// A message that quotes a cell, and says `fault` of it.
    #[cold]
    pub(crate) fn fault(&self, row: &Row<'_>, used: Use, fault: impl std::fmt::Display) -> Message {
        let text = match row.get(used.column) {
            Cell::Fault(what) => format!("{} is {what}", used.field.name()),
            cell => format!("{} {} {fault}", used.field.name(), quoted(&cell.text())),
        };
        self.table.cell_message(row.line, used.column, text)
    }
}

/// Whether a header says that a capacity is that of one lane.
pub(crate) fn says_per_lane(header: &str) -> bool {
    let header = header.to_lowercase().replace([' ', '_', '-'], "");
    ["perlane", "/lane", "/ln", "phpl"].iter().any(|mark| header.contains(mark))
}
