//! How long each reported phase of a command took.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

/// Each phase with its start. It stays empty until it is started.
#[derive(Default)]
pub(crate) struct Phases(Mutex<Vec<(String, Instant)>>);

impl Phases {
    fn list(&self) -> std::sync::MutexGuard<'_, Vec<(String, Instant)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn start(&self, first: &str) {
        self.list().push((first.into(), Instant::now()));
    }

    pub(crate) fn is_started(&self) -> bool {
        !self.list().is_empty()
    }

    /// What follows a colon in `status` is progress within the phase.
    pub(crate) fn enter(&self, status: &str) {
        let (name, mut list) = (status.split(':').next().unwrap_or(status), self.list());
        if list.last().is_some_and(|last| last.0 != name) {
            list.push((name.into(), Instant::now()));
        }
    }

    /// A line for each phase, and one for the total.
    pub(crate) fn lines(&self) -> Vec<String> {
        let (list, now) = (self.list(), Instant::now());
        let ends = list.iter().skip(1).map(|phase| phase.1).chain([now]);
        let each = list.iter().zip(ends).map(|((name, start), end)| (&name[..], end - *start));
        let all = each.chain(list.first().map(|first| ("total", now - first.1)));
        all.map(|(name, time)| format!("{:9.3} s  {name}", time.as_secs_f64())).collect()
    }
}
