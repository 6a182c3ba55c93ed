use crate::{PermError, RankingRef, error::same_length};

/// Many rankings of the same items, in one allocation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rankings {
    pub(crate) n: usize,
    pub(crate) len: usize,
    pub(crate) ranks: Vec<u32>,
}

impl Rankings {
    /// An empty batch.
    pub fn new(n_items: usize) -> Self {
        Self { n: n_items, len: 0, ranks: Vec::new() }
    }

    /// Appends a ranking of the batch's items.
    pub fn push<'a>(&mut self, ranking: impl Into<RankingRef<'a>>) -> Result<(), PermError> {
        let ranks = ranking.into().ranks();
        same_length(self.n, ranks.len())?;
        self.ranks.extend_from_slice(ranks);
        self.len += 1;
        Ok(())
    }

    /// The number of items in each ranking.
    pub fn n_items(&self) -> usize {
        self.n
    }

    /// The number of rankings.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rankings.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The ranking at `index`, if there is one.
    #[inline]
    pub fn get(&self, index: usize) -> Option<RankingRef<'_>> {
        (index < self.len).then(|| RankingRef(&self.ranks[index * self.n..][..self.n]))
    }

    /// The rankings in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = RankingRef<'_>> + Clone {
        (0..self.len).map(|index| RankingRef(&self.ranks[index * self.n..][..self.n]))
    }

    /// All ranks, one ranking after the other.
    pub fn as_flat(&self) -> &[u32] {
        &self.ranks
    }
}
