//! What must hold of any engine's work. Debug builds check it; release builds do nothing.

use ctmf_graph::{Residual, Word};

/// A larger network is not checked, so that debug builds stay usable on real ones.
const MOST_SLOTS: usize = 20_000;

pub(crate) fn are_checked<W: Word>(residual: &Residual<W>) -> bool {
    cfg!(debug_assertions) && residual.slots().len() <= MOST_SLOTS
}

/// Runs `serve`, and checks that it leaves a valid flow that no feeding arc can add to.
pub(crate) fn checked<W: Word>(residual: &mut Residual<W>, serve: impl FnOnce(&mut Residual<W>)) {
    let before = are_checked(residual).then(|| balances(residual));
    serve(residual);
    let Some(before) = before else { return };
    assert!(
        (0..residual.slots().len()).all(|slot| residual.spare_at(slot) >= W::ZERO),
        "an arc is overfull"
    );
    let feeds = residual.feeds();
    assert!(
        feeds.iter().all(|feed| W::ZERO <= feed.flow && feed.flow <= feed.capacity),
        "a feeding arc is out of bounds"
    );
    assert!(balances(residual) == before, "flow is not conserved");

    let mut reached = vec![false; residual.node_count()];
    let mut stack: Vec<u32> =
        feeds.iter().filter(|feed| feed.flow < feed.capacity).map(|feed| feed.node).collect();
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut reached[node as usize], true) {
            let open = residual.slots_of(node as usize).iter().filter(|slot| slot.is_open());
            stack.extend(open.map(|slot| slot.head()));
        }
    }
    assert!(!reached[residual.terminal()], "an augmenting path is left");
}

/// For each node but the terminal, a sum that stays the same while flow is conserved there.
fn balances<W: Word>(residual: &Residual<W>) -> Vec<W> {
    let spare = |node| {
        residual.span(node).fold(W::ZERO, |sum, slot| sum.wrapping_sum(residual.spare_at(slot)))
    };
    let mut balances: Vec<W> = (0..residual.node_count()).map(spare).collect();
    for feed in residual.feeds() {
        balances[feed.node as usize] = balances[feed.node as usize].wrapping_sum(feed.flow);
    }
    balances.swap_remove(residual.terminal());
    balances
}
