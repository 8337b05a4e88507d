//! From tables to a problem.

mod arcs;
mod arrays;
mod draft;
mod index;
mod joins;
mod network;
mod parts;
mod reach;
mod repeats;
mod row_names;
mod stores;

pub(crate) use arcs::ArcOptions;
pub(crate) use draft::{Draft, Site};
pub(crate) use index::NodeIndex;
pub(crate) use joins::{note_joins, note_overlaps};
pub(crate) use network::NetworkDraft;
pub(crate) use parts::Parts;
pub(crate) use reach::{note_one_way, pieces, reached};
pub(crate) use repeats::note_repeats;
