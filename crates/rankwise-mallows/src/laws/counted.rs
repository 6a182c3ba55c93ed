//! Models normalised by the number of rankings at each distance, and the Distances sampler.

use super::{Center, Law};
use crate::Form;
use rand::RngExt;
use rankwise_count::{Metric, Shell, ln_counts};
use rankwise_distance::Distance;
use rankwise_model::{Context, Draws, ModelError, sampling};
use rankwise_perm::raw;
use std::sync::{Arc, Mutex, PoisonError};

#[derive(Debug)]
pub(crate) struct Counts {
    form: Form,
    metric: Metric,
    n: usize,
    /// Each distance that occurs, with its statistic and the logarithm of its count.
    shells: Vec<(u64, f64, f64)>,
}

fn refused(error: rankwise_count::CountError) -> ModelError {
    ModelError::Unsupported(format!("{error}; try another sampler or model"))
}

fn statistic(form: Form, distance: f64) -> f64 {
    if form == Form::Rho { distance.sqrt() } else { distance }
}

impl Counts {
    /// EM asks for the same table thousands of times, so the last few are kept.
    pub(crate) fn of(form: Form, n: usize) -> Result<Arc<Self>, ModelError> {
        static RECENT: Mutex<Vec<Arc<Counts>>> = Mutex::new(Vec::new());
        let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = recent.iter().find(|known| (known.form, known.n) == (form, n)) {
            return Ok(known.clone());
        }
        let metric = form.metric().unwrap_or(Metric::Kendall);
        let shells =
            (0..).zip(ln_counts(metric, n).map_err(refused)?).filter(|shell| shell.1.is_finite());
        let counts = Arc::new(Self {
            form,
            metric,
            n,
            shells: shells.map(|(d, ln)| (d, statistic(form, d as f64), ln)).collect(),
        });
        recent.truncate(7);
        recent.insert(0, counts.clone());
        Ok(counts)
    }

    fn shares(&self, theta: f64) -> (f64, impl Iterator<Item = (f64, f64)> + Clone) {
        let total = raw::ln_sum(
            &self
                .shells
                .iter()
                .map(|&(_, statistic, ln)| ln - theta * statistic)
                .collect::<Vec<_>>(),
        );
        (
            total,
            self.shells.iter().map(move |&(_, statistic, ln)| {
                (statistic, (ln - theta * statistic - total).exp())
            }),
        )
    }

    /// The statistic's largest value.
    pub(crate) fn top(&self) -> f64 {
        self.shells.last().map_or(0.0, |shell| shell.1)
    }

    /// The mean and variance of the statistic.
    pub(crate) fn moments(&self, theta: f64) -> (f64, f64) {
        let (_, shares) = self.shares(theta);
        let mean: f64 = shares.clone().map(|(statistic, share)| statistic * share).sum();
        (mean, shares.map(|(statistic, share)| (statistic - mean).powi(2) * share).sum())
    }

    pub(crate) fn sample(
        &self,
        theta: f64,
        center: &Center,
        count: usize,
        ctx: &Context,
    ) -> Result<Draws, ModelError> {
        sampling::check_count(self.n, count)?;
        let (mut rng, mut sum, mut ranks) = (ctx.stream(0), 0.0, vec![0; count * self.n]);
        let cumulative: Vec<f64> =
            self.shares(theta).1.map(|(_, share)| (sum += share, sum).1).collect();
        let shell_of = |target: f64| {
            cumulative.partition_point(|&sum| sum <= target).min(cumulative.len() - 1)
        };
        let mut wanted: Vec<(usize, usize)> =
            (0..count).map(|draw| (shell_of(rng.random::<f64>() * sum), draw)).collect();
        wanted.sort_unstable();
        // The previous shell is kept while the next is made, so that they share their table.
        let mut shell;
        for group in wanted.chunk_by(|a, b| a.0 == b.0) {
            shell = Shell::new(self.metric, self.n, self.shells[group[0].0].0).map_err(refused)?;
            for &(_, draw) in group {
                ctx.cut_short().map_or(Ok(()), |_| Err(ModelError::CutShort))?;
                raw::compose_into(
                    shell.draw(&mut rng).ranks(),
                    &center.places,
                    &mut ranks[draw * self.n..],
                );
            }
        }
        Ok(Draws::new(raw::rankings(self.n, ranks), true))
    }
}

#[derive(Debug)]
pub(crate) struct Counted {
    counts: Arc<Counts>,
    theta: f64,
    ln_normalizer: f64,
}

impl Counted {
    pub(crate) fn new(form: Form, n: usize, theta: f64) -> Result<Self, ModelError> {
        let counts = Counts::of(form, n)?;
        let ln_normalizer = counts.shares(theta).0;
        Ok(Self { ln_normalizer, counts, theta })
    }
}

impl Law for Counted {
    const HAS_DRAW: bool = false;

    #[inline]
    fn cost(&self, s: &[u32]) -> f64 {
        self.theta
            * statistic(self.counts.form, self.counts.metric.to_identity(raw::ranking_ref(s)))
    }

    fn ln_normalizer(&self) -> f64 {
        self.ln_normalizer
    }

    fn expected(&self) -> Vec<f64> {
        vec![self.counts.moments(self.theta).0]
    }
}
