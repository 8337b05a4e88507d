//! Names of nodes and arcs, stored compactly.

use std::borrow::Cow;

const TEXT: u64 = 1 << 63;

/// A list of names. Most are numbers, which are kept as such.
#[derive(Clone, Debug, Default)]
pub struct Names {
    keys: Vec<u64>,
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// The number of names.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// Appends a name that is a number below 2^63.
    #[inline]
    pub fn push_number(&mut self, number: u64) {
        debug_assert!(number < TEXT);
        self.keys.push(number);
    }

    /// Appends a name.
    pub fn push(&mut self, name: &str) {
        self.keys.push(TEXT | self.ends.len() as u64);
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// The name at `index`, if it was given as a number.
    #[inline]
    pub fn number(&self, index: usize) -> Option<u64> {
        self.keys.get(index).copied().filter(|&key| key < TEXT)
    }

    /// The name at `index`, if the list is that long.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Cow<'_, str>> {
        let key = *self.keys.get(index)?;
        if key < TEXT {
            return Some(key.to_string().into());
        }
        let entry = (key - TEXT) as usize;
        let start = entry.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Some(self.text[start..self.ends[entry]].into())
    }
}
