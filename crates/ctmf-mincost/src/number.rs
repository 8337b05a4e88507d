//! The integers that flows and prices are counted in.

use std::ops::{AddAssign, Shl, Shr, SubAssign};

use ctmf_graph::Amount;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

pub(crate) trait Number:
    Signed
    + Ord
    + Clone
    + From<i64>
    + ToPrimitive
    + AddAssign
    + SubAssign
    + Shl<usize, Output = Self>
    + Shr<usize, Output = Self>
{
    /// Values of fewer bits than this can be added, a few at a time, without overflow.
    const BITS: f64;

    /// A finite amount that is a multiple of `10^unit`, in such units.
    fn of(amount: &Amount, unit: i32) -> Self;

    fn to_amount(&self, unit: i32) -> Amount;

    /// Whether a price has come too near to overflow.
    fn is_too_low(&self) -> bool;
}

macro_rules! fixed {
    ($($type:ty),*) => {$(
        impl Number for $type {
            const BITS: f64 = (<$type>::BITS - 4) as f64;

            #[inline]
            fn of(amount: &Amount, unit: i32) -> Self {
                (if amount.is_negative() { -amount.abs().units(unit) } else { amount.units(unit) }) as Self
            }

            fn to_amount(&self, unit: i32) -> Amount {
                Amount::from_units((*self).into(), unit)
            }

            #[inline]
            fn is_too_low(&self) -> bool {
                *self < Self::MIN / 8
            }
        }
    )*};
}

fixed!(i64, i128);

impl Number for BigInt {
    const BITS: f64 = f64::INFINITY;

    fn of(amount: &Amount, unit: i32) -> Self {
        amount.big_units(unit)
    }

    fn to_amount(&self, unit: i32) -> Amount {
        Amount::from_big_units(self.clone(), unit)
    }

    fn is_too_low(&self) -> bool {
        false
    }
}
