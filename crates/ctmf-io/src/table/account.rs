//! What became of each column and row of a table, and the notes that say so.

use std::collections::{BTreeSet, HashSet};

use ctmf_graph::Amount;

use super::survey::LeftOut;
use super::{Basis, Bound, Marks, Tally, Use};
use crate::Message;
use crate::error::{Log, counted, listed, quoted};

/// What a column did to a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Closes,
    Multiplies,
    Reverses,
    ReversesUndirected,
    OpensBothWays,
    TurnsOneWay,
    StaysTwoWay,
    Weighs,
    Unlimits,
    Supplies,
    LacksLowerBound,
    CostsNothing,
    LooksLikeShare,
    LacksValve,
    LacksFailure,
    LacksRepair,
}

impl Effect {
    fn describe(self, rows: &str) -> String {
        const BY_OUTAGE: &str = "where only an outage counts, and is drawn anew in each period";
        match self {
            Self::Closes => format!("puts {rows} out of service"),
            Self::Multiplies => format!("multiplies {rows}"),
            Self::Reverses => format!("gives {rows} a reverse capacity"),
            Self::ReversesUndirected => format!(
                "runs against the order in which the graph lists the ends of {rows}, which an undirected graph need not have kept"
            ),
            Self::OpensBothWays => format!("makes {rows} two-way"),
            Self::TurnsOneWay => format!(
                "makes {rows} one-way, in the order in which the graph lists the ends, which an undirected graph need not have kept"
            ),
            Self::StaysTwoWay => {
                format!("is false in {rows}, yet an undirected edge stays two-way")
            }
            Self::CostsNothing => format!("is blank in {rows}, which counts as 0"),
            Self::LooksLikeShare => {
                format!("is a percentage in {rows}, yet is taken as an amount: 50% as 0.5")
            }
            Self::LacksValve => {
                format!("is CV in {rows}, which counts as open, and does not make an arc one-way")
            }
            Self::LacksFailure => {
                format!("has no time to failure beside it in {rows}, {BY_OUTAGE}")
            }
            Self::LacksRepair => format!("is blank in {rows}, {BY_OUTAGE}"),
            Self::Weighs => format!("is the weight of {rows}"),
            Self::Unlimits => format!("is 0 in {rows}, which as in MATPOWER means unlimited"),
            Self::Supplies => format!("is negative in {rows}, which is taken as a supply"),
            Self::LacksLowerBound => {
                format!("is above 0 in {rows}, but ctmf does not model lower bounds")
            }
        }
    }

    /// Whether a user who named the column has to expect this.
    fn is_plain(self) -> bool {
        matches!(
            self,
            Self::Closes | Self::Multiplies | Self::Reverses | Self::OpensBothWays | Self::Weighs
        )
    }
}

/// A column that holds a field.
#[derive(Clone, Debug)]
pub(crate) struct FieldAccount {
    pub(crate) used: Use,
    pub(crate) header: String,
    /// What was done about its unit.
    conversion: Option<String>,
    effects: Vec<(Effect, usize)>,
    pub(crate) range: Option<[Amount; 2]>,
}

impl FieldAccount {
    pub(super) fn new(used: Use, header: &str, conversion: Option<String>) -> Self {
        Self { used, header: header.into(), conversion, effects: Vec::new(), range: None }
    }

    pub(super) fn count(&mut self, effect: Effect) {
        match self.effects.iter_mut().find(|own| own.0 == effect) {
            Some((_, rows)) => *rows += 1,
            None => self.effects.push((effect, 1)),
        }
    }

    pub(super) fn include(&mut self, number: &Amount) {
        let [least, most] = self.range.get_or_insert_with(|| [number.clone(), number.clone()]);
        *least = number.min(least).clone();
        *most = number.max(most).clone();
    }

    /// What it did in a table of `rows`; unless `all`, only what the user did not ask for.
    pub(crate) fn effects(&self, rows: usize, all: bool) -> Vec<String> {
        let is_news =
            |effect: Effect| all || self.used.basis != Basis::Stated || !effect.is_plain();
        let effects = self.effects.iter().filter(|(effect, _)| is_news(*effect));
        let effects = effects.map(|(effect, count)| {
            effect.describe(&format!("{count} of {}", counted(rows, "row")))
        });
        self.conversion(rows).into_iter().chain(effects).collect()
    }

    fn conversion(&self, rows: usize) -> Option<String> {
        Some(format!("{} ({})", self.conversion.as_ref()?, counted(rows, "row")))
    }
}

/// A table as it was read.
#[derive(Clone)]
pub(crate) struct Account {
    pub(crate) bound: Bound,
    /// The rows that count, the inactive among them.
    pub(crate) rows: usize,
    pub(crate) inactive: usize,
    pub(crate) filtered: usize,
    /// The names of rows that are no item of this kind, as they are filtered or are supplies.
    pub(crate) dropped_names: Vec<Box<str>>,
    /// The groups that have rows which are filtered.
    pub(crate) thinned_groups: BTreeSet<String>,
    /// The rows with nothing in this table's own columns.
    pub(crate) empty: Tally,
    /// The cells that held lists.
    pub(super) lists: usize,
    pub(crate) marks: Marks,
    pub(crate) fields: Vec<FieldAccount>,
    pub(crate) left_out: Vec<LeftOut>,
    /// The columns that have turned out not to fit their fields.
    pub(crate) misfits: Vec<(usize, Message)>,
}

impl Account {
    pub(super) fn new(bound: &Bound) -> Self {
        Self {
            bound: bound.clone(),
            rows: 0,
            inactive: 0,
            filtered: 0,
            dropped_names: Vec::new(),
            thinned_groups: BTreeSet::new(),
            empty: Tally::default(),
            lists: 0,
            marks: Marks::default(),
            fields: Vec::new(),
            left_out: Vec::new(),
            misfits: Vec::new(),
        }
    }

    /// What to say if the conditions kept every row or none, which a slip in a value would do.
    pub(crate) fn doubt_of_filters(&self) -> Option<Message> {
        const SHOWN: usize = 12;
        let (bound, table) = (&self.bound, &self.bound.table);
        let keeps_none = self.rows == 0 && self.filtered > 0;
        let drops_none = self.filtered == 0 && bound.filters.iter().all(|filter| !filter.1.equal);
        let (column, filter) = bound.filters.first().filter(|_| keeps_none || drops_none)?;
        let mut values = BTreeSet::new();
        // The main pass has reported whatever is wrong with the rows.
        _ = table.for_each(&mut Log::default(), |row, _| {
            if values.len() <= SHOWN {
                values.insert(quoted(&row.get(*column).text()));
            }
        });
        let more = (values.len() > SHOWN).then(|| "more".into());
        let values = listed(values.into_iter().take(SHOWN).chain(more));
        let (option, header) = (bound.wording.option("where"), quoted(&filter.header));
        let outcome = if keeps_none { "keeps no row" } else { "leaves out no row" };
        Some(table.message(0, format!("{option} {outcome}; {header} has {values}")))
    }

    fn note_effects(&self, log: &mut Log) {
        let mut effects: Vec<String> = Vec::new();
        for field in &self.fields {
            let own = if self.bound.table.is_standard {
                Vec::from_iter(field.conversion(self.rows))
            } else {
                field.effects(self.rows, false)
            };
            let name = match &*field.header {
                "" => format!("column {}", field.used.column + 1),
                header => quoted(header),
            };
            effects.extend(own.iter().map(|effect| format!("{name} {effect}")));
        }
        if self.lists > 0 {
            effects
                .push(format!("the least is taken of {} of numbers", counted(self.lists, "list")));
        }
        if let Tally { count: count @ 1.., line } = self.empty {
            let (rows, name) = (counted(count, "row"), self.bound.kind.name());
            effects.push(format!(
                "{rows} with nothing in the {name} columns left out, from line {line} on"
            ));
        }
        if !effects.is_empty() {
            log.note(self.bound.table.message(0, effects.join("; ")));
        }
    }

    fn note_left_out(&self, log: &mut Log) {
        /// Enough to tell what kind of table it is, in about two lines.
        const SHOWN: usize = 8;
        let mut doubtful: Vec<_> =
            self.left_out.iter().filter(|column| column.could_matter).collect();
        doubtful.sort_by_key(|column| column.remark.is_none());
        let describe = |column: &&LeftOut| match &column.remark {
            Some(remark) => format!("{} ({remark})", quoted(&column.name)),
            None => quoted(&column.name),
        };
        let check = match self.bound.wording {
            crate::Wording::Command => "ctmf check",
            crate::Wording::Python => "ctmf.check",
        };
        let more = doubtful.len().saturating_sub(SHOWN);
        let more = (more > 0).then(|| format!("{more} more that {check} lists"));
        if !doubtful.is_empty() {
            let columns = listed(doubtful.iter().take(SHOWN).map(describe).chain(more));
            log.note(self.bound.table.message(0, format!("left out, and could matter: {columns}")));
        }
    }
}

/// Notes what each table's columns did, and which were left out. Where one input gives several
/// tables, a column is left out only if none uses it, and is listed once.
pub(crate) fn note_accounts(accounts: &mut [Account], log: &mut Log) {
    let key = |account: &Account, column: usize| {
        let table = &account.bound.table;
        (
            table.name.clone(),
            table.list,
            table.headers.len(),
            table.headers.get(column).cloned(),
            column,
        )
    };
    let used = accounts.iter().flat_map(|account| {
        let filters = account.bound.filters.iter().map(|filter| filter.0);
        let columns = account.fields.iter().map(|field| field.used.column).chain(filters);
        columns.map(move |column| key(account, column))
    });
    let mut listed: HashSet<_> = used.collect();
    for account in accounts {
        let left_out = std::mem::take(&mut account.left_out).into_iter();
        account.left_out = left_out.filter(|own| listed.insert(key(account, own.column))).collect();
        account.note_effects(log);
        account.note_left_out(log);
    }
}

/// Notes the columns of a profile whose units were converted.
pub(crate) fn note_conversions(account: &Account, log: &mut Log) {
    account.note_effects(log);
}
