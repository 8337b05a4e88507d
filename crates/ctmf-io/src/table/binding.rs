//! Deciding which column holds which field.

use super::fields::FIELD_COUNT;
use super::{Cell, Field, Kind, Row, Series, Table, plain};
use crate::Message;
use crate::error::{Log, quoted, suggestion};

/// The columns that the user named. An empty header says that the field has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices(Vec<(Kind, Field, String)>);

impl Choices {
    /// Adds a choice for a field written `TABLE.FIELD`.
    pub(crate) fn add(&mut self, path: &str, header: &str) -> Result<(), Message> {
        let all = || {
            Kind::ALL
                .into_iter()
                .flat_map(|kind| kind.fields().iter().map(move |&field| (kind, field)))
        };
        let path_of =
            |(kind, field): (Kind, Field)| format!("{}.{}", kind.name(), kind.field_name(field));
        let Some((kind, field)) =
            all().find(|&entry| path_of(entry).eq_ignore_ascii_case(path.trim()))
        else {
            let nearest = suggestion(path, all().map(path_of));
            return Err(Message::new(format!(
                "--column: {} is not a TABLE.FIELD such as network.capacity{nearest}",
                quoted(path)
            )));
        };
        if self.header(kind, field).is_some_and(|earlier| earlier != header.trim()) {
            return Err(Message::new(format!("--column gives {path} two different headers")));
        }
        self.0.push((kind, field, header.trim().into()));
        Ok(())
    }

    pub(crate) fn header(&self, kind: Kind, field: Field) -> Option<&str> {
        self.0.iter().find(|choice| (choice.0, choice.1) == (kind, field)).map(|choice| &*choice.2)
    }

    /// Whether a column is named for the `kind` table.
    pub(crate) fn mentions(&self, kind: Kind) -> bool {
        self.0.iter().any(|choice| choice.0 == kind && !choice.2.is_empty())
    }

    /// The choices for `table`, one of `all`: without those that only other tables can meet.
    pub(crate) fn among(&self, table: &Table, all: &[&Table], kind: Kind) -> Self {
        let has = |table: &Table, header: &str| !matching(table, header).is_empty();
        let applies = |(of, _, header): &&(Kind, Field, String)| {
            *of == kind
                && (header.is_empty()
                    || has(table, header)
                    || !all.iter().any(|other| has(other, header)))
        };
        Self(self.0.iter().filter(applies).cloned().collect())
    }
}

/// The columns called `header`: exactly if any is, and else apart from case and punctuation.
fn matching(table: &Table, header: &str) -> Vec<usize> {
    let columns = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
        let named = table.headers.iter().enumerate().filter(|(_, own)| !own.is_empty());
        named.filter(|(_, own)| is_match(own)).map(|(column, _)| column).collect()
    };
    let letters = |text: &str| plain(&text.replace(['(', '['], ""));
    let exact = columns(&|own| own == header);
    if exact.is_empty() { columns(&|own| letters(own) == letters(header)) } else { exact }
}

/// A table whose fields have their columns.
#[derive(Clone)]
pub(crate) struct Bound {
    pub(crate) table: Table,
    pub(crate) kind: Kind,
    columns: [Option<usize>; FIELD_COUNT],
}

impl Bound {
    /// Finds the columns, or logs why not.
    pub(crate) fn new(table: &Table, kind: Kind, choices: &Choices, log: &mut Log) -> Option<Self> {
        let mut bound = Self { table: table.clone(), kind, columns: [None; FIELD_COUNT] };
        table
            .fixed
            .iter()
            .for_each(|&(field, column)| bound.columns[field as usize] = Some(column));
        let mut faults = Vec::new();
        let mut open = Vec::new();
        for &field in kind.fields() {
            match choices.header(kind, field) {
                Some("") => bound.columns[field as usize] = None,
                Some(header) => faults.extend(bound.bind_chosen(field, header).err()),
                None if bound.has(field) => {}
                None => open.push(field),
            }
        }
        // Naming the weight or the priority settles which of the two is meant.
        let ranking = [Field::Weight, Field::Priority];
        if ranking.iter().any(|&field| bound.has(field)) {
            open.retain(|field| !ranking.contains(field));
        }
        for &field in &open {
            faults.extend(bound.bind_by_header(field).err());
        }
        if faults.is_empty() {
            faults.extend(
                kind.required()
                    .iter()
                    .filter(|&&field| !bound.has(field))
                    .map(|&field| bound.lacks(field)),
            );
        }
        if ranking.iter().all(|&field| bound.has(field)) {
            faults.push(bound.ambiguity(
                "rank the commodities",
                &ranking.map(|field| (field, bound.columns[field as usize])),
            ));
        }
        if !faults.is_empty() {
            faults.into_iter().for_each(|fault| log.error(table.message(table.header_line, fault)));
            return None;
        }
        bound.note_unused(&open, log);
        Some(bound)
    }

    fn bind_chosen(&mut self, field: Field, header: &str) -> Result<(), String> {
        let word = self.word();
        match matching(&self.table, header)[..] {
            [column] => self.columns[field as usize] = Some(column),
            [] => {
                let nearest = suggestion(header, self.table.headers.iter());
                return Err(format!(
                    "there is no {word} {}, which --column names ({}){nearest}",
                    quoted(header),
                    self.listing()
                ));
            }
            _ => {
                return Err(format!(
                    "more than one {word} is called {}; rename one",
                    quoted(header)
                ));
            }
        }
        Ok(())
    }

    fn bind_by_header(&mut self, field: Field) -> Result<(), String> {
        if field == Field::Lanes && !self.is_gmns() {
            return Ok(());
        }
        let synonyms = self.kind.synonyms(field);
        let rank = |header: &str| synonyms.iter().position(|synonym| *synonym == plain(header));
        let mut found: Vec<(usize, usize)> =
            self.unused().filter_map(|(column, header)| Some((rank(header)?, column))).collect();
        found.sort_unstable();
        // Which of several columns gives the names changes no answer.
        if found.len() > 1 && !matches!(field, Field::Id | Field::Name) {
            let options: Vec<_> =
                found.iter().take(4).map(|&(_, column)| (field, Some(column))).collect();
            return Err(self.ambiguity(&format!("be the {}", synonyms[0]), &options));
        }
        self.columns[field as usize] = found.first().map(|&(_, column)| column);
        Ok(())
    }

    /// A GMNS link table, whose capacity is per lane.
    fn is_gmns(&self) -> bool {
        self.is_called(Field::From, "fromnodeid")
            && self.is_called(Field::To, "tonodeid")
            && self.is_called(Field::Capacity, "capacity")
    }

    /// Whether the header of `field`, as [`plain`] gives it, is `name`.
    pub(super) fn is_called(&self, field: Field, name: &str) -> bool {
        self.header(field).is_some_and(|header| plain(header) == name)
    }

    fn ambiguity(&self, role: &str, options: &[(Field, Option<usize>)]) -> String {
        let headers =
            options.iter().map(|(field, column)| (field, &self.table.headers[column.unwrap_or(0)]));
        let names: Vec<_> = headers.clone().map(|(_, header)| quoted(header)).collect();
        let flags: Vec<_> = headers.map(|(field, header)| self.flag(*field, header)).collect();
        format!(
            "it is ambiguous whether {} should {role}; choose with {}",
            names.join(" or "),
            flags.join(" or ")
        )
    }

    /// The flag that would take `field` from `header`.
    pub(crate) fn flag(&self, field: Field, header: &str) -> String {
        let choice = format!("{}.{}={header}", self.kind.name(), self.kind.field_name(field));
        let needs_quotes = !choice.chars().all(|c| c.is_alphanumeric() || "._=-".contains(c));
        if needs_quotes { format!("--column '{choice}'") } else { format!("--column {choice}") }
    }

    /// Says that `field` has no column, and what to do.
    pub(crate) fn lacks(&self, field: Field) -> String {
        let name = self.kind.field_name(field);
        let nearest = suggestion(name, self.unused().map(|(_, header)| header));
        format!(
            "there is no {name} {} ({}); name one with {}{nearest}",
            self.word(),
            self.listing(),
            self.flag(field, "HEADER")
        )
    }

    pub(super) fn word(&self) -> &'static str {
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
        headers
            .filter(|(column, header)| !header.is_empty() && !self.columns.contains(&Some(*column)))
    }

    #[inline]
    pub(crate) fn has(&self, field: Field) -> bool {
        self.columns[field as usize].is_some()
    }

    pub(crate) fn header(&self, field: Field) -> Option<&str> {
        Some(&self.table.headers[self.columns[field as usize]?])
    }

    /// The column of `field`, if a program gave it.
    pub(crate) fn series(&self, field: Field) -> Option<&Series> {
        Some(&self.table.series.as_ref()?[self.columns[field as usize]?].1)
    }

    /// The cell of `field`; blank if it has no column.
    #[inline]
    pub(crate) fn cell<'a>(&self, row: &Row<'a>, field: Field) -> Cell<'a> {
        self.columns[field as usize].map_or(Cell::BLANK, |column| row.get(column))
    }

    /// A message about the cell of `field`.
    #[cold]
    pub(crate) fn message(
        &self,
        row: &Row<'_>,
        field: Field,
        text: impl std::fmt::Display,
    ) -> Message {
        self.located(row.line, field, text)
    }

    pub(crate) fn located(&self, line: u64, field: Field, text: impl std::fmt::Display) -> Message {
        let message = self.table.message(line, text);
        match self.columns[field as usize] {
            Some(column) if !self.table.by_attribute => message.in_column(column + 1),
            _ => message,
        }
    }

    /// A message that quotes the cell of `field`, and says `fault` of it.
    #[cold]
    pub(crate) fn fault(
        &self,
        row: &Row<'_>,
        field: Field,
        fault: impl std::fmt::Display,
    ) -> Message {
        let value = quoted(&self.cell(row, field).text());
        self.message(row, field, format!("{} {value} {fault}", self.kind.field_name(field)))
    }

    /// The cell of `field` as yes or no; `None` if blank.
    pub(crate) fn flag_cell(&self, row: &Row<'_>, field: Field) -> Result<Option<bool>, Message> {
        let cell = self.cell(row, field);
        if cell.is_blank() {
            return Ok(None);
        }
        let is_among =
            |words: &[&str]| words.iter().any(|word| cell.text().eq_ignore_ascii_case(word));
        if is_among(&["1", "true", "yes", "y", "t", "1.0", "wahr", "vrai", "directed"]) {
            Ok(Some(true))
        } else if is_among(&["0", "false", "no", "n", "f", "0.0", "falsch", "faux", "undirected"]) {
            Ok(Some(false))
        } else {
            Err(self.fault(row, field, "is neither true (1, yes) nor false (0, no)"))
        }
    }
}
