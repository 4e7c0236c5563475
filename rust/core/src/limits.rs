//! Size limits that are checked before any work starts, and allocation that returns an error if it
//! fails.

use alloc::vec::Vec;

use crate::{Error, Result};

/// Classes that a sample may be counted into.
pub const MAX_BINS: f64 = 1e7;
/// Classes in one [`Table`](crate::Table).
pub const MAX_CLASSES: f64 = 1e8;
/// Monte Carlo draws.
pub const MAX_DRAWS: f64 = 1e10;
/// Trials of a binomial or multinomial distribution: integers are still exact here.
pub const MAX_TRIALS: f64 = 1e15;
/// Degrees of freedom for the calculator's digits, whose cost and error grow with their root.
pub const MAX_CALCULATOR_DF: f64 = 1e6;

/// Returns an error for more than `limit` of `what`.
#[doc(hidden)]
pub fn check(what: &'static str, asked: f64, limit: f64) -> Result<()> {
    if asked > limit { Err(Error::Limit { what, asked, limit }) } else { Ok(()) }
}

/// `len` copies of `value`.
#[doc(hidden)]
pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut values = with_room(len)?;
    values.resize(len, value);
    Ok(values)
}

/// Like `to_vec`, for a slice whose length the user decides.
pub(crate) fn copied(values: &[f64]) -> Result<Vec<f64>> {
    let mut copy = with_room(values.len())?;
    copy.extend_from_slice(values);
    Ok(copy)
}

/// Like `collect`, for an iterator whose length the user decides.
#[doc(hidden)]
pub fn collect<T>(mut items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let (min_len, max_len) = items.size_hint();
    let mut values = with_room(min_len)?;
    if max_len == Some(min_len) {
        values.extend(items);
    } else {
        items.try_for_each(|item| push(&mut values, item))?;
    }
    Ok(values)
}

/// Like `Vec::with_capacity`, for a length that the user decides.
#[inline(always)]
#[doc(hidden)]
pub fn with_room<T>(len: usize) -> Result<Vec<T>> {
    // A tiny request skips the slower fallible path. If it failed, there would be no memory for an
    // error message either.
    if len <= 32 {
        return Ok(Vec::with_capacity(len));
    }
    let mut values = Vec::new();
    values.try_reserve_exact(len)?;
    Ok(values)
}

/// Like `Vec::push`, for a vector whose length the user decides.
#[inline]
#[doc(hidden)]
pub fn push<T>(values: &mut Vec<T>, value: T) -> Result<()> {
    values.try_reserve(1)?;
    values.push(value);
    Ok(())
}
