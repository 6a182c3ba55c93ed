use rankwise_partial::PartialError;

/// Why a data set or a table cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DataError {
    /// A row is not a valid observation.
    #[error(transparent)]
    Row(#[from] PartialError),
    /// Two things that must be equally many are not.
    #[error("expected {expected} {what} but found {found}")]
    Length {
        /// What was counted.
        what: &'static str,
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// A weight is negative or not finite, or the weights add up to more than 1e100.
    #[error("a weight of {value} is not usable: weights are 0 or more, and at most 1e100 in all")]
    #[non_exhaustive]
    Weight {
        /// The weight, or the sum.
        value: f64,
    },
    /// Two items of a block, or two blocks, have one name.
    #[error("two items or blocks are named \"{0}\"; give each its own name")]
    RepeatedName(String),
    /// A name is not among those known.
    #[error("there is no {what} named \"{name}\"; choose from: {}", list(known))]
    #[non_exhaustive]
    UnknownName {
        /// What the name should stand for.
        what: &'static str,
        /// The name given.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },
    /// One ranking per judge is needed.
    #[error("each judge gives several rankings ({}); choose one with --block", list(.0))]
    SeveralBlocks(Vec<String>),
    /// An n × n table would be too large.
    #[error("{0} items are too many for a table of all pairs (the limit is {max}); keep fewer with --items, or fit plackett-luce", max = crate::PairTable::MAX_ITEMS)]
    TooManyItems(usize),
    /// Pairwise comparisons have no positions.
    #[error("pairwise comparisons give no positions; use the Kendall distance or a model")]
    NoPositions,
    /// A covariate cannot be used as it stands.
    #[error("covariate \"{name}\" {problem}")]
    #[non_exhaustive]
    Covariate {
        /// The column's name.
        name: String,
        /// What is wrong, and the remedy.
        problem: String,
    },
}

fn list(names: &[String]) -> String {
    match names.len() {
        0 => "(none)".into(),
        1..=20 => names.join(", "),
        count => format!("{} and {} more", names[..20].join(", "), count - 20),
    }
}

pub(crate) fn same_length(
    what: &'static str,
    expected: usize,
    found: usize,
) -> Result<(), DataError> {
    if expected == found { Ok(()) } else { Err(DataError::Length { what, expected, found }) }
}

pub(crate) fn check_weight(weight: f64) -> Result<(), DataError> {
    if (0.0..=1e100).contains(&weight) { Ok(()) } else { Err(DataError::Weight { value: weight }) }
}
