//! The integers that engines count in.

use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use num_bigint::BigInt;

use crate::Amount;

/// The 256-bit word of proportional shares that need more than 128 bits.
pub type Wide = ethnum::I256;

/// A signed integer that an engine counts flow in. The solver picks the narrowest that is enough.
///
/// The spare capacities of all feeding arcs together fit in a word, so no excess or total flow can
/// overflow. A sum of other arcs' spare capacities can. This trait is sealed.
pub trait Word:
    Exact
    + Copy
    + Ord
    + Default
    + Debug
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + for<'a> SubAssign<&'a Self>
{
    /// No flow.
    const ZERO: Self;
    /// The smallest step of flow.
    const ONE: Self;
    /// The largest value.
    const MAX: Self;
}

/// Conversions between words and amounts. Being hidden, it seals [`Word`].
pub trait Exact: Sized {
    /// What any larger capacity is stored as: more than all flow, yet two of them fit in a word.
    const CEILING: Self;
    /// A non-negative count, at most the ceiling.
    fn clamped(count: i128) -> Self;
    /// The sum, modulo the size of the word.
    fn wrapping_sum(self, other: Self) -> Self;
    /// About as much, for a guess.
    fn roughly(self) -> f32;
    /// This many units of `10^unit`.
    fn to_amount(self, unit: i32) -> Amount;
}

macro_rules! native_words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const MAX: Self = <$word>::MAX;
        }

        impl Exact for $word {
            const CEILING: Self = <$word>::MAX / 2;

            #[inline]
            fn clamped(count: i128) -> Self {
                count.min(Self::CEILING.into()) as Self
            }

            #[inline]
            fn wrapping_sum(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline]
            fn roughly(self) -> f32 {
                self as f32
            }

            #[inline]
            fn to_amount(self, unit: i32) -> Amount {
                Amount::from_units(self.into(), unit)
            }
        }
    )*};
}

native_words!(i32, i64, i128);

impl Word for Wide {
    const ZERO: Self = Wide::ZERO;
    const ONE: Self = Wide::ONE;
    const MAX: Self = Wide::MAX;
}

impl Exact for Wide {
    const CEILING: Self = Wide::from_words(i128::MAX / 2, -1);

    fn clamped(count: i128) -> Self {
        Wide::new(count)
    }

    fn wrapping_sum(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    fn roughly(self) -> f32 {
        self.as_f32()
    }

    fn to_amount(self, unit: i32) -> Amount {
        match i128::try_from(self) {
            Ok(count) => Amount::from_units(count, unit),
            Err(_) => {
                Amount::from_big_units(BigInt::from_signed_bytes_le(&self.to_le_bytes()), unit)
            }
        }
    }
}
