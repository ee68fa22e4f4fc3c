//! The lock of an object that Python's threads may share. It is held within one call only.
//!
//! Without the GIL two calls can meet, and the later one then waits for its turn. Python code can
//! run under the lock, as a finalizer or a signal handler does while a message is made. Such code
//! could wait for its own thread, so a thread that holds any lock of this kind never waits.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

use pyo3::prelude::*;

thread_local! {
    /// How many locks this thread holds.
    static HELD: Cell<usize> = const { Cell::new(0) };
}

pub struct CallLock<T>(Mutex<T>);

pub struct Guard<'a, T>(MutexGuard<'a, T>);

impl<T: Send> CallLock<T> {
    pub fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    /// The value, once it is free; `None` if it is taken and this thread may not wait.
    #[inline]
    pub fn acquire(&self) -> Option<Guard<'_, T>> {
        loop {
            match self.0.try_lock() {
                Ok(guard) => return Some(Guard::new(guard)),
                Err(TryLockError::Poisoned(it)) => return Some(Guard::new(it.into_inner())),
                Err(TryLockError::WouldBlock) => self.wait()?,
            }
        }
    }

    /// The value, for a caller who knows that no holder of the lock runs Python code.
    pub fn acquire_blocking(&self) -> Guard<'_, T> {
        Guard::new(self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The holder may need the GIL, or wait for a collection of garbage that stops all attached
    /// threads. So this thread detaches. It comes back without the lock, since a thread that
    /// attaches while Python shuts down sleeps for ever.
    #[cold]
    fn wait(&self) -> Option<()> {
        if HELD.get() > 0 {
            return None;
        }
        Python::try_attach(|py| py.detach(|| drop(self.0.lock())))
    }
}

impl<'a, T> Guard<'a, T> {
    #[inline]
    fn new(guard: MutexGuard<'a, T>) -> Self {
        HELD.with(|held| held.update(|count| count + 1));
        Self(guard)
    }
}

impl<T> Drop for Guard<'_, T> {
    #[inline]
    fn drop(&mut self) {
        HELD.with(|held| held.update(|count| count - 1));
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Guard<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
