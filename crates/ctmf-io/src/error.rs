//! Errors and notes, each with its place.

use std::borrow::Cow;
use std::fmt;

/// How many errors are reported at a time.
const MOST_ERRORS: usize = 20;

/// An error or a note about an input, with its place as far as that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    file: Option<String>,
    line: Option<u64>,
    column: Option<usize>,
    text: String,
}

impl Message {
    pub(crate) fn new(text: impl fmt::Display) -> Self {
        Self { file: None, line: None, column: None, text: text.to_string() }
    }

    pub(crate) fn about(file: &str, text: impl fmt::Display) -> Self {
        Self { file: Some(file.into()), ..Self::new(text) }
    }

    /// Adds the line, unless that is 0 for unknown.
    pub(crate) fn on_line(self, line: u64) -> Self {
        Self { line: Some(line).filter(|&line| line > 0), ..self }
    }

    pub(crate) fn in_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    /// The name of the input.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, or the row of a sheet, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The column of a table, or the position within the line in other formats, from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// What it says, without the place.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// Writes one line, with control characters escaped.
impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            formatter.write_str(&printable(file))?;
            self.line.map_or(Ok(()), |line| write!(formatter, ", line {line}"))?;
            self.column.map_or(Ok(()), |column| write!(formatter, ", column {column}"))?;
            formatter.write_str(": ")?;
        }
        formatter.write_str(&printable(&self.text))
    }
}

/// Why the inputs could not be read: the first errors found, one to a line when displayed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", messages.iter().map(Message::to_string).collect::<Vec<_>>().join("\n"))]
pub struct ReadError {
    messages: Vec<Message>,
}

impl ReadError {
    /// The errors; at least one.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }
}

impl From<Message> for ReadError {
    fn from(message: Message) -> Self {
        Self { messages: vec![message] }
    }
}

/// The errors and notes so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    errors: Vec<Message>,
    pub(crate) notes: Vec<Message>,
}

impl Log {
    pub(crate) fn error(&mut self, message: Message) {
        if self.errors.len() < MOST_ERRORS {
            self.errors.push(message);
        } else if self.errors.len() == MOST_ERRORS {
            self.errors.push(Message::new(format!("stopped after {MOST_ERRORS} errors")));
        }
    }

    /// The value of `result`, or `None` with its error logged.
    #[inline]
    pub(crate) fn keep<T>(&mut self, result: Result<T, Message>) -> Option<T> {
        result.map_err(|message| self.error(message)).ok()
    }

    pub(crate) fn note(&mut self, message: Message) {
        if self.notes.len() < 10 * MOST_ERRORS && !self.notes.contains(&message) {
            self.notes.push(message);
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        other.errors.into_iter().for_each(|error| self.error(error));
        other.notes.into_iter().for_each(|note| self.note(note));
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() > MOST_ERRORS
    }

    pub(crate) fn check(&mut self) -> Result<(), ReadError> {
        if self.errors.is_empty() {
            Ok(())
        } else {
            // An error that sums up several rows is logged after those of later rows.
            let files = self.errors.chunk_by_mut(|first, second| first.file == second.file);
            files.for_each(|errors| errors.sort_by_key(|error| error.line));
            Err(ReadError { messages: std::mem::take(&mut self.errors) })
        }
    }
}

/// `text` with every character escaped that could move a terminal's cursor or reorder its line.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars()
        .map(|c| if is_unsafe(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// `text` in quotes, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// `; did you mean "x"?` for the candidate nearest to `wanted`, or nothing if none is near.
pub(crate) fn suggestion<S: AsRef<str>>(
    wanted: &str,
    candidates: impl Iterator<Item = S>,
) -> String {
    const LONGEST: usize = 100;
    let wanted = wanted.to_lowercase();
    let reach = (wanted.chars().count() / 3).max(1);
    let alike = candidates.filter(|name| {
        wanted.len() <= LONGEST && name.as_ref().len().abs_diff(wanted.len()) <= 2 * reach
    });
    let distances =
        alike.map(|name| (strsim::osa_distance(&wanted, &name.as_ref().to_lowercase()), name));
    // Any name is one step from a single letter.
    let is_near = |distance: usize| distance <= reach && distance < wanted.chars().count();
    let nearest = distances.filter(|entry| is_near(entry.0)).min_by_key(|entry| entry.0);
    nearest
        .map_or_else(String::new, |(_, name)| format!("; did you mean {}?", quoted(name.as_ref())))
}

/// `1 row` or `3 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => format!("1 {noun}"),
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
