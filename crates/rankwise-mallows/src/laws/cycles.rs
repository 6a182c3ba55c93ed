//! The Cayley models: each place but the last either closes a cycle or joins a later place's.

use super::{Law, each, summed_if};
use rand::Rng;
use rankwise_perm::{Stream, raw};
use std::hint::select_unpredictable;

const GROUP: usize = 8;

#[derive(Debug)]
pub(crate) struct Cycles {
    thetas: Vec<f64>,
    /// By place, the later places plus the weight of closing.
    spans: Vec<f64>,
    /// The spans as 64-bit integers, each with the shift that scales it back.
    fixed_spans: Vec<(u64, u32)>,
    shared: bool,
    ln_normalizer: f64,
}

impl Cycles {
    pub(crate) fn new(n: usize, values: &[f64]) -> Self {
        let thetas = each(values, n - 1);
        let stages =
            || thetas.iter().zip((1..n).rev()).map(|(theta, later)| (later as f64, theta.exp()));
        let (spans, ln_normalizer): (Vec<f64>, _) = (
            stages().map(|(later, odds)| later + odds).collect(),
            stages().map(|(later, odds)| (later / odds).ln_1p()).sum(),
        );
        let fixed = |&span: &f64| {
            let shift = (span as u64).leading_zeros();
            ((span * f64::from(shift).exp2()) as u64, shift)
        };
        let fixed_spans = spans.iter().map(fixed).collect();
        Self { thetas, spans, fixed_spans, shared: values.len() == 1, ln_normalizer }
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
        // One number both decides whether to join and picks the place.
        let mut partner = |j: usize, (span, shift): (u64, u32)| {
            let offset = ((u128::from(rng.next_u64()) * u128::from(span)) >> 64) as u64 >> shift;
            let joins = offset < (n - 1 - j) as u64;
            j + select_unpredictable(joins, (offset as usize).wrapping_add(1), 0)
        };
        let mut join = |j: usize, other: usize| (s[j], s[other]) = (s[other], j as u32);
        // Partners are picked ahead, or each would wait for the address of the store before it.
        let (first, groups) = self.fixed_spans[..n - 1].as_rchunks::<GROUP>();
        for (group, spans) in groups.iter().enumerate().rev() {
            let last = first.len() + group * GROUP + GROUP - 1;
            let others: [usize; GROUP] =
                std::array::from_fn(|k| partner(last - k, spans[GROUP - 1 - k]));
            others.into_iter().enumerate().for_each(|(k, other)| join(last - k, other));
        }
        first.iter().enumerate().rev().for_each(|(j, &span)| join(j, partner(j, span)));
    }
}
