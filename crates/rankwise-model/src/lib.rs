//! The traits behind every model of rankings, and all that follows from them: incomplete rows,
//! sampling, criteria and the [`laws`]. No concrete model lives here.
//!
//! One `impl` of [`Density`] gives a working [`Family`]:
//!
//! ```
//! use rankwise_data::{Dataset, Unranked};
//! use rankwise_model::{Bounded, Context, Density, DensityFamily, RankingRef, Request, fit};
//!
//! /// Only the centre's favourite matters, and it tends to come early.
//! #[derive(Debug)]
//! struct Favourite;
//!
//! impl Density for Favourite {
//!     fn name(&self) -> &str {
//!         "favourite"
//!     }
//!     fn parameters(&self, _n_items: usize) -> Vec<Bounded> {
//!         vec![Bounded::new("theta", 0.0..=20.0, 1.0)]
//!     }
//!     fn ln_density(&self, relative: RankingRef<'_>, values: &[f64]) -> f64 {
//!         -values[0] * f64::from(relative.ranks()[0])
//!     }
//! }
//!
//! let answers = [(&["B"][..], 8.0), (&["A", "B"][..], 1.0), (&["C", "A"][..], 1.0)];
//! let data = Dataset::from_orderings(&["A", "B", "C"], answers, Unranked::Last)?;
//! let found = fit(&DensityFamily::new(Favourite), &data.single()?, &Request::default(), &Context::default())?;
//! assert_eq!(found.model.parameters().center.map(|center| center.items()[0]), Some(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod centers;
mod density;
mod error;
mod family;
mod held;
mod incomplete;
pub mod laws;
#[doc(hidden)]
pub mod matrix;
mod model;
#[doc(hidden)]
pub mod newton;
mod pages;
mod registry;
mod result;
#[doc(hidden)]
pub mod sampling;

pub use density::{Bounded, Density, DensityFamily};
pub use error::ModelError;
pub use family::{Family, Request, Search};
#[doc(hidden)]
pub use incomplete::{
    Completer, Posterior, Uniform, check_data, ln_probability_table, spread_evenly,
};
pub use incomplete::{Completion, fit, ln_probabilities, log_likelihood, most_likely_completion};
pub use model::{Draws, Model, Parameters, Sampler, Stages};
pub use rankwise_context::{Context, Stop};
pub use rankwise_data as data;
pub use rankwise_data::{Kind, Observation, Rows, Unranked, Weighted};
pub use rankwise_perm::{Ordering, Ranking, RankingRef, Rankings, Stream};
pub use registry::Registry;
pub use result::{CenterStatus, Criteria, Estimate, Fit, Precision};
