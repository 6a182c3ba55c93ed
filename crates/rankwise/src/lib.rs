//! Consensus, models, clusters and reports for ranking data.
//!
//! Each module is a crate of its own, for those who want one layer. This one adds the built-in
//! families, saved models and the `analyze` pipeline. The features are `consensus`, `io`, `models`
//! and `analyze`; the default is all.
//!
//! ```
//! use rankwise::consensus::{Context, Kemeny, Solver};
//! use rankwise::io::{ReadOptions, Source, read};
//!
//! let file = Source::bytes("drinks.csv", "Tea,Coffee,Juice,count\n2,1,3,7\n1,3,2,4\n");
//! let (data, _) = read(file, &ReadOptions::default())?;
//! let found = Kemeny::default().solve(data.single()?.into(), &Context::default())?;
//! assert!(found.optimal);
//! assert_eq!(rankwise::spell_ranks(&data.item_labels(), &found.solutions[0]), "Coffee > Tea > Juice");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[cfg(feature = "analyze")]
mod analyze;
#[cfg(feature = "models")]
mod families;
#[cfg(feature = "models")]
mod saved;
mod spell;
#[cfg(feature = "analyze")]
mod uncertainty;

#[cfg(feature = "analyze")]
pub use analyze::{Analysis, BlockAnalysis, Candidate, analyze};
#[cfg(feature = "models")]
pub use families::{FamilyOptions, families};
#[cfg(feature = "consensus")]
pub use rankwise_consensus as consensus;
#[cfg(feature = "io")]
pub use rankwise_io as io;
#[cfg(feature = "analyze")]
pub use saved::Divergence;
#[cfg(feature = "models")]
pub use saved::{Fitted, SavedError, SavedModel};
pub use spell::{spell_ranks, spell_row};
#[cfg(feature = "analyze")]
pub use uncertainty::{
    ComponentBootstrap, bootstrap_logit, bootstrap_mixture, goodness_of_fit, goodness_of_logit,
};
pub use {
    rankwise_count as count, rankwise_data as data, rankwise_distance as distance,
    rankwise_partial as partial, rankwise_perm as perm,
};
#[cfg(feature = "models")]
pub use {
    rankwise_isr as isr, rankwise_luce as luce, rankwise_mallows as mallows,
    rankwise_mixture as mixture, rankwise_model as model,
};
#[cfg(feature = "analyze")]
pub use {rankwise_report as report, rankwise_stats as stats};

/// Runs the manual's Rust examples as tests.
#[cfg(all(doctest, feature = "io", feature = "models"))]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/adding-a-model.md")]
struct Manual;
