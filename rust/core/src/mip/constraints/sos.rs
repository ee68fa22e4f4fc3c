//! A special ordered set (Beale and Tomlin, 1970) gets a binary column for each *window*: a member,
//! or for type 2 a pair of neighbours, that may be nonzero. At most one window is chosen.
//!
//! The members of a set of type 2 often have a row that limits their sum, like the weights of the
//! breakpoints of a function. Then each binary column decides between two groups of members, which
//! gives a relaxation whose vertices all meet the set (Vielma and Nemhauser, "Modeling disjunctive
//! constraints with a logarithmic number of binary variables and constraints", 2011).

use super::formulation::{BINARY, Builder, Condition};
use super::{Constraint, is_nonzero};
use crate::model::{Bounds, Sos};
use crate::sparse::Entry;

/// Up to this many windows, the groups are the members on each side of a member. Branching on those
/// is the better, but their nonzeros grow with the square. Beyond it they follow a Gray code.
const MAX_SPLIT_WINDOWS: usize = 16;

const ZERO: Bounds = Bounds::new(0.0, 0.0);

impl Constraint for Sos {
    fn holds(&self, x: &[f64]) -> bool {
        let is_used = |e: &Entry| is_nonzero(x[e.index()]);
        let ends =
            self.members.iter().position(is_used).zip(self.members.iter().rposition(is_used));
        ends.is_none_or(|(first, last)| last - first < self.width.into())
    }

    fn formulate(&self, builder: &mut Builder) {
        let mut cols: Vec<usize> = self.members.iter().map(|e| e.index()).collect();
        cols.retain(|&j| self.width == 2 || builder.bounds(j) != ZERO);
        if cols.len() <= self.width.into() {
            // Every point meets the set.
        } else if self.width == 1 {
            choose_member(&cols, builder);
        } else if let Some((weights, limit)) = builder.packing(&cols) {
            choose_groups(&cols, &weights, limit, builder);
        } else {
            choose_window(&cols, builder);
        }
    }
}

/// Keeps `member` at zero while the binary column `col` has this `value`.
fn imply_zero(col: usize, value: bool, member: usize, builder: &mut Builder) {
    builder.imply(Condition { col, value }, &[Entry::new(member, 1.0)], ZERO);
}

fn at_most_one(cols: &[usize], builder: &mut Builder) {
    let entries = cols.iter().map(|&j| Entry::new(j, 1.0)).collect();
    builder.add_row(entries, Bounds::new(f64::NEG_INFINITY, 1.0));
}

fn choose_member(members: &[usize], builder: &mut Builder) {
    let mut choice = |j: usize| {
        if builder.is_integer(j) && builder.bounds(j) == BINARY {
            return j;
        }
        let col = builder.add_binary(move |x| is_nonzero(x[j]));
        imply_zero(col, false, j, builder);
        col
    };
    if let &[first, second] = members {
        let col = choice(first);
        imply_zero(col, true, second, builder);
    } else {
        let choices: Vec<usize> = members.iter().map(|&j| choice(j)).collect();
        at_most_one(&choices, builder);
    }
}

fn choose_window(members: &[usize], builder: &mut Builder) {
    let last = members.len() - 2;
    let window = |k: usize| {
        let (before, own, next) =
            (k.checked_sub(1).map(|k| members[k]), members[k], members[k + 1]);
        builder.add_binary(move |x| {
            let is_used = is_nonzero(x[own]) || (k == last && is_nonzero(x[next]));
            is_used && before.is_none_or(|j| !is_nonzero(x[j]))
        })
    };
    let windows: Vec<usize> = (0..=last).map(window).collect();
    at_most_one(&windows, builder);
    for (k, &member) in members.iter().enumerate() {
        let (left, right) = (windows[k.saturating_sub(1)], windows[k.min(last)]);
        let mut col = left;
        if left != right {
            col = builder.add_binary(move |x| x[left] + x[right] > 0.5);
            let terms = [(col, -1.0), (left, 1.0), (right, 1.0)];
            builder.add_row(terms.map(|(j, value)| Entry::new(j, value)).into(), ZERO);
        }
        imply_zero(col, false, member, builder);
    }
}

/// The `members` times their `weights` add up to at most `limit`.
fn choose_groups(members: &[usize], weights: &[f64], limit: f64, builder: &mut Builder) {
    let windows = members.len() - 1;
    let is_split = windows <= MAX_SPLIT_WINDOWS;
    let bits = if is_split { windows - 1 } else { (windows - 1).ilog2() as usize + 1 };
    for bit in 0..bits {
        // The value of the binary column in window `k`. Neighbours differ in only one column.
        let code = |k: usize| if is_split { k > bit } else { (k ^ (k >> 1)) >> bit & 1 == 1 };
        let group = |value: bool| -> Vec<Entry> {
            let needs_value = |&k: &usize| {
                code(k.saturating_sub(1)) == value && code(k.min(windows - 1)) == value
            };
            (0..=windows).filter(needs_value).map(|k| Entry::new(members[k], weights[k])).collect()
        };
        let [mut at_zero, mut at_one] = [false, true].map(group);
        let raising = at_one.clone();
        let col = builder.add_binary(move |x| raising.iter().any(|e| is_nonzero(x[e.index()])));
        at_one.push(Entry::new(col, -limit));
        at_zero.push(Entry::new(col, limit));
        builder.add_row(at_one, Bounds::new(f64::NEG_INFINITY, 0.0));
        builder.add_row(at_zero, Bounds::new(f64::NEG_INFINITY, limit));
    }
}
