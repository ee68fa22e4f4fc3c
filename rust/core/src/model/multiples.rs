//! The greatest number of which some rounded numbers are all whole multiples.

use crate::model::tolerances::FRACTION_ERROR;

/// With larger multiples than this, any numbers would seem to have a common step.
const MAX_MULTIPLE: f64 = 1e11;
const MAX_DENOMINATOR: f64 = 1e6;

/// The greatest step of which all `values` are whole multiples but for rounding errors, if there is
/// one. It scales with the values, and zeros are ignored.
pub(crate) fn common_step(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let sizes = values.map(f64::abs).filter(|&size| size > 0.0);
    let (least, greatest) = sizes.clone().fold((f64::INFINITY, 0.0), |(least, greatest), size| {
        (size.min(least), size.max(greatest))
    });
    // The remainder of a division is exact, so this finds the step of whole numbers of any size.
    let exact = sizes.clone().try_fold(least, |step, size| {
        Some(euclid(size, step)).filter(|&step| greatest <= step * 0.1 / f64::EPSILON)
    });
    let approximate = || {
        let mut parts = 1.0;
        for size in sizes {
            parts *= denominator(size / least * parts)?;
            (parts <= MAX_DENOMINATOR).then_some(())?;
        }
        Some(least / parts).filter(|&step| greatest <= MAX_MULTIPLE * step)
    };
    let is_coarse = exact.is_some_and(|step| least <= MAX_DENOMINATOR * step);
    if is_coarse { exact } else { approximate().or(exact) }.filter(|step| step.is_normal())
}

fn euclid(a: f64, b: f64) -> f64 {
    if b > 0.0 { euclid(b, a % b) } else { a }
}

/// The least whole number whose product with `ratio` is whole, from its continued fraction.
fn denominator(ratio: f64) -> Option<f64> {
    let (mut earlier, mut latest, mut rest) = (0.0, 1.0, ratio);
    while latest <= MAX_DENOMINATOR {
        let product = ratio * latest;
        if (product - product.round()).abs() <= FRACTION_ERROR * product {
            return Some(latest);
        }
        rest = rest.fract().recip();
        (earlier, latest) = (latest, rest.floor() * latest + earlier);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::common_step;

    fn step(values: &[f64]) -> Option<f64> {
        common_step(values.iter().copied())
    }

    #[test]
    fn the_step_scales_with_the_values() {
        for scale in [1.0, 1e-9, 1e9, 1.0 / 3.0, 0.07] {
            let found = step(&[14.0 * scale, 0.0, -21.0 * scale, 35.0 * scale]).unwrap();
            assert!((found / (7.0 * scale) - 1.0).abs() < 1e-12, "{scale}");
        }
    }

    #[test]
    fn large_whole_numbers_have_their_exact_divisor() {
        assert_eq!(step(&[10_000_023.0, 10_000_002.0, 10_000_027.0]), Some(1.0));
        assert_eq!(step(&[1e13, 6.0, 4.0]), Some(2.0));
    }

    #[test]
    fn unrelated_numbers_have_no_step_that_matters() {
        let roots = [2f64, 3.0, 5.0, 7.0].map(f64::sqrt);
        assert!(step(&roots).is_none_or(|step| step < 1e-14));
        assert_eq!(step(&[0.0]), None);
    }
}
