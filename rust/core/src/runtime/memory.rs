//! Asking for memory beforehand, because an ordinary allocation that fails ends the process.
//!
//! A solver need not ask for memory that is proportional to its problem, or that grows step by step
//! between checks of its [`Watch`](crate::runtime::Watch): its monitor stops it while there is room
//! for one more step. It must ask for anything that can dwarf all that it has taken so far, such as
//! a factor.
//!
//! A solver asks by a trial allocation, of which no page is touched. The alignment of the trial
//! tells an allocator that keeps a budget which [`Question`] is asked; any other allocator just
//! grants or refuses it.

use std::alloc::Layout;

/// A request of at most this many bytes is granted without a trial. A process that cannot get so
/// little is lost anyway, and small calls must stay cheap.
const NEGLIGIBLE: usize = 1 << 16;

/// What is kept free for small allocations.
const MARGIN: usize = 1 << 20;

/// The address space of a new thread: its stack, and what glibc maps to give it a heap.
const THREAD_BYTES: usize = if cfg!(target_env = "gnu") { 131 << 20 } else { 3 << 20 };

/// What a trial allocation asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Memory that the caller can do without.
    Optional,
    /// Memory without which the solve must stop.
    Vital,
    /// Address space that will stay nearly untouched.
    AddressSpace,
}

#[repr(align(8192))]
struct OptionalUnit(#[expect(dead_code, reason = "it gives the type its size")] u8);

#[repr(align(16384))]
struct VitalUnit(#[expect(dead_code, reason = "it gives the type its size")] u8);

#[repr(align(32768))]
struct AddressSpaceUnit(#[expect(dead_code, reason = "it gives the type its size")] u8);

impl Question {
    /// What an allocation of `layout` asks, if it is a trial.
    pub fn of(layout: Layout) -> Option<Self> {
        let kinds = [
            (align_of::<OptionalUnit>(), Self::Optional),
            (align_of::<VitalUnit>(), Self::Vital),
            (align_of::<AddressSpaceUnit>(), Self::AddressSpace),
        ];
        kinds.into_iter().find(|kind| kind.0 == layout.align()).map(|kind| kind.1)
    }
}

/// Whether `count` items of `size` bytes could be allocated now, and leave enough for the small
/// allocations that are not asked for.
#[inline]
pub fn has_room(count: usize, size: usize) -> bool {
    is_granted::<OptionalUnit>(count, size)
}

/// Like [`has_room`], but a refusal also stops the solve at its next check.
pub(crate) fn has_vital_room(count: usize, size: usize) -> bool {
    is_granted::<VitalUnit>(count, size)
}

/// Makes room for `more` items in a vector that can outgrow the problem between two checks. Returns
/// false if there is none, and the solve then stops at its next check.
#[inline]
pub(crate) fn make_room<T>(items: &mut Vec<T>, more: usize) -> bool {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, more: usize) -> bool {
        let capacity = (2 * items.capacity()).max(items.len() + more);
        has_vital_room(capacity, size_of::<T>()) && items.try_reserve(more).is_ok()
    }
    items.capacity() - items.len() >= more || grow(items, more)
}

/// Whether there is address space for `bytes`, which no limit on the memory in use counts.
pub(crate) fn has_address_space(bytes: usize) -> bool {
    is_granted::<AddressSpaceUnit>(1, bytes)
}

/// Whether `count` threads can start, and each map `extra` bytes. One that starts with too little
/// address space ends the process in the C library.
pub(crate) fn has_room_for_threads(count: usize, extra: usize) -> bool {
    is_granted::<AddressSpaceUnit>(count, THREAD_BYTES.saturating_add(extra))
}

#[inline]
fn is_granted<Unit>(count: usize, size: usize) -> bool {
    let bytes = count.saturating_mul(size);
    bytes <= NEGLIGIBLE || can_allocate::<Unit>(bytes.saturating_add(MARGIN))
}

#[cold]
fn can_allocate<Unit>(bytes: usize) -> bool {
    let mut trial = Vec::<Unit>::new();
    let granted = trial.try_reserve_exact(bytes.div_ceil(size_of::<Unit>())).is_ok();
    // The optimizer may drop an allocation that is never used, and take it to succeed.
    std::hint::black_box(&trial);
    granted
}
