use rankwise_context::{Context, Stop};
use rankwise_data::{DataError, PairTable, Weighted};
use rankwise_perm::{Ordering, raw};

/// A way to find a consensus.
pub trait Solver: std::fmt::Debug + Send + Sync {
    /// Always ends, with the best ranking found and a valid bound.
    fn solve(&self, input: Input<'_>, ctx: &Context) -> Result<Consensus, ConsensusError>;
}

/// What a solver works from.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Input<'a> {
    /// Weighted rows.
    Rows(Weighted<'a>),
    /// A pair table, which is enough for the Kendall distance.
    Pairs(&'a PairTable),
}

impl<'a> From<Weighted<'a>> for Input<'a> {
    fn from(rows: Weighted<'a>) -> Self {
        Self::Rows(rows)
    }
}

impl<'a> From<&'a PairTable> for Input<'a> {
    fn from(table: &'a PairTable) -> Self {
        Self::Pairs(table)
    }
}

/// How hard to look.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Search and prove; at the budget, the best ranking found and its bound.
    #[default]
    Exact,
    /// Search without a proof: memetic insertion search for Kendall, swaps and insertions otherwise.
    Search,
    /// Sort by net wins, which for complete rows is by mean rank.
    Borda,
    /// Sort by majorities won less majorities lost. Kendall only.
    Copeland,
    /// Borda, then move one item at a time while that helps. Kendall only.
    Insertion,
    /// The Quick algorithm of Amodio, D'Ambrosio and Siciliano. Kendall only.
    Quick,
    /// Quick from 100 random starts. Kendall only.
    Fast,
}

/// A consensus, and how good it is.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Consensus {
    /// At least one rank vector. A rank is the number of items above, so equal ranks tie.
    pub solutions: Vec<Vec<u32>>,
    /// The cost of each solution.
    pub cost: f64,
    /// No ranking costs less than this, less the tolerance.
    pub lower_bound: f64,
    /// Whether the bound meets the cost.
    pub optimal: bool,
    /// 0 for whole weights. Otherwise costs closer than this are not told apart.
    pub tolerance: f64,
    /// Whether no other ranking is as good, where that is known.
    pub unique: Option<bool>,
    /// Whether `solutions` is known to hold every optimum.
    pub all_listed: bool,
    /// Emond and Mason's mean correlation of the first solution with the data.
    pub tau_x: f64,
    /// Why the solver ended.
    pub stop: Stop,
}

impl Consensus {
    /// A result for solvers written elsewhere: one solution, optimal if the bound meets the cost.
    pub fn new(ranks: Vec<u32>, cost: f64, lower_bound: f64, tau_x: f64) -> Self {
        Self {
            solutions: vec![ranks],
            cost,
            lower_bound: lower_bound.min(cost).max(0.0),
            optimal: lower_bound >= cost,
            tolerance: 0.0,
            unique: None,
            all_listed: false,
            tau_x,
            stop: Stop::Finished,
        }
    }

    /// One result for several blocks: their first solutions end to end, with the costs summed and
    /// `tau_x` averaged. `None` if there are none.
    #[doc(hidden)]
    pub fn joined<'a>(blocks: impl Iterator<Item = &'a Self> + Clone) -> Option<Self> {
        let sum = |of: fn(&Self) -> f64| blocks.clone().map(of).sum::<f64>();
        let all = |test: fn(&Self) -> bool| blocks.clone().all(test);
        Some(Self {
            solutions: vec![
                blocks.clone().flat_map(|own| own.solutions.first()).flatten().copied().collect(),
            ],
            cost: sum(|own| own.cost),
            lower_bound: sum(|own| own.lower_bound),
            optimal: all(|own| own.optimal),
            tolerance: sum(|own| own.tolerance),
            unique: if all(|own| own.unique != Some(false)) {
                all(|own| own.unique.is_some()).then_some(true)
            } else {
                Some(false)
            },
            all_listed: all(|own| own.all_listed && own.solutions.len() == 1),
            tau_x: sum(|own| own.tau_x) / sum(|_| 1.0),
            stop: blocks.clone().map(|own| own.stop).max()?,
        })
    }

    /// The first solution's items, best first; tied items keep their order.
    pub fn ordering(&self) -> Ordering {
        let ranks = self.solutions.first().map_or(&[][..], Vec::as_slice);
        raw::ordering(&raw::sorted_by_key(
            &ranks.iter().map(|&rank| rank.into()).collect::<Vec<_>>(),
        ))
    }
}

/// Why no consensus was computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ConsensusError {
    /// The data do not make the table that the solver needs.
    #[error(transparent)]
    Data(#[from] DataError),
    /// The options do not go together, or not with these data.
    #[error("{0}")]
    Unsupported(String),
}

/// Relative to the largest possible cost: far above the rounding in a table of fractional weights.
pub(crate) const TOLERANCE: f64 = 1e-12;
