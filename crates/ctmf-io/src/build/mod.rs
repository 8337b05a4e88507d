//! From tables to a problem.

mod arcs;
mod arrays;
mod index;
mod parts;

pub(crate) use arcs::{ArcOptions, read_network};
pub(crate) use index::NodeIndex;
pub(crate) use parts::{Parts, Places};
