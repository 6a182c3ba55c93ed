use rankwise_distance::{LeeYuForm, Metric};

/// A family of distance-based models. Below, `s[j]` is the observed rank of the centre's j-th item.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// θ times the inversions of s (Mallows 1957).
    Kendall,
    /// θ times n less the cycles of s.
    Cayley,
    /// θ times the number of j with `s[j] ≠ j`.
    Hamming,
    /// θ times n less the longest increasing subsequence of s. Up to 60 items.
    Ulam,
    /// `θ·Σ|s[j] − j|`.
    Footrule,
    /// `θ·Σ(s[j] − j)²`. The normaliser is exact up to 20 items, and simulated beyond.
    Spearman,
    /// θ times the square root of the Spearman distance. Up to 20 items.
    Rho,
    /// One θ for each term of the V code of s: the φ-component model (Fligner and Verducci 1986).
    GmmKendall,
    /// One θ for each term of the X code of s.
    GmmCayley,
    /// One θ for each j with `s[j] ≠ j`.
    GmmHamming,
    /// One θ for each observed position, times the remaining items that the centre prefers.
    Multistage,
    /// The weighted Kendall distance, with weights that do not rise (Qian and Yu 2019).
    WeightedKendall,
    /// `Σ w[i]·w[j]` over inverted pairs (Lee and Yu). Up to 20 items.
    WeightedTau,
    /// `Σ w[j]·|s[j] − j|`. Up to 20 items.
    WeightedFootrule,
    /// `Σ w[j]·(s[j] − j)²`. Up to 20 items.
    WeightedSpearman,
    /// The square root of that. Up to 9 items.
    WeightedRho,
}

/// The most items for a sum over subsets.
pub(crate) const SUBSET_LIMIT: usize = 20;

impl Form {
    /// Every form.
    pub const ALL: &[Self] = &[
        Self::Kendall,
        Self::Cayley,
        Self::Hamming,
        Self::Ulam,
        Self::Footrule,
        Self::Spearman,
        Self::Rho,
        Self::GmmKendall,
        Self::GmmCayley,
        Self::GmmHamming,
        Self::Multistage,
        Self::WeightedKendall,
        Self::WeightedTau,
        Self::WeightedFootrule,
        Self::WeightedSpearman,
        Self::WeightedRho,
    ];

    /// The family's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kendall => "mallows-kendall",
            Self::Cayley => "mallows-cayley",
            Self::Hamming => "mallows-hamming",
            Self::Ulam => "mallows-ulam",
            Self::Footrule => "mallows-footrule",
            Self::Spearman => "mallows-spearman",
            Self::Rho => "mallows-rho",
            Self::GmmKendall => "gmm-kendall",
            Self::GmmCayley => "gmm-cayley",
            Self::GmmHamming => "gmm-hamming",
            Self::Multistage => "multistage",
            Self::WeightedKendall => "weighted-kendall",
            Self::WeightedTau => "weighted-tau",
            Self::WeightedFootrule => "weighted-footrule",
            Self::WeightedSpearman => "weighted-spearman",
            Self::WeightedRho => "weighted-rho",
        }
    }

    /// The number of continuous parameters for this many items.
    pub fn n_parameters(self, n_items: usize) -> usize {
        match self {
            Self::GmmKendall | Self::GmmCayley | Self::Multistage | Self::WeightedKendall => {
                n_items.saturating_sub(1)
            }
            _ if self.metric().is_some() => 1,
            _ => n_items,
        }
    }

    /// Whether the parameters may be let go below 0.
    pub fn can_be_negative(self) -> bool {
        !matches!(self, Self::WeightedKendall | Self::WeightedRho)
    }

    /// The most items, and a family that goes further.
    pub(crate) fn limit(self) -> (usize, &'static str) {
        match self {
            Self::Kendall | Self::GmmKendall | Self::Multistage => {
                (rankwise_data::PairTable::MAX_ITEMS, "plackett-luce")
            }
            Self::Cayley | Self::GmmCayley | Self::Hamming | Self::Footrule => {
                (5_000, "mallows-kendall")
            }
            Self::Spearman | Self::GmmHamming | Self::WeightedKendall => (2_000, "mallows-kendall"),
            Self::Ulam => (Metric::Ulam.count_limit(), "mallows-kendall"),
            Self::Rho | Self::WeightedFootrule | Self::WeightedSpearman => {
                (SUBSET_LIMIT, "mallows-footrule")
            }
            Self::WeightedTau => (SUBSET_LIMIT, "weighted-kendall"),
            Self::WeightedRho => (9, "mallows-footrule"),
        }
    }

    /// The distance of a family with one parameter; for rho, its square.
    pub(crate) fn metric(self) -> Option<Metric> {
        match self {
            Self::Kendall => Some(Metric::Kendall),
            Self::Cayley => Some(Metric::Cayley),
            Self::Hamming => Some(Metric::Hamming),
            Self::Ulam => Some(Metric::Ulam),
            Self::Footrule => Some(Metric::Footrule),
            Self::Spearman | Self::Rho => Some(Metric::Spearman),
            _ => None,
        }
    }

    pub(crate) fn lee_yu(self) -> Option<LeeYuForm> {
        match self {
            Self::WeightedTau => Some(LeeYuForm::Tau),
            Self::WeightedFootrule => Some(LeeYuForm::Footrule),
            Self::WeightedSpearman => Some(LeeYuForm::Spearman),
            Self::WeightedRho => Some(LeeYuForm::Rho),
            _ => None,
        }
    }
}
