//! Numbers and times as text.

pub mod calendar;
pub mod numerals;
pub mod printf;
