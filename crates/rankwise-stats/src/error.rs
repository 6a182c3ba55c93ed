/// Why a statistic was not computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StatsError {
    /// The data do not make a table that is needed.
    #[error(transparent)]
    Data(#[from] rankwise_data::DataError),
    /// A model could not be fitted or used.
    #[error(transparent)]
    Model(#[from] rankwise_model::ModelError),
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

impl From<rankwise_partial::PartialError> for StatsError {
    fn from(error: rankwise_partial::PartialError) -> Self {
        Self::Data(error.into())
    }
}
