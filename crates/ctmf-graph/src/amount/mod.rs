//! Exact decimal amounts and their arithmetic.

mod column;
mod convert;
mod text;

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};
use std::sync::Arc;

use num_bigint::{BigInt, Sign};

pub use column::Column;
pub(crate) use column::Counts;
pub use convert::IntoAmount;
pub use text::{AmountError, MAX_DIGITS, MAX_EXPONENT};

/// An exact decimal number of any size, or *unlimited*.
///
/// Capacities, requirements, weights, flows and objectives are all amounts. A float counts as its
/// shortest decimal. With serde an amount is written as a string, so that no format rounds it, and
/// read from a string or a number.
///
/// ```
/// use ctmf_graph::{Amount, IntoAmount};
///
/// let sum = &0.1.into_amount()? + &0.2.into_amount()?;
/// assert_eq!(sum.to_string(), "0.3");
/// assert!(sum < Amount::UNLIMITED);
/// # Ok::<(), ctmf_graph::AmountError>(())
/// ```
#[derive(Clone)]
pub struct Amount(Repr);

/// A coefficient and a power of ten. `Big` holds only coefficients that `Small` cannot.
#[derive(Clone)]
enum Repr {
    Small(i128, i32),
    Big(Arc<BigInt>, i32),
    Unlimited,
}

const POWERS_OF_TEN: [i128; 39] = {
    let mut powers = [1; 39];
    let mut index = 1;
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

fn big_power_of_ten(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

#[inline]
fn checked_product(left: i128, right: i128) -> Option<i128> {
    // The overflow check of a full 128-bit product is slow, and rarely needed.
    match (i64::try_from(left), i64::try_from(right)) {
        (Ok(left), Ok(right)) => Some(i128::from(left) * i128::from(right)),
        _ => left.checked_mul(right),
    }
}

#[inline]
fn shifted(coefficient: i128, digits: u32) -> Option<i128> {
    if digits == 0 || coefficient == 0 {
        return Some(coefficient);
    }
    checked_product(coefficient, *POWERS_OF_TEN.get(digits as usize)?)
}

impl Amount {
    /// Nothing.
    pub const ZERO: Self = Self(Repr::Small(0, 0));
    /// One.
    pub const ONE: Self = Self(Repr::Small(1, 0));
    /// No limit: larger than every other amount, and written `inf`.
    pub const UNLIMITED: Self = Self(Repr::Unlimited);

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether this is below zero, as the flow of a two-way arc can be.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(coefficient, _) => *coefficient < 0,
            Repr::Big(coefficient, _) => coefficient.sign() == Sign::Minus,
            Repr::Unlimited => false,
        }
    }

    /// Whether this is [`Amount::UNLIMITED`].
    #[inline]
    pub fn is_unlimited(&self) -> bool {
        matches!(self.0, Repr::Unlimited)
    }

    /// This amount without its sign.
    pub fn abs(&self) -> Self {
        if self.is_negative() { &Self::ZERO - self } else { self.clone() }
    }

    /// The nearest float; infinity if unlimited.
    pub fn to_f64(&self) -> f64 {
        let text = match &self.0 {
            Repr::Small(coefficient, 0) => return *coefficient as f64,
            // Both are exact as floats, so their quotient is the nearest.
            Repr::Small(coefficient, exponent @ -22..0) if coefficient.unsigned_abs() < 1 << 53 => {
                return *coefficient as i64 as f64
                    / POWERS_OF_TEN[exponent.unsigned_abs() as usize] as f64;
            }
            Repr::Small(coefficient, exponent) => format!("{coefficient}e{exponent}"),
            Repr::Big(coefficient, exponent) => format!("{coefficient}e{exponent}"),
            Repr::Unlimited => return f64::INFINITY,
        };
        text.parse().expect("digits and an exponent are a float")
    }

    /// This amount as an integer, if it is exactly one and fits.
    pub fn to_i128(&self) -> Option<i128> {
        if let Repr::Small(coefficient, exponent @ 0..) = self.0 {
            return shifted(coefficient, exponent as u32);
        }
        if let Repr::Small(coefficient, exponent @ -18..0) = self.0
            && let Ok(coefficient) = i64::try_from(coefficient)
        {
            let power = POWERS_OF_TEN[exponent.unsigned_abs() as usize] as i64;
            return (coefficient % power == 0).then(|| (coefficient / power).into());
        }
        let whole = (!self.is_unlimited()).then(|| i128::try_from(self.big_units(0)).ok())??;
        (Self::from(whole) == *self).then_some(whole)
    }

    /// How many decimal places it has, without zeros at the end.
    pub fn decimals(&self) -> u32 {
        let most = self.unit().min(0).unsigned_abs();
        if let Repr::Small(coefficient, _) = self.0
            && let Ok(coefficient) = i64::try_from(coefficient)
        {
            let cuts = std::iter::successors(Some(coefficient), |own| Some(own / 10));
            return most - cuts.take(most as usize).take_while(|own| own % 10 == 0).count() as u32;
        }
        (0..most)
            .rev()
            .take_while(|&places| self.cut_to(-(places as i32)) == *self)
            .last()
            .unwrap_or(most)
    }

    /// The quotient, cut toward zero after `decimals` places. Unlimited stays so. `None` if
    /// `divisor` is zero or unlimited.
    ///
    /// ```
    /// # use ctmf_graph::Amount;
    /// assert_eq!(Amount::from(2).divided_by(&3.into(), 4).unwrap().to_string(), "0.6666");
    /// ```
    pub fn divided_by(&self, divisor: &Self, decimals: u32) -> Option<Self> {
        if divisor.is_zero() || divisor.is_unlimited() {
            return None;
        }
        if self.is_unlimited() {
            return Some(Self::UNLIMITED);
        }
        let unit = -i32::from(u16::try_from(decimals).unwrap_or(u16::MAX));
        let step = divisor * &Self::from_units(1, unit);
        Some(match self.aligned(&step).and_then(|(left, right, _)| left.checked_div(right)) {
            Some(count) => Self::from_units(count, unit),
            None => {
                let (left, right, _) = self.aligned_big(&step);
                Self::from_big_units(left / right, unit)
            }
        })
    }

    /// `count` units of `10^unit`.
    #[doc(hidden)]
    #[inline]
    pub fn from_units(count: i128, unit: i32) -> Self {
        Self(Repr::Small(count, unit))
    }

    /// `count` units of `10^unit`.
    #[doc(hidden)]
    pub fn from_big_units(count: BigInt, unit: i32) -> Self {
        Self(match i128::try_from(&count) {
            Ok(count) => Repr::Small(count, unit),
            Err(_) => Repr::Big(Arc::new(count), unit),
        })
    }

    /// A power of ten that this is a multiple of; `i32::MAX` for zero and unlimited.
    #[doc(hidden)]
    #[inline]
    pub fn unit(&self) -> i32 {
        match self.0 {
            Repr::Small(0, _) | Repr::Unlimited => i32::MAX,
            Repr::Small(_, exponent) | Repr::Big(_, exponent) => exponent,
        }
    }

    /// How many whole units of `10^unit` this non-negative amount holds, at most `i128::MAX`.
    #[doc(hidden)]
    #[inline]
    pub fn units(&self, unit: i32) -> i128 {
        match self.0 {
            Repr::Small(coefficient, exponent) if exponent >= unit => {
                shifted(coefficient, exponent.abs_diff(unit)).unwrap_or(i128::MAX)
            }
            Repr::Small(coefficient, exponent) => POWERS_OF_TEN
                .get(exponent.abs_diff(unit) as usize)
                .map_or(0, |power| coefficient / power),
            Repr::Big(..) => i128::try_from(self.big_units(unit)).unwrap_or(i128::MAX),
            Repr::Unlimited => i128::MAX,
        }
    }

    /// This amount cut to a multiple of `10^unit`.
    #[doc(hidden)]
    #[inline]
    pub fn cut_to(&self, unit: i32) -> Self {
        if self.unit() >= unit {
            self.clone()
        } else if let Repr::Small(..) = self.0 {
            Self::from_units(self.units(unit), unit)
        } else {
            Self::from_big_units(self.big_units(unit), unit)
        }
    }

    /// How many whole units of `10^unit` this finite amount holds.
    #[doc(hidden)]
    pub fn big_units(&self, unit: i32) -> BigInt {
        let (coefficient, exponent) = self.big_parts();
        let power = big_power_of_ten(exponent.abs_diff(unit));
        if exponent >= unit { coefficient * power } else { coefficient / power }
    }

    fn big_parts(&self) -> (BigInt, i32) {
        match &self.0 {
            Repr::Small(coefficient, exponent) => (BigInt::from(*coefficient), *exponent),
            Repr::Big(coefficient, exponent) => (BigInt::clone(coefficient), *exponent),
            Repr::Unlimited => panic!("an unlimited amount has no digits"),
        }
    }

    /// Both coefficients at one exponent, if they stay small.
    #[inline]
    fn aligned(&self, other: &Self) -> Option<(i128, i128, i32)> {
        let (&Repr::Small(left, left_exponent), &Repr::Small(right, right_exponent)) =
            (&self.0, &other.0)
        else {
            return None;
        };
        let exponent = left_exponent.min(right_exponent);
        Some((
            shifted(left, left_exponent.abs_diff(exponent))?,
            shifted(right, right_exponent.abs_diff(exponent))?,
            exponent,
        ))
    }

    #[cold]
    fn aligned_big(&self, other: &Self) -> (BigInt, BigInt, i32) {
        let exponent = self.big_parts().1.min(other.big_parts().1);
        (self.big_units(exponent), other.big_units(exponent), exponent)
    }
}

impl Default for Amount {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Amount {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.alike(other)
            .map_or_else(|| self.cmp_unlike(other), |(left, right, _)| left.cmp(&right))
    }
}

impl Amount {
    /// Both coefficients, if they need no aligning. That is so for most amounts of one problem.
    #[inline(always)]
    fn alike(&self, other: &Self) -> Option<(i128, i128, i32)> {
        match (&self.0, &other.0) {
            (&Repr::Small(left, unit), &Repr::Small(right, other))
                if unit == other || right == 0 =>
            {
                Some((left, right, unit))
            }
            (&Repr::Small(0, _), &Repr::Small(right, unit)) => Some((0, right, unit)),
            _ => None,
        }
    }

    fn cmp_unlike(&self, other: &Self) -> Ordering {
        if let Some((left, right, _)) = self.aligned(other) {
            left.cmp(&right)
        } else if self.is_unlimited() || other.is_unlimited() {
            self.is_unlimited().cmp(&other.is_unlimited())
        } else {
            let (left, right, _) = self.aligned_big(other);
            left.cmp(&right)
        }
    }
}

impl PartialOrd for Amount {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Amount {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Amount {}

impl Add for &Amount {
    type Output = Amount;

    #[inline(always)]
    fn add(self, other: Self) -> Amount {
        let quick = self
            .alike(other)
            .and_then(|(left, right, unit)| Some((left.checked_add(right)?, unit)));
        match quick {
            Some((count, unit)) => Amount::from_units(count, unit),
            None => self.sum_unlike(other),
        }
    }
}

impl Amount {
    fn sum_unlike(&self, other: &Self) -> Amount {
        if let Some((left, right, exponent)) = self.aligned(other)
            && let Some(sum) = left.checked_add(right)
        {
            return Amount::from_units(sum, exponent);
        }
        if self.is_unlimited() || other.is_unlimited() {
            return Amount::UNLIMITED;
        }
        let (left, right, exponent) = self.aligned_big(other);
        Amount::from_big_units(left + right, exponent)
    }
}

/// # Panics
/// If the amount taken away is unlimited.
impl Sub for &Amount {
    type Output = Amount;

    #[inline(always)]
    fn sub(self, other: Self) -> Amount {
        let quick = self
            .alike(other)
            .and_then(|(left, right, unit)| Some((left.checked_sub(right)?, unit)));
        match quick {
            Some((count, unit)) => Amount::from_units(count, unit),
            None => self.difference_unlike(other),
        }
    }
}

impl Amount {
    fn difference_unlike(&self, other: &Self) -> Amount {
        if let Some((left, right, exponent)) = self.aligned(other)
            && let Some(difference) = left.checked_sub(right)
        {
            return Amount::from_units(difference, exponent);
        }
        assert!(!other.is_unlimited(), "cannot subtract an unlimited amount");
        if self.is_unlimited() {
            return Amount::UNLIMITED;
        }
        let (left, right, exponent) = self.aligned_big(other);
        Amount::from_big_units(left - right, exponent)
    }
}

/// Unlimited times zero is zero.
///
/// # Panics
/// If one factor is unlimited and the other negative.
impl Mul for &Amount {
    type Output = Amount;

    #[inline]
    fn mul(self, other: Self) -> Amount {
        if let (Repr::Small(left, left_exponent), Repr::Small(right, right_exponent)) =
            (&self.0, &other.0)
            && let Some(product) = checked_product(*left, *right)
        {
            return Amount::from_units(product, left_exponent + right_exponent);
        }
        if self.is_zero() || other.is_zero() {
            return Amount::ZERO;
        }
        if self.is_unlimited() || other.is_unlimited() {
            let negative = self.is_negative() || other.is_negative();
            assert!(!negative, "cannot multiply unlimited by a negative amount");
            return Amount::UNLIMITED;
        }
        let ((left, left_exponent), (right, right_exponent)) =
            (self.big_parts(), other.big_parts());
        Amount::from_big_units(left * right, left_exponent + right_exponent)
    }
}

impl AddAssign<&Amount> for Amount {
    #[inline]
    fn add_assign(&mut self, other: &Amount) {
        *self = &*self + other;
    }
}

impl SubAssign<&Amount> for Amount {
    #[inline]
    fn sub_assign(&mut self, other: &Amount) {
        *self = &*self - other;
    }
}

impl Sum for Amount {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, |sum, amount| &sum + &amount)
    }
}

impl<'a> Sum<&'a Amount> for Amount {
    fn sum<I: Iterator<Item = &'a Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, |sum, amount| &sum + amount)
    }
}
