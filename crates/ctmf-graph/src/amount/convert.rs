//! Amounts from Rust's own numbers.

use super::{Amount, AmountError};

/// A value that stands for an [`Amount`]: an integer, a float, decimal text or an amount.
///
/// A float counts as its shortest decimal, and positive infinity as unlimited.
pub trait IntoAmount {
    /// The exact amount.
    ///
    /// # Errors
    /// If the value is NaN, negative infinity, or text that is no number.
    fn into_amount(self) -> Result<Amount, AmountError>;
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Amount {
            #[inline]
            fn from(value: $integer) -> Self {
                match i128::try_from(value).ok() {
                    Some(small) => Self::from_units(small, 0),
                    None => Self::from_big_units(value.into(), 0),
                }
            }
        }

        impl IntoAmount for $integer {
            #[inline]
            fn into_amount(self) -> Result<Amount, AmountError> {
                Ok(self.into())
            }
        }
    )*};
}

from_integers!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

macro_rules! from_floats {
    ($($float:ty),*) => {$(
        impl IntoAmount for $float {
            #[inline]
            fn into_amount(self) -> Result<Amount, AmountError> {
                let whole = self as i64;
                if whole as $float == self && whole.unsigned_abs() < 1 << <$float>::MANTISSA_DIGITS {
                    return Ok(whole.into());
                }
                format!("{self:e}").parse()
            }
        }
    )*};
}

from_floats!(f32, f64);

impl IntoAmount for Amount {
    #[inline]
    fn into_amount(self) -> Result<Amount, AmountError> {
        Ok(self)
    }
}

impl IntoAmount for &str {
    fn into_amount(self) -> Result<Amount, AmountError> {
        self.parse()
    }
}

impl<T: IntoAmount + Clone> IntoAmount for &T {
    #[inline]
    fn into_amount(self) -> Result<Amount, AmountError> {
        self.clone().into_amount()
    }
}

impl Amount {
    /// This amount, if it can be a capacity or a requirement.
    #[doc(hidden)]
    #[inline]
    pub fn as_limit(self) -> Result<Self, AmountError> {
        if self.is_negative() { Err(AmountError::Negative) } else { Ok(self) }
    }

    /// This amount, if it can be a weight or a rank.
    #[doc(hidden)]
    #[inline]
    pub fn as_weight(self) -> Result<Self, AmountError> {
        if self.is_unlimited() { Err(AmountError::Unlimited) } else { self.as_limit() }
    }
}
