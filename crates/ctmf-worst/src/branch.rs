//! Branch and bound below one first failure.
//!
//! A worse set must have an item that carries flow. The n-th branch fails the n-th most exposed,
//! and spares those before it. With `r` failures left, it can add no more harm than the `r` greatest
//! exposures from there on.

use ctmf_graph::Amount;
use ctmf_maxflow::Engine;
use ctmf_solve::SolveError;

use crate::leaders::Leaders;
use crate::probe::Probe;

/// A set, and the ways to add to it.
pub(crate) struct Fork {
    harm: Amount,
    /// Each class, and the most harm that a set in its branch can do.
    pub(crate) branches: Vec<(usize, Amount)>,
    next: usize,
}

impl Fork {
    /// `ceiling` is the harm of losing everything.
    pub(crate) fn new<G: Engine>(
        probe: &mut Probe<'_, G>,
        harm: Amount,
        failures: usize,
        is_spared: &[bool],
        [bar, ceiling]: [&Amount; 2],
    ) -> Result<Self, SolveError> {
        let (exposed, more) =
            (probe.exposed(|class| !is_spared[class])?, failures - probe.set.len());
        let branch = |place: usize| {
            let members = exposed[place..]
                .iter()
                .flat_map(|(exposure, class)| std::iter::repeat_n(exposure, probe.left(*class)));
            (exposed[place].1, (&harm + &members.take(more).sum()).min(ceiling.clone()))
        };
        Ok(Self {
            branches: (0..exposed.len()).map(branch).take_while(|own| own.1 > *bar).collect(),
            harm,
            next: 0,
        })
    }
}

/// Tries the sets in the `first` branch of `root`, until `goes_on` says no. Says whether it got through.
pub(crate) fn explore<G: Engine>(
    mut probe: Probe<'_, G>,
    (root, first): (&Fork, usize),
    (failures, ceiling): (usize, &Amount),
    leaders: &mut Leaders,
    goes_on: impl Fn(&Leaders) -> bool,
) -> Result<bool, SolveError> {
    let mut is_spared = vec![false; probe.field.classes.all.len()];
    root.branches[..first].iter().for_each(|branch| is_spared[branch.0] = true);
    let mut forks = vec![Fork {
        harm: root.harm.clone(),
        branches: vec![root.branches[first].clone()],
        next: 0,
    }];
    while let (depth @ 1.., Some(fork)) = (forks.len(), forks.last_mut()) {
        if probe.set.len() == depth {
            is_spared[probe.repair(depth - 1)?] = true;
        }
        let Some(&(class, _)) =
            fork.branches.get(fork.next).filter(|branch| branch.1 > *leaders.bar())
        else {
            fork.branches[..fork.next].iter().for_each(|branch| is_spared[branch.0] = false);
            forks.pop();
            continue;
        };
        if !goes_on(leaders) {
            return Ok(false);
        }
        fork.next += 1;
        probe.fail(class)?;
        let harm = probe.harm()?;
        if harm > fork.harm {
            probe.enter(harm.clone(), leaders)?;
        }
        if depth < failures {
            forks.push(Fork::new(
                &mut probe,
                harm,
                failures,
                &is_spared,
                [leaders.bar(), ceiling],
            )?);
        }
    }
    Ok(true)
}
