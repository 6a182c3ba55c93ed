//! Incomplete rows for any model: a row's probability is the sum over its completions.

mod completer;
mod em;
mod flows;
mod importance;
mod information;
mod likeliest;
mod probability;
mod uniform;

pub use completer::{Completer, Posterior, spread_evenly};
pub use em::{check_data, fit};
pub use likeliest::{Completion, most_likely_completion};
pub(crate) use probability::log_likelihood_within;
pub use probability::{ln_probabilities, ln_probability_table, log_likelihood};
pub use uniform::Uniform;
