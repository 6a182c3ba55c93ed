/// Why some numbers are not the permutation that was asked for.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PermError {
    /// A value is too large for its place.
    #[error("{value} is out of range: values here must be below {limit}")]
    OutOfRange {
        /// The value.
        value: usize,
        /// The first value that is too large.
        limit: usize,
    },
    /// A value occurs twice.
    #[error("{0} occurs twice; each value must occur once")]
    Repeated(usize),
    /// Two things that must cover the same items differ in length.
    #[error("expected {expected} items but found {found}")]
    Length {
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// An index is not below n!.
    #[error("the index must be below {0}!")]
    Index(usize),
    /// A rating is NaN.
    #[error("rating {0} is not a number; leave unrated items out")]
    Rating(usize),
}

pub(crate) fn below(value: usize, limit: usize) -> Result<(), PermError> {
    if value < limit { Ok(()) } else { Err(PermError::OutOfRange { value, limit }) }
}

pub(crate) fn same_length(expected: usize, found: usize) -> Result<(), PermError> {
    if expected == found { Ok(()) } else { Err(PermError::Length { expected, found }) }
}
