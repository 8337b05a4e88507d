//! Many amounts at eight bytes each.

use super::{Amount, POWERS_OF_TEN, Repr};
use crate::pages::{advised, reserve};

const CODE_BITS: u32 = 7;
const CODE_MASK: i64 = (1 << CODE_BITS) - 1;
const EXPONENT_BIAS: i32 = 63;
const UNLIMITED: i64 = CODE_MASK - 1;
const SPILLED: i64 = CODE_MASK;
/// The powers of ten that fit 64 bits.
static SMALL_POWERS: [i64; 19] = {
    let (mut powers, mut index) = ([1; 19], 0);
    while index < powers.len() {
        powers[index] = POWERS_OF_TEN[index] as i64;
        index += 1;
    }
    powers
};

/// A list of amounts. Each is a coefficient above an exponent code in one word; the few that do
/// not fit are spilled to a side list.
#[derive(Clone, Debug)]
pub struct Column {
    packed: Vec<i64>,
    spilled: Vec<Amount>,
    unit: i32,
}

impl Default for Column {
    fn default() -> Self {
        Self::zeros(0)
    }
}

impl Column {
    /// `len` zeros.
    pub fn zeros(len: usize) -> Self {
        Self { packed: advised(vec![0; len]), spilled: Vec::new(), unit: i32::MAX }
    }

    /// The number of amounts.
    pub fn len(&self) -> usize {
        self.packed.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.packed.is_empty()
    }

    /// A power of ten that every amount is a multiple of.
    pub fn unit(&self) -> i32 {
        self.unit
    }

    /// Makes room for `more` amounts.
    pub fn reserve(&mut self, more: usize) {
        reserve(&mut self.packed, more);
    }

    /// Appends an amount.
    #[inline(always)]
    pub fn push(&mut self, amount: Amount) {
        let packed = self.pack(amount);
        self.packed.push(packed);
    }

    /// Replaces an amount.
    #[inline(always)]
    pub fn set(&mut self, index: usize, amount: Amount) {
        self.packed[index] = self.pack(amount);
    }

    /// The amount at `index`.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Amount {
        let packed = self.packed[index];
        match (packed >> CODE_BITS, packed & CODE_MASK) {
            (_, UNLIMITED) => Amount::UNLIMITED,
            (index, SPILLED) => self.spilled[index as usize].clone(),
            (0, _) => Amount::ZERO,
            (coefficient, code) => {
                Amount::from_units(coefficient.into(), code as i32 - EXPONENT_BIAS)
            }
        }
    }

    /// The amounts as counts of `10^unit`.
    #[inline(always)]
    pub(crate) fn counts(&self, unit: i32) -> Counts<'_> {
        let code = i64::from(EXPONENT_BIAS) + i64::from(unit);
        let digits = (UNLIMITED - code).clamp(0, SMALL_POWERS.len() as i64);
        Counts { packed: &self.packed, code, powers: &SMALL_POWERS[..digits as usize] }
    }

    /// [`Amount::units`] of the amount at `index`.
    #[inline(always)]
    pub fn units(&self, index: usize, unit: i32) -> i128 {
        match self.counts(unit).get(index) {
            Some(units) => units.into(),
            None if self.packed[index] == UNLIMITED => i128::MAX,
            None => self.get(index).units(unit),
        }
    }

    /// The amounts in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Amount> + Clone + '_ {
        (0..self.len()).map(|index| self.get(index))
    }

    #[inline(always)]
    fn pack(&mut self, amount: Amount) -> i64 {
        self.unit = self.unit.min(amount.unit());
        match amount.0 {
            Repr::Unlimited => UNLIMITED,
            Repr::Small(coefficient, exponent)
                if coefficient.unsigned_abs() < 1 << (63 - CODE_BITS)
                    && (0..UNLIMITED as i32).contains(&(exponent + EXPONENT_BIAS)) =>
            {
                (coefficient as i64) << CODE_BITS | i64::from(exponent + EXPONENT_BIAS)
            }
            _ => self.spill(amount),
        }
    }

    #[cold]
    fn spill(&mut self, amount: Amount) -> i64 {
        self.spilled.push(amount);
        (self.spilled.len() as i64 - 1) << CODE_BITS | SPILLED
    }
}

/// A column as counts of one unit, for loops that should not look either up again and again.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counts<'a> {
    packed: &'a [i64],
    /// The code of the unit's exponent.
    code: i64,
    /// The factor for each code from that one on, as far as it is that of an exponent.
    powers: &'static [i64],
}

impl Counts<'_> {
    /// [`Column::units`], if there is such an amount and that is quick to find.
    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> Option<i64> {
        let packed = *self.packed.get(index)?;
        let power = self.powers.get(((packed & CODE_MASK) - self.code) as usize)?;
        (packed >> CODE_BITS).checked_mul(*power)
    }

    /// Starts to load the amount at `index`.
    #[inline(always)]
    pub(crate) fn prefetch(self, index: usize) {
        crate::prefetch::prefetch(self.packed, index);
    }
}

impl FromIterator<Amount> for Column {
    fn from_iter<I: IntoIterator<Item = Amount>>(amounts: I) -> Self {
        let amounts = amounts.into_iter();
        let mut column = Self::default();
        column.reserve(amounts.size_hint().0);
        amounts.for_each(|amount| column.push(amount));
        column
    }
}
