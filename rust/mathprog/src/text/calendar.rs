//! `str2time` and `time2str`. A time counts the seconds since 1970 began, in no time zone.

use std::fmt::Write;
use std::ops::RangeInclusive;

use chrono::{DateTime, Month, NaiveDate};

/// The language's times, from the start of the year 1 to the end of the year 4000.
const TIMES: RangeInclusive<f64> = -62_135_596_800.0..=64_092_211_199.0;

/// The conversions that mean the same as in C.
const AS_IN_C: &str = "aAbBCdDeFgGhHIjklmMpPrRSTuUVwWyY%";

/// A year of two digits is in the 20th century from this one on, as in POSIX's `strptime`.
const PIVOT_YEAR: i64 = 69;

pub fn format(time: f64, format: &str) -> Result<String, String> {
    let rounded = TIMES.contains(&time).then(|| (time + 0.5).floor() as i64);
    let time = rounded.and_then(|seconds| DateTime::from_timestamp(seconds, 0));
    let time = time.ok_or("the time is outside the years 1 to 4000")?;
    let (mut text, mut rest) = (String::new(), format.chars());
    while let Some(c) = rest.next() {
        let _ = match (c == '%').then(|| rest.next()) {
            None => text.write_char(c),
            Some(Some(c)) if AS_IN_C.contains(c) => {
                time.format(&format!("%{c}")).write_to(&mut text)
            }
            Some(c) => return Err(unknown(c)),
        };
    }
    Ok(text)
}

fn unknown(letter: Option<char>) -> String {
    format!("the format has the unknown conversion %{}", String::from_iter(letter))
}

/// What is left of the text.
struct Input<'t>(&'t str);

impl Input<'_> {
    fn number(&mut self, digits: usize, range: RangeInclusive<i64>) -> Option<i64> {
        let count = self.0.bytes().take(digits).take_while(u8::is_ascii_digit).count();
        let number = self.0[..count].parse().ok().filter(|number| range.contains(number))?;
        self.0 = &self.0[count..];
        Some(number)
    }

    fn take(&mut self, c: char) -> bool {
        self.0.strip_prefix(c).map(|rest| self.0 = rest).is_some()
    }

    /// At least three letters of a month's name, and as many more as there are.
    fn month(&mut self) -> Option<i64> {
        let month: Month = self.0.get(..3)?.parse().ok()?;
        let pairs = month.name().bytes().zip(self.0.bytes());
        self.0 = &self.0[pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()..];
        Some(month.number_from_month().into())
    }

    /// `Z`, `+01`, `+0130` or `+01:30`, in minutes.
    fn zone(&mut self) -> Option<i64> {
        if self.take('Z') {
            return Some(0);
        }
        let sign = if self.take('-') { -1 } else { self.take('+').then_some(1)? };
        let hours = self.number(2, 0..=23)?;
        let has_minutes = self.take(':') || self.0.starts_with(|c: char| c.is_ascii_digit());
        Some(sign * (60 * hours + if has_minutes { self.number(2, 0..=59)? } else { 0 }))
    }
}

/// The time that `text` spells. Text after the last part of the format is ignored.
pub fn parse(text: &str, format: &str) -> Result<f64, String> {
    const PARTS: [&str; 7] = ["year", "month", "day", "hour", "minute", "second", "time zone"];
    let mut parts = [None; PARTS.len()];
    let (mut input, mut rest) = (Input(text), format.chars());
    while let Some(c) = rest.next() {
        let letter = if c == '%' { rest.next() } else { Some('%') };
        if letter == Some('%') {
            if c != ' ' && !input.take(c) {
                return Err(format!(
                    "the format has {c:?} where the text goes on with {:?}",
                    input.0
                ));
            }
            continue;
        }
        input.0 = input.0.trim_start_matches(' ');
        let before = input.0;
        let century = |year| year + if year < PIVOT_YEAR { 2000 } else { 1900 };
        let (part, value) = match letter {
            Some('Y') => (0, input.number(4, 1..=4000)),
            Some('y') => (0, input.number(2, 0..=99).map(century)),
            Some('m') => (1, input.number(2, 1..=12)),
            Some('b' | 'h') => (1, input.month()),
            Some('d') => (2, input.number(2, 1..=31)),
            Some('H') => (3, input.number(2, 0..=23)),
            Some('M') => (4, input.number(2, 0..=59)),
            Some('S') => (5, input.number(2, 0..=60)),
            Some('z') => (6, input.zone()),
            _ => return Err(unknown(letter)),
        };
        let value =
            value.ok_or_else(|| format!("there is no valid {} in {before:?}", PARTS[part]))?;
        if parts[part].replace(value).is_some() {
            return Err(format!("the format gives the {} twice", PARTS[part]));
        }
    }
    let [year, month, day, time @ ..] = parts;
    let (year, month, day) = (year.unwrap_or(1970), month.unwrap_or(1), day.unwrap_or(1));
    let date = NaiveDate::from_ymd_opt(year as i32, month as u32, day as u32);
    let date = date.ok_or_else(|| format!("there is no date {year:04}-{month:02}-{day:02}"))?;
    let [hour, minute, second, zone] = time.map(|part| part.unwrap_or(0));
    let hours = 24 * i64::from(date.to_epoch_days()) + hour;
    Ok((60 * (60 * hours + minute - zone) + second) as f64)
}
