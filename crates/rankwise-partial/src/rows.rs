use crate::{Kind, Observation};
use rankwise_perm::{Rankings, raw};

/// Observations of the same items, of any mix of kinds, in one allocation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rows {
    n: usize,
    values: Vec<u32>,
    spans: Vec<Span>,
    /// One bit for each kind that has been pushed.
    kinds: u8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Span {
    start: usize,
    len: u32,
    kind: Kind,
}

impl Rows {
    /// No rows yet.
    pub fn new(n_items: usize) -> Self {
        Self { n: n_items, values: Vec::new(), spans: Vec::new(), kinds: 0 }
    }

    /// The number of items.
    #[inline]
    pub fn n_items(&self) -> usize {
        self.n
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The row at `index`.
    ///
    /// # Panics
    /// Like a slice, if `index` is not below [`len`](Self::len).
    #[inline]
    pub fn row(&self, index: usize) -> Observation<'_> {
        let Span { start, len, kind } = self.spans[index];
        let (items, rest) = self.values[start..].split_at(len as usize);
        let marks =
            if matches!(kind, Kind::Top | Kind::Subset) { &[] } else { &rest[..items.len()] };
        Observation { n: self.n, kind, items, marks }
    }

    /// The rows in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Observation<'_>> + Clone {
        (0..self.len()).map(|index| self.row(index))
    }

    /// The kinds that occur.
    pub fn kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        let present = self.kinds;
        Kind::ALL.iter().copied().filter(move |&kind| present & 1 << kind as u8 != 0)
    }

    /// Whether every row is a complete ranking.
    pub fn all_complete(&self) -> bool {
        self.kinds().all(|kind| kind == Kind::Complete)
    }

    /// Removes all rows and keeps the allocation.
    pub fn clear(&mut self) {
        self.values.clear();
        self.spans.clear();
        self.kinds = 0;
    }

    /// The rows at `indices`, in that order.
    ///
    /// # Panics
    /// Like a slice, if an index is not below [`len`](Self::len).
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        let mut chosen = Self::new(self.n);
        indices.into_iter().for_each(|index| chosen.copy(self.row(index)));
        chosen
    }

    /// Appends a row that is known to have this many items.
    #[doc(hidden)]
    #[inline]
    pub fn copy(&mut self, row: Observation<'_>) {
        debug_assert_eq!(row.n, self.n);
        self.store(row.kind, row.items, row.marks);
    }

    #[inline]
    pub(crate) fn store(&mut self, kind: Kind, items: &[u32], marks: &[u32]) {
        self.spans.push(Span { start: self.values.len(), len: items.len() as u32, kind });
        self.values.extend_from_slice(items);
        self.values.extend_from_slice(marks);
        self.kinds |= 1 << kind as u8;
    }

    /// Appends a complete row from an ordering that is known to be valid.
    #[doc(hidden)]
    #[inline]
    pub fn push_complete(&mut self, order: &[u32]) {
        self.store(Kind::Complete, order, order);
        let ranks = self.values.len() - order.len();
        raw::invert_into(order, &mut self.values[ranks..]);
    }
}

impl From<&Rankings> for Rows {
    fn from(rankings: &Rankings) -> Self {
        let mut rows = Self::new(rankings.n_items());
        rows.values.reserve(2 * rankings.as_flat().len());
        let mut order = vec![0; rows.n];
        for ranking in rankings.iter() {
            raw::invert_into(ranking.ranks(), &mut order);
            rows.store(Kind::Complete, &order, ranking.ranks());
        }
        rows
    }
}
