//! Rows that stand for one thing in several years or cases, and are about to be added up.

use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::error::{Log, quoted};
use crate::table::{Account, Field, Holds, Kind, Row, is_among, is_harmless, plain};

/// Headers that tell the versions of a row apart, whatever their values.
const VERSIONS: &str = "year yr jahr annee anno ano time timestamp date datetime day hour month week \
    period snapshot season quarter scenario case horizon vintage step timestep t";

/// Whether `text` is a year, a date or a time of day.
fn is_time(text: &str) -> bool {
    let runs: Vec<&str> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let is_year = |run: &&str| run.len() == 4 && ("1950".."2151").contains(run);
    match runs[..] {
        [only] => is_year(&only) && text.len() <= 6,
        [_, _, ..] => {
            text.contains(':') && text.len() <= 8
                || runs.iter().any(is_year) && text.contains(['-', '/'])
        }
        [] => false,
    }
}

/// A column that may tell repeated rows apart.
struct Suspect<'a> {
    column: usize,
    header: &'a str,
    /// The first value, and another that a repeat has.
    values: [Option<String>; 2],
    /// The hashes of its values, up to a few more than could be cases.
    kinds: HashSet<u64>,
    /// The repeats that differ in it from the first row of their kind.
    differing: usize,
    all_times: bool,
}

/// Says so if rows repeat an arc, a commodity or a terminal, and differ in a year, a time or a case.
/// `nodes` gives a key for the nodes of each row, and is asked only if need be.
pub(crate) fn note_repeats(account: &Account, nodes: impl FnOnce() -> Vec<u64>, log: &mut Log) {
    /// Years and scenarios are few. A column with more values describes the rows.
    const MOST_CASES: usize = 30;
    let (bound, table) = (&account.bound, &account.bound.table);
    let is_version =
        |header: &str| is_among(header, VERSIONS) || plain(header).ends_with("scenario");
    // When a line or a plant was built does not make it the same as another.
    let is_age = |header: &str| {
        ["buil", "commis", "install", "start", "end"]
            .iter()
            .any(|part| plain(header).contains(part))
    };
    let columns = account.left_out.iter().filter(|column| {
        column.holds != Holds::Nothing
            && !table.is_standard
            && !is_age(&column.name)
            && !is_harmless(&column.name)
    });
    let mut suspects: Vec<Suspect<'_>> = columns
        .map(|column| Suspect {
            column: column.column,
            header: &column.name,
            values: [None, None],
            kinds: HashSet::new(),
            differing: 0,
            all_times: true,
        })
        .collect();
    if suspects.is_empty() {
        return;
    }
    let first_is_time = |column: usize| {
        account.left_out.iter().any(|own| own.column == column && is_time(&own.first))
    };
    let may_be_dated =
        |suspect: &Suspect<'_>| is_version(suspect.header) || first_is_time(suspect.column);
    // Parallel lines are common, so a column of another kind is suspect only where most rows
    // repeat. In a long table, a sample of the keys shows that.
    let mut keys = nodes();
    if keys.len() > 100_000 && !suspects.iter().any(may_be_dated) {
        keys.retain(|key| key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 58 == 0);
    }
    keys.sort_unstable();
    let repeats = keys.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let is_mostly_repeats = 2 * repeats >= keys.len() && keys.len() - repeats > 1;
    suspects.retain(|suspect| is_mostly_repeats || may_be_dated(suspect));
    if repeats == 0 || suspects.is_empty() {
        return;
    }

    let (hasher, mut firsts) = (FixedState::default(), HashMap::<u64, Vec<u64>>::new());
    let is_version_of = |row: &Row<'_>| {
        // Arcs often have an id for each row, so their ends alone count.
        hasher.hash_one(
            [Field::From, Field::To, Field::Node, Field::Name]
                .map(|field| bound.cell(row, field).text()),
        )
    };
    // The main pass has reported whatever is wrong with the rows.
    _ = table.for_each(&mut Log::default(), |row, _| {
        if !bound.keeps(row) {
            return;
        }
        let texts: Vec<_> = suspects.iter().map(|suspect| row.get(suspect.column).text()).collect();
        let hashes: Vec<u64> = texts.iter().map(|text| hasher.hash_one(text)).collect();
        let first = firsts.entry(is_version_of(row)).or_insert_with(|| hashes.clone());
        for (index, (suspect, text)) in suspects.iter_mut().zip(texts).enumerate() {
            suspect.all_times &= is_time(&text);
            suspect.kinds.extend((suspect.kinds.len() <= MOST_CASES).then_some(hashes[index]));
            suspect.differing += usize::from(first[index] != hashes[index]);
            let is_other = suspect.values[0].as_ref().is_some_and(|first| *first != text);
            suspect.values[usize::from(is_other)].get_or_insert_with(|| text.into());
        }
    });
    let is_dated = |suspect: &Suspect<'_>| is_version(suspect.header) || suspect.all_times;
    // Cases multiply the table: every repeat differs in them, and most rows have each.
    let is_case = |suspect: &Suspect<'_>| {
        is_mostly_repeats
            && suspect.differing == account.rows - firsts.len()
            && suspect.kinds.len() <= MOST_CASES
            && 4 * account.rows > 3 * suspect.kinds.len() * firsts.len()
    };
    let guilty = suspects
        .iter()
        .filter(|suspect| suspect.differing > 0 && (is_dated(suspect) || is_case(suspect)));
    let Some(Suspect { header, values: [Some(first), Some(other)], differing, .. }) =
        guilty.min_by_key(|suspect| !is_dated(suspect))
    else {
        return;
    };
    let what = match bound.kind {
        Kind::Network => "an arc",
        Kind::Commodities => "a commodity",
        _ => "a node",
    };
    let option = bound.wording.entry("where", &format!("{}.{header}", bound.kind.name()), first);
    let (header, first, other) = (quoted(header), quoted(first), quoted(other));
    log.note(table.message(0, format!(
        "{differing} of {} rows repeat {what} and differ in {header} ({first}, {other}), and all are counted; to keep one, add {option}",
        account.rows
    )));
}
