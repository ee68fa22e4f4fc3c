//! Presolve for a search: the reductions in turn with probing, and the way back for a point.

mod binarize;
mod implied_integers;
mod merging;
pub(crate) mod probing;
mod switches;

use std::sync::Arc;

use crate::mip::domain::Domain;
use crate::mip::model::technique::{CLIQUE_MERGING, IMPLIED_INTEGERS, PRESOLVE, PROBING, SYMMETRY};
use crate::mip::model::{Mip, Model, Options, Propagation};
use crate::mip::symmetry::{self, Group};
use crate::model::parts::gather;
use crate::model::tolerances::MIP_PRESOLVE_TOLERANCE;
use crate::model::{Bounds, Lp, Origins};
use crate::presolve::{Images, Postsolve, presolve_mixed};
use crate::runtime::{HasWatch, Stop, Watch};
use crate::sparse::Entry;
use binarize::{Digits, binarize};
use probing::{Findings, Plan};

/// Probing is followed by more reductions until this many rounds have each removed less than this
/// share of the columns.
const MAX_POOR_ROUNDS: usize = 2;
const POOR_SHARE: f64 = 0.03;

enum Step {
    Presolve(Postsolve),
    Binarize(Digits),
}

/// Why no search follows the reductions.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Halt {
    /// No point is left that beats the incumbent.
    Infeasible,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// A problem with the same optimum as an original one.
pub(crate) struct Reduction {
    pub original: Arc<Mip>,
    /// The caller's problem, if `original` lacks some of its bounds.
    pub guard: Option<Arc<Mip>>,
    reduced: Arc<Mip>,
    /// The integer columns that are continuous in the original.
    implied: Vec<bool>,
    /// How often each column has been probed.
    probed: Vec<u8>,
    /// The branching priority of each column; empty if none has one.
    pub priorities: Vec<i32>,
    steps: Vec<Step>,
    /// Where the rows and columns were before the latest [`Self::reduce`].
    pub origins: Origins,
    /// The first step of that call.
    first_new_step: usize,
    /// What probing has found in the reduced problem, if that has not changed since.
    pub findings: Option<Findings>,
    pub symmetry: Option<Arc<Group>>,
}

fn unmoved(count: usize) -> Vec<Option<u32>> {
    (0..count as u32).map(Some).collect()
}

impl Reduction {
    /// The problem as it is.
    pub fn none(original: Arc<Mip>) -> Self {
        let (rows, cols) = (original.lp.rows.len(), original.lp.cols.len());
        Self {
            reduced: Arc::clone(&original),
            original,
            guard: None,
            implied: vec![false; cols],
            probed: vec![0; cols],
            priorities: Vec::new(),
            steps: Vec::new(),
            origins: Origins { rows: unmoved(rows), cols: unmoved(cols) },
            first_new_step: 0,
            findings: None,
            symmetry: None,
        }
    }

    /// The problem `near`, whose search is to fail once it finds a point that is infeasible in
    /// `guard`.
    pub fn guarded(near: Arc<Mip>, guard: Arc<Mip>) -> Self {
        Self { guard: Some(guard), ..Self::none(near) }
    }

    pub fn lp(&self) -> &Lp {
        &self.reduced.lp
    }

    pub fn mip(&self) -> &Mip {
        &self.reduced
    }

    pub fn model(&self) -> Model {
        let mut model = Model::new(Arc::clone(&self.reduced), self.implied.clone());
        model.priorities.clone_from(&self.priorities);
        model
    }

    /// Gives the reduced problem the bounds `cols` and more `rows`, as a search has found them.
    pub fn strengthen<'r>(
        &mut self,
        cols: Vec<Bounds>,
        rows: impl Iterator<Item = (&'r [Entry], Bounds)>,
    ) {
        let lp = &mut Arc::make_mut(&mut self.reduced).lp;
        *lp = lp.with_rows(rows);
        lp.cols = cols;
        self.origins.rows.resize(lp.rows.len(), None);
    }

    /// Reduces the problem further, for a search that has `spent` so much work before. Probing
    /// takes at `most` so much more.
    pub fn reduce(
        &mut self,
        seeks_symmetry: bool,
        (spent, most): (u64, u64),
        options: &Options,
        watch: &mut Watch,
    ) -> Result<(), Halt> {
        let lp = &self.reduced.lp;
        self.origins = Origins { rows: unmoved(lp.rows.len()), cols: unmoved(lp.cols.len()) };
        (self.first_new_step, self.symmetry) = (self.steps.len(), None);
        self.presolve(watch)?;
        // A slack must stay continuous, and the columns of a switch must stay as they are.
        let is_linear = self.reduced.switches.is_empty();
        if is_linear && self.reduced.integer.contains(&false) && options.allows(IMPLIED_INTEGERS) {
            watch.measure(IMPLIED_INTEGERS, |watch| self.find_implied_integers(watch));
        }
        if is_linear && options.binarize {
            self.binarize();
        }
        if options.propagation == Propagation::Never {
            return Ok(());
        }
        let (mut poor_rounds, end) = (0, watch.work().done().saturating_add(most));
        while options.allows(PROBING) && watch.work().done() < end && poor_rounds <= MAX_POOR_ROUNDS
        {
            let before = self.implied.len() as f64;
            if !self.probe(spent, end, watch)? {
                break;
            }
            self.presolve(watch)?;
            poor_rounds += usize::from(self.implied.len() as f64 >= (1.0 - POOR_SHARE) * before);
        }
        // Merging breaks ties between cliques, which hides a symmetry but does not remove it.
        if seeks_symmetry && options.allows(SYMMETRY) {
            self.symmetry = watch.measure(SYMMETRY, |watch| symmetry::detect(&self.model(), watch));
            watch.check()?;
        }
        if options.allows(CLIQUE_MERGING) {
            watch.measure(CLIQUE_MERGING, |watch| self.merge_cliques(watch));
        }
        Ok(watch.check()?)
    }

    fn presolve(&mut self, watch: &mut Watch) -> Result<(), Halt> {
        let (Mip { lp, integer, .. }, pinned) = (&*self.reduced, self.reduced.switched_cols());
        let reduced = watch.measure(PRESOLVE, |watch| {
            presolve_mixed(lp, integer, pinned, MIP_PRESOLVE_TOLERANCE, watch)
        });
        let (lp, postsolve) = reduced.ok_or(Halt::Infeasible)?;
        watch.count(PRESOLVE, |record| record.bounds += (integer.len() - lp.cols.len()) as u64);
        let (rows, cols) = (postsolve.rows(), postsolve.cols());
        let mut reduced = Mip::new(lp, gather(integer, cols));
        switches::carry_over(&self.reduced.switches, &postsolve, &mut reduced)?;
        self.reduced = Arc::new(reduced);
        if !self.priorities.is_empty() {
            self.priorities = gather(&self.priorities, cols);
        }
        (self.implied, self.probed) = (gather(&self.implied, cols), gather(&self.probed, cols));
        self.origins = Origins {
            rows: gather(&self.origins.rows, rows),
            cols: gather(&self.origins.cols, cols),
        };
        self.steps.push(Step::Presolve(postsolve));
        self.findings = None;
        Ok(watch.check()?)
    }

    fn find_implied_integers(&mut self, watch: &mut Watch) {
        let found = implied_integers::find(&self.model(), watch);
        let Mip { lp, integer, .. } = Arc::make_mut(&mut self.reduced);
        for j in 0..found.len() {
            let bounds = lp.cols[j].integral();
            let is_within = [bounds.lower, bounds.upper].into_iter().all(|bound| {
                bound.is_infinite() || lp.cols[j].violation(bound) <= MIP_PRESOLVE_TOLERANCE
            });
            if found[j] && !integer[j] && bounds.lower <= bounds.upper && is_within {
                (integer[j], self.implied[j], lp.cols[j]) = (true, true, bounds);
            }
        }
    }

    fn binarize(&mut self) {
        let (mip, digits) = binarize(&self.reduced, &self.implied);
        self.implied = digits.spread(|j, _| self.implied[j]);
        self.probed = digits.spread(|j, _| self.probed[j]);
        if !self.priorities.is_empty() {
            self.priorities = digits.spread(|j, _| self.priorities[j]);
        }
        self.origins.cols = digits.spread(|j, is_same| self.origins.cols[j].filter(|_| is_same));
        self.reduced = Arc::new(mip);
        self.steps.push(Step::Binarize(digits));
    }

    /// Probes, and applies the bounds and equations that follow. Returns whether the problem has
    /// changed.
    fn probe(&mut self, spent: u64, end: u64, watch: &mut Watch) -> Result<bool, Halt> {
        watch.check()?;
        let model = Arc::new(self.model());
        watch.check()?;
        let mut domain = Domain::new(&model, watch);
        let plan = Plan { stake: model.expected_work(spent), end, counts: &mut self.probed };
        let findings =
            probing::probe(&model, &mut domain, plan, watch).or(Err(Halt::Infeasible))?;
        watch.check()?;
        let integer_bounds =
            |j: usize| if model.is_integer(j) { domain.bounds()[j] } else { model.lp.cols[j] };
        let cols: Vec<_> = (0..model.lp.cols.len()).map(integer_bounds).collect();
        let changes = cols != model.lp.cols || !findings.equivalences.is_empty();
        drop((domain, model));
        if changes {
            let equations = findings.equivalences.iter();
            self.strengthen(cols, equations.map(|(entries, bounds)| (&entries[..], *bounds)));
        } else {
            self.findings = Some(findings);
        }
        Ok(changes)
    }

    fn merge_cliques(&mut self, watch: &mut Watch) {
        let model = self.model();
        let conflicts = self.findings.as_ref().map_or(&[][..], |findings| &findings.conflicts);
        let merger = merging::merge(&model, conflicts, watch);
        if merger.rows.is_empty() {
            return;
        }
        let kept = || (0..merger.is_dropped.len()).filter(|&i| !merger.is_dropped[i]);
        let old = kept().map(|i| (model.rows.line(i), model.lp.rows[i]));
        let new = merger.rows.iter().map(|(entries, bounds)| (&entries[..], *bounds));
        let lp = model.lp.without_rows().with_rows(old.chain(new));
        self.origins.rows = kept().map(|i| self.origins.rows[i]).collect();
        self.origins.rows.resize(lp.rows.len(), None);
        self.reduced = Arc::new(model.with_lp(lp));
    }

    /// The original point that belongs to a point of the reduced problem.
    pub fn lift(&self, x: Vec<f64>) -> Vec<f64> {
        self.steps.iter().rev().fold(x, |x, step| match step {
            Step::Presolve(postsolve) => postsolve.point(&x),
            Step::Binarize(digits) => digits.point(&x),
        })
    }

    /// The values that an original point has in the reduced problem's columns.
    pub fn project(&self, x: &[f64]) -> Vec<f64> {
        project(&self.steps, x)
    }

    /// The same for a point of the problem before the latest [`Self::reduce`].
    pub fn project_latest(&self, x: &[f64]) -> Vec<f64> {
        project(&self.steps[self.first_new_step..], x)
    }

    /// The images of the columns of the problem before the latest [`Self::reduce`].
    pub fn latest_images(&self) -> Images {
        let mut images = Images::identity(self.reduced.integer.len());
        for step in self.steps[self.first_new_step..].iter().rev() {
            match step {
                Step::Presolve(postsolve) => postsolve.express(&mut images),
                Step::Binarize(digits) => digits.express(&mut images),
            }
        }
        images
    }
}

fn project(steps: &[Step], x: &[f64]) -> Vec<f64> {
    steps.iter().fold(x.to_vec(), |x, step| match step {
        Step::Presolve(postsolve) => postsolve.project(x),
        Step::Binarize(digits) => digits.digits_of(&x),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::model::fixture::{INF, mip, optimum, random, solutions, with_counter};
    use crate::sparse::dot;

    /// The first two columns are equal, and the last is fixed.
    #[test]
    fn a_point_keeps_its_objective_on_its_way_forward_and_back() {
        let rows =
            [(-INF, [3.0, 3.0, 5.0, 4.0, 1.0], 23.0), (-INF, [7.0, 7.0, 2.0, 5.0, 0.0], 31.0)];
        let cols = std::array::from_fn(|j| if j < 4 { (0.0, 2.0, true) } else { (1.0, 1.0, true) });
        let problem = Arc::new(mip([-5.0, -5.0, -4.0, -6.0, 1.0], &rows, cols));
        let reduction = reduced(&problem);
        let reduced = reduction.project(&[1.0, 2.0, 1.0, 1.0, 1.0]);
        assert_eq!((reduced.len(), reduction.lp().objective(&reduced)), (3, -24.0));
        assert_eq!(problem.check_feasible(&reduction.lift(reduced)).unwrap().objective, -24.0);
    }

    fn reduced(problem: &Arc<Mip>) -> Reduction {
        let mut reduction = Reduction::none(Arc::clone(problem));
        let result = with_counter(|it| {
            reduction.reduce(false, (0, u64::MAX), &Options::default(), &mut it.watch)
        });
        assert!(result.is_ok());
        reduction
    }

    #[test]
    fn a_random_problem_keeps_its_optimum() {
        for seed in 0..400 {
            let problem = Arc::new(random(seed));
            let reduction = reduced(&problem);
            let lifted = reduction.lift(optimum(reduction.mip()).unwrap().values);
            let found = problem.check_feasible(&lifted).unwrap().objective;
            assert!((found - optimum(&problem).unwrap().objective).abs() < 1e-6, "seed {seed}");
        }
    }

    #[test]
    fn the_image_of_a_column_gives_its_value_in_every_lifted_solution() {
        let mut checked = 0;
        for seed in 0..100 {
            let reduction = reduced(&Arc::new(random(seed)));
            let images = reduction.latest_images();
            for point in solutions(reduction.mip()) {
                for (j, value) in reduction.lift(point.values.clone()).into_iter().enumerate() {
                    let Some((constant, terms)) = images.of(j) else { continue };
                    assert!(
                        (constant + dot(terms, &point.values) - value).abs() < 1e-6,
                        "seed {seed}"
                    );
                    checked += 1;
                }
            }
        }
        assert!(checked > 1000);
    }
}
