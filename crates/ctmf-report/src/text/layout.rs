//! Aligned columns, numbers and phrases for people.

use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_graph::Problem;
use ctmf_io::printable;
use ctmf_solve::Limit;
use unicode_width::UnicodeWidthStr;

use crate::names::terminal_word;

/// How many rows a table shows before it counts the rest.
pub(crate) const SHOWN_ROWS: usize = 30;

/// Writes `rows` under `headers`. The first `left` columns are aligned left, the others right.
pub(crate) fn write_table(
    out: &mut dyn Write,
    headers: &[&str],
    left: usize,
    rows: impl Iterator<Item = Vec<String>> + Clone,
) -> io::Result<()> {
    // One long name should not push every row wide.
    const WIDEST: usize = 48;
    let rows = std::iter::once(headers.iter().map(|&header| header.into()).collect()).chain(rows);
    let mut widths = vec![0; headers.len()];
    for row in rows.clone() {
        widths
            .iter_mut()
            .zip(&row)
            .for_each(|(width, cell)| *width = printable(cell).width().clamp(*width, WIDEST));
    }
    rows.into_iter().try_for_each(|row| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let cell = printable(cell);
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            if column < left { format!("  {cell}{padding}") } else { format!("  {padding}{cell}") }
        });
        writeln!(out, "{}", cells.collect::<String>().trim_end())
    })
}

/// An amount in full, or marked with `≈` and rounded if it has a long fraction.
pub(crate) fn brief(amount: &Amount) -> String {
    let text = amount.to_string();
    let significant = text.trim_start_matches(['-', '0', '.']).len();
    match text.split_once('.') {
        Some((whole, _)) if significant > 12 && whole.len() > 12 => format!("≈{whole}"),
        Some(_) if significant > 12 => format!("≈{}", rounded(amount.to_f64(), 7)),
        _ => text,
    }
}

/// A float to `digits` significant digits, but with its whole part in full.
pub(crate) fn rounded(value: f64, digits: i32) -> String {
    if !value.is_normal() {
        return if value == 0.0 { "0".into() } else { "-".into() };
    }
    let places = (digits - 1 - value.abs().log10().floor() as i32).max(0) as usize;
    let text = format!("{value:.places$}");
    if places == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').into() }
}

/// `1 arc` or `3 arcs`.
pub(crate) fn counted(count: impl Into<Amount>, noun: &str) -> String {
    let count = count.into();
    match noun.strip_suffix('y') {
        _ if count == Amount::ONE => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None => format!("{count} {noun}s"),
    }
}

/// `a`, `a and b`, or `a, b and c`.
pub(crate) fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// `a, b and 3 more`: the first `most` of `items`, as `describe` has them.
pub(crate) fn listed_up_to<T>(
    most: usize,
    mut items: impl Iterator<Item = T>,
    describe: impl Fn(T) -> String,
) -> String {
    let named = Vec::from_iter(items.by_ref().take(most).map(describe));
    let more = Some(items.count()).filter(|&more| more > 0).map(|more| format!("{more} more"));
    listed(named.into_iter().chain(more))
}

/// `2 arcs and 1 source`.
pub(crate) fn describe_cut(problem: &Problem, cut: &[Limit]) -> String {
    let count = |is_kind: fn(&&Limit) -> bool| cut.iter().filter(is_kind).count();
    let kinds = [
        (count(|limit| matches!(limit, Limit::Arc(_) | Limit::Reverse(_))), "arc"),
        (count(|limit| matches!(limit, Limit::Node(_))), "node"),
        (count(|limit| matches!(limit, Limit::Terminal(_))), terminal_word(problem)),
    ];
    listed(
        kinds.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(count, noun)),
    )
}
