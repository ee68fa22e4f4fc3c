//! Statements about one bound, of which cliques and clauses are made.

use crate::presolve::Images;

/// The statement that a variable is at least a bound. Packed, as propagation is bound by memory.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, packed(4))]
pub(crate) struct BoundLiteral {
    bound: f64,
    var: u32,
}

impl BoundLiteral {
    #[inline]
    pub(super) fn new(var: usize, bound: f64) -> Self {
        Self { bound, var: var as u32 }
    }

    /// The statement that column `j` is at least `value`, or else at most `value`.
    pub fn on_col(j: usize, is_at_least: bool, value: f64) -> Self {
        if is_at_least { Self::new(2 * j, value) } else { Self::new(2 * j + 1, -value) }
    }

    #[inline]
    pub(super) fn var(self) -> usize {
        self.var as usize
    }

    #[inline]
    pub(super) fn bound(self) -> f64 {
        self.bound
    }

    #[inline]
    pub(super) fn holds(self, lower_bounds: &[f64]) -> bool {
        lower_bounds[self.var()] >= self.bound
    }

    #[inline]
    pub(super) fn is_ruled_out(self, lower_bounds: &[f64]) -> bool {
        -lower_bounds[self.var() ^ 1] < self.bound
    }
}

/// What a clause on integer columns says of a reduced problem, in which they have these `images`
/// and in which `integer` marks the integer columns.
pub(crate) fn carried(
    clause: &[BoundLiteral],
    images: &Images,
    integer: &[bool],
) -> Option<Box<[BoundLiteral]>> {
    let mut literals = Vec::new();
    for literal in clause {
        let sign = if literal.var() % 2 == 0 { 1.0 } else { -1.0 };
        let (constant, terms) = images.of(literal.var() / 2)?;
        let least = literal.bound() - sign * constant;
        match *terms {
            [] if least <= 0.0 => {}
            [e] if integer[e.index()] && e.value().fract() == 0.0 && least.fract() == 0.0 => {
                let var = 2 * e.index() + usize::from(sign * e.value() < 0.0);
                literals.push(BoundLiteral::new(var, (least / e.value().abs()).ceil()));
            }
            _ => return None,
        }
    }
    literals.sort_by(|a, b| a.var().cmp(&b.var()).then(b.bound().total_cmp(&a.bound())));
    literals.dedup_by_key(|literal| literal.var());
    Some(literals.into())
}
