//! Items listed best first, in a column for each position or in one cell.

mod evidence;
mod joint;
mod lists;
mod positions;

pub(super) use lists::KIND as LISTS;
pub(super) use positions::KIND as POSITIONS;
