//! Signs that a period lasts longer or shorter than the user means.

use super::{Course, stamps};
use crate::Message;
use crate::table::TimeUnit;

impl Course<'_> {
    pub(super) fn doubts_of_step(&self, has_step: bool) -> impl Iterator<Item = Message> + use<> {
        let (settings, folder) = (&self.assembly.settings, &self.assembly.folder);
        let (wording, clock) = (settings.choices.wording, settings.conventions.clock);
        let rates = clock.rates.or(self.units.is_hourly().then_some(TimeUnit::HOUR));
        let of_failures = clock.failures.and_then(|unit| {
            let option = wording.option("step");
            let said = format!("times to failure and repair count in {unit}s, and so does {option}");
            match rates.filter(|&rates| rates != unit) {
                Some(rates) => Some(format!(
                    "{said}; rates are for each {rates}, and shortfalls and contents are still rate times step"
                )),
                None => (unit != TimeUnit::HOUR).then_some(said),
            }
        });
        // Rates for a second say nothing of a period, unless they must fill a store.
        let is_short = rates.is_some_and(|unit| unit < TimeUnit::HOUR);
        let has_stores = !self.assembly.draft.stores.is_empty();
        let unit = clock.failures.or(rates.filter(|_| has_stores || !is_short));
        let has_step = has_step || folder.step.is_some();
        let of_labels = stamps::doubt(&self.labels, has_step, unit, wording).or_else(|| {
            let unit =
                rates.filter(|_| has_stores && is_short && !has_step && of_failures.is_none())?;
            let option = wording.option("step");
            Some(format!(
                "rates are for each {unit}, so a period lasts one {unit}; {option} says otherwise"
            ))
        });
        of_failures.into_iter().chain(of_labels).map(Message::new)
    }
}
