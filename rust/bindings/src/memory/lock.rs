//! A lock that the allocator can take, and that survives `fork`.

use std::cell::UnsafeCell;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};

/// A value behind a lock that the child of a `fork` can break, which that of `Mutex` is not.
pub struct ForkLock<T> {
    is_locked: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: only the thread that has set `is_locked` reaches the value.
unsafe impl<T: Send> Sync for ForkLock<T> {}

impl<T> ForkLock<T> {
    pub const fn new(value: T) -> Self {
        Self { is_locked: AtomicBool::new(false), value: UnsafeCell::new(value) }
    }

    /// Lets `work`, which must neither panic nor allocate, use the value.
    #[inline]
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        while self.is_locked.swap(true, Acquire) {
            std::thread::yield_now();
        }
        // SAFETY: this thread holds the lock.
        let result = work(unsafe { &mut *self.value.get() });
        self.is_locked.store(false, Release);
        result
    }

    /// Breaks the lock if a thread that `fork` has left behind holds it. The value may be half
    /// changed then, so `fresh` takes its place, and it is not dropped.
    ///
    /// # Safety
    ///
    /// No other thread may exist, and this one must not hold the lock.
    pub unsafe fn recover(&self, fresh: T) {
        if self.is_locked.swap(false, Acquire) {
            // SAFETY: no thread that exists has a reference to the value.
            unsafe { self.value.get().write(fresh) }
        }
    }
}
