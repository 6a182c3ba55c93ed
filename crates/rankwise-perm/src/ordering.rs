use crate::{PermError, Ranking, Storage, error::below, raw};

/// The items listed best first.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ordering(pub(crate) Storage);

impl Ordering {
    /// Checks that `items` holds each of `0..n` once.
    pub fn new(items: impl AsRef<[u32]>) -> Result<Self, PermError> {
        Ranking::new(items).map(|checked| Self(checked.0))
    }

    /// The ordering 0, 1, …, n − 1.
    pub fn identity(n_items: usize) -> Self {
        Self((0..n_items as u32).collect())
    }

    /// The number of items.
    #[inline]
    pub fn n_items(&self) -> usize {
        self.0.len()
    }

    /// The items, best first.
    #[inline]
    pub fn items(&self) -> &[u32] {
        &self.0
    }

    /// The same answer as each item's rank.
    pub fn to_ranking(&self) -> Ranking {
        Ranking(raw::ranking_ref(&self.0).to_ordering().0)
    }

    /// The items, worst first.
    pub fn reversed(&self) -> Self {
        Self(self.0.iter().rev().copied().collect())
    }

    /// Exchanges the items at two positions.
    pub fn swap(&mut self, first: usize, second: usize) -> Result<(), PermError> {
        below(first.max(second), self.n_items())?;
        self.0.swap(first, second);
        Ok(())
    }

    /// Moves the item at position `from` to position `to`, shifting those between.
    pub fn move_item(&mut self, from: usize, to: usize) -> Result<(), PermError> {
        below(from.max(to), self.n_items())?;
        raw::shift(&mut self.0, from, to);
        Ok(())
    }
}
