//! Distance-based models: a ranking's probability falls exponentially with some statistics of its
//! difference from a centre. [`Form`] lists the sixteen families.
//!
//! ```
//! use rankwise_mallows::{Form, Mallows};
//! use rankwise_model::{Context, Family, Ordering, Parameters, Request, Rows, Sampler, Weighted, fit};
//!
//! let (family, ctx) = (Mallows::new(Form::Kendall), Context::new(7));
//! let truth = Parameters::new(Some(Ordering::new([2, 0, 3, 1])?), vec![0.8]);
//! let rows = Rows::from(&family.build(4, &truth)?.sample(2000, Sampler::Auto, &ctx)?.rankings);
//! let found = fit(&family, &Weighted::new(&rows, &[1.0; 2000])?, &Request::default(), &ctx)?.model.parameters();
//! assert_eq!(found.center, truth.center);
//! assert!((found.values[0] - 0.8).abs() < 0.06);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod family;
mod fits;
mod form;
mod laws;

pub use family::Mallows;
pub use form::Form;
pub use rankwise_model as model;

/// Fits stop here when a parameter would grow without end, as it does when all judges agree.
pub const THETA_LIMIT: f64 = 20.0;
