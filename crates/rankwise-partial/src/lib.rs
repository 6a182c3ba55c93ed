//! Incomplete rankings. An [`Observation`] stands for the set of complete rankings that agree
//! with it; [`Rows`] holds many of them.
//!
//! ```
//! use rankwise_partial::{Kind, Rows, Unranked};
//!
//! // Of four items, a judge names 2 and then 0.
//! let mut rows = Rows::new(4);
//! rows.push_ordering(&[2, 0], Unranked::Last)?;
//! rows.push_ordering(&[2, 0], Unranked::Unknown)?;
//! assert_eq!(rows.row(0).kind(), Kind::Top);
//! assert_eq!(rows.row(0).completions(100).map(|all| all.len()), Some(2));
//! assert_eq!(rows.row(1).completions(100).map(|all| all.len()), Some(12));
//! # Ok::<(), rankwise_partial::PartialError>(())
//! ```

mod completions;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod lattice;
mod merge;
mod observation;
mod push;
mod random;
mod rows;
mod statements;
#[doc(hidden)]
pub mod walk;

pub use merge::Merger;
pub use observation::{Kind, Observation, Unranked};
pub use push::PartialError;
#[doc(hidden)]
pub use rankwise_perm::{PermError, RankingRef, Rankings, Stream};
pub use rows::Rows;
