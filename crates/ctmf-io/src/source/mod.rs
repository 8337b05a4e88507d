//! Where an input's bytes come from. Any input can be read more than once.

mod text;

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use encoding_rs::Encoding;
use flate2::bufread::MultiGzDecoder;

pub(crate) use text::TextReader;

use crate::table::Series;
use crate::{Message, ReadError, limits};

pub(crate) type Columns = Arc<Vec<(String, Series)>>;
pub(crate) type Bytes = Box<dyn Read + Send>;

/// A file, standard input, or bytes in memory. Its format is told from its content.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    origin: Origin,
}

#[derive(Clone, Debug)]
enum Origin {
    File(PathBuf),
    Memory(Arc<[u8]>),
    /// A pipe, with what was read from it so far.
    Stream(Arc<Mutex<Spool>>),
    /// A table, and the nodes that exist whether or not it names them.
    Series(Columns, Option<Columns>),
}

impl Input {
    /// The file at `path`, or standard input if that is `-`. Nothing is read yet.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let stream =
            |path| Origin::Stream(Arc::new(Mutex::new(Spool { path, ..Spool::default() })));
        if path == Path::new("-") {
            return Self { name: "standard input".into(), origin: stream(None) };
        }
        let is_pipe =
            path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir());
        let origin = if is_pipe { stream(Some(path.into())) } else { Origin::File(path.into()) };
        Self { name: path.display().to_string(), origin }
    }

    /// The contents of a file, and the name that messages use for it.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), origin: Origin::Memory(bytes.into().into()) }
    }

    /// A table given column by column. A column shorter than the longest ends in blanks.
    #[doc(hidden)]
    pub fn series(
        name: impl Into<String>,
        columns: Vec<(String, Series)>,
        nodes: Option<Series>,
    ) -> Self {
        let nodes = nodes.map(|nodes| Arc::new(vec![(String::new(), nodes)]));
        Self { name: name.into(), origin: Origin::Series(Arc::new(columns), nodes) }
    }

    pub(crate) fn as_series(&self) -> Option<(&Columns, Option<&Columns>)> {
        if let Origin::Series(columns, nodes) = &self.origin {
            Some((columns, nodes.as_ref()))
        } else {
            None
        }
    }
}

#[derive(Debug, Default)]
struct Spool {
    /// `None` for standard input.
    path: Option<PathBuf>,
    file: Option<File>,
    bytes: Vec<u8>,
    ended: bool,
}

struct SpoolReader(Arc<Mutex<Spool>>, usize);

impl Read for SpoolReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut guard = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Spool { path, file, bytes, ended } = &mut *guard;
        let count = if self.1 < bytes.len() || *ended || buffer.is_empty() {
            (&bytes[self.1..]).read(buffer)?
        } else {
            let count = match (path, file) {
                (None, _) => io::stdin().read(buffer)?,
                (_, Some(file)) => file.read(buffer)?,
                (Some(path), file) => file.insert(File::open(path)?).read(buffer)?,
            };
            bytes.try_reserve(count)?;
            bytes.extend(&buffer[..count]);
            *ended = count == 0;
            count
        };
        self.1 += count;
        Ok(count)
    }
}

/// Calls `watch` with the size of each read, and fails if that does.
struct Watched<R, F>(R, F);

impl<R: Read, F: FnMut(u64) -> io::Result<()>> Read for Watched<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1(count as u64).map(|()| count)
    }
}

/// The first `count` bytes of `reader`, and a reader that still has them.
fn peek(mut reader: Bytes, count: u64) -> io::Result<(Vec<u8>, Bytes)> {
    let mut start = Vec::new();
    reader.by_ref().take(count).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

/// An input, with the options for reading it.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) input: Input,
    encoding: Option<&'static Encoding>,
    progress: Arc<AtomicU64>,
}

impl Source {
    /// `encoding` is for text that is not UTF-8, so that one option serves a mix of files.
    pub(crate) fn new(
        input: Input,
        encoding: Option<&'static Encoding>,
        progress: Arc<AtomicU64>,
    ) -> Self {
        let source = Self { input, encoding: None, progress };
        let encoding =
            encoding.filter(|_| !source.text(usize::MAX).is_ok_and(|mut text| text.is_utf8()));
        Self { encoding, ..source }
    }

    pub(crate) fn name(&self) -> &str {
        &self.input.name
    }

    pub(crate) fn message(&self, text: impl std::fmt::Display) -> Message {
        Message::about(self.name(), text)
    }

    /// The bytes, unpacked if they are gzip.
    pub(crate) fn bytes(&self) -> io::Result<Bytes> {
        let raw: Bytes = match &self.input.origin {
            Origin::File(path) => Box::new(File::open(path)?),
            Origin::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
            Origin::Stream(spool) => Box::new(SpoolReader(spool.clone(), 0)),
            Origin::Series(..) => Box::new(io::empty()),
        };
        let packed = Arc::new(AtomicU64::new(0));
        let counters = [packed.clone(), self.progress.clone()];
        let count = move |bytes| {
            counters.iter().for_each(|counter| _ = counter.fetch_add(bytes, Relaxed));
            Ok(())
        };
        let (magic, mut reader) = peek(Box::new(Watched(raw, count)), 2)?;
        if magic == [0x1f, 0x8b] {
            reader = Box::new(MultiGzDecoder::new(BufReader::new(reader)));
        }
        let mut unpacked = 0;
        Ok(Box::new(Watched(reader, move |bytes| {
            unpacked += bytes;
            limits::check_size(unpacked, packed.load(Relaxed))
        })))
    }

    /// The text, as UTF-8 with `\n` line ends. Lines may be `longest_line` bytes long.
    pub(crate) fn text(&self, longest_line: usize) -> Result<TextReader, Message> {
        let reader =
            self.bytes().and_then(|bytes| TextReader::new(bytes, self.encoding, longest_line));
        reader.map_err(|error| self.message(error))
    }
}

/// The whole text of a JSON input, within the limits on size and nesting.
///
/// # Errors
/// If it cannot be read or is past a limit.
pub fn read_json_text(input: Input) -> Result<String, ReadError> {
    let source = Source::new(input, None, Arc::default());
    Ok(crate::formats::read_standard_json(&source, &mut crate::error::Log::default())?)
}
