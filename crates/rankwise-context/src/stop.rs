/// Why a computation ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stop {
    /// It ran to its natural end.
    Finished,
    /// It used up its budget of work.
    Budget,
    /// It reached the deadline.
    TimeLimit,
    /// It was interrupted.
    Interrupted,
}

impl Stop {
    /// The reason in lower case, with hyphens.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Budget => "budget",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
        }
    }
}
