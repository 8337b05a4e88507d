//! Putting a problem together from its inputs.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use ctmf_graph::{Amount, Problem};
use encoding_rs::Encoding;

use crate::build::{ArcOptions, NodeIndex, Parts, Places, read_network};
use crate::error::{Log, quoted};
use crate::formats::{self, Document};
use crate::source::Source;
use crate::table::{Bound, Cell, Choices, DecimalMark, Field, Kind, Table};
use crate::{Input, Message, ReadError, ScenarioFile};

/// The inputs of a problem, and how to read them. Messages call each option by the flag that the
/// `ctmf` command has for it.
///
/// A network input may hold other tables too, as workbooks, DIMACS and ctmf's own JSON do. Those
/// count unless the same table is given here.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    inputs: Vec<(Kind, Input)>,
    named_outlets: Vec<(Kind, String)>,
    columns: Vec<(String, String)>,
    undirected: bool,
    missing_capacity: Option<Amount>,
    decimal: Option<DecimalMark>,
    encoding: Option<String>,
    progress: Arc<AtomicU64>,
}

impl Loader {
    /// A loader without inputs.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, kind: Kind, input: Input) -> Self {
        self.inputs.push((kind, input));
        self
    }

    /// Adds arcs. Several inputs make one network, joined at nodes of the same name.
    pub fn network(self, input: Input) -> Self {
        self.with(Kind::Network, input)
    }

    /// Adds a table of commodities.
    pub fn commodities(self, input: Input) -> Self {
        self.with(Kind::Commodities, input)
    }

    /// Adds a table of terminals.
    pub fn terminals(self, input: Input) -> Self {
        self.with(Kind::Terminals, input)
    }

    /// Adds a table of sources.
    pub fn sources(self, input: Input) -> Self {
        self.with(Kind::Sources, input)
    }

    /// Adds a table of node capacities.
    pub fn nodes(self, input: Input) -> Self {
        self.with(Kind::Nodes, input)
    }

    /// Adds an unlimited terminal.
    pub fn terminal(mut self, node: impl Into<String>) -> Self {
        self.named_outlets.push((Kind::Terminals, node.into()));
        self
    }

    /// Adds an unlimited source.
    pub fn source(mut self, node: impl Into<String>) -> Self {
        self.named_outlets.push((Kind::Sources, node.into()));
        self
    }

    /// Takes `field`, such as `network.capacity`, from the column or attribute called `header`.
    /// An empty header leaves the field out.
    pub fn column(mut self, field: impl Into<String>, header: impl Into<String>) -> Self {
        self.columns.push((field.into(), header.into()));
        self
    }

    /// Sets whether every arc is two-way, whatever its input says.
    pub fn undirected(self, undirected: bool) -> Self {
        Self { undirected, ..self }
    }

    /// Gives arcs without a capacity this one. Otherwise they are an error.
    pub fn missing_capacity(self, capacity: Amount) -> Self {
        Self { missing_capacity: Some(capacity), ..self }
    }

    /// Settles numbers like `1,234` in tables whose other numbers do not.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// Sets the encoding of text that is not UTF-8 and does not name its own, by a label such as
    /// `windows-1250` or `shift_jis`.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self { encoding: Some(label.into()), ..self }
    }

    /// Adds the number of bytes read to `counter`, as they are read.
    pub fn progress(self, counter: Arc<AtomicU64>) -> Self {
        Self { progress: counter, ..self }
    }

    /// Reads the problem.
    ///
    /// # Errors
    /// If an input cannot be read, is ambiguous, or is not a valid part of the problem.
    pub fn load(self) -> Result<Loaded, ReadError> {
        let mut log = Log::default();
        let settings = self.settings()?;
        let networks = self.inputs.iter().filter(|(kind, _)| *kind == Kind::Network);
        let networks: Vec<Document> =
            networks.filter_map(|(kind, input)| settings.read(input, *kind, &mut log)).collect();
        log.check()?;
        if networks.is_empty() {
            return Err(Message::new("no network is given").into());
        }
        let options = ArcOptions {
            choices: &settings.choices,
            decimal: self.decimal,
            undirected: self.undirected,
            missing_capacity: self.missing_capacity.as_ref(),
        };
        let (network, end_headers) = read_network(&networks, &options, &mut log);
        log.check()?;

        let most = |count: fn(&Document) -> u64| networks.iter().map(count).max().unwrap_or(0);
        let node_lists =
            networks.iter().filter_map(|document| document.listed_nodes.clone()).collect();
        let mut parts =
            Parts::new(network, most(|document| document.numbered_nodes), node_lists, self.decimal);
        let outlets = self.outlet_kind(&networks)?;
        for kind in [Kind::Commodities, outlets, Kind::Nodes] {
            let tables = self.tables(kind, &networks, &settings, &mut log);
            if tables.is_empty() {
                settings.note_absent(kind, &mut log);
            }
            let bounds: Vec<Bound> = tables
                .iter()
                .filter_map(|table| Bound::new(table, kind, &settings.choices, &mut log))
                .collect();
            let ranked = |bound: &Bound| bound.has(Field::Priority);
            if bounds.iter().any(ranked) && !bounds.iter().all(ranked) {
                log.error(Message::new(
                    "some tables of commodities have priorities, and others do not",
                ));
            }
            let gives_all_outlets =
                kind == outlets && bounds.len() == 1 && self.named_outlets.is_empty();
            for bound in &bounds {
                if parts.read(bound, &mut log) == Some(0) && gives_all_outlets {
                    log.error(
                        bound.table.message(0, format!("the table lists no {}", kind.name())),
                    );
                }
            }
        }
        let other = if outlets == Kind::Sources { Kind::Terminals } else { Kind::Sources };
        settings.note_absent(other, &mut log);
        let flag = if outlets == Kind::Sources { "--source" } else { "--terminal" };
        self.named_outlets.iter().for_each(|(_, name)| parts.add_outlet(name, flag, &mut log));
        log.check()?;

        let (problem, index, places) =
            parts.finish(outlets == Kind::Sources, most(|document| document.first_through_node))?;
        Ok(Loaded {
            problem,
            index: Arc::new(index),
            places,
            notes: log.notes,
            end_headers,
            settings,
        })
    }

    fn settings(&self) -> Result<Settings, Message> {
        let mut choices = Choices::default();
        self.columns.iter().try_for_each(|(field, header)| choices.add(field, header))?;
        if self.missing_capacity.as_ref().is_some_and(Amount::is_negative) {
            return Err(Message::new("--missing-capacity is negative"));
        }
        let encoding = self.encoding.as_ref().map(|label| {
            let spellings = [label.clone(), label.replace('-', "")];
            let known = spellings
                .iter()
                .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
            known.ok_or_else(|| {
                Message::new(format!(
                    "--encoding: {} is not a known encoding, such as windows-1250",
                    quoted(label)
                ))
            })
        });
        Ok(Settings {
            choices,
            decimal: self.decimal,
            encoding: encoding.transpose()?,
            progress: self.progress.clone(),
        })
    }

    fn is_given(&self, kind: Kind) -> bool {
        self.inputs.iter().any(|(own, _)| *own == kind)
            || self.named_outlets.iter().any(|(own, _)| *own == kind)
    }

    /// Whether the problem has terminals or sources.
    fn outlet_kind(&self, networks: &[Document]) -> Result<Kind, Message> {
        let both = [Kind::Terminals, Kind::Sources];
        let mut kinds: Vec<Kind> = both.into_iter().filter(|&kind| self.is_given(kind)).collect();
        if kinds.is_empty() {
            kinds
                .extend(both.into_iter().filter(|&kind| {
                    networks.iter().any(|document| document.table(kind).is_some())
                }));
        }
        match kinds[..] {
            [kind] => Ok(kind),
            [] => Err(Message::new(
                "no terminal is given: add --terminal NODE or --terminals FILE, or for flow from a common source --source NODE or --sources FILE",
            )),
            _ => Err(Message::new("a problem has terminals or sources, not both")),
        }
    }

    fn tables(
        &self,
        kind: Kind,
        networks: &[Document],
        settings: &Settings,
        log: &mut Log,
    ) -> Vec<Table> {
        if self.is_given(kind) {
            let inputs = self.inputs.iter().filter(|(own, _)| *own == kind);
            return inputs
                .filter_map(|(_, input)| settings.read(input, kind, log)?.table(kind).cloned())
                .collect();
        }
        let tables: Vec<Table> =
            networks.iter().filter_map(|document| document.table(kind).cloned()).collect();
        if tables.is_empty() && kind == Kind::Commodities {
            log.error(Message::new("no commodities are given: add --commodities FILE"));
        }
        tables
    }
}

/// The checked options that every input is read with.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) choices: Choices,
    pub(crate) decimal: Option<DecimalMark>,
    encoding: Option<&'static Encoding>,
    progress: Arc<AtomicU64>,
}

impl Settings {
    /// Says so if a column is chosen for the `kind` table, which the problem does not have.
    fn note_absent(&self, kind: Kind, log: &mut Log) {
        if self.choices.mentions(kind) {
            let name = kind.name();
            log.note(Message::new(format!(
                "--column is ignored for {name}: there is no such table"
            )));
        }
    }

    pub(crate) fn read(&self, input: &Input, kind: Kind, log: &mut Log) -> Option<Document> {
        let source = Source::new(input.clone(), self.encoding, self.progress.clone());
        let document = formats::read(&source, kind, &self.choices, log);
        log.keep(document)
    }
}

/// A problem that was read, and what is known of where it came from.
#[derive(Clone, Debug)]
pub struct Loaded {
    problem: Problem,
    pub(crate) index: Arc<NodeIndex>,
    places: Places,
    notes: Vec<Message>,
    end_headers: Vec<String>,
    pub(crate) settings: Settings,
}

impl Loaded {
    /// The problem. Its arcs, commodities and terminals are in input order.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What the user should be told: each thing assumed or ignored.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// The node called `name`.
    pub fn node(&self, name: &str) -> Option<usize> {
        let node = self.index.find(&self.problem.model().graph.node_names, Cell::Text(name))?;
        Some(node as usize)
    }

    /// The headers of the columns that the arcs' nodes were read from.
    #[doc(hidden)]
    pub fn end_headers(&self) -> &[String] {
        &self.end_headers
    }

    /// `text` as a message that points to a commodity's row, if one is given and exists.
    #[doc(hidden)]
    pub fn about_commodity(
        &self,
        commodity: Option<usize>,
        text: impl std::fmt::Display,
    ) -> Message {
        match commodity.and_then(|commodity| self.places.get(commodity)) {
            Some((file, line)) => Message::about(file, text).on_line(*line),
            None => Message::new(text),
        }
    }

    /// Opens a table of scenarios for this problem, with the same options.
    ///
    /// # Errors
    /// If the input is no such table. A bad change is no error here, but makes its scenario fail.
    pub fn scenarios(&self, input: Input) -> Result<ScenarioFile, ReadError> {
        ScenarioFile::open(self, &input)
    }
}
