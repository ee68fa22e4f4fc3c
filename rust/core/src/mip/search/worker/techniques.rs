//! A worker's separators, heuristics and branching rule, and the narrow context that each is
//! handed.

use std::sync::Arc;

use super::Worker;
use super::node::Exit;
use crate::mip::branching::{self, Brancher, Decision};
use crate::mip::cuts::{Cut, Experience, Implications, Progress, Separation};
use crate::mip::heuristics::{self, Candidate, Feedback, Heuristics, Moment, SubMip};
use crate::mip::model::{Ending, Goal, Options, Pseudocosts, Report, Row};
use crate::mip::search::{Host, Instance, Limits, RestartState, restart, run_nested};
use crate::model::frame::ObjectiveUnit;
use crate::runtime::{HasWatch, Stop, Watch};
use crate::simplex::IterationCounter;

/// The nodes of a heuristic's sub-MIP.
const SUB_MIP_NODES: u64 = 500;

/// Before a costly heuristic, a worker of a team gives up so many of its best nodes, which would
/// otherwise have to wait for it.
const NODES_LEFT_TO_OTHERS: usize = 3;

pub(super) struct Techniques {
    /// The cutting loop. It is `None` before the root has been probed, and if all cuts are off.
    separation: Option<Separation>,
    /// What has been learned of cuts before a restart, until the cutting loop takes it over.
    inherited: Experience,
    seed: u64,
    pub heuristics: Heuristics,
    pub branching: Brancher,
}

impl Techniques {
    /// The techniques that `instance` allows. `heuristics` and `cuts` are those from before a
    /// restart.
    pub fn new(
        instance: &Instance,
        seed: u64,
        heuristics: Option<Heuristics>,
        cuts: Experience,
    ) -> Self {
        let mut heuristics = heuristics
            .unwrap_or_else(|| Heuristics::new(&instance.options, instance.limits.is_nested()));
        heuristics.divide(0, 1);
        Self {
            separation: None,
            inherited: cuts,
            seed,
            heuristics,
            branching: Brancher::new(&instance.options),
        }
    }

    pub fn add_foreign_cut(&mut self, row: &Arc<Row>) {
        self.separation.iter_mut().for_each(|separation| separation.keep(Arc::clone(row)));
    }

    pub fn experience(&self) -> Experience {
        self.separation.as_ref().map(Separation::experience).unwrap_or_default()
    }

    pub fn begin_separation(
        &mut self,
        instance: &Instance,
        implications: Arc<Implications>,
        now: u64,
    ) {
        let Instance { model, options, limits, .. } = instance;
        let nested_end = limits.is_nested().then(|| now + limits.of_step(now));
        let inherited = std::mem::take(&mut self.inherited);
        self.separation =
            Some(Separation::new(model, options, self.seed, implications, inherited, nested_end));
    }
}

impl Worker {
    /// Changes the cuts, if that is due. Returns whether the relaxation must be solved again.
    pub(super) fn separate(&mut self, host: &mut Host) -> Result<bool, Exit> {
        let progress = Progress {
            nodes: self.known.nodes,
            bound: self.status().bound(),
            effort: self.own_effort(),
            first_bound: self.known.first_bound,
            is_restart_near: self.node.level == 0
                && restart::has_shrunk_at_root(
                    &self.instance,
                    self.node.domain.bounds(),
                    self.effort,
                ),
        };
        let Some(separation) = &mut self.techniques.separation else { return Ok(false) };
        if self.node.level == 0 {
            self.node.domain.make_global();
        }
        let Some(exchange) = separation.next(&mut self.node, progress, &mut host.counter.watch)
        else {
            return Ok(false);
        };
        self.check_cuts(&exchange.cuts);
        let is_new: Vec<bool> = exchange.cuts.iter().map(|cut| cut.separator.is_some()).collect();
        let rows = exchange.cuts.into_iter().map(|cut| cut.row).collect();
        self.change_rows(|k| !exchange.is_dropped[k], rows);
        if host.is_alone() {
            host.report_if_due(&self.status());
        } else if self.node.level > 0 {
            let added = self.node.relaxation.added().iter().rev().zip(is_new.iter().rev());
            self.mail
                .post
                .lessons
                .cuts
                .extend(added.filter(|cut| *cut.1).map(|cut| Arc::clone(cut.0)));
        }
        host.counter.watch.check()?;
        self.check_gap(host)?;
        Ok(true)
    }

    /// A round of cuts at the root, outside the schedule.
    pub(super) fn separate_now(&mut self, watch: &mut Watch) -> Vec<Arc<Row>> {
        let Some(separation) = &mut self.techniques.separation else { return Vec::new() };
        self.node.domain.make_global();
        let cuts = separation.separate(&mut self.node, watch);
        self.check_cuts(&cuts);
        cuts.into_iter().map(|cut| cut.row).collect()
    }

    fn check_cuts(&self, cuts: &[Cut]) {
        let Some(debug) = &self.instance.debug_solution else { return };
        for cut in cuts {
            let separator = cut.separator.unwrap_or("a cut from the pool");
            debug.check_cut(self.known.best(), &cut.row, separator);
        }
    }

    /// Runs the heuristics that are due at this `moment`, and submits their points.
    pub(super) fn run_heuristics(&mut self, moment: Moment, host: &mut Host) -> Result<(), Ending> {
        let has_incumbent = self.known.incumbent.is_some();
        let share_done = 1.0 - self.tree.share_open() - self.known.elsewhere.share_open;
        self.techniques.heuristics.pay(self.effort, self.node.cutoff, has_incumbent, share_done);
        for place in 0..self.techniques.heuristics.count() {
            while let Some(allowance) =
                self.techniques.heuristics.allowance(place, moment, self.effort)
                && self.run_heuristic(place, allowance, host)? == Some(true)
            {}
        }
        Ok(())
    }

    /// Runs the first costly heuristic that is due. Returns whether there was one.
    pub(super) fn run_due_heuristic(&mut self, host: &mut Host) -> Result<bool, Ending> {
        for place in 0..self.techniques.heuristics.count() {
            if let Some(allowance) =
                self.techniques.heuristics.allowance(place, Moment::BeforeBranching, self.effort)
                && self.run_heuristic(place, allowance, host)?.is_some()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Runs a heuristic on idle work. Returns whether one applied.
    pub(super) fn try_heuristic(&mut self, host: &mut Host) -> Result<bool, Ending> {
        let start = host.counter.work();
        for (place, allowance) in self.techniques.heuristics.for_idle_work(self.id, self.effort) {
            if self.may_be_away(allowance, host)
                && self.run_heuristic(place, allowance, host)?.is_some()
            {
                self.techniques.heuristics.waive_charge(place, host.counter.work() - start);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Runs the heuristic at `place` in the order of running, and returns whether it wants to run
    /// again; `None` if it does not apply.
    fn run_heuristic(
        &mut self,
        place: usize,
        allowance: u64,
        host: &mut Host,
    ) -> Result<Option<bool>, Ending> {
        if !host.is_alone() && self.techniques.heuristics.has_budget(place) {
            if self.in_context(host, |heuristics, context| heuristics.applies(place, context)) {
                self.release(NODES_LEFT_TO_OTHERS);
                self.post(host)?;
                self.listen(false, host)?;
            } else {
                return Ok(None);
            }
        }
        let allowance = allowance.min(self.instance.limits.of_step(host.counter.work()));
        let (status, before) = (self.status(), host.counter.work());
        let name = self.techniques.heuristics.name(place);
        let run = self.in_context(host, |heuristics, context| {
            heuristics.applies(place, context).then(|| {
                context.measure(name, |context| {
                    let found = heuristics.run(place, context, allowance);
                    context.node.domain.charge(&mut context.counter.watch);
                    found.map(|found| found.map(|it| completed(it, context)))
                })
            })
        });
        let Some(point) = run.transpose()? else { return Ok(None) };
        point.map(|x| self.submit(&x, name, host)).transpose()?;
        let (cutoff, gap) = (self.node.cutoff, status.cutoff - status.bound());
        let closed =
            if gap.is_finite() && gap > 0.0 { (status.cutoff - cutoff) / gap } else { 1.0 };
        let feedback = Feedback { has_improved: cutoff < status.cutoff, cutoff, closed };
        let spent = host.counter.work() - before;
        Ok(Some(self.techniques.heuristics.note_result(place, spent, feedback)))
    }

    /// Does `work` with the heuristics, in the context of the node.
    fn in_context<T>(
        &mut self,
        host: &mut Host,
        work: impl FnOnce(&mut Heuristics, &mut heuristics::Context) -> T,
    ) -> T {
        let status = self.status();
        let lazy: Vec<Arc<Row>> = self.lazy_rows().cloned().collect();
        let Self { instance, node, known, techniques: Techniques { heuristics, .. }, .. } = self;
        let solver = |mut sub_mip: SubMip, counter: &mut IterationCounter| {
            if !lazy.is_empty() {
                let rows = lazy.iter().map(|row| (&row.entries[..], row.bounds));
                sub_mip.mip.lp = sub_mip.mip.lp.with_rows(rows);
                sub_mip.warm_start.add_rows(sub_mip.mip.lp.rows.len());
            }
            solve_sub_mip(instance, &known.pseudocosts, status.rounded_bound(), sub_mip, counter)
        };
        let solutions = known.incumbent.iter().chain(known.earlier.iter().rev());
        let solutions: Vec<&[f64]> = solutions.map(|it| &it.reduced[..]).collect();
        let mut context = heuristics::Context {
            node,
            solutions: &solutions,
            bound: status.bound(),
            first_bound: known.first_bound,
            nodes: known.nodes,
            pseudocosts: &known.pseudocosts,
            effort: self.effort,
            random: &mut self.random,
            counter: host.counter,
            sub_mip_solver: &solver,
        };
        work(heuristics, &mut context)
    }

    pub(super) fn ask_branching_rule(&mut self, host: &mut Host) -> Result<Decision, Stop> {
        host.counter.measure(self.techniques.branching.name, |counter| {
            self.techniques.branching.decide(&mut branching::Context {
                node: &mut self.node,
                pseudocosts: &mut self.known.pseudocosts,
                effort: &mut self.effort,
                nodes: self.known.nodes,
                is_nested: self.instance.limits.is_nested(),
                counter,
            })
        })
    }
}

/// The point of `candidate`, with its continuous columns solved for the objective if it asks for
/// that.
fn completed(candidate: Candidate, context: &mut heuristics::Context) -> Vec<f64> {
    let model = &context.node.model;
    let is_due = candidate.needs_completion && model.has_continuous();
    let point =
        is_due.then(|| model.plain().complete(&candidate.values, context.counter)).flatten();
    point.map_or(candidate.values, |point| point.values)
}

/// Searches the `sub_mip` of a heuristic. It may end once it closes the gap to the outer search's
/// `bound`.
fn solve_sub_mip(
    instance: &Instance,
    pseudocosts: &Pseudocosts,
    bound: f64,
    sub_mip: SubMip,
    counter: &mut IterationCounter,
) -> Report {
    let SubMip { mip, cutoff, warm_start, work } = sub_mip;
    let goal = match cutoff {
        Some(_) => instance.limits.goal.for_heuristic(bound),
        None => Goal::new(&mip.lp, ObjectiveUnit::default(), &Options::default()),
    };
    let limits = Limits {
        goal,
        cutoff: cutoff.unwrap_or(f64::INFINITY),
        nodes: SUB_MIP_NODES,
        work: counter.work() + work,
        may_change_basis: false,
    };
    let state = RestartState {
        warm_start: Some(warm_start),
        pseudocosts: pseudocosts.clone(),
        ..RestartState::default()
    };
    run_nested(
        mip,
        state,
        &Options { pump: false, ..instance.options.for_subproblem() },
        limits,
        counter,
    )
}
