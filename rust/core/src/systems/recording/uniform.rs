//! The uniform distribution that fits class counts best.
//!
//! The distribution covers every occupied class, and stays within their limits. Each end extends
//! into its class just far enough to hold that class's count at the density of the other classes.

pub struct UniformFit {
    pub ends: [f64; 2],
    /// For each end that is free, and does not rest on a limit, the inner cut of its class.
    pub free_cuts: [Option<f64>; 2],
}

impl UniformFit {
    /// Fits the `counts` in the classes that `cuts` make. Returns `None` if they do not determine
    /// the ends.
    pub fn of(cuts: &[f64], counts: &[f64]) -> Option<Self> {
        let first = counts.iter().position(|&count| count > 0.0)?;
        let last = counts.iter().rposition(|&count| count > 0.0).filter(|&last| last > first)?;
        let inner = [cuts[first], cuts[last - 1]];
        let lower_limit = first.checked_sub(1).map_or(f64::NEG_INFINITY, |at| cuts[at]);
        let limits = [lower_limit, *cuts.get(last).unwrap_or(&f64::INFINITY)];
        let end_counts = [counts[first], counts[last]];
        let room = [inner[0] - limits[0], limits[1] - inner[1]];

        // An end class that is denser than the rest is filled to its limit, and joins the rest.
        let (mut count, mut width) =
            (counts[first + 1..last].iter().sum::<f64>(), inner[1] - inner[0]);
        let (mut ends, mut free_cuts) = (limits, inner.map(Some));
        let denser = usize::from(end_counts[1] / room[1] > end_counts[0] / room[0]);
        for side in [denser, 1 - denser] {
            if room[side].is_finite()
                && end_counts[side] * width >= count * room[side] * (1.0 - 1e-12)
            {
                (count, width, free_cuts[side]) =
                    (count + end_counts[side], width + room[side], None);
            }
        }
        for (side, outwards) in [(0, -1.0), (1, 1.0)] {
            if let Some(cut) = free_cuts[side] {
                ends[side] = cut + outwards * width * end_counts[side] / count;
            }
        }
        (ends[1] - ends[0]).is_finite().then_some(Self { ends, free_cuts })
    }
}
