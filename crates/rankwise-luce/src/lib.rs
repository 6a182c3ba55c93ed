//! The Plackett-Luce model, in which each position goes to one of the remaining items in
//! proportion to its worth, and the [rank-ordered logit](RankOrderedLogit), in which the log-worths
//! are linear in a judge's covariates.
//!
//! ```
//! use rankwise_data::{Dataset, Unranked};
//! use rankwise_luce::{PlackettLuce, log_worths};
//! use rankwise_model::{Context, Request, fit};
//!
//! let answers = [(&["A", "B"][..], 3.0), (&["B", "A"][..], 1.0)];
//! let data = Dataset::from_orderings(&["A", "B"], answers, Unranked::Unknown)?;
//! let found = fit(&PlackettLuce::default(), &data.single()?, &Request::default(), &Context::default())?;
//! let against_b = log_worths(&found, 1)?;
//! assert!(against_b[0].is_some_and(|a| (a.estimate - 3f64.ln()).abs() < 1e-8));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod choices;
mod coefficient;
mod connectivity;
mod curvature;
mod family;
mod law;
mod logit;
mod solve;

pub use coefficient::{Coefficient, log_worths};
pub use family::PlackettLuce;
pub use logit::{LogitFit, RankOrderedLogit};
pub use rankwise_model as model;
