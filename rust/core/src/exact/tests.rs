use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use proptest::prelude::*;

use super::field::Field;
use super::reconstruct::fraction;
use super::*;
use crate::model::{Bounds, Lp, Status};
use crate::runtime::{Unwatched, Watch};
use crate::sparse::{Entry, SparseMatrix};

fn ratio(text: &str) -> RBig {
    text.parse().unwrap()
}

/// Solves `rows x = 1` for free `x`, with the basis of all columns; `None` if that is singular.
fn solve_square(rows: &[&[f64]]) -> Option<Vec<RBig>> {
    let size = rows.len();
    let mut matrix = SparseMatrix::with_capacity(size, size, 0);
    for row in rows {
        let entries = row.iter().enumerate().map(|(j, &value)| Entry::new(j, value));
        matrix.push_line(entries.filter(|e| e.value() != 0.0));
    }
    let lp = Lp {
        matrix: matrix.transpose(),
        cost: vec![1.0; size],
        offset: 0.0,
        rows: vec![Bounds::new(1.0, 1.0); size],
        cols: vec![Bounds::FREE; size],
    };
    let basis = [vec![Status::Fixed; size], vec![Status::Basic; size]].concat();
    let mut monitor = Unwatched;
    let mut watch = Watch::new(&mut monitor, None);
    let data = Data::new(&lp, &mut watch).unwrap();
    let vertex = Vertex::new(&data, &basis, &mut watch).unwrap()?;
    Some(vertex.values.into_iter().skip(size).map(Fraction::canonicalize).collect())
}

#[test]
fn doubles_become_what_their_authors_meant() {
    for (value, meant) in [
        (0.0, "0"),
        (-0.1, "-1/10"),
        (1.0000000001, "10000000001/10000000000"),
        (1.5e-20, "3/200000000000000000000"),
        (1e23, "100000000000000000000000"),
        (1.0 / 3.0, "1/3"),
        (-22.0 / 7.0, "-22/7"),
        (2f64.powi(-30), "1/1073741824"),
        (2f64.powi(64), "18446744073709551616"),
    ] {
        assert_eq!(rational(value), ratio(meant));
    }
}

#[test]
fn the_fields_are_those_of_successive_primes() {
    // As GNU `factor` finds them.
    let first = Field::first();
    assert!(first.is_prime());
    assert_eq!(
        [first.prime - first.next().prime, first.prime - first.next().next().prime],
        [86, 90]
    );
}

#[test]
fn a_determinant_that_the_prime_divides_is_not_taken_for_zero() {
    let prime = Field::first().prime;
    let (high, low) = (prime >> 30, prime % (1 << 30));
    let x = solve_square(&[&[high as f64, low as f64], &[-1.0, 2f64.powi(30)]]).unwrap();
    let over_prime = |numerator: u64| RBig::from_parts(numerator.into(), prime.into());
    assert_eq!(x, [over_prime((1 << 30) - low), over_prime(high + 1)]);
}

#[test]
fn singularity_is_judged_in_the_numbers_that_were_meant() {
    let singular = solve_square(&[&[0.1, 0.2, 0.0], &[0.0, 0.1, 1.0 / 3.0], &[0.1, 0.5, 1.0]]);
    assert_eq!(singular, None);
    let regular = solve_square(&[&[1.0, 1.0], &[1.0, 1.0f64.next_up()]]);
    assert_eq!(regular, Some(vec![RBig::ONE, RBig::ZERO]));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(2000)
    })]

    #[test]
    fn every_double_comes_back_from_its_rational(bits: u64, power in -1074..1024i32) {
        for value in [f64::from_bits(bits), 2f64.powf(power.into())] {
            prop_assume!(value.is_finite());
            prop_assert_eq!(nearest_double(rational(value).as_relaxed()), value);
        }
    }

    #[test]
    fn a_short_fraction_is_found_from_its_residue(
        top in prop::collection::vec(any::<u8>(), 0..90),
        bottom in prop::collection::vec(any::<u8>(), 0..90),
    ) {
        let expected =
            RBig::from_parts(IBig::from_le_bytes(&top), UBig::from_le_bytes(&bottom) + UBig::ONE);
        let modulus = UBig::from(Field::first().prime).pow(25);
        let ring = dashu_int::fast_div::ConstDivisor::new(modulus.clone());
        let residue = ring.reduce(expected.numerator().clone())
            / ring.reduce(expected.denominator().clone());
        let found = fraction(residue.residue(), &modulus, &mut Watch::new(&mut Unwatched, None));
        prop_assert_eq!(found, Ok(Some(expected.into_parts())));
    }
}
