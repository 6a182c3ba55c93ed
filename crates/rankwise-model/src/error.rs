use rankwise_consensus::ConsensusError;
use rankwise_data::{DataError, Observation, Weighted};

/// Why a model was not fitted, built or used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// The data do not make the table that the family needs.
    #[error(transparent)]
    Data(#[from] DataError),
    /// No row with positive weight says anything.
    #[error("there is nothing to fit: at least one row must put one item above another")]
    NoData,
    /// The family's normaliser is out of reach.
    #[error("{family} takes at most {limit} items, not {n_items}; {instead} works at this size")]
    #[non_exhaustive]
    TooManyItems {
        /// The family asked for.
        family: String,
        /// The most items that it takes.
        limit: usize,
        /// The number asked for.
        n_items: usize,
        /// A family that would work.
        instead: &'static str,
    },
    /// One judge's comparisons run in a circle, which no ranking explains.
    #[error("a judge prefers {} in a circle, which no ranking explains; take the comparisons one by one with --pairs independent", items.join(", "))]
    #[non_exhaustive]
    Contradiction {
        /// The items in the circle.
        items: Vec<String>,
    },
    /// A model gives a row no chance at all.
    #[error("a row has probability 0 under this model; check that the model is the right one")]
    Impossible,
    /// The data cannot tell some parameter's values apart.
    #[error("{0}")]
    NotEstimable(String),
    /// The likelihood keeps rising as some parameter grows.
    #[error("no finite maximum exists: {reason}")]
    #[non_exhaustive]
    NoMaximum {
        /// The items at fault.
        items: Vec<String>,
        /// What is wrong with them, and the remedy.
        reason: String,
    },
    /// The registry has no such family.
    #[error("there is no model named \"{name}\"; choose from: {}", known.join(", "))]
    #[non_exhaustive]
    UnknownFamily {
        /// The name asked for.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },
    /// Parameters do not describe a model of the family.
    #[error("{0}")]
    Parameters(String),
    /// The request does not apply to this family or these data.
    #[error("{0}")]
    Unsupported(String),
    /// The run was cut short before it had any result.
    #[error("stopped before there was a result; allow more time")]
    CutShort,
}

impl From<ConsensusError> for ModelError {
    fn from(error: ConsensusError) -> Self {
        match error {
            ConsensusError::Data(error) => Self::Data(error),
            other => Self::Unsupported(other.to_string()),
        }
    }
}

impl ModelError {
    /// The likelihood has no maximum, because of these items; `reason` also gives the remedy.
    pub fn no_maximum(items: Vec<String>, reason: String) -> Self {
        Self::NoMaximum { items, reason }
    }

    /// The error for a row whose comparisons run in a circle, if they do.
    #[doc(hidden)]
    pub fn contradiction(data: &Weighted<'_>, row: Observation<'_>) -> Option<Self> {
        let name = |&item: &u32| data.item_name(item as usize);
        Some(Self::Contradiction { items: row.contradiction()?.iter().map(name).collect() })
    }
    /// Refuses more than `limit` items, naming a family to use `instead`.
    pub fn check_size(
        family: &str,
        n_items: usize,
        limit: usize,
        instead: &'static str,
    ) -> Result<(), Self> {
        if n_items <= limit {
            Ok(())
        } else {
            Err(Self::TooManyItems { family: family.into(), limit, n_items, instead })
        }
    }
}

pub(crate) fn same_items(model: usize, data: usize) -> Result<(), ModelError> {
    if model == data {
        Ok(())
    } else {
        Err(DataError::Length { what: "items", expected: model, found: data }.into())
    }
}
