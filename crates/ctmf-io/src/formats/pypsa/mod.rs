//! A folder that PyPSA's `export_to_csv_folder` wrote.

mod components;
mod loads;
mod unmodelled;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use components::{COMPONENTS, Component, HARMLESS, SERIES};
use ctmf_graph::Amount;
use loads::Loads;
use unmodelled::Unmodelled;

use super::Document;
use crate::Message;
use crate::error::{Log, listed, quoted};
use crate::table::{Cell, Choices, Field, Kind, Row, Stored, Table};

/// An attribute of some components, with a row for each snapshot.
#[derive(Clone)]
pub(crate) struct FolderSeries {
    pub(crate) table: Table,
    /// The kind and the name of the table that lists the components.
    pub(crate) kind: Kind,
    pub(crate) list: String,
    pub(crate) part: Part,
    /// What the values of some components are multiplied by.
    pub(crate) factors: HashMap<String, Amount>,
}

/// Which of a series' values count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// All, and none may be negative.
    Whole,
    Positive,
    Negative,
    /// The negative ones, as the capacity against an arc's direction.
    Reverse,
}

#[derive(Clone, Default)]
pub(crate) struct FolderTime {
    pub(crate) labels: Vec<String>,
    pub(crate) step: Option<Amount>,
    pub(crate) series: Vec<FolderSeries>,
}

type Open<'a> = &'a dyn Fn(&Path) -> Result<Table, Message>;

pub(crate) fn read(
    folder: &Path,
    open: Open<'_>,
    choices: &Choices,
    log: &mut Log,
) -> Result<Document, Message> {
    let name = folder.display().to_string();
    let entries = folder.read_dir().map_err(|error| Message::about(&name, error))?;
    let stem = |path: PathBuf| {
        Some((
            path.file_name()?.to_str()?.trim_end_matches(".gz").strip_suffix(".csv")?.to_owned(),
            path,
        ))
    };
    let mut files: BTreeMap<String, PathBuf> =
        entries.flatten().filter_map(|entry| stem(entry.path())).collect();
    if !files.contains_key("buses") {
        return Err(Message::about(
            &name,
            "this is a directory, and no PyPSA folder: it has no buses.csv",
        ));
    }

    let (mut document, mut time) = (Document::default(), FolderTime::default());
    for component in &COMPONENTS {
        let Some(path) = files.remove(component.list) else { continue };
        let (list, mut loads) = (open(&path)?, Loads::default());
        for stem in SERIES.split(' ').filter(|stem| stem.split('-').next() == Some(component.list))
        {
            let Some(path) = files.remove(stem) else { continue };
            let table = open(&path)?;
            let mut add = |kind, part, factors| {
                let (table, list) = (table.clone(), list.name.clone());
                time.series.push(FolderSeries { table, kind, list, part, factors });
            };
            if component.kind == Kind::Commodities {
                loads = Loads::read(&list, &table)?;
                add(Kind::Commodities, Part::Positive, loads.factors());
                if loads.any_gives() {
                    add(Kind::Sources, Part::Negative, loads.factors());
                }
            } else {
                let part = if stem.ends_with("p_min_pu") { Part::Reverse } else { Part::Whole };
                add(component.kind, part, HashMap::new());
            }
        }
        let table = with_defaults(&list, component, &loads, choices, log)?;
        if component.kind == Kind::Nodes {
            document.listed_nodes = Some(table.clone());
        }
        document.tables.push((component.kind, table));
    }
    if document.table(Kind::Network).is_none() {
        let headers = ["from", "to", "capacity"].map(String::from).into();
        document.tables.push((Kind::Network, Stored::new(0).into_table_from(&name, headers, 0)));
    }
    if let Some(path) = files.get("snapshots") {
        read_snapshots(&open(path)?, &mut time, log)?;
    }
    let matters = |stem: &&String| {
        !HARMLESS.split_whitespace().any(|word| stem.rsplit('-').next() == Some(word))
    };
    let rest: Vec<String> =
        files.keys().filter(matters).map(|stem| format!("{stem}.csv")).collect();
    if !rest.is_empty() {
        log.note(Message::about(&name, format!("not modelled, and left out: {}", listed(rest))));
    }
    document.time = Some(time);
    Ok(document)
}

fn column(table: &Table, header: &str) -> Option<usize> {
    // Whatever it is headed, the first column has the names.
    if header == "name" { Some(0) } else { table.headers.iter().position(|own| own == header) }
}

/// An attribute's value in `row`, unless it is blank or has no column.
fn given<'a>(
    table: &Table,
    row: &Row<'a>,
    name: &str,
) -> Option<(usize, std::borrow::Cow<'a, str>)> {
    let column = column(table, name)?;
    Some((column, row.get(column).text()))
        .filter(|(_, text)| !text.is_empty() && !crate::table::is_missing(text))
}

fn product(table: &Table, row: &Row<'_>, attributes: &str) -> Result<Amount, Message> {
    attributes.split(' ').try_fold(Amount::ONE, |product, attribute| {
        let (name, default) =
            attribute.trim_start_matches('-').split_once('=').expect("a number has a default");
        let (column, text) = given(table, row, name).unwrap_or((0, default.into()));
        let fault = |cause: &dyn std::fmt::Display| {
            table.cell_message(row.line, column, format!("{name} {} {cause}", quoted(&text)))
        };
        let value: Amount = text.parse().map_err(|cause| fault(&cause))?;
        let is_turned = attribute.starts_with('-');
        if (value.is_unlimited() && (is_turned || product.is_negative()))
            || (product.is_unlimited() && value.is_negative() != is_turned)
        {
            return Err(fault(&"makes an unlimited amount negative"));
        }
        Ok(&product * &if is_turned { &Amount::ZERO - &value } else { value })
    })
}

/// `table`, with each field of `component` in a column that has its defaults filled in.
fn with_defaults(
    table: &Table,
    component: &Component,
    loads: &Loads,
    choices: &Choices,
    log: &mut Log,
) -> Result<Table, Message> {
    let (mut headers, mut fixed, mut computed) = (table.headers.clone(), Vec::new(), Vec::new());
    headers[0] = "name".into();
    // The columns that are not to be reported as left out: a product's factors, and those added here.
    let mut spare = Vec::new();
    for &(field, attributes) in component.fields {
        let names: Vec<_> = attributes
            .split(' ')
            .filter_map(|own| own.trim_start_matches('-').split('=').next())
            .collect();
        let place = match column(table, &names.join(" * ")) {
            Some(place) => place,
            None if field.is_text() => {
                return Err(
                    table.message(table.header_line, format!("there is no column {attributes}"))
                );
            }
            None => {
                spare.extend(names.iter().filter_map(|name| column(table, name)));
                spare.push(headers.len());
                headers.push(names.join(" * "));
                headers.len() - 1
            }
        };
        fixed.push((field, place));
        computed.extend((!field.is_text()).then_some((place, attributes)));
    }

    let (mut stored, mut unmodelled) = (Stored::new(0), Unmodelled::new(component, choices));
    table.for_each(log, |row, log| {
        let value = |own: &(usize, &str)| log.keep(product(table, row, own.1)).unwrap_or_default();
        let values = Vec::from_iter(computed.iter().map(value));
        let rows = match &values[..] {
            [fixed] if component.kind == Kind::Commodities => {
                let requirements = loads.requirements(&row.get(0).text(), fixed.clone());
                requirements.into_iter().map(|own| vec![own]).collect()
            }
            _ => vec![values],
        };
        for values in rows {
            stored.start_row(row.line);
            for (&(place, _), value) in computed.iter().zip(values) {
                stored.add(place, Cell::Number(&value.to_string()));
            }
            (0..table.headers.len()).for_each(|place| stored.add(place, row.get(place)));
        }
        unmodelled.add(table, row);
    })?;
    unmodelled.note(table).into_iter().for_each(|note| log.note(note));
    let mut table = stored.into_table_from(&table.name, headers, 0);
    (table.fixed, table.spare, table.is_standard, table.two_way) =
        (fixed, spare, true, Some(component.list != "links"));
    // PyPSA's own fields are all above, and its other attributes only look like ours.
    let is_found = |field: &Field| {
        use Field::*;
        matches!(field, Active | X | Y | Outage | Weight | Priority)
            || field.purpose(component.kind).is_some()
    };
    table.withheld =
        component.kind.fields().iter().copied().filter(|field| !is_found(field)).collect();
    table.lookalikes = table.withheld.iter().copied().filter(|field| !field.is_text()).collect();
    Ok(table)
}

fn read_snapshots(table: &Table, time: &mut FolderTime, log: &mut Log) -> Result<(), Message> {
    let named: Vec<usize> =
        ["period", "timestep", "snapshot"].iter().filter_map(|name| column(table, name)).collect();
    let labels = if named.is_empty() { vec![0] } else { named };
    let weighting = ["stores", "weightings"]
        .into_iter()
        .find(|name| column(table, name).is_some())
        .unwrap_or("stores");
    let (mut lengths, mut others) = (BTreeSet::new(), BTreeSet::new());
    table.for_each(log, |row, log| {
        time.labels
            .push(labels.iter().map(|&label| row.get(label).text()).collect::<Vec<_>>().join(" "));
        let length = log.keep(product(table, row, &format!("{weighting}=1")));
        let differs = |name: &&str| {
            given(table, row, name).is_some_and(|(_, text)| text.parse().ok() != length)
        };
        others.extend(["objective", "generators"].into_iter().filter(differs));
        lengths.extend(length);
    })?;
    if !others.is_empty() {
        let others = listed(others.into_iter().map(quoted));
        log.note(table.message(0, format!(
            "not modelled, and left out: the weightings under {others}, as a snapshot counts only for the time that it lasts"
        )));
    }
    if lengths.len() > 1 {
        log.note(table.message(0, "the snapshots have different weightings, which is not modelled: each counts as one step"));
    } else {
        time.step = lengths.pop_first();
    }
    Ok(())
}
