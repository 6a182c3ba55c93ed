use crate::Stop;
use rankwise_perm::Stream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

type Progress = Arc<dyn Fn(std::fmt::Arguments<'_>) + Send + Sync>;

/// The seed, the deadline, the interrupt and the progress callback of a computation.
///
/// The same seed gives the same result on any number of threads, unless the deadline or the
/// interrupt cuts the run.
#[derive(Clone)]
pub struct Context {
    seed: u64,
    deadline: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
    progress: Option<Progress>,
}

impl Default for Context {
    fn default() -> Self {
        Self::new(1)
    }
}

impl std::fmt::Debug for Context {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Context")
            .field("seed", &self.seed)
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}

impl Context {
    /// A context with this seed and no deadline.
    pub fn new(seed: u64) -> Self {
        Self { seed, deadline: None, interrupt: None, progress: None }
    }

    /// Stops work this long from now, keeping the best result found.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { deadline: Instant::now().checked_add(limit), ..self }
    }

    /// Stops work once `flag` is set, keeping the best result found.
    pub fn with_interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Receives a line of status now and then, from any thread.
    pub fn with_progress(
        self,
        progress: impl Fn(std::fmt::Arguments<'_>) + Send + Sync + 'static,
    ) -> Self {
        Self { progress: Some(Arc::new(progress)), ..self }
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The random stream of one task.
    pub fn stream(&self, task: u64) -> Stream {
        Stream::new(self.seed, task)
    }

    /// A silent context for a part of the work, with its own seed and the same deadline.
    pub fn fork(&self, task: u64) -> Self {
        // The complement keeps the seed apart from the numbers of this task's own stream.
        let seed = rand::Rng::next_u64(&mut self.stream(!task));
        Self { seed, deadline: self.deadline, interrupt: self.interrupt.clone(), progress: None }
    }

    /// The same context with half of the time that is left, for the first of two steps.
    pub fn with_half_the_time(&self) -> Self {
        let halfway =
            |deadline: Instant| deadline - deadline.saturating_duration_since(Instant::now()) / 2;
        Self { deadline: self.deadline.map(halfway), ..self.clone() }
    }

    /// Whether there is a time limit. A search without one needs a budget of work instead.
    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// Why work should stop now, if it should.
    pub fn cut_short(&self) -> Option<Stop> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Stop::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::TimeLimit)
    }

    /// Passes a line of status to the progress callback.
    pub fn report(&self, status: std::fmt::Arguments<'_>) {
        if let Some(progress) = &self.progress {
            progress(status);
        }
    }
}
