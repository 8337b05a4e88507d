//! GraphML. Nothing in a document type is followed, so no entity is loaded or expanded.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Document, unsupported};
use crate::Message;
use crate::error::{Log, counted, quoted};
use crate::limits::NESTING;
use crate::source::{Source, TextReader};
use crate::table::{Cell, Choices, Field, Kind, Stored, Tally, flag_of};

pub(super) fn read(source: &Source, choices: &Choices, log: &mut Log) -> Result<Document, Message> {
    let mut reader =
        Reader::from_reader(Counted { text: source.text(usize::MAX)?, line: 1, column: 1 });
    reader.config_mut().expand_empty_elements = true;
    let mut graph = Graph { stores: [Stored::new(1), Stored::new(4)], ..Graph::default() };
    let mut buffer = Vec::new();
    loop {
        let Counted { line, column, .. } = *reader.get_ref();
        let at = |fault: String| source.message(fault).on_line(line).in_column(column);
        buffer.clear();
        match reader
            .read_event_into(&mut buffer)
            .map_err(|error| at(format!("this is not well-formed XML: {error}")))?
        {
            Event::Start(element)
                if graph.open.is_empty() && element.local_name().as_ref() != "graphml" =>
            {
                let root = element.local_name().into_inner();
                return Err(unsupported(
                    source,
                    &format!("{} XML, not GraphML", quoted(&root.to_uppercase())),
                ));
            }
            Event::Start(element) => graph.start(&element, line).map_err(at)?,
            Event::End(_) => graph.end(),
            Event::Text(text) => graph.add_text(&text.xml10_content()),
            Event::CData(text) => graph.add_text(&text.xml10_content()),
            Event::GeneralRef(entity) => {
                let name = entity.xml10_content();
                let known = quick_xml::escape::resolve_xml_entity(&name).map(String::from);
                let character = entity.resolve_char_ref().ok().flatten().map(String::from);
                let text = known.or(character).ok_or_else(|| {
                    at(format!(
                        "entity {} is not expanded; write its text in its place",
                        quoted(&name)
                    ))
                })?;
                graph.add_text(&text);
            }
            Event::Eof if graph.open.is_empty() && graph.top_graphs == 1 => break,
            Event::Eof if graph.open.is_empty() => {
                return Err(source.message("the file has no graph"));
            }
            Event::Eof => return Err(at("the file ends before its elements are closed".into())),
            _ => {}
        }
    }
    reader.get_ref().text.note_encoding(source, log);

    if let Tally { count: count @ 1.., line } = graph.drawn_back {
        let (edges, option) = (counted(count, "edge"), choices.wording.switch("undirected"));
        log.note(source.message(format!(
            "the drawing has an arrow at the source of {edges}, this one first, but arrowheads are not read: without {option}, each runs only to its target"
        )).on_line(line));
    }

    let [nodes, edges] = graph.stores;
    let mut edges = edges.into_table(source.name());
    edges.two_way = Some(false);
    edges.fixed = vec![(Field::From, 0), (Field::To, 1), (Field::Directed, 2)];
    edges.fixed.extend(graph.edges_have_ids.then_some((Field::Id, 3)));
    Ok(Document::of(Kind::Network, edges)
        .with_node_attributes(nodes.into_table(source.name()), choices))
}

const NODES: usize = 0;
const EDGES: usize = 1;

/// An attribute's column among the nodes, the edges, both or neither.
#[derive(Clone, Copy)]
struct Key {
    columns: [Option<usize>; 2],
    /// Whether its declared type is a number, which is then written as programs do.
    is_number: bool,
}

impl Key {
    fn cell(self, text: &str) -> Cell<'_> {
        if self.is_number { Cell::Number(text.trim()) } else { Cell::Text(text.trim()) }
    }
}

/// What a key's id stands for. rustworkx gives one id to a key of nodes and to another of edges.
struct Declared {
    /// The attribute's name, unless it is a drawing.
    name: Option<String>,
    is_number: bool,
    own: [Option<Key>; 2],
}

/// An element that is open.
#[derive(Clone, Copy)]
enum Open {
    Root,
    Key(Key),
    Default(Key),
    Graph {
        directed: bool,
    },
    /// A node or an edge, by its store and the number of rows up to its own.
    Item(usize, usize),
    Data(usize, Key),
    /// Anything within the data of an item, by its store: how yEd draws it.
    Drawing(usize),
    Other,
}

#[derive(Default)]
struct Graph {
    open: Vec<Open>,
    keys: HashMap<String, Declared>,
    stores: [Stored; 2],
    text: String,
    top_graphs: usize,
    edges_have_ids: bool,
    /// The directed edges that yEd draws with an arrow at their source.
    drawn_back: Tally,
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Result<Option<String>, String> {
    let Some(found) = element.try_get_attribute(name).map_err(|error| error.to_string())? else {
        return Ok(None);
    };
    Ok(Some(
        found.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?.into(),
    ))
}

fn required(element: &BytesStart<'_>, name: &str) -> Result<String, String> {
    attribute(element, name)?
        .ok_or_else(|| format!("the {} has no {name}", element.local_name().into_inner()))
}

impl Graph {
    fn start(&mut self, element: &BytesStart<'_>, line: u64) -> Result<(), String> {
        if self.open.len() == NESTING {
            return Err(format!("elements are nested deeper than the limit of {NESTING}"));
        }
        let opened = match (self.open.last().copied(), element.local_name().into_inner()) {
            (None, _) => Open::Root,
            (Some(Open::Root), "key") => self.key(element)?,
            (Some(Open::Key(key)), "default") => Open::Default(key),
            (Some(parent @ (Open::Root | Open::Item(..))), "graph") => {
                self.top_graphs += usize::from(matches!(parent, Open::Root));
                if self.top_graphs > 1 {
                    return Err(
                        "the file has more than one graph; save the one you mean alone".into()
                    );
                }
                match attribute(element, "edgedefault")?.map(|text| text.to_lowercase()).as_deref()
                {
                    Some("directed") => Open::Graph { directed: true },
                    Some("undirected") => Open::Graph { directed: false },
                    _ => return Err(
                        "the graph needs edgedefault=\"directed\" or edgedefault=\"undirected\""
                            .into(),
                    ),
                }
            }
            (Some(Open::Graph { .. }), "node") => {
                self.item(NODES, line, &[&required(element, "id")?])
            }
            (Some(Open::Graph { directed }), "edge") => {
                let (source, target) = (required(element, "source")?, required(element, "target")?);
                let directed = attribute(element, "directed")?
                    .unwrap_or_else(|| u8::from(directed).to_string());
                let id = attribute(element, "id")?;
                self.edges_have_ids |= id.is_some();
                self.item(EDGES, line, &[&source, &target, &directed, &id.unwrap_or_default()])
            }
            (Some(Open::Graph { .. }), "hyperedge" | "locator") => {
                return Err("hyperedges and graphs in other files cannot be read".into());
            }
            (Some(Open::Item(store, rows)), "data") => {
                let key = self.key_of_data(&required(element, "key")?, store)?;
                if rows != self.stores[store].row_count() {
                    return Err("data must come before a nested graph".into());
                }
                Open::Data(store, key)
            }
            (Some(Open::Data(store, _) | Open::Drawing(store)), name) => {
                self.drawing(element, store, name)?
            }
            _ => Open::Other,
        };
        self.open.push(opened);
        Ok(())
    }

    fn key(&mut self, element: &BytesStart<'_>) -> Result<Open, String> {
        let id = required(element, "id")?;
        let name = attribute(element, "attr.name")?.unwrap_or_else(|| id.clone());
        let domain = attribute(element, "for")?.unwrap_or_else(|| "all".into());
        let is_number = attribute(element, "attr.type")?.is_some_and(|kind| {
            ["int", "integer", "long", "float", "double"].contains(&&*kind.to_lowercase())
        });
        let is_drawing = attribute(element, "yfiles.type")?.is_some();
        // Keys of one name share a column: NetworkX writes one for integers and one for floats.
        let columns = [(NODES, "node"), (EDGES, "edge")].map(|(store, own)| {
            (!is_drawing && (domain == own || domain == "all"))
                .then(|| self.stores[store].column(&name))
        });
        let (key, name) = (Key { columns, is_number }, (!is_drawing).then_some(name));
        let declared =
            self.keys.entry(id.clone()).or_insert(Declared { name, is_number, own: [None; 2] });
        for store in [NODES, EDGES].into_iter().filter(|&store| columns[store].is_some()) {
            let earlier = declared.own[store].replace(key);
            if earlier.is_some_and(|earlier| earlier.columns[store] != columns[store]) {
                return Err(format!("key {} is declared for two attributes", quoted(&id)));
            }
        }
        Ok(Open::Key(key))
    }

    /// As in NetworkX, an item may use a key that is declared for the other kind.
    fn key_of_data(&mut self, id: &str, store: usize) -> Result<Key, String> {
        let Declared { name, is_number, own } =
            self.keys.get(id).ok_or_else(|| format!("key {} is not declared", quoted(id)))?;
        Ok(own[store].unwrap_or_else(|| {
            let column = name.as_ref().map(|name| self.stores[store].column(name));
            Key { columns: [column; 2], is_number: *is_number }
        }))
    }

    /// Takes an item's label, and a node's place, from yEd's drawing of it.
    fn drawing(
        &mut self,
        element: &BytesStart<'_>,
        store: usize,
        name: &str,
    ) -> Result<Open, String> {
        let stored = &mut self.stores[store];
        if name == "NodeLabel" || name == "EdgeLabel" || name == "Label.Text" {
            self.text.clear();
            let columns = [Some(stored.column("label")); 2];
            return Ok(Open::Data(store, Key { columns, is_number: false }));
        }
        if name == "Arrows" && attribute(element, "source")?.is_some_and(|head| head != "none") {
            let row = stored.row_count() - 1;
            if store == EDGES && flag_of(&stored.get(row, 2).text()) == Some(true) {
                self.drawn_back.add_line(stored.line(row));
            }
        }
        // A screen's y grows downward.
        for (axis, sign) in [("x", 1.0), ("y", -1.0)].into_iter().filter(|_| name == "Geometry") {
            if let Some(value) = attribute(element, axis)?.and_then(|text| text.parse::<f64>().ok())
            {
                let column = stored.column(axis);
                stored.add(column, Cell::Float(sign * value));
            }
        }
        Ok(Open::Drawing(store))
    }

    fn item(&mut self, store: usize, line: u64, cells: &[&str]) -> Open {
        let stored = &mut self.stores[store];
        stored.start_row(line);
        cells.iter().enumerate().for_each(|(column, cell)| stored.add(column, Cell::Text(cell)));
        Open::Item(store, stored.row_count())
    }

    fn add_text(&mut self, text: &str) {
        if let Some(Open::Data(..) | Open::Default(_)) = self.open.last() {
            self.text.push_str(text);
        }
    }

    fn end(&mut self) {
        match self.open.pop() {
            Some(Open::Data(store, key)) => {
                key.columns[store]
                    .into_iter()
                    .for_each(|column| self.stores[store].add(column, key.cell(&self.text)));
            }
            Some(Open::Default(key)) => {
                for (stored, column) in self.stores.iter_mut().zip(key.columns) {
                    column
                        .into_iter()
                        .for_each(|column| stored.set_default(column, key.cell(&self.text)));
                }
            }
            _ => return,
        }
        self.text.clear();
    }
}

/// Knows the line and column that the parser has reached.
struct Counted {
    text: TextReader,
    line: u64,
    column: usize,
}

impl BufRead for Counted {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.text.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        for &byte in self.text.buffered().iter().take(count) {
            (self.line, self.column) =
                if byte == b'\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
        self.text.consume(count);
    }
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
