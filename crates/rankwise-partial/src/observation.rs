use crate::graph::strong_components;
use rankwise_perm::{RankingRef, raw};

/// What it means that a row does not list an item.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unranked {
    /// The item is below all listed ones.
    Last,
    /// The item was not seen; ranks give order only.
    Unknown,
    /// The item is in one of the positions left free.
    Gaps,
}

impl Unranked {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Last => "last",
            Self::Unknown => "unknown",
            Self::Gaps => "gaps",
        }
    }
}

/// The shape of an observation. A row gets the simplest kind that describes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Every item, without ties.
    Complete,
    /// The best k items, without ties.
    Top,
    /// Groups of tied items; any unlisted ones come last.
    Tied,
    /// The order of some items; the rest were not seen. With fewer than two it says nothing.
    Subset,
    /// Groups of tied items; the rest were not seen.
    TiedSubset,
    /// The positions of some items; the rest fill the free positions.
    Gaps,
    /// Comparisons between two items at a time.
    Pairs,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Complete,
        Self::Top,
        Self::Tied,
        Self::Subset,
        Self::TiedSubset,
        Self::Gaps,
        Self::Pairs,
    ];

    /// Whether each item is confined to known positions.
    pub fn fixes_positions(self) -> bool {
        matches!(self, Self::Complete | Self::Top | Self::Tied | Self::Gaps)
    }
}

/// One judge's answer, borrowed from [`Rows`](crate::Rows).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Observation<'a> {
    pub(crate) n: usize,
    pub(crate) kind: Kind,
    /// Listed items, best first; for pairs, the winners.
    pub(crate) items: &'a [u32],
    /// For complete rows, each item's rank; for ties and gaps, the first position of each listed
    /// item's group; for pairs, the losers; otherwise empty.
    pub(crate) marks: &'a [u32],
}

impl<'a> Observation<'a> {
    /// The number of items that could have been ranked.
    #[inline]
    pub fn n_items(self) -> usize {
        self.n
    }

    /// The shape of the answer.
    #[inline]
    pub fn kind(self) -> Kind {
        self.kind
    }

    /// The listed items, best first. Empty for [`Kind::Pairs`].
    #[inline]
    pub fn listed(self) -> &'a [u32] {
        if self.kind == Kind::Pairs { &[] } else { self.items }
    }

    /// The ranking, if the answer is complete.
    #[inline]
    pub fn ranking(self) -> Option<RankingRef<'a>> {
        (self.kind == Kind::Complete).then(|| raw::ranking_ref(self.marks))
    }

    /// Whether the row mentions no item.
    pub fn is_blank(self) -> bool {
        self.items.is_empty()
    }

    /// The (winner, loser) comparisons of a [`Kind::Pairs`] row; empty for other kinds.
    pub fn pairs(self) -> impl Iterator<Item = (u32, u32)> + Clone + 'a {
        let winners = if self.kind == Kind::Pairs { self.items } else { &[] };
        winners.iter().copied().zip(self.marks.iter().copied())
    }

    /// The groups of tied listed items, best first, each with its first position. Where unlisted
    /// items were not seen, positions count listed items only.
    pub fn groups(self) -> impl Iterator<Item = (usize, &'a [u32])> + Clone {
        let marked = matches!(self.kind, Kind::Tied | Kind::TiedSubset | Kind::Gaps);
        let (listed, mut next) = (self.listed(), 0);
        std::iter::from_fn(move || {
            let first = next;
            listed.get(first)?;
            let (position, size) = if marked {
                let mark = self.marks[first];
                (mark as usize, self.marks[first..].iter().take_while(|&&m| m == mark).count())
            } else {
                (first, 1)
            };
            next += size;
            Some((position, &listed[first..next]))
        })
    }

    /// The top-k row with the same completions, if only the last places tie, as in `1,2,3,3`.
    /// Any other row comes back as it is.
    #[doc(hidden)]
    #[inline]
    pub fn without_last_tie(self) -> Self {
        if self.kind != Kind::Tied || self.items.len() < self.n {
            return self;
        }
        let depth = self.marks[self.n - 1] as usize;
        if depth > 0 && self.marks[..depth].iter().zip(0..).all(|(&mark, at)| mark == at) {
            Self { kind: Kind::Top, items: &self.items[..depth], marks: &[], ..self }
        } else {
            self
        }
    }

    /// The items that the row mentions, in rising order.
    pub fn mentioned(self) -> Vec<u32> {
        let mut items = self.items.to_vec();
        items.extend(self.pairs().map(|(_, loser)| loser));
        items.sort_unstable();
        items.dedup();
        items
    }

    /// Writes each item's earliest and latest place, so that the row puts a above b exactly when
    /// `latest[a] < earliest[b]`. Not meaningful for [`Kind::Pairs`].
    #[doc(hidden)]
    #[inline]
    pub fn windows(self, earliest: &mut [u32], latest: &mut [u32]) {
        let (mut first_free, mut last_free) = (0, self.n.saturating_sub(1));
        if self.kind.fixes_positions() {
            let mut end = 0;
            for (position, group) in self.groups() {
                if position == first_free {
                    first_free += group.len();
                }
                if position > end {
                    last_free = position - 1;
                }
                end = position + group.len();
            }
            if end < self.n {
                last_free = self.n - 1;
            }
        }
        earliest.fill(first_free as u32);
        latest.fill(last_free as u32);
        for (position, group) in self.groups() {
            for &item in group {
                earliest[item as usize] = position as u32;
                latest[item as usize] = (position + group.len() - 1) as u32;
            }
        }
    }

    /// Whether `ranking` is one of the completions.
    pub fn agrees_with(self, ranking: RankingRef<'_>) -> bool {
        if ranking.n_items() != self.n {
            return false;
        }
        let rank = |&item: &u32| ranking.ranks()[item as usize] as usize;
        if self.kind.fixes_positions() {
            return self.groups().all(|(position, group)| {
                group.iter().all(|item| (position..position + group.len()).contains(&rank(item)))
            });
        }
        let mut steps = self.groups().zip(self.groups().skip(1));
        steps.all(|((_, above), (_, below))| {
            above.iter().map(rank).max() < below.iter().map(rank).min()
        }) && self.pairs().all(|(winner, loser)| rank(&winner) < rank(&loser))
    }

    /// Items whose comparisons run in a circle, so that no ranking agrees with the row.
    pub fn contradiction(self) -> Option<Vec<u32>> {
        if self.kind != Kind::Pairs {
            return None;
        }
        let items = self.mentioned();
        let local = |item| items.partition_point(|&other| other < item);
        let mut beaten = vec![Vec::new(); items.len()];
        self.pairs().for_each(|(winner, loser)| beaten[local(winner)].push(local(loser)));
        let components = strong_components(items.len(), |item| beaten[item].iter().copied());
        let circle = components.into_iter().find(|component| component.len() > 1)?;
        Some(circle.into_iter().map(|index| items[index as usize]).collect())
    }
}
