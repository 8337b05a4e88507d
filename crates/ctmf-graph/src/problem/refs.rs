//! Reading a problem's commodities and terminals back. Every method takes constant time.

use std::borrow::Cow;

use super::Problem;
use crate::{Amount, Id, NodeRef};

/// One commodity of a [`Problem`], from [`Problem::commodity`], which has an example.
#[derive(Clone, Copy, Debug)]
pub struct CommodityRef<'a, N = usize, E = usize> {
    pub(super) problem: &'a Problem<N, E>,
    pub(super) index: usize,
}

impl<'a, N: Id, E: Id> CommodityRef<'a, N, E> {
    /// Its position, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its node.
    pub fn node(&self) -> NodeRef<'a, N, E> {
        NodeRef::new(
            &self.problem.network,
            self.problem.model.commodities[self.index].node as usize,
        )
    }

    /// The name that it was given, or else its node's.
    pub fn name(&self) -> Cow<'a, str> {
        self.problem.model.commodity_name(self.index)
    }

    /// The name that it was given, if any.
    pub fn given_name(&self) -> Option<&'a str> {
        self.problem.model.commodities[self.index].name.as_deref()
    }

    /// Its weight; its rank, if the problem [has priorities](Problem::has_priorities).
    pub fn weight(&self) -> Amount {
        self.problem.model.commodities[self.index].value.clone()
    }

    /// What it asks for; unlimited if it has no requirement.
    pub fn requirement(&self) -> Amount {
        self.problem.model.commodities[self.index].requirement.clone()
    }
}

/// One terminal or source of a [`Problem`], from [`Problem::terminal`].
#[derive(Clone, Copy, Debug)]
pub struct TerminalRef<'a, N = usize, E = usize> {
    pub(super) problem: &'a Problem<N, E>,
    pub(super) index: usize,
}

impl<'a, N: Id, E: Id> TerminalRef<'a, N, E> {
    /// Its position, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its node.
    pub fn node(&self) -> NodeRef<'a, N, E> {
        NodeRef::new(&self.problem.network, self.problem.model.terminals[self.index].node as usize)
    }

    /// The name that it was given, or else its node's.
    pub fn name(&self) -> Cow<'a, str> {
        self.problem.model.terminal_name(self.index)
    }

    /// The name that it was given, if any.
    pub fn given_name(&self) -> Option<&'a str> {
        self.problem.model.terminals[self.index].name.as_deref()
    }

    /// What it takes in or supplies at most.
    pub fn capacity(&self) -> Amount {
        self.problem.model.terminals[self.index].capacity.clone()
    }

    /// The probability that it fails in a sampled scenario.
    pub fn outage(&self) -> f64 {
        self.problem.model.terminals[self.index].outage
    }
}
