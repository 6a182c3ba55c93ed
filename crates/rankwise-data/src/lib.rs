//! Data sets of rankings, and the tables that summarise them.
//!
//! ```
//! use rankwise_data::{Dataset, PairTable, Unranked};
//!
//! let answers = [(&["B", "C", "A"][..], 2.0), (&["A"][..], 1.0), (&["B", "C"][..], 1.0)];
//! let data = Dataset::from_orderings(&["A", "B", "C"], answers, Unranked::Last)?;
//! assert_eq!((data.n_judges(), data.weights()), (3, &[3.0, 1.0][..]));
//! let pairs = PairTable::new(&data.single()?)?;
//! assert_eq!((pairs.wins(1, 0), pairs.wins(0, 1)), (3.0, 1.0));
//! # Ok::<(), rankwise_data::DataError>(())
//! ```

mod builder;
mod covariates;
mod dataset;
mod error;
mod names;
mod pair_kernel;
mod pairs;
mod panel;
mod positions;
mod weighted;

pub use builder::DatasetBuilder;
pub use covariates::{Column, Design, Encoding, Term};
pub use dataset::{Block, Dataset, Judge};
pub use error::DataError;
pub use names::{name_key, position_of};
pub use pairs::PairTable;
pub use panel::Panel;
pub use positions::PositionTable;
pub use rankwise_partial::{Kind, Observation, PartialError, Rows, Unranked};
pub use rankwise_perm::{Ordering, Ranking, RankingRef, Rankings};
pub use weighted::Weighted;
