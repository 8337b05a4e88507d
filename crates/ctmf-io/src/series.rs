//! Columns that a program gives.

use std::sync::Arc;

/// Columns with their headers.
pub(crate) type Columns = Arc<Vec<(String, Series)>>;

/// A column for [`Input::table`](crate::Input::table), which has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Series {
    /// Whole numbers.
    Whole(Vec<i64>),
    /// Floats; NaN is a blank.
    Float(Vec<f64>),
    /// Text, which is read as a file's is.
    Text(Vec<String>),
    /// Text, and for each whether it is a number as programs write it: with a decimal point, and
    /// no groups of thousands.
    Mixed(Vec<(String, bool)>),
}

impl Series {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Whole(values) => values.len(),
            Self::Float(values) => values.len(),
            Self::Text(values) => values.len(),
            Self::Mixed(values) => values.len(),
        }
    }
}
