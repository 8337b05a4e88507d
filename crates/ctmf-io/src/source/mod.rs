//! Where an input's bytes come from. Any input can be read more than once.

mod code_page;
mod gzip;
mod text;

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use code_page::CodePage;

pub(crate) use text::TextReader;

use crate::series::Columns;
use crate::{Message, Series, Wording, limits};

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
    /// A table; and if it holds a graph's edges, the nodes and whether the graph is directed.
    Series(Columns, Option<(Columns, bool)>),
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

    /// A table given column by column, each with its header. A column shorter than the longest
    /// ends in blanks.
    ///
    /// ```
    /// use ctmf_io::{Input, Loader, Series};
    ///
    /// let columns = [("from", 1), ("to", 2), ("capacity", 9)];
    /// let columns = columns.map(|(header, value)| (header.into(), Series::Whole(vec![value])));
    /// let check = Loader::new().network(Input::table("roads", columns.into())).check()?;
    /// assert!(check.to_string().starts_with("Read 2 nodes, 1 arc"));
    /// # Ok::<(), ctmf_io::ReadError>(())
    /// ```
    pub fn table(name: impl Into<String>, columns: Vec<(String, Series)>) -> Self {
        Self { name: name.into(), origin: Origin::Series(Arc::new(columns), None) }
    }

    /// A graph whose attributes are columns, and are read as GraphML's are. The first two columns
    /// of `edges` are their ends, and the first of `nodes` their names, whatever their headers.
    /// As in NetworkX, an edge whose capacity is empty text is unlimited.
    pub fn graph(
        name: impl Into<String>,
        mut nodes: Vec<(String, Series)>,
        mut edges: Vec<(String, Series)>,
        directed: bool,
    ) -> Self {
        for (columns, structural) in [(&mut nodes, 1), (&mut edges, 2)] {
            columns.resize_with(columns.len().max(structural), || {
                (String::new(), Series::Text(Vec::new()))
            });
            columns[..structural].iter_mut().for_each(|(header, _)| header.clear());
        }
        Self {
            name: name.into(),
            origin: Origin::Series(Arc::new(edges), Some((Arc::new(nodes), directed))),
        }
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin {
            Some(&**path).filter(|path| path.is_dir())
        } else {
            None
        }
    }

    pub(crate) fn as_series(&self) -> Option<(&Columns, Option<&(Columns, bool)>)> {
        if let Origin::Series(columns, graph) = &self.origin {
            Some((columns, graph.as_ref()))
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
    pub(crate) wording: Wording,
    encoding: Option<CodePage>,
    progress: Arc<AtomicU64>,
}

impl Source {
    /// `encoding` is for text that is not UTF-8, so that one option serves a mix of files.
    pub(crate) fn new(
        input: Input,
        encoding: Option<CodePage>,
        progress: Arc<AtomicU64>,
        wording: Wording,
    ) -> Self {
        let source = Self { input, wording, encoding: None, progress };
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
            reader = Box::new(gzip::Members::new(BufReader::new(reader)));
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
