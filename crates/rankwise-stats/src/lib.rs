//! Summaries, tests, projections and uncertainty, for any data and any model.
//!
//! ```
//! use rankwise_consensus::{Context, Kemeny};
//! use rankwise_data::{Dataset, Unranked};
//! use rankwise_stats::{Summary, bootstrap_consensus};
//!
//! let answers = [(&["A", "B", "C"][..], 5.0), (&["B", "A", "C"][..], 5.0)];
//! let data = Dataset::from_orderings(&["A", "B", "C"], answers, Unranked::Last)?;
//! assert_eq!(Summary::new(&data.single()?)?.mean_ranks, [1.5, 1.5, 3.0]);
//! let spread = bootstrap_consensus(&data, 0, &Kemeny::default(), 200, &Context::default())?;
//! assert_eq!(spread.rank_intervals(0.95)?, [(1, 2), (1, 2), (3, 3)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ahp;
mod bootstrap;
mod design;
mod divergence;
mod error;
mod goodness;
mod groups;
mod label;
mod projection;
mod scores;
mod summary;
mod uniformity;

pub use ahp::Ahp;
pub use bootstrap::{
    Bootstrap, Replicate, bootstrap, bootstrap_consensus, bootstrap_records, bootstrap_views,
};
pub use divergence::{DIVERGENCE_OUTCOMES, divergence_of, kullback_leibler};
pub use error::StatsError;
pub use goodness::{BootstrapTest, Misfit, Pearson, bootstrap_goodness, pair_misfit, pearson};
pub use groups::{Group, GroupComparison, Groups};
pub use label::{LabelRanker, Validation};
pub use projection::{Biplot, RankingMap};
pub use rankwise_consensus as consensus;
pub use rankwise_model as model;
pub use scores::{mean_ranks, modal_ranking};
pub use summary::Summary;
pub use uniformity::{ChiSquared, Uniformity};
