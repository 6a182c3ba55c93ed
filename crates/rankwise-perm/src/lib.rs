//! Permutations, with the two ways of writing one kept apart by type.
//!
//! A [`Ranking`] gives each item's rank; an [`Ordering`] lists the items best first. Items,
//! ranks and positions count from 0.
//!
//! ```
//! use rankwise_perm::{Ordering, Ranking};
//!
//! // Item 1 is best, then item 2, then item 0.
//! let ordering = Ordering::new([1, 2, 0])?;
//! let ranking = ordering.to_ranking();
//! assert_eq!(ranking, Ranking::new([2, 0, 1])?);
//! assert_eq!(ranking.v_code(), [2, 0]);
//! assert_eq!(ranking.cycles(), [[0, 2, 1]]);
//! # Ok::<(), rankwise_perm::PermError>(())
//! ```

mod batch;
mod byte_lanes;
mod codes;
mod cycles;
mod enumerate;
mod error;
mod ordering;
mod random;
mod ranking;
mod ratings;
#[doc(hidden)]
pub mod raw;

pub use batch::Rankings;
pub use error::PermError;
pub use num_bigint::BigUint;
pub use ordering::Ordering;
pub use random::Stream;
pub use ranking::{Ranking, RankingRef};
pub use ratings::ranks_from_ratings;

/// Permutations this short need no allocation.
type Storage = smallvec::SmallVec<[u32; 12]>;
