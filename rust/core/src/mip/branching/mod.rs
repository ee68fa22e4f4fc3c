//! The rules that pick the column to branch on.

mod penalty;
mod pseudocosts;
mod reliability;

use super::search::Search;
use super::{Branching, Ending, Side};
use crate::model::Bounds;
pub(super) use pseudocosts::Pseudocosts;

/// How to branch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub col: usize,
    /// The greatest value of the column in the lower child.
    pub split: f64,
    /// The child to process first.
    pub side: Side,
    /// Whether the callback has named that child.
    pub is_callbacks: bool,
    /// Proved bounds of the two children.
    pub bounds: [f64; 2],
}

pub(super) enum Decision {
    Branch(Choice),
    /// One child has proved hopeless, so the node takes the other's bounds.
    Restrict(usize, Bounds),
}

impl Side {
    /// The bounds of this child, where the lower one ends at `split`.
    pub(super) fn bounds(self, split: f64) -> Bounds {
        match self {
            Self::Down => Bounds::new(f64::NEG_INFINITY, split),
            Self::Up => Bounds::new(split + 1.0, f64::INFINITY),
        }
    }

    pub(super) fn other(self) -> Self {
        if self == Self::Down { Self::Up } else { Self::Down }
    }
}

impl Choice {
    /// Splits at the column's value, and goes first to the nearer side.
    pub fn by_value(search: &Search, col: usize) -> Self {
        let (value, bounds) = (search.x[col], search.relaxation.lp().cols[col]);
        let split = value.floor().min(bounds.upper - 1.0).max(bounds.lower);
        let side = if value - split < 0.5 { Side::Down } else { Side::Up };
        Self { col, split, side, is_callbacks: false, bounds: [f64::NEG_INFINITY; 2] }
    }
}

/// The first of the fractional columns with the greatest `score`.
fn best_by(search: &Search, score: impl Fn(usize) -> f64) -> Decision {
    let scored = search.fractional.iter().map(|&j| (score(j), j));
    let (_, col) = scored
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .expect("a column is fractional");
    Decision::Branch(Choice::by_value(search, col))
}

/// Applies the rule that the options name. There must be a fractional column.
pub(super) fn decide(search: &mut Search) -> Result<Decision, Ending> {
    Ok(match search.options.branching {
        Branching::First => best_by(search, |_| 0.0),
        Branching::Last => best_by(search, |j| j as f64),
        Branching::MostFractional => best_by(search, |j| (search.x[j] - search.x[j].round()).abs()),
        Branching::DriebeekTomlin => penalty::decide(search),
        Branching::Pseudocost => reliability::decide(search, 1)?,
        Branching::Reliability => reliability::decide(search, reliability::RELIABLE)?,
    })
}
