//! The tokens of a model or a data section, one at a time.

use std::borrow::Cow;

use crate::error::{Place, Result, Unwind, fault};
use crate::symbols::Symbols;
use crate::text::numerals;
use crate::value::Value;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    End,
    /// A name or a keyword; in a data section any symbol without quotes.
    Word,
    Number,
    Quoted,
    Delimiter,
}

const RESERVED: [&str; 17] = [
    "and", "by", "cross", "diff", "div", "else", "if", "in", "inter", "less", "mod", "not", "or",
    "symdiff", "then", "union", "within",
];

const PAIRS: [&str; 11] = ["**", "<=", ">=", "==", "<>", "!=", "&&", "||", ":=", "..", ">>"];
const SINGLES: &str = "+-*/^&<=>!.,:;~()[]{}|";

/// How many characters of a token a message quotes.
const QUOTED_LENGTH: usize = 40;

#[derive(Clone)]
pub struct Cursor<'t> {
    text: &'t str,
    file: u32,
    /// Whether the tokens from the next one on are those of a data section.
    pub is_in_data: bool,
    pub token: Token,
    /// The token as it is spelled.
    pub word: &'t str,
    start: usize,
    /// Where the token before it ends.
    last_end: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, file: u32, is_in_data: bool) -> Result<Self> {
        let (token, word) = (Token::End, "");
        let mut cursor = Self { text, file, is_in_data, token, word, start: 0, last_end: 0 };
        cursor.advance().map(|()| cursor)
    }

    pub fn at(&self) -> u32 {
        (if self.token == Token::End { self.last_end } else { self.start }) as u32
    }

    pub fn place(&self) -> Place {
        Place { file: self.file, offset: self.at() }
    }

    pub fn text(&self) -> &'t str {
        self.text
    }

    pub fn fault(&self, cause: impl Into<String>) -> Box<Unwind> {
        fault(self.place(), cause)
    }

    /// The fault of finding this token in the place of `what`.
    pub fn expected(&self, what: &str) -> Box<Unwind> {
        let found: String = self.word.chars().take(QUOTED_LENGTH).collect();
        self.fault(match self.token {
            Token::End => format!("expected {what}, but the text ends"),
            Token::Quoted => format!("expected {what}, but found the string {found}"),
            _ => format!("expected {what}, but found '{found}'"),
        })
    }

    /// Whether the token can be the name of an object.
    pub fn is_name(&self) -> bool {
        self.token == Token::Word && !RESERVED.contains(&self.word)
    }

    /// The next token as it is spelled, or nothing if it has a fault.
    pub fn peek(&self) -> &'t str {
        let mut next = self.clone();
        next.advance().map_or("", |()| next.word)
    }

    /// Passes the token if it is `word`.
    pub fn take(&mut self, word: &str) -> Result<bool> {
        if self.word == word { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if self.take(word)? { Ok(()) } else { Err(self.expected(&format!("'{word}'"))) }
    }

    /// The token without its quotes.
    pub fn unquoted(&self) -> Cow<'t, str> {
        if self.token != Token::Quoted {
            return self.word.into();
        }
        let (quote, inner) = (&self.word[..1], &self.word[1..self.word.len() - 1]);
        if !inner.contains(quote) && !inner.contains('\t') {
            return inner.into();
        }
        // As in glpsol, a tab in the text is a blank.
        inner.replace(&quote.repeat(2), quote).replace('\t', " ").into()
    }

    /// Passes a number, a string or a word, and returns its value.
    pub fn value(&mut self, symbols: &mut Symbols) -> Result<Value> {
        let value = match self.token {
            Token::Number => numerals::parse(self.word)
                .ok_or_else(|| self.fault("the number is too large"))?
                .into(),
            Token::Word | Token::Quoted => symbols.intern(&self.unquoted()),
            Token::End | Token::Delimiter => return Err(self.expected("a number or a symbol")),
        };
        self.advance().map(|()| value)
    }

    pub fn advance(&mut self) -> Result<()> {
        self.last_end = self.start + self.word.len();
        (self.start, self.token) = (self.last_end, Token::Delimiter);
        self.skip_blanks()?;
        let rest = &self.text[self.start..];
        let length;
        (self.token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some(quote @ ('"' | '\'')) => (Token::Quoted, self.string_length(rest, quote)?),
            Some(c) if self.is_in_data && is_in_symbol(c) => {
                let length = rest.find(|c| !is_in_symbol(c)).unwrap_or(rest.len());
                let is_number = numerals::is_numeral(&rest[..length]);
                (if is_number { Token::Number } else { Token::Word }, length)
            }
            Some('s') if rest.starts_with("s.t.") => (Token::Delimiter, "s.t.".len()),
            Some('a'..='z' | 'A'..='Z' | '_') => {
                (Token::Word, rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()))
            }
            Some(_) if starts_with_digit(rest.strip_prefix('.').unwrap_or(rest)) => {
                (Token::Number, self.number_length(rest)?)
            }
            Some(_) if PAIRS.iter().any(|pair| rest.starts_with(pair)) => (Token::Delimiter, 2),
            Some(c) if SINGLES.contains(c) => (Token::Delimiter, 1),
            Some(c) => return Err(self.fault(stray(c))),
        };
        self.word = &rest[..length];
        Ok(())
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            let rest = self.text[self.start..].trim_start_matches(is_blank);
            self.start = self.text.len() - rest.len();
            self.start += if rest.starts_with('#') {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let length = comment.find("*/");
                length.ok_or_else(|| self.fault("the comment has no closing */"))? + "/**/".len()
            } else {
                return Ok(());
            };
        }
    }

    fn string_length(&self, rest: &str, quote: char) -> Result<usize> {
        let mut end = 0;
        while rest[end..].starts_with(quote) {
            let inner = rest[end + 1..].find([quote, '\n']);
            let inner = inner.filter(|length| rest[end + 1 + length..].starts_with(quote));
            end += 2 + inner.ok_or_else(|| self.fault("the string does not end on its line"))?;
        }
        Ok(end)
    }

    fn number_length(&self, text: &str) -> Result<usize> {
        fn after_digits(text: &str) -> &str {
            text.trim_start_matches(|c: char| c.is_ascii_digit())
        }
        let mut rest = after_digits(text);
        if !rest.starts_with("..") {
            rest = rest.strip_prefix('.').map_or(rest, after_digits);
        }
        if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if starts_with_digit(digits) {
                rest = after_digits(digits);
            }
        }
        if rest.starts_with(is_in_name) {
            return Err(self.fault("a name follows the number; a product needs a * between them"));
        }
        Ok(text.len() - rest.len())
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// Text that is pasted from a page has no-break spaces, and joined files have byte-order marks.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// Whether `c` can stand in an unquoted symbol of a data section. The range is the combining
/// accents.
fn is_in_symbol(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '+' | '-' | '.' | '\u{300}'..='\u{36f}')
}

fn stray(c: char) -> String {
    let advice = match c {
        '‘' | '’' | '“' | '”' | '„' | '`' | '´' => "; write a straight quote",
        '−' | '–' | '—' => "; write a plain minus sign",
        '≤' | '≥' | '≠' => "; write <=, >= or <>",
        _ => " outside a string or a comment",
    };
    format!("the character {c:?} is not allowed{advice}")
}
