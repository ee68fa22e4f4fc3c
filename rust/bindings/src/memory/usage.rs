//! What is allocated: in the whole process, and by the thread of each solve.
//!
//! An allocation changes one of many counters, which the address of its thread's stack picks. So
//! threads seldom share a cache line, and no thread-local storage is looked up, which is slow in a
//! shared library. A counter that has moved far enough is emptied into the totals.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicIsize, AtomicU64};

/// A counter holds the blocks above this many bits of bytes, so that one addition changes both.
const BYTE_BITS: u32 = 48;

/// A counter is emptied when it has moved this far in either direction.
const BATCH_BYTES: u64 = 1 << 15;
const BATCH_BLOCKS: u64 = 1 << 8;

/// An empty counter, and the bits that can be set while it is within a batch of that.
const EMPTY: u64 = BATCH_BLOCKS << BYTE_BITS | BATCH_BYTES;
const WITHIN_BATCH: u64 = (2 * BATCH_BLOCKS - 1) << BYTE_BITS | (2 * BATCH_BYTES - 1);

/// A thread's stack has two mebibytes or more on most systems. Threads that share a counter all the
/// same lose only time.
const STACK_BITS: u32 = 21;

#[repr(align(128))]
struct Counter(AtomicU64);

static COUNTERS: [Counter; 256] = [const { Counter(AtomicU64::new(EMPTY)) }; 256];

struct Total {
    now: AtomicIsize,
    peak: AtomicIsize,
}

impl Total {
    const fn new() -> Self {
        Self { now: AtomicIsize::new(0), peak: AtomicIsize::new(0) }
    }

    fn add(&self, change: isize) {
        let now = self.now.fetch_add(change, Relaxed) + change;
        if now > self.peak.load(Relaxed) {
            self.peak.fetch_max(now, Relaxed);
        }
    }
}

static BLOCKS: Total = Total::new();
static BYTES: Total = Total::new();

/// The bytes of the threads that keep no budget of their own, such as those that share a factorization.
static UNOWNED_BYTES: AtomicIsize = AtomicIsize::new(0);

static CHANGES: AtomicU64 = AtomicU64::new(0);

/// Who has refused memory that was vital.
#[derive(Clone, Copy, PartialEq)]
pub enum Refusal {
    System,
    Allowance,
}

/// What a thread has done during its solves. A callback's solve runs inside another.
pub struct Account {
    pub solves: Cell<u32>,
    pub bytes: Cell<isize>,
    pub blocks: Cell<isize>,
    /// The greatest values of those two since the last review of the budget.
    pub most_bytes: Cell<isize>,
    pub most_blocks: Cell<isize>,
    /// The bytes that trials have been granted since then.
    pub announced: Cell<usize>,
    /// The most bytes that the solve has been granted for something that it could do without.
    pub largest_optional: Cell<usize>,
    /// The total of the process up to which trials are granted.
    pub allowance: Cell<usize>,
    pub refusal: Cell<Option<Refusal>>,
}

thread_local! {
    // It has no destructor, so the allocator may use it at any time.
    pub static ACCOUNT: Account = const {
        Account {
            solves: Cell::new(0),
            bytes: Cell::new(0),
            blocks: Cell::new(0),
            most_bytes: Cell::new(0),
            most_blocks: Cell::new(0),
            announced: Cell::new(0),
            largest_optional: Cell::new(0),
            allowance: Cell::new(usize::MAX),
            refusal: Cell::new(None),
        }
    };
}

/// Counts a change of what is allocated.
#[inline(always)]
pub fn record(blocks: isize, bytes: isize) {
    let local = std::mem::MaybeUninit::<u8>::uninit();
    let counter = &COUNTERS[(local.as_ptr().addr() >> STACK_BITS) % COUNTERS.len()];
    let change = ((blocks as u64) << BYTE_BITS).wrapping_add(bytes as u64);
    if counter.0.fetch_add(change, Relaxed).wrapping_add(change) & !WITHIN_BATCH != 0 {
        flush(counter);
    }
}

/// The blocks and the bytes in a counter.
fn decode(counter: u64) -> (isize, isize) {
    let both = counter.wrapping_sub(EMPTY) as i64;
    let bytes = both << (u64::BITS - BYTE_BITS) >> (u64::BITS - BYTE_BITS);
    (((both - bytes) >> BYTE_BITS) as isize, bytes as isize)
}

#[cold]
#[inline(never)]
fn flush(counter: &Counter) {
    let (blocks, bytes) = decode(counter.0.swap(EMPTY, Relaxed));
    BLOCKS.add(blocks);
    BYTES.add(bytes);
    note_change();
    ACCOUNT.with(|account| {
        if account.solves.get() == 0 {
            UNOWNED_BYTES.fetch_add(bytes, Relaxed);
            return;
        }
        account.bytes.update(|old| old.wrapping_add(bytes));
        account.blocks.update(|old| old.wrapping_add(blocks));
        account.most_bytes.update(|most| most.max(account.bytes.get()));
        account.most_blocks.update(|most| most.max(account.blocks.get()));
    });
}

/// Has every solve review its budget at its next check.
pub fn note_change() {
    CHANGES.fetch_add(1, Relaxed);
}

/// A number that stays the same for as long as no budget needs a review.
#[inline]
pub fn changes() -> u64 {
    CHANGES.load(Relaxed)
}

/// The bytes of the process, within a batch for each thread.
pub fn total() -> isize {
    BYTES.now.load(Relaxed)
}

pub fn unowned() -> isize {
    UNOWNED_BYTES.load(Relaxed)
}

/// The blocks and their peak, and the bytes and their peak. A peak is true to within a batch.
pub fn report() -> [usize; 4] {
    let pending = COUNTERS.iter().map(|counter| decode(counter.0.load(Relaxed)));
    let (blocks, bytes) = pending.fold((0, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    let with_peak = |total: &Total, pending: isize| {
        let now = (total.now.load(Relaxed) + pending).max(0);
        (now as usize, total.peak.fetch_max(now, Relaxed).max(now) as usize)
    };
    let (blocks, bytes) = (with_peak(&BLOCKS, blocks), with_peak(&BYTES, bytes));
    [blocks.0, blocks.1, bytes.0, bytes.1]
}

/// Whether the limits of this thread's solve leave room for `bytes` more.
pub fn allows(bytes: usize) -> bool {
    bytes == 0 || bytes.saturating_add_signed(total()) <= ACCOUNT.with(|it| it.allowance.get())
}

/// Notes that this thread has asked for `bytes`, so that their allocation comes as no surprise.
pub fn announce(bytes: usize, is_optional: bool) {
    ACCOUNT.with(|account| {
        account.announced.update(|old| old.saturating_add(bytes));
        if is_optional {
            account.largest_optional.update(|largest| largest.max(bytes));
        }
    });
}

/// Notes that this thread has not got memory that was vital.
pub fn refuse(refusal: Refusal) {
    ACCOUNT.with(|account| account.refusal.set(Some(refusal)));
    note_change();
}

/// Whether vital memory has been refused since the last call. In a solve that stays on record.
pub fn was_refused() -> bool {
    ACCOUNT
        .with(|it| if it.solves.get() == 0 { it.refusal.take() } else { it.refusal.get() })
        .is_some()
}
