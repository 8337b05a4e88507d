//! TNTP road networks: `<KEY> value` lines, `~` comments, and a link on each further line.

use super::words::Lines;
use super::{Document, unsupported};
use crate::Message;
use crate::error::{Log, quoted};
use crate::source::Source;
use crate::table::{Field, Kind, Row, Rows, Table, is_among, plain, says_per_lane};

/// The columns that the format itself has, none of which changes what a link can carry.
const STANDARD: &str = "init_node term_node tail head from to capacity length free_flow_time b power \
    speed speed_limit critical_speed toll link_type type lanes";

pub(super) fn is_one(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('~'));
    let key = plain(first.and_then(|line| line.strip_prefix('<')).unwrap_or_default());
    ["numberof", "firstthrunode", "endofmetadata", "originalheader", "totalodflow"]
        .iter()
        .any(|known| key.starts_with(known))
}

pub(super) fn read(source: &Source) -> Result<Document, Message> {
    let mut lines = Lines::open(source)?;
    let (mut document, mut promised, mut comment) = (Document::default(), None, String::new());
    let mut is_per_lane = false;
    while let Some(first @ ('<' | '~')) = lines.advance()? {
        is_per_lane |= says_per_lane(&lines.text);
        if first == '~' {
            comment.clone_from(&lines.text);
            continue;
        }
        let (key, value) = lines
            .text
            .split_once('>')
            .ok_or_else(|| lines.message("a metadata line is <KEY> value"))?;
        let value = value.split(['~', ';']).next().unwrap_or_default().trim();
        let count = || {
            value
                .parse::<u64>()
                .map_err(|_| lines.message(format!("{} is not a whole number", quoted(value))))
        };
        match &*plain(key) {
            "numberofnodes" => document.numbered_nodes = count()?,
            "numberoflinks" => promised = Some(count()?),
            "firstthrunode" => document.first_through_node = count()?,
            "totalodflow" => return Err(unsupported(source, "a TNTP trip table")),
            _ => {}
        }
    }

    // The last comment names the columns if it has a name for each.
    lines.split(';');
    let comment = comment.trim().trim_start_matches('~').split(';').next().unwrap_or_default();
    let names = |words: &mut dyn Iterator<Item = &str>| -> Vec<String> {
        words.map(str::trim).filter(|word| !word.is_empty()).map(String::from).collect()
    };
    let headers = [names(&mut comment.split('\t')), names(&mut comment.split_whitespace())];
    let mut headers =
        headers.into_iter().find(|headers| headers.len() == lines.words.len()).unwrap_or_default();
    let capacity =
        headers.iter().position(|header| plain(header).contains("capacity")).unwrap_or(2);
    let is_standard = headers.iter().all(|header| is_among(header, STANDARD));
    let time = headers.iter().position(|header| plain(header).starts_with("freeflowtime"));
    let time = time.or((headers.is_empty() && lines.words.len() > 4).then_some(4));
    headers.resize(headers.len().max(time.unwrap_or(2) + 1), String::new());
    if is_per_lane && !says_per_lane(&headers[capacity]) {
        headers[capacity] = "capacity (per lane)".into();
    }

    let owned = source.clone();
    let open = move || -> Result<Box<dyn Rows>, _> {
        Ok(Box::new(Links { lines: Lines::open(&owned)?, promised, count: 0 }))
    };
    let mut table = Table::new(source.name(), headers, open);
    (table.two_way, table.is_standard) = (Some(false), is_standard);
    table.fixed = vec![(Field::From, 0), (Field::To, 1), (Field::Capacity, capacity)];
    table
        .fixed
        .extend(time.into_iter().flat_map(|time| [(Field::Cost, time), (Field::Time, time)]));
    table.rates_per = Some(60);
    document.tables.push((Kind::Network, table));
    Ok(document)
}

struct Links {
    lines: Lines,
    promised: Option<u64>,
    count: u64,
}

impl Rows for Links {
    fn next(&mut self, log: &mut Log) -> Result<Option<Row<'_>>, Message> {
        let lines = &mut self.lines;
        while let Some(first) = lines.advance()? {
            if matches!(first, '<' | '~' | ';') {
                continue;
            }
            self.count += 1;
            lines.split(';');
            let rest = lines.text.split_once(';').map_or("", |(_, rest)| rest.trim());
            if rest.starts_with(|c: char| c.is_ascii_digit()) {
                log.error(lines.message("a line holds one link, and nothing after its semicolon"));
            } else if log.keep(lines.node(0).and_then(|_| lines.node(1))).is_some() {
                return Ok(Some(lines.row()));
            }
        }
        // Published files are at times off by a few, so this is no error.
        if let Some(promised) = self.promised.filter(|&promised| promised != self.count) {
            let text = format!(
                "the metadata promises {promised} links, but the file has {}; is it whole?",
                self.count
            );
            log.note(lines.source.message(text));
        }
        Ok(None)
    }
}
