//! Seeded random numbers, so that every run makes the same choices, and a hash of one word.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

#[derive(Clone, Debug)]
pub(crate) struct Random(Xoshiro256Plus);

impl Default for Random {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256Plus::seed_from_u64(seed))
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    /// A whole number from 0 up to, but not including, `count`; zero if that is zero.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        (self.unit() * count as f64) as usize
    }
}

/// Spreads every bit of `x` over the whole result, as the last step of SplitMix64 does (Steele, Lea
/// and Flood, 2014). Sums of such hashes stand for sets, and they are the same on every platform.
#[inline]
pub(crate) fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
