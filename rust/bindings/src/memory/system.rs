//! What the budget needs from the operating system and the C library.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::NonNull;

/// Address space that is held and never touched. Dropping it gives it back.
pub struct Block {
    start: NonNull<u8>,
    layout: Layout,
    is_mapped: bool,
}

// SAFETY: nothing reads or writes the block, and any thread may give it back.
unsafe impl Send for Block {}

impl Block {
    /// A mapping, which any thread can use once it is given back, or else a free part of the heap.
    pub fn new(size: usize) -> Option<Self> {
        let layout = Layout::array::<u8>(size.max(1)).ok()?;
        if let Some(start) = map(layout.size()) {
            return Some(Self { start, layout, is_mapped: true });
        }
        // SAFETY: the size is not zero.
        let start = NonNull::new(std::hint::black_box(unsafe { System.alloc(layout) }))?;
        Some(Self { start, layout, is_mapped: false })
    }

    pub fn size(&self) -> usize {
        self.layout.size()
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if self.is_mapped {
            // SAFETY: `new` has mapped just this range, and nothing refers to it.
            #[cfg(unix)]
            unsafe {
                libc::munmap(self.start.as_ptr().cast(), self.size())
            };
        } else {
            // SAFETY: `new` has allocated the block with this layout.
            unsafe { System.dealloc(self.start.as_ptr(), self.layout) }
        }
    }
}

/// The mapping is writable, since the limit on the data segment counts no other.
#[cfg(unix)]
fn map(size: usize) -> Option<NonNull<u8>> {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: a new anonymous mapping at no fixed address replaces nothing.
    let start = unsafe { libc::mmap(std::ptr::null_mut(), size, access, kind, -1, 0) };
    NonNull::new(start.cast()).filter(|_| start != libc::MAP_FAILED)
}

#[cfg(not(unix))]
fn map(_: usize) -> Option<NonNull<u8>> {
    None
}

/// Has the child of each `fork` call `handler`, before that returns.
#[cfg_attr(not(unix), expect(unused_variables))]
pub fn after_fork(handler: unsafe extern "C" fn()) {
    // SAFETY: Python never unloads an extension module, so the handler stays valid.
    #[cfg(unix)]
    unsafe {
        libc::pthread_atfork(None, None, Some(handler))
    };
}

/// Gives back to the system the pages that the C library keeps for later.
pub fn trim_heap() {
    // SAFETY: the call has no precondition.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0)
    };
}

/// Whether the smallest block of this thread may come to take a page. glibc gives each thread but
/// the first a heap of its own, and maps block by block when there is no address space for that.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn blocks_may_take_pages() -> bool {
    let mut cap = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: `cap` is valid for writing, and the other two calls take no arguments.
    unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut cap);
        cap.rlim_cur != libc::RLIM_INFINITY
            && libc::syscall(libc::SYS_gettid) != libc::c_long::from(libc::getpid())
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn blocks_may_take_pages() -> bool {
    false
}
