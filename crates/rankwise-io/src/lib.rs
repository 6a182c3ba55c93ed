//! Reads ranking data as people save it, and writes it back.
//!
//! The format and layout are recognised from the content. An ambiguous file gives an error that
//! names the option that settles it, and every read returns a [`Report`] of what was assumed.
//!
//! ```
//! use rankwise_io::{ReadOptions, Source, read};
//!
//! let text = "id;Tea;Coffee;Juice;count\nx;3;1;2;1,5\ny;1;;;2\n";
//! let (data, report) = read(Source::bytes("drinks.csv", text), &ReadOptions::default())?;
//! assert_eq!(data.item_labels(), ["Tea", "Coffee", "Juice"]);
//! assert_eq!(data.total_weight(), 3.5);
//! assert_eq!(report.ignored_columns, ["id"]);
//! # Ok::<(), rankwise_io::ReadError>(())
//! ```

mod collect;
mod error;
mod formats;
mod hashing;
mod layouts;
mod options;
mod read;
mod report;
mod source;
mod table;
mod text;
mod write;

pub use collect::NamedTable;
pub use error::{Fault, ReadError};
pub use layouts::matrix::Matrix;
pub use options::{BallotRule, Decimal, Layout, Pairs, ReadOptions, Role};
pub use rankwise_data as data;
pub use read::{Columns, read, read_columns, read_matrix, read_pair_tables, read_text};
pub use report::{ReadAs, Report, SetAside};
pub use source::Source;
pub use write::{
    Format, WriteOptions, Written, write, write_atomically, write_csv, write_rankings,
};

/// The most items in a ranking, and the most columns in a table.
pub const MAX_ITEMS: usize = 50_000;
/// The longest line or record, in bytes.
pub const MAX_LINE_BYTES: usize = 16 << 20;
/// The most that a gzip file or a workbook may unpack to, in bytes.
pub const MAX_UNPACKED_BYTES: u64 = 2 << 30;
