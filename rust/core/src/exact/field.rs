//! Arithmetic modulo a prime `p` below 2^61, by Montgomery's reduction (1985).
//!
//! The *encoded* form of `x` is `x 2^64 mod p`. The product of an encoded and a plain number is
//! plain, and that of two encoded ones is encoded. Matrices are encoded and vectors are plain.

use dashu_base::Sign;
use dashu_int::IBig;

/// A nonzero of a sparse vector: its index and its encoded value.
pub(super) type Cell = (u32, u64);

#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub prime: u64,
    /// `1 / p` modulo 2^128.
    reciprocal: u128,
    /// 2^128 modulo `p`.
    shift_squared: u64,
}

impl Field {
    /// The bits that one digit to the base `p` is sure to hold.
    pub const BITS: usize = 60;

    /// The field to try first. Its prime has no pattern that data are likely to share.
    pub fn first() -> Self {
        Self::modulo(2_305_843_009_113_693_943)
    }

    /// The field of the next smaller prime.
    pub fn next(self) -> Self {
        let odd = (1..).map(|k| Self::modulo(self.prime - 2 * k));
        odd.into_iter().find(|field| field.is_prime()).expect("primes are dense")
    }

    fn modulo(prime: u64) -> Self {
        let p = u128::from(prime);
        // Newton's iteration doubles the right bits, of which an odd number starts with three.
        let reciprocal =
            (0..6).fold(p, |x, _| x.wrapping_mul(2u128.wrapping_sub(p.wrapping_mul(x))));
        Self { prime, reciprocal, shift_squared: (p.wrapping_neg() % p) as u64 }
    }

    /// The test of Miller and Rabin, which these bases make certain below 2^64.
    pub fn is_prime(self) -> bool {
        let (one, minus_one) = (self.encode(1), self.encode(self.prime - 1));
        let twos = (self.prime - 1).trailing_zeros();
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
            let odd_power = (twos..u64::BITS).rev().fold(one, |x, bit| {
                let factor = if (self.prime - 1) >> bit & 1 == 1 { base } else { 1 };
                self.mul(self.mul(x, x), self.encode(factor))
            });
            let squares = std::iter::successors(Some(odd_power), |&x| Some(self.mul(x, x)));
            odd_power == one || squares.take(twos as usize).any(|x| x == minus_one)
        })
    }

    /// `x / 2^64`, for `x` below `p 2^64`.
    #[inline]
    pub fn reduce(self, x: u128) -> u64 {
        let multiple = (x as u64).wrapping_mul(self.reciprocal as u64);
        self.sub((x >> 64) as u64, ((u128::from(multiple) * u128::from(self.prime)) >> 64) as u64)
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    #[inline]
    pub fn encode(self, plain: u64) -> u64 {
        self.mul(plain, self.shift_squared)
    }

    /// The inner product of an encoded sparse vector and a plain dense one.
    #[inline]
    pub fn dot(self, sparse: &[Cell], dense: &[u64]) -> u64 {
        // Eight products stay below `p 2^64`.
        let negated = sparse.chunks(8).fold(0, |sum, cells| {
            let products =
                cells.iter().map(|&(k, a)| u128::from(a) * u128::from(dense[k as usize]));
            self.sub(sum, self.reduce(products.sum()))
        });
        self.sub(0, negated)
    }

    /// The plain residue of `x`.
    pub fn residue(self, x: &IBig) -> u64 {
        let (sign, magnitude) = x.clone().into_parts();
        let residue = magnitude % self.prime;
        if sign == Sign::Negative { self.sub(0, residue) } else { residue }
    }

    /// The encoded inverse of a plain number other than zero, by Euclid's algorithm.
    pub fn inverse(self, plain: u64) -> u64 {
        debug_assert_ne!(plain, 0);
        let (mut a, mut b, mut s, mut t) = (self.prime, plain, 0i64, 1i64);
        while b > 1 {
            (a, b, s, t) = (b, a % b, t, s - (a / b) as i64 * t);
        }
        self.encode(t.rem_euclid(self.prime as i64) as u64)
    }

    /// `x / p` as an integer, for a multiple `x` of `p`.
    #[inline]
    pub fn divide_exactly(self, x: i128) -> i128 {
        x.wrapping_mul(self.reciprocal as i128)
    }
}
