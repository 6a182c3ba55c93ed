//! Tables for terminals, plots as SVG, and one self-contained HTML page.
//!
//! Everything takes plain names and numbers. Whatever a name holds, it stays text.
//!
//! ```
//! use rankwise_report::{Document, Plot, Table};
//!
//! let mut table = Table::new(["Item", "Rank"]);
//! table.row(["<b>Tea</b>", "1"]);
//! let mut page = Document::new("Drinks");
//! page.table(table).plot(Plot::rank_intervals(&[("Tea".into(), 1, (1, 2))], 0.95));
//! assert!(page.to_text().contains("<b>Tea</b>     1"));
//! assert!(page.to_html().contains("&lt;b&gt;Tea"));
//! ```

mod document;
mod plots;
mod svg;
mod table;
mod text;

pub use document::Document;
pub use plots::{Answer, Plot};
pub use table::Table;
pub use text::{fixed, number, p_value, printable};
