//! The system's allocator, with a count and a second try.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use glprs_core::runtime::memory::Question;

use super::{reserve, usage};

/// Only the core's trials and faer's work buffer are aligned to a page. Neither is counted: that
/// buffer is as large as the processor's caches, lasts as long as its thread, and is hardly
/// touched.
const PAGE: usize = 4096;

/// glibc has a cache in each thread for blocks up to this size, which `calloc` and `realloc` pass
/// by. Doing their work with `malloc` and `free` wins back much of the time that the count takes.
const CACHED: usize = 1024;

/// From this size on, a block's first touches cost less with huge pages, which NumPy asks for too.
#[cfg(target_os = "linux")]
const LARGE: usize = 4 << 20;

pub struct Counting;

// SAFETY: every block comes from `System` and goes back to it with the caller's own layout.
// No method is inlined, since that would keep its small callers from being inlined in turn.
unsafe impl GlobalAlloc for Counting {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        allocate(layout, |layout| unsafe { System.alloc(layout) })
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method, and a new block has its size.
        unsafe {
            if layout.size() > CACHED {
                return allocate(layout, |layout| System.alloc_zeroed(layout));
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if layout.align() < PAGE {
            usage::record(-1, -(layout.size() as isize));
        }
        // SAFETY: the caller keeps the contract of this method.
        unsafe { System.dealloc(block, layout) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method. The copy lies within both blocks,
        // and a failure leaves the old one alone.
        unsafe {
            if size <= CACHED {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                return moved;
            }
            let mut moved = System.realloc(block, layout, size);
            if moved.is_null() {
                moved = retry(layout, move |layout| System.realloc(block, layout, size));
            }
            if layout.align() < PAGE && !moved.is_null() {
                usage::record(0, size as isize - layout.size() as isize);
            }
            moved
        }
    }
}

/// The common case is kept apart from all others, so that it needs few registers.
#[inline(always)]
fn allocate(layout: Layout, request: impl Fn(Layout) -> *mut u8) -> *mut u8 {
    if layout.align() <= 2 * align_of::<usize>() && layout.align() <= layout.size() {
        let block = request(layout);
        if !block.is_null() {
            usage::record(1, layout.size() as isize);
            #[cfg(target_os = "linux")]
            if layout.size() >= LARGE {
                ask_for_huge_pages(block, layout.size());
            }
            return block;
        }
    }
    allocate_slowly(layout, request)
}

#[cfg(target_os = "linux")]
#[cold]
fn ask_for_huge_pages(block: *mut u8, size: usize) {
    let skipped = block.align_offset(PAGE);
    // SAFETY: the range begins within the block, and the advice changes no contents. A system that
    // refuses it just keeps its small pages.
    unsafe { libc::madvise(block.add(skipped).cast(), size - skipped, libc::MADV_HUGEPAGE) };
}

#[cold]
#[inline(never)]
fn allocate_slowly(layout: Layout, request: impl Fn(Layout) -> *mut u8) -> *mut u8 {
    if let Some(question) = Question::of(layout) {
        return answer(question, layout.size(), || request(layout));
    }
    let mut block = request(layout);
    if block.is_null() {
        block = retry(layout, request);
    }
    if layout.align() < PAGE && !block.is_null() {
        usage::record(1, layout.size() as isize);
    }
    block
}

#[cold]
#[inline(never)]
fn retry(layout: Layout, request: impl Fn(Layout) -> *mut u8) -> *mut u8 {
    reserve::release_for(|| request(layout))
}

/// A trial gets nothing of the reserve, since whoever asks can take no for an answer.
fn answer(question: Question, size: usize, request: impl Fn() -> *mut u8) -> *mut u8 {
    let bytes = if question == Question::AddressSpace { 0 } else { size };
    let is_allowed = usage::allows(bytes);
    let block = if is_allowed && reserve::fill() { request() } else { null_mut() };
    if !block.is_null() {
        usage::announce(bytes, question == Question::Optional);
    } else if question == Question::Vital {
        usage::refuse(if is_allowed { usage::Refusal::System } else { usage::Refusal::Allowance });
    }
    block
}
