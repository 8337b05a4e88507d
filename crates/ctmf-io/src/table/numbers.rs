//! Numbers as people write them: with a decimal point or comma, and with grouped thousands.

use ctmf_graph::{Amount, AmountError, IntoAmount};

use super::{Bound, Cell, Field, Row};
use crate::Message;
use crate::error::Log;

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

const NUMERIC: [Field; 7] = [
    Field::Capacity,
    Field::Outage,
    Field::Lanes,
    Field::Weight,
    Field::Priority,
    Field::Requirement,
    Field::Value,
];

/// `text` as programs write it, if it is a well-formed number with `mark` for its decimals.
fn normalized(text: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, other) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (sign, size) = text
        .strip_prefix(['-', '−'])
        .map_or(("", text.trim_start_matches('+')), |rest| ("-", rest));
    let (whole, fraction) = size.split_once(decimal).unwrap_or((size, ""));
    if fraction.contains([decimal, other]) {
        return None;
    }
    let mut groups = whole.split([other, ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’']);
    let first = groups.next()?;
    let rest: Vec<&str> = groups.collect();
    if let [middle @ .., last] = &rest[..] {
        // The middle groups have three digits each, or in India two.
        let regular = [3, 2].iter().any(|&size| {
            (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size)
        });
        let digits = [&[first], &rest[..]]
            .concat()
            .iter()
            .all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
        if !regular || !digits || last.len() != 3 || first.starts_with('0') {
            return None;
        }
    }
    let point = if size.contains(decimal) { "." } else { "" };
    Some(format!("{sign}{first}{}{point}{fraction}", rest.concat()))
}

/// What a cell's text can mean.
enum Reading {
    /// One thing, which shows the mark in use if it has one.
    Clear(Result<Amount, AmountError>, Option<DecimalMark>),
    /// One thing with a decimal point, another with a comma.
    Either([Amount; 2]),
}

fn read(text: &str) -> Reading {
    // Nearly every number is written as programs do, and cannot be taken for grouped thousands.
    let point_at = text.find('.');
    if point_at.is_none_or(|at| at > 4 || at + 4 != text.len())
        && let Ok(amount) = text.parse()
    {
        return Reading::Clear(Ok(amount), point_at.map(|_| DecimalMark::Point));
    }
    let with = |mark| normalized(text, mark).ok_or(AmountError::NotANumber)?.parse::<Amount>();
    match (with(DecimalMark::Point), with(DecimalMark::Comma)) {
        (Ok(point), Ok(comma)) if point == comma => Reading::Clear(Ok(point), None),
        (Ok(point), Ok(comma)) => Reading::Either([point, comma]),
        (Ok(point), _) => Reading::Clear(Ok(point), Some(DecimalMark::Point)),
        (_, Ok(comma)) => Reading::Clear(Ok(comma), Some(DecimalMark::Comma)),
        (Err(AmountError::NotANumber), Err(cause)) | (Err(cause), _) => {
            Reading::Clear(Err(cause), None)
        }
    }
}

/// Reads the numbers of one table, whose clear numbers settle its ambiguous ones.
pub(crate) struct Numbers {
    chosen: Option<DecimalMark>,
    /// The mark of the table's first number that shows one, once that has been looked for.
    shown: Option<Option<DecimalMark>>,
    mixed: bool,
    /// The error for the first ambiguous number, should the table turn out to use both marks.
    doubt: Option<Message>,
}

impl Numbers {
    pub(crate) fn new(chosen: Option<DecimalMark>) -> Self {
        Self { chosen, shown: None, mixed: false, doubt: None }
    }

    /// The non-negative amount in the cell of `field`; `None` if blank.
    #[inline]
    pub(crate) fn limit(
        &mut self,
        bound: &Bound,
        row: &Row<'_>,
        field: Field,
    ) -> Result<Option<Amount>, Message> {
        let amount = match bound.cell(row, field) {
            Cell::Text("") => return Ok(None),
            Cell::Text(text) => match text.parse::<u64>() {
                Ok(whole) => return Ok(Some(whole.into())),
                Err(_) => self.read_text(text, bound, row, field)?,
            },
            Cell::Number(text) => text.parse(),
            Cell::Whole(whole) => Ok(whole.into()),
            Cell::Float(float) => float.into_amount(),
        };
        amount.and_then(Amount::as_limit).map(Some).map_err(|cause| bound.fault(row, field, cause))
    }

    /// As [`Numbers::limit`], and not unlimited.
    pub(crate) fn finite(
        &mut self,
        bound: &Bound,
        row: &Row<'_>,
        field: Field,
    ) -> Result<Option<Amount>, Message> {
        let amount = self.limit(bound, row, field)?.map(Amount::as_weight);
        amount.transpose().map_err(|cause| bound.fault(row, field, cause))
    }

    /// The row's outage probability, which may be a percentage; 0 if blank.
    pub(crate) fn outage(&mut self, bound: &Bound, row: &Row<'_>) -> Result<f64, Message> {
        let field = Field::Outage;
        let amount = match bound.cell(row, field) {
            Cell::Text(text) if text.ends_with('%') => {
                let percent =
                    self.read_text(text[..text.len() - 1].trim_end(), bound, row, field)?;
                &percent.map_err(|cause| bound.fault(row, field, cause))?
                    * &Amount::from_units(1, -2)
            }
            _ => self.limit(bound, row, field)?.unwrap_or_default(),
        };
        if amount.is_negative() || amount > Amount::ONE {
            return Err(bound.fault(row, field, "is not a probability between 0 and 1"));
        }
        Ok(amount.to_f64())
    }

    fn read_text(
        &mut self,
        text: &str,
        bound: &Bound,
        row: &Row<'_>,
        field: Field,
    ) -> Result<Result<Amount, AmountError>, Message> {
        let readings = match read(text) {
            Reading::Either(readings) => readings,
            Reading::Clear(amount, mark) => {
                if mark.is_some() {
                    self.mixed |= *self.shown.get_or_insert(mark) != mark;
                }
                return Ok(amount);
            }
        };
        let ambiguity = || {
            let [point, comma] = &readings;
            let advice = format!(
                "is ambiguous: add --decimal point to read it as {point}, or --decimal comma for {comma}"
            );
            bound.fault(row, field, advice)
        };
        let shown = *self.shown.get_or_insert_with(|| first_mark(bound));
        let likely =
            (bound.table.favours_point && text.contains('.')).then_some(DecimalMark::Point);
        let mark = shown.or(self.chosen).or(likely).ok_or_else(ambiguity)?;
        if self.doubt.is_none() && Some(mark) != self.chosen {
            let both = "is ambiguous, as the table has both decimal points and decimal commas; use one of them";
            self.doubt = Some(bound.fault(row, field, both));
        }
        Ok(Ok(readings[usize::from(mark == DecimalMark::Comma)].clone()))
    }

    /// Logs an error if an ambiguous number was settled by a table that contradicts itself.
    pub(crate) fn finish(self, log: &mut Log) {
        if let Some(doubt) = self.doubt.filter(|_| self.mixed) {
            log.error(doubt);
        }
    }
}

/// The mark of the first number in the table that shows one.
fn first_mark(bound: &Bound) -> Option<DecimalMark> {
    // The main pass reports whatever is wrong with the rows.
    let (mut rows, mut log) = (bound.table.rows().ok()?, Log::default());
    loop {
        let row = rows.next(&mut log).ok()??;
        for field in NUMERIC {
            if let Cell::Text(text) = bound.cell(&row, field)
                && text.contains(['.', ','])
                && let Reading::Clear(_, Some(mark)) = read(text.trim_end_matches(['%', ' ']))
            {
                return Some(mark);
            }
        }
    }
}
