use crate::{Kind, PartialError, Rows, Unranked};
use rand::RngExt;
use rankwise_perm::Stream;
use rankwise_perm::{PermError, RankingRef};

impl Rows {
    /// Appends what `ranking` would have shown, had it been observed the way `pattern` was: to the
    /// same depth with the same ties and gaps, or for the same items or pairs.
    pub fn push_observed_like(
        &mut self,
        ranking: RankingRef<'_>,
        pattern: crate::Observation<'_>,
    ) -> Result<(), PartialError> {
        if let Some(found) =
            [ranking.n_items(), pattern.n_items()].into_iter().find(|&n| n != self.n_items())
        {
            return Err(PermError::Length { expected: self.n_items(), found }.into());
        }
        let rank = |item: &u32| ranking.ranks()[*item as usize];
        if pattern.kind() == Kind::Pairs {
            return self.push_pairs(
                &pattern
                    .pairs()
                    .map(|(a, b)| if rank(&a) < rank(&b) { (a, b) } else { (b, a) })
                    .collect::<Vec<_>>(),
            );
        }
        let fixed = pattern.kind().fixes_positions();
        let mut order =
            if fixed { ranking.to_ordering().items().to_vec() } else { pattern.listed().to_vec() };
        order.sort_by_key(rank);
        let entries = pattern.groups().flat_map(|(first, group)| {
            order[first..][..group.len()].iter().map(move |&item| (item, first as u32))
        });
        self.push_ranks(
            &entries.collect::<Vec<_>>(),
            if fixed { Unranked::Gaps } else { Unranked::Unknown },
        )
    }
    /// Appends what is left of `ranking` after hiding a random part of it in the way of `kind`, for
    /// simulations and tests. If little is hidden, the row gets a simpler kind.
    #[doc(hidden)]
    pub fn push_censored(
        &mut self,
        ranking: RankingRef<'_>,
        kind: Kind,
        rng: &mut Stream,
    ) -> Result<(), PartialError> {
        let n = self.n_items();
        if ranking.n_items() != n {
            return Err(PermError::Length { expected: n, found: ranking.n_items() }.into());
        }
        let ordering = ranking.to_ordering();
        let order = ordering.items();
        if kind == Kind::Pairs {
            let all = (0..n).flat_map(|low| (0..low).map(move |high| (order[high], order[low])));
            return self.push_pairs(&all.filter(|_| rng.random_bool(0.4)).collect::<Vec<_>>());
        }
        let (depth, keep, tie, unranked) = match kind {
            Kind::Top => (rng.random_range(1..=n.max(1)), 1.0, 0.0, Unranked::Last),
            Kind::Tied => (rng.random_range(n / 2..=n), 1.0, 0.4, Unranked::Last),
            Kind::Subset => (n, 0.6, 0.0, Unranked::Unknown),
            Kind::TiedSubset => (n, 0.7, 0.4, Unranked::Unknown),
            Kind::Gaps => (n, 0.5, 0.0, Unranked::Gaps),
            Kind::Complete | Kind::Pairs => (n, 1.0, 0.0, Unranked::Last),
        };
        let (mut entries, mut rank) = (Vec::new(), 0);
        for (&item, position) in order.iter().zip(0..).take(depth) {
            if !rng.random_bool(tie) {
                rank = position;
            }
            if rng.random_bool(keep) {
                entries.push((item, rank));
            }
        }
        self.push_ranks(&entries, unranked)
    }
}
