//! Why an edit is refused.

use super::names::MAX_NAME_CHARS;
use super::{MAX_LINES, MAX_NONZEROS};

/// What is wrong with an edit. A `usize` is the place of the culprit in the list that was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EditError {
    /// A number is infinite or NaN.
    #[error("not a finite number")]
    NotFinite,
    /// A lower bound is NaN or plus infinity, or a fixed value is not finite.
    #[error("invalid lower bound")]
    LowerBound,
    /// An upper bound is NaN or minus infinity.
    #[error("invalid upper bound")]
    UpperBound,
    /// A scale factor is not a positive, finite number.
    #[error("a scale factor must be positive and finite")]
    ScaleFactor,
    /// A name has too many characters.
    #[error("name longer than {MAX_NAME_CHARS} characters")]
    LongName,
    /// A name holds a control character.
    #[error("name holds a control character")]
    ControlCharacter,
    /// A name is sought while there is no index.
    #[error("the name index does not exist")]
    NoIndex,
    /// There would be more than [`MAX_LINES`] rows or columns.
    #[error("too many: the limit is {MAX_LINES}")]
    TooManyLines,
    /// There would be more than [`MAX_NONZEROS`] nonzeros.
    #[error("too many nonzeros: the limit is {MAX_NONZEROS}")]
    TooManyNonzeros,
    /// The memory for that many rows, columns or nonzeros is not to be had.
    #[error("not enough memory")]
    OutOfMemory,
    /// Arrays that belong together differ in length.
    #[error("the arrays do not fit together")]
    Shape,
    /// A listed position is out of range.
    #[error("index out of range")]
    OutOfRange(usize),
    /// A position is listed for the second time.
    #[error("duplicate index")]
    Duplicate(usize),
    /// A listed coefficient is infinite or NaN.
    #[error("not a finite number")]
    Coefficient(usize),
}
