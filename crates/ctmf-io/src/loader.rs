//! Putting a problem together from its inputs.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use ctmf_graph::Amount;

use crate::assembly::{Assembly, Options};
use crate::error::Log;
use crate::table::{Bound, DecimalMark, Kind, Purpose};
use crate::time::Change;
use crate::{Check, Input, Loaded, ReadError, Wording};

/// The inputs of a problem, and how to read them. The crate's first page has an example.
///
/// A network input may hold other tables too, as workbooks, DIMACS and ctmf's own JSON do. Those
/// count unless the same table is given here.
///
/// ```
/// use ctmf_io::{Input, Loader};
///
/// let loader = Loader::new().network(Input::bytes("pipes.csv", "from,to,capacity\nwell,farm,4\n"));
/// let loaded = loader.commodities(Input::bytes("farms.csv", "node\nfarm\n")).source("well").load()?;
/// assert_eq!(loaded.problem().commodity_name(0), "farm");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader(Options);

impl Loader {
    /// A loader without inputs.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, kind: Kind, input: Input) -> Self {
        self.0.inputs.push((kind, input));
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

    /// Adds a table of stores.
    pub fn stores(self, input: Input) -> Self {
        self.with(Kind::Stores, input)
    }

    /// Adds a table with a row for each period, whose columns replace amounts of one `kind`:
    /// `requirement`, `source`, `terminal`, `arc` or `node`.
    pub fn profile(mut self, kind: impl Into<String>, input: Input) -> Self {
        self.0.time.changes.push((kind.into(), Change::Profile(input)));
        self
    }

    /// Adds such a table whose columns multiply them, after any profile.
    pub fn scale(mut self, kind: impl Into<String>, input: Input) -> Self {
        self.0.time.changes.push((kind.into(), Change::Scale(input)));
        self
    }

    /// Multiplies all amounts of one `kind`, in every period.
    pub fn scale_by(mut self, kind: impl Into<String>, factor: Amount) -> Self {
        self.0.time.changes.push((kind.into(), Change::Factor(factor)));
        self
    }

    /// Sets how long a period, or a step of an evacuation, lasts.
    pub fn step(mut self, step: Amount) -> Self {
        self.0.time.step = Some(step);
        self
    }

    /// Sets the travel time that a capacity is the rate for. Unless set, it follows from the units in
    /// the headers, and is otherwise 1, or for TNTP 60.
    pub fn per(mut self, per: Amount) -> Self {
        self.0.time.per = Some(per);
        self
    }

    /// Sets the number of periods, which cuts longer profiles short.
    pub fn periods(mut self, periods: usize) -> Self {
        self.0.time.periods = Some(periods);
        self
    }

    /// Makes the problem that of one period, counted from 1, without stores.
    pub fn period(mut self, period: usize) -> Self {
        self.0.time.period = Some(period);
        self
    }

    /// Also reads what `purpose` needs.
    pub fn purpose(mut self, purpose: Purpose) -> Self {
        self.0.purposes.push(purpose);
        self
    }

    /// Adds an unlimited terminal.
    pub fn terminal(mut self, node: impl Into<String>) -> Self {
        self.0.named_terminals.push((Kind::Terminals, node.into()));
        self
    }

    /// Adds an unlimited source.
    pub fn source(mut self, node: impl Into<String>) -> Self {
        self.0.named_terminals.push((Kind::Sources, node.into()));
        self
    }

    /// Takes `field`, such as `network.capacity`, from the column or attribute called `header`.
    /// An empty header leaves the field out.
    pub fn column(mut self, field: impl Into<String>, header: impl Into<String>) -> Self {
        self.0.columns.push((field.into(), header.into()));
        self
    }

    /// Keeps only the rows that meet `condition`, such as `network.year=2040` or
    /// `sources.fuel!=coal`. A row must meet all conditions, but any one of those that ask for
    /// values of the same column.
    pub fn filter(mut self, condition: impl Into<String>) -> Self {
        self.0.conditions.push(condition.into());
        self
    }

    /// Sets whether every arc is two-way, whatever its input says.
    pub fn undirected(self, undirected: bool) -> Self {
        Self(Options { undirected, ..self.0 })
    }

    /// Gives arcs without a capacity this one. Otherwise they are an error.
    pub fn missing_capacity(self, capacity: Amount) -> Self {
        Self(Options { missing_capacity: Some(capacity), ..self.0 })
    }

    /// Settles numbers like `1,234` in tables whose other numbers do not.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self(Options { decimal: Some(mark), ..self.0 })
    }

    /// Sets the encoding of text that is not UTF-8 and does not name its own, by a label such as
    /// `windows-1250` or `shift_jis`.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self(Options { encoding: Some(label.into()), ..self.0 })
    }

    /// Sets how messages name these options. By default, they use the `ctmf` command's flags.
    pub fn wording(self, wording: Wording) -> Self {
        Self(Options { wording, ..self.0 })
    }

    /// Adds the number of bytes read to `counter`, as they are read.
    pub fn progress(self, counter: Arc<AtomicU64>) -> Self {
        Self(Options { progress: counter, ..self.0 })
    }

    /// Reads the problem, in time linear in the inputs.
    ///
    /// # Errors
    /// If an input cannot be read, is ambiguous, or is not a valid part of the problem.
    pub fn load(self) -> Result<Loaded, ReadError> {
        Loaded::new(Assembly::read(&self.0, false)?, &self.0)
    }

    /// Reads the inputs to show what they are taken to mean. They need not make a whole problem:
    /// a network alone will do.
    ///
    /// # Errors
    /// If an input cannot be read, is ambiguous, or is not valid.
    pub fn check(self) -> Result<Check, ReadError> {
        Check::new(Assembly::read(&self.0, true)?, &self.0)
    }

    /// Whether the conditions keep each row of the first table of arcs. Opens no other input.
    #[doc(hidden)]
    pub fn kept_arcs(self) -> Result<Vec<bool>, ReadError> {
        let (settings, kind) = (self.0.settings(false)?, Kind::Network);
        let (mut log, mut kept) = (Log::default(), Vec::new());
        let bound = self.0.inputs.iter().find(|own| own.0 == kind).and_then(|(_, input)| {
            let document = settings.open(input, kind, &mut log)?;
            Bound::new(document.table(kind)?, kind, &settings.choices, &mut log)
        });
        if let Some(bound) = bound {
            bound.table.for_each(&mut log, |row, _| kept.push(bound.keeps(row)))?;
        }
        log.check().map(|()| kept)
    }
}
