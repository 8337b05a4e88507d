//! CSV and its kin: finding the delimiter and the header, and reading the rows.

use std::io::{self, Chain, Read};

use csv::{ReaderBuilder, StringRecord};

use super::fields::header_score;
use super::{Cells, Choices, Kind, Row, Rows, Table, composed, find_header, unpadded};
use crate::Message;
use crate::error::Log;
use crate::limits::LINE_BYTES;
use crate::source::{Source, TextReader};

/// How many rows may come before the header.
const MOST_TITLE_ROWS: usize = 100;
/// Read after the text. It ends up inside a cell just when a quote was left open, which the parser
/// would otherwise accept, and lose the rest of the file.
const END: &str = "\n\0\n";

fn parser<R: Read>(delimiter: u8, reader: R) -> csv::Reader<R> {
    ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .buffer_capacity(64 << 10)
        .from_reader(reader)
}

/// The table in a file whose text begins with `start`.
pub(crate) fn open_delimited(
    source: &Source,
    start: &str,
    kind: Kind,
    choices: &Choices,
    log: &mut Log,
) -> Result<Table, Message> {
    let candidates = b",;\t|".iter().filter_map(|&delimiter| {
        let records = parser(delimiter, start.as_bytes())
            .into_records()
            .take(MOST_TITLE_ROWS)
            .map_while(Result::ok);
        let mut rows: Vec<Vec<String>> = records
            .map(|record| record.iter().map(|cell| unpadded(cell).into()).collect())
            .collect();
        let index = find_header(&rows, kind, choices)?;
        let titles =
            rows[..index].iter().filter(|row| row.iter().any(|cell| !cell.is_empty())).count();
        Some((delimiter, index, titles, rows.swap_remove(index)))
    });
    let best = candidates
        .rev()
        .max_by_key(|(.., headers)| (header_score(headers, kind, choices), headers.len()));
    let Some((delimiter, header_row, titles, headers)) = best else {
        return Err(
            source.message(format!("the file is empty, but should hold the {} table", kind.name()))
        );
    };

    let (owned, width) = (source.clone(), headers.len());
    let open = move || {
        let text = Limited(owned.text(LINE_BYTES)?.chain(END.as_bytes()), 0);
        let mut rows = Delimited {
            source: owned.clone(),
            parser: parser(delimiter, text),
            record: StringRecord::new(),
            width,
            line: 0,
        };
        for _ in 0..=header_row {
            rows.advance()?;
        }
        Ok(rows)
    };
    let header_line = open()?.line;
    if titles > 0 {
        log.note(
            source
                .message("this is taken as the header, and what stands above it is skipped")
                .on_line(header_line),
        );
    }
    let table = Table::new(source.name(), headers, move || Ok(Box::new(open()?)));
    Ok(Table { header_line, favours_point: delimiter != b';', ..table })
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
