//! The priority queue for pricing. Finding the candidate of greatest merit takes time in proportion
//! to the merits that have changed.

use crate::sparse::for_each_bit;

/// The children of a node of the tournament: as many as one word has bits to mark changes with.
const FAN: usize = 64;
type Block = [f32; FAN];

/// A tournament of three levels. A change only flags its block; [`Self::best`] replays the flagged
/// blocks with vector instructions. Single precision is ample for ranking.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    merits: Vec<Block>,
    /// The greatest merit of each block, in groups.
    block_best: Vec<Block>,
    group_best: Vec<f32>,
    /// One for each block whose greatest merit is out of date. Bytes, since setting a bit would
    /// have to wait for the last one set.
    changed: Vec<[u8; FAN]>,
}

/// The rank of an infeasibility under an edge's squared length `weight`; negative within
/// `tolerance`.
#[inline(always)]
pub(super) fn merit(infeasibility: f64, tolerance: f64, weight: f64) -> f32 {
    let merit = (infeasibility * infeasibility / weight) as f32 + f32::MIN_POSITIVE;
    // The sign tells whether it counts, since a branch could not be predicted.
    -merit.copysign((tolerance - infeasibility) as f32)
}

#[inline]
fn greatest(block: &Block) -> f32 {
    let larger = |a: f32, b: f32| if b > a { b } else { a };
    let mut lanes = [0.0; 16];
    for chunk in block.as_chunks::<16>().0 {
        lanes = std::array::from_fn(|lane| larger(lanes[lane], chunk[lane]));
    }
    let quarter: [f32; 4] = std::array::from_fn(|k| {
        larger(larger(lanes[k], lanes[k + 4]), larger(lanes[k + 8], lanes[k + 12]))
    });
    quarter.into_iter().fold(0.0, larger)
}

impl Queue {
    /// Makes the merit of `size` candidates zero.
    pub fn reset(&mut self, size: usize) {
        let blocks = size.div_ceil(FAN);
        let groups = blocks.div_ceil(FAN);
        refill(&mut self.merits, blocks, [0.0; FAN]);
        refill(&mut self.block_best, groups, [0.0; FAN]);
        refill(&mut self.group_best, groups, 0.0);
        refill(&mut self.changed, groups, [0; FAN]);
    }

    #[inline(always)]
    pub fn set(&mut self, k: usize, merit: f32) {
        let block = k / FAN;
        self.merits[block][k % FAN] = merit;
        self.changed[block / FAN][block % FAN] = 1;
    }

    /// The first candidate of greatest merit, if that is positive.
    pub fn best(&mut self) -> Option<usize> {
        let (mut top, mut top_group) = (0.0, None);
        for (group, changed) in self.changed.iter_mut().enumerate() {
            let words: [u64; FAN / 8] =
                std::array::from_fn(|w| u64::from_le_bytes(changed.as_chunks().0[w]));
            if words.iter().fold(0, |any, word| any | word) != 0 {
                *changed = [0; FAN];
                let bests = &mut self.block_best[group];
                for (w, word) in words.into_iter().enumerate() {
                    for_each_bit(w, word, |bit| {
                        bests[bit / 8] = greatest(&self.merits[group * FAN + bit / 8])
                    });
                }
                self.group_best[group] = greatest(bests);
            }
            if self.group_best[group] > top {
                (top, top_group) = (self.group_best[group], Some(group));
            }
        }
        let find = |block: &Block| block.iter().position(|&merit| merit == top);
        let group = top_group?;
        let block = group * FAN + find(&self.block_best[group])?;
        Some(block * FAN + find(&self.merits[block])?)
    }
}

fn refill<T: Clone>(items: &mut Vec<T>, len: usize, value: T) {
    items.clear();
    items.resize(len, value);
}
