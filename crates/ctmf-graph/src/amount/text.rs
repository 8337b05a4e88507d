//! Amounts as text: parsing, display and serde.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::{Serialize, Serializer};

use super::{Amount, IntoAmount, Repr};

/// The most significant digits in an input. Any float written out in full has fewer.
pub const MAX_DIGITS: usize = 800;
/// The largest power of ten, up or down, of an input's leading digit. Every float is within it.
pub const MAX_EXPONENT: i64 = 400;
/// Results are sums of products of inputs, so they may be this many times longer.
const RESULT_ROOM: usize = 8;

/// Why a value is not an [`Amount`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AmountError {
    /// The value is NaN, or text that is no decimal number.
    #[error("is not a number")]
    NotANumber,
    /// The value is negative where that has no meaning.
    #[error("is negative")]
    Negative,
    /// The value is unlimited where that has no meaning.
    #[error("cannot be unlimited")]
    Unlimited,
    /// The value has too many significant digits.
    #[error("has more than {MAX_DIGITS} significant digits")]
    TooManyDigits,
    /// The value is too large or too small.
    #[error("is outside the range 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}")]
    OutOfRange,
}

/// Reads `12`, `0.5`, `1.5e+6` and the like, or `inf`, `infinity` or `unlimited` in any case.
impl FromStr for Amount {
    type Err = AmountError;

    #[inline]
    fn from_str(text: &str) -> Result<Self, AmountError> {
        match text.parse::<u64>() {
            Ok(whole) => Ok(Self::from(whole)),
            Err(_) => parse(text, 1),
        }
    }
}

impl Amount {
    /// Parses a saved result, which may be longer than an input may be.
    fn parse_result(text: &str) -> Result<Self, AmountError> {
        parse(text, RESULT_ROOM)
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn parse_exponent(text: &str) -> Result<i64, AmountError> {
    let (negative, digits) = split_sign(text);
    if digits.is_empty() || !all_digits(digits) {
        return Err(AmountError::NotANumber);
    }
    let size = i64::from(digits.parse::<u32>().unwrap_or(u32::MAX));
    Ok(if negative { -size } else { size })
}

fn parse(text: &str, room: usize) -> Result<Amount, AmountError> {
    let (negative, text) = split_sign(text);
    if ["inf", "infinity", "unlimited", "∞"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return if negative { Err(AmountError::Negative) } else { Ok(Amount::UNLIMITED) };
    }
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, parse_exponent(exponent)?),
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.len() + fraction.len() == 0 || !all_digits(whole) || !all_digits(fraction) {
        return Err(AmountError::NotANumber);
    }

    let fraction = fraction.trim_end_matches('0');
    let kept = if fraction.is_empty() { whole.trim_end_matches('0') } else { whole };
    let exponent = exponent + (whole.len() - kept.len()) as i64 - fraction.len() as i64;
    let digits = kept.bytes().chain(fraction.bytes()).skip_while(|&digit| digit == b'0');
    let count = digits.clone().count();
    if count == 0 {
        return Ok(Amount::ZERO);
    }
    if count > MAX_DIGITS * room {
        return Err(AmountError::TooManyDigits);
    }
    if (exponent + count as i64 - 1).abs() > MAX_EXPONENT * room as i64 {
        return Err(AmountError::OutOfRange);
    }

    let sign = if negative { -1 } else { 1 };
    Ok(if count <= 38 {
        let size = digits.fold(0, |value, digit| value * 10 + i128::from(digit - b'0'));
        Amount::from_units(size * i128::from(sign), exponent as i32)
    } else {
        let size = digits.fold(BigInt::ZERO, |value, digit| value * 10 + (digit - b'0'));
        Amount::from_big_units(size * sign, exponent as i32)
    })
}

/// Writes every digit and no exponent. A precision, as in `{:.2}`, rounds halves away from zero.
impl fmt::Display for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(places) = formatter.precision().filter(|_| !self.is_unlimited()) {
            let unit = -(places as i32);
            let size = (&self.abs() + &Self::from_units(5, unit - 1)).cut_to(unit);
            let text = size.to_string();
            let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
            let digits = format!("{whole}.{fraction:0<places$}");
            let has_no_sign = !self.is_negative() || size.is_zero();
            return formatter.pad_integral(has_no_sign, "", digits.trim_end_matches('.'));
        }
        let (mut digits, exponent) = match &self.0 {
            Repr::Unlimited => return formatter.pad_integral(true, "", "inf"),
            Repr::Small(whole @ 0, _) | Repr::Small(whole, 0) => return whole.fmt(formatter),
            Repr::Small(coefficient, exponent) => {
                (coefficient.unsigned_abs().to_string(), exponent)
            }
            Repr::Big(coefficient, exponent) => (coefficient.magnitude().to_string(), exponent),
        };
        let places = exponent.unsigned_abs() as usize;
        if *exponent >= 0 {
            digits.push_str(&"0".repeat(places));
        } else {
            digits.insert_str(0, &"0".repeat((places + 1).saturating_sub(digits.len())));
            digits.insert(digits.len() - places, '.');
            digits.truncate(digits.trim_end_matches('0').trim_end_matches('.').len());
        }
        formatter.pad_integral(!self.is_negative(), "", &digits)
    }
}

impl fmt::Debug for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(AmountVisitor)
        } else {
            deserializer.deserialize_str(AmountVisitor)
        }
    }
}

struct AmountVisitor;

impl Visitor<'_> for AmountVisitor {
    type Value = Amount;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a number, or a string that holds one")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Amount, E> {
        Amount::parse_result(text).map_err(|cause| E::custom(format!("{text:?} {cause}")))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Amount, E> {
        Ok(value.into())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Amount, E> {
        Ok(value.into())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Amount, E> {
        value.into_amount().map_err(|cause| E::custom(format!("{value} {cause}")))
    }
}
