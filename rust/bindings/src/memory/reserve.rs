//! The address space that is held for the next steps of all running solves.
//!
//! There is one reserve, because what is given back to the system goes to whichever thread asks
//! first. No solve may go on unless the claims of all are covered.

use super::lock::ForkLock;
use super::system::Block;
use super::usage;

/// A reserve up to this size stays between solves, so that short ones make no system call.
const KEPT_BYTES: usize = 8 << 20;

/// What is held before the first solve, for the allocations that are too small to be asked for.
const STANDING_BYTES: usize = 2 << 20;

struct Reserve {
    block: Option<Block>,
    /// The sum of the claims, and their number.
    claimed: usize,
    claims: usize,
}

const UNCLAIMED: Reserve = Reserve { block: None, claimed: 0, claims: 0 };

static RESERVE: ForkLock<Reserve> = ForkLock::new(UNCLAIMED);

impl Reserve {
    fn size(&self) -> usize {
        self.block.as_ref().map_or(0, Block::size)
    }

    /// Grows to `size` if it must, and a little more if it can. Otherwise it stays as it is.
    #[inline]
    fn cover(&mut self, size: usize) -> bool {
        size <= self.size() || self.grow(size)
    }

    #[cold]
    fn grow(&mut self, size: usize) -> bool {
        let old = self.block.take().map(|block| block.size());
        let sizes = [size.saturating_add(size / 8), size].into_iter().chain(old);
        self.block = sizes.into_iter().find_map(Block::new);
        if self.size() < old.unwrap_or(0) {
            usage::note_change();
        }
        size <= self.size()
    }
}

/// A solve's share of the reserve.
pub struct Claim(usize);

impl Claim {
    /// A claim to nothing yet.
    pub fn new() -> Self {
        RESERVE.with(|reserve| reserve.claims += 1);
        Self(0)
    }

    /// Claims `size` bytes. If the reserve cannot cover that and all other claims, nothing changes.
    pub fn set(&mut self, size: usize) -> bool {
        RESERVE.with(|reserve| {
            let claimed = reserve.claimed.saturating_sub(self.0).saturating_add(size);
            let is_covered = reserve.cover(claimed);
            if is_covered {
                (reserve.claimed, self.0) = (claimed, size);
            }
            is_covered
        })
    }

    /// The claims of the other solves together, and their number.
    pub fn others(&self) -> (usize, usize) {
        RESERVE.with(|it| (it.claimed.saturating_sub(self.0), it.claims.saturating_sub(1)))
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        RESERVE.with(|reserve| {
            reserve.claimed = reserve.claimed.saturating_sub(self.0);
            reserve.claims = reserve.claims.saturating_sub(1);
            if reserve.size() > KEPT_BYTES.max(reserve.claimed.saturating_mul(2)) {
                reserve.block = None;
                if !reserve.cover(reserve.claimed) {
                    usage::note_change();
                }
            }
        });
    }
}

/// Holds a small reserve that no solve has claimed.
pub fn stand_by() {
    RESERVE.with(|reserve| reserve.cover(STANDING_BYTES));
}

/// Takes back what has been given up. Returns whether all claims are covered.
pub fn fill() -> bool {
    RESERVE.with(|reserve| reserve.cover(reserve.claimed))
}

/// Gives up the reserve, and does `work` before any solve can take it again.
pub fn release_for<T>(work: impl FnOnce() -> T) -> T {
    RESERVE.with(|reserve| {
        reserve.block = None;
        usage::note_change();
        work()
    })
}

/// Drops the claims of the solves that run in the parent of a `fork`.
///
/// # Safety
///
/// Only the child may call this, before `fork` returns.
#[allow(unsafe_code)]
pub unsafe extern "C" fn forget_other_threads() {
    // SAFETY: the child has one thread, and nothing forks while it holds the lock.
    unsafe { RESERVE.recover(UNCLAIMED) };
    RESERVE.with(|reserve| (reserve.claimed, reserve.claims) = (0, 0));
}
