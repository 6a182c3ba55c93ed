//! The Cayley models: each place but the last either closes a cycle or joins a later place's.

use super::{Law, each, summed_if};
use rand::RngExt;
use rankwise_perm::{Stream, raw};

#[derive(Debug)]
pub(crate) struct Cycles {
    thetas: Vec<f64>,
    /// By place, the later places plus the weight of closing.
    spans: Vec<f64>,
    shared: bool,
    ln_normalizer: f64,
}

impl Cycles {
    pub(crate) fn new(n: usize, values: &[f64]) -> Self {
        let thetas = each(values, n - 1);
        let stages =
            || thetas.iter().zip((1..n).rev()).map(|(theta, later)| (later as f64, theta.exp()));
        let (spans, ln_normalizer) = (
            stages().map(|(later, odds)| later + odds).collect(),
            stages().map(|(later, odds)| (later / odds).ln_1p()).sum(),
        );
        Self { thetas, spans, shared: values.len() == 1, ln_normalizer }
    }
}

impl Law for Cycles {
    #[inline]
    fn cost(&self, s: &[u32]) -> f64 {
        let (mut cost, mut end) = (0.0, s.len());
        raw::for_each_cycle_top(s, |top| {
            cost += self.thetas.iter().take(end).skip(top + 1).sum::<f64>();
            end = top;
        });
        cost + self.thetas[..end].iter().sum::<f64>()
    }

    fn ln_normalizer(&self) -> f64 {
        self.ln_normalizer
    }

    fn expected(&self) -> Vec<f64> {
        summed_if(
            self.shared,
            self.spans
                .iter()
                .zip((1..=self.spans.len()).rev())
                .map(|(span, later)| later as f64 / span),
        )
    }

    #[inline]
    fn draw(&self, s: &mut [u32], rng: &mut Stream) {
        let n = s.len();
        s[n - 1] = n as u32 - 1;
        for (j, span) in self.spans.iter().enumerate().rev() {
            // One number both decides whether to join and picks the place.
            let offset = (rng.random::<f64>() * span).min(n as f64) as u32 as usize;
            let other = std::hint::select_unpredictable(j + 1 + offset < n, j + 1 + offset, j);
            s[j] = s[other];
            s[other] = j as u32;
        }
    }
}
