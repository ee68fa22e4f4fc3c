//! Dense vectors. Everything here takes the instruction set of its caller.

/// Runs `work`, which must be marked `#[inline(always)]`, with the widest vector instructions of
/// this machine. Asking for `FnOnce` keeps a shim out of the call, which would not get them.
#[inline(always)]
pub(crate) fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// Independent partial results, so that a reduction fills the vector units.
const LANES: usize = 8;

/// The same `len` values of each of the `vectors`, from `start` on. A loop over those needs no
/// checks of its index.
#[inline(always)]
pub(crate) fn parts<const N: usize>(
    mut vectors: [&[f64]; N],
    start: usize,
    len: usize,
) -> [&[f64]; N] {
    for vector in &mut vectors {
        *vector = &vector[start..][..len];
    }
    vectors
}

/// `target += factor * source`.
#[inline(always)]
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(t, s)| *t += factor * s);
}

/// Combines `term(a[k], b[k])` over all `k`, beginning with zero. The lengths are equal.
#[inline(always)]
pub(crate) fn reduce(
    a: &[f64],
    b: &[f64],
    term: impl Fn(f64, f64) -> f64,
    combine: impl Fn(f64, f64) -> f64,
) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut lanes = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for k in 0..LANES {
            lanes[k] = combine(lanes[k], term(a[k], b[k]));
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |all, (&a, &b)| combine(all, term(a, b)));
    let half = |k: usize| combine(lanes[k], lanes[k + LANES / 2]);
    combine(rest, combine(combine(half(0), half(2)), combine(half(1), half(3))))
}

#[inline(always)]
pub(crate) fn inner_product(a: &[f64], b: &[f64]) -> f64 {
    reduce(a, b, |a, b| a * b, |sum, term| sum + term)
}

#[inline(always)]
pub(crate) fn norm(a: &[f64]) -> f64 {
    inner_product(a, a).sqrt()
}

/// The greater of two numbers, in one instruction, which `f64::max` is not.
#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The greatest magnitude.
#[inline(always)]
pub(crate) fn largest(a: &[f64]) -> f64 {
    reduce(a, a, |a, _| a.abs(), greater)
}
