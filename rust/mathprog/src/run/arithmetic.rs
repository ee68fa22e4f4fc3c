//! The operators and functions on numbers. Each gives NaN or an infinity where it has no value.

use crate::model::{Function, Operator};
use crate::text::numerals::plain;

/// A double has 17 significant digits. Rounding to more decimals leaves a number as it is.
const MOST_DECIMALS: f64 = 17.0;

#[inline]
pub fn apply(operator: Operator, x: f64, y: f64) -> f64 {
    match operator {
        Operator::Add => x + y,
        Operator::Subtract => x - y,
        Operator::Multiply => x * y,
        Operator::Divide => x / y,
        Operator::Less if x < y => 0.0,
        Operator::Less => x - y,
        Operator::Quotient if x / y == 0.0 => 0.0,
        Operator::Quotient => (x / y).trunc(),
        Operator::Modulo => modulo(x, y),
        Operator::Power if x == 0.0 && y == 0.0 => f64::NAN,
        Operator::Power => Some(x.powf(y)).filter(|power| !power.is_subnormal()).unwrap_or(0.0),
        _ => unreachable!("the parser has checked the types"),
    }
}

/// The remainder has the sign of `y`, and is `x` if `y` is zero.
fn modulo(x: f64, y: f64) -> f64 {
    let remainder = if y == 0.0 { x } else { x % y };
    match remainder {
        0.0 => 0.0,
        _ if (x < 0.0) != (y < 0.0) => remainder + y,
        _ => remainder,
    }
}

/// Why `apply` has given no number.
pub fn failure(operator: Operator, x: f64, y: f64) -> String {
    let sign = match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Less => "less",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Quotient => "div",
        Operator::Modulo => "mod",
        _ => "^",
    };
    let why = match operator {
        Operator::Divide | Operator::Quotient if y == 0.0 => "divides by zero",
        Operator::Power if x == 0.0 || x.powf(y).is_nan() => "is undefined",
        _ => "is too large",
    };
    format!("{} {sign} {} {why}", plain(x), plain(y))
}

pub fn call(function: Function, x: f64, y: Option<f64>) -> f64 {
    match function {
        Function::Abs => x.abs(),
        Function::Atan => y.map_or_else(|| x.atan(), |y| x.atan2(y)),
        Function::Ceil => x.ceil(),
        Function::Cos => x.cos(),
        Function::Exp => x.exp(),
        Function::Floor => x.floor(),
        Function::Log => x.ln(),
        Function::Log10 => x.log10(),
        Function::Round => to_decimals(x, y.unwrap_or(0.0), |x| (x + 0.5).floor()),
        Function::Sin => x.sin(),
        Function::Sqrt => x.sqrt(),
        Function::Tan => x.tan(),
        Function::Trunc => to_decimals(x, y.unwrap_or(0.0), f64::trunc),
        _ => unreachable!("the others are no functions of numbers alone"),
    }
}

fn to_decimals(x: f64, decimals: f64, to_whole: fn(f64) -> f64) -> f64 {
    if decimals.fract() != 0.0 {
        return f64::NAN;
    }
    let scale = 10f64.powf(decimals);
    if decimals > MOST_DECIMALS || (x * scale).is_infinite() {
        return x;
    }
    let whole = to_whole(x * scale);
    if whole == 0.0 { whole } else { whole / scale }
}
