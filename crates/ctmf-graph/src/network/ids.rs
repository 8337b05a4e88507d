//! The caller's own node and edge ids, and their dense indices.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::OnceLock;

/// What a node or edge id must be. Every petgraph id is one.
pub trait Id: Copy + Eq + Hash {}

impl<T: Copy + Eq + Hash> Id for T {}

/// Each id's index, and whether it is a mirror.
type Lookup<T> = HashMap<T, (u32, bool), foldhash::fast::RandomState>;

/// A two-way map between ids and the indices from 0.
#[derive(Clone, Debug)]
pub enum Ids<T> {
    /// The ids are the indices.
    Indices {
        /// How many there are.
        count: usize,
        /// The id of an index.
        id: fn(usize) -> T,
        /// The index of an id.
        index: fn(T) -> usize,
    },
    /// The ids are listed.
    Listed {
        /// The id at each index; `None` at a hole.
        ids: Vec<Option<T>>,
        /// Second ids, each for the edge at an index seen from its other end.
        mirrors: Vec<(T, u32)>,
        /// Built at the first look-up, which many callers never make.
        lookup: OnceLock<Lookup<T>>,
    },
}

impl Ids<usize> {
    /// The indices below `count`.
    pub fn indices(count: usize) -> Self {
        Self::Indices { count, id: |index| index, index: |id| id }
    }
}

impl<T: Id> Ids<T> {
    pub(crate) fn listed(ids: Vec<Option<T>>, mirrors: Vec<(T, u32)>) -> Self {
        Self::Listed { ids, mirrors, lookup: OnceLock::new() }
    }

    /// The id at `index`, or `None` at a hole.
    pub fn get(&self, index: usize) -> Option<T> {
        match self {
            Self::Indices { count, id, .. } => (index < *count).then(|| id(index)),
            Self::Listed { ids, .. } => *ids.get(index)?,
        }
    }

    /// The id at an index that is known to be in use.
    pub fn at(&self, index: usize) -> T {
        self.get(index).expect("holes carry no arc, commodity or terminal")
    }

    /// The index of `id`, and whether `id` is a mirror.
    #[inline]
    pub fn find(&self, id: T) -> Option<(usize, bool)> {
        match self {
            Self::Indices { count, index, .. } => {
                Some((index(id), false)).filter(|(index, _)| index < count)
            }
            Self::Listed { ids, mirrors, lookup } => {
                let lookup = lookup.get_or_init(|| lookup_of(ids, mirrors));
                look_up(lookup, id)
            }
        }
    }

    pub(crate) fn mirrors(&self) -> &[(T, u32)] {
        match self {
            Self::Indices { .. } => &[],
            Self::Listed { mirrors, .. } => mirrors,
        }
    }
}

#[cold]
fn lookup_of<T: Id>(ids: &[Option<T>], mirrors: &[(T, u32)]) -> Lookup<T> {
    let own = ids.iter().zip(0..).filter_map(|(id, at)| Some(((*id)?, (at, false))));
    mirrors.iter().map(|&(id, at)| (id, (at, true))).chain(own).collect()
}

#[inline(never)]
fn look_up<T: Id>(lookup: &Lookup<T>, id: T) -> Option<(usize, bool)> {
    lookup.get(&id).map(|&(index, mirror)| (index as usize, mirror))
}
