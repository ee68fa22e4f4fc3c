//! Factors of random matrices, checked by the residuals of their solves.

use super::{Ldl, Structure};
use crate::linalg::ordering::Graph;
use crate::runtime::random::Random;
use crate::runtime::{ThreadPool, Unwatched, Watch};

/// For each column, its entries below the diagonal. There are `blocks` of 40 columns, which are
/// joined only by a dense `border`.
fn lower_triangle(blocks: usize, border: usize, random: &mut Random) -> Vec<Vec<(usize, f64)>> {
    let size = 40 * blocks + border;
    let column = |j: usize| {
        let chance = |i: usize| match (j >= 40 * blocks, i >= 40 * blocks) {
            (true, _) => 0.5,
            (_, true) => 0.01,
            _ => 0.1 * f64::from(i / 40 == j / 40),
        };
        let is_entry = |&i: &usize| random.unit() < chance(i);
        (j + 1..size).filter(is_entry).map(|i| (i, ((i + j) % 9) as f64 / 8.0)).collect()
    };
    (0..size).map(column).collect()
}

#[test]
fn any_number_of_threads_gives_the_same_factor_and_a_true_solution() {
    let mut random = Random::new(3);
    for (blocks, border) in [(0, 0), (0, 1), (1, 0), (9, 0), (12, 30), (5, 600)] {
        let lower = lower_triangle(blocks, border, &mut random);
        let diagonal = |j: usize| lower.len() as f64 * if j.is_multiple_of(5) { -1.0 } else { 1.0 };
        let wanted = Vec::from_iter(lower.iter().map(|_| random.unit()));
        let mut sides = Vec::from_iter(wanted.iter().enumerate().map(|(j, x)| diagonal(j) * x));
        let entries =
            || lower.iter().enumerate().flat_map(|(j, it)| it.iter().map(move |e| (j, e.0, e.1)));
        for (j, i, value) in entries() {
            (sides[i], sides[j]) = (sides[i] + value * wanted[j], sides[j] + value * wanted[i]);
        }
        let mut graph = Graph::default();
        for node in 0..lower.len() {
            let earlier =
                (0..node).filter(|&j| lower[j].binary_search_by_key(&node, |e| e.0).is_ok());
            earlier.for_each(|j| graph.link(j));
            graph.close_node();
        }
        let factors = [1, 2, 3, 12].map(|threads| {
            let pool = ThreadPool::eager(threads);
            let mut ldl = Ldl::new(Structure::new(&graph).unwrap(), &pool).unwrap();
            let form = |j: usize, column: &mut [f64], places: &[u32]| {
                column[places[j] as usize] = diagonal(j);
                lower[j].iter().for_each(|&(i, value)| column[places[i] as usize] += value);
            };
            let solutions = [(); 2].map(|()| {
                let mut x = sides.clone();
                ldl.factorize(form, &pool, &mut Watch::new(&mut Unwatched, None)).unwrap();
                ldl.solve(&mut x, &pool);
                x
            });
            assert_eq!(solutions[0], solutions[1]);
            assert!(solutions[0].iter().zip(&wanted).all(|(x, wanted)| (x - wanted).abs() < 1e-12));
            ldl.values
        });
        assert!(factors.iter().all(|values| *values == factors[0]));
    }
}
