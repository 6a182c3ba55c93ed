use rankwise::io::{Fault, ReadError};
use rankwise::model::ModelError;

/// Why a command ended early.
#[derive(Debug)]
pub(crate) enum Failure {
    Data(String),
    Usage(String),
    /// The reader of the output has all it wants.
    ClosedPipe,
}

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

pub(crate) fn usage(message: impl ToString) -> Failure {
    Failure::Usage(message.to_string())
}

pub(crate) fn refuse_if(condition: bool, message: &str) -> Outcome {
    if condition { Err(usage(message)) } else { Ok(()) }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let cause: &dyn std::error::Error = &error;
        let is_usage =
            cause.downcast_ref::<ReadError>().is_some_and(|error| error.fault == Fault::Option)
                || matches!(
                    cause.downcast_ref(),
                    Some(ModelError::UnknownFamily { .. } | ModelError::Parameters(_))
                );
        match cause.downcast_ref::<std::io::Error>() {
            Some(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ if is_usage => usage(error),
            _ => Self::Data(error.to_string()),
        }
    }
}
