//! Streams JSON whose numbers keep all their digits.

use std::borrow::Cow;
use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_io::printable;

/// A value that is written in one piece.
pub(crate) trait Scalar {
    fn write(&self, out: &mut dyn Write) -> io::Result<()>;
}

/// Unlimited is `null`.
impl Scalar for Amount {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.is_unlimited() { out.write_all(b"null") } else { write!(out, "{self}") }
    }
}

macro_rules! displayed {
    ($($type:ty),*) => {$(
        impl Scalar for $type {
            fn write(&self, out: &mut dyn Write) -> io::Result<()> {
                write!(out, "{self}")
            }
        }
    )*};
}

displayed!(usize, u64, bool);

/// What is no number is `null`.
impl Scalar for f64 {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.is_finite() { write!(out, "{self}") } else { out.write_all(b"null") }
    }
}

impl<T: Scalar> Scalar for Option<T> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Some(value) => value.write(out),
            None => out.write_all(b"null"),
        }
    }
}

impl Scalar for &str {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if matches!(printable(self), Cow::Borrowed(_)) {
            return Ok(serde_json::to_writer(out, self)?);
        }
        // serde_json lets through some characters that a terminal obeys.
        serde_json::to_string(self)?.chars().try_for_each(|c| {
            match printable(c.encode_utf8(&mut [0; 4])) {
                Cow::Borrowed(plain) => out.write_all(plain.as_bytes()),
                Cow::Owned(_) => write!(out, "\\u{:04x}", u32::from(c)),
            }
        })
    }
}

impl Scalar for Cow<'_, str> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        Scalar::write(&&**self, out)
    }
}

/// A list whose items are JSON text already.
pub(crate) struct Written<'a>(pub(crate) &'a str);

impl Scalar for Written<'_> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "[{}]", self.0)
    }
}

pub(crate) struct Json<'a> {
    out: &'a mut dyn Write,
    /// Members and items no deeper than this get a line each.
    spread: usize,
    depth: usize,
    is_first: bool,
}

impl<'a> Json<'a> {
    /// Writes one object and a line end.
    pub(crate) fn document(
        out: &'a mut dyn Write,
        spread: usize,
        members: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut json = Self { out, spread, depth: 0, is_first: true };
        json.object(members)?;
        json.out.write_all(b"\n")
    }

    fn break_line(&mut self, indent: usize) -> io::Result<()> {
        if self.depth <= self.spread { write!(self.out, "\n{:1$}", "", 2 * indent) } else { Ok(()) }
    }

    fn separate(&mut self) -> io::Result<()> {
        if !std::mem::take(&mut self.is_first) {
            self.out.write_all(if self.spread > 0 && self.depth > self.spread {
                b", "
            } else {
                b","
            })?;
        }
        self.break_line(self.depth)
    }

    fn enclose(
        &mut self,
        [open, close]: [u8; 2],
        inside: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.out.write_all(&[open])?;
        (self.depth, self.is_first) = (self.depth + 1, true);
        inside(self)?;
        if !std::mem::take(&mut self.is_first) {
            self.break_line(self.depth - 1)?;
        }
        self.depth -= 1;
        self.out.write_all(&[close])
    }

    pub(crate) fn object(
        &mut self,
        members: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.enclose(*b"{}", members)
    }

    /// Starts a member, whose value must follow.
    pub(crate) fn key(&mut self, key: &str) -> io::Result<&mut Self> {
        self.separate()?;
        Scalar::write(&key, self.out)?;
        self.out.write_all(if self.spread > 0 { b": " } else { b":" })?;
        Ok(self)
    }

    pub(crate) fn member(&mut self, key: &str, value: impl Scalar) -> io::Result<()> {
        value.write(self.key(key)?.out)
    }

    fn list<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut each: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.key(key)?.enclose(*b"[]", |json| {
            items.into_iter().try_for_each(|item| json.separate().and_then(|()| each(json, item)))
        })
    }

    pub(crate) fn scalars(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = impl Scalar>,
    ) -> io::Result<()> {
        self.list(key, items, |json, item| item.write(json.out))
    }

    pub(crate) fn objects<T>(
        &mut self,
        key: &str,
        items: impl IntoIterator<Item = T>,
        mut members: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.list(key, items, |json, item| json.object(|json| members(json, item)))
    }
}
