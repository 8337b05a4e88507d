//! What a store can give and take in a period.
//!
//! Its *stock* is its content less the loss on the way out. Giving then divides nothing, so a store
//! that has just enough never leaves anyone short by a rounding. Several that have just enough
//! together can, so [`Dust`] bounds what rounding has cost.

use std::cmp::Ordering;

use ctmf_graph::Amount;

use crate::store::StoreData;

/// A store's arithmetic for one length of period. Whatever is rounded leaves the store with less.
#[derive(Clone)]
pub(super) struct Gauge {
    pub(super) own: StoreData,
    /// Its stock at the start, and when it is full.
    pub(super) initial: Amount,
    pub(super) full: Amount,
    step: Amount,
    /// What a unit of rate adds to the stock.
    gain: Amount,
    /// Quotients are cut to so many places, which keeps their digits from growing period by period.
    decimals: u32,
    least: Amount,
    /// The most that rounding in one period keeps from the commodities, as rate times step.
    grain: Amount,
    /// Whether rates and stocks are the same numbers, as they mostly are.
    is_plain: bool,
}

/// A bound on what rounding has kept from the commodities since all stores were last full.
#[derive(Default)]
pub(super) struct Dust(Amount);

impl Dust {
    /// Whether `shortfall`, as rate times step, may be nothing but rounding.
    pub(super) fn covers(&self, shortfall: &Amount) -> bool {
        *shortfall <= self.0
    }
}

impl Gauge {
    pub(super) fn new(own: &StoreData, step: &Amount) -> Self {
        /// How many digits below the capacity's first a quotient is cut.
        const DIGITS: f64 = 13.0;
        let [kept_in, kept_out] = &own.efficiencies;
        let [initial, full] = [&own.initial, &own.capacity].map(|content| content * kept_out);
        let size = own.capacity.to_f64().clamp(1e-200, 1e200) / step.to_f64().clamp(1.0, 1e200);
        let given = [&own.capacity, &own.initial, &full, &initial].map(Amount::decimals);
        let decimals = given.into_iter().fold((DIGITS - size.log10()).max(9.0) as u32, u32::max);
        let least: Amount = format!("1e-{decimals}").parse().unwrap_or_default();
        Self {
            own: own.clone(),
            initial,
            full,
            step: step.clone(),
            gain: &(step * kept_in) * kept_out,
            decimals,
            grain: &least * &(step + &Amount::ONE),
            least,
            is_plain: *step == Amount::ONE && own.efficiencies == [Amount::ONE; 2],
        }
    }

    fn quotient(&self, amount: Amount, divisor: &Amount, rounds_up: bool) -> Amount {
        if *divisor == Amount::ONE {
            return amount;
        }
        let quotient =
            amount.divided_by(divisor, self.decimals).expect("steps and efficiencies are above 0");
        if rounds_up && &quotient * divisor < amount { &quotient + &self.least } else { quotient }
    }

    pub(super) fn content(&self, stock: &Amount) -> Amount {
        self.quotient(stock.clone(), &self.own.efficiencies[1], false)
    }

    /// The rates at which it can give and take when it has `stock`.
    pub(super) fn offers(&self, stock: &Amount) -> [Amount; 2] {
        if self.is_plain {
            return [
                stock.min(&self.own.discharge).clone(),
                (&self.full - stock).min(self.own.charge.clone()),
            ];
        }
        let gives = self.quotient(stock.clone(), &self.step, false);
        let takes = self.quotient(&self.full - stock, &self.gain, true);
        [gives.min(self.own.discharge.clone()), takes.min(self.own.charge.clone())]
    }

    /// Its stock after giving and taking at these rates.
    pub(super) fn after(
        &self,
        stock: &Amount,
        [given, taken]: [&Amount; 2],
        dust: &mut Dust,
    ) -> Amount {
        if self.is_plain {
            return &(stock - given) + taken;
        }
        let exact = &(stock - &(given * &self.step)) + &(taken * &self.gain);
        let stock =
            (&exact).min(&self.full).divided_by(&Amount::ONE, self.decimals).unwrap_or_default();
        // What is left of a store that gave all it could is too little for a rate.
        let has_crumb = !given.is_zero() && !stock.is_zero() && stock < self.grain;
        if stock != exact || has_crumb {
            dust.0 += &self.grain;
        }
        stock
    }

    /// Orders two stores, each with its stock, by how long they could discharge at full rate.
    pub(super) fn by_endurance(first: (&Self, &Amount), second: (&Self, &Amount)) -> Ordering {
        let fraction = |(gauge, stock): (&Self, &Amount)| match &gauge.own.discharge {
            rate if rate.is_unlimited() => (Amount::ZERO, Amount::ONE),
            rate if rate.is_zero() => (Amount::ONE, Amount::ZERO),
            rate => (stock.clone(), rate.clone()),
        };
        let (first, second) = (fraction(first), fraction(second));
        (&first.0 * &second.1).cmp(&(&second.0 * &first.1))
    }
}
