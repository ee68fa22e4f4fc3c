//! A number or a string in eight bytes.
//!
//! Strings are coded as NaNs, which the language lacks. Gudeman describes this in "Representing
//! type information in dynamically typed languages" (1993).

use std::hash::{Hash, Hasher};

/// A finite number, or the number of a string in the payload of a NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value(u64);

/// The bits of a NaN whose payload is zero.
const QUIET_NAN: u64 = 0x7ff8 << 48;

impl Value {
    pub const ZERO: Self = Self(0);

    /// The string with this number in the table of symbols.
    pub fn of_string(number: usize) -> Self {
        Self(QUIET_NAN | number as u64)
    }

    /// The inverse of [`Self::of_string`].
    pub fn string_number(self) -> usize {
        (self.0 ^ QUIET_NAN) as usize
    }

    #[inline]
    pub fn number(self) -> Option<f64> {
        Some(f64::from_bits(self.0)).filter(|number| !number.is_nan())
    }

    /// The bits that equal values share, as 0 and -0 do.
    #[inline]
    pub fn identity(self) -> u64 {
        if self.0 << 1 == 0 { 0 } else { self.0 }
    }

    /// Whether the two would also be printed alike.
    #[inline]
    pub fn is_identical(self, other: Self) -> bool {
        self.0 == other.0
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(number: f64) -> Self {
        debug_assert!(number.is_finite());
        Self(number.to_bits())
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || (self.0 | other.0) << 1 == 0
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
