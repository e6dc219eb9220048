//! What the system allows the process, where it tells. Running out of memory cannot be caught, so
//! the defaults keep clear of it.

use std::fs;

use crate::limits::Limits;

/// The library's default, or less under `ulimit -v` or in a small container.
pub fn default_max_memory() -> usize {
    // A sentence can briefly hold twice its limit, and the grammar and the input need room too.
    let allowed = [address_space(), number_after("", "/sys/fs/cgroup/memory.max")];
    let shares = allowed.into_iter().flatten().map(|bytes| bytes / 4);
    shares.fold(Limits::default().max_memory, usize::min)
}

/// The threads that fit in a quarter of `ulimit -v`.
pub fn most_threads() -> usize {
    /// The addresses that glibc reserves for each thread's heap and stack.
    const RESERVED: usize = 66 << 20;
    address_space().map_or(usize::MAX, |bytes| (bytes / 4 / RESERVED).max(1))
}

/// The most memory that the process has held, in mebibytes.
pub fn peak_memory() -> Option<f64> {
    number_after("VmHWM:", "/proc/self/status").map(|kibibytes| kibibytes as f64 / 1024.0)
}

fn address_space() -> Option<usize> {
    number_after("Max address space", "/proc/self/limits")
}

fn number_after(heading: &str, file: &str) -> Option<usize> {
    let text = fs::read_to_string(file).ok()?;
    text.lines()
        .find_map(|line| line.strip_prefix(heading))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()
}
