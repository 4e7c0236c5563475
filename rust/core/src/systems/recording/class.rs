//! One class of a frequency table, and where its interval meets those of its neighbours.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Bound::{self, Excluded, Included, Unbounded};

use super::Options;
use super::grid::Grid;
use crate::error::Number;
use crate::systems::Outcome;
use crate::{Result, count_total, limits};

/// A gap below this fraction of the narrower adjacent class is the unit of recording, as between
/// 10-19 and 20-29. A wider gap is an empty class that the table left out.
const WIDEST_STEP: f64 = 0.25;

/// A class of a frequency table, or a single value there, with its count.
#[derive(Clone, Debug)]
pub struct Class {
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) includes_low: bool,
    pub(super) includes_high: bool,
    pub(super) count: f64,
    name: String,
}

/// The true values above `start` and up to `end`.
#[derive(Clone, Copy)]
pub struct Interval {
    pub start: f64,
    pub end: f64,
}

impl Class {
    /// The class of the values between two limits. Errors call it `name`.
    pub fn new(low: Bound<f64>, high: Bound<f64>, count: f64, name: String) -> Self {
        let limit = |bound, infinity| match bound {
            Included(limit) => (limit, true),
            Excluded(limit) => (limit, false),
            Unbounded => (infinity, false),
        };
        let (low, includes_low) = limit(low, f64::NEG_INFINITY);
        let (high, includes_high) = limit(high, f64::INFINITY);
        Self { low, high, includes_low, includes_high, count, name }
    }

    /// A single value.
    pub fn value(value: f64, count: f64) -> Self {
        Self::new(Included(value), Included(value), count, String::new())
    }

    pub(super) fn is_value(&self) -> bool {
        self.low == self.high
    }

    fn is_range(&self) -> bool {
        !self.is_value() && (self.high - self.low).is_finite()
    }

    pub(super) fn name(&self) -> String {
        if self.name.is_empty() { format!("{}", Number(self.low)) } else { self.name.clone() }
    }

    /// The smallest and the largest finite limit.
    pub(in crate::systems) fn range(classes: &[Self]) -> [f64; 2] {
        let limits = || classes.iter().flat_map(|c| [c.low, c.high]).filter(|x| x.is_finite());
        [limits().reduce(f64::min).unwrap_or(0.0), limits().reduce(f64::max).unwrap_or(0.0)]
    }

    /// The classes in ascending order, with the counts of equal classes added up. Returns an error
    /// if any overlap.
    pub(super) fn sorted(classes: &[Self], is_discrete: bool) -> Outcome<Vec<Self>> {
        count_total("frequency", &limits::collect(classes.iter().map(|class| class.count))?)?;
        for class in classes {
            let is_number = class.includes_low && class.includes_high && class.low.is_finite();
            if !(class.low < class.high || (class.is_value() && is_number)) {
                bail!(
                    "the class {} holds no values; its limits must be numbers, the lower one first",
                    class.name()
                );
            }
        }
        // Of two that start together, a single value comes first.
        let start = |class: &Self| if class.is_value() { class.low } else { class.low.next_up() };
        let mut order = limits::collect(classes.iter())?;
        order.sort_unstable_by(|one, other| start(one).total_cmp(&start(other)));

        let mut sorted: Vec<Self> = limits::with_room(classes.len())?;
        for class in order {
            match sorted.last_mut() {
                Some(last) if last.limits() == class.limits() => last.count += class.count,
                Some(last) if last.high > class.low => {
                    bail!(
                        "the classes {} and {} overlap; each value must belong to one",
                        last.name(),
                        class.name()
                    )
                }
                Some(last) if is_discrete && last.shares_limit_with(class) => bail!(
                    "the classes {} and {} overlap, as both hold {limit} under a discrete \
                     distribution; leave it out of one, as in \"[a, {limit})\"",
                    last.name(),
                    class.name(),
                    limit = Number(class.low)
                ),
                _ => sorted.push(class.clone()),
            }
        }
        Ok(sorted)
    }

    fn limits(&self) -> (f64, f64, bool, bool) {
        (self.low, self.high, self.includes_low, self.includes_high)
    }

    fn shares_limit_with(&self, next: &Self) -> bool {
        self.high == next.low && self.includes_high && next.includes_low
    }

    /// The grid that the values were recorded on, as far as the limits of `sorted` classes show it.
    ///
    /// The limits show a grid if some classes are one step apart, as 10-19 and 20-29 are. If
    /// classes touch, as 10-20 and 20-30 do, or have brackets, their limits are those of the
    /// unrounded values.
    pub(super) fn grid(sorted: &[Self], options: &Options<'_>) -> Result<Option<Grid>> {
        if let Some(unit) = options.resolution {
            let value = sorted.iter().find(|class| class.is_value()).map_or(0.0, |class| class.low);
            return Ok((unit > 0.0).then(|| Grid::through(value, unit)));
        }
        let has_brackets = |c: &Self| c.is_range() && !(c.includes_low && c.includes_high);
        let touch = |pair: &[Self]| pair[0].high == pair[1].low && pair.iter().all(Self::is_range);
        if sorted.iter().any(has_brackets) || sorted.windows(2).any(touch) {
            return Ok(None);
        }
        let mut limits = limits::collect(sorted.iter().flat_map(|c| [c.low, c.high]))?;
        limits.retain(|limit| limit.is_finite());
        limits.dedup();
        let Some(grid) = Grid::of(&limits) else { return Ok(None) };
        let is_one_step =
            |pair: &[Self]| libm::round((pair[1].low - pair[0].high) / grid.unit) == 1.0;
        Ok(sorted.windows(2).any(is_one_step).then_some(grid))
    }

    /// The interval of each of the `sorted` classes under a discrete distribution.
    pub(super) fn discrete_intervals(sorted: &[Self]) -> Result<Vec<Interval>> {
        let interval = |class: &Self| Interval {
            start: if class.includes_low { class.low.next_down() } else { class.low },
            end: if class.includes_high { class.high } else { class.high.next_down() },
        };
        limits::collect(sorted.iter().map(interval))
    }

    /// The interval of each of the `sorted` classes under a continuous distribution. A recorded
    /// value lies `shift` units below the middle of its own interval.
    pub(super) fn continuous_intervals(
        sorted: &[Self],
        grid: Option<Grid>,
        shift: f64,
    ) -> Result<Vec<Interval>> {
        // The unrounded value at which the recorded values above `limit` begin, or those from
        // `limit` on.
        let border = |limit: f64, is_above: bool| match grid {
            Some(grid) if limit.is_finite() => {
                let cut = if is_above { grid.cut_after(limit) } else { grid.cut_before(limit) };
                cut + shift * grid.unit
            }
            _ => limit,
        };
        let interval = |class: &Self| Interval {
            start: border(class.low, !class.includes_low),
            end: border(class.high, class.includes_high),
        };
        let mut intervals = limits::collect(sorted.iter().map(interval))?;
        for (at, pair) in sorted.windows(2).enumerate() {
            let (end, start) = (intervals[at].end, intervals[at + 1].start);
            let narrower = f64::min(pair[0].high - pair[0].low, pair[1].high - pair[1].low);
            let meeting = match pair {
                // A single value keeps its whole unit.
                [value, _] if end > start && value.is_value() => end,
                [_, value] if end > start && value.is_value() => start,
                _ if end > start => pair[0].high,
                _ if narrower.is_finite() && start - end < WIDEST_STEP * narrower => {
                    end + (0.5 + shift) * (start - end)
                }
                _ => continue,
            };
            (intervals[at].end, intervals[at + 1].start) = (meeting, meeting);
        }
        Ok(intervals)
    }
}
