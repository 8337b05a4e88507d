//! Loads whose series turn negative. Each is a commodity while it takes and a source while it gives.

use std::collections::HashMap;

use ctmf_graph::Amount;

use super::product;
use crate::Message;
use crate::error::Log;
use crate::table::Table;

struct Load {
    /// What its `sign` multiplies its series by.
    factor: Amount,
    takes: bool,
    most_given: Amount,
}

/// The loads that have a series, by name.
#[derive(Default)]
pub(super) struct Loads(HashMap<String, Load>);

impl Loads {
    /// Faults in either table are left to the passes that read it in full.
    pub(super) fn read(list: &Table, series: &Table) -> Result<Self, Message> {
        let mut factors = HashMap::new();
        list.for_each(&mut Log::default(), |row, _| {
            let factor = product(list, row, "-sign=-1").unwrap_or(Amount::ONE);
            factors.insert(row.get(0).text().into_owned(), factor);
        })?;
        let named = series.headers.iter().enumerate().skip(1);
        let mut loads = Vec::from_iter(named.filter_map(|(column, name)| {
            let factor = factors.get(name)?.clone();
            Some((column, Load { factor, takes: false, most_given: Amount::ZERO }))
        }));
        series.for_each(&mut Log::default(), |row, _| {
            for (column, load) in &mut loads {
                let text = row.get(*column).text();
                let may_give = text.starts_with('-') != load.factor.is_negative();
                if (may_give || !load.takes)
                    && let Ok(value) = text.parse::<Amount>()
                {
                    let amount = &value.abs() * &load.factor.abs();
                    if may_give {
                        load.most_given = amount.max(load.most_given.clone());
                    } else {
                        load.takes = !amount.is_zero();
                    }
                }
            }
        })?;
        let by_name =
            loads.into_iter().map(|(column, load)| (series.headers[column].clone(), load));
        Ok(Self(by_name.collect()))
    }

    /// The requirement of each row that stands for the load `name`, whose own is `fixed`.
    pub(super) fn requirements(&self, name: &str, fixed: Amount) -> Vec<Amount> {
        let Some(load) = self.0.get(name) else { return vec![fixed] };
        let gives = !load.most_given.is_zero() && !load.most_given.is_unlimited();
        let taken = (load.takes || !gives).then(|| fixed.max(Amount::ZERO));
        taken.into_iter().chain(gives.then(|| &Amount::ZERO - &load.most_given)).collect()
    }

    pub(super) fn any_gives(&self) -> bool {
        self.0.values().any(|load| !load.most_given.is_zero())
    }

    /// What each series is multiplied by.
    pub(super) fn factors(&self) -> HashMap<String, Amount> {
        self.0.iter().map(|(name, load)| (name.clone(), load.factor.clone())).collect()
    }
}
