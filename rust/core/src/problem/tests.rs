use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::order::Order;
use super::{Axis, BoundType, EditError, MAX_LINES, Name, Problem, first_repeat};
use crate::lp::{Ending, Options};
use crate::model::{Bounds, Status};
use crate::runtime::{Event, Monitor, Unwatched};

const AXES: [Axis; 2] = [Axis::Row, Axis::Col];

fn sized(rows: usize, cols: usize) -> Problem {
    let mut problem = Problem::default();
    problem.append(Axis::Row, rows).unwrap();
    problem.append(Axis::Col, cols).unwrap();
    problem
}

/// The plainest possible problem: each line is an identity and a name.
#[derive(Default)]
struct Naive {
    lines: [Vec<(usize, String)>; 2],
    /// The nonzeros, each with the identities of its row and its column.
    nonzeros: Vec<([usize; 2], f64)>,
}

impl Naive {
    fn entries(&self, axis: Axis, position: usize) -> Vec<(usize, f64)> {
        let (own, other) = (axis as usize, axis.crossing() as usize);
        let identity = self.lines[own][position].0;
        let value = |crossing| {
            self.nonzeros.iter().find(|(at, _)| at[own] == identity && at[other] == crossing)
        };
        let crossing = self.lines[other].iter().enumerate();
        crossing.filter_map(|(k, line)| Some((k, value(line.0)?.1))).collect()
    }
}

/// Makes the same edit to both, with the details taken from the bits of `dice`.
fn edit(problem: &mut Problem, naive: &mut Naive, step: usize, kind: u8, dice: usize) {
    let axis = AXES[dice & 1];
    let (own, other) = (axis as usize, axis.crossing() as usize);
    let count = problem.count(axis);
    let chosen =
        |count: usize| (0..count).rev().filter(|k| dice >> (1 + k % 16) & 1 == 1).collect();
    let position = (dice >> 17) % count.max(1);
    match kind {
        _ if kind < 3 || count == 0 => {
            problem.append(axis, 1).unwrap();
            naive.lines[own].push((step, String::new()));
        }
        3 => {
            let doomed: Vec<usize> = chosen(count);
            problem.remove(axis, &doomed).unwrap();
            for k in doomed {
                let identity = naive.lines[own].remove(k).0;
                naive.nonzeros.retain(|(at, _)| at[own] != identity);
            }
        }
        4..=6 => {
            let indices: Vec<usize> = chosen(problem.count(axis.crossing()));
            let values: Vec<_> = indices.iter().map(|k| ((k + step) % 4) as f64).collect();
            problem.set_entries(axis, position, &indices, &values).unwrap();
            let mut at = [naive.lines[own][position].0; 2];
            naive.nonzeros.retain(|(old, _)| old[own] != at[own]);
            for (k, value) in indices.into_iter().zip(values).filter(|&(_, value)| value != 0.0) {
                at[other] = naive.lines[other][k].0;
                naive.nonzeros.push((at, value));
            }
        }
        7 | 8 => {
            let name = ["", "a", "b"][step % 3];
            problem.set_line_name(axis, position, Name::new(name).unwrap());
            naive.lines[own][position].1 = name.into();
        }
        _ => {
            problem.sort_matrix();
            assert!(problem.entries(axis, position).is_sorted_by_key(|e| e.index()));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn edits_agree_with_a_naive_model(
        edits in prop::collection::vec((0..10_u8, 0..1_usize << 24), 0..200),
    ) {
        let (mut problem, mut naive) = (Problem::default(), Naive::default());
        problem.set_indexed(true);
        for (step, (kind, dice)) in edits.into_iter().enumerate() {
            edit(&mut problem, &mut naive, step, kind, dice);
            prop_assert_eq!(problem.nonzeros(), naive.nonzeros.len());
            for (axis, lines) in AXES.into_iter().zip(&naive.lines) {
                prop_assert_eq!(problem.count(axis), lines.len());
                for (k, (_, name)) in lines.iter().enumerate() {
                    let mut entries: Vec<_> =
                        problem.entries(axis, k).map(|e| (e.index(), e.value())).collect();
                    entries.sort_by_key(|&(index, _)| index);
                    prop_assert_eq!(entries, naive.entries(axis, k));
                    prop_assert_eq!(problem.line_name(axis, k).map_or("", Name::as_str), name);
                }
                for name in ["a", "b"] {
                    match problem.find(axis, name).unwrap() {
                        Some(k) => prop_assert_eq!(&lines[k].1, name),
                        None => prop_assert!(lines.iter().all(|line| line.1 != name)),
                    }
                }
            }
        }
    }
}

#[test]
fn deleted_rows_leave_their_slots_to_new_ones() {
    let mut problem = sized(3, 2);
    for _ in 0..1000 {
        problem.append(Axis::Row, 1).unwrap();
        problem.set_entries(Axis::Row, 3, &[0, 1], &[1.0, 2.0]).unwrap();
        problem.remove(Axis::Row, &[0]).unwrap();
    }
    assert_eq!(problem.matrix.linked().num_rows(), 4);
    assert_eq!(problem.nonzeros(), 6);
}

#[test]
fn a_refused_edit_names_its_culprit_and_changes_nothing() {
    let mut problem = sized(2, 3);
    problem.set_triplets(&[0, 1], &[2, 0], &[5.0, 6.0]).unwrap();
    let before = problem.lp();
    let mut set_row =
        |indices: [usize; 3], values| problem.set_entries(Axis::Row, 0, &indices, values);
    assert_eq!(set_row([1, 0, 1], &[1.0; 3]), Err(EditError::Duplicate(2)));
    assert_eq!(set_row([1, 3, 0], &[1.0; 3]), Err(EditError::OutOfRange(1)));
    assert_eq!(set_row([0, 1, 2], &[f64::NAN, 1.0, 1.0]), Err(EditError::Coefficient(0)));
    let triplets = problem.set_triplets(&[1, 0, 1], &[2, 2, 2], &[0.0, 1.0, 1.0]);
    assert_eq!(triplets, Err(EditError::Duplicate(2)));
    assert_eq!(problem.remove(Axis::Col, &[1, 1]), Err(EditError::Duplicate(1)));
    assert_eq!(problem.append(Axis::Row, MAX_LINES - 1), Err(EditError::TooManyLines));
    assert_eq!(problem.lp(), before);
}

#[test]
fn type_and_status_follow_the_bounds() {
    let mut problem = sized(0, 1);
    let mut set = |bound_type, lower, upper| {
        problem.set_bounds(Axis::Col, 0, bound_type, Bounds::new(lower, upper)).unwrap();
        let col = problem.line(Axis::Col, 0);
        (col.bound_type, col.status)
    };
    assert_eq!(set(BoundType::Double, -5.0, 1.0), (BoundType::Double, Status::Upper));
    assert_eq!(set(BoundType::Double, 0.0, 9.0), (BoundType::Double, Status::Upper));
    assert_eq!(set(BoundType::Double, 2.0, 2.0), (BoundType::Double, Status::Upper));
    assert_eq!(set(BoundType::Double, 0.0, f64::INFINITY), (BoundType::Lower, Status::Lower));
    assert_eq!(set(BoundType::Lower, f64::MIN, f64::NAN), (BoundType::Free, Status::Free));
    assert_eq!(set(BoundType::Fixed, 3.0, 7.0), (BoundType::Fixed, Status::Fixed));
}

#[test]
fn the_first_repeat_is_the_earliest_second_occurrence() {
    assert_eq!(first_repeat(&[3, 1, 2]), None);
    assert_eq!(first_repeat(&[1, 7, 7, 1, 7]), Some(2));
}

#[test]
fn positions_follow_single_and_bulk_deletions_as_in_a_plain_list() {
    let (mut order, mut plain) = (Order::identity(500), Vec::from_iter(0..500));
    for step in 0..400_usize {
        let count = if step % 50 == 0 { 20 } else { 1 };
        let doomed =
            Vec::from_iter((0..count).map(|k| plain.remove((step * 37 + k) % plain.len())));
        order.remove(&doomed);
        if step % 3 == 0 {
            order.push(doomed[0] as usize);
            plain.push(doomed[0]);
        }
        assert!(order.iter().eq(plain.iter().map(|&slot| slot as usize)));
        for (position, &slot) in plain.iter().enumerate() {
            assert_eq!(order.slot(position), slot as usize);
            assert_eq!(order.position(slot as usize), position);
        }
    }
}

/// Sleeps for its time at the first check of a solve.
struct SleepsOnce(Duration);

impl Monitor for SleepsOnce {
    fn should_stop(&mut self) -> bool {
        false
    }

    fn lacks_memory(&mut self) -> bool {
        std::thread::sleep(std::mem::take(&mut self.0));
        false
    }

    fn report(&mut self, _: Event) {}
}

#[test]
fn the_repair_of_a_basis_counts_toward_the_time_limit() {
    let solve = |problem: &mut Problem, time_limit, monitor: &mut dyn Monitor| {
        let options = Options { time_limit, ..Options::default() };
        let run = problem.begin_simplex(options, Bounds::FREE, true).unwrap();
        problem.finish_simplex(run.run(monitor)).unwrap()
    };
    // Both rows bind at the optimum (1, 1), so deleting one leaves a basic column too many.
    let mut problem = sized(2, 2);
    for k in 0..2 {
        problem.set_entries(Axis::Row, k, &[k, 1 - k], &[2.0, 1.0]).unwrap();
        problem.set_bounds(Axis::Row, k, BoundType::Upper, Bounds::new(0.0, 3.0)).unwrap();
        problem.set_bounds(Axis::Col, k, BoundType::Lower, Bounds::new(0.0, 0.0)).unwrap();
        problem.set_cost(k, -1.0).unwrap();
    }
    assert_eq!(solve(&mut problem, None, &mut Unwatched), Ending::Optimal);
    problem.remove(Axis::Row, &[0]).unwrap();
    // A better column calls for an iteration after the repair.
    problem.append(Axis::Col, 1).unwrap();
    problem.set_entries(Axis::Col, 2, &[0], &[1.0]).unwrap();
    problem.set_bounds(Axis::Col, 2, BoundType::Lower, Bounds::new(0.0, 0.0)).unwrap();
    problem.set_cost(2, -9.0).unwrap();
    let limit = Duration::from_millis(50);
    let ending = solve(&mut problem, Some(limit), &mut SleepsOnce(limit));
    assert_eq!(ending, Ending::TimeLimit);
}
