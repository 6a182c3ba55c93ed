//! Clusters of judges, for any [`Family`](rankwise_model::Family) and any kind of row.
//!
//! Each judge belongs to one cluster, and gives one ranking in each block; within a cluster the
//! blocks are independent.
//!
//! ```
//! use rankwise_data::{Dataset, Unranked};
//! use rankwise_mallows::{Form, Mallows};
//! use rankwise_mixture::{Clustering, Criterion};
//! use rankwise_model::Context;
//!
//! let items = ["A", "B", "C", "D"];
//! let answers = [(&items[..], 40.0), (&["B", "A"][..], 6.0), (&["D", "C", "B"][..], 30.0), (&["C", "D"][..], 5.0)];
//! let data = Dataset::from_orderings(&items, answers, Unranked::Last)?;
//! let fits = Clustering::new(&Mallows::new(Form::Kendall)).fit_range(&data.views(), 1..=2, &Context::default())?;
//! assert_eq!(Criterion::Bic.choose(&fits).map(|best| best.mixture.components().len()), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod blend;
mod classify;
mod clustering;
mod complete;
mod em;
mod finish;
mod mixture;
mod refit;
mod result;
mod run;
mod search;
mod sem;
mod trace;
mod units;

pub use classify::Classification;
pub use clustering::{Algorithm, Clustering};
pub use complete::Imputed;
pub use mixture::{Component, Mixture, MixtureDraws};
pub use rankwise_model as model;
pub use result::{Criterion, MixtureFit};
pub use trace::{Chain, ClusterStep, TraceStep};
