//! Finding a node by its name.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use unicode_normalization::UnicodeNormalization;

use crate::error::{quoted, suggestion};
use crate::table::Cell;

const ABSENT: u32 = u32::MAX;

/// The names of nodes. Most are numbers, which are kept as such.
#[derive(Clone, Debug, Default)]
pub(crate) struct NodeNames {
    /// A number, or above `TEXT` a place among the texts.
    keys: Vec<u64>,
    texts: Vec<Box<str>>,
}

const TEXT: u64 = 1 << 63;

impl NodeNames {
    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub(crate) fn get(&self, node: usize) -> Cow<'_, str> {
        match self.keys[node] {
            number @ ..TEXT => number.to_string().into(),
            key => Cow::Borrowed(&self.texts[(key - TEXT) as usize]),
        }
    }

    pub(super) fn number(&self, node: usize) -> Option<u64> {
        Some(self.keys[node]).filter(|&key| key < TEXT)
    }
}

/// Each node by some other name for it, or `None` where two share one.
type Aliases = HashMap<String, Option<u32>>;

fn add_alias(aliases: &mut Aliases, name: String, node: u32) {
    let known = aliases.entry(name).or_insert(Some(node));
    *known = known.filter(|&known| known == node);
}

/// How a name that is no node's own was matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Likeness {
    Spelling,
    Label,
}

/// The index of each node's name. Most names are small numbers, which need no hashing.
#[derive(Clone, Debug, Default)]
pub(crate) struct NodeIndex {
    pub(crate) names: NodeNames,
    by_small_number: Vec<u32>,
    by_large_number: HashMap<u64, u32, RandomState>,
    by_text: HashTable<u32>,
    hasher: RandomState,
    /// Built at the first miss.
    by_folded_name: OnceLock<Aliases>,
    /// By a graph's `label` or `name` attribute. Some tools make up the ids.
    by_label: Aliases,
}

/// The number that a cell is, if it is written in the one plain way.
#[inline(always)]
pub(super) fn as_number(cell: Cell<'_>) -> Option<u64> {
    const LIMIT: u64 = 1_000_000_000_000_000_000;
    match cell {
        Cell::Text(text) | Cell::Number(text) | Cell::Fault(text) => match text.as_bytes() {
            b"0" => Some(0),
            digits @ [b'1'..=b'9', ..] if digits.len() <= 18 => {
                digits.iter().try_fold(0, |number, digit| {
                    digit.is_ascii_digit().then(|| number * 10 + u64::from(digit - b'0'))
                })
            }
            _ => None,
        },
        Cell::Whole(whole) => u64::try_from(whole).ok().filter(|&number| number < LIMIT),
        Cell::Float(float) if float as u32 as f64 == float => Some(float as u64),
        Cell::Float(_) => as_number(Cell::Number(&cell.text())),
    }
}

/// A name apart from what spreadsheets and keyboards change: letter case, padding, the form of
/// accents and spaces, zeros in front and a `.0` behind, and how a tuple is written.
fn folded(name: &str) -> String {
    let name = if name.is_ascii() { Cow::Borrowed(name) } else { name.nfkc().collect() };
    let name = name.trim();
    if name.starts_with(['(', '[']) && name.ends_with([')', ']']) {
        let bare = name.replace([' ', '\'', '"'], "").replace('[', "(").replace(']', ")");
        return bare.replace(",)", ")").to_lowercase();
    }
    let name = name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(name);
    let whole = name
        .split_once('.')
        .filter(|(_, zeros)| zeros.bytes().all(|byte| byte == b'0'))
        .map_or(name, |(whole, _)| whole);
    if !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return whole[whole.len() - whole.trim_start_matches('0').len().max(1)..].into();
    }
    name.to_lowercase()
}

impl NodeIndex {
    /// The node called exactly `cell`.
    #[inline(always)]
    pub(crate) fn find(&self, cell: Cell<'_>) -> Option<u32> {
        match as_number(cell) {
            Some(number) => self.find_number(number),
            None => {
                let name = cell.text();
                let is_it = |&node: &u32| self.names.get(node as usize) == name;
                self.by_text.find(self.hasher.hash_one(&*name), is_it).copied()
            }
        }
    }

    #[inline]
    fn find_number(&self, number: u64) -> Option<u32> {
        let small =
            usize::try_from(number).ok().and_then(|number| self.by_small_number.get(number));
        small
            .copied()
            .filter(|&node| node != ABSENT)
            .or_else(|| self.by_large_number.get(&number).copied())
    }

    /// The one node that `name` stands for, though it is not that node's own; or why there is none.
    pub(crate) fn find_alike(&self, name: &str) -> Result<(u32, Likeness), String> {
        let by_folded_name = self.by_folded_name.get_or_init(|| {
            let mut nodes = Aliases::new();
            for node in 0..self.names.len() {
                add_alias(&mut nodes, folded(&self.names.get(node)), node as u32);
            }
            nodes
        });
        match (by_folded_name.get(&folded(name)), self.by_label.get(name)) {
            (Some(&Some(node)), _) => Ok((node, Likeness::Spelling)),
            (_, Some(&Some(node))) => Ok((node, Likeness::Label)),
            (_, Some(None)) => {
                Err(format!("more than one node has the label {}; give its id", quoted(name)))
            }
            _ => Err(String::new()),
        }
    }

    /// Says that no node is called `name`, and which is nearest, unless there is a `reason`.
    pub(crate) fn unknown(&self, name: &str, reason: String) -> String {
        // Looking through more names than this would make a list of errors slow.
        const SEARCHED: usize = 500_000;
        if !reason.is_empty() {
            return reason;
        }
        let names = (0..self.names.len().min(SEARCHED)).map(|node| self.names.get(node));
        format!("node {} is not in the network{}", quoted(name), suggestion(name, names))
    }

    /// The one node that has `label`.
    pub(crate) fn find_labelled(&self, label: &str) -> Option<u32> {
        *self.by_label.get(label)?
    }

    /// The other node that has the name of `node` for its label.
    pub(super) fn shadowed_by(&self, node: u32) -> Option<u32> {
        if self.by_label.is_empty() {
            return None;
        }
        self.find_labelled(&self.names.get(node as usize)).filter(|&other| other != node)
    }

    pub(super) fn add_label(&mut self, label: &str, node: u32) {
        add_alias(&mut self.by_label, label.into(), node);
    }

    /// Adds a node that is not there yet.
    pub(super) fn add(&mut self, cell: Cell<'_>) -> u32 {
        let (node, names) = (self.names.len() as u32, &mut self.names);
        let Some(number) = as_number(cell) else {
            names.keys.push(TEXT | names.texts.len() as u64);
            names.texts.push(cell.text().into());
            let hash = |&node: &u32| self.hasher.hash_one(&*names.get(node as usize));
            self.by_text.insert_unique(hash(&node), node, hash);
            return node;
        };
        names.keys.push(number);
        // The direct table may grow only in step with the nodes, so a huge id costs nothing.
        if number < (1 << 20) + 16 * u64::from(node) {
            let size = self.by_small_number.len().max(number as usize + 1);
            self.by_small_number.resize(size, ABSENT);
            self.by_small_number[number as usize] = node;
        } else {
            self.by_large_number.insert(number, node);
        }
        node
    }

    /// Adds the nodes, where there are none yet, that `ends` give by small numbers; and puts
    /// their indices in their place.
    pub(super) fn adopt_numbers(&mut self, ends: &mut [u32]) {
        let nodes = &mut self.by_small_number;
        nodes.resize(ends.iter().max().map_or(0, |&last| last as usize + 1), ABSENT);
        ends.iter().for_each(|&number| nodes[number as usize] = 0);
        for (number, node) in (0..).zip(nodes.iter_mut()).filter(|(_, node)| **node != ABSENT) {
            *node = self.names.len() as u32;
            self.names.keys.push(number);
        }
        if self.names.len() < nodes.len() {
            ends.iter_mut().for_each(|end| *end = nodes[*end as usize]);
        }
    }

    /// If all names are numbers, indexes the nodes in their order, and returns each one's new
    /// index. Whoever numbered a network usually kept like nodes together, and the engines run
    /// faster for it.
    pub(super) fn sort_by_number(&mut self) -> Option<Vec<usize>> {
        if !self.by_text.is_empty() || self.names.keys.is_sorted() {
            return None;
        }
        let small = (0..).zip(&mut self.by_small_number).filter(|(_, node)| **node != ABSENT);
        let mut entries: Vec<(u64, &mut u32)> = small
            .chain(self.by_large_number.iter_mut().map(|(&number, node)| (number, node)))
            .collect();
        entries.sort_by_key(|entry| entry.0);
        let mut renumbered = vec![0; self.names.len()];
        for (new, (number, node)) in entries.into_iter().enumerate() {
            renumbered[std::mem::replace(node, new as u32) as usize] = new;
            self.names.keys[new] = number;
        }
        Some(renumbered)
    }

    /// Two names that differ only as [`folded`] ones may, or by a full stop at the end.
    pub(super) fn find_lookalikes(&self) -> Option<[String; 2]> {
        let mut nodes: Vec<u32> = self.by_text.iter().copied().collect();
        nodes.sort_unstable();
        let mut altered = HashMap::<_, _, RandomState>::default();
        nodes.into_iter().find_map(|node| {
            let name = self.names.get(node as usize);
            let key = Some(folded(name.trim_end_matches('.'))).filter(|key| *key != name)?;
            let other = self.find(Cell::Text(&key)).or_else(|| altered.insert(key, node))?;
            Some([self.names.get(other as usize).into(), name.into()])
        })
    }
}
