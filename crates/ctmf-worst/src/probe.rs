//! A live problem in which some items have failed.

use ctmf_graph::{Amount, ProblemError};
use ctmf_maxflow::Engine;
use ctmf_solve::{Limit, Live, SolveError};

use crate::classes::{Classes, Set};
use crate::leaders::Leaders;

/// What all probes of a search share.
pub(crate) struct Field {
    pub(crate) classes: Classes,
    /// What a unit of each commodity counts in each band.
    pub(crate) weights: Vec<Vec<Amount>>,
    pub(crate) base: Amount,
}

#[derive(Clone)]
pub(crate) struct Probe<'a, G> {
    pub(crate) field: &'a Field,
    /// The whole problem, and then each band.
    lives: Vec<Live<usize, usize, G>>,
    /// What has failed, in that order, and how many of each class that is.
    pub(crate) set: Set,
    counts: Vec<usize>,
}

impl<'a, G: Engine> Probe<'a, G> {
    pub(crate) fn new(field: &'a Field, lives: Vec<Live<usize, usize, G>>) -> Self {
        Self { field, lives, set: Vec::new(), counts: vec![0; field.classes.all.len()] }
    }

    /// How many of a class have not failed.
    pub(crate) fn left(&self, class: usize) -> usize {
        self.field.classes.all[class].members.len() - self.counts[class]
    }

    /// Gives the first member that has not failed its own capacity, or with `None` fails it.
    fn set_next(&mut self, class: usize, own: Option<&Amount>) -> Result<(), ProblemError> {
        let capacity = own.unwrap_or(&Amount::ZERO);
        let item = self.field.classes.all[class].members[self.counts[class]];
        self.lives.iter_mut().try_for_each(|live| match item {
            Limit::Node(node) => live.set_node_capacity(node, capacity),
            Limit::Terminal(terminal) => live.set_terminal_capacity(terminal, capacity),
            Limit::Arc(arc) => {
                // An arc may have a capacity of 0, and still carry flow the other way.
                let reverse = live.base().network().arc(arc).and_then(|arc| arc.reverse_capacity());

                reverse.map_or(Ok(()), |reverse| {
                    live.set_reverse_capacity(
                        arc,
                        if own.is_some() { reverse } else { Amount::ZERO },
                    )
                })?;
                live.set_arc_capacity(arc, capacity)
            }
            _ => Ok(()),
        })
    }

    pub(crate) fn fail(&mut self, class: usize) -> Result<(), ProblemError> {
        self.set_next(class, None)?;
        self.counts[class] += 1;
        self.set.push(class);
        Ok(())
    }

    /// Repairs the item at this place of the set, and returns its class.
    pub(crate) fn repair(&mut self, place: usize) -> Result<usize, ProblemError> {
        let class = self.set.remove(place);
        self.counts[class] -= 1;
        self.set_next(class, Some(&self.field.classes.all[class].capacity))?;
        Ok(class)
    }

    /// How much worse the objective is than with no failure.
    pub(crate) fn harm(&mut self) -> Result<Amount, SolveError> {
        Ok((&self.lives[0].solve()?.objective() - &self.field.base).abs())
    }

    /// Each class that is `open` and carries flow, with the most harm that each of its members can
    /// add; the most first.
    pub(crate) fn exposed(
        &mut self,
        open: impl Fn(usize) -> bool,
    ) -> Result<Vec<(Amount, usize)>, SolveError> {
        let mut exposures = vec![Amount::ZERO; self.counts.len()];
        for (live, weights) in self.lives[1..].iter_mut().zip(&self.field.weights) {
            self.field.classes.add_exposures(&live.solution()?, weights, &mut exposures);
        }
        let exposed = exposures.into_iter().zip(0..).filter(|(exposure, class)| {
            !exposure.is_zero() && open(*class) && self.left(*class) > 0
        });
        // The flow could as well be spread evenly over the members.
        let mut exposed = Vec::from_iter(
            exposed.map(|(exposure, class)| (share(exposure, self.left(class)), class)),
        );
        exposed.sort_by(|first, second| second.0.cmp(&first.0));
        Ok(exposed)
    }

    /// Lists the set, which does `harm`, without its idle members.
    pub(crate) fn enter(&self, harm: Amount, leaders: &mut Leaders) -> Result<(), SolveError> {
        if harm <= *leaders.bar() {
            return Ok(());
        }
        let mut trial = Self {
            lives: self.lives[..1].into(),
            set: self.set.clone(),
            counts: self.counts.clone(),
            ..*self
        };
        for place in (0..trial.set.len()).rev() {
            let class = trial.repair(place)?;
            if trial.harm()? < harm {
                trial.fail(class)?;
            }
        }
        leaders.add(harm, trial.set, &self.field.classes);
        Ok(())
    }
}

/// One of `count` equal parts, rounded up.
fn share(amount: Amount, count: usize) -> Amount {
    if count == 1 {
        return amount;
    }
    let decimals = amount.decimals() + 9;
    let part = amount.divided_by(&count.into(), decimals).unwrap_or_default();
    if &part * &count.into() == amount {
        part
    } else {
        &part + &format!("1e-{decimals}").parse().unwrap_or(Amount::ONE)
    }
}
