//! Checked ways to add a row. Each brings the row to one form, so that equal answers compare equal.

use crate::{Kind, Observation, Rows, Unranked};
use rankwise_perm::PermError;
use rankwise_perm::raw::{self, Scratch};

/// Why a row is not a valid observation.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PartialError {
    /// An item is unknown or listed twice.
    #[error("the items are not valid: {0}")]
    Items(#[from] PermError),
    /// Under [`Unranked::Gaps`], a group runs into the next one or past the last position.
    #[error("the items at position {0} do not fit: leave one position for each tied item")]
    Position(usize),
    /// An item is compared with itself.
    #[error("item {0} is compared with itself")]
    SelfComparison(usize),
}

impl Rows {
    /// Appends a list of items, best first. Under [`Unranked::Gaps`] they take the first positions.
    pub fn push_ordering(&mut self, items: &[u32], unranked: Unranked) -> Result<(), PartialError> {
        raw::check_distinct(items, self.n_items())?;
        self.push_strict(items, unranked);
        Ok(())
    }

    /// Appends (item, rank) entries, in any order. Equal ranks tie. Under [`Unranked::Gaps`] a
    /// rank is the group's first position, from 0; otherwise only the order of the ranks matters.
    pub fn push_ranks(
        &mut self,
        entries: &[(u32, u32)],
        unranked: Unranked,
    ) -> Result<(), PartialError> {
        let n = self.n_items();
        if entries.len() == n && self.push_permutation(entries) {
            return Ok(());
        }
        let mut sorted: Scratch<(u32, u32)> = entries.into();
        sorted.sort_unstable_by_key(|&(item, rank)| (rank, item));
        let items: Scratch = sorted.iter().map(|entry| entry.0).collect();
        raw::check_distinct(&items, n)?;
        let (mut marks, mut end, mut tied) = (Scratch::new(), 0, false);
        for group in sorted.chunk_by(|a, b| a.1 == b.1) {
            let position = if unranked == Unranked::Gaps { group[0].1 as usize } else { end };
            if position < end || position + group.len() > n {
                return Err(PartialError::Position(position));
            }
            end = position + group.len();
            tied |= group.len() > 1;
            marks.extend(group.iter().map(|_| position as u32));
        }
        if end > items.len() {
            self.push_gapped(&items, &marks);
        } else if !tied {
            self.push_strict(&items, unranked);
        } else if unranked == Unranked::Unknown && items.len() < n {
            self.store(Kind::TiedSubset, &items, &marks);
        } else {
            self.store(Kind::Tied, &items, &marks);
        }
        Ok(())
    }

    /// Appends one judge's (winner, loser) comparisons. They may repeat or contradict each other;
    /// see [`Observation::contradiction`].
    pub fn push_pairs(&mut self, pairs: &[(u32, u32)]) -> Result<(), PartialError> {
        for &(winner, loser) in pairs {
            if winner == loser {
                return Err(PartialError::SelfComparison(winner as usize));
            }
            let (value, limit) = (winner.max(loser) as usize, self.n_items());
            if value >= limit {
                return Err(PermError::OutOfRange { value, limit }.into());
            }
        }
        match *pairs {
            [] => self.push_strict(&[], Unranked::Unknown),
            [(winner, loser)] => self.push_strict(&[winner, loser], Unranked::Unknown),
            _ => {
                let mut sorted = pairs.to_vec();
                sorted.sort_unstable();
                let (winners, losers): (Vec<u32>, Vec<u32>) = sorted.into_iter().unzip();
                self.store(Kind::Pairs, &winners, &losers);
            }
        }
        Ok(())
    }

    /// Appends `row` with each item renamed by `rename`, which must keep them distinct and below
    /// this set's number of items.
    pub fn push_renamed(
        &mut self,
        row: Observation<'_>,
        rename: impl Fn(u32) -> u32,
    ) -> Result<(), PartialError> {
        let unranked = match row.kind() {
            Kind::Pairs => {
                let pairs: Vec<_> = row.pairs().map(|(a, b)| (rename(a), rename(b))).collect();
                return self.push_pairs(&pairs);
            }
            Kind::Subset | Kind::TiedSubset => Unranked::Unknown,
            Kind::Gaps => Unranked::Gaps,
            Kind::Complete | Kind::Top | Kind::Tied => Unranked::Last,
        };
        let mut entries = Scratch::new();
        for (position, group) in row.groups() {
            entries.extend(group.iter().map(|&item| (rename(item), position as u32)));
        }
        self.push_ranks(&entries, unranked)
    }

    /// The usual row needs no sorting: its ranks are `0..n`, each once.
    fn push_permutation(&mut self, entries: &[(u32, u32)]) -> bool {
        let mut order = Scratch::from_elem(u32::MAX, entries.len());
        for &(item, rank) in entries {
            let Some(slot) = order.get_mut(rank as usize) else { return false };
            *slot = item;
        }
        let valid = raw::check_distinct(&order, entries.len()).is_ok();
        if valid {
            self.push_complete(&order);
        }
        valid
    }

    fn push_strict(&mut self, items: &[u32], unranked: Unranked) {
        let n = self.n_items();
        if items.len() == n {
            self.push_complete(items);
        } else if unranked == Unranked::Unknown || items.is_empty() {
            self.store(Kind::Subset, items, &[]);
        } else if items.len() + 1 == n {
            self.push_filled(items, items.len());
        } else {
            self.store(Kind::Top, items, &[]);
        }
    }

    fn push_gapped(&mut self, items: &[u32], marks: &[u32]) {
        if items.len() + 1 == self.n_items() && marks.is_sorted_by(|a, b| a < b) {
            let gap = marks.iter().zip(0..).take_while(|&(&mark, index)| mark == index).count();
            self.push_filled(items, gap);
        } else {
            self.store(Kind::Gaps, items, marks);
        }
    }

    /// With one item and one position left, the ranking is complete.
    fn push_filled(&mut self, items: &[u32], gap: usize) {
        let missing =
            items.iter().copied().chain(0..=items.len() as u32).fold(0, |odd, item| odd ^ item);
        let mut order: Scratch = items.into();
        order.insert(gap, missing);
        self.push_complete(&order);
    }
}
