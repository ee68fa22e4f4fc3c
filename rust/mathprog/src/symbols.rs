//! The table of the strings, which also turns any [`Value`] into text.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::host::Cell;
use crate::limits::MAX_NAME;
use crate::text::numerals;
use crate::value::Value;

/// Holds each string once, so that equal strings are equal values.
#[derive(Default)]
pub(crate) struct Symbols {
    texts: Vec<Box<str>>,
    index: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Value {
        let Self { texts, index, hasher } = self;
        let hash = |&k: &usize| hasher.hash_one(&*texts[k]);
        let entry = index.entry(hasher.hash_one(text), |&k| &*texts[k] == text, hash);
        let k = *entry.or_insert(texts.len()).get();
        if k == texts.len() {
            texts.push(text.into());
        }
        Value::of_string(k)
    }

    fn string(&self, value: Value) -> &str {
        &self.texts[value.string_number()]
    }

    /// The string, or the number as a string.
    pub fn text(&self, value: Value) -> Cow<'_, str> {
        value.number().map_or_else(|| self.string(value).into(), |x| numerals::plain(x).into())
    }

    pub fn cell(&self, value: Value) -> Cell<'_> {
        value.number().map_or_else(|| Cell::Text(self.string(value).into()), Cell::Number)
    }

    /// Numbers come before strings.
    #[inline]
    pub fn compare(&self, first: Value, second: Value) -> Ordering {
        match (first.number(), second.number()) {
            (Some(x), Some(y)) => x.partial_cmp(&y).unwrap_or(Ordering::Equal),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
            (None, None) => self.string(first).cmp(self.string(second)),
        }
    }

    /// Appends the value as a data section would have it: a string in quotes, unless it is a word.
    pub fn write(&self, value: Value, out: &mut String) {
        if let Some(number) = value.number() {
            return numerals::write_plain(number, out);
        }
        let text = self.string(value);
        let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && text.bytes().all(|c| c.is_ascii_alphanumeric() || b"+-._".contains(&c));
        if is_word {
            out.push_str(text);
        } else {
            out.extend(["'", &text.replace('\'', "''"), "'"]);
        }
    }

    pub fn quoted(&self, value: Value) -> String {
        self.tuple(&[value])
    }

    /// `a` for one component, and `(a,b)` for more.
    pub fn tuple(&self, tuple: &[Value]) -> String {
        let mut out = String::new();
        match tuple {
            [value] => self.write(*value, &mut out),
            _ => self.write_list(tuple, ['(', ')'], &mut out),
        }
        cut(&mut out, 0);
        out
    }

    /// Appends `name[a,b]`, or the name alone.
    pub fn write_member(&self, name: &str, key: &[Value], out: &mut String) {
        let start = out.len();
        out.push_str(name);
        if !key.is_empty() {
            self.write_list(key, ['[', ']'], out);
        }
        cut(out, start);
    }

    pub fn member(&self, name: &str, key: &[Value]) -> String {
        let mut out = String::new();
        self.write_member(name, key, &mut out);
        out
    }

    fn write_list(&self, values: &[Value], [open, close]: [char; 2], out: &mut String) {
        for (k, &value) in values.iter().enumerate() {
            out.push(if k == 0 { open } else { ',' });
            self.write(value, out);
        }
        out.push(close);
    }
}

/// Cuts what follows `start` to the length of a name.
fn cut(text: &mut String, start: usize) {
    const DOTS: &str = "...";
    if text.len() - start > MAX_NAME {
        let mut rest = text[start..].char_indices().skip(MAX_NAME - DOTS.len());
        if let (Some((end, _)), Some(_)) = (rest.next(), rest.nth(DOTS.len() - 1)) {
            text.replace_range(start + end.., DOTS);
        }
    }
}
