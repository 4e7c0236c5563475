//! Tests sixty throws of a die, and reports how much stack that took.
//!
//! `tests/platforms/board` runs it in an emulator.

#![no_std]
#![no_main]

extern crate alloc;

use core::hint::black_box;

use chigof_core::chi2::ChiSquare;
use chigof_core::{Result, Rules, Table};
use cortex_m_semihosting::{debug, hprintln};

const STACK_BUDGET: usize = 4096;
const HEAP_BYTES: usize = 512;
const PAINT: u32 = 0xcccc_cccc;

type Job = fn() -> Result<f64>;

#[global_allocator]
static HEAP: embedded_alloc::LlffHeap = embedded_alloc::LlffHeap::empty();

#[inline(never)]
fn die_test() -> Result<f64> {
    let throws = black_box([13.0, 10.0, 6.0, 9.0, 8.0, 14.0]);
    Ok(Table::new(throws.to_vec(), None)?.test(Rules::default())?.pvalue)
}

/// Mendel's peas: a test with unequal proportions, which take the general path.
#[inline(never)]
fn pea_test() -> Result<f64> {
    let (peas, ratio) = black_box(([315.0, 108.0, 101.0, 32.0], [9.0, 3.0, 3.0, 1.0]));
    Ok(Table::new(peas.to_vec(), Some(ratio.to_vec()))?.test(Rules::default())?.pvalue)
}

/// A large df takes the deepest path through the tails.
#[inline(never)]
fn tail() -> Result<f64> {
    Ok(ChiSquare::new(black_box(300.0))?.sf(black_box(240.0)))
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let memory =
        cortex_m::singleton!(: [u8; HEAP_BYTES] = [0; HEAP_BYTES]).expect("main runs once");
    // SAFETY: this runs once, before anything is allocated, and nothing else has that memory.
    unsafe { HEAP.init(memory.as_mut_ptr() as usize, HEAP_BYTES) };
    // The p-values are mpmath's.
    let jobs: [(&str, Job, f64); 3] = [
        ("die", die_test, 0.466_616_274_115_330_6),
        ("peas", pea_test, 0.925_425_895_103_616),
        ("sf", tail, 0.995_436_558_695_848_8),
    ];
    let mut all_pass = true;
    for (name, job, truth) in jobs {
        let (pvalue, stack) = with_stack_depth(job);
        // Integers only: printing a float would add 20 kB of flash.
        hprintln!("{}: p = 0.{:010}, {} bytes of stack", name, (pvalue * 1e10) as u64, stack);
        all_pass &= (pvalue / truth - 1.0).abs() <= 1e-14 && stack <= STACK_BUDGET;
    }
    exit(all_pass)
}

/// Paints the free memory, and sees afterwards how far down `job` wrote over it.
fn with_stack_depth(job: Job) -> (f64, usize) {
    let (bottom, top) =
        (cortex_m_rt::heap_start() as usize, cortex_m::register::msp::read() as usize);
    // The margin spares the frames of this loop itself.
    let free = || (bottom..top - 128).step_by(4).map(|address| address as *mut u32);
    // SAFETY: nothing lives between the static data and the stack, and no interrupt is enabled.
    free().for_each(|word| unsafe { word.write_volatile(PAINT) });
    let pvalue = job().unwrap_or(f64::NAN);
    // SAFETY: as above.
    let lowest = free().find(|word| unsafe { word.read_volatile() } != PAINT);
    (pvalue, top - lowest.map_or(top, |word| word as usize))
}

fn exit(success: bool) -> ! {
    debug::exit(if success { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    loop {
        cortex_m::asm::wfi();
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(false)
}
