//! From observed and expected counts to a statistic and its degrees of freedom.

mod batch;
mod divergence;
mod lane_sums;
mod outcome;
mod shortcuts;
mod sweep;
mod table;

pub use batch::{Batch, NanPolicy};
pub use divergence::Divergence;
pub use outcome::{PerClass, Test};
pub use table::{EmptyClasses, Freedom, Rules, Scaling, Table, count_total};

const COUNT_RULE: &str = "counts must be finite and not negative";
const TOTAL_OVERFLOWS: &str = "has a total too large for a float";
