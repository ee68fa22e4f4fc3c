//! The format of a `printf` statement.

use std::iter::repeat_n;

use super::numerals;
use crate::limits::MAX_FIELD_WIDTH;

/// C's precision for a real number.
const DEFAULT_DIGITS: usize = 6;

/// A conversion specification, such as `%-8.2f`.
pub struct Conversion<'f> {
    flags: &'f str,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

/// Copies `format` to `out` up to its first conversion, and returns what follows the `%`.
pub fn copy_text<'f>(format: &'f str, out: &mut String) -> Result<Option<&'f str>, String> {
    let mut rest = format.chars();
    while let Some(c) = rest.next() {
        out.push(match c {
            '%' if !rest.as_str().starts_with('%') => return Ok(Some(rest.as_str())),
            '%' | '\\' => match rest.next().ok_or("the format ends in a backslash")? {
                'n' => '\n',
                't' => '\t',
                escaped => escaped,
            },
            c => c,
        });
    }
    Ok(None)
}

/// The width or precision at the start of `text`, and the rest.
fn figure(text: &str) -> Result<(usize, &str), String> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = &text[..text.len() - rest.len()];
    let figure = if digits.is_empty() { Some(0) } else { digits.parse().ok() };
    let figure = figure.filter(|&figure| figure <= MAX_FIELD_WIDTH);
    Ok((
        figure.ok_or(format!("a width or precision exceeds the limit of {MAX_FIELD_WIDTH}"))?,
        rest,
    ))
}

impl<'f> Conversion<'f> {
    /// The conversion at the start of `text`, and the rest.
    pub fn parse(text: &'f str) -> Result<(Self, &'f str), String> {
        let rest = text.trim_start_matches(['-', '+', ' ', '#', '0']);
        let flags = &text[..text.len() - rest.len()];
        let (width, rest) = figure(rest)?;
        let (precision, rest) = match rest.strip_prefix('.') {
            Some(rest) => figure(rest).map(|(precision, rest)| (Some(precision), rest))?,
            None => (None, rest),
        };
        let letter = rest.chars().next().filter(|&letter| "difFeEgGs".contains(letter));
        let letter =
            letter.ok_or("a % in the format must lead to one of d, i, f, e, g, s and %")?;
        Ok((Self { flags, width, precision, letter }, &rest[1..]))
    }

    pub fn takes_text(&self) -> bool {
        self.letter == 's'
    }

    pub fn write_text(&self, text: &str, out: &mut String) {
        let end = self.precision.and_then(|count| text.char_indices().nth(count));
        self.pad("", end.map_or(text, |(end, _)| &text[..end]), false, out);
    }

    pub fn write_number(&self, number: f64, out: &mut String) {
        let is_whole = matches!(self.letter, 'd' | 'i');
        let number = if is_whole { (number + 0.5).floor() } else { number };
        let (size, is_alternate) = (number.abs(), self.flags.contains('#'));
        let precision = self.precision.unwrap_or(if is_whole { 1 } else { DEFAULT_DIGITS });
        let mut digits = match self.letter.to_ascii_lowercase() {
            'f' => numerals::fixed(size, precision, is_alternate),
            'e' => numerals::scientific(size, precision, is_alternate),
            'g' => numerals::general(size, precision, is_alternate),
            _ if size == 0.0 && precision == 0 => String::new(),
            _ => format!("{size:0precision$.0}"),
        };
        if self.letter.is_ascii_uppercase() {
            digits.make_ascii_uppercase();
        }
        let plus = ["+", " "].into_iter().find(|sign| self.flags.contains(sign)).unwrap_or("");
        let has_zeros = self.flags.contains('0') && !(is_whole && self.precision.is_some());
        self.pad(if number.is_sign_negative() { "-" } else { plus }, &digits, has_zeros, out);
    }

    fn pad(&self, sign: &str, text: &str, has_zeros: bool, out: &mut String) {
        let missing = self.width.saturating_sub(sign.len() + text.chars().count());
        let [before, zeros, after] = match (self.flags.contains('-'), has_zeros) {
            (true, _) => [0, 0, missing],
            (false, true) => [0, missing, 0],
            (false, false) => [missing, 0, 0],
        };
        out.extend(repeat_n(' ', before).chain(sign.chars()).chain(repeat_n('0', zeros)));
        out.push_str(text);
        out.extend(repeat_n(' ', after));
    }
}
