//! The rule that turns a double into a rational, and the ways back.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

/// Two decimals of up to this many digits never round to the same normal double.
const SURE_DIGITS: usize = 15;

/// The number that the author of the finite double `value` is taken to have meant: the decimal if
/// 15 digits are enough, otherwise the fraction with the least denominator. A whole number of more
/// digits stands for itself. The result rounds back to `value`, so the rule keeps order.
pub fn rational(value: f64) -> RBig {
    if let Some(decimal) = short_decimal(value) {
        return decimal;
    }
    let itself = |double: f64| RBig::try_from(double).expect("a finite double");
    if value.fract() == 0.0 {
        return itself(value);
    }
    let midpoint = |neighbour: f64| (itself(value) + itself(neighbour)) / RBig::from(2);
    RBig::simplest_in(midpoint(value.next_down()), midpoint(value.next_up()))
}

fn short_decimal(value: f64) -> Option<RBig> {
    // Most data have a few places. Both operands of the division are exact, so it rounds as the
    // decimal does.
    for power in (0..=SURE_DIGITS as u32).map(|places| 10u64.pow(places)) {
        let digits = (value * power as f64).round();
        if digits.abs() < 1e15 && digits / power as f64 == value {
            return Some(RBig::from_parts(IBig::from(digits as i64), power.into()));
        }
    }
    let shortest = format!("{value:e}");
    let (mantissa, exponent) = shortest.split_once('e')?;
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    if places >= SURE_DIGITS {
        return None;
    }
    let digits = IBig::from(mantissa.replace('.', "").parse::<i64>().ok()?);
    let exponent = exponent.parse::<isize>().ok()? - places as isize;
    let power = UBig::from(10u8).pow(exponent.unsigned_abs());
    Some(if exponent < 0 { RBig::from_parts(digits, power) } else { RBig::from(digits * power) })
}

/// The double nearest to `value`.
pub fn nearest_double(value: &Relaxed) -> f64 {
    value.to_f64().value()
}

/// The binary logarithm of the magnitude of a nonzero `value`, to within one.
pub(crate) fn exponent(value: &Relaxed) -> isize {
    value.numerator().bit_len() as isize - value.denominator().bit_len() as isize
}

/// About `value / 2^exponent`, even if `value` is beyond the range of a double.
pub(crate) fn in_units(value: &Relaxed, exponent: isize) -> f64 {
    let (up, down) = ((-exponent).max(0) as usize, exponent.max(0) as usize);
    nearest_double(&Relaxed::from_parts(value.numerator() << up, value.denominator() << down))
}
