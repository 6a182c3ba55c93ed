//! How many rankings lie at each distance from a given one, and uniform draws among them.
//!
//! ```
//! use rankwise_count::{Metric, Shell, count};
//!
//! assert_eq!(count(Metric::Kendall, 4, 3)?, 6u32.into());
//! let shell = Shell::new(Metric::Kendall, 1000, 12_345)?;
//! let drawn = shell.draw(&mut rankwise_perm::Stream::new(1, 0));
//! assert_eq!(drawn.v_code().iter().sum::<u32>(), 12_345);
//! # Ok::<(), rankwise_count::CountError>(())
//! ```

mod counts;
#[doc(hidden)]
pub mod geometric;
mod metric;
#[doc(hidden)]
pub mod motzkin;
mod number;
mod recurrences;
mod shell;
mod spearman;
mod young;

pub use counts::{CountError, count, counts, ln_counts};
pub use metric::Metric;
pub use num_bigint::BigUint;
pub use rankwise_perm::{Ranking, Stream};
pub use shell::Shell;
