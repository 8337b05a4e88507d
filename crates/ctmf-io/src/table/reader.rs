//! One pass over a table, which reads its fields and accounts for every row and column.

use ctmf_graph::{Amount, AmountError};

use super::account::{Account, Effect, FieldAccount};
use super::cell::service_of;
use super::conversion::conversion;
use super::numbers::{Numbers, power_of_ten};
use super::survey::Survey;
use super::{
    Basis, Bound, Cell, Clock, DecimalMark, Field, Kind, Row, Use, flag_of, is_error_text,
    is_missing,
};
use crate::Message;
use crate::error::Log;

/// What holds for the numbers of all tables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Conventions {
    pub(crate) decimal: Option<DecimalMark>,
    /// The unit that amounts are converted to.
    pub(crate) unit: Option<String>,
    /// The first header whose amounts are converted to it.
    pub(crate) converted: Option<String>,
    /// The unit of the first costs that have one.
    pub(crate) price: Option<String>,
    pub(crate) clock: Clock,
    /// Whether some amounts are totals, and others rates.
    pub(crate) has_totals: bool,
    /// Whether to find each field's range, which only `check` shows.
    pub(crate) ranges: bool,
    /// Whether to keep what only some purposes need of each row.
    pub(crate) extras: bool,
}

/// How many rows have something in common, and the line of the first.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) count: usize,
    pub(crate) line: u64,
}

impl Tally {
    pub(crate) fn add(&mut self, row: &Row<'_>) {
        self.add_line(row.line);
    }

    pub(crate) fn add_line(&mut self, line: u64) {
        if self.count == 0 {
            self.line = line;
        }
        self.count += 1;
    }
}

/// What a row's `active` and `factor` columns do to its amounts.
#[derive(Default)]
pub(crate) struct Modifier {
    pub(crate) is_inactive: bool,
    both_ways: Option<Amount>,
    /// PyPSA's `p_max_pu` leaves the other direction to `p_min_pu`.
    forward: Option<Amount>,
}

impl Modifier {
    #[inline]
    pub(crate) fn apply(&self, amount: Amount) -> Amount {
        let amount = self.apply_backward(amount);
        self.forward.as_ref().map(|factor| factor * &amount).unwrap_or(amount)
    }

    #[inline]
    pub(crate) fn apply_backward(&self, amount: Amount) -> Amount {
        match &self.both_ways {
            _ if self.is_inactive => Amount::ZERO,
            Some(factor) => factor * &amount,
            None => amount,
        }
    }
}

/// Reads the cells of a table's rows. A method gives `None` for a blank, and also for a bad value,
/// which it records: so all that is wrong with a row is found at once.
pub(crate) struct Reader {
    pub(crate) bound: Bound,
    pub(crate) account: Account,
    numbers: Numbers,
    survey: Survey,
    /// By column: what its numbers are multiplied by, and its place among the account's fields.
    columns: Vec<(Option<Amount>, usize)>,
    /// The `active` columns.
    switches: Vec<Use>,
    /// The `factor` columns, and whether each leaves the reverse capacity alone.
    factors: Vec<(Use, bool)>,
    ranges: bool,
    /// Whether rows have extras, and the table's name for them; whether the latest row is inactive.
    pub(super) extras: Option<std::sync::Arc<str>>,
    pub(super) was_inactive: bool,
    /// What lengths and speeds are multiplied by, and the time that a failure rate counts in.
    pub(super) pace: Option<[Amount; 2]>,
    pub(super) failure_span: f64,
    faults: Vec<Message>,
}

impl Reader {
    pub(crate) fn new(bound: Bound, conventions: &Conventions) -> Self {
        let mut account = Account::new(&bound);
        let width = bound.uses.iter().map(|used| used.column + 1).max().unwrap_or(0);
        let mut columns = vec![(None, 0); width];
        for &used in &bound.uses {
            let header = bound.header_of(used);
            let (scale, effect) = conversion(&bound, used, conventions).unzip();
            columns[used.column] = (scale.flatten(), account.fields.len());
            account.fields.push(FieldAccount::new(used, header, effect));
        }
        let all = |field| bound.uses.iter().copied().filter(move |used| used.field == field);
        let is_forward = |used: Use| super::is_among(bound.header_of(used), "p_max_pu");
        Self {
            switches: all(Field::Active).collect(),
            factors: all(Field::Factor).map(|used| (used, is_forward(used))).collect(),
            numbers: Numbers::new(conventions.decimal),
            survey: Survey::new(&bound),
            ranges: conventions.ranges,
            extras: conventions.extras.then(|| bound.table.name.as_str().into()),
            was_inactive: false,
            pace: super::travel::pace(&bound, conventions.clock),
            failure_span: conventions.clock.span_of_failure_rate(&bound),
            faults: Vec::new(),
            columns,
            account,
            bound,
        }
    }

    /// Calls `each` for the rows that belong to the table and that the user wants, and `filtered`
    /// for those that they do not.
    #[inline]
    pub(crate) fn for_each(
        &mut self,
        log: &mut Log,
        mut each: impl FnMut(&mut Self, &Row<'_>, &mut Log),
        mut filtered: impl FnMut(&Bound, &Row<'_>),
    ) {
        let table = self.bound.table.clone();
        let read = table.for_each(log, |row, log| {
            if !self.bound.filters.is_empty()
                && let Some(fault) = self.bound.undecided(row)
            {
                log.error(fault);
            } else if !self.bound.keeps(row) {
                self.account.filtered += 1;
                self.drop_name(row);
                let group = self.bound.cell(row, Field::Group).text();
                if !self.account.thinned_groups.contains(&*group) {
                    self.account.thinned_groups.insert(group.into());
                }
                filtered(&self.bound, row);
            } else if self.belongs(row) {
                each(self, row, log);
                if !self.faults.is_empty() {
                    self.faults.drain(..).for_each(|fault| log.error(fault));
                }
            }
        });
        log.keep(read);
    }

    /// Keeps the name of a row that is no item, so that it cannot be taken for another's node or number.
    pub(crate) fn drop_name(&mut self, row: &Row<'_>) {
        let field = if self.bound.kind == Kind::Network { Field::Id } else { Field::Name };
        let [name, node] = [field, Field::Node].map(|field| self.bound.cell(row, field).text());
        if !name.is_empty() && name != node {
            self.account.dropped_names.push(name.into());
        }
    }

    /// Counts `row`, unless it is part of a longer table that stands beside this one.
    #[inline]
    pub(crate) fn belongs(&mut self, row: &Row<'_>) -> bool {
        let (bound, kind) = (&self.bound, self.bound.kind);
        let is_blank = |&field: &Field| bound.cell(row, field).is_blank();
        if kind.required().iter().all(is_blank)
            && is_blank(&kind.amount())
            && !bound.table.by_attribute
        {
            self.account.empty.add(row);
            return false;
        }
        self.account.rows += 1;
        self.survey.add(row);
        true
    }

    /// Records what is wrong with a cell: as an error, or as the reason to leave its column out.
    #[cold]
    fn reject(&mut self, used: Use, fault: Message) {
        let misfits = &mut self.account.misfits;
        if used.basis != Basis::Guessed {
            self.faults.push(fault);
        } else if !misfits.iter().any(|misfit| misfit.0 == used.column) {
            misfits.push((used.column, fault));
        }
    }

    /// Records that the cell of `used` has `fault`.
    #[cold]
    pub(crate) fn refuse<T>(
        &mut self,
        row: &Row<'_>,
        used: Use,
        fault: impl std::fmt::Display,
    ) -> Option<T> {
        self.reject(used, self.bound.fault(row, used, fault));
        None
    }

    /// Whether something is wrong with the row so far.
    pub(crate) fn has_fault(&self) -> bool {
        !self.faults.is_empty()
    }

    /// The first thing wrong since this was last asked.
    pub(crate) fn take_fault(&mut self) -> Option<Message> {
        self.faults.drain(..).next()
    }

    /// Counts a row on which `used` has `effect`.
    pub(crate) fn count(&mut self, used: Use, effect: Effect) {
        self.account.fields[self.columns[used.column].1].count(effect);
    }

    /// The name of a node.
    #[inline(always)]
    pub(crate) fn node<'r>(&mut self, row: &Row<'r>, field: Field) -> Option<Cell<'r>> {
        let used = self.bound.first(field)?;
        match row.get(used.column) {
            cell if cell.is_blank() => {
                let role =
                    if field == Field::Node { String::new() } else { format!("{} ", field.name()) };
                self.faults.push(self.bound.message(
                    row.line,
                    field,
                    format!("the {role}node is blank"),
                ));
                None
            }
            Cell::Fault(_) => self.refuse(row, used, "is no node"),
            Cell::Text(text) if is_error_text(text) => {
                self.refuse(row, used, "is a spreadsheet's error, and no node")
            }
            cell => Some(cell),
        }
    }

    /// A name or an id.
    #[inline]
    pub(crate) fn text<'r>(
        &mut self,
        row: &Row<'r>,
        field: Field,
    ) -> Option<std::borrow::Cow<'r, str>> {
        let used = self.bound.first(field)?;
        match row.get(used.column) {
            Cell::Fault(_) => self.refuse(row, used, "is no name"),
            cell => (!cell.is_blank()).then(|| cell.text()),
        }
    }

    /// The cell of `field` if it is a whole number that stands as it is. Most are, and this spares
    /// them the making of an amount.
    #[inline(always)]
    pub(crate) fn whole(&self, row: &Row<'_>, field: Field) -> Option<u64> {
        let column = self.bound.first(field)?.column;
        match row.get(column) {
            _ if self.ranges || self.columns[column].0.is_some() || row.is_percentage(column) => {
                None
            }
            Cell::Text(text) | Cell::Number(text) => text.parse().ok(),
            _ => None,
        }
    }

    /// A number of any sign, in the problem's unit.
    #[inline]
    pub(crate) fn number(&mut self, row: &Row<'_>, used: Use) -> Option<Amount> {
        let read = self.numbers.read(&self.bound, row, used);
        let number = read.map_err(|fault| self.reject(used, fault)).ok()??;
        let is_percentage = row.is_percentage(used.column);
        let is_divided = is_percentage && self.bound.holds_shares(used.field);
        if is_percentage && used.field.is_amount() && !is_divided {
            self.count(used, Effect::LooksLikeShare);
        }
        let number = match &self.columns[used.column].0 {
            // A spreadsheet has divided a percentage already.
            Some(scale) if !is_divided => scale * &number,
            _ => number,
        };
        Some(self.ranged(used, number))
    }

    #[inline]
    fn ranged(&mut self, used: Use, number: Amount) -> Amount {
        if self.ranges {
            self.account.fields[self.columns[used.column].1].include(&number);
        }
        number
    }

    /// A number that is not negative.
    #[inline]
    pub(crate) fn limit(&mut self, row: &Row<'_>, field: Field) -> Option<Amount> {
        let used = self.bound.first(field)?;
        let number = self.number(row, used)?;
        if number.is_negative() {
            self.refuse(row, used, AmountError::Negative)
        } else {
            Some(number)
        }
    }

    /// The same where it is no amount, so that the unit of its column does not count.
    pub(crate) fn unconverted(&mut self, row: &Row<'_>, field: Field) -> Option<Amount> {
        let column = self.bound.first(field)?.column;
        let scale = self.columns[column].0.take();
        let number = self.limit(row, field);
        self.columns[column].0 = scale;
        number
    }

    /// A number that is neither negative nor unlimited.
    pub(crate) fn finite(&mut self, row: &Row<'_>, field: Field) -> Option<Amount> {
        let used = self.bound.first(field)?;
        let number = self.number(row, used)?;
        self.checked(row, used, number)
    }

    pub(crate) fn checked(&mut self, row: &Row<'_>, used: Use, number: Amount) -> Option<Amount> {
        match number {
            _ if number.is_negative() => self.refuse(row, used, AmountError::Negative),
            _ if number.is_unlimited() => self.refuse(row, used, AmountError::Unlimited),
            _ => Some(number),
        }
    }

    /// A finite number that is not negative, and may be written as a percentage.
    pub(crate) fn share(&mut self, row: &Row<'_>, used: Use) -> Option<Amount> {
        let number = self.signed_share(row, used)?;
        self.checked(row, used, number)
    }

    /// A number of any sign that may be written as a percentage.
    pub(crate) fn signed_share(&mut self, row: &Row<'_>, used: Use) -> Option<Amount> {
        match row.get(used.column) {
            Cell::Text(text) if text.ends_with('%') => {
                let read = self.numbers.read_text(
                    text[..text.len() - 1].trim_end(),
                    &self.bound,
                    row,
                    used,
                );
                let percent = read.map_err(|fault| self.reject(used, fault)).ok()??;
                Some(self.ranged(used, &percent * &power_of_ten(-2)))
            }
            _ => self.number(row, used),
        }
    }

    /// The row's outage probability; 0 if blank.
    #[inline]
    pub(crate) fn outage(&mut self, row: &Row<'_>) -> f64 {
        let outage =
            self.bound.first(Field::Outage).and_then(|used| match self.share(row, used)? {
                share if share > Amount::ONE => {
                    self.refuse(row, used, "is not a probability between 0 and 1")
                }
                share => Some(share.to_f64()),
            });
        outage.unwrap_or(0.0)
    }

    /// Yes or no.
    #[inline]
    pub(crate) fn flag(&mut self, row: &Row<'_>, field: Field) -> Option<bool> {
        let used = self.bound.first(field)?;
        self.word(row, used, flag_of, "is neither true (1, yes) nor false (0, no)")
    }

    fn word(
        &mut self,
        row: &Row<'_>,
        used: Use,
        read: fn(&str) -> Option<bool>,
        fault: &str,
    ) -> Option<bool> {
        let cell = row.get(used.column);
        let text = (!cell.is_blank()).then(|| cell.text())?;
        read(&text).or_else(|| if is_missing(&text) { None } else { self.refuse(row, used, fault) })
    }

    /// Whether an `active` column puts the row out of service.
    #[inline]
    pub(crate) fn is_inactive(&mut self, row: &Row<'_>) -> bool {
        let mut is_inactive = false;
        for index in 0..self.switches.len() {
            let used = self.switches[index];
            let fault =
                "is neither in service (1, true, on, open) nor out of it (0, false, off, closed)";
            let is_on = matches!(row.get(used.column), Cell::Text("1" | "True" | "true" | "TRUE"));
            if !is_on && self.word(row, used, service_of, fault) == Some(false) {
                is_inactive = true;
                self.count(used, Effect::Closes);
            } else if matches!(row.get(used.column), Cell::Text("CV" | "cv")) {
                self.count(used, Effect::LacksValve);
            }
        }
        self.account.inactive += usize::from(is_inactive);
        self.was_inactive = is_inactive;
        is_inactive
    }

    /// Reads the row's `active` and `factor` columns.
    #[inline]
    pub(crate) fn modifier(&mut self, row: &Row<'_>) -> Modifier {
        let mut modifier = Modifier { is_inactive: self.is_inactive(row), ..Modifier::default() };
        for index in 0..self.factors.len() {
            let (used, is_forward) = self.factors[index];
            if let Some(factor) = self.share(row, used).filter(|factor| *factor != Amount::ONE) {
                let own = if is_forward { &mut modifier.forward } else { &mut modifier.both_ways };
                *own = Some(own.as_ref().map(|earlier| earlier * &factor).unwrap_or(factor));
                self.count(used, Effect::Multiplies);
            }
        }
        modifier
    }

    /// The account of the whole table. Logs what is wrong with it as a whole.
    pub(crate) fn finish(mut self, log: &mut Log) -> Account {
        if let Some((used, doubt)) = self.numbers.contradiction() {
            self.reject(used, doubt);
        }
        self.faults.drain(..).for_each(|fault| log.error(fault));
        (self.account.lists, self.account.marks) = (self.numbers.lists, self.numbers.marks);
        self.account.left_out = self.survey.finish(&self.bound);

        self.account
    }
}
