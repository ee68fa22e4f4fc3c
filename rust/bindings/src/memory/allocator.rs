//! The system's allocator, with a count and a second try.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use glprs_core::memory::Question;

use super::{reserve, usage};

/// Only the core's trials and faer's work buffer are aligned to a page. Neither is counted: that
/// buffer is as large as the processor's caches, lasts as long as its thread, and is hardly touched.
const PAGE: usize = 4096;

pub struct Counting;

// SAFETY: every block comes from `System` and goes back to it with the caller's own layout.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        allocate(layout, move || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method.
        allocate(layout, move || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if layout.align() < PAGE {
            usage::record(-1, -(layout.size() as isize));
        }
        // SAFETY: the caller keeps the contract of this method.
        unsafe { System.dealloc(block, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of this method, and a failure leaves the block alone.
        let moved = insist(move || unsafe { System.realloc(block, layout, size) });
        if layout.align() < PAGE && !moved.is_null() {
            usage::record(0, size as isize - layout.size() as isize);
        }
        moved
    }
}

#[inline(always)]
fn allocate(layout: Layout, request: impl Fn() -> *mut u8) -> *mut u8 {
    if layout.align() >= PAGE {
        return allocate_pages(layout, request);
    }
    let block = insist(request);
    if !block.is_null() {
        usage::record(1, layout.size() as isize);
    }
    block
}

#[inline(always)]
fn insist(request: impl Fn() -> *mut u8) -> *mut u8 {
    let block = request();
    if block.is_null() { retry(request) } else { block }
}

#[cold]
#[inline(never)]
fn retry(request: impl Fn() -> *mut u8) -> *mut u8 {
    reserve::release_for(request)
}

/// A trial gets nothing of the reserve, since whoever asks can take no for an answer.
#[cold]
#[inline(never)]
fn allocate_pages(layout: Layout, request: impl Fn() -> *mut u8) -> *mut u8 {
    let Some(question) = Question::of(layout) else { return insist(request) };
    let bytes = if question == Question::AddressSpace { 0 } else { layout.size() };
    let is_allowed = usage::allows(bytes);
    let block = if is_allowed && reserve::fill() { request() } else { null_mut() };
    if !block.is_null() {
        usage::announce(bytes);
    } else if question == Question::Vital {
        usage::refuse(if is_allowed { usage::Refusal::System } else { usage::Refusal::Allowance });
    }
    block
}
