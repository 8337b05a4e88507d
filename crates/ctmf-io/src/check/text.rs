//! The model as it was read, for people.

use std::fmt::{self, Formatter};

use super::{Check, Model, Number, TableCheck};
use crate::error::{counted, listed};
use crate::printable;

/// How many pieces and commodities are named.
const SHOWN: usize = 5;
const WIDTH: usize = 100;

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let exact = self.0.to_string();
        match exact.split_once('.') {
            _ if self.0.is_unlimited() => formatter.write_str("unlimited"),
            Some((_, fraction))
                if fraction.trim_start_matches('0').len() > 6 && exact.len() > 12 =>
            {
                write!(formatter, "≈{}", self.0.to_f64() as f32)
            }
            _ => formatter.write_str(&exact),
        }
    }
}

impl fmt::Display for Check {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.model.write_totals(formatter)?;
        self.model.tables.iter().try_for_each(|table| table.write(formatter))
    }
}

/// The first few of `count` items, and how many more there are.
fn some(items: impl Iterator<Item = String>, count: usize) -> String {
    listed(items.take(SHOWN).chain((count > SHOWN).then(|| format!("{} more", count - SHOWN))))
}

/// Writes `text` in lines that are indented after the first.
fn wrapped(out: &mut Formatter<'_>, indent: &str, text: &str) -> fmt::Result {
    let mut line = indent.to_owned();
    for part in printable(text).split_inclusive(", ") {
        if line.len() + part.len() > WIDTH && !line.trim().is_empty() {
            writeln!(out, "{}", line.trim_end())?;
            line = format!("{indent}  ");
        }
        line += part;
    }
    writeln!(out, "{line}")
}

impl Model {
    fn write_totals(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (noun, supply) = if self.sources.is_some() {
            ("source", "supply")
        } else {
            ("terminal", "room at terminals")
        };
        let count = self.sources.or(self.terminals).unwrap_or(0);
        let counts = [
            (self.nodes, "node"),
            (self.arcs, "arc"),
            (self.commodities, "commodity"),
            (count, noun),
        ];
        writeln!(out, "Read {}.", listed(counts.map(|(count, noun)| counted(count, noun))))?;
        if count > 0 || self.commodities > 0 {
            let unit = self
                .unit
                .as_ref()
                .map_or(String::new(), |unit| format!(" Amounts are in {}.", printable(unit)));
            writeln!(
                out,
                "Total {supply}: {}. Total requirement: {}.{unit}",
                self.supply, self.requirement
            )?;
        }
        if self.pieces.len() > 1 {
            writeln!(out, "The network is in {} separate pieces:", self.pieces.len())?;
            for piece in self.pieces.iter().take(SHOWN) {
                let (nodes, node) = (counted(piece.nodes, "node"), printable(&piece.node));
                writeln!(
                    out,
                    "  {nodes}, with {node}: {supply} {}, requirement {}",
                    piece.supply, piece.requirement
                )?;
            }
            if self.pieces.len() > SHOWN {
                writeln!(out, "  and {} more", self.pieces.len() - SHOWN)?;
            }
        } else {
            writeln!(out, "The network is in one piece.")?;
        }
        match self.unreachable.len() {
            0 if count == 0 || self.commodities == 0 => Ok(()),
            0 => writeln!(out, "Every commodity has a route."),
            stranded => {
                let names =
                    some(self.unreachable.iter().map(|commodity| commodity.name.clone()), stranded);
                wrapped(
                    out,
                    "",
                    &format!("No route for {}: {names}.", counted(stranded, "commodity")),
                )
            }
        }
    }
}

impl TableCheck {
    fn write(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "\n{}, from {}: {}",
            self.table,
            printable(&self.input),
            counted(self.rows, "row")
        )?;
        let others = [
            (self.inactive, "of them inactive"),
            (self.filtered, "more filtered out"),
            (self.empty, "more empty"),
        ];
        for (count, state) in others.into_iter().filter(|entry| entry.0 > 0) {
            write!(out, ", {count} {state}")?;
        }
        writeln!(out)?;

        let rows = self.fields.iter().map(|field| {
            let range = match &field.range {
                Some([least, most]) if least.0 == most.0 => least.to_string(),
                Some([least, most]) => format!("{least} to {most}"),
                None => String::new(),
            };
            let column = field.column.as_deref().unwrap_or("-");
            [
                field.field,
                column,
                field.unit.as_deref().unwrap_or_default(),
                &range,
                &field.effects.join("; "),
            ]
            .map(|cell| printable(cell).into_owned())
        });
        let headers = ["field", "column", "unit", "range", ""].map(String::from);
        let rows: Vec<[String; 5]> = std::iter::once(headers).chain(rows).collect();
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        for row in &rows {
            let cells =
                row.iter().enumerate().map(|(column, cell)| format!("  {cell:0$}", width(column)));
            writeln!(out, "{}", cells.collect::<String>().trim_end())?;
        }

        for (label, could_matter) in [("left out, and could matter", true), ("left out", false)] {
            let columns = self.left_out.iter().filter(|column| column.could_matter == could_matter);
            let names = columns.map(|column| match &column.remark {
                Some(remark) if could_matter => format!("{} ({remark})", column.column),
                _ => column.column.clone(),
            });
            let names: Vec<String> = names.collect();
            if !names.is_empty() {
                wrapped(out, "  ", &format!("{label}: {}", names.join(", ")))?;
            }
        }
        Ok(())
    }
}
