//! What the user said of columns and rows.

use super::{Cell, Field, Kind, Purpose, Row, Table, flag_of, is_error_text, plain};
use crate::error::{quoted, suggestion};
use crate::{Message, Wording};

/// The columns that the user named, and the rows that they want.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    pub(crate) wording: Wording,
    /// An empty header says that the field has none.
    columns: Vec<(Kind, Field, String)>,
    pub(crate) filters: Vec<Filter>,
    pub(crate) purposes: Vec<Purpose>,
    /// While a profile or a scale is read: the words for its kind, and for which of the two it is.
    pub(crate) profile: Option<[String; 2]>,
}

/// Keeps the rows that have a value in a column, or those that do not.
#[derive(Clone, Debug)]
pub(crate) struct Filter {
    pub(crate) kind: Kind,
    pub(crate) header: String,
    pub(crate) value: String,
    pub(crate) equal: bool,
}

impl Choices {
    pub(crate) fn new(wording: Wording) -> Self {
        Self { wording, ..Self::default() }
    }

    /// Adds a choice for a field written `TABLE.FIELD`.
    pub(crate) fn add(&mut self, path: &str, header: &str) -> Result<(), Message> {
        let option = self.wording.option("column");
        let all = || {
            Kind::ALL
                .into_iter()
                .flat_map(|kind| kind.fields().iter().map(move |&field| (kind, field)))
        };
        let is_it =
            |&(kind, field): &(Kind, Field)| kind.path(field).eq_ignore_ascii_case(path.trim());
        let Some((kind, field)) = all().find(is_it) else {
            let nearest = suggestion(path, all().map(|(kind, field)| kind.path(field)));
            return Err(Message::new(format!(
                "{option}: {} is not a TABLE.FIELD such as network.capacity{nearest}",
                quoted(path)
            )));
        };
        let header = header.trim();
        let clashes = |earlier: &str| {
            earlier != header && (field != Field::Factor || earlier.is_empty() || header.is_empty())
        };
        if self.headers(kind, field).any(clashes) {
            return Err(Message::new(format!("{option} gives {path} two different headers")));
        }
        if !self.headers(kind, field).any(|earlier| earlier == header) {
            self.columns.push((kind, field, header.into()));
        }
        Ok(())
    }

    /// Adds a condition written `TABLE.COLUMN=VALUE` or `TABLE.COLUMN!=VALUE`.
    pub(crate) fn add_filter(&mut self, condition: &str) -> Result<(), Message> {
        let parsed = condition.split_once('=').and_then(|(path, value)| {
            let (table, header) = path.trim_end_matches('!').split_once('.')?;
            // Headers match without punctuation, so `<=` would pass for `=`.
            let header =
                Some(header.trim()).filter(|own| !own.ends_with(['<', '>', '~', '^', '!', '/']))?;
            let is_it = |kind: &Kind| kind.name().eq_ignore_ascii_case(table.trim());
            Some(Filter {
                kind: Kind::ALL.into_iter().find(is_it)?,
                header: header.into(),
                value: value.strip_prefix('=').unwrap_or(value).trim().into(),
                equal: !path.ends_with('!'),
            })
        });
        self.filters.push(parsed.ok_or_else(|| {
            Message::new(format!(
                "{}: {} is not TABLE.COLUMN=VALUE or TABLE.COLUMN!=VALUE, where TABLE is one of {}",
                self.wording.option("where"),
                quoted(condition),
                Kind::ALL.map(Kind::name).join(", ")
            ))
        })?);
        Ok(())
    }

    /// Whether `field` is read at all.
    pub(crate) fn wants(&self, kind: Kind, field: Field) -> bool {
        field.purpose(kind).is_none_or(|purpose| self.purposes.contains(&purpose))
    }

    /// A note for each column that is named for a field that is not read.
    pub(crate) fn unread(&self) -> impl Iterator<Item = Message> {
        let named =
            self.columns.iter().filter(|own| !own.2.is_empty() && !self.wants(own.0, own.1));
        named.map(|(kind, field, _)| {
            let (option, path) = (self.wording.option("column"), kind.path(*field));
            Message::new(format!("{option}: {path} is not read here, and changes nothing"))
        })
    }

    /// The headers named for a field.
    pub(crate) fn headers(&self, kind: Kind, field: Field) -> impl Iterator<Item = &str> {
        let own = self.columns.iter().filter(move |choice| (choice.0, choice.1) == (kind, field));
        own.map(|choice| &*choice.2)
    }

    /// Whether a column is named for a field.
    pub(crate) fn names(&self, kind: Kind, field: Field) -> bool {
        self.headers(kind, field).any(|header| !header.is_empty())
    }

    /// Whether a column is named for the `kind` table.
    pub(crate) fn mentions(&self, kind: Kind) -> bool {
        kind.fields().iter().any(|&field| self.names(kind, field))
    }

    pub(crate) fn without_columns_or_rows(&self) -> Self {
        Self { purposes: self.purposes.clone(), ..Self::new(self.wording) }
    }

    /// The choices for `table`, one of `all`: without those that only other tables can meet.
    pub(crate) fn among(&self, table: &Table, all: &[Table]) -> Self {
        let has = |table: &Table, header: &str| !table.columns_called(header).is_empty();
        let applies = |header: &str| {
            header.is_empty() || has(table, header) || !all.iter().any(|other| has(other, header))
        };
        let mut own = self.clone();
        own.columns.retain(|(.., header)| applies(header));
        own.filters.retain(|filter| applies(&filter.header));
        own
    }
}

impl Table {
    /// The columns called `header`: exactly if any is, and else apart from case and punctuation.
    pub(crate) fn columns_called(&self, header: &str) -> Vec<usize> {
        let columns = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
            let named = self.headers.iter().enumerate().filter(|(_, own)| !own.is_empty());
            named.filter(|(_, own)| is_match(own)).map(|(column, _)| column).collect()
        };
        let letters = |text: &str| plain(&text.replace(['(', '['], ""));
        let exact = columns(&|own| own == header);
        if exact.is_empty() { columns(&|own| letters(own) == letters(header)) } else { exact }
    }
}

impl Filter {
    /// Whether `cell` is the value: as text in any case, as a number, or as a flag.
    fn finds(&self, cell: Cell<'_>) -> bool {
        let (text, value) = (cell.text(), &*self.value);
        let number = |text: &str| text.replace(',', ".").parse::<ctmf_graph::Amount>().ok();
        let is_truth = |text: &str| ["true", "false"].iter().any(|w| w.eq_ignore_ascii_case(text));
        text.to_lowercase() == value.to_lowercase()
            || number(value).is_some_and(|wanted| number(&text) == Some(wanted))
            || ((is_truth(value) || is_truth(&text)) && flag_of(&text) == flag_of(value))
    }
}

/// Whether `row` passes `filters`, each with its column. Of the values wanted in one column, any
/// will do.
pub(super) fn passes(filters: &[(usize, Filter)], row: &Row<'_>) -> bool {
    filters.iter().all(|(column, _)| admits(filters, *column, row.get(*column)))
}

fn admits(filters: &[(usize, Filter)], column: usize, cell: Cell<'_>) -> bool {
    let mut wanted = filters.iter().filter(|own| own.0 == column && own.1.equal).peekable();
    let mut unwanted = filters.iter().filter(|own| own.0 == column && !own.1.equal);
    (wanted.peek().is_none() || wanted.any(|own| own.1.finds(cell)))
        && !unwanted.any(|own| own.1.finds(cell))
}

/// The column whose cell would decide whether `row` passes, but has an error in place of a value.
pub(super) fn undecided(filters: &[(usize, Filter)], row: &Row<'_>) -> Option<usize> {
    let is_unknown = |&column: &usize| match row.get(column) {
        cell @ Cell::Text(text) if is_error_text(text) => {
            !filters.iter().any(|own| own.0 == column && own.1.finds(cell))
        }
        cell => matches!(cell, Cell::Fault(_)),
    };
    let mut columns = filters.iter().map(|own| own.0);
    let unknown = columns.clone().find(is_unknown)?;
    columns.all(|own| is_unknown(&own) || admits(filters, own, row.get(own))).then_some(unknown)
}
