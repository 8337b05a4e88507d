//! Finding a node by its name.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::BuildHasher;

use ctmf_graph::internal::{Graph, Names};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use unicode_normalization::UnicodeNormalization;

use crate::error::{quoted, suggestion};
use crate::table::Cell;

const ABSENT: u32 = u32::MAX;

/// The index of each node's name. Most names are small numbers, which need no hashing.
#[derive(Clone, Debug, Default)]
pub(crate) struct NodeIndex {
    by_small_number: Vec<u32>,
    by_large_number: HashMap<u64, u32, RandomState>,
    by_text: HashTable<u32>,
    hasher: RandomState,
}

/// The number that a cell is, if it is written in the one plain way.
#[inline]
pub(super) fn as_number(cell: Cell<'_>) -> Option<u64> {
    const LIMIT: u64 = 1_000_000_000_000_000_000;
    match cell {
        Cell::Text(text) | Cell::Number(text) => match text.as_bytes() {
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
/// accents and spaces, zeros in front and a `.0` behind.
pub(super) fn folded(name: &str) -> String {
    let name = if name.is_ascii() { Cow::Borrowed(name) } else { name.nfkc().collect() };
    let name = name.trim();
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
    /// The node called `cell`.
    #[inline]
    pub(crate) fn find(&self, names: &Names, cell: Cell<'_>) -> Option<u32> {
        match as_number(cell) {
            Some(number) => self.find_number(number),
            None => {
                let name = cell.text();
                let is_it = |&node: &u32| names.get(node as usize).is_some_and(|own| own == name);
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

    /// The node called `cell`, which is added to `graph` if it is new.
    #[inline]
    pub(super) fn intern(&mut self, graph: &mut Graph, cell: Cell<'_>) -> u32 {
        self.find(&graph.node_names, cell).unwrap_or_else(|| self.add(graph, cell))
    }

    fn add(&mut self, graph: &mut Graph, cell: Cell<'_>) -> u32 {
        let node = graph.node_count as u32;
        graph.node_count += 1;
        let names = &mut graph.node_names;
        let Some(number) = as_number(cell) else {
            names.push(&cell.text());
            let hash =
                |&node: &u32| self.hasher.hash_one(&*names.get(node as usize).unwrap_or_default());
            self.by_text.insert_unique(hash(&node), node, hash);
            return node;
        };
        names.push_number(number);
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

    /// Adds the nodes of a `graph` that has none yet, and whose arcs give small numbers for ends.
    pub(super) fn adopt_numbers(&mut self, graph: &mut Graph) {
        let (ends, nodes) = (graph.ends.as_flattened_mut(), &mut self.by_small_number);
        nodes.resize(ends.iter().max().map_or(0, |&last| last as usize + 1), ABSENT);
        ends.iter().for_each(|&number| nodes[number as usize] = 0);
        for (number, node) in (0..).zip(nodes.iter_mut()).filter(|(_, node)| **node != ABSENT) {
            *node = graph.node_count as u32;
            graph.node_count += 1;
            graph.node_names.push_number(number);
        }
        if graph.node_count < nodes.len() {
            ends.iter_mut().for_each(|end| *end = nodes[*end as usize]);
        }
    }

    /// If all names are numbers, indexes the nodes in their order. Whoever numbered a network
    /// usually kept like nodes together, and the engines run faster for it.
    pub(super) fn sort_by_number(&mut self, graph: &mut Graph) {
        let numbers = (0..graph.node_count).map(|node| graph.node_names.number(node));
        if !self.by_text.is_empty() || numbers.is_sorted() {
            return;
        }
        let small = (0..).zip(&mut self.by_small_number).filter(|(_, node)| **node != ABSENT);
        let mut entries: Vec<(u64, &mut u32)> = small
            .chain(self.by_large_number.iter_mut().map(|(&number, node)| (number, node)))
            .collect();
        entries.sort_by_key(|entry| entry.0);
        let mut renumbered = vec![0; graph.node_count];
        graph.node_names = Names::default();
        for (new, (number, node)) in (0..).zip(entries) {
            renumbered[std::mem::replace(node, new) as usize] = new;
            graph.node_names.push_number(number);
        }
        graph.ends.iter_mut().for_each(|ends| *ends = ends.map(|node| renumbered[node as usize]));
    }

    /// Two names that differ only as [`folded`] ones may, or by a full stop at the end.
    pub(super) fn find_lookalikes(&self, names: &Names) -> Option<[String; 2]> {
        let mut nodes: Vec<u32> = self.by_text.iter().copied().collect();
        nodes.sort_unstable();
        let mut altered = HashMap::<_, _, RandomState>::default();
        nodes.into_iter().find_map(|node| {
            let name = names.get(node as usize)?;
            let key = Some(folded(name.trim_end_matches('.'))).filter(|key| *key != name)?;
            let other = self.find(names, Cell::Text(&key)).or_else(|| altered.insert(key, node))?;
            Some([names.get(other as usize)?.into(), name.into()])
        })
    }

    /// Says that no node is called `name`, and which is nearest.
    pub(crate) fn unknown(names: &Names, name: &str) -> String {
        // Looking through more names than this would make a list of errors slow.
        const SEARCHED: usize = 500_000;
        let nearest = suggestion(name, (0..SEARCHED).map_while(|node| names.get(node)));
        format!("node {} is not in the network{nearest}", quoted(name))
    }
}
