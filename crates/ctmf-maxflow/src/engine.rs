//! The engine trait.

use ctmf_graph::{Residual, Tiers, Word};

/// An algorithm that continues a flow to a maximum.
///
/// A solver clones its engine for each solve and each worker thread, so an engine may keep
/// buffers from call to call. Its results must not depend on earlier calls.
///
/// ```
/// use ctmf_graph::{Residual, Tiers, Word};
/// use ctmf_maxflow::{Dinic, Engine, conformance};
///
/// /// Counts its calls, and leaves the work to another. `examples/own_engine.rs` does it itself.
/// #[derive(Clone, Default)]
/// struct Counting(usize, Dinic);
///
/// impl Engine for Counting {
///     fn name(&self) -> &str {
///         "counting"
///     }
///
///     fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
///         self.0 += 1;
///         self.1.augment(residual, tiers);
///     }
/// }
/// conformance::check(Counting::default())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Engine: Clone + Send + Sync {
    /// The name that results report, asked after [`Engine::augment`].
    fn name(&self) -> &str;

    /// Opens the tiers one by one, and after each continues the flow to a maximum.
    ///
    /// `residual` holds a valid flow, which need not be empty. On return it holds a valid flow in
    /// which no feeding arc carries less than it did, and no tier could carry more unless an
    /// earlier tier carried less or a feeding arc fell below where it began. Flow may be rerouted
    /// freely, may contain cycles, and may be split in any way within a tier.
    ///
    /// All tiers come in one call, so that what an engine learns in one can serve the next.
    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers);

    /// Allows the engine up to `threads` threads of the current rayon pool. The flow it finds must
    /// not depend on their number. By default an engine uses one.
    fn set_threads(&mut self, threads: usize) {
        let _ = threads;
    }
}
