//! Numbers as they appear in messages.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

/// `value` to the given number of significant `digits`, as C's `%g` writes it.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1);
    let Some((mantissa, power)) = rounded.split_once('e') else { return rounded };
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_string(),
        false => text.to_string(),
    };
    let power = power.parse::<i32>().unwrap_or(0);
    if (-4..digits as i32).contains(&power) {
        trimmed(&format!("{value:.*}", (digits as i32 - 1 - power) as usize))
    } else {
        format!("{}e{power:+03}", trimmed(mantissa))
    }
}

/// `value` to six significant digits.
pub fn short(value: f64) -> String {
    significant(value, 6)
}

/// A Python list of `values`. A long one is cut in the middle.
pub fn listed(values: &[f64]) -> String {
    let shown = |values: &[f64]| {
        values.iter().map(|&value| significant(value, 12)).collect::<Vec<_>>().join(", ")
    };
    match values.len() {
        ..=40 => format!("[{}]", shown(values)),
        len => format!("[{}, ..., {}]", shown(&values[..4]), shown(&values[len - 1..])),
    }
}

/// The first few `items`, and how many more there are.
pub fn first_few(items: &[String]) -> String {
    match items.len() {
        ..=4 => items.join(", "),
        len => format!("{}, and {} more likewise", items[..3].join(", "), len - 3),
    }
}
