//! One comparison in each row: a winner and a loser, or two sides with an outcome or with scores.

mod decisions;
mod outcome;
mod reader;
mod scores;
mod sides;
mod two_sides;
mod verdict;
mod winner_and_loser;

pub(super) use two_sides::KIND as TWO_SIDES;
pub(super) use winner_and_loser::KIND as WINNER_AND_LOSER;
