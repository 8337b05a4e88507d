//! JSON, read so that numbers keep all their digits and every value knows its line.

use std::borrow::Cow;
use std::fmt;
use std::io::Read;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::Log;
use crate::limits::NESTING;
use crate::source::Source;
use crate::table::Cell;
use crate::{Input, Message, ReadError};

/// Advice for a table in another form.
pub(super) const TABLE_FORM: &str =
    "a table is a list of objects, as pandas writes with orient=\"records\"";

/// The whole text of a JSON input, such as a saved solution, within the limits on size and nesting.
///
/// # Errors
/// If it cannot be read or is past a limit.
pub fn read_json(input: Input) -> Result<String, ReadError> {
    let source = Source::new(input, None, Default::default(), Default::default());
    Ok(read_standard_json(&source, &mut Log::default())?)
}

/// The whole text of `source`, made standard JSON.
pub(super) fn read_standard_json(source: &Source, log: &mut Log) -> Result<String, Message> {
    let (mut reader, mut text) = (source.text(usize::MAX)?, String::new());
    reader.read_to_string(&mut text).map_err(|error| source.message(error))?;
    reader.note_encoding(source, log);
    match standardized(&text) {
        Ok(Cow::Owned(changed)) => Ok(changed),
        Ok(Cow::Borrowed(_)) => Ok(text),
        Err((at, fault)) => {
            Err(source.message(fault).on_line(Places::new(&text).line_of(&text[at..])))
        }
    }
}

/// Quotes the `Infinity` that Python writes, makes its `NaN` a blank, and checks the nesting.
pub(super) fn standardized(text: &str) -> Result<Cow<'_, str>, (usize, String)> {
    let bytes = text.as_bytes();
    let (mut changed, mut copied) = (String::new(), 0);
    let (mut at, mut depth) = (0, 0usize);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => {
                while let Some(offset) =
                    bytes.get(at + 1..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest))
                {
                    at += 1 + offset;
                    if bytes[at] == b'"' {
                        break;
                    }
                    at += 1;
                }
            }
            b'[' | b'{' if depth == NESTING => {
                return Err((at, format!("values are nested deeper than the limit of {NESTING}")));
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'-' | b'I' | b'N' => {
                if let Some(word) = ["-Infinity", "Infinity", "NaN"]
                    .iter()
                    .find(|word| text[at..].starts_with(**word))
                {
                    let standard =
                        if *word == "NaN" { "null".into() } else { format!("\"{word}\"") };
                    changed.extend([&text[copied..at], &standard]);
                    copied = at + word.len();
                    at = copied - 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
    Ok(if copied == 0 { text.into() } else { (changed + &text[copied..]).into() })
}

/// Finds the lines of parts of a text, quickly while they are asked for in order.
pub(super) struct Places<'a> {
    text: &'a str,
    at: usize,
    line: u64,
}

impl<'a> Places<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0, line: 1 }
    }

    pub(super) fn line_of(&mut self, part: &str) -> u64 {
        let at = part.as_ptr().addr() - self.text.as_ptr().addr();
        if at < self.at {
            *self = Self::new(self.text);
        }
        self.line += memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.at..at]).count() as u64;
        self.at = at;
        self.line
    }
}

/// An object's members in order, their values not yet parsed.
pub(super) struct Object<'a>(pub(super) Vec<(Cow<'a, str>, &'a RawValue)>);

impl<'a> Object<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, serde_json::Error> {
        serde_json::from_str(text)
    }

    pub(super) fn get(&self, key: &str) -> Option<&'a RawValue> {
        self.0.iter().find(|(own, _)| is_key(own, key)).map(|(_, value)| *value)
    }
}

/// Whether a key as it is `written` stands for `name`.
pub(super) fn is_key(written: &str, name: &str) -> bool {
    written.trim().eq_ignore_ascii_case(name)
}

impl<'de> Deserialize<'de> for Object<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        #[derive(serde::Deserialize)]
        struct Key<'a>(#[serde(borrow)] Cow<'a, str>);
        while let Some((Key(key), value)) = members.next_entry()? {
            self.0.push((key, value));
        }
        let mut keys: Vec<&str> = self.0.iter().map(|(key, _)| &**key).collect();
        keys.sort_unstable();
        match keys.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(serde::de::Error::custom(format!(
                "key {} is given twice",
                crate::error::quoted(pair[0])
            ))),
            None => Ok(self),
        }
    }
}

/// A value as the text of a cell, and whether it is a number. `null` is blank.
pub(super) fn text_of(value: &RawValue) -> (Cow<'_, str>, bool) {
    let raw = value.get();
    match raw.as_bytes()[0] {
        b'"' if !raw.contains('\\') => (raw[1..raw.len() - 1].into(), false),
        b'"' => (serde_json::from_str(raw).map_or(raw.into(), Cow::Owned), false),
        b'n' => ("".into(), false),
        b'-' | b'0'..=b'9' => (raw.into(), true),
        // A list, such as a tuple for a node id, reads the same however it is spaced.
        b'[' => (
            serde_json::from_str::<serde_json::Value>(raw)
                .map_or(raw.into(), |list| list.to_string().into()),
            false,
        ),
        _ => (raw.into(), false),
    }
}

pub(super) fn with_cell<T>(value: &RawValue, using: impl FnOnce(Cell<'_>) -> T) -> T {
    let (text, is_number) = text_of(value);
    using(if is_number { Cell::Number(&text) } else { Cell::Text(&text) })
}

/// What is wrong, without the position that serde_json appends.
pub(super) fn fault_of(error: &serde_json::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" at line ").map_or(&*text, |(fault, _)| fault).into()
}
