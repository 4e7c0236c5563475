//! Large blocks ask Linux for huge pages, as NumPy's do. Else a long list takes longer to map than to test.

use std::alloc::{GlobalAlloc, Layout, System};

const HUGE_PAGE: usize = 2 << 20;

struct Advised;

#[global_allocator]
static ALLOCATOR: Advised = Advised;

// SAFETY: every block comes from `System` and goes back to it, with the caller's own arguments.
unsafe impl GlobalAlloc for Advised {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same.
        let block = unsafe { System.alloc(layout) };
        if layout.size() >= 2 * HUGE_PAGE && !block.is_null() {
            let skipped = block.addr().wrapping_neg() % HUGE_PAGE;
            // SAFETY: the range lies within the block, and this advice changes no content.
            unsafe {
                libc::madvise(
                    block.add(skipped).cast(),
                    layout.size() - skipped,
                    libc::MADV_HUGEPAGE,
                )
            };
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the contract is the same.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the contract is the same.
        unsafe { System.realloc(block, layout, size) }
    }
}
