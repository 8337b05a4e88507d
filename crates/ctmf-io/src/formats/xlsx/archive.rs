//! What a workbook's zip archive holds, and the facts in it that calamine does not give.

use std::collections::{BTreeSet, HashMap};
use std::error::Error;
use std::io::{BufReader, Cursor, Read};
use std::rc::Rc;

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::limits;

/// Checks what the archive unpacks to, and names its format if it is no workbook.
pub(super) fn inspect(bytes: &[u8]) -> Result<Option<&'static str>, Box<dyn Error>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut names = Vec::new();
    let mut unpacked = 0;
    let mut buffer = vec![0; 64 << 10];
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        names.push(String::from_utf8_lossy(entry.name_raw()).to_lowercase());
        // The sizes in the archive's directory may lie.
        while let count @ 1.. = entry.read(&mut buffer)? {
            unpacked += count as u64;
            limits::check_size(unpacked, bytes.len() as u64)?;
        }
    }
    for index in (0..names.len()).filter(|&index| names[index].ends_with("sharedstrings.xml")) {
        check_string_count(archive.by_index(index)?, unpacked)?;
    }
    let has = |suffix: &str| names.iter().any(|name| name.ends_with(suffix));
    Ok(match () {
        () if has("workbook.xml") => None,
        () if has("workbook.bin") => Some("a binary Excel (xlsb) workbook"),
        () if has("content.xml") => Some("an OpenDocument (ods) file"),
        () => Some("a zip archive"),
    })
}

/// calamine reserves memory for as many strings as the workbook claims to have.
fn check_string_count(strings: impl Read, unpacked: u64) -> Result<(), Box<dyn Error>> {
    let (mut reader, mut buffer) =
        (quick_xml::Reader::from_reader(BufReader::new(strings)), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Start(list) | Event::Empty(list) if list.local_name().as_ref() == "sst" => {
                let too_many = list.attributes().with_checks(false).flatten().any(|found| {
                    found.key.local_name().as_ref() == "uniqueCount"
                        && found.value.parse::<u64>().is_ok_and(|count| count > unpacked / 4)
                });
                return if too_many {
                    Err("it claims more strings than it has".into())
                } else {
                    Ok(())
                };
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Excel's own limit.
const LONGEST_FORMAT: usize = 255;

/// A row and a column, from 0.
pub(super) type Place = (u32, u32);

/// How a sheet is laid out.
#[derive(Default)]
pub(super) struct Layout {
    pub(super) hidden_rows: Vec<u32>,
    /// The first and last of each run.
    pub(super) hidden_columns: Vec<[u32; 2]>,
    /// The first and last cell of each range.
    pub(super) merged: Vec<[Place; 2]>,
    /// The ranges that one formula fills, of which only the first cell has it.
    pub(super) arrays: Vec<[Place; 2]>,
    /// Every error cell, since calamine knows only the older kinds.
    pub(super) errors: Vec<(Place, String)>,
    /// The cells that are shown as percentages, in order.
    pub(super) percentages: Vec<Place>,
    /// The text that formats show beside the numbers of each column.
    pub(super) suffixes: BTreeSet<(u32, Rc<str>)>,
}

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The part that holds each sheet.
    parts: HashMap<String, String>,
    /// Whether the program that wrote it left the formulas to be calculated on opening.
    pub(super) is_uncalculated: bool,
    styles: Vec<Style>,
}

/// How a style of cells shows a number.
#[derive(Clone, Default)]
struct Style {
    is_percentage: bool,
    /// The text beside it, if any.
    suffix: Option<Rc<str>>,
}

impl Style {
    fn of(code: &str) -> Self {
        // Text is quoted, or escaped letter by letter. Only the first section is for most numbers.
        let mut suffix = String::new();
        for (position, part) in code.split(';').next().unwrap_or_default().split('"').enumerate() {
            if position % 2 == 1 {
                suffix += part;
            } else {
                suffix.extend(part.split('\\').skip(1).filter_map(|rest| rest.chars().next()));
            }
        }
        Self {
            is_percentage: shows_percent(code),
            suffix: (1..=LONGEST_FORMAT).contains(&suffix.len()).then(|| suffix.into()),
        }
    }
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = element
        .attributes()
        .with_checks(false)
        .flatten()
        .find(|own| own.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok()?.into())
}

fn is_set(element: &BytesStart<'_>, name: &str) -> bool {
    attribute(element, name).is_some_and(|value| value == "1" || value == "true")
}

fn index(element: &BytesStart<'_>, name: &str) -> Option<u32> {
    attribute(element, name)?.parse::<u32>().ok()?.checked_sub(1)
}

/// The place of a cell such as `AB12`.
fn place(cell: &str) -> Option<Place> {
    let (letters, digits) =
        cell.split_at(cell.find(|c: char| c.is_ascii_digit()).filter(|at| (1..=3).contains(at))?);
    let column = letters
        .chars()
        .try_fold(0, |column, letter| Some(column * 26 + letter.to_digit(36)?.checked_sub(9)?))?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}

/// Whether a number format multiplies by 100. A sign that is quoted or escaped is only text.
fn shows_percent(code: &str) -> bool {
    let mut unquoted = code.split('"').step_by(2);
    unquoted.any(|part| part.match_indices('%').any(|(at, _)| !part[..at].ends_with(['\\', '_'])))
}

fn range(element: &BytesStart<'_>) -> Option<[Place; 2]> {
    let range = attribute(element, "ref")?;
    let (first, last) = range.split_once(':')?;
    Some([place(first)?, place(last)?])
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self, Box<dyn Error>> {
        let mut archive = Self {
            zip: ZipArchive::new(Cursor::new(bytes))?,
            parts: HashMap::new(),
            is_uncalculated: false,
            styles: Vec::new(),
        };
        let (mut targets, mut parts, mut is_uncalculated) = (HashMap::new(), HashMap::new(), false);
        archive.scan("workbook.xml.rels", |element, _| {
            targets.extend(attribute(element, "Id").zip(attribute(element, "Target")));
        })?;
        archive.scan("workbook.xml", |element, _| match element.local_name().into_inner() {
            "sheet" => parts.extend(
                attribute(element, "name")
                    .zip(attribute(element, "id").and_then(|id| targets.remove(&id))),
            ),
            "calcPr" => is_uncalculated = is_set(element, "fullCalcOnLoad"),
            _ => {}
        })?;
        Ok(Self { parts, is_uncalculated, styles: archive.styles()?, ..archive })
    }

    fn styles(&mut self) -> Result<Vec<Style>, Box<dyn Error>> {
        // Formats 9 and 10 are built in.
        let mut formats = HashMap::from(["9", "10"].map(|id| (id.to_owned(), Style::of("0%"))));
        let (mut styles, mut is_of_cells) = (Vec::new(), false);
        self.scan("styles.xml", |element, _| match element.local_name().into_inner() {
            "numFmt" => formats.extend(
                attribute(element, "numFmtId")
                    .zip(attribute(element, "formatCode").map(|code| Style::of(&code))),
            ),
            list @ ("cellXfs" | "cellStyleXfs") => is_of_cells = list == "cellXfs",
            "xf" if is_of_cells => styles.push(
                attribute(element, "numFmtId")
                    .and_then(|id| formats.get(&id).cloned())
                    .unwrap_or_default(),
            ),
            _ => {}
        })?;
        Ok(styles)
    }

    /// Calls `each` for the elements of the part whose path ends in `part`: first without text,
    /// and for a value once more with it.
    fn scan(
        &mut self,
        part: &str,
        mut each: impl FnMut(&BytesStart<'_>, Option<&str>),
    ) -> Result<(), Box<dyn Error>> {
        let end = format!("/{}", part.trim_start_matches(['/', '.']).to_lowercase());
        let count = self.zip.len();
        let is_it = |index: &usize| {
            let name = self
                .zip
                .by_index_raw(*index)
                .map(|entry| String::from_utf8_lossy(entry.name_raw()).into_owned());
            name.is_ok_and(|name| {
                format!("/{name}").replace('\\', "/").to_lowercase().ends_with(&end)
            })
        };
        let Some(index) = (0..count).find(is_it) else { return Ok(()) };
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(self.zip.by_index(index)?));
        let (mut buffer, value, mut in_value) = (Vec::new(), BytesStart::new("v"), false);
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer)? {
                Event::Start(element) | Event::Empty(element) => {
                    in_value = element.local_name().as_ref() == "v";
                    each(&element, None);
                }
                Event::Text(text) if std::mem::take(&mut in_value) => {
                    each(&value, Some(&text.xml10_content()))
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    pub(super) fn layout(&mut self, sheet: &str) -> Result<Layout, Box<dyn Error>> {
        let (mut layout, part) = (Layout::default(), self.parts.get(sheet).cloned());
        let styles = self.styles.clone();
        // A row or a cell that does not give its place follows the one before.
        let (mut next_row, mut next, mut error) = (0, (0, 0), None);
        let each = |element: &BytesStart<'_>, text: Option<&str>| match element
            .local_name()
            .into_inner()
        {
            "row" => {
                next = (index(element, "r").unwrap_or(next_row), 0);
                next_row = next.0.saturating_add(1);
                layout.hidden_rows.extend(is_set(element, "hidden").then_some(next.0));
            }
            "c" => {
                let own = attribute(element, "r").and_then(|cell| place(&cell)).unwrap_or(next);
                next = (own.0, own.1.saturating_add(1));
                error = attribute(element, "t").is_some_and(|kind| kind == "e").then_some(own);
                let style = attribute(element, "s").and_then(|style| style.parse().ok());
                if let Some(Style { is_percentage, suffix }) = styles.get(style.unwrap_or(0)) {
                    layout.percentages.extend(is_percentage.then_some(own));
                    layout.suffixes.extend(suffix.clone().map(|suffix| (own.1, suffix)));
                }
            }
            "v" => layout.errors.extend(error.zip(text.map(String::from))),
            "col" if is_set(element, "hidden") => {
                layout
                    .hidden_columns
                    .extend(index(element, "min").zip(index(element, "max")).map(<[u32; 2]>::from));
            }
            "mergeCell" => layout.merged.extend(range(element)),
            "f" if attribute(element, "t").is_some_and(|kind| kind == "array") => {
                layout.arrays.extend(range(element));
            }
            _ => {}
        };
        part.map_or(Ok(()), |part| self.scan(&part, each))?;
        layout.percentages.sort_unstable();
        Ok(layout)
    }
}
