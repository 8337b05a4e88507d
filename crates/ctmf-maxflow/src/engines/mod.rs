//! The five built-in engines, and the choice between two of them.

mod augmenting;
mod auto;
mod dinic;
mod ibfs;
mod push_relabel;

pub use augmenting::{EdmondsKarp, Labeling};
pub(crate) use auto::Auto;
pub use dinic::Dinic;
pub use ibfs::Ibfs;
pub use push_relabel::PushRelabel;
pub(crate) use push_relabel::Pusher;
