//! Numbers and results as the TI-83/84 shows them.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Write;
use core::ops::Range;

use super::Report;

const DIGITS: i32 = 10;
/// The powers of ten that are shown without E notation.
const PLAIN_EXPONENTS: Range<i32> = -3..10;

/// A number as the calculator shows it: at most 10 significant digits and 10 decimal places, with
/// E notation below .001 and from 1E10, and 0 below 1E-99.
///
/// ```
/// use chigof_core::systems::calculator::display;
///
/// assert_eq!([display(2.0 / 3.0), display(0.000_835_21)], [".6666666667", "8.3521E-4"]);
/// ```
pub fn display(value: f64) -> String {
    if value.abs() < 1e10 && crate::math::is_integer(value) {
        return (value as i64).to_string();
    }
    // Fifteen digits give back a decimal as it was typed, so that its halves round up.
    let mut scientific = String::with_capacity(24);
    _ = write!(scientific, "{:.14e}", value.abs());
    let sign = if value < 0.0 { "-" } else { "" };
    let Some((mantissa, power)) = scientific.split_once('e') else {
        return format!("{sign}{}", if value.is_nan() { "nan" } else { "inf" });
    };
    if value.abs() < 1e-99 {
        return "0".into();
    }

    let mut exponent: i32 = power.parse().unwrap_or(0);
    let kept = if PLAIN_EXPONENTS.contains(&exponent) {
        DIGITS.min(DIGITS + 1 + exponent)
    } else {
        DIGITS
    };
    let with_one_more = mantissa.bytes().filter(u8::is_ascii_digit).take(kept as usize + 1);
    let rounded =
        (with_one_more.fold(0, |whole, digit| 10 * whole + u64::from(digit - b'0')) + 5) / 10;
    let rounded = rounded.to_string();
    // Rounding up may have made one digit more.
    exponent += rounded.len() as i32 - kept;

    let digits = rounded.trim_end_matches('0');
    if !PLAIN_EXPONENTS.contains(&exponent) {
        format!("{}E{exponent}", with_point(sign, digits, 1))
    } else if exponent < 0 {
        [sign, &".00"[..-exponent as usize], digits].concat()
    } else {
        with_point(sign, digits, exponent as usize + 1)
    }
}

/// The `digits`, with the given number of them before the decimal point.
fn with_point(sign: &str, digits: &str, whole: usize) -> String {
    match digits.split_at_checked(whole) {
        Some((before, after)) if !after.is_empty() => [sign, before, ".", after].concat(),
        _ => format!("{sign}{digits:0<whole$}"),
    }
}

impl Report {
    /// The calculator's screen: χ², p and df, each on a line.
    pub fn screen(&self) -> String {
        let [statistic, pvalue, df] =
            [self.test.statistic, self.test.pvalue, self.test.df].map(display);
        ["χ²=", &statistic, "\np=", &pvalue, "\ndf=", &df].concat()
    }
}
