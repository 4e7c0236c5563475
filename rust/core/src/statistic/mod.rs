//! From one table of observed and expected counts to a statistic and its degrees of freedom.

mod divergence;
mod level;
mod outcome;
pub(crate) mod smooth;
mod table;

pub use divergence::Divergence;
pub(crate) use level::breaks_cochrans_rule;
pub use outcome::{PerClass, Test};
pub(crate) use table::empty_masked;
pub use table::{EmptyClasses, Freedom, Rules, Scaling, Table};
