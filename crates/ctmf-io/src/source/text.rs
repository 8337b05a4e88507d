//! Decodes bytes to UTF-8 text with `\n` line ends.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Bytes, CodePage, Source, peek};
use crate::error::Log;

const CHUNK: u64 = 64 << 10;

pub(crate) struct TextReader {
    bytes: Bytes,
    /// `None` for UTF-8, where a byte that is not UTF-8 is taken for Windows-1252.
    decoder: Option<Decoder>,
    /// A DOS code page, which comes before any decoder.
    dos: Option<u16>,
    undecoded: Vec<u8>,
    text: String,
    consumed: usize,
    ended: bool,
    after_return: bool,
    /// The line, and the bytes of it, at the end of `text`.
    line: u64,
    line_bytes: usize,
    longest_line: usize,
    first_legacy_line: Option<u64>,
}

impl TextReader {
    pub(super) fn new(
        bytes: Bytes,
        chosen: Option<CodePage>,
        longest_line: usize,
    ) -> io::Result<Self> {
        let (start, mut bytes) = peek(bytes, 256)?;
        if start.starts_with(b"\xff\xfe\0\0") || start.starts_with(b"\0\0\xfe\xff") {
            return Err(io::Error::other(
                "this is UTF-32 text, which ctmf does not read; save it as UTF-8",
            ));
        }
        let (marked, mark_length) = Encoding::for_bom(&start).unzip();
        bytes.read_exact(&mut [0; 3][..mark_length.unwrap_or(0)])?;
        let (encoding, dos) =
            match marked.or_else(|| evident_encoding(&start)).map(CodePage::Web).or(chosen) {
                Some(CodePage::Web(encoding)) => (Some(encoding), None),
                Some(CodePage::Dos(number)) => (None, Some(number)),
                None => (None, None),
            };
        Ok(Self {
            bytes,
            decoder: encoding
                .filter(|&encoding| encoding != UTF_8)
                .map(Encoding::new_decoder_without_bom_handling),
            dos,
            undecoded: Vec::new(),
            text: String::new(),
            consumed: 0,
            ended: false,
            after_return: false,
            line: 1,
            line_bytes: 0,
            longest_line,
            first_legacy_line: None,
        })
    }

    /// Reads on to tell whether the rest is all UTF-8.
    pub(super) fn is_utf8(&mut self) -> bool {
        while !self.ended && self.first_legacy_line.is_none() {
            if self.refill().is_err() {
                return false;
            }
        }
        self.first_legacy_line.is_none()
    }

    /// Says so if a code page had to be assumed.
    pub(crate) fn note_encoding(&self, source: &Source, log: &mut Log) {
        if let Some(line) = self.first_legacy_line {
            let option = source.wording.option("encoding");
            let text = format!(
                "this is not UTF-8, so it is read as Windows-1252; {option} names another code page"
            );
            log.note(source.message(text).on_line(line));
        }
    }

    /// The text that is decoded and not yet consumed.
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.text.as_bytes()[self.consumed..]
    }

    fn refill(&mut self) -> io::Result<()> {
        self.text.clear();
        self.consumed = 0;
        self.ended = self.bytes.by_ref().take(CHUNK).read_to_end(&mut self.undecoded)? == 0;
        let (well_formed, legacy_at) = self.decode();
        let first_line = self.line;
        let line_at = |text: &str, at: usize| {
            first_line + memchr::memchr_iter(b'\n', &text.as_bytes()[..at]).count() as u64
        };
        if let Some(at) = legacy_at {
            self.first_legacy_line.get_or_insert(line_at(&self.text, at));
        }

        if !self.text.is_empty() {
            let split_pair = std::mem::replace(&mut self.after_return, self.text.ends_with('\r'));
            if split_pair && self.text.starts_with('\n') {
                self.text.remove(0);
            }
        }
        if memchr::memchr(b'\r', self.text.as_bytes()).is_some() {
            self.text = self.text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let bytes = self.text.as_bytes();
        let longest = self.line_bytes + memchr::memchr(b'\n', bytes).unwrap_or(bytes.len());
        self.line_bytes = memchr::memrchr(b'\n', bytes).map_or(longest, |at| bytes.len() - at - 1);
        self.line = line_at(&self.text, bytes.len());

        let fault = if let Some(at) = memchr::memchr(0, bytes) {
            format!("line {} has a zero byte, so this is not a text file", line_at(&self.text, at))
        } else if !well_formed {
            format!("line {} is not valid in the file's encoding", self.line)
        } else if longest > self.longest_line {
            format!("line {first_line} is longer than the limit of {} MiB", self.longest_line >> 20)
        } else {
            return Ok(());
        };
        Err(io::Error::other(fault))
    }

    /// Moves what can be decoded to `text`. Returns whether it was well formed, and where in
    /// `text` the first Windows-1252 character is.
    fn decode(&mut self) -> (bool, Option<usize>) {
        if let Some(number) = self.dos {
            let text = CodePage::decode_dos(number, &std::mem::take(&mut self.undecoded));
            self.text.push_str(text.as_deref().unwrap_or_default());
            return (text.is_some(), None);
        }
        if let Some(decoder) = &mut self.decoder {
            self.text.reserve(3 * self.undecoded.len() + 16);
            let (result, _) = decoder.decode_to_string_without_replacement(
                &self.undecoded,
                &mut self.text,
                self.ended,
            );
            self.undecoded.clear();
            return (result == DecoderResult::InputEmpty, None);
        }
        let (mut rest, mut legacy_at) = (&self.undecoded[..], None);
        loop {
            let error = match std::str::from_utf8(rest) {
                Ok(valid) => {
                    self.text.push_str(valid);
                    rest = &[];
                    break;
                }
                Err(error) => error,
            };
            let (valid, invalid) = rest.split_at(error.valid_up_to());
            self.text.push_str(&String::from_utf8_lossy(valid));
            rest = invalid;
            if error.error_len().is_none() && !self.ended {
                break;
            }
            legacy_at.get_or_insert(self.text.len());
            self.text.push_str(&WINDOWS_1252.decode_without_bom_handling(&rest[..1]).0);
            rest = &rest[1..];
        }
        self.undecoded.drain(..self.undecoded.len() - rest.len());
        (true, legacy_at)
    }
}

/// UTF-16 by its zero bytes, or what an XML declaration names.
fn evident_encoding(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => {
            let text = String::from_utf8_lossy(start);
            let (declaration, _) = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
            let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
            Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
        }
    }
}

impl BufRead for TextReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.text.len() && !self.ended {
            self.refill()?;
        }
        Ok(self.buffered())
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
    }
}

impl Read for TextReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
