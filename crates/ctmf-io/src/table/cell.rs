//! One value of a table, and the words that stand for flags, gaps and errors.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// One value of a table. A blank is empty text.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cell<'a> {
    /// Text, in which a number may be written in any local way.
    Text(&'a str),
    /// A number as programs write it.
    Number(&'a str),
    Whole(i64),
    Float(f64),
    /// What stands where a workbook has no value to give.
    Fault(&'a str),
}

impl<'a> Cell<'a> {
    pub(crate) const BLANK: Self = Self::Text("");

    #[inline]
    pub(crate) fn is_blank(self) -> bool {
        matches!(self, Self::Text("") | Self::Number("" | "NaN"))
    }

    #[inline]
    pub(crate) fn text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) | Self::Number(text) | Self::Fault(text) => text.into(),
            Self::Whole(whole) => whole.to_string().into(),
            Self::Float(float) => float.to_string().into(),
        }
    }
}

fn is_one_of(text: &str, words: &str) -> bool {
    text.len() < 20 && words.split(',').any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether `text` is how some program writes a number that is missing.
pub(crate) fn is_missing(text: &str) -> bool {
    is_one_of(text, "NaN,-NaN,NA,N/A,<NA>,NaT,null,None,\\N")
}

/// Whether `text` is how a spreadsheet shows an error, in English, German, French or Spanish.
#[inline]
pub(crate) fn is_error_text(text: &str) -> bool {
    let shouts = |rest: &str| {
        rest.len() > 3
            && rest.ends_with(['!', '?'])
            && !rest.contains(|c: char| c.is_lowercase() || c == ' ')
    };
    text.strip_prefix('#')
        .is_some_and(|rest| shouts(rest) || is_one_of(rest, "N/A,NV,N/D,N/B,GETTING_DATA"))
}

/// `text` as yes or no.
pub(crate) fn flag_of(text: &str) -> Option<bool> {
    if is_one_of(text, "1,true,yes,y,t,1.0,wahr,vrai,ja,oui,si,directed") || text == "1,0" {
        Some(true)
    } else if is_one_of(text, "0,false,no,n,f,0.0,falsch,faux,nein,non,undirected") || text == "0,0"
    {
        Some(false)
    } else {
        None
    }
}

/// `text` as in or out of service. A pipe with a check valve (`CV`) is open.
pub(super) fn service_of(text: &str) -> Option<bool> {
    flag_of(text).or_else(|| {
        let word = text.replace([' ', '_', '-'], "");
        let on = "on,open,opened,cv,active,enabled,online,up,inservice,operating,operational";
        let off = "off,closed,inactive,disabled,offline,down,out,outofservice,notinservice";
        [(on, true), (off, false)].iter().find(|entry| is_one_of(&word, entry.0)).map(|e| e.1)
    })
}

/// A cell without its padding, and without quotes that the padding hid from the CSV parser.
#[inline]
pub(crate) fn unpadded(cell: &str) -> &str {
    if let [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] = cell.as_bytes() {
        return cell;
    }
    let trimmed = cell
        .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a'));
    let inner = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|_| !cell.starts_with('"')).map_or(trimmed, str::trim)
}

/// `text` with its accents composed, if they are not. macOS decomposes them, and they look the same.
#[inline]
pub(crate) fn composed(text: &str) -> Option<String> {
    (!text.is_ascii() && !is_nfc(text)).then(|| text.nfc().collect())
}
