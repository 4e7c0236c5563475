//! Large blocks ask Linux for huge pages, as NumPy's do. That halves the time of `gof` on millions
//! of classes, most of which goes to mapping fresh memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::Python;

use crate::python::environment_variable;

const HUGE_PAGE: usize = 2 << 20;

static WANTS_HUGE_PAGES: AtomicBool = AtomicBool::new(false);

/// Called at import, because reading the environment allocates, which an allocator must not do.
pub fn read_switch(py: Python<'_>) {
    let is_off = environment_variable(py, "CHIGOF_MADVISE_HUGEPAGE") == Some(0);
    WANTS_HUGE_PAGES.store(!is_off, Ordering::Relaxed);
}

struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if size >= 2 * HUGE_PAGE && !block.is_null() && WANTS_HUGE_PAGES.load(Ordering::Relaxed) {
        let skipped = block.addr().wrapping_neg() % HUGE_PAGE;
        let start = block.wrapping_add(skipped).cast();
        // SAFETY: this advice changes neither the content of memory nor the right to use it.
        unsafe { libc::madvise(start, size - skipped, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: every block comes from `System` and goes back to it, with the caller's own arguments.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller upholds what `System` requires.
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    /// This is `calloc`, which touches no page until it is used.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller upholds what `System` requires.
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: our caller upholds what `System` requires.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: our caller upholds what `System` requires.
        unsafe { System.realloc(block, layout, size) }
    }
}
