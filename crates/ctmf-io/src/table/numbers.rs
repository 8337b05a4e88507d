//! Numbers as people write them: with a decimal point or comma, and with grouped thousands.

use ctmf_graph::{Amount, AmountError, IntoAmount};

use super::{Bound, Cell, Field, Row, Use, is_missing};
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

/// Whether `text` is a number, with either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    !matches!(read(text.trim_end_matches(['%', ' '])), Reading::Clear(Err(_), _))
}

/// `10^exponent`.
pub(crate) fn power_of_ten(exponent: i32) -> Amount {
    format!("1e{exponent}").parse().expect("prefixes are within range")
}

/// The least number in a list such as `['3', '2']`, as OSMnx writes for roads that it merged.
pub(super) fn least_of_list(text: &str) -> Option<Amount> {
    // One number in round brackets is how accountants write a negative one.
    let tuple = || text.strip_prefix('(')?.strip_suffix(')').filter(|items| items.contains(','));
    let items = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).or_else(tuple)?;
    let items = items.split(',').map(|item| item.trim_matches([' ', '\'', '"']));
    let numbers = items.filter(|item| !item.is_empty() && !is_missing(item)).map(str::parse);
    numbers.collect::<Result<Vec<Amount>, _>>().ok()?.into_iter().min()
}

/// Whether `text` ends as a clock shows a time: `0:05`, `20:00:00`, `0 days 00:02:00`.
fn is_clock_time(text: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    text.rsplit_once(':').is_some_and(|(left, right)| left.ends_with(is_digit) && is_number(right))
}

/// What a table's numbers say of the decimal mark.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marks {
    has_commas: bool,
    /// What to say of the first number whose point is taken for a decimal one by default.
    guess: Option<Message>,
}

/// Says so if a table's `1.234` is read by the default, while another table has decimal commas.
pub(crate) fn note_marks<'a>(tables: impl Iterator<Item = &'a Marks> + Clone, log: &mut Log) {
    if tables.clone().any(|marks| marks.has_commas) {
        tables.filter_map(|marks| marks.guess.clone()).for_each(|guess| log.note(guess));
    }
}

/// Reads the numbers of one table, whose clear numbers settle its ambiguous ones.
pub(crate) struct Numbers {
    chosen: Option<DecimalMark>,
    /// The mark of the table's first number that shows one, once that has been looked for.
    shown: Option<Option<DecimalMark>>,
    mixed: bool,
    /// The first ambiguous number's column and error, should the table turn out to use both marks.
    doubt: Option<(Use, Message)>,
    /// How many cells held lists.
    pub(crate) lists: usize,
    pub(crate) marks: Marks,
}

impl Numbers {
    pub(crate) fn new(chosen: Option<DecimalMark>) -> Self {
        Self { chosen, shown: None, mixed: false, doubt: None, lists: 0, marks: Marks::default() }
    }

    /// The number in a cell; `None` if it is blank or says that it is missing.
    #[inline]
    pub(crate) fn read(
        &mut self,
        bound: &Bound,
        row: &Row<'_>,
        used: Use,
    ) -> Result<Option<Amount>, Message> {
        match row.get(used.column) {
            Cell::Text("") => Ok(None),
            Cell::Text(text) => match text.parse::<u64>() {
                Ok(whole) => Ok(Some(whole.into())),
                Err(_) => self.read_text(text, bound, row, used),
            },
            Cell::Number(text) => match text.parse() {
                Ok(amount) => Ok(Some(amount)),
                Err(_) => self.read_text(text, bound, row, used),
            },
            Cell::Whole(whole) => Ok(Some(whole.into())),
            Cell::Float(float) => {
                float.into_amount().map(Some).map_err(|cause| bound.fault(row, used, cause))
            }
            Cell::Fault(_) => Err(bound.fault(row, used, "is not a number")),
        }
    }

    /// As [`Numbers::read`], for text that is, or is part of, the cell.
    pub(crate) fn read_text(
        &mut self,
        text: &str,
        bound: &Bound,
        row: &Row<'_>,
        used: Use,
    ) -> Result<Option<Amount>, Message> {
        let readings = match read(text) {
            Reading::Either(readings) => readings,
            Reading::Clear(Ok(amount), mark) => {
                self.marks.has_commas |= mark == Some(DecimalMark::Comma);
                // A column that may yet be left out must not make the others ambiguous.
                if mark.is_some() && used.basis != super::Basis::Guessed {
                    self.mixed |= *self.shown.get_or_insert(mark) != mark;
                }
                return Ok(Some(amount));
            }
            Reading::Clear(Err(_), _) if is_missing(text) => return Ok(None),
            Reading::Clear(Err(_), _)
                if matches!(used.field, Field::Time | Field::Mttf | Field::Mttr)
                    && is_clock_time(text) =>
            {
                let advice = "is not a number; give one with its unit in the header, such as (min)";
                return Err(bound.fault(row, used, advice));
            }
            Reading::Clear(Err(cause), _) => {
                let least = least_of_list(text).ok_or_else(|| bound.fault(row, used, cause))?;
                // Parts in a row are as wide and as fast as the least, but their lengths add up.
                if matches!(used.field, Field::Time | Field::Length | Field::Cost) {
                    return Err(bound.fault(row, used, "is a list; give one number for the whole"));
                }
                self.lists += 1;
                return Ok(Some(least));
            }
        };
        let ambiguity = || {
            let [point, comma] = &readings;
            let [as_point, as_comma] =
                ["point", "comma"].map(|to| bound.wording.set("decimal", to));
            let advice = format!(
                "is ambiguous: add {as_point} to read it as {point}, or {as_comma} for {comma}"
            );
            bound.fault(row, used, advice)
        };
        let shown = *self.shown.get_or_insert_with(|| first_mark(bound));
        let likely =
            (bound.table.favours_point && text.contains('.')).then_some(DecimalMark::Point);
        let mark = shown.or(self.chosen).or(likely).ok_or_else(ambiguity)?;
        if shown.or(self.chosen).is_none() && self.marks.guess.is_none() {
            let ([point, comma], option) = (&readings, bound.wording.set("decimal", "comma"));
            let text = format!(
                "is read as {point}, though another table has decimal commas; {option} makes it {comma}"
            );
            self.marks.guess = Some(bound.fault(row, used, text));
        }
        if self.doubt.is_none() && Some(mark) != self.chosen {
            let both = "is ambiguous, as the table has both decimal points and decimal commas; use one of them";
            self.doubt = Some((used, bound.fault(row, used, both)));
        }
        Ok(Some(readings[usize::from(mark == DecimalMark::Comma)].clone()))
    }

    /// The ambiguous number that was settled by a table that contradicts itself, if there is one.
    pub(crate) fn contradiction(&mut self) -> Option<(Use, Message)> {
        self.doubt.take().filter(|_| self.mixed)
    }
}

/// The mark of the first number in the table that shows one.
fn first_mark(bound: &Bound) -> Option<DecimalMark> {
    // The main pass reports whatever is wrong with the rows.
    let (mut rows, mut log) = (bound.table.rows().ok()?, Log::default());
    loop {
        let row = rows.next(&mut log).ok()??;
        for used in bound.uses.iter().filter(|used| !used.field.is_text()) {
            if let Cell::Text(text) = row.get(used.column)
                && text.contains(['.', ','])
                && let Reading::Clear(_, Some(mark)) = read(text.trim_end_matches(['%', ' ']))
            {
                return Some(mark);
            }
        }
    }
}
