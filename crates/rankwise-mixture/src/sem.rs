//! SEM-Gibbs: memberships are drawn rather than averaged, so the chain wanders around a maximum.

use crate::em::{Em, State};
use crate::trace::{Chain, Snapshot};
use rand::RngExt;
use rankwise_model::{ModelError, Request};
use rankwise_perm::Stream;
use rayon::prelude::*;

/// Each kept iteration holds a label for each row.
const MOST_LABELS: usize = 200_000_000;

impl Em<'_> {
    /// Deals each row's judges to the clusters at random.
    fn draw_shares(&self, state: &State, rng: &mut Stream) -> Vec<Vec<f64>> {
        let mut drawn = state.shares.clone();
        for (row, weight) in self.weights().iter().enumerate() {
            let judges = weight.round().clamp(1.0, 1e15);
            let (mut left, mut rest) =
                (judges as u64, state.shares.iter().map(|own| own[row]).sum::<f64>());
            for own in &mut drawn {
                let count = rand_distr::Binomial::new(left, (own[row] / rest).clamp(0.0, 1.0))
                    .map_or(left, |binomial| rng.sample(binomial));
                // A trace of every row stays, so that an emptied cluster can fill again.
                (left, rest, own[row]) =
                    (left - count, rest - own[row], count as f64 / judges + 1e-6);
            }
        }
        drawn
    }

    /// Runs several chains, and returns the likeliest state after any burn-in, with its chain's trace.
    pub(crate) fn sem(
        &self,
        clusters: usize,
        chains: usize,
        (iterations, burn_in): (usize, usize),
    ) -> Result<(State, Chain), ModelError> {
        if iterations > 500
            && (iterations - burn_in).saturating_mul(self.weights().len()) > MOST_LABELS
        {
            return Err(ModelError::Unsupported(
                "the trace of so many iterations would not fit in memory; ask for fewer".into(),
            ));
        }
        let chain = |task: usize| {
            let mut rng = self.ctx.stream((clusters as u64) << 48 | task as u64);
            let mut state = self.random_state(clusters, &mut rng)?;
            let (start, mut best, mut kept) = (self.mixture(&state)?, state.clone(), Vec::new());
            let mut discarded = 0;
            for iteration in (0..iterations).take_while(|_| self.ctx.cut_short().is_none()) {
                state =
                    self.step(&state, &self.draw_shares(&state, &mut rng), &Request::step(None));
                if state.value > best.value || iteration <= burn_in {
                    best = state.clone();
                }
                if iteration >= burn_in {
                    kept.push(Snapshot::new(self, &state)?);
                } else {
                    discarded += 1;
                }
            }
            Ok::<_, ModelError>((best, start, discarded, kept))
        };
        let (best, start, burn_in, kept) = (0..chains.max(1))
            .into_par_iter()
            .map(chain)
            .try_reduce_with(|best, run| Ok(if run.0.value > best.0.value { run } else { best }))
            .ok_or(ModelError::CutShort)??;
        let chain = Chain::new(self, start, burn_in, &kept, &Snapshot::new(self, &best)?);
        Ok((best, chain))
    }
}
