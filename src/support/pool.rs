//! Scratch space that passes from one sentence to the next, and between threads.

use std::sync::Mutex;

use super::lock;

/// The idle ones. There are never more than were in use at once.
pub(crate) struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Pool<T> {
    pub fn take(&self) -> Option<T> {
        lock(&self.0).pop()
    }

    pub fn take_or(&self, make: impl FnOnce() -> T) -> T {
        self.take().unwrap_or_else(make)
    }

    pub fn put(&self, idle: T) {
        lock(&self.0).push(idle);
    }
}
