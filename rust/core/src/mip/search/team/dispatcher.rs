//! The merge of a team's posts after each round.
//!
//! Each worker keeps its own subtrees. Now and then it releases one of its best nodes, which goes
//! to some other worker, so that all work on about equally good nodes (Karp and Zhang, "Randomized
//! parallel algorithms for backtrack search and branch-and-bound computation", 1993). While workers
//! are *hungry*, which means without nodes, the others release more.

use std::collections::VecDeque;
use std::sync::Arc;

use super::messages::{Briefing, Lessons, News, Post};
use crate::mip::model::Effort;
use crate::mip::search::coordinator::{Coordinator, Verdict};
use crate::mip::search::tree::{Restriction, Subtree, TreeSummary};
use crate::runtime::{MILLISECOND, Merge, Statistics, Tempo};

/// The lag is the work since a worker was last hungry divided by `LAG_DIVISOR`, within `LAG_RANGE`.
/// A long lag spares workers the wait for a slower one, and a short one soon gives nodes to a
/// hungry worker.
const LAG_DIVISOR: u64 = 16;
const LAG_RANGE: (u64, u64) = (MILLISECOND, 150 * MILLISECOND);

/// A round is the lag divided by `ROUND_DIVISOR`, within `ROUND_RANGE`. Each round costs a merge.
const ROUND_DIVISOR: u64 = 8;
const ROUND_RANGE: (u64, u64) = (MILLISECOND / 2, 4 * MILLISECOND);

/// For threads that start however small the work, a round is shorter by this factor.
const EAGER_FACTOR: u64 = 50;

/// What the dispatcher knows of a worker.
#[derive(Default)]
struct WorkerState {
    /// Its part of the tree at its latest post, and the nodes that were on their way to it then or
    /// have been sent since.
    tree: TreeSummary,
    sent: VecDeque<TreeSummary>,
    effort: Effort,
    nodes: u64,
    /// The nodes that it may still process.
    quota: u64,
    /// Whether it has posted in the present round, and whether it waits for the end of that.
    has_posted: bool,
    is_waiting: bool,
    /// The nodes for its next briefing.
    subtrees: Vec<Subtree>,
}

impl WorkerState {
    fn part(&self) -> TreeSummary {
        self.tree.plus(self.sent.iter().copied().sum())
    }

    fn is_hungry(&self) -> bool {
        self.tree.active == 0 && self.sent.is_empty()
    }

    fn give(&mut self, subtree: Subtree) {
        self.sent.push_back(subtree.summary());
        self.subtrees.push(subtree);
    }
}

pub(in crate::mip::search) struct Dispatcher {
    pub coordinator: Coordinator,
    pub verdict: Option<Verdict>,
    pub statistics: Statistics,
    pub iterations: u64,
    workers: Vec<WorkerState>,
    /// The nodes that no worker has, each with the worker that has released it.
    open: Vec<(usize, Subtree)>,
    /// What the next news will have.
    bounds: Vec<Restriction>,
    lessons: Vec<(usize, Lessons)>,
    is_restart_due: bool,
    /// The time at which a worker was last hungry after the root had branched.
    hungry_at: u64,
    is_eager: bool,
}

impl Dispatcher {
    /// The dispatcher of `count` workers, of which the first has had the tree to itself.
    pub fn new(coordinator: Coordinator, count: usize, is_eager: bool) -> Self {
        let mut workers = Vec::from_iter((0..count).map(|_| WorkerState::default()));
        let Coordinator { instance, shared, tree, effort } = &coordinator;
        workers[0] = WorkerState {
            tree: *tree,
            effort: *effort,
            nodes: shared.nodes,
            ..WorkerState::default()
        };
        let is_tightened = |&col: &usize| {
            instance.model.is_integer(col) && shared.bounds[col] != instance.model.lp.cols[col]
        };
        let tightened = (0..shared.bounds.len()).filter(is_tightened);
        Self {
            bounds: tightened.map(|col| Restriction { col, bounds: shared.bounds[col] }).collect(),
            coordinator,
            verdict: None,
            statistics: Statistics::default(),
            iterations: 0,
            workers,
            open: Vec::new(),
            lessons: Vec::new(),
            is_restart_due: false,
            hungry_at: 0,
            is_eager,
        }
    }

    /// Lets the first worker keep its part of a `quota` of nodes. Returns that part.
    pub fn share_quota(&mut self, quota: u64, unposted_nodes: u64) -> u64 {
        let part = quota.div_ceil(self.workers.len() as u64);
        self.workers[0].quota = part + unposted_nodes;
        part
    }

    /// The tempo when the clocks read `now`.
    pub fn tempo(&self, now: u64) -> Tempo {
        let lag = ((now - self.hungry_at) / LAG_DIVISOR).clamp(LAG_RANGE.0, LAG_RANGE.1);
        let round = (lag / ROUND_DIVISOR).clamp(ROUND_RANGE.0, ROUND_RANGE.1);
        let divisor = if self.is_eager && lag == LAG_RANGE.0 { EAGER_FACTOR } else { 1 };
        Tempo { round: round / divisor, lag: lag / divisor }
    }

    /// Merges `posts` into the shared state. Returns the first verdict among them, but a restart
    /// only if there is no other.
    pub fn merge_posts(&mut self, posts: Vec<(usize, Post)>) -> Option<Verdict> {
        let verdicts = posts.iter().filter_map(|(_, post)| post.outbox.verdict);
        let verdict = verdicts.min_by_key(|&verdict| verdict == Verdict::Restart);
        self.workers
            .iter_mut()
            .for_each(|worker| (worker.has_posted, worker.is_waiting) = (false, false));
        let Coordinator { instance, shared, tree, effort } = &mut self.coordinator;
        for (id, post) in posts {
            let (worker, outbox) = (&mut self.workers[id], post.outbox);
            (worker.tree, worker.effort) = (outbox.tree, outbox.effort);
            (worker.has_posted, worker.is_waiting) = (true, post.is_waiting);
            worker.sent.drain(..post.received);
            worker.nodes += outbox.nodes;
            worker.quota = worker.quota.saturating_sub(outbox.nodes + post.unused_quota);
            self.bounds.extend(shared.merge(outbox, instance));
            self.open.extend(post.released.into_iter().map(|subtree| (id, subtree)));
            self.lessons.push((id, post.lessons));
            self.iterations += post.iterations;
            self.statistics.absorb(&post.records);
        }
        self.open.retain(|(_, subtree)| subtree.bound() <= shared.cutoff);
        let parts = self.workers.iter().map(WorkerState::part);
        *tree = parts.chain(self.open.iter().map(|(_, subtree)| subtree.summary())).sum();
        *effort =
            self.workers.iter().map(|worker| worker.effort).fold(Effort::default(), Effort::plus);
        verdict
    }

    /// Gives the open nodes, the best first, to the hungry workers that wait. One node stays for
    /// each hungry worker that is on an errand. The rest go to workers that have just posted, first
    /// to those with few nodes. Returns how many nodes are lacking.
    fn hand_out_nodes(&mut self, now: u64) -> usize {
        let Self { workers, open, .. } = self;
        open.sort_by(|a, b| b.1.bound().total_cmp(&a.1.bound()));
        let count_hungry =
            |workers: &[WorkerState]| workers.iter().filter(|it| it.is_hungry()).count();
        let turns = open.len().div_ceil(count_hungry(workers).max(1));
        let mut waiting =
            Vec::from_iter(workers.iter_mut().filter(|it| it.is_waiting && it.is_hungry()));
        for k in 0..(turns * waiting.len()).min(open.len()) {
            let place = k % waiting.len();
            waiting[place].give(open.pop().expect("it has been counted").1);
        }
        let has_waited = !waiting.is_empty();
        let (count, hungry) = (workers.len(), count_hungry(workers));
        let (most_each, mut order) = (open.len().div_ceil(count), Vec::from_iter(0..count));
        order.sort_by_key(|&id| workers[id].tree.active + workers[id].sent.len());
        for id in order {
            let takes = workers[id].has_posted && !workers[id].is_hungry();
            for _ in 0..if takes { most_each } else { 0 } {
                // A worker gets its own nodes back only if they pile up.
                let spare = open.len().saturating_sub(hungry);
                let suits = |node: &(usize, Subtree)| spare > 0 && (node.0 != id || spare > count);
                let Some(place) = open.iter().rposition(suits) else { break };
                workers[id].give(open.remove(place).1);
            }
        }
        let lacking = hungry.saturating_sub(open.len());
        if (lacking > 0 || has_waited) && self.coordinator.shared.root.branched.is_some() {
            self.hungry_at = now;
        }
        lacking
    }

    /// Gives worker `id` a part of the nodes that the limit leaves, if it has nodes and no quota.
    fn grant_quota(&mut self, id: usize) -> u64 {
        if self.workers[id].quota > 0 || self.workers[id].is_hungry() {
            return 0;
        }
        let Coordinator { instance, shared, .. } = &self.coordinator;
        let left = instance.node_limit().saturating_sub(shared.nodes);
        let free = self.workers.iter().fold(left, |left, worker| left.saturating_sub(worker.quota));
        self.workers[id].quota = free.div_ceil(self.workers.len() as u64);
        self.workers[id].quota
    }

    fn brief(&mut self, now: u64, mut send: impl FnMut(usize, Briefing)) {
        let lacking = self.hand_out_nodes(now);
        let busy = self.workers.iter().filter(|worker| !worker.is_hungry()).count();
        let news = Arc::new(News {
            status: self.coordinator.status(),
            incumbent: self.coordinator.shared.incumbent.clone(),
            root: self.coordinator.shared.root.clone(),
            iterations: self.iterations,
            tempo: self.tempo(now),
            wanted: lacking.div_ceil(busy.max(1)),
            is_restart_due: self.is_restart_due,
            bounds: std::mem::take(&mut self.bounds),
            lessons: std::mem::take(&mut self.lessons),
        });
        let parts = Vec::from_iter(self.workers.iter().map(WorkerState::part));
        let open: TreeSummary = self.open.iter().map(|(_, subtree)| subtree.summary()).sum();
        for id in 0..self.workers.len() {
            let quota = self.grant_quota(id);
            let (others, worker) =
                (parts[..id].iter().chain(&parts[id + 1..]), &mut self.workers[id]);
            send(
                id,
                Briefing {
                    news: Arc::clone(&news),
                    subtrees: std::mem::take(&mut worker.subtrees),
                    quota,
                    elsewhere: open.plus(others.copied().sum()),
                    effort: self.coordinator.effort.minus(worker.effort),
                    nodes: self.coordinator.shared.nodes - worker.nodes,
                },
            );
        }
    }
}

impl Merge for Dispatcher {
    type Post = Post;
    type Briefing = Briefing;

    fn merge(
        &mut self,
        end: u64,
        posts: Vec<(usize, Post)>,
        send: impl FnMut(usize, Briefing),
    ) -> Option<Tempo> {
        if posts.is_empty() {
            return Some(self.tempo(end));
        }
        let posted = self.merge_posts(posts);
        let own = self.coordinator.check_going_on(self.workers.len(), end).err();
        // A restart needs what the first worker has learned, so it waits for that worker's consent.
        self.is_restart_due |= own == Some(Verdict::Restart);
        let ends = |verdict: &Verdict| *verdict != Verdict::Restart;
        self.verdict = posted.filter(ends).or(own.filter(ends)).or(posted);
        self.verdict.is_none().then(|| {
            self.brief(end, send);
            self.tempo(end)
        })
    }
}
