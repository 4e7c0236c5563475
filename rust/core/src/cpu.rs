//! The CPU level: each kernel is written once, and compiled for the target's baseline and for AVX2.

use core::sync::atomic::{AtomicBool, Ordering};

use fearless_simd::prelude::*;
use fearless_simd::{f64x2, f64x8};

static BASELINE_ONLY: AtomicBool = AtomicBool::new(false);

/// Keeps all later work on the baseline level, or frees it again, so that both can be tested.
pub fn use_baseline(baseline_only: bool) {
    BASELINE_ONLY.store(baseline_only, Ordering::Relaxed);
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline]
pub(crate) fn avx2() -> Option<fearless_simd::Avx2> {
    let avx2 = fearless_simd::Level::try_detect()?.as_avx2();
    avx2.filter(|_| !BASELINE_ONLY.load(Ordering::Relaxed))
}

/// Runs `$kernel` with `$simd` bound to the best level.
///
/// Vector code below it must be `#[inline(always)]`, or it is compiled without that level's
/// instructions. Further levels would each add a copy of every kernel to the binary.
macro_rules! vectorized {
    ($simd:pat => $kernel:expr) => {
        'chosen: {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            if let Some(avx2) = $crate::cpu::avx2() {
                let $simd = avx2;
                break 'chosen fearless_simd::Simd::vectorize(avx2, #[inline(always)] || $kernel);
            }
            break 'chosen fearless_simd::dispatch!(fearless_simd::Level::baseline(), $simd => $kernel);
        }
    };
}

/// As `vectorized!`, for a long kernel, with `$vector` bound to the vector type to work on. Where
/// the baseline has too few registers to gain from [`Wide`], the kernel shares the code that single
/// values use.
macro_rules! on_best_vector {
    ($vector:ident, $simd:ident => $kernel:expr) => {
        'chosen: {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            if let Some($simd) = $crate::cpu::avx2() {
                type $vector<S> = $crate::cpu::Wide<S>;
                break 'chosen fearless_simd::Simd::vectorize($simd, #[inline(always)] || $kernel);
            }
            #[cfg(target_arch = "aarch64")]
            type $vector<S> = $crate::cpu::Wide<S>;
            #[cfg(not(target_arch = "aarch64"))]
            type $vector<S> = $crate::cpu::Narrow<S>;
            break 'chosen fearless_simd::dispatch!(fearless_simd::Level::baseline(), $simd => $kernel);
        }
    };
}

/// The body of a vector function that is not inlined, compiled for the level of `$vector`.
macro_rules! at_level_of {
    ($vector:expr => $body:expr) => {
        fearless_simd::Simd::vectorize(
            $crate::cpu::Lanes::cpu($vector),
            #[inline(always)]
            || $body,
        )
    };
}

/// The vector for one value. It runs the same code as an array, and so gives the same bits.
pub(crate) type Narrow<S> = f64x2<S>;
/// The vector for arrays: two AVX2 registers, which hide each other's latency.
pub(crate) type Wide<S> = f64x8<S>;
pub(crate) const LANES: usize = 8;

/// Whether a long kernel gains from [`Wide`] at this level, as `on_best_vector` decides.
pub(crate) const fn has_room_for_wide<S: Simd>() -> bool {
    cfg!(target_arch = "aarch64") || S::f64s::LEN > 2
}

/// A vector of doubles of either width.
pub(crate) trait Lanes: SimdFloat<<Self as Lanes>::Cpu, Element = f64> {
    type Cpu: Simd;

    fn cpu(self) -> Self::Cpu;

    /// A vector of the same kind with `value` in every lane.
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.cpu(), value)
    }
}

impl<S: Simd> Lanes for Narrow<S> {
    type Cpu = S;

    #[inline(always)]
    fn cpu(self) -> S {
        self.simd
    }
}

impl<S: Simd> Lanes for Wide<S> {
    type Cpu = S;

    #[inline(always)]
    fn cpu(self) -> S {
        self.simd
    }
}

/// Loads the vector that starts at `values[start]`, with `padding` past the end.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, values: &[f64], start: usize, padding: f64) -> Wide<S> {
    load_like(Wide::splat(simd, padding), values, start)
}

/// As [`load`], for a vector of the same type as `padding`.
#[inline(always)]
pub(crate) fn load_like<V: Lanes>(padding: V, values: &[f64], start: usize) -> V {
    match values.get(start..start + V::LEN) {
        Some(whole) => V::from_slice(padding.cpu(), whole),
        None => V::from_fn(padding.cpu(), |lane| *values.get(start + lane).unwrap_or(&padding[0])),
    }
}

/// Calls `each` on every vector of `values`, with no bounds check in the loop.
#[inline(always)]
pub(crate) fn for_vectors<S: Simd>(
    simd: S,
    values: &[f64],
    padding: f64,
    mut each: impl FnMut(Wide<S>),
) {
    let (whole, rest) = values.as_chunks::<LANES>();
    for vector in whole {
        prefetch(vector, AHEAD);
        each(Wide::load_array_ref(simd, vector));
    }
    if !rest.is_empty() {
        each(load(simd, rest, 0, padding));
    }
}

/// As [`for_vectors`], for values and their weights. The weights are padded with 0.
#[inline(always)]
pub(crate) fn for_weighted_vectors<S: Simd>(
    simd: S,
    [values, weights]: [&[f64]; 2],
    padding: f64,
    mut each: impl FnMut(Wide<S>, Wide<S>),
) {
    let ((values, rest), (weights, rest_weights)) =
        (values.as_chunks::<LANES>(), weights.as_chunks::<LANES>());
    for (vector, weight) in values.iter().zip(weights) {
        prefetch(vector, AHEAD);
        prefetch(weight, AHEAD);
        each(Wide::load_array_ref(simd, vector), Wide::load_array_ref(simd, weight));
    }
    if !rest.is_empty() {
        each(load(simd, rest, 0, padding), load(simd, rest_weights, 0, 0.0));
    }
}

/// Stores as much of `vector` as fits from `out[start]` on.
#[inline(always)]
pub(crate) fn store<V: Lanes>(vector: V, out: &mut [f64], start: usize) {
    match out.get_mut(start..start + V::LEN) {
        Some(whole) => vector.store_slice(whole),
        None => {
            let rest = &mut out[start..];
            rest.copy_from_slice(&vector.as_slice()[..rest.len()]);
        }
    }
}

/// How far ahead of a loop over memory to ask for it, in bytes.
pub(crate) const AHEAD: usize = 1024;

/// Asks for the memory `ahead` bytes past `item`, so that fetching it overlaps with arithmetic.
#[inline(always)]
#[allow(unsafe_code, unused_unsafe)] // Only newer compilers know that the instruction is safe.
pub(crate) fn prefetch<T: ?Sized>(item: &T, ahead: usize) {
    let _address = core::ptr::from_ref(item).cast::<i8>().wrapping_add(ahead);
    // SAFETY: it is a hint, which reads nothing and faults at no address. The target has SSE.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_address);
    }
}
