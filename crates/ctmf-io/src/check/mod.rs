//! The model as it was read.

mod text;

use std::collections::BTreeMap;
use std::io::{self, Write};

use ctmf_graph::Amount;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::Purpose;
use crate::assembly::{Assembly, Options};
use crate::build::{Draft, Site, pieces, reached};
use crate::scenarios::targets::Targets;
use crate::table::Account;
use crate::{Message, ReadError};

/// What some inputs are taken to mean, with nothing solved. It displays as text for people.
///
/// ```
/// use ctmf_io::{Input, Loader};
///
/// let lines = Input::bytes("lines.csv", "from,to,capacity,in_service\na,b,5,0\n");
/// let check = Loader::new().network(lines).check()?;
/// assert!(check.to_string().contains("puts 1 of 1 row out of service"));
/// # Ok::<(), ctmf_io::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Check {
    model: Model,
    notes: Vec<Message>,
}

/// An amount as a JSON number with all its digits; `null` if unlimited.
#[derive(Clone, Debug, Default)]
struct Number(Amount);

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = if self.0.is_unlimited() { "null".into() } else { self.0.to_string() };
        RawValue::from_string(text).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

#[derive(Clone, Debug, Serialize)]
struct Model {
    format: u32,
    tables: Vec<TableCheck>,
    unit: Option<String>,
    nodes: usize,
    arcs: usize,
    commodities: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    terminals: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sources: Option<usize>,
    supply: Number,
    requirement: Number,
    pieces: Vec<Piece>,
    unreachable: Vec<Stranded>,
    notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct TableCheck {
    table: &'static str,
    input: String,
    rows: usize,
    inactive: usize,
    filtered: usize,
    empty: usize,
    fields: Vec<FieldCheck>,
    left_out: Vec<ColumnCheck>,
}

#[derive(Clone, Debug, Serialize)]
struct FieldCheck {
    field: &'static str,
    /// `None` where the format's own structure gives the field.
    column: Option<String>,
    unit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<[Number; 2]>,
    effects: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct ColumnCheck {
    column: String,
    holds: &'static str,
    could_matter: bool,
    remark: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize)]
struct Piece {
    /// Its first node.
    node: String,
    nodes: usize,
    supply: Number,
    requirement: Number,
}

#[derive(Clone, Debug, Serialize)]
struct Stranded {
    index: usize,
    name: String,
    node: String,
    requirement: Number,
}

impl Check {
    pub(crate) fn new(mut assembly: Assembly, options: &Options) -> Result<Self, ReadError> {
        let (mut notes, mut periods) = (std::mem::take(&mut assembly.notes), None);
        if !assembly.draft.terminals.is_empty() {
            let mut problem = assembly.draft.problem().map_err(Message::new)?;
            if assembly.settings.choices.purposes.contains(&Purpose::Simulation) {
                let index = assembly.draft.index.clone().into();
                let targets = Targets::new(problem.clone(), index, &assembly.accounts);
                let (timeline, is_timed) =
                    crate::time::read(&assembly, &problem, &targets, options, &mut notes)?;
                let period = options.time.period.unwrap_or(1);
                problem = timeline.period(period.wrapping_sub(1)).map_err(Message::new)?;
                periods = is_timed.then_some([timeline.periods(), period]);
            }
            let draft = &mut assembly.draft;
            draft
                .commodities
                .iter_mut()
                .zip(problem.commodities())
                .for_each(|(site, own)| site.amount = own.requirement());
            draft
                .terminals
                .iter_mut()
                .zip(problem.terminals())
                .for_each(|(site, own)| site.amount = own.capacity());
        }
        if let Some([periods, period]) = periods {
            notes.push(Message::new(format!(
                "the totals are those of period {period} of {periods}"
            )));
        }
        if let Err(lack) = crate::travel::read(&assembly, options, &mut notes) {
            notes.push(lack);
        }
        let Assembly { draft, accounts, settings, .. } = assembly;
        let total = |sites: &[Site]| Number(sites.iter().map(|site| &site.amount).sum());
        let model = Model {
            format: 1,
            tables: accounts.iter().map(TableCheck::of).collect(),
            unit: settings.conventions.unit,
            nodes: draft.index.names.len(),
            arcs: draft.network.arcs().len(),
            commodities: draft.commodities.len(),
            terminals: (!draft.has_sources).then_some(draft.terminals.len()),
            sources: draft.has_sources.then_some(draft.terminals.len()),
            supply: total(&draft.terminals),
            requirement: total(&draft.commodities),
            pieces: Piece::all(&draft),
            unreachable: if draft.terminals.is_empty() {
                Vec::new()
            } else {
                Stranded::all(&draft)
            },
            notes: notes.iter().map(Message::to_string).collect(),
        };
        Ok(Self { model, notes })
    }

    /// The notes that solving these inputs would give.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// Writes all of it as JSON, which `docs/command.md` describes.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        // serde_json lets through some characters that a terminal obeys.
        let text = serde_json::to_string_pretty(&self.model)?;
        let is_safe = |c: char| {
            c == '\n' || crate::printable(c.encode_utf8(&mut [0; 4])).len() == c.len_utf8()
        };
        let escaped = text
            .chars()
            .map(|c| if is_safe(c) { c.into() } else { format!("\\u{:04x}", u32::from(c)) });
        writeln!(out, "{}", escaped.collect::<String>())
    }
}

impl TableCheck {
    fn of(account: &Account) -> Self {
        let fields = account.fields.iter().map(|field| FieldCheck {
            field: field.used.field.name(),
            column: Some(field.header.clone()).filter(|header| !header.is_empty()),
            unit: account.bound.unit_of(field.used).map(String::from),
            range: field.range.clone().map(|range| range.map(Number)),
            effects: field.effects(account.rows, true),
        });
        let left_out = account.left_out.iter().map(|column| ColumnCheck {
            column: column.name.clone(),
            holds: column.holds.name(),
            could_matter: column.could_matter,
            remark: column.remark.clone(),
        });
        let filters = account.bound.filters.iter().map(|(_, filter)| FieldCheck {
            field: "where",
            column: Some(filter.header.clone()),
            unit: None,
            range: None,
            effects: vec![format!(
                "{} {}",
                if filter.equal { "keeps" } else { "leaves out" },
                filter.value
            )],
        });
        Self {
            table: account.bound.kind.name(),
            input: account.bound.table.name.clone(),
            rows: account.rows,
            inactive: account.inactive,
            filtered: account.filtered,
            empty: account.empty.count,
            fields: fields.chain(filters).collect(),
            left_out: left_out.collect(),
        }
    }
}

impl Piece {
    /// The largest first.
    fn all(draft: &Draft) -> Vec<Self> {
        let (piece_of, mut all) = (pieces(draft), BTreeMap::<usize, Self>::new());
        for &first in &piece_of {
            let new = || Self { node: draft.index.names.get(first).into(), ..Self::default() };
            all.entry(first).or_insert_with(new).nodes += 1;
        }
        for site in &draft.terminals {
            all.entry(piece_of[site.node]).or_default().supply.0 += &site.amount;
        }
        for site in &draft.commodities {
            all.entry(piece_of[site.node]).or_default().requirement.0 += &site.amount;
        }
        let mut all: Vec<Self> = all.into_values().collect();
        all.sort_by_key(|piece| std::cmp::Reverse(piece.nodes));
        all
    }
}

impl Stranded {
    fn all(draft: &Draft) -> Vec<Self> {
        let is_reached = reached(draft, false);
        let sites = draft.commodities.iter().enumerate();
        let stranded = sites.filter(|(_, site)| !is_reached[site.node] && !site.amount.is_zero());
        let describe = |(index, site): (usize, &Site)| Self {
            index,
            name: draft.name_of(site),
            node: draft.index.names.get(site.node).into(),
            requirement: Number(site.amount.clone()),
        };
        stranded.map(describe).collect()
    }
}
