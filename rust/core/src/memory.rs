//! Asking for memory beforehand, because an ordinary allocation that fails ends the process.

/// A process that cannot get this much is lost anyway, and small calls must stay cheap.
const NEGLIGIBLE: usize = 1 << 16;

/// What is kept free for small allocations.
const RESERVE: usize = 1 << 20;

/// Whether `count` items of `size` bytes could be allocated now, and leave enough for the small
/// allocations that are not asked for. No page is touched.
#[inline]
pub fn has_room(count: usize, size: usize) -> bool {
    let bytes = count.saturating_mul(size);
    bytes <= NEGLIGIBLE || can_allocate(bytes.saturating_add(RESERVE))
}

#[cold]
fn can_allocate(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = trial.try_reserve_exact(bytes).is_ok();
    // The optimizer may drop an allocation that is never used, and take it to succeed.
    std::hint::black_box(&trial);
    granted
}
