//! A worker's part in a team: it posts what it has found, reads its briefings, and gives up nodes.

use std::mem::take;
use std::sync::Arc;

use super::Worker;
use crate::mip::model::Ending;
use crate::mip::search::Host;
use crate::mip::search::coordinator::Verdict;
use crate::mip::search::team::{Briefing, Lessons, Member, News, Post};
use crate::runtime::{MILLISECOND, Stop, Watch};

/// A worker who has more than so many nodes releases some in each lag, but at most once in this much
/// work, since a foreign node costs a new path and a new basis.
const KEPT_NODES: usize = 2;
const BALANCING_WORK: u64 = 4 * MILLISECOND;

/// Cheap nodes are released in batches: as many as take this much work.
const BATCH_WORK: u64 = 2 * MILLISECOND;

/// The work of taking in one observation, cut or clause.
const LESSON_WORK: usize = 10;

/// The state of a worker's exchange with its team.
#[derive(Default)]
pub(super) struct Mail {
    /// Whether the worker has tried to start a team, and how many workers its team has.
    pub has_sought_team: bool,
    pub workers: usize,
    /// The next post, apart from the outbox.
    pub post: Post,
    /// The readings of the clock from which the next exchange is due, and the next release of a
    /// node.
    next_exchange: u64,
    next_release: u64,
    releases: u64,
    /// What the latest news asks for.
    wanted: usize,
    is_restart_due: bool,
}

fn member<'h>(host: &'h mut Host) -> &'h mut Member {
    host.member.as_mut().expect("the worker is one of a team")
}

impl Worker {
    pub(super) fn join_team(&mut self, workers: usize) {
        (self.mail.workers, self.mail.wanted) = (workers, workers - 1);
        self.techniques.heuristics.divide(self.id, workers);
    }

    /// Sends the last post, and returns the link.
    pub(super) fn leave_team(&mut self, verdict: Verdict, host: &mut Host) -> Member {
        let mut member = host.member.take().expect("the worker is one of a team");
        self.outbox.verdict = Some(verdict);
        member.leave(self.take_post(), host.counter);
        member
    }

    /// Between two nodes, exchanges news and nodes with the team, or else runs an errand. Returns
    /// whether the worker has a node to process.
    pub(super) fn seek_node(&mut self, host: &mut Host) -> Result<bool, Verdict> {
        let is_waiting = !self.may_process_node();
        if is_waiting {
            self.mail.post.is_waiting = true;
            self.mail.post.unused_quota = take(&mut self.known.quota);
            self.post(host)?;
        } else if host.counter.work() < self.mail.next_exchange && self.mail.wanted == 0 {
            host.counter.watch.check()?;
            return Ok(true);
        }
        self.listen(is_waiting, host)?;
        if self.mail.is_restart_due && self.id == 0 {
            return Err(Verdict::Restart);
        }
        self.tighten_global_bounds(&mut host.counter.watch);
        self.prune();
        if self.may_process_node() {
            self.return_from_errands();
            self.release_nodes(host)?;
            self.post(host)?;
            self.mail.next_exchange = host.counter.work() + member(host).tempo.round;
        } else if is_waiting && self.tree.active_count() == 0 && self.mail.post.received == 0 {
            self.run_errand(host)?;
        }
        Ok(self.may_process_node())
    }

    fn may_process_node(&self) -> bool {
        self.tree.active_count() > 0 && self.known.quota > 0
    }

    /// Chooses the worker's next node, and gives up some of the best of the others.
    fn release_nodes(&mut self, host: &mut Host) -> Result<(), Ending> {
        let (now, others) = (host.counter.work(), self.tree.active_count() - 1);
        let is_due = now >= self.mail.next_release && others >= KEPT_NODES;
        let batch = (BATCH_WORK * self.known.nodes / self.effort.total().max(1)).max(1) as usize;
        let usual = self.known.elsewhere.active / (self.mail.workers - 1);
        let for_balance =
            if is_due { (others.saturating_sub(2 * usual) / 2).clamp(1, batch) } else { 0 };
        let count = (take(&mut self.mail.wanted) * batch).max(for_balance).min(others.div_ceil(2));
        if count > 0 {
            self.path.plunge = Some(self.select(host)?);
            self.mail.next_release = now + member(host).tempo.lag.max(BALANCING_WORK);
            self.release(count);
        }
        Ok(())
    }

    /// Puts so many waiting nodes into the next post, by turns the best by bound and by estimate.
    pub(super) fn release(&mut self, count: usize) {
        for _ in 0..count {
            self.mail.releases += 1;
            let mut waiting = self.tree.waiting(self.mail.releases % 2 == 1);
            let Some(id) = waiting.find(|&id| Some(id) != self.path.plunge) else { return };
            drop(waiting);
            self.mail.post.released.push(self.tree.export(id));
        }
    }

    /// Tells the team all that the worker has found. A lone worker does nothing.
    pub(super) fn post(&mut self, host: &mut Host) -> Result<(), Stop> {
        let Some(member) = &mut host.member else { return Ok(()) };
        // A step that a stop has cut short may have left false results.
        host.counter.watch.check()?;
        // The limit on the nodes must not end the search in the middle of the last one.
        let unfinished = self.tree.current().map_or(0, |_| take(&mut self.outbox.nodes));
        member.post(self.take_post(), host.counter);
        self.outbox.nodes = unfinished;
        Ok(())
    }

    fn take_post(&mut self) -> Post {
        let lessons = Lessons {
            observations: take(&mut self.known.pseudocosts.unshared),
            conflicts: self.node.domain.drain_new_clauses().collect(),
            cuts: take(&mut self.mail.post.lessons.cuts),
        };
        Post { outbox: self.take_outbox(), lessons, ..take(&mut self.mail.post) }
    }

    /// Reads the briefings that are due, or all up to the end of the round if it `is_waiting`. The
    /// domain gets the global bounds in them later. A lone worker does nothing.
    pub(super) fn listen(&mut self, is_waiting: bool, host: &mut Host) -> Result<(), Stop> {
        let Some(member) = &mut host.member else { return Ok(()) };
        let mut latest = None;
        for briefing in member.receive(is_waiting, &mut host.counter.watch)? {
            let Briefing { news, subtrees, quota, elsewhere, effort, nodes } = briefing;
            self.mail.post.received += subtrees.len();
            subtrees.into_iter().for_each(|subtree| self.tree.import(subtree));
            self.effort = self.own_effort().plus(effort);
            let known = &mut self.known;
            known.nodes += nodes - std::mem::replace(&mut known.foreign_nodes, nodes);
            (known.elsewhere, known.foreign_effort) = (elsewhere, effort);
            known.quota = known.quota.saturating_add(quota);
            self.learn(&news, &mut host.counter.watch);
            if let Some(best) = &news.incumbent {
                host.report_if_better(&self.instance, &best.point, &news.status);
            }
            latest = Some(news);
        }
        if let Some(news) = latest {
            (self.mail.wanted, self.mail.is_restart_due) = (news.wanted, news.is_restart_due);
            self.follow_root(&news);
            host.report_if_due(&news.status);
        }
        Ok(())
    }

    /// Takes over what the other workers have found.
    fn learn(&mut self, news: &News, watch: &mut Watch) {
        let to_beat = self.known.best().map_or(f64::INFINITY, |best| best.objective);
        if let Some(best) = news.incumbent.as_ref().filter(|it| it.point.objective < to_beat) {
            self.adopt(Arc::clone(best));
        }
        self.node.cutoff = self.node.cutoff.min(news.status.cutoff);
        self.known.extra_bounds.merge(news.status.extra_bounds);
        let global = self.node.domain.global();
        let tighter = news
            .bounds
            .iter()
            .filter(|it| global[it.col].intersection(it.bounds) != global[it.col]);
        self.known.foreign_bounds.extend(tighter);
        for (_, lessons) in news.lessons.iter().filter(|it| it.0 != self.id) {
            let Lessons { observations, cuts, conflicts } = lessons;
            observations.iter().for_each(|&it| self.known.pseudocosts.apply(it));
            cuts.iter().for_each(|cut| self.techniques.add_foreign_cut(cut));
            conflicts.iter().for_each(|clause| self.node.domain.add_clause(clause));
            watch.spend(LESSON_WORK * (observations.len() + cuts.len() + conflicts.len()));
        }
    }

    /// A helper takes over what the first worker has found at the root.
    fn follow_root(&mut self, news: &News) {
        if self.id == 0 || self.known.root.branched.is_some() {
            return;
        }
        if let (Some(implications), None) = (&news.root.implications, &self.known.root.implications)
        {
            self.techniques.begin_separation(&self.instance, Arc::clone(implications), 0);
        }
        self.known.is_tightening_due |= news.root.branched.is_some();
        self.known.root = news.root.clone();
    }
}
