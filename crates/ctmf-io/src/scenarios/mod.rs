//! Tables of scenarios, read as a stream.
//!
//! A scenario's rows may be anywhere in the table, yet memory should not grow with its length. So a
//! first pass finds, with a Bloom filter, the few names that may come back after a break; a second
//! gathers just those scenarios; and from then on the table is streamed.

pub(crate) mod targets;

use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;
use std::sync::Arc;

use ctmf_graph::Scenario;

use crate::error::{Log, quoted};
use crate::settings::Settings;
use crate::table::{Bound, Conventions, Field, Kind, Reader, Row, Rows, note_accounts};
use crate::{Input, Message, ReadError};
use targets::Targets;

/// A table of scenarios that can be read any number of times. Made by [`Loaded::scenarios`](crate::Loaded::scenarios).
#[derive(Clone)]
pub struct ScenarioFile {
    bound: Bound,
    conventions: Conventions,
    targets: Arc<Targets>,
    gathered: Arc<HashMap<String, Scenario>>,
    count: usize,
    notes: Vec<Message>,
}

impl ScenarioFile {
    pub(crate) fn open(
        targets: &Arc<Targets>,
        settings: &Settings,
        input: &Input,
    ) -> Result<Self, ReadError> {
        let (mut log, kind) = (Log::default(), Kind::Scenarios);
        let document = settings.open(input, kind, &mut log);
        let bound = document.and_then(|document| {
            Bound::new(document.table(kind)?, kind, &settings.choices, &mut log)
        });
        log.check()?;
        let bound = bound.expect("a table is bound unless an error is logged");

        let (mut seen, mut suspects) = (Filter::new(), HashSet::new());
        let (mut previous, mut runs) = (None, 0);
        let mut reader = Reader::new(bound.clone(), &settings.conventions);
        let each = |reader: &mut Reader, row: &Row<'_>, _: &mut Log| {
            // A value that is wrong is its scenario's own error. This only learns the decimal marks.
            reader.limit(row, Field::Value);
            reader.take_fault();
            let name = name_of(&bound, row);
            if previous.as_ref() != Some(&name) {
                runs += 1;
                suspects.extend(seen.insert(&name).then(|| name.clone()));
                previous = Some(name);
            }
        };
        reader.for_each(&mut log, each, |_, _| {});
        let mut account = [reader.finish(&mut log)];
        note_accounts(&mut account, &mut log);
        account[0].doubt_of_filters().into_iter().for_each(|doubt| log.note(doubt));
        if let Conventions { unit: Some(unit), converted: Some(header), .. } = &settings.conventions
            && bound.unit().is_none()
        {
            let header = quoted(header);
            log.note(bound.table.message(0, format!(
                "the values have no unit, so amounts are taken in {unit}, and not in that of {header}"
            )));
        }
        log.check()?;

        let mut file = Self {
            bound,
            conventions: settings.conventions.clone(),
            targets: targets.clone(),
            gathered: Arc::default(),
            count: runs,
            notes: log.notes,
        };
        if !suspects.is_empty() {
            file.gather(&suspects)?;
        }
        Ok(file)
    }

    fn reader(&self) -> Reader {
        Reader::new(self.bound.clone(), &self.conventions)
    }

    fn gather(&mut self, suspects: &HashSet<String>) -> Result<(), Message> {
        let (mut gathered, mut reader, mut previous) = (HashMap::new(), self.reader(), None);
        self.bound.table.for_each(&mut Log::default(), |row, _| {
            if !(self.bound.keeps(row) && reader.belongs(row)) {
                return;
            }
            let name = name_of(&self.bound, row);
            if suspects.contains(&name) {
                let known = gathered.remove(&name);
                self.count -= usize::from(known.is_some() && previous.as_ref() != Some(&name));
                let scenario = known.unwrap_or_else(|| Scenario::new(&name));
                gathered.insert(name.clone(), self.targets.apply(scenario, &mut reader, row));
            }
            previous = Some(name);
        })?;
        self.gathered = Arc::new(gathered);
        Ok(())
    }

    /// The number of scenarios.
    pub fn count(&self) -> usize {
        self.count
    }

    /// What the user should be told about how the table was read.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// The scenarios, in the order of their first rows. If the input can no longer be read, the
    /// last is one that fails with the reason.
    pub fn iter(&self) -> impl Iterator<Item = Scenario> + Send + use<> {
        Stream {
            rows: Some(self.bound.table.rows()),
            file: self.clone(),
            reader: self.reader(),
            current: None,
            given: HashSet::new(),
        }
    }
}

impl std::fmt::Debug for ScenarioFile {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("ScenarioFile")
            .field("name", &self.bound.table.name)
            .finish_non_exhaustive()
    }
}

/// A row without a name is a scenario of its own, which fails.
fn name_of(bound: &Bound, row: &Row<'_>) -> String {
    match bound.cell(row, Field::Scenario) {
        name if name.is_blank() => format!("(line {})", row.line),
        name => name.text().into(),
    }
}

struct Stream {
    file: ScenarioFile,
    rows: Option<Result<Box<dyn Rows>, Message>>,
    reader: Reader,
    current: Option<Scenario>,
    /// The gathered scenarios that have had their turn.
    given: HashSet<String>,
}

impl Stream {
    /// Reads on until a scenario is complete, or to the end.
    fn read(&mut self, rows: &mut dyn Rows) -> Result<Option<Scenario>, Message> {
        let ScenarioFile { bound, targets, gathered, .. } = &self.file;
        while let Some(row) = rows.next(&mut Log::default())? {
            if !(bound.keeps(&row) && self.reader.belongs(&row)) {
                continue;
            }
            let name = name_of(bound, &row);
            let next = match gathered.get(&name) {
                Some(scenario) => self.given.insert(name).then(|| scenario.clone()),
                None => {
                    let open = self.current.take_if(|current| current.name() == name);
                    Some(targets.apply(
                        open.unwrap_or_else(|| Scenario::new(name)),
                        &mut self.reader,
                        &row,
                    ))
                }
            };
            if let Some(complete) = std::mem::replace(&mut self.current, next) {
                return Ok(Some(complete));
            }
        }
        Ok(None)
    }
}

impl Iterator for Stream {
    type Item = Scenario;

    fn next(&mut self) -> Option<Scenario> {
        match self.rows.take()?.and_then(|mut rows| Ok((self.read(&mut *rows)?, rows))) {
            Ok((Some(scenario), rows)) => {
                self.rows = Some(Ok(rows));
                Some(scenario)
            }
            Ok((None, _)) => self.current.take(),
            Err(message) => Some(Scenario::new("(unreadable)").invalid(message.to_string())),
        }
    }
}

/// A Bloom filter of 4 MiB. A million names give a few dozen false alarms.
struct Filter {
    bits: Vec<u64>,
}

impl Filter {
    fn new() -> Self {
        Self { bits: vec![0; 1 << 19] }
    }

    /// Adds `name`, and says whether it may have been there.
    fn insert(&mut self, name: &str) -> bool {
        (0..4).fold(true, |present, seed| {
            let hash = foldhash::quality::FixedState::with_seed(seed).hash_one(name);
            let (index, bit) = ((hash >> 6) as usize % self.bits.len(), 1 << (hash % 64));
            let word = &mut self.bits[index];
            let before = std::mem::replace(word, *word | bit);
            present && before & bit != 0
        })
    }
}
