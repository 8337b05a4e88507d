//! From profiles, scales and stores to a timeline.

mod doubts;
mod folder;
mod items;
mod sheet;
mod stamps;
mod step;
mod units;

use std::collections::BTreeMap;

use ctmf_graph::{Amount, Problem};
use ctmf_time::{Quantity, Timeline};
use items::{Items, Reach};
use sheet::{Holds, Sheet};
use units::Units;

use crate::assembly::{Assembly, Options};
use crate::error::{Log, counted, quoted};
use crate::scenarios::targets::Targets;
use crate::table::{Kind, Purpose, note_marks};
use crate::{Input, Message, ReadError};

/// A group's total is split to so many more places than it has.
const SPLIT_DECIMALS: u32 = 7;

#[derive(Clone, Debug)]
pub(crate) enum Change {
    Profile(Input),
    Scale(Input),
    Factor(Amount),
}

impl Change {
    fn option(&self) -> &'static str {
        if matches!(self, Self::Profile(_)) { "profile" } else { "scale" }
    }
}

/// What a [`Loader`](crate::Loader) was told of time.
#[derive(Clone, Debug, Default)]
pub(crate) struct TimeOptions {
    /// Each with the word for its kind.
    pub(crate) changes: Vec<(String, Change)>,
    pub(crate) step: Option<Amount>,
    pub(crate) per: Option<Amount>,
    pub(crate) periods: Option<usize>,
    pub(crate) period: Option<usize>,
}

impl TimeOptions {
    pub(crate) fn is_given(&self) -> bool {
        !self.changes.is_empty() || self.period.is_some()
    }
}

/// The timeline so far.
struct Course<'a> {
    assembly: &'a Assembly,
    problem: &'a Problem,
    targets: &'a Targets,
    units: Units<'a>,
    log: Log,
    /// Each with the reach of the profile that gave it.
    values: BTreeMap<Quantity, (Reach, Vec<Amount>)>,
    /// By name, the source that each load of a folder is while its series is negative.
    gifts: BTreeMap<String, Quantity>,
    /// The number of periods, and the table that first had it.
    length: Option<(usize, String)>,
    labels: Vec<String>,
}

/// The timeline, and whether anything said how many periods it has. Adds its notes to `notes`.
pub(crate) fn read(
    assembly: &Assembly,
    problem: &Problem,
    targets: &Targets,
    options: &Options,
    notes: &mut Vec<Message>,
) -> Result<(Timeline, bool), ReadError> {
    let labels = assembly.folder.labels.clone();
    let length = (!labels.is_empty()).then(|| (labels.len(), "snapshots.csv".into()));
    let mut log = Log::default();
    let mut course = Course {
        assembly,
        problem,
        targets,
        units: Units::new(assembly, &mut log),
        log,
        values: BTreeMap::new(),
        gifts: BTreeMap::new(),
        length,
        labels,
    };
    assembly.folder.series.iter().for_each(|series| course.add_series(series));
    let (profiles, scales): (Vec<_>, Vec<_>) =
        options.time.changes.iter().partition(|own| matches!(own.1, Change::Profile(_)));
    for (word, change) in profiles.into_iter().chain(scales) {
        let kind = course.kind_of(word, change.option())?;
        course.add(&Items::new(kind, &assembly.draft, problem), word, change);
    }
    course.log.check()?;
    course.log.notes.retain(|note| !notes.contains(note));
    notes.append(&mut course.log.notes);
    if options.purposes.contains(&Purpose::Simulation) {
        notes.extend(course.doubts_of_step(options.time.step.is_some()));
    }
    let is_timed = course.length.is_some() || options.time.periods.is_some();
    Ok((course.finish(&options.time)?, is_timed))
}

/// The problem of the one period that is to be solved; `None` if all are to be simulated.
pub(crate) fn choose_period(
    timeline: &Timeline,
    is_timed: bool,
    assembly: &Assembly,
    options: &Options,
    notes: &mut Vec<Message>,
) -> Result<Option<Problem>, Message> {
    let wording = options.wording;
    if options.purposes.contains(&Purpose::Simulation) {
        let advice = format!(
            "nothing says how many periods there are: add a profile, or {}",
            wording.set("periods", "N")
        );
        return if is_timed { Ok(None) } else { Err(Message::new(advice)) };
    }
    let (periods, choice) = (timeline.periods(), wording.set("period", "N"));
    let period = match options.time.period {
        Some(0) => return Err(Message::new(format!("{} counts from 1", wording.option("period")))),
        Some(period) => period - 1,
        None if periods == 1 => 0,
        None if assembly.folder.labels.is_empty() => {
            return Err(Message::new(format!(
                "the profiles have {periods} periods: choose one with {choice}, or simulate all"
            )));
        }
        None => {
            notes.push(Message::new(format!(
                "this is the first of {periods} snapshots; {choice} chooses another"
            )));
            0
        }
    };
    if let count @ 1.. = assembly.draft.stores.len() {
        notes.push(Message::new(format!(
            "only a simulation has stores, so {} left out",
            counted(count, "store")
        )));
    }
    timeline.period(period).map(Some).map_err(Message::new)
}

impl Course<'_> {
    fn kind_of(&self, word: &str, option: &str) -> Result<Kind, Message> {
        let (option, own) = (
            self.assembly.settings.choices.wording.option(option),
            if self.problem.has_sources() { "source" } else { "terminal" },
        );
        match &*word.trim().to_lowercase() {
            "requirement" => Ok(Kind::Commodities),
            "arc" => Ok(Kind::Network),
            "node" => Ok(Kind::Nodes),
            word if word == own => Ok(Kind::Sources),
            _ => Err(Message::new(format!(
                "{option}: {} is not one of requirement, {own}, arc and node",
                quoted(word)
            ))),
        }
    }

    /// Checks that a sheet has the periods of the others, and says whether it has.
    fn fit<T>(&mut self, sheet: &Sheet<T>, compares_labels: bool) -> bool {
        let (length, first) =
            self.length.get_or_insert_with(|| (sheet.periods, sheet.table.name.clone()));
        if sheet.periods != *length {
            self.log.error(sheet.table.message(
                0,
                format!("it has {}, and {first} has {length}", counted(sheet.periods, "period")),
            ));
            return false;
        }
        let differs = self
            .labels
            .iter()
            .zip(&sheet.labels)
            .enumerate()
            .find(|(_, (own, other))| own != other);
        if let Some((period, (own, other))) = differs.filter(|_| compares_labels) {
            let [own, other] = [own, other].map(|label| quoted(label));
            self.log.note(sheet.table.message(0, format!("period {} is {other} here and {own} in an earlier table; rows are matched by their order", period + 1)));
        }
        if self.labels.is_empty() {
            self.labels.clone_from(&sheet.labels);
        }
        true
    }

    fn add(&mut self, items: &Items<'_>, word: &str, change: &Change) {
        let (input, holds) = match change {
            Change::Profile(input) => (input, Holds::Amounts),
            Change::Scale(input) => (input, Holds::Factors),
            Change::Factor(factor) if factor.is_negative() || factor.is_unlimited() => {
                let option = self.assembly.settings.choices.wording.option("scale");
                return self.log.error(Message::new(format!(
                    "{option}: {factor} is not a finite number of 0 or more"
                )));
            }
            Change::Factor(factor) => {
                return self.scale(items, &self.limited(items), std::slice::from_ref(factor));
            }
        };
        let (settings, targets) = (&mut self.assembly.settings.clone(), self.targets);
        settings.choices.profile = Some([word.trim().to_lowercase(), change.option().into()]);
        let Some(document) = settings.open(input, Kind::Profile, &mut self.log) else { return };
        let table = document.table(Kind::Profile).expect("it was opened for one");
        let Some(sheet) = Sheet::read(
            table,
            holds,
            |header| items.meaning(header, targets),
            settings,
            &mut self.log,
        ) else {
            return;
        };
        if !self.fit(&sheet, true) {
            return;
        }
        self.note_layout(&sheet, &table.headers, items);
        let marks = self.assembly.accounts.iter().map(|account| &account.marks);
        note_marks(marks.chain([&sheet.marks]), &mut self.log);
        if holds == Holds::Amounts {
            self.units.check(&sheet, items, &mut self.log);
            self.note_amounts(&sheet, items);
        }
        let mut seen = std::collections::HashSet::new();
        for ((reach, members), values) in sheet.columns {
            let added =
                match members.first().filter(|_| !seen.insert((reach as u8, members.clone()))) {
                    Some(&first) => {
                        Err(format!("two columns are for {}", quoted(&items.all[first].name)))
                    }
                    None if holds == Holds::Amounts => self.replace(items, reach, &members, values),
                    None => {
                        let all = (reach == Reach::All).then(|| self.limited(items));
                        self.scale(items, &all.unwrap_or(members), &values);
                        Ok(())
                    }
                };
            self.log.keep(added.map_err(|fault| sheet.table.message(0, fault)));
        }
    }

    /// Splits `totals` among `members` in proportion to their base amounts, with nothing left over.
    fn replace(
        &mut self,
        items: &Items<'_>,
        reach: Reach,
        members: &[usize],
        totals: Vec<Amount>,
    ) -> Result<(), String> {
        let members: Vec<_> =
            members.iter().map(|&own| &items.all[own]).filter(|item| item.is_active()).collect();
        let whole: Amount = members.iter().map(|item| &item.base).sum();
        if members.len() > 1
            && (whole.is_zero() || whole.is_unlimited() || totals.iter().any(Amount::is_unlimited))
        {
            let name = quoted(&members[0].name);
            return Err(format!(
                "a total must be finite to be split, in proportion to the base amounts; those of {name} and its fellows add up to {whole}"
            ));
        }
        let decimals = SPLIT_DECIMALS.max(
            totals.iter().filter(|_| members.len() > 1).map(Amount::decimals).max().unwrap_or(0),
        );
        let (mut so_far, mut given) = (Amount::ZERO, vec![Amount::ZERO; totals.len()]);
        for item in &members {
            so_far += &item.base;
            let share = |(total, given): (&Amount, &mut Amount)| {
                let due = (total * &so_far).divided_by(&whole, decimals).unwrap_or_default();
                &due - &std::mem::replace(given, due.clone())
            };
            let values = if members.len() == 1 {
                totals.clone()
            } else {
                totals.iter().zip(&mut given).map(share).collect()
            };
            match self.values.get(&item.quantity).map(|own| own.0.cmp(&reach)) {
                Some(std::cmp::Ordering::Equal) => {
                    return Err(format!("{} has a profile already", quoted(&item.name)));
                }
                Some(std::cmp::Ordering::Less) => {}
                _ => _ = self.values.insert(item.quantity, (reach, values)),
            }
            if items.kind == Kind::Commodities {
                self.end_gift(&item.name);
            }
        }
        Ok(())
    }

    /// What a scale of all applies to: also the nodes that have a capacity only from a profile.
    fn limited(&self, items: &Items<'_>) -> Vec<usize> {
        items.every(|item| self.values.get(&item.quantity).is_some_and(|own| own.0 != Reach::All))
    }

    fn scale(&mut self, items: &Items<'_>, members: &[usize], factors: &[Amount]) {
        let mut has_limit = false;
        for item in members.iter().map(|&own| &items.all[own]) {
            let reverse = if let Quantity::Arc(arc) = item.quantity {
                let base = self.problem.network().arc(arc).and_then(|arc| arc.reverse_capacity());
                base.or_else(|| {
                    self.values.contains_key(&Quantity::Reverse(arc)).then_some(Amount::ZERO)
                })
                .map(|base| (Quantity::Reverse(arc), base))
            } else {
                None
            };
            for (quantity, base) in reverse.into_iter().chain([(item.quantity, item.base.clone())])
            {
                let (_, values) =
                    self.values.entry(quantity).or_insert_with(|| (Reach::All, vec![base]));
                has_limit |= !values.iter().all(Amount::is_unlimited);
                values.resize(values.len().max(factors.len()), values[0].clone());
                values
                    .iter_mut()
                    .zip(factors.iter().cycle())
                    .for_each(|(value, factor)| *value = &*value * factor);
            }
        }
        // Factors of 0 and 1 are a switch, which needs no limit.
        if !has_limit && factors.iter().any(|factor| !factor.is_zero() && *factor != Amount::ONE) {
            let option = self.assembly.settings.choices.wording.option("scale");
            let cause = match members {
                [] => "nothing of that kind has an amount".into(),
                [only] => format!("{} is unlimited", quoted(&items.all[*only].name)),
                [first, rest @ ..] => {
                    let name = quoted(&items.all[*first].name);
                    format!("{name} and {} are unlimited", counted(rest.len(), "other"))
                }
            };
            self.log.note(Message::new(format!(
                "{option}: {cause}, so a factor above 0 changes nothing"
            )));
        }
    }

    fn finish(self, options: &TimeOptions) -> Result<Timeline, Message> {
        let (draft, option) =
            (&self.assembly.draft, self.assembly.settings.choices.wording.option("periods"));
        let periods = match (options.periods, &self.length) {
            (Some(periods), Some((length, table))) if periods > *length => {
                return Err(Message::new(format!(
                    "{option} is {periods}, and {table} has only {length}"
                )));
            }
            (periods, length) => periods.or(length.as_ref().map(|own| own.0)).unwrap_or(1),
        };
        let step =
            options.step.clone().or(self.assembly.folder.step.clone()).unwrap_or(Amount::ONE);
        let mut timeline = Timeline::new(self.problem, periods).step(step).labels(self.labels);
        for (quantity, (_, values)) in self.values {
            timeline = timeline
                .profile(quantity, values.into_iter().take(periods.max(1)))
                .map_err(Message::new)?;
        }
        for (store, (table, line)) in &draft.stores {
            timeline = timeline
                .store(store.clone())
                .map_err(|fault| Message::about(table, fault).on_line(*line))?;
        }
        let arcs =
            draft.arc_extras.iter().enumerate().map(|(arc, extra)| (Quantity::Arc(arc), extra));
        let nodes = draft.node_extras.iter().map(|(node, extra)| (Quantity::Node(*node), extra));
        let terminals = draft
            .terminals
            .iter()
            .enumerate()
            .filter_map(|(own, site)| Some((Quantity::Terminal(own), site.extra.as_deref()?)));
        for (item, (mttf, mttr)) in arcs
            .chain(nodes)
            .chain(terminals)
            .filter_map(|(item, extra)| Some((item, extra.mean_times?)))
        {
            timeline = timeline.failure(item, mttf, mttr).map_err(Message::new)?;
        }
        Ok(timeline)
    }
}
