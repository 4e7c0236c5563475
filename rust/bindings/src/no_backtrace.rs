//! Keeps the standard library's reader of debug information out of the wheel, which saves 100 kB.
//!
//! That reader serves only a panic's backtrace, and the wheel has no symbols for it to find. Stable
//! Rust has no switch for it. But it is reached only through the callback of `_Unwind_Backtrace`, so
//! with a version that calls nothing back, the linker drops it. Panics still unwind and show their message.

use std::ffi::{c_int, c_void};

// Other libraries in the process must not see this version.
std::arch::global_asm!(".hidden _Unwind_Backtrace");

// SAFETY: it has the signature of the function that it replaces, and an empty stack is a valid answer.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_callback: *const c_void, _data: *mut c_void) -> c_int {
    const END_OF_STACK: c_int = 5;
    END_OF_STACK
}
