//! Distances between rankings, behind the [`Distance`] trait.
//!
//! ```
//! use rankwise_distance::{Distance, Metric};
//! use rankwise_perm::Ordering;
//!
//! let a = Ordering::new([0, 1, 3, 2])?.to_ranking();
//! let b = Ordering::new([1, 2, 0, 3])?.to_ranking();
//! assert_eq!(Metric::Kendall.between(a.view(), b.view())?, 3.0);
//! assert_eq!(Metric::Ulam.between(a.view(), b.view())?, 2.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod distance;
mod inversions;
mod kernels;
mod metrics;
mod ties;
mod weighted;

pub use distance::{Distance, DistanceError};
pub use metrics::{SpearmanRoot, kendall_tau};
pub use rankwise_count::Metric;
pub use rankwise_partial as partial;
pub use rankwise_perm::{Ordering, PermError, Ranking, RankingRef, Rankings};
pub use ties::{kemeny_snell, tau_x};
pub use weighted::{LeeYu, LeeYuForm, WeightedKendall};
