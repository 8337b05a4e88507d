//! CSV and its kin: finding the delimiter and the header, and reading the rows.

use std::io::{self, Chain, Read};

use csv::{ReaderBuilder, StringRecord};

use super::edge_list;
use crate::Message;
use crate::error::Log;
use crate::limits::LINE_BYTES;
use crate::source::{Source, TextReader};
use crate::table::{
    Cells, Choices, Field, Kind, Row, Rows, Strays, Table, composed, find_header, header_score,
    is_number, names_field, unpadded,
};

pub(super) const DELIMITERS: [u8; 4] = *b",;\t|";

/// How many rows may come before the header.
const MOST_TITLE_ROWS: usize = 100;
/// Read after the text. It ends up inside a cell just when a quote was left open, which the parser
/// would otherwise accept, and lose the rest of the file.
const END: &str = "\n\0\n";

/// How a file's rows are split.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    delimiter: u8,
    quote: u8,
}

impl Dialect {
    /// The dialect of the text that begins with `start`, if its cells end at `delimiter`.
    pub(super) fn of(start: &str, delimiter: u8) -> Self {
        // A name may begin with an apostrophe, so single quotes count only if all are closed.
        let (bytes, mut at, mut quoted) = (start.as_bytes(), 0, false);
        let ends_cell =
            |at: usize| bytes.get(at).is_none_or(|&byte| byte == delimiter || byte == b'\n');
        let lines_end = start.rfind('\n').unwrap_or(bytes.len());
        let has_apostrophe = memchr::memchr(b'\'', bytes).is_some();
        while has_apostrophe && at < lines_end {
            let mut rest = (at + 1..bytes.len()).take_while(|&end| bytes[end] != b'\n');
            let closing = |end: &usize| bytes[*end] == b'\'' && ends_cell(end + 1);
            at = match bytes[at] {
                b'\'' | b'"' => match rest.find(closing).filter(|_| bytes[at] == b'\'') {
                    Some(end) => {
                        quoted = true;
                        end + 2
                    }
                    None => return Self { delimiter, quote: b'"' },
                },
                _ => (at..).find(|&end| ends_cell(end)).unwrap_or(lines_end) + 1,
            };
        }
        Self { delimiter, quote: if quoted { b'\'' } else { b'"' } }
    }

    /// That of cells between single spaces, as R writes them, if `start` has nothing else to split at.
    pub(super) fn of_spaces(start: &str) -> Option<Self> {
        const SAMPLE: usize = 20;
        let has_other = start.lines().next()?.bytes().any(|byte| DELIMITERS.contains(&byte));
        let dialect = (!has_other && !start.contains("  ")).then(|| Self::of(start, b' '))?;
        let rows = dialect.sample(start);
        let width = rows.get(1)?.len();
        (width > 1 && rows.iter().take(SAMPLE).all(|row| row.len() == width)).then_some(dialect)
    }

    /// Whether a cell of `start` begins with a quote. Tables of words know of none.
    pub(super) fn is_quoting(self, start: &str) -> bool {
        start.split([' ', '\n']).any(|word| word.starts_with(char::from(self.quote)))
    }

    fn parser<R: Read>(self, reader: R) -> csv::Reader<R> {
        ReaderBuilder::new()
            .delimiter(self.delimiter)
            .quote(self.quote)
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(64 << 10)
            .from_reader(reader)
    }

    /// The first rows of `start`.
    pub(super) fn sample(self, start: &str) -> Vec<Vec<String>> {
        let records = self
            .parser(start.as_bytes())
            .into_records()
            .take(MOST_TITLE_ROWS)
            .map_while(Result::ok);
        records.map(|record| record.iter().map(|cell| unpadded(cell).into()).collect()).collect()
    }

    /// The table of the rows after the first `skipped`.
    pub(super) fn table(
        self,
        source: &Source,
        headers: Vec<String>,
        skipped: usize,
    ) -> Result<Table, Message> {
        let (owned, width) = (source.clone(), headers.len());
        let open = move || {
            let text = Limited(owned.text(LINE_BYTES)?.chain(END.as_bytes()), 0);
            let (source, parser) = (owned.clone(), self.parser(text));
            let mut rows =
                Delimited { source, parser, record: StringRecord::new(), width, line: 0 };
            for _ in 0..skipped {
                rows.advance()?;
            }
            Ok(rows)
        };
        let header_line = open()?.line;
        let mut table = Table::new(source.name(), headers, move || Ok(Box::new(open()?)));
        (table.header_line, table.favours_point) = (header_line, self.delimiter != b';');
        Ok(table)
    }
}

/// The table in a file whose text begins with `start`.
pub(super) fn open(
    source: &Source,
    start: &str,
    kind: Kind,
    choices: &Choices,
    log: &mut Log,
) -> Result<Table, Message> {
    let is_profile = choices.profile.is_some();
    // Commas in a lone column of numbers are decimal marks.
    let is_lone = is_profile && {
        let mut lines =
            start.lines().map(str::trim).filter(|line| !line.is_empty()).take(MOST_TITLE_ROWS);
        lines.next().is_some_and(|header| !header.contains(',')) && lines.all(is_number)
    };
    let dialects = match Dialect::of_spaces(start).filter(|own| is_profile || own.is_quoting(start))
    {
        Some(dialect) => vec![dialect],
        None if is_lone && start.contains(',') => vec![Dialect::of(start, b';')],
        None => DELIMITERS.map(|delimiter| Dialect::of(start, delimiter)).into(),
    };
    let candidates = dialects.into_iter().filter_map(|dialect| {
        let mut rows = dialect.sample(start);
        let index = find_header(&rows, kind, choices)?;
        let headers = rows.swap_remove(index);
        rows.truncate(index);
        Some((dialect, index, rows, headers))
    });
    let best = candidates.rev().max_by_key(|(_, row, _, headers)| {
        // A profile's header names no field, and a row of decimal commas can look as wide.
        let place = (kind == Kind::Profile).then_some((headers.len() > 1, std::cmp::Reverse(*row)));
        (place, header_score(headers, kind, choices), headers.len())
    });
    let Some((dialect, header_row, titles, headers)) = best else {
        return Err(
            source.message(format!("the file is empty, but should hold the {} table", kind.name()))
        );
    };

    if kind != Kind::Profile
        && let Some(table) = edge_list::with_header(
            source,
            start,
            kind,
            choices,
            header_score(&headers, kind, choices).0,
        )
    {
        return Ok(table);
    }
    let has_ends =
        [Field::From, Field::To].iter().all(|&end| names_field(&headers, kind, end, choices));
    if kind == Kind::Network
        && (!has_ends || edge_list::is_edge_from_u(&headers))
        && let Some(table) = edge_list::without_header(source, start, log)?
    {
        return Ok(table);
    }
    let mut table = dialect.table(source, headers, header_row + 1)?;
    table.strays = Strays::above(&titles);
    if titles.iter().flatten().any(|cell| !cell.is_empty()) {
        log.note(table.message(
            table.header_line,
            "this is taken as the header, and what stands above it is skipped",
        ));
    }
    Ok(table)
}

/// Counts the bytes read for one row, which quotes can stretch over any number of lines.
struct Limited(Chain<TextReader, &'static [u8]>, usize);

impl Read for Limited {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1 += count;
        if self.1 > LINE_BYTES + 2 * buffer.len() {
            let limit = LINE_BYTES >> 20;
            return Err(io::Error::other(format!(
                "the next row is longer than the limit of {limit} MiB; is a quote left open?"
            )));
        }
        Ok(count)
    }
}

struct Delimited {
    source: Source,
    parser: csv::Reader<Limited>,
    record: StringRecord,
    width: usize,
    /// Where `record` begins.
    line: u64,
}

impl Delimited {
    /// Reads a record, and says whether there was one.
    #[inline]
    fn advance(&mut self) -> Result<bool, Message> {
        self.parser.get_mut().1 = 0;
        let before = self.parser.position().line();
        let found = self
            .parser
            .read_record(&mut self.record)
            .map_err(|error| self.source.message(error).on_line(before))?;
        let (text, after) = (self.record.as_slice(), self.parser.position().line());
        if text.ends_with(END) {
            let line = after - text.matches('\n').count() as u64;
            return Err(self
                .source
                .message("a quote is opened and never closed")
                .on_line(line)
                .in_column(self.record.len()));
        }
        // The parser skips empty lines without saying, so count back from where the record ends.
        self.line = if after == before + 1 {
            before
        } else {
            after.saturating_sub(1 + text.matches('\n').count() as u64)
        };
        let found = found && text != "\0";
        if composed(text).is_some() {
            let cells =
                self.record.iter().map(|cell| composed(cell).unwrap_or_else(|| cell.into()));
            self.record = cells.collect();
        }
        Ok(found)
    }
}

impl Rows for Delimited {
    fn next(&mut self, log: &mut Log) -> Result<Option<Row<'_>>, Message> {
        while self.advance()? {
            let is_filled = |cell: &str| !unpadded(cell).is_empty();
            if self.record.len() > self.width && self.record.iter().skip(self.width).any(is_filled)
            {
                let (cells, width) = (self.record.len(), self.width);
                let text = format!(
                    "the row has {cells} cells and the header {width}; a value with the delimiter in it needs quotes"
                );
                log.error(self.source.message(text).on_line(self.line).in_column(width + 1));
            } else if self.record.iter().any(is_filled) {
                return Ok(Some(Row { line: self.line, cells: Cells::Record(&self.record) }));
            }
        }
        self.parser.get_ref().0.get_ref().0.note_encoding(&self.source, log);
        Ok(None)
    }
}
