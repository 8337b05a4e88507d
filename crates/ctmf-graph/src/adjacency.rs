//! Lists of values grouped by a dense key, in one allocation.

use crate::pages::filled;

/// For each key, its values in the order they were given.
#[derive(Clone, Debug)]
pub struct Adjacency<T> {
    starts: Vec<usize>,
    values: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// Groups `pairs`, which is walked twice, by keys below `keys`.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = filled(keys + 2, 0);
        let counts = &mut starts[2..];
        pairs.clone().for_each(move |(key, _)| counts[key as usize] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut values = filled(starts[keys + 1], T::default());
        let (nexts, places) = (&mut starts[1..], &mut values[..]);
        pairs.for_each(move |(key, value)| {
            let next = &mut nexts[key as usize];
            places[*next] = value;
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
