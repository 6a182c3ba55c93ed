/// A distance between rankings that takes whole values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// Pairs of items in opposite order.
    Kendall,
    /// The fewest exchanges of two items.
    Cayley,
    /// Items whose ranks differ.
    Hamming,
    /// The fewest moves of one item to another place.
    Ulam,
    /// The sum of absolute rank differences.
    Footrule,
    /// The sum of squared rank differences.
    Spearman,
}

impl Metric {
    /// Every metric.
    pub const ALL: &[Self] =
        &[Self::Kendall, Self::Cayley, Self::Hamming, Self::Ulam, Self::Footrule, Self::Spearman];

    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kendall => "kendall",
            Self::Cayley => "cayley",
            Self::Hamming => "hamming",
            Self::Ulam => "ulam",
            Self::Footrule => "footrule",
            Self::Spearman => "spearman",
        }
    }

    /// The largest distance between two rankings of this many items, saturating at `u64::MAX`.
    pub fn max_distance(self, n_items: usize) -> u64 {
        let n = n_items as u128;
        let max = match self {
            _ if n < 2 => 0,
            Self::Kendall => n * (n - 1) / 2,
            Self::Cayley | Self::Ulam => n - 1,
            Self::Hamming => n,
            Self::Footrule => n * n / 2,
            Self::Spearman => n.saturating_mul(n * n - 1) / 3,
        };
        max.try_into().unwrap_or(u64::MAX)
    }

    /// The most items that this crate counts for.
    pub fn count_limit(self) -> usize {
        match self {
            Self::Kendall => 1_500,
            Self::Cayley | Self::Hamming => 5_000,
            Self::Footrule => 150,
            Self::Ulam => 60,
            Self::Spearman => 20,
        }
    }
}

impl std::fmt::Display for Metric {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}
