//! The decision whether a solve has the memory for another step.
//!
//! A *step* is the growth between two checks of the solve's `Watch`, without what the solver has
//! asked for beforehand. The next one is taken to be no larger than what setting up the problem
//! takes, than twice the largest so far, as when a vector doubles again, or than a copy of what the
//! solve holds.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use glprs_core::problem::Demand;

use super::reserve::{self, Claim};
use super::usage::{self, ACCOUNT, Refusal};
use super::{container, system};

/// The least claim. The C library and Python each take a mebibyte at a time.
const LEAST_CLAIM: usize = 2 << 20;

/// What a solve holds beyond this is a factor or a tree, which no step copies.
const MOST_COPIED: usize = 64 << 20;

/// A claim also has this part of what the solve holds, for a list of all its nodes or cuts.
const PART_OF_HELD: usize = 8;

/// The limit of `glp_mem_limit` is kept free by at most this part, since passing it does no harm.
const PART_OF_LIMIT: usize = 4;

/// A solve that holds and claims less is not worth a look at the container.
const NEGLIGIBLE_IN_CONTAINER: usize = 4 << 20;

/// What a block takes when its thread has no heap, and what glibc maps to make one.
const PAGE: usize = 4096;
const THREAD_HEAP: usize = 128 << 20;

/// How long a solve waits for a larger one to stop and give back its memory, and how often it
/// looks.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
const WAIT: Duration = Duration::from_millis(2);

static LIMIT: AtomicUsize = AtomicUsize::new(usize::MAX);

pub fn limit() -> usize {
    LIMIT.load(Relaxed)
}

pub fn set_limit(bytes: usize) {
    LIMIT.store(bytes, Relaxed);
    usage::note_change();
}

/// Whose memory has run short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortage {
    Limit,
    Container,
    System,
}

impl Shortage {
    /// Its name in `glprs._solvers.endings`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Limit => "memory limit",
            Self::Container => "container's memory",
            Self::System => "system's memory",
        }
    }
}

/// The counts at one moment: of the solve's thread, and of the threads that may work for it.
#[derive(Clone, Copy)]
struct Mark {
    bytes: isize,
    blocks: isize,
    unowned: isize,
}

impl Mark {
    /// The present counts, the greatest since the last call, and the bytes that were asked for.
    fn take() -> (Self, Self, usize) {
        ACCOUNT.with(|account| {
            let (bytes, blocks) = (account.bytes.get(), account.blocks.get());
            let now = Self { bytes, blocks, unowned: usage::unowned() };
            let (bytes, blocks) =
                (account.most_bytes.replace(bytes), account.most_blocks.replace(blocks));
            (now, Self { bytes, blocks, ..now }, account.announced.take())
        })
    }

    fn bytes_since(self, earlier: Self) -> usize {
        let own = self.bytes.wrapping_sub(earlier.bytes);
        own.saturating_add(self.unowned.wrapping_sub(earlier.unowned)).max(0) as usize
    }
}

/// The budget of one solve. It must stay in the thread that has made it.
pub struct Budget {
    demand: Demand,
    claim: Claim,
    first: Mark,
    last: Mark,
    largest_step: usize,
    most_blocks_in_step: usize,
    /// The size of the claim that the solve needs.
    need: usize,
    /// The value of [`usage::changes`] at the last review.
    reviewed: u64,
    /// Which limit is the nearer one.
    nearest: Shortage,
    shortage: Option<Shortage>,
    /// The allowance of the solve whose callback has started this one.
    outer_allowance: usize,
}

impl Budget {
    pub fn new(demand: Demand) -> Self {
        let outer_allowance = ACCOUNT.with(|account| {
            if account.solves.replace(account.solves.get() + 1) == 0 {
                account.refusal.set(None);
                account.largest_optional.set(0);
            }
            account.allowance.get()
        });
        let first = Mark::take().0;
        Self {
            demand,
            claim: Claim::new(),
            first,
            last: first,
            largest_step: 0,
            most_blocks_in_step: 0,
            need: 0,
            reviewed: 0,
            nearest: Shortage::Limit,
            shortage: None,
            outer_allowance,
        }
    }

    /// What the solve was expected to take at once.
    pub fn demand(&self) -> Demand {
        self.demand
    }

    /// Why the solve must stop, once a review or a refusal has said that it must.
    pub fn shortage(&self) -> Option<Shortage> {
        self.shortage.or_else(|| {
            ACCOUNT.with(|account| account.refusal.get()).map(|refusal| match refusal {
                Refusal::System => Shortage::System,
                Refusal::Allowance => self.nearest,
            })
        })
    }

    /// Whether the solve must stop. Unless something has changed, this takes two comparisons.
    #[inline]
    pub fn is_short(&mut self) -> bool {
        self.shortage.is_some() || (self.reviewed != usage::changes() && self.review())
    }

    /// Whether the solve must stop. If a larger one runs, it first waits for that to stop.
    #[cold]
    pub fn review(&mut self) -> bool {
        self.shortage = self.shortage();
        let mut since = None;
        while self.shortage.is_none()
            && let Err(shortage) = self.afford_step()
        {
            if self.may_wait() && since.get_or_insert_with(Instant::now).elapsed() < LONGEST_WAIT {
                usage::note_change();
                thread::sleep(WAIT);
            } else {
                self.give_up(shortage);
            }
        }
        self.shortage.is_some()
    }

    /// Stops the solve, and gives up the reserve, which the Python code on its way out may need.
    pub fn give_up(&mut self, shortage: Shortage) {
        self.shortage.get_or_insert(shortage);
        if shortage == Shortage::System {
            reserve::release_for(|| ());
        }
    }

    /// Claims the room for the next step, unless it is lacking.
    pub fn afford_step(&mut self) -> Result<(), Shortage> {
        self.reviewed = usage::changes();
        let held = self.measure();
        let step = self.demand.bytes.max(self.largest_step.saturating_mul(2));
        // A factor that the solve was free to do without must not be what stops it.
        let copied = held.saturating_sub(ACCOUNT.with(|account| account.largest_optional.get()));
        let step = step.max(copied.min(MOST_COPIED));
        let touched = step.saturating_add(held / PART_OF_HELD);
        self.need = touched.saturating_add(LEAST_CLAIM + self.pages_of_blocks());
        self.keep_limits(held, touched)?;
        if self.claim.set(self.need) { Ok(()) } else { Err(Shortage::System) }
    }

    /// Takes note of the step since the last call, and returns the bytes that the solve holds.
    fn measure(&mut self) -> usize {
        let (now, most, announced) = Mark::take();
        let step = most.bytes_since(self.last).saturating_sub(announced);
        self.largest_step = self.largest_step.max(step);
        let blocks = most.blocks.wrapping_sub(self.last.blocks).max(0) as usize;
        self.most_blocks_in_step = self.most_blocks_in_step.max(blocks);
        self.last = now;
        now.bytes_since(self.first)
    }

    /// The address space that the small blocks of a step may take besides their bytes.
    fn pages_of_blocks(&self) -> usize {
        let blocks = self.demand.blocks.max(2 * self.most_blocks_in_step);
        let bytes = blocks.saturating_mul(PAGE).min(THREAD_HEAP);
        if bytes > LEAST_CLAIM / 2 && system::blocks_may_take_pages() { bytes } else { 0 }
    }

    /// Fails unless `step` more bytes are within the limits at which no allocation fails.
    fn keep_limits(&mut self, held: usize, step: usize) -> Result<(), Shortage> {
        let (total, limit) = (usage::total().max(0) as usize, limit());
        let mut allowance = limit - step.min(limit / PART_OF_LIMIT);
        self.nearest = Shortage::Limit;
        if held.saturating_add(step) > NEGLIGIBLE_IN_CONTAINER {
            let claimed = self.claim.others().0.saturating_add(self.need);
            let left = container::ceiling(total.saturating_add(claimed)).saturating_sub(claimed);
            if left < allowance {
                (allowance, self.nearest) = (left, Shortage::Container);
            }
        }
        ACCOUNT.with(|account| account.allowance.set(allowance));
        if total <= allowance && allowance > 0 { Ok(()) } else { Err(self.nearest) }
    }

    /// Whether the other solves need more than this one on average, and can stop while it waits.
    fn may_wait(&self) -> bool {
        let (claimed, others) = self.claim.others();
        self.need.saturating_mul(others) < claimed && ACCOUNT.with(|it| it.solves.get()) == 1
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        ACCOUNT.with(|account| {
            account.solves.update(|solves| solves - 1);
            account.allowance.set(self.outer_allowance);
            account.refusal.set(None);
        });
    }
}
