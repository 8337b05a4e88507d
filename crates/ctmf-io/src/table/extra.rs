//! What only some purposes need of a row.

use std::sync::Arc;

use ctmf_graph::Amount;

use super::{Effect, Field, Kind, Reader, Row};

#[derive(Clone, Debug, Default)]
pub(crate) struct Extra {
    /// The name of the row's table.
    pub(crate) table: Arc<str>,
    pub(crate) is_inactive: bool,
    /// Its capacity before any factor, which is what PyPSA's series multiply.
    pub(crate) nominal: Option<Amount>,
    pub(crate) cost: Option<Amount>,
    /// A terminal's order of use.
    pub(crate) priority: Option<Amount>,
    pub(crate) time: Option<Amount>,
    pub(crate) is_protected: bool,
    pub(crate) group: Option<Box<str>>,
    /// Its mean times to failure and to repair.
    pub(crate) mean_times: Option<(f64, f64)>,
}

impl Extra {
    /// Takes in a later row for the same node.
    pub(crate) fn add(&mut self, later: Self) {
        *self = Self {
            is_inactive: self.is_inactive || later.is_inactive,
            is_protected: self.is_protected || later.is_protected,
            group: later.group.or(self.group.take()),
            mean_times: later.mean_times.or(self.mean_times),
            ..later
        };
    }
}

impl Reader {
    /// To be called after the row's amount is read. `None` if no purpose needs anything.
    #[inline]
    pub(crate) fn extra(&mut self, row: &Row<'_>) -> Option<Box<Extra>> {
        let table = self.extras.clone()?;
        let is_nominal = self.bound.table.is_standard && self.bound.has(Field::Factor);
        Some(Box::new(Extra {
            table,
            is_inactive: self.was_inactive,
            nominal: self
                .bound
                .cell(row, Field::Capacity)
                .text()
                .parse()
                .ok()
                .filter(|_| is_nominal),
            cost: self.cost(row),
            priority: if matches!(self.bound.kind, Kind::Terminals | Kind::Sources) {
                self.finite(row, Field::Priority)
            } else {
                None
            },
            time: self.travel_time(row),
            is_protected: self.flag(row, Field::Protected) == Some(true),
            group: self.text(row, Field::Group).map(Into::into),
            mean_times: self.mean_times(row),
        }))
    }

    /// Only a terminal's may be negative.
    fn cost(&mut self, row: &Row<'_>) -> Option<Amount> {
        let used = self.bound.first(Field::Cost)?;
        let Some(cost) = self.number(row, used) else {
            self.count(used, Effect::CostsNothing);
            return Some(Amount::ZERO);
        };
        if self.bound.kind == Kind::Network {
            self.checked(row, used, cost)
        } else {
            self.checked(row, used, cost.abs()).map(|_| cost)
        }
    }

    fn mean_times(&mut self, row: &Row<'_>) -> Option<(f64, f64)> {
        let (mttf, rate, mttr) = (
            self.limit(row, Field::Mttf),
            self.finite(row, Field::FailureRate),
            self.finite(row, Field::Mttr),
        );
        let (field, mttf) = match (mttf, rate) {
            (Some(mttf), _) => (Field::Mttf, mttf.to_f64()),
            (None, Some(rate)) => (Field::FailureRate, self.failure_span / rate.to_f64()),
            (None, None) => {
                mttr.filter(|mttr| !mttr.is_zero())?;
                self.count(self.bound.first(Field::Mttr)?, Effect::LacksFailure);
                return None;
            }
        };
        if !mttf.is_normal() {
            return None;
        }
        let Some(repair) = self.bound.first(Field::Mttr) else {
            return self.refuse(
                row,
                self.bound.first(field)?,
                "needs a mean time to repair too, in a column called mttr",
            );
        };
        if mttr.is_none() {
            self.count(repair, Effect::LacksRepair);
        }
        Some((mttf, mttr.filter(|mttr| !mttr.is_zero())?.to_f64()))
    }
}
