//! Names of nodes and arcs, stored compactly.

use std::borrow::Cow;

/// A list of names, in two allocations.
#[derive(Clone, Debug, Default)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Appends a name.
    #[inline]
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// The name at `index`, if the list is that long.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Cow<'_, str>> {
        let end = *self.ends.get(index)?;
        Some(self.text[index.checked_sub(1).map_or(0, |previous| self.ends[previous])..end].into())
    }
}
