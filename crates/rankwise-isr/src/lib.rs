//! The insertion sorting rank model of Biernacki and Jacques (2013).
//!
//! Items arrive in a uniformly random order. Each is compared with the list from the top, and goes
//! before the first item that it is judged to beat; each comparison agrees with the centre with
//! probability π. The likelihood is exact up to [`EXACT_LIMIT`] items, and simulated beyond.
//!
//! ```
//! use rankwise_isr::Isr;
//! use rankwise_model::{Family, Ordering, Parameters};
//!
//! let model = Isr::default().build(5, &Parameters::new(Some(Ordering::identity(5)), vec![0.8]))?;
//! let observed = Ordering::new([2, 0, 4, 1, 3])?.to_ranking();
//! assert!((model.ln_pmf(observed.view()).exp() - 0.00420148565333).abs() < 1e-14);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod em;
mod family;
mod gibbs;
mod law;
mod polynomial;
mod relative;
mod simulated;
mod subsets;

pub use family::Isr;
pub use rankwise_model as model;

/// The most items for which the sum over arrival orders is taken exactly.
pub const EXACT_LIMIT: usize = 20;

const MAX_ITEMS: usize = 200;

/// The least chance of a wrong comparison. It keeps every probability within a float's range.
const LEAST_ERROR: f64 = 1e-10;

/// The chances that a comparison agrees and disagrees with the centre.
#[derive(Debug, Clone, Copy)]
struct Odds {
    good: f64,
    bad: f64,
}

impl Odds {
    fn new(pi: f64) -> Self {
        let good = pi.min(1.0 - LEAST_ERROR);
        Self { good, bad: 1.0 - good }
    }

    /// The chance of judging the item at one place of the centre to beat that at another.
    #[inline]
    fn of(self, winner: u32, loser: u32) -> f64 {
        if winner < loser { self.good } else { self.bad }
    }
}
