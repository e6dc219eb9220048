//! Containers and graph algorithms that know nothing about parsing.

mod bits;
pub(crate) mod bloom;
mod components;
pub(crate) mod escape;
mod graph;
mod jagged;
pub(crate) mod json;
mod named;
mod pool;
mod queue;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use bits::{ones, sift};
pub(crate) use components::components;
pub(crate) use graph::reach;
pub(crate) use jagged::Jagged;
pub(crate) use named::named_options;
pub(crate) use pool::Pool;
pub(crate) use queue::Queue;

pub(crate) type FxIndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
pub(crate) type FxIndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;

/// Declares a `u32` index type, so that indices into different tables cannot be mixed up.
macro_rules! index_type {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $name {
            /// The identifier with this number, which must be below 2³².
            #[inline]
            $visibility const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// Its number. Numbers count from zero, without gaps.
            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;

/// Gives a public type a `Debug` that shows its name, where its fields would tell a user nothing.
macro_rules! opaque_debug {
    ($name:ident $(<$parameter:ident>)?) => {
        impl$(<$parameter>)? std::fmt::Debug for $name$(<$parameter>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use opaque_debug;

/// Locks a mutex even if a thread panicked with it. That panic is the fault to report, not this lock.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The bytes that a vector has reserved, for memory limits.
pub(crate) fn bytes_of<T>(vector: &Vec<T>) -> usize {
    vector.capacity() * size_of::<T>()
}
