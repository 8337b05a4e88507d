//! Tables of words between spaces, and lists of edges without a header, as graph tools write them.

use super::delimited::{DELIMITERS, Dialect};
use super::words::Lines;
use crate::Message;
use crate::error::Log;
use crate::source::Source;
use crate::table::{Cell, Choices, Field, Kind, Row, Rows, Stored, Table, header_score, is_number};

/// How many lines show a file's shape.
const SAMPLE: usize = 100;

fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%', '~']) && !line.starts_with("#N/A")
}

/// The words of a line, up to the semicolon that TNTP's tables end theirs with.
fn words(line: &str) -> Vec<String> {
    line.trim_end().trim_end_matches(';').split_whitespace().map(String::from).collect()
}

/// The first lines that are not blank, with their numbers. The last of `start` may be cut short.
fn first_lines(start: &str) -> impl Iterator<Item = (u64, &str)> + Clone {
    let whole =
        if start.len() < 1 << 20 { start } else { start.rsplit_once('\n').unwrap_or_default().0 };
    (1..).zip(whole.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).take(SAMPLE)
}

/// Whether `u v 3` is an edge, though `u` and `v` are headers too.
pub(super) fn is_edge_from_u(cells: &[String]) -> bool {
    matches!(cells, [u, v, third] if u == "u" && v == "v" && is_number(third))
}

/// The table of words under a header that names more than `to_beat` fields, if there is one.
pub(super) fn with_header(
    source: &Source,
    start: &str,
    kind: Kind,
    choices: &Choices,
    to_beat: usize,
) -> Option<Table> {
    let lines = first_lines(start);
    let comments = lines.clone().take_while(|(_, line)| is_comment(line)).count();
    // The header may be the last of the comments.
    lines.clone().take(comments + 1).skip(comments.saturating_sub(1)).find_map(|(number, line)| {
        let headers = words(line.trim_start_matches(['#', '%', '~']));
        let mut rows = lines.clone().filter(|(later, line)| *later > number && !is_comment(line));
        let fits = header_score(&headers, kind, choices).0 > to_beat.max(kind.required().len() - 1)
            && headers.len() > 1
            && !headers.iter().any(|header| is_number(header))
            && rows.all(|(_, line)| words(line).len() == headers.len());
        fits.then(|| table(source, headers, number))
    })
}

/// The table of a list of edges, if that is what `start` begins.
pub(super) fn without_header(
    source: &Source,
    start: &str,
    log: &mut Log,
) -> Result<Option<Table>, Message> {
    let lines = first_lines(start).map(|(_, line)| line);
    let edges = lines.clone().filter(|line| !is_comment(line));
    if edges.clone().next().is_some_and(|line| {
        line.ends_with('}') && words(line).get(2).is_some_and(|word| word.starts_with('{'))
    }) {
        return with_attributes(source).map(Some);
    }
    let comments = lines.take_while(|line| is_comment(line)).count();
    let quoting = Dialect::of_spaces(start).filter(|own| own.is_quoting(start));
    let delimited = DELIMITERS
        .into_iter()
        .map(|delimiter| Dialect::of(start, delimiter))
        .chain(quoting)
        .find_map(|dialect| {
            Some((Some(dialect), width_of_edges(dialect.sample(start).get(comments..)?)?))
        });
    let spaced = || Some((None, width_of_edges(&edges.map(words).collect::<Vec<_>>())?));
    let Some((dialect, width)) = delimited.or_else(spaced) else { return Ok(None) };

    // Of several further columns, any may be the capacity.
    let named = if width == 3 { 3 } else { 2 };
    let header = |column: usize| match ["from", "to", "capacity"][..named].get(column) {
        Some(&name) => name.into(),
        None => format!("column {}", column + 1),
    };
    let headers: Vec<String> = (0..width).map(header).collect();
    log.note(source.message(format!(
        "there is no header, so the columns are taken as {}",
        headers.join(", ")
    )));
    match dialect {
        Some(dialect) => dialect.table(source, headers, comments).map(Some),
        None => Ok(Some(table(source, headers, 0))),
    }
}

/// How many cells each of `rows` has, if all are edges, the first too.
fn width_of_edges(rows: &[Vec<String>]) -> Option<usize> {
    let first = rows.first()?;
    let recurs = |name: &String| rows[1..].iter().any(|row| row.contains(name));
    let is_edge = match &first[..] {
        [from, to] => (is_number(from) && is_number(to)) || recurs(from) || recurs(to),
        [_, _, numbers @ ..] => numbers.iter().all(|number| is_number(number)),
        _ => false,
    };
    (is_edge && rows.iter().all(|row| row.len() >= 2)).then_some(first.len())
}

/// The table of the lines after line `header_line`.
fn table(source: &Source, headers: Vec<String>, header_line: u64) -> Table {
    let (owned, width) = (source.clone(), headers.len());
    let open = move || -> Result<Box<dyn Rows>, _> {
        Ok(Box::new(Spaced { lines: Lines::open(&owned)?, header_line, width }))
    };
    let mut table = Table::new(source.name(), headers, open);
    table.header_line = header_line;
    table
}

struct Spaced {
    lines: Lines,
    header_line: u64,
    width: usize,
}

impl Rows for Spaced {
    fn next(&mut self, log: &mut Log) -> Result<Option<Row<'_>>, Message> {
        let lines = &mut self.lines;
        while lines.advance()?.is_some() {
            if lines.number <= self.header_line || is_comment(lines.text.trim_start()) {
                continue;
            }
            lines.text.truncate(lines.text.trim_end().trim_end_matches(';').len());
            lines.split('\n');
            if lines.words.len() == self.width {
                return Ok(Some(lines.row()));
            }
            log.error(lines.message(format!(
                "the line has {} words, and the first has {}",
                lines.words.len(),
                self.width
            )));
        }
        Ok(None)
    }
}

/// NetworkX's own list, whose lines are like `a b {'capacity': 3}`.
fn with_attributes(source: &Source) -> Result<Table, Message> {
    let (mut lines, mut stored) = (Lines::open(source)?, Stored::new(2));
    while lines.advance()?.is_some() {
        let line = lines.text.trim();
        if is_comment(line) {
            continue;
        }
        let malformed = || lines.message("a line is FROM TO {'NAME': VALUE, ...}");
        let (ends, members) =
            line.strip_suffix('}').and_then(|line| line.split_once('{')).ok_or_else(malformed)?;
        let [from, to] = &words(ends)[..] else { return Err(malformed()) };
        stored.start_row(lines.number);
        stored.add(0, Cell::Text(from));
        stored.add(1, Cell::Text(to));
        for member in outer_items(members).filter(|member| !member.is_empty()) {
            let (key, value) = member.split_once("':").ok_or_else(malformed)?;
            let (column, value) = (stored.column(key.trim_start_matches('\'')), value.trim());
            let text = value.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
            stored.add(column, text.map_or(Cell::Number(value), Cell::Text));
        }
    }
    let mut table = stored.into_table(source.name());
    table.fixed = vec![(Field::From, 0), (Field::To, 1)];
    Ok(table)
}

/// Splits at the commas that are within no brackets or quotes.
fn outer_items(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0i64, None);
    let splits = move |c: char| {
        match (quote, c) {
            (Some(open), _) => quote = (c != open).then_some(open),
            (_, '\'' | '"') => quote = Some(c),
            (_, '(' | '[' | '{') => depth += 1,
            (_, ')' | ']' | '}') => depth -= 1,
            _ => return c == ',' && depth == 0,
        }
        false
    };
    text.split(splits).map(str::trim)
}
