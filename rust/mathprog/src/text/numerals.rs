//! Reading a number, and writing one as C's `printf` does.

use std::fmt::Write;

/// The significant digits of a number in a name, a string or a display, as in glpsol.
const PLAIN_DIGITS: usize = 15;

/// Whether `text` is a decimal numeral, with an optional sign.
pub fn is_numeral(text: &str) -> bool {
    numeral(text).is_some()
}

fn numeral(text: &str) -> Option<f64> {
    // Rust would also take "inf" and "nan".
    text.ends_with(|c: char| c.is_ascii_digit() || c == '.').then(|| text.parse().ok())?
}

/// The value of a numeral, unless it is too large. One below the normal numbers is zero.
pub fn parse(text: &str) -> Option<f64> {
    let number = numeral(text).filter(|number| number.is_finite())?;
    Some(if number.abs() < f64::MIN_POSITIVE { 0.0 } else { number })
}

/// `%.15g`.
pub fn plain(number: f64) -> String {
    let mut text = String::new();
    write_plain(number, &mut text);
    text
}

pub fn write_plain(number: f64, out: &mut String) {
    if number.is_sign_negative() {
        out.push('-');
    }
    let size = number.abs();
    if size as u32 as f64 == size {
        let _ = write!(out, "{}", size as u32);
    } else {
        out.push_str(&general(size, PLAIN_DIGITS, false));
    }
}

/// `%f` of a number without a sign. With `keeps_point` it is `%#f`.
pub fn fixed(size: f64, decimals: usize, keeps_point: bool) -> String {
    format!("{size:.decimals$}{}", if keeps_point && decimals == 0 { "." } else { "" })
}

/// The rounded digits, with the point after the first, and the power of ten.
fn split(size: f64, decimals: usize) -> (String, i32) {
    let mut text = format!("{size:.decimals$e}");
    let end = text.find('e').expect("the format has an exponent");
    let exponent = text[end + 1..].parse().expect("the exponent is a whole number");
    text.truncate(end);
    (text, exponent)
}

/// `%e` of a number without a sign.
pub fn scientific(size: f64, decimals: usize, keeps_point: bool) -> String {
    let (digits, exponent) = split(size, decimals);
    format!("{digits}{}e{exponent:+03}", if keeps_point && decimals == 0 { "." } else { "" })
}

/// `%g` of a number without a sign.
pub fn general(size: f64, digits: usize, keeps_zeros: bool) -> String {
    let digits = digits.max(1) as i32;
    let (_, exponent) = split(size, digits as usize - 1);
    let mut text = if (-4..digits).contains(&exponent) {
        fixed(size, (digits - 1 - exponent) as usize, keeps_zeros)
    } else {
        scientific(size, digits as usize - 1, keeps_zeros)
    };
    if !keeps_zeros && text.contains('.') {
        let end = text.find('e').unwrap_or(text.len());
        let kept = text[..end].trim_end_matches('0').trim_end_matches('.').len();
        text.replace_range(kept..end, "");
    }
    text
}
