//! A typed table may leave out classes, at an end or in a gap, that its author did not mean to be empty.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Class, ClassTable, Options};
use crate::error::Number;
use crate::systems::{Hypothesis, Outcome, Report, Warning};
use crate::{Family, Points, limits};

/// Returns a warning if the `rejection` depends on such classes: that is, if the test passes at
/// `level` when their neighbours absorb them.
pub fn retest_unlisted(
    classes: &[Class],
    hypothesis: Hypothesis<'_>,
    options: &Options<'_>,
    rejection: &Report,
    level: f64,
) -> Outcome<Option<Warning>> {
    let table = ClassTable::under(classes, hypothesis, options)?;
    let Some(intervals) = table.intervals() else { return Ok(None) };
    let support = hypothesis.support()?;
    let is_discrete = support.points != Points::Continuous;
    let listed = Class::sorted(classes, is_discrete)?;
    let mut widened = limits::collect(listed.iter().cloned())?;
    let (mut empty, last) = (Vec::new(), listed.len() - 1);

    // A fitted uniform has no class beyond it, but the table's limits bound its ends.
    let is_bounded_fit = matches!(hypothesis, Hypothesis::Fit(form) | Hypothesis::Fitted(form, _) if form == Family::Uniform.into());
    let [is_closed_below, is_closed_above] = [intervals[0].start, intervals[last].end]
        .map(|cut| cut.is_finite() && (rejection.edges.contains(&cut) || is_bounded_fit));
    empty.extend(is_closed_below.then(|| format!("below {}", listed[0].name())));
    for at in 0..last {
        let (lower, upper) = (&listed[at], &listed[at + 1]);
        if intervals[at].end >= intervals[at + 1].start || (lower.is_value() && upper.is_value()) {
            continue;
        }
        empty.push(format!("between {} and {}", lower.name(), upper.name()));
        // An open class takes all of the gap. Others meet half-way.
        let (meeting, is_in_lower) = match (lower.low.is_finite(), upper.high.is_finite()) {
            (true, false) => (lower.high, lower.includes_high),
            (false, true) => (upper.low, !upper.includes_low),
            _ => (lower.high.midpoint(upper.low), false),
        };
        (widened[at].high, widened[at].includes_high) = (meeting, is_in_lower);
        (widened[at + 1].low, widened[at + 1].includes_low) = (meeting, !is_in_lower);
    }
    empty.extend(is_closed_above.then(|| format!("above {}", listed[last].name())));
    if empty.is_empty() {
        return Ok(None);
    }
    // With one end open the fit widens, and the empty class beyond the other end may then be large
    // enough to stay separate.
    let opens = |class: &Class| !class.is_value() && (is_closed_below || is_closed_above);
    if is_closed_below || (opens(&listed[0]) && support.low < intervals[0].start) {
        widened[0].low = f64::NEG_INFINITY;
    }
    if is_closed_above || (opens(&listed[last]) && intervals[last].end < support.high) {
        widened[last].high = f64::INFINITY;
    }

    let pvalue = ClassTable::test(&widened, hypothesis, options)?.test.pvalue;
    let changed = listed
        .iter()
        .zip(&widened)
        .filter(|(one, other)| (one.low, one.high) != (other.low, other.high));
    let rewritten =
        changed.map(|(one, other)| format!("{} as \"{}\"", one.name(), in_text(other))).collect();
    Ok((pvalue > level).then_some(Warning::UnlistedClasses { empty, rewritten, pvalue }))
}

/// A class as it would be written in a table.
fn in_text(class: &Class) -> String {
    let (low, high) = (Number(class.low), Number(class.high));
    match (class.low.is_finite(), class.high.is_finite()) {
        (true, false) if class.includes_low => format!("{low}+"),
        (true, false) => format!(">{low}"),
        (false, true) => format!("<{}{high}", if class.includes_high { "=" } else { "" }),
        _ => {
            let opening = if class.includes_low { '[' } else { '(' };
            format!("{opening}{low}, {high}{}", if class.includes_high { ']' } else { ')' })
        }
    }
}
