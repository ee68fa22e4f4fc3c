//! The search for a basis that proves optimality, infeasibility or unboundedness.
//!
//! A *proposal* is a basis that a floating-point solve has reached; a *pivot* is one step of the
//! primal two-phase method in exact arithmetic. Proposals come first. When they fail to give a
//! proof, the runs of pivots between them double in length, so the search ends whenever the exact
//! method alone would.

use std::time::Duration;

use dashu_ratio::Relaxed;

use super::{Claim, Request, proposal};
use crate::exact::{Data, Vertex, nearest_double};
use crate::lp::{Ending, Start};
use crate::model::{Bounds, Lp, Status};
use crate::runtime::{Event, Method, Progress, Stop, Watch};

/// The most proposals in a row without an exact pivot, as long as each changes the basis.
const MAX_PROPOSALS_IN_A_ROW: u32 = 8;

/// After this many pivots in a row without a gain, Bland's rule (1977) rules out a cycle.
const MAX_DEGENERATE_PIVOTS: u64 = 10;

/// What a proposal costs besides its iterations, for each row, column and nonzero.
const PROPOSAL_WORK: usize = 100;

/// The time between two progress lines. An exact pivot can be so slow that a count would not do.
const REPORT_INTERVAL: Duration = Duration::from_secs(1);

/// A proved ending, with the variable that shows it.
pub(super) type ProvedEnding = (Ending, Option<usize>);

pub(super) struct Search<'a, 'w> {
    lp: &'a Lp,
    data: &'a Data,
    /// The start, as long as a floating-point solve of the problem itself from there may help: not
    /// after such a solve, nor if an earlier solve has ended there.
    start: Option<Start<'a>>,
    pub watch: &'a mut Watch<'w>,
    limit: u64,
    pub iterations: u64,
    /// The last basis whose solution is known.
    pub vertex: Vertex<'a>,
    /// A later basis, if the search was stopped before it had its solution.
    pub unsolved: Option<Vec<Status>>,
    /// What a floating-point solve has concluded at the vertex.
    claim: Option<Claim>,
    /// Whether a proof of infeasibility has nearly held, so that proposals should minimize the
    /// violations.
    seeks_feasibility: bool,
    proposals: u32,
    pivots_due: u64,
    stalled: u64,
    /// The time and the iteration of the last report.
    reported: Option<(Duration, u64)>,
}

impl<'a, 'w> Search<'a, 'w> {
    pub fn new(
        lp: &'a Lp,
        vertex: Vertex<'a>,
        request: &Request<'a>,
        watch: &'a mut Watch<'w>,
    ) -> Self {
        Self {
            lp,
            data: vertex.data,
            start: request.claim.is_none().then_some(request.start),
            watch,
            limit: request.iteration_limit,
            iterations: 0,
            vertex,
            unsolved: None,
            claim: request.claim,
            seeks_feasibility: false,
            proposals: 0,
            pivots_due: 0,
            stalled: 0,
            reported: None,
        }
    }

    pub fn run(&mut self) -> Result<ProvedEnding, Stop> {
        let proved = loop {
            if self.reported.is_none_or(|(at, _)| self.watch.elapsed() >= at + REPORT_INTERVAL) {
                self.report();
            }
            if let Some(proved) = self.advance().transpose() {
                break proved;
            }
        };
        if self.unsolved.is_none() && self.reported.is_none_or(|(_, k)| k != self.iterations) {
            self.report();
        }
        proved
    }

    /// Proves an ending at the vertex, or tries to leave it.
    fn advance(&mut self) -> Result<Option<ProvedEnding>, Stop> {
        if self.vertex.is_feasible() && self.vertex.is_dual_feasible() {
            return Ok(Some((Ending::Optimal, None)));
        }
        let claim = self.claim.take();
        if let Some(proved) = self.prove_by_one_variable(claim)? {
            return Ok(Some(proved));
        }
        let must_pivot = self.pivots_due > 0 || self.iterations >= self.limit;
        let is_called_infeasible = matches!(claim, Some(Claim::Infeasible(_)));
        self.seeks_feasibility &= !self.vertex.is_feasible();
        let mut violation_duals = None;
        if (must_pivot || is_called_infeasible || self.seeks_feasibility)
            && !self.vertex.is_feasible()
        {
            let duals = self.vertex.violation_duals(&self.vertex.violations, self.watch)?;
            if self.vertex.improving(&duals).next().is_none() {
                return Ok(Some((Ending::Infeasible, None)));
            }
            // Presolve names no variable, and leaves a basis that is far from any proof. The dual
            // method, with the true costs, is the shorter way from there.
            self.seeks_feasibility |= matches!(claim, Some(Claim::Infeasible(Some(_))));
            violation_duals = (must_pivot || self.seeks_feasibility).then_some(duals);
        }
        if must_pivot {
            return self.pivot(violation_duals.as_deref());
        }
        self.follow_proposal(violation_duals.as_deref()).map(|()| None)
    }

    /// Tries the row or the edge that `claim` names.
    fn prove_by_one_variable(
        &mut self,
        claim: Option<Claim>,
    ) -> Result<Option<ProvedEnding>, Stop> {
        let (vertex, watch) = (&self.vertex, &mut *self.watch);
        match claim {
            Some(Claim::Infeasible(Some(variable))) => {
                let named = self.data.index(variable);
                if let Some(&violation) = vertex.violations.iter().find(|v| Some(v.0) == named)
                    && vertex.improving(&vertex.violation_duals(&[violation], watch)?).count() == 0
                {
                    return Ok(Some((Ending::Infeasible, named)));
                }
            }
            Some(Claim::Unbounded(variable)) if vertex.is_feasible() => {
                let named = self.data.index(variable);
                if let Some(k) = vertex.improving(&vertex.duals).find(|&k| Some(k) == named)
                    && vertex.block(k, &vertex.duals[k], watch)?.is_none()
                {
                    return Ok(Some((Ending::Unbounded, named)));
                }
            }
            _ => {}
        }
        Ok(None)
    }

    /// Solves in floating point from the vertex, and moves to the basis at which that ends.
    fn follow_proposal(&mut self, violation_duals: Option<&[Relaxed]>) -> Result<(), Stop> {
        let (limit, watch) = (self.limit - self.iterations, &mut *self.watch);
        let is_plain =
            |_: &Start| violation_duals.is_none() && proposal::is_visibly_wrong(&self.vertex);
        let start = self.start.take().filter(is_plain);
        let proposed = match start {
            Some(start) => proposal::plain(self.lp, start, limit, watch),
            None => proposal::magnified(self.lp, &self.vertex, violation_duals, limit, watch)?,
        };
        let mut has_moved = false;
        if let Some(proposal) = proposed {
            self.watch.spend(self.lp.size() * (PROPOSAL_WORK + proposal.iterations as usize));
            self.iterations += proposal.iterations;
            self.claim = proposal.claim;
            self.seeks_feasibility |=
                start.is_none() && matches!(self.claim, Some(Claim::Infeasible(_)));
            has_moved = self.move_to(proposal.basis)?;
        }
        self.proposals += 1;
        self.pivots_due = match self.proposals.checked_sub(MAX_PROPOSALS_IN_A_ROW) {
            Some(excess) => 2u64.saturating_pow(excess),
            None => u64::from(!has_moved),
        };
        Ok(())
    }

    /// One exact iteration: of phase 1 with `violation_duals`, otherwise of phase 2.
    fn pivot(&mut self, violation_duals: Option<&[Relaxed]>) -> Result<Option<ProvedEnding>, Stop> {
        let vertex = &self.vertex;
        let duals = violation_duals.unwrap_or(&vertex.duals);
        let entering = if self.stalled < MAX_DEGENERATE_PIVOTS {
            vertex.most_improving(duals)
        } else {
            vertex.improving(duals).next()
        };
        let entering = entering.expect("without an improving variable there is a proof");
        // In phase 1 something always blocks, since some violation shrinks.
        let Some(block) = vertex.block(entering, &duals[entering], self.watch)? else {
            return Ok(Some((Ending::Unbounded, Some(entering))));
        };
        if self.iterations >= self.limit {
            return Err(Stop::IterationLimit);
        }
        let mut basis = vertex.basis.clone();
        basis[entering] = Status::Basic;
        basis[block.variable] = block.bound;
        self.iterations += 1;
        self.pivots_due -= 1;
        self.stalled = if block.step.is_zero() { self.stalled + 1 } else { 0 };
        let has_moved = self.move_to(basis)?;
        debug_assert!(has_moved, "a nonzero pivot keeps the basis nonsingular");
        Ok(None)
    }

    fn bounds(&self) -> impl Iterator<Item = Bounds> {
        self.lp.rows.iter().chain(&self.lp.cols).copied()
    }

    /// Makes `basis` the vertex, unless it is the same or singular. Returns whether it did.
    fn move_to(&mut self, mut basis: Vec<Status>) -> Result<bool, Stop> {
        basis.iter_mut().zip(self.bounds()).for_each(|(status, b)| *status = status.fitted(b));
        if basis == self.vertex.basis {
            return self.watch.check().map(|()| false);
        }
        match Vertex::new(self.data, &basis, self.watch) {
            Ok(vertex) => Ok(vertex.map(|vertex| self.vertex = vertex).is_some()),
            Err(stop) => {
                self.unsolved = Some(basis);
                Err(stop)
            }
        }
    }

    fn report(&mut self) {
        let vertex = &self.vertex;
        let fixed = self.bounds().zip(&vertex.basis).filter(|(bounds, _)| bounds.is_fixed());
        let progress = Progress {
            iteration: self.iterations,
            method: Method::Primal,
            optimizing: vertex.is_feasible(),
            objective: Some(nearest_double(&vertex.objective)),
            infeasibility: vertex.shortfalls().fold(0.0, |sum, g| sum + nearest_double(&g).abs()),
            fixed_basics: fixed.filter(|&(_, &status)| status == Status::Basic).count(),
        };
        self.watch.report(Event::Iteration(progress));
        self.reported = Some((self.watch.elapsed(), self.iterations));
    }
}
