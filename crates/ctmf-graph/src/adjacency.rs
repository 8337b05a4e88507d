//! Lists of values grouped by a dense key, in one allocation.

/// For each key, its values in the order they were given.
#[derive(Clone, Debug)]
pub struct Adjacency<T> {
    starts: Vec<usize>,
    values: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// Groups `pairs`, which is walked twice, by keys below `keys`.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut values = vec![T::default(); starts[keys + 1]];
        pairs.for_each(|(key, value)| {
            let next = &mut starts[key as usize + 1];
            values[*next] = value;
            *next += 1;
        });
        Self { starts, values }
    }

    /// The values of `key` and of all later keys.
    #[inline]
    pub(crate) fn from(&self, key: u32) -> &[T] {
        &self.values[self.starts[key as usize]..]
    }

    /// The values of `key`.
    #[inline]
    pub fn of(&self, key: u32) -> &[T] {
        &self.values[self.starts[key as usize]..self.starts[key as usize + 1]]
    }
}
