//! Putting the tables of all inputs together.
//!
//! A column that is found by its header alone may turn out not to fit its field. That is rare, so
//! the tables are read as if all fit, and read again without any that did not.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use ctmf_graph::Amount;

use crate::build::{ArcOptions, Draft, NetworkDraft, Parts, note_joins, note_one_way};
use crate::doubts::{
    note_displaced, note_doubts, note_strays, note_turned_links, note_unfiltered, note_unread,
};
use crate::error::{Log, quoted};
use crate::formats::{Document, FolderTime};
use crate::settings::Settings;
use crate::source::CodePage;
use crate::table::{
    Account, Bound, Choices, Clock, Conventions, DecimalMark, Field, Kind, Purpose, Table,
    is_known, note_accounts, note_marks, unit_of,
};
use crate::time::TimeOptions;
use crate::{Input, Message, ReadError, Wording};

/// What a [`Loader`](crate::Loader) was told.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) inputs: Vec<(Kind, Input)>,
    pub(crate) named_terminals: Vec<(Kind, String)>,
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) conditions: Vec<String>,
    pub(crate) undirected: bool,
    pub(crate) missing_capacity: Option<Amount>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) encoding: Option<String>,
    pub(crate) wording: Wording,
    pub(crate) purposes: Vec<Purpose>,
    pub(crate) time: TimeOptions,
    pub(crate) progress: Arc<AtomicU64>,
}

impl Options {
    pub(crate) fn settings(&self, ranges: bool) -> Result<Settings, Message> {
        let mut choices = Choices::new(self.wording);
        choices.purposes.clone_from(&self.purposes);
        let has_folder = self.inputs.iter().any(|(_, input)| input.folder().is_some());
        if has_folder || self.time.is_given() || self.is_given(Kind::Stores) {
            choices.purposes.push(Purpose::Simulation);
        }
        let extras = !choices.purposes.is_empty();
        self.columns.iter().try_for_each(|(field, header)| choices.add(field, header))?;
        self.conditions.iter().try_for_each(|condition| choices.add_filter(condition))?;
        if self.missing_capacity.as_ref().is_some_and(Amount::is_negative) {
            return Err(Message::new(self.wording.option("missing-capacity") + " is negative"));
        }
        let encoding = self.encoding.as_ref().map(|label| {
            let (option, name) = (self.wording.option("encoding"), quoted(label));
            let unknown = format!("{option}: {name} is not a known encoding, such as windows-1250");
            CodePage::named(label).ok_or_else(|| Message::new(unknown))
        });
        Ok(Settings {
            choices,
            conventions: Conventions {
                decimal: self.decimal,
                ranges,
                extras,
                ..Conventions::default()
            },
            encoding: encoding.transpose()?,
            progress: self.progress.clone(),
        })
    }

    pub(crate) fn is_given(&self, kind: Kind) -> bool {
        self.inputs.iter().any(|(own, _)| *own == kind)
            || self.named_terminals.iter().any(|(own, _)| *own == kind)
    }

    /// Whether the problem has terminals or sources, if anything says so.
    fn terminal_kind(&self, networks: &[Document]) -> Result<Option<Kind>, Message> {
        let both = [Kind::Terminals, Kind::Sources].into_iter();
        let mut kinds: Vec<Kind> = both.clone().filter(|&kind| self.is_given(kind)).collect();
        if kinds.is_empty() {
            kinds.extend(
                both.filter(|&kind| networks.iter().any(|document| document.table(kind).is_some())),
            );
        }
        match kinds[..] {
            [_, _] => Err(Message::new("a problem has terminals or sources, not both")),
            _ => Ok(kinds.pop()),
        }
    }
}

/// All that the inputs say.
pub(crate) struct Assembly {
    pub(crate) draft: Draft,
    pub(crate) accounts: Vec<Account>,
    pub(crate) settings: Settings,
    pub(crate) notes: Vec<Message>,
    /// Whether the network is a workbook, which may hold every table.
    pub(crate) has_sheets: bool,
    /// What the series of a folder say.
    pub(crate) folder: FolderTime,
}

/// The tables of all inputs, the network's first.
struct Tables<'a> {
    options: &'a Options,
    networks: Vec<Document>,
    /// Each with its kind, and if it has arcs its place among the networks.
    tables: Vec<(Kind, Table, usize)>,
    terminal_kind: Option<Kind>,
}

impl Assembly {
    /// Finds each field's range too, if `ranges`.
    pub(crate) fn read(options: &Options, ranges: bool) -> Result<Self, ReadError> {
        let (mut settings, mut opening) = (options.settings(ranges)?, Log::default());
        let mut tables = Tables::open(options, &settings, &mut opening)?;
        loop {
            let (mut log, mut accounts) = (opening.clone(), Vec::new());
            let draft = tables.read(&mut settings, &mut accounts, &mut log);
            let mut is_settled = true;
            for ((_, table, _), account) in tables.tables.iter_mut().zip(&mut accounts) {
                is_settled &= account.misfits.is_empty();
                table.misfits.append(&mut account.misfits);
            }
            if is_settled {
                let draft = draft?;
                note_accounts(&mut accounts, &mut log);
                settings.choices.unread().for_each(|note| log.note(note));
                note_unfiltered(&accounts, &settings.choices, &mut log);
                note_doubts(&draft, &accounts, &mut log);
                note_strays(&accounts, settings.conventions.unit.as_deref(), &mut log);
                note_marks(accounts.iter().map(|account| &account.marks), &mut log);
                note_one_way(&draft, options.wording, &mut log);
                log.check()?;
                let has_sheets = tables.networks.iter().any(|document| !document.sheets.is_empty());
                let folder = tables
                    .networks
                    .into_iter()
                    .find_map(|document| document.time)
                    .unwrap_or_default();
                return Ok(Self {
                    draft,
                    accounts,
                    settings,
                    notes: log.notes,
                    has_sheets,
                    folder,
                });
            }
        }
    }
}

impl<'a> Tables<'a> {
    fn open(options: &'a Options, settings: &Settings, log: &mut Log) -> Result<Self, ReadError> {
        let open = |kind: Kind, log: &mut Log| -> Vec<Document> {
            let inputs = options.inputs.iter().filter(|(own, _)| *own == kind);
            inputs.filter_map(|(_, input)| settings.open(input, kind, log)).collect()
        };
        let networks = open(Kind::Network, log);
        log.check()?;
        if networks.is_empty() {
            return Err(Message::new("no network is given").into());
        }
        let terminal_kind = options.terminal_kind(&networks)?;
        let (mut tables, mut sheets) = (Vec::new(), Vec::new());
        let stores =
            settings.choices.purposes.contains(&Purpose::Simulation).then_some(Kind::Stores);
        for kind in
            [Some(Kind::Network), Some(Kind::Commodities), terminal_kind, Some(Kind::Nodes), stores]
                .into_iter()
                .flatten()
        {
            let is_replaced = kind != Kind::Network && options.is_given(kind);
            let given = if is_replaced { open(kind, log) } else { Vec::new() };
            for (place, document) in
                networks.iter().enumerate().filter(|_| !is_replaced).chain(given.iter().enumerate())
            {
                let own = document.tables.iter().filter(|(own, _)| *own == kind);
                tables.extend(own.map(|(_, table)| (kind, table.clone(), place)));
                sheets.extend(document.sheets.iter().cloned());
            }
        }
        log.check()?;
        if let Some(first) = tables.iter().position(|(kind, ..)| *kind == Kind::Nodes)
            && options.is_given(Kind::Nodes)
        {
            let lists = networks.iter().filter_map(|document| document.listed_nodes.clone());
            let beside_given = |mut list: Table| {
                list.takes_choices = false;
                (Kind::Nodes, list, 0)
            };
            tables.splice(first..first, lists.map(beside_given));
        }
        for (kind, table, _) in &mut tables {
            table.needs_capacity = *kind == Kind::Network && options.missing_capacity.is_none();
        }
        note_displaced(&networks, options, log);
        note_turned_links(&networks, options, log);
        note_unread(&tables, sheets, &settings.choices, log);
        Ok(Self { options, networks, tables, terminal_kind })
    }

    fn bind(&self, choices: &Choices, log: &mut Log) -> Result<Vec<Bound>, ReadError> {
        let bind = |(kind, table, _): &(Kind, Table, usize)| {
            let alike =
                self.tables.iter().filter(|(own, table, _)| own == kind && table.takes_choices);
            let all: Vec<Table> = alike.map(|(_, table, _)| table.clone()).collect();
            let bound = if table.takes_choices {
                Bound::new(table, *kind, &choices.among(table, &all), log)?
            } else {
                let rest = table.clone().beside(&all, choices);
                Bound::new(&rest, *kind, &choices.without_columns_or_rows(), log)?
            };
            if *kind == Kind::Nodes
                && bound.uses.len() == 1
                && self.options.is_given(*kind)
                && table.takes_choices
            {
                log.error(table.message(table.header_line, bound.lacks(Field::Capacity)));
            }
            Some(bound)
        };
        let bounds: Vec<Bound> = self.tables.iter().filter_map(bind).collect();
        let ranked = bounds
            .iter()
            .filter(|bound| bound.kind == Kind::Commodities)
            .map(|bound| bound.has(Field::Priority));
        if ranked.clone().any(|is| is) && !ranked.clone().all(|is| is) {
            log.error(Message::new(
                "some tables of commodities have priorities, and others do not",
            ));
        }
        log.check().map(|()| bounds)
    }

    /// Reads the tables in their order, as far as errors allow, with an account of each.
    fn read(
        &self,
        settings: &mut Settings,
        accounts: &mut Vec<Account>,
        log: &mut Log,
    ) -> Result<Draft, ReadError> {
        let (options, mut bounds) = (self.options, self.bind(&settings.choices, log)?);
        // A PyPSA folder's series and costs go with its megawatts, so all else is converted to those.
        let has_folder = self.networks.iter().any(|document| document.time.is_some());
        let unit = if has_folder { Some("MW".into()) } else { common_unit(&bounds) };
        let converted = bounds.iter().find_map(|bound| bound.converted_header(unit.as_ref()?));
        settings.conventions.converted = converted.map(String::from);
        settings.conventions.unit = unit;
        let mut prices = bounds.iter().filter_map(|bound| unit_of(bound.header(Field::Cost)?));
        settings.conventions.price = prices.next().map(String::from);
        settings.conventions.has_totals = options.purposes.contains(&Purpose::Travel);
        settings.conventions.clock = Clock::new(&bounds, settings.conventions.unit.as_deref());
        let conventions = &settings.conventions;
        let others =
            bounds.split_off(bounds.iter().filter(|bound| bound.kind == Kind::Network).count());
        let most = |count: fn(&Document) -> u64| self.networks.iter().map(count).max().unwrap_or(0);

        let (mut network, mut listed) = (NetworkDraft::new(), None);
        network.numbered_nodes = most(|document| document.numbered_nodes);
        for (bound, &(.., place)) in bounds.into_iter().zip(&self.tables) {
            let document = &self.networks[place];
            if listed.replace(place) != Some(place) {
                document.listed_nodes.iter().for_each(|nodes| network.list_nodes(nodes, log));
            }
            let options = ArcOptions {
                conventions,
                undirected: options.undirected,
                missing_capacity: options.missing_capacity.as_ref(),
                two_way: bound.table.two_way,
                unlimited_by_default: document.unlimited_by_default,
                is_graph: document.is_graph,
            };
            accounts.push(network.read_arcs(bound, &options, log));
        }
        log.check()?;
        let lists = Vec::from_iter(
            self.networks.iter().filter_map(|document| document.listed_nodes.as_ref()),
        );
        network.close_arcs(&lists, log);
        if self.networks.len() > 1 {
            note_joins(&lists, &network, log);
        }

        let mut parts = Parts::new(network, self.terminal_kind);
        accounts.extend(others.into_iter().map(|bound| parts.read(bound, conventions, log)));
        for (kind, name) in &options.named_terminals {
            let option = if *kind == Kind::Sources { "source" } else { "terminal" };
            parts.add_terminal(name, &options.wording.option(option), log);
        }
        log.check()?;
        Ok(parts.finish(most(|document| document.first_through_node))?)
    }
}

/// The commodities' unit, or else the first that any amount has.
fn common_unit(bounds: &[Bound]) -> Option<String> {
    let units = bounds.iter().filter(|bound| bound.kind != Kind::Stores).filter_map(|bound| {
        let unit = bound.unit()?;
        Some(((!is_known(unit), bound.kind != Kind::Commodities), unit))
    });
    units.min_by_key(|entry| entry.0).map(|(_, unit)| unit.into())
}
