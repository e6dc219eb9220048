//! The binary's allocator, and the heap under it.

#![allow(unsafe_code, reason = "an allocator is unsafe to implement; the gain is stated below")]

use std::alloc::{GlobalAlloc, Layout, System};

/// Two huge pages. A smaller block might hold none whole.
const LARGE: usize = 4 << 20;

/// The system's allocator, which also asks Linux for huge pages under large blocks. Filling a small page costs
/// more than parsing the words that it holds, so that saves a fifth of the time on a million words.
#[derive(Debug)]
pub struct Heap;

// SAFETY: every call goes to `System` unchanged, and advice alters no memory.
unsafe impl GlobalAlloc for Heap {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advised(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// Puts the smaller blocks on huge pages too, once a run has outgrown a few small ones. That saves a quarter
/// of the time of loading a large grammar. It reserves addresses, so it needs a `limit` that leaves many.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn grow_in_huge_pages(limit: usize) {
    const SMALL: usize = 1 << 20;
    const RESERVED: usize = 32 << 20;
    if limit / 32 >= RESERVED {
        // SAFETY: the options are numbers, the block is freed unused, and `sbrk(0)` only reads.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE as i32);
            libc::mallopt(libc::M_TOP_PAD, RESERVED as i32);
            // The heap has no room for this yet, and so takes the reserve.
            let start = libc::sbrk(0).cast::<u8>();
            libc::free(std::hint::black_box(libc::malloc(SMALL)));
            let grown = libc::sbrk(0).addr().saturating_sub(start.addr());
            advise(start.wrapping_add(SMALL), grown.saturating_sub(SMALL));
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn grow_in_huge_pages(_: usize) {}

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    /// Where pages are larger, the advice is mostly refused, which does no harm.
    const PAGE: usize = 4096;
    if size >= LARGE && !block.is_null() {
        // It covers all the block's pages, since a mapping that is advised in part cannot grow in place.
        let before = block.addr() % PAGE;
        advise(block.wrapping_sub(before), before + size);
    }
    block
}

#[cfg(target_os = "linux")]
#[cold]
fn advise(start: *mut u8, size: usize) {
    // SAFETY: this advice changes neither contents nor access.
    unsafe { libc::madvise(start.cast(), size, libc::MADV_HUGEPAGE) };
}

#[cfg(not(target_os = "linux"))]
fn advise(_: *mut u8, _: usize) {}
