use crate::{Ordering, PermError, Storage, error::same_length, raw};

/// Each item's rank, where 0 is best.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ranking(pub(crate) Storage);

/// A borrowed [`Ranking`], such as one row of a batch.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RankingRef<'a>(pub(crate) &'a [u32]);

impl Ranking {
    /// Checks that `ranks` holds each of `0..n` once.
    pub fn new(ranks: impl AsRef<[u32]>) -> Result<Self, PermError> {
        RankingRef::new(ranks.as_ref()).map(RankingRef::to_owned)
    }

    /// The ranking in which item i has rank i.
    pub fn identity(n_items: usize) -> Self {
        Self((0..n_items as u32).collect())
    }

    /// The number of items.
    pub fn n_items(&self) -> usize {
        self.0.len()
    }

    /// The rank of each item.
    pub fn ranks(&self) -> &[u32] {
        &self.0
    }

    /// This ranking, borrowed.
    pub fn view(&self) -> RankingRef<'_> {
        RankingRef(&self.0)
    }

    /// The same answer as a list of items, best first.
    pub fn to_ordering(&self) -> Ordering {
        self.view().to_ordering()
    }

    /// The inverse permutation, as a ranking. This is in general another answer; see
    /// [`to_ordering`](Self::to_ordering) for the same one.
    pub fn inverse(&self) -> Self {
        Self(self.to_ordering().0)
    }

    /// The permutation that maps i to `self[inner[i]]`.
    pub fn compose(&self, inner: &Self) -> Result<Self, PermError> {
        same_length(self.n_items(), inner.n_items())?;
        Ok(raw::ranking(&raw::compose(&self.0, &inner.0)))
    }

    /// The permutation matrix: row i is true in the column of item i's rank.
    pub fn matrix(&self) -> Vec<Vec<bool>> {
        let columns = 0..self.n_items() as u32;
        self.0.iter().map(|&rank| columns.clone().map(|column| column == rank).collect()).collect()
    }
}

impl<'a> RankingRef<'a> {
    /// Checks that `ranks` holds each of `0..n` once.
    pub fn new(ranks: &'a [u32]) -> Result<Self, PermError> {
        raw::check_distinct(ranks, ranks.len()).map(|()| Self(ranks))
    }

    /// The number of items.
    #[inline]
    pub fn n_items(self) -> usize {
        self.0.len()
    }

    /// The rank of each item.
    #[inline]
    pub fn ranks(self) -> &'a [u32] {
        self.0
    }

    /// An owned copy.
    pub fn to_owned(self) -> Ranking {
        Ranking(self.0.into())
    }

    /// The same answer as a list of items, best first.
    pub fn to_ordering(self) -> Ordering {
        let mut items = Storage::from_elem(0, self.0.len());
        raw::invert_into(self.0, &mut items);
        Ordering(items)
    }
}

impl<'a> From<&'a Ranking> for RankingRef<'a> {
    fn from(ranking: &'a Ranking) -> Self {
        ranking.view()
    }
}
