//! The limits on a model. Each turns what would end the process into an error.

/// How deep expressions, the entries of their indexing expressions and `for` statements may nest.
/// Operands in a row, as in `a + b + c` or `else if`, are one level. The deepest model fits a stack
/// of 1 MiB.
pub const MAX_NESTING: u32 = 200;

/// The members of a set or of any other object, and the rows of the problem. Positions have 32
/// bits, and the limit refuses a mistyped range before it has filled the memory.
pub const MAX_MEMBERS: usize = 100_000_000;

/// The nonzeros of the problem, whose positions have 32 bits.
pub const MAX_NONZEROS: usize = 500_000_000;

/// The components of a tuple, and the subscripts of an object. The language sets this.
pub const MAX_DIMENSION: usize = 20;

/// How many members may wait for one another's values. This ends a recursion without a base case.
pub const MAX_RECURSION: usize = 1_000_000;

/// The bytes of a string that an expression makes. This ends a string that keeps doubling.
pub const MAX_TEXT: usize = 1 << 16;

/// The width and the precision in a format. Rust's own formatting takes no more than 16 bits.
pub const MAX_FIELD_WIDTH: usize = 10_000;

/// The characters of the name of a row or a column, as in GLPK. A longer name is cut, and ends in
/// dots.
pub const MAX_NAME: usize = 255;
