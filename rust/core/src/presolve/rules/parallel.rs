//! The search for rows or columns that are multiples of each other, by hashing (Bixby and Wagner,
//! 1987).

use crate::model::tolerances::PARALLEL_RATIO_ERROR;
use crate::presolve::workspace::allowance;
use crate::runtime::random::mix;
use crate::sparse::Link;

/// A line that is parallel to the others of its class.
#[derive(Clone, Copy)]
pub(super) struct Member {
    pub index: usize,
    /// Its entry at the class's least index. Two members are in the ratio of their scales.
    pub scale: f64,
}

/// The classes of two or more parallel lines among `indices`. Each `line` is `width` long.
pub(super) fn classes<'a>(
    indices: Vec<usize>,
    width: usize,
    line: impl Fn(usize) -> &'a [Link],
) -> Vec<Vec<Member>> {
    let hashed = indices.into_iter().filter_map(|index| {
        let scale = line(index).iter().min_by_key(|e| e.index())?.value();
        let reciprocal = scale.recip();
        // Single precision hides the rounding errors of the division.
        let key = |e: &Link| {
            (e.index() as u64) << 32 | u64::from(((e.value() * reciprocal) as f32).to_bits())
        };
        Some((
            line(index).iter().fold(0u64, |hash, e| hash.wrapping_add(mix(key(e)))),
            Member { index, scale },
        ))
    });
    let mut hashed: Vec<_> = hashed.collect();
    retain_repeated(&mut hashed);
    hashed.sort_unstable_by_key(|&(hash, member)| (hash, member.index));

    let mut first_line = vec![0.0; width];
    let mut classes = Vec::new();
    for group in hashed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        let first = group[0].1;
        line(first.index).iter().for_each(|e| first_line[e.index()] = e.value() / first.scale);
        let is_parallel = |member: &Member| {
            let agrees = |e: &Link| {
                (first_line[e.index()] * member.scale - e.value()).abs()
                    <= allowance(PARALLEL_RATIO_ERROR, e.value().abs())
            };
            line(member.index).len() == line(first.index).len()
                && line(member.index).iter().all(agrees)
        };
        classes.push(group.iter().map(|&(_, member)| member).filter(is_parallel).collect());
        line(first.index).iter().for_each(|e| first_line[e.index()] = 0.0);
    }
    classes
}

/// Drops most of the lines whose hash is unique, which is cheaper than sorting them.
fn retain_repeated(hashed: &mut Vec<(u64, Member)>) {
    let mut counts = vec![0u8; (8 * hashed.len()).next_power_of_two()];
    let mask = counts.len() - 1;
    for &(hash, _) in hashed.iter() {
        let count = &mut counts[hash as usize & mask];
        *count = count.saturating_add(1);
    }
    hashed.retain(|&(hash, _)| counts[hash as usize & mask] > 1);
}
