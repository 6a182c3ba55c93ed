use crate::{PermError, RankingRef, error::same_length, raw};
use std::fmt;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) enum Store {
    Own(Vec<u32>),
    Shared(Arc<dyn raw::Ranks>),
}

/// Many rankings of the same items, in one allocation.
#[derive(Clone)]
pub struct Rankings {
    pub(crate) n: usize,
    pub(crate) len: usize,
    pub(crate) store: Store,
}

impl PartialEq for Rankings {
    fn eq(&self, other: &Self) -> bool {
        (self.n, self.len, self.as_flat()) == (other.n, other.len, other.as_flat())
    }
}

impl Eq for Rankings {}

impl fmt::Debug for Rankings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl Rankings {
    /// An empty batch.
    pub fn new(n_items: usize) -> Self {
        Self { n: n_items, len: 0, store: Store::Own(Vec::new()) }
    }

    /// Appends a ranking of the batch's items.
    pub fn push<'a>(&mut self, ranking: impl Into<RankingRef<'a>>) -> Result<(), PermError> {
        let ranks = ranking.into().ranks();
        same_length(self.n, ranks.len())?;
        match &mut self.store {
            Store::Own(own) => own.extend_from_slice(ranks),
            Store::Shared(shared) => self.store = Store::Own([shared.ranks(), ranks].concat()),
        }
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
        (index < self.len).then(|| RankingRef(&self.as_flat()[index * self.n..][..self.n]))
    }

    /// The rankings in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = RankingRef<'_>> + Clone {
        let all = self.as_flat();
        (0..self.len).map(|index| RankingRef(&all[index * self.n..][..self.n]))
    }

    /// All ranks, one ranking after the other.
    #[inline]
    pub fn as_flat(&self) -> &[u32] {
        match &self.store {
            Store::Own(own) => own,
            Store::Shared(shared) => shared.ranks(),
        }
    }
}
