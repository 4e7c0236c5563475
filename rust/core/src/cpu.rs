//! The CPU level: each kernel is written once, and compiled for the target's baseline, for AVX2 and
//! for AVX-512. The last two give the same bits.

use core::sync::atomic::{AtomicU8, Ordering};

use fearless_simd::prelude::*;
use fearless_simd::{f64x2, f64x8, u64x8};

/// The names of the levels, ascending.
pub const LEVELS: [&str; 3] = ["baseline", "AVX2", "AVX-512"];

static HIGHEST_ALLOWED: AtomicU8 = AtomicU8::new(u8::MAX);

/// Keeps all later work at or below one of the [`LEVELS`], so that each can be tested. Returns
/// whether this CPU has that level.
pub fn use_at_most(level: u8) -> bool {
    HIGHEST_ALLOWED.store(level, Ordering::Relaxed);
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return level == u8::from(avx2().is_some()) + u8::from(avx512().is_some());
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    return level == 0;
}

/// Keeps all later work on the baseline level, or frees it again.
pub fn use_baseline(baseline_only: bool) {
    use_at_most(if baseline_only { 0 } else { u8::MAX });
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline]
pub(crate) fn avx2() -> Option<fearless_simd::Avx2> {
    fearless_simd::Level::try_detect()?
        .as_avx2()
        .filter(|_| HIGHEST_ALLOWED.load(Ordering::Relaxed) >= 1)
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline]
pub(crate) fn avx512() -> Option<fearless_simd::Avx512> {
    fearless_simd::Level::try_detect()?
        .as_avx512()
        .filter(|_| HIGHEST_ALLOWED.load(Ordering::Relaxed) >= 2)
}

/// Runs `$kernel` with `$simd` bound to the best level. Vector code below it must be
/// `#[inline(always)]`, or it is compiled without that level's instructions.
///
/// The kernel is a closure that borrows the variables around it, and the compiler then reloads them
/// after each store. So a loop that stores should first copy what it needs, or call a function.
///
/// Each level adds a copy of the kernel to the binary. So only those of the main jobs, which are
/// marked `widest`, get AVX-512.
///
/// A long kernel names a `$vector` type to work on. Where the baseline has too few registers to gain
/// from [`Wide`], that is [`Narrow`], and the kernel shares the code that single values use.
macro_rules! vectorized {
    (widest $simd:ident $(, $vector:ident)? => $kernel:expr) => {
        vectorized!(@levels [avx512, avx2], $simd, [$($vector)?], $kernel)
    };
    ($simd:ident $(, $vector:ident)? => $kernel:expr) => {
        vectorized!(@levels [avx2], $simd, [$($vector)?], $kernel)
    };
    (@levels [$level:ident $(, $lower:ident)*], $simd:ident, [$($vector:ident)?], $kernel:expr) => {{
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            if let Some($simd) = $crate::cpu::$level() {
                $(type $vector<S> = $crate::cpu::Wide<S>;)?
                fearless_simd::Simd::vectorize($simd, #[inline(always)] || $kernel)
            } else {
                vectorized!(@levels [$($lower),*], $simd, [$($vector)?], $kernel)
            }
        }
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        {
            vectorized!(@levels [], $simd, [$($vector)?], $kernel)
        }
    }};
    (@levels [], $simd:ident, [$($vector:ident)?], $kernel:expr) => {{
        $(type $vector<S> = $crate::cpu::AtBaseline<S>;)?
        fearless_simd::dispatch!(fearless_simd::Level::baseline(), $simd => $kernel)
    }};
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
/// The vector for arrays: one AVX-512 register, or two of AVX2.
pub(crate) type Wide<S> = f64x8<S>;
#[cfg(target_arch = "aarch64")]
pub(crate) type AtBaseline<S> = Wide<S>;
#[cfg(not(target_arch = "aarch64"))]
pub(crate) type AtBaseline<S> = Narrow<S>;
pub(crate) const LANES: usize = 8;

/// Whether a long kernel gains from [`Wide`] at this level.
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

/// Calls `each` on every vector of `values`, with no bounds check in the loop. A loop with enough
/// work to hide a wait for memory also `FETCHES` what follows them.
#[inline(always)]
pub(crate) fn for_vectors<const FETCHES: bool, S: Simd>(
    simd: S,
    values: &[f64],
    padding: f64,
    mut each: impl FnMut(Wide<S>),
) {
    let (whole, rest) = values.as_chunks::<LANES>();
    for vector in whole {
        if FETCHES {
            prefetch(vector, AHEAD);
        }
        each(Wide::load_array_ref(simd, vector));
    }
    if !rest.is_empty() {
        each(load(simd, rest, 0, padding));
    }
}

/// Writes `each` of every vector of `values` to `out`, which has room for whole vectors.
#[inline(always)]
pub(crate) fn map_vectors<S: Simd>(
    simd: S,
    values: &[f64],
    padding: f64,
    out: &mut [u64],
    mut each: impl FnMut(Wide<S>) -> u64x8<S>,
) {
    let ((whole, rest), out) = (values.as_chunks::<LANES>(), out.as_chunks_mut().0);
    for (vector, out) in whole.iter().zip(&mut *out) {
        each(Wide::load_array_ref(simd, vector)).store_array(out);
    }
    if !rest.is_empty() {
        each(load(simd, rest, 0, padding)).store_array(&mut out[whole.len()]);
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

/// Calls `each` on every value and its partner, one by one, and meanwhile fetches what follows the `values`.
#[inline(always)]
pub(crate) fn for_each_fetching<T: Copy>(
    values: &[f64],
    partners: &[T],
    mut each: impl FnMut(f64, T),
) {
    let (groups, rest) = values.as_chunks::<LANES>();
    for (group, partners) in groups.iter().zip(partners.as_chunks::<LANES>().0) {
        prefetch(group, AHEAD);
        (0..LANES).for_each(|lane| each(group[lane], partners[lane]));
    }
    rest.iter()
        .zip(&partners[groups.len() * LANES..])
        .for_each(|(&value, &partner)| each(value, partner));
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

/// How far ahead of a loop over memory to ask for it, in bytes: a chunk of doubles.
pub(crate) const AHEAD: usize = 8192;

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
