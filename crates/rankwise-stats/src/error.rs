/// Why a statistic was not computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StatsError {
    /// The data do not make a table that is needed.
    #[error(transparent)]
    Data(#[from] rankwise_data::DataError),
    /// A model could not be fitted or used.
    #[error(transparent)]
    Model(rankwise_model::ModelError),
    /// The run was cut short before it had any result.
    #[error("stopped before there was a result; allow more time")]
    CutShort,
    /// A consensus could not be found.
    #[error(transparent)]
    Consensus(#[from] rankwise_consensus::ConsensusError),
    /// The statistic is not defined for this input.
    #[error("{0}")]
    Undefined(String),
}

pub(crate) fn undefined<T>(reason: impl Into<String>) -> Result<T, StatsError> {
    Err(StatsError::Undefined(reason.into()))
}

impl From<rankwise_model::ModelError> for StatsError {
    fn from(error: rankwise_model::ModelError) -> Self {
        if error == rankwise_model::ModelError::CutShort {
            Self::CutShort
        } else {
            Self::Model(error)
        }
    }
}

impl From<rankwise_partial::PartialError> for StatsError {
    fn from(error: rankwise_partial::PartialError) -> Self {
        Self::Data(error.into())
    }
}
