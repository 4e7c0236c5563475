//! From one table of observed and expected counts to a statistic and its degrees of freedom.

mod divergence;
mod level;
pub(crate) mod smooth;
mod table;
mod test_result;

pub use divergence::Divergence;
pub(crate) use level::LowCounts;
pub(crate) use table::empty_masked;
pub use table::{EmptyClasses, Freedom, Rules, Scaling, Table};
pub use test_result::{PerClass, Test};
