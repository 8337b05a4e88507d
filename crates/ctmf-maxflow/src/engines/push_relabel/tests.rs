//! The conformance suite's networks are small, so here the ways of large ones are forced on them.

use ctmf_graph::{Residual, Tiers, Word};

use super::{Locality, Pusher};
use crate::waves::{Buffers, Direction, Levels, Mover};
use crate::{Engine, conformance};

/// Fills a basin after `PATIENCE` relabels, and if `ABREAST`, makes every sweep abreast. It takes the
/// network to be `SCATTERED`, or else ordered.
#[derive(Default)]
struct Forced<const ABREAST: bool, const PATIENCE: usize, const SCATTERED: bool>(Pusher);

impl<const ABREAST: bool, const PATIENCE: usize, const SCATTERED: bool> Mover
    for Forced<ABREAST, PATIENCE, SCATTERED>
{
    const MOST_WAVES: usize = 2;

    fn levels(&mut self) -> &mut Levels {
        self.0.levels()
    }

    fn begin<W: Word>(&mut self, residual: &Residual<W>, is_staged: bool) {
        self.0.begin(residual, is_staged);
        self.0.patience = PATIENCE;
        self.0.locality = if SCATTERED { Locality::Scattered(0) } else { Locality::Ordered };
    }

    fn measure<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        whole: bool,
    ) {
        self.0.measure::<W, D>(residual, excess, whole);
    }

    fn activate(&mut self, node: u32) {
        self.0.activate(node);
    }

    fn settle<W: Word, D: Direction>(
        &mut self,
        residual: &mut Residual<W>,
        excess: &mut [W],
        whole: bool,
    ) {
        while ABREAST && self.0.highest > 0 {
            self.0.sweep = std::mem::take(&mut self.0.highest);
            self.0.sweep_abreast::<W, D>(residual, excess);
            if self.0.credit < 0 {
                self.0.measure::<W, D>(residual, excess, whole);
            }
        }
        self.0.settle::<W, D>(residual, excess, whole);
    }
}

#[derive(Clone, Default)]
struct Forcing<const ABREAST: bool, const PATIENCE: usize, const SCATTERED: bool>(Buffers);

impl<const ABREAST: bool, const PATIENCE: usize, const SCATTERED: bool> Engine
    for Forcing<ABREAST, PATIENCE, SCATTERED>
{
    fn name(&self) -> &str {
        "forced"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, _: &Tiers) {
        self.0.serve::<W, Forced<ABREAST, PATIENCE, SCATTERED>>(residual);
    }
}

#[test]
fn walks_that_cross_each_other_conform() {
    conformance::check(Forcing::<true, { usize::MAX }, true>::default()).unwrap();
}

#[test]
fn few_level_steps_conform() {
    conformance::check(Forcing::<false, { usize::MAX }, true>::default()).unwrap();
}

#[test]
fn filling_basins_conforms() {
    conformance::check(Forcing::<false, 1, false>::default()).unwrap();
}

#[test]
fn filling_basins_under_other_walks_conforms() {
    conformance::check(Forcing::<true, 1, false>::default()).unwrap();
}
