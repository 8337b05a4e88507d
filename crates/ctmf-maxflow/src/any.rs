//! Choosing an engine at run time.

use std::fmt;
use std::str::FromStr;

use ctmf_graph::{Residual, Tiers, Word};

use crate::engines::Auto;
use crate::{Dinic, EdmondsKarp, Engine, Ibfs, Labeling, PushRelabel};

/// A built-in engine chosen by name. The default is `auto`.
///
/// ```
/// use ctmf_maxflow::{AnyEngine, Engine};
///
/// let engine: AnyEngine = "dinic".parse()?;
/// assert_eq!(engine.name(), "dinic");
/// # Ok::<(), ctmf_maxflow::UnknownEngine>(())
/// ```
#[derive(Clone, Debug)]
pub struct AnyEngine(Choice);

#[derive(Clone, Debug)]
enum Choice {
    Labeling(Labeling),
    EdmondsKarp(EdmondsKarp),
    Dinic(Dinic),
    PushRelabel(PushRelabel),
    Ibfs(Ibfs),
    Auto(Auto),
}

macro_rules! with_choice {
    ($choice:expr, $engine:ident => $body:expr) => {
        match $choice {
            Choice::Labeling($engine) => $body,
            Choice::EdmondsKarp($engine) => $body,
            Choice::Dinic($engine) => $body,
            Choice::Auto($engine) => $body,
            Choice::Ibfs($engine) => $body,
            Choice::PushRelabel($engine) => $body,
        }
    };
}

impl AnyEngine {
    /// The names that can be parsed.
    pub const NAMES: &[&str] =
        &["auto", "labeling", "edmonds-karp", "dinic", "push-relabel", "ibfs"];

    /// Chooses for each network: [`Ibfs`] while flow stays near a few commodities, and otherwise
    /// [`PushRelabel`]. Its name is that of the one that finished. The rule may change between releases.
    pub fn auto() -> Self {
        Self(Choice::Auto(Auto::default()))
    }
}

impl Default for AnyEngine {
    fn default() -> Self {
        Self::auto()
    }
}

impl Engine for AnyEngine {
    fn name(&self) -> &str {
        with_choice!(&self.0, engine => engine.name())
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        with_choice!(&mut self.0, engine => engine.augment(residual, tiers))
    }

    fn set_threads(&mut self, threads: usize) {
        with_choice!(&mut self.0, engine => engine.set_threads(threads))
    }
}

impl FromStr for AnyEngine {
    type Err = UnknownEngine;

    fn from_str(name: &str) -> Result<Self, UnknownEngine> {
        Ok(Self(match name {
            "auto" => return Ok(Self::auto()),
            "labeling" => Choice::Labeling(Labeling::default()),
            "edmonds-karp" => Choice::EdmondsKarp(EdmondsKarp::default()),
            "dinic" => Choice::Dinic(Dinic::default()),
            "push-relabel" => Choice::PushRelabel(PushRelabel::default()),
            "ibfs" => Choice::Ibfs(Ibfs::default()),
            _ => return Err(UnknownEngine(name.to_owned())),
        }))
    }
}

impl fmt::Display for AnyEngine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// A name that is not one of [`AnyEngine::NAMES`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown engine {0:?}; the engines are {names}", names = AnyEngine::NAMES.join(", "))]
pub struct UnknownEngine(String);
