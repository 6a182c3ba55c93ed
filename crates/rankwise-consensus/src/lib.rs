//! The ranking closest to all the data, with a lower bound that says how close to best it is.
//!
//! [`Kemeny`] minimises pairwise disagreement, and [`Median`] the other distances.
//!
//! ```
//! use rankwise_consensus::{Context, Kemeny, Solver};
//! use rankwise_data::{Dataset, Unranked};
//!
//! let votes = [["A", "B", "C"], ["B", "C", "A"], ["C", "A", "B"]];
//! let data = Dataset::from_orderings(&votes[0], votes.iter().map(|v| (&v[..], 1.0)), Unranked::Last)?;
//! let found = Kemeny::default().all_optima(100).solve(data.single()?.into(), &Context::default())?;
//! assert_eq!((found.cost, found.optimal, found.solutions.len()), (4.0, true, 3));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod kemeny;
mod median;
#[doc(hidden)]
pub mod search;
mod solver;

pub use kemeny::Kemeny;
pub use median::Median;
pub use rankwise_context::{Context, Stop};
pub use rankwise_data as data;
pub use rankwise_data::{Dataset, PairTable, Rows, Unranked, Weighted};
pub use rankwise_distance::Metric;
pub use rankwise_perm::{Ordering, Stream};
pub use solver::{Consensus, ConsensusError, Input, Method, Solver};
