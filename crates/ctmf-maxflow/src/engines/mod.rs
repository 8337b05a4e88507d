//! The four built-in engines.

mod augmenting;
mod dinic;
mod push_relabel;

pub use augmenting::{EdmondsKarp, Labeling};
pub use dinic::Dinic;
pub use push_relabel::PushRelabel;
pub(crate) use push_relabel::Pusher;
