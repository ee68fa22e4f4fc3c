//! The limits on a model. Each turns what would end the process into an error.

/// How deep expressions, the entries of their indexing expressions and `for` statements may nest.
/// Operands in a row, as in `a + b + c` or `else if`, are one level.
pub const MAX_NESTING: u32 = 200;

/// The members of a set or of any other object, and the rows of the problem.
pub const MAX_MEMBERS: usize = 100_000_000;

/// The nonzeros of the problem.
pub const MAX_NONZEROS: usize = 500_000_000;

/// The components of a tuple, and the subscripts of an object. The language sets this.
pub const MAX_DIMENSION: usize = 20;

/// How many members may wait for one another's values.
pub const MAX_RECURSION: usize = 1_000_000;

/// The bytes of a string that an expression makes, and the width and precision in a format.
pub const MAX_TEXT: usize = 1 << 16;

/// The characters of the name of a row or a column. A longer one is cut, and ends in dots.
pub const MAX_NAME: usize = 255;
