//! A table with a row for each period, and a column for each item or group.

use std::collections::HashSet;

use ctmf_graph::Amount;

use crate::error::{Log, counted, quoted};
use crate::settings::Settings;
use crate::table::{
    Bound, Choices, Field, Kind, Marks, Reader, Table, is_among, is_number, is_total, unit_of,
    without_unit,
};

/// The headers of numbers that are plainly labels.
pub(super) const TIME_WORDS: &str = "year month week day hour minute period step timestep time t date datetime timestamp \
    snapshot index interval season quarter doy hour_of_year day_of_year hour_ending";

/// What a header stands for.
pub(super) enum Meaning<T> {
    Items(T),
    /// A row that is left out of the problem.
    Skipped,
    /// Each with what to say of it.
    Nothing(String),
    Ambiguous(String),
}

pub(super) struct Sheet<T> {
    pub(super) table: Table,
    pub(super) periods: usize,
    /// Empty if it has no column for them.
    pub(super) labels: Vec<String>,
    pub(super) columns: Vec<(T, Vec<Amount>)>,
    /// The unit in each of their headers.
    pub(super) units: Vec<Option<String>>,
    pub(super) marks: Marks,
}

/// How the values of a sheet are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Amounts,
    Factors,
    /// Numbers of any sign, after a column of labels.
    Series,
}

impl<T> Sheet<T> {
    pub(super) fn read(
        table: &Table,
        holds: Holds,
        meaning: impl Fn(&str) -> Meaning<T>,
        settings: &Settings,
        log: &mut Log,
    ) -> Option<Self> {
        let (mut table, mut columns, mut label_count) = (table.clone(), Vec::new(), 0);
        let field = if holds == Holds::Factors { Field::Factor } else { Field::Value };
        let (mut doubt, mut unnamed) = (None, Vec::new());
        for (column, header) in table.headers.clone().iter().enumerate() {
            let is_leading = column == label_count;
            let found = match meaning(header) {
                _ if holds == Holds::Series && column == 0 => Meaning::Nothing(String::new()),
                Meaning::Nothing(why) => match meaning(without_unit(header).trim()) {
                    Meaning::Nothing(_) => Meaning::Nothing(why),
                    found => found,
                },
                // What looks like a unit is part of the name.
                found => {
                    table.headers[column].clear();
                    found
                }
            };
            match found {
                Meaning::Items(items) => {
                    table.fixed.push((field, column));
                    columns.push((items, Vec::new()));
                }
                Meaning::Skipped => {}
                Meaning::Nothing(why) if is_leading && (holds != Holds::Series || column == 0) => {
                    label_count += 1;
                    doubt = Some((column, why))
                        .filter(|_| {
                            !header.is_empty()
                                && !is_among(header, TIME_WORDS)
                                && holds != Holds::Series
                        })
                        .or(doubt);
                }
                Meaning::Nothing(_) if header.is_empty() => unnamed.push(column),
                Meaning::Nothing(why) | Meaning::Ambiguous(why) => {
                    log.error(table.cell_message(table.header_line, column, why))
                }
            }
        }
        if label_count == table.headers.len() && holds != Holds::Series {
            let why = doubt.map_or(String::new(), |(_, why)| format!(": {why}"));
            log.error(table.message(
                table.header_line,
                format!("no column names an item, a group or all{why}"),
            ));
            return None;
        }
        let bound =
            Bound::new(&table, Kind::Profile, &Choices::new(settings.choices.wording), log)?;
        let mut reader = Reader::new(bound, &settings.conventions);
        let (mut labels, mut periods, mut line) = (Vec::new(), 0, table.header_line);
        let read = table.for_each(log, |row, log| {
            if std::mem::replace(&mut line, row.line) + 1 < row.line
                && label_count == 0
                && !table.by_attribute
            {
                log.error(table.message(
                    row.line - 1,
                    "this row is blank, and without labels the periods after it would shift",
                ));
            }
            periods += 1;
            let label: Vec<_> = (0..label_count).map(|column| row.get(column).text()).collect();
            if label_count > 0 && label.iter().all(|part| part.is_empty()) {
                log.error(table.message(row.line, "the period has no label"));
            }
            if let Some((column, why)) =
                doubt.take().filter(|(column, _)| is_number(&label[*column]))
            {
                log.note(table.cell_message(
                    table.header_line,
                    column,
                    format!("this column is taken to label the periods, as {why}"),
                ));
            }
            labels.extend((label_count > 0).then(|| label.join(" ")));
            if let Some(&column) = unnamed.iter().find(|&&column| !row.get(column).is_blank()) {
                log.error(table.cell_message(
                    row.line,
                    column,
                    "this column has a value and no header",
                ));
            }
            for (place, (_, values)) in columns.iter_mut().enumerate() {
                let used = reader.bound.uses[place];
                let value = match if holds == Holds::Factors {
                    reader.share(row, used)
                } else {
                    reader.number(row, used)
                } {
                    Some(value) if value.is_negative() && holds != Holds::Series => {
                        reader.refuse(row, used, "is negative")
                    }
                    None if !reader.has_fault() => {
                        reader.refuse(row, used, "is blank, and each period needs one")
                    }
                    value => value,
                };
                reader.take_fault().into_iter().for_each(|fault| log.error(fault));
                values.push(value.unwrap_or_default());
            }
        });
        log.keep(read)?;
        let headers = reader.bound.uses.iter().map(|&used| reader.bound.header_of(used));
        let units = headers.map(|header| unit_of(header).map(String::from)).collect();
        let unitless =
            reader.bound.uses.iter().filter(|&&used| reader.bound.unit_of(used).is_none());
        if let Some(common) = settings.conventions.unit.as_ref().filter(|_| holds == Holds::Amounts)
        {
            let doubt =
                unitless.filter_map(|used| table.doubt_of_strays(used.column, common)).next();
            doubt.into_iter().for_each(|doubt| log.note(doubt));
        }
        reader.account.rows = periods;
        let account = reader.finish(log);
        crate::table::note_conversions(&account, log);
        if periods == 0 {
            log.error(table.message(0, "the table has no periods"));
            return None;
        }
        doubt_of_labels(&labels).into_iter().for_each(|doubt| log.note(table.message(0, doubt)));
        Some(Self { table, periods, labels, columns, units, marks: account.marks })
    }
}

/// What to say if labels sum up the others, repeat, or are numbers out of order.
fn doubt_of_labels(labels: &[String]) -> Option<String> {
    // Such rows come first or last, and a profile may have millions.
    let mut ends = labels.iter().take(1).chain(labels.iter().rev().take(4));
    let named = ends.find(|label| is_total(label) || is_among(label, "all average mean max min"));
    // In any language, it is the one word after labels that count.
    let counts = |label: &String| label.contains(|c: char| c.is_ascii_digit());
    let odd = labels
        .split_last()
        .filter(|(last, rest)| rest.len() > 1 && !counts(last) && rest.iter().all(counts));
    if let Some(label) = named.or(odd.map(|(last, _)| last)) {
        return Some(format!(
            "the row {} counts as a period; take it out if it is none",
            quoted(label)
        ));
    }
    let mut seen = HashSet::new();
    let repeats: Vec<_> =
        labels.iter().enumerate().filter(|(_, label)| !seen.insert(*label)).collect();
    if let Some((period, label)) = repeats.first() {
        let (rows, label) = (counted(repeats.len(), "row"), quoted(label));
        return Some(format!(
            "a label is repeated in {rows}, first {label} in period {}; each row still counts as a period",
            period + 1
        ));
    }
    let numbers: Vec<u64> = labels.iter().map(|label| label.parse().ok()).collect::<Option<_>>()?;
    let pair = numbers.windows(2).find(|pair| pair[0] > pair[1])?;
    Some(format!(
        "label {} comes after {}; each row counts as a period, in its order",
        pair[1], pair[0]
    ))
}
