//! DIMACS maximum-flow files: `p max NODES ARCS`, `n ID s`, `n ID t`, `a FROM TO CAPACITY`.
//! And min-cost files: `p min NODES ARCS`, `n ID SUPPLY`, `a FROM TO 0 CAPACITY COST`.

use ctmf_graph::Amount;

use super::words::Lines;
use super::{Document, unsupported};
use crate::Message;
use crate::error::{Log, quoted};
use crate::source::Source;
use crate::table::{Cell, Field, Kind, Row, Rows, Stored, Table};

pub(super) fn is_one(text: &str) -> bool {
    let mut lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['c', 'C']));
    let words: Vec<&str> = lines.next().unwrap_or_default().split_whitespace().take(3).collect();
    matches!(words[..], ["p" | "P", problem, ..] if problem.bytes().all(|byte| byte.is_ascii_alphabetic()))
}

pub(super) fn read(source: &Source) -> Result<Document, Message> {
    let mut lines = Lines::open(source)?;
    let (mut declared, mut arcs) = (None, 0);
    let (mut ends, mut has_costs) = ([Stored::new(2), Stored::new(2)], false);
    while let Some(first) = lines.advance()? {
        match first.to_ascii_lowercase() {
            'c' => {}
            'a' => arcs += 1,
            'p' if declared.is_none() => {
                declared = Some(problem_line(&mut lines)?);
                has_costs = lines.word(1).eq_ignore_ascii_case("min");
            }
            'n' if has_costs => {
                lines.split('\n');
                node(&mut lines, 1, declared.map_or(0, |(nodes, ..)| nodes))?;
                let supply =
                    lines.word(2).parse::<Amount>().ok().filter(|_| lines.words.len() == 3);
                let supply = supply.ok_or_else(|| lines.message("a node line is n ID SUPPLY"))?;
                if !supply.is_zero() {
                    let table = &mut ends[usize::from(!supply.is_negative())];
                    table.start_row(lines.number);
                    table.add(0, Cell::Text(lines.word(1)));
                    table.add(1, Cell::Number(&supply.abs().to_string()));
                }
            }
            'n' => {
                lines.split('\n');
                node(&mut lines, 1, declared.map_or(0, |(nodes, ..)| nodes))?;
                let role =
                    ["s", "t"].iter().position(|role| lines.word(2).eq_ignore_ascii_case(role));
                let role = role
                    .filter(|_| lines.words.len() == 3)
                    .ok_or_else(|| lines.message("a node line is n ID s or n ID t"))?;
                ends[role].start_row(lines.number);
                ends[role].add(0, Cell::Text(lines.word(1)));
            }
            _ => {
                return Err(lines.message(format!(
                    "{} is not a comment, node or arc line",
                    quoted(lines.text.trim())
                )));
            }
        }
    }
    let (nodes, promised, line) =
        declared.ok_or_else(|| source.message("there is no problem line"))?;
    if promised != arcs {
        return Err(source
            .message(format!("the problem line promises {promised} arcs, but the file has {arcs}"))
            .on_line(line));
    }

    let owned = source.clone();
    let mut table = Table::new(source.name(), vec![String::new(); 6], move || {
        Ok(Box::new(Arcs(Lines::open(&owned)?, nodes, has_costs)))
    });
    (table.two_way, table.is_standard) = (Some(false), true);
    table.fixed =
        vec![(Field::From, 1), (Field::To, 2), (Field::Capacity, 3 + usize::from(has_costs))];
    if has_costs {
        table.fixed.push((Field::Cost, 5));
        (table.headers[5], table.spare, table.is_standard) = ("cost".into(), vec![0, 3], false);
    }
    let mut document = Document { numbered_nodes: nodes, ..Document::of(Kind::Network, table) };
    for (kind, stored) in
        [Kind::Commodities, if has_costs { Kind::Sources } else { Kind::Terminals }]
            .into_iter()
            .zip(ends)
            .filter(|(_, stored)| stored.row_count() > 0)
    {
        let mut table = stored.into_table(source.name());
        table.fixed = vec![(Field::Node, 0)];
        table.fixed.extend(has_costs.then_some((kind.amount(), 1)));
        document.tables.push((kind, table));
    }
    Ok(document)
}

/// The numbers of nodes and arcs, and the line.
fn problem_line(lines: &mut Lines) -> Result<(u64, u64, u64), Message> {
    lines.split('\n');
    let other = match &*lines.word(1).to_ascii_lowercase() {
        "max" | "min" => {
            let counts = lines.word(2).parse().ok().zip(lines.word(3).parse().ok());
            let (nodes, arcs) = counts.ok_or_else(|| {
                lines.message("the problem line is p max NODES ARCS, or p min NODES ARCS")
            })?;
            return Ok((nodes, arcs, lines.number));
        }

        "sp" => "shortest path".into(),
        "asn" => "assignment".into(),
        other => quoted(other),
    };
    Err(unsupported(&lines.source, &format!("a DIMACS {other} file")).on_line(lines.number))
}

fn node(lines: &mut Lines, index: usize, nodes: u64) -> Result<(), Message> {
    if (1..=nodes).contains(&lines.node(index)?) {
        return Ok(());
    }
    let text = format!(
        "node {} is outside 1 to {nodes}, the nodes of the problem line",
        quoted(lines.word(index))
    );
    Err(lines.message(text).in_column(index + 1))
}

/// The lines, the number of nodes, and whether arcs have costs.
struct Arcs(Lines, u64, bool);

impl Rows for Arcs {
    fn next(&mut self, log: &mut Log) -> Result<Option<Row<'_>>, Message> {
        let Self(lines, nodes, has_costs) = self;
        while let Some(first) = lines.advance()? {
            if !first.eq_ignore_ascii_case(&'a') {
                continue;
            }
            lines.split('\n');
            if *has_costs && lines.words.len() != 6 {
                log.error(lines.message("an arc line is a FROM TO LOWER CAPACITY COST"));
            } else if *has_costs && lines.word(3).parse() != Ok(Amount::ZERO) {
                log.error(
                    lines
                        .message(format!(
                            "the lower bound is {}, and ctmf does not model lower bounds",
                            quoted(lines.word(3))
                        ))
                        .in_column(4),
                );
            } else if !*has_costs && lines.words.len() != 4 {
                log.error(lines.message("an arc line is a FROM TO CAPACITY"));
            } else if log
                .keep(node(lines, 1, *nodes).and_then(|()| node(lines, 2, *nodes)))
                .is_some()
            {
                return Ok(Some(lines.row()));
            }
        }
        Ok(None)
    }
}
