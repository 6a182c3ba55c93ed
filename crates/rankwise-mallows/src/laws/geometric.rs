//! Independent geometric stages: Mallows' model, the φ-component model and the multistage model.

use super::{Center, Law, each, summed_if};
use crate::Form;
use rand::RngExt;
use rankwise_count::geometric::{ln_normalizer, moments, quantile};
use rankwise_model::{Kind, Observation};
use rankwise_perm::{Stream, raw};

/// Calls `visit(stage, place, passed)` for each listed item: its place in the centre, and how many
/// items not yet chosen the centre prefers to it.
#[inline]
pub(crate) fn for_each_choice(
    listed: &[u32],
    places: &[u32],
    mut visit: impl FnMut(usize, usize, usize),
) {
    if places.len() <= 64 {
        let mut left = u64::MAX;
        for (stage, &item) in listed.iter().enumerate() {
            let place = places[item as usize];
            visit(stage, place as usize, (left & ((1 << place) - 1)).count_ones() as usize);
            left ^= 1 << place;
        }
        return;
    }
    // The chosen places as bits, with the number of them before each word.
    let words = places.len().div_ceil(64);
    let (mut chosen, mut before) = (raw::scratch::<u64>(words), raw::scratch::<u32>(words));
    let (chosen, before) = (&mut chosen[..], &mut before[..]);
    for (stage, &item) in listed.iter().enumerate() {
        let place = places[item as usize];
        let (word, bit) = (place as usize / 64, 1 << (place % 64));
        let gone = before[word] + (chosen[word] & (bit - 1)).count_ones();
        visit(stage, place as usize, (place - gone) as usize);
        chosen[word] |= bit;
        before.iter_mut().enumerate().for_each(|(at, count)| *count += u32::from(at > word));
    }
}

/// Calls `visit(place, beaten, open)` for each item of a complete, top-k or tied row. Of the items
/// later in the centre, `beaten` are above it and `open` are in its group.
#[inline]
pub(crate) fn for_each_term(
    row: Observation<'_>,
    center: &[u32],
    places: &[u32],
    mut visit: impl FnMut(usize, usize, usize),
) {
    let n = places.len();
    let (mut order, mut open, mut listed) =
        (raw::Scratch::from(row.listed()), raw::scratch::<u32>(n), raw::scratch::<bool>(n));
    for (position, group) in row.groups().filter(|group| group.1.len() > 1) {
        order[position..][..group.len()].sort_unstable_by_key(|&item| places[item as usize]);
        open[position..][..group.len()]
            .iter_mut()
            .rev()
            .zip(0..)
            .for_each(|(slot, later)| *slot = later);
    }
    order.iter().for_each(|&item| listed[item as usize] = true);
    open[order.len()..].iter_mut().rev().zip(0..).for_each(|(slot, later)| *slot = later);
    order.extend(center.iter().copied().filter(|&item| !listed[item as usize]));
    for_each_choice(&order, places, |stage, place, passed| {
        visit(place, stage + passed - place, open[stage] as usize)
    });
}

/// Added to a smaller number, it leaves that number's fraction in the low `FRACTION_BITS` bits.
const MOST_TURNS: f64 = 4096.0;
const FRACTION_BITS: u32 = 40;
/// Up to this rate, the chance of more turns than that is below 10⁻¹⁷.
const FASTEST_RATE: f64 = 100.0;

#[derive(Debug)]
pub(crate) struct Geometric {
    form: Form,
    /// By stage, with 0 for the last, which has no choice.
    thetas: Vec<f64>,
    decays: Vec<f64>,
    /// By stage, 1 / (θ · size).
    rates: Vec<f64>,
    /// The sum of the log-normalisers of the stages before each.
    cumulative: Vec<f64>,
}

impl Geometric {
    pub(crate) fn new(form: Form, n: usize, values: &[f64]) -> Self {
        let mut thetas = each(values, n);
        thetas[n - 1] = 0.0;
        let mut cumulative = vec![0.0; n + 1];
        (0..n).for_each(|j| cumulative[j + 1] = cumulative[j] + ln_normalizer(n - j, thetas[j]));
        Self {
            form,
            decays: thetas.iter().map(|theta| (-theta).exp()).collect(),
            rates: thetas
                .iter()
                .enumerate()
                .map(|(j, theta)| 1.0 / (theta * (n - j) as f64))
                .collect(),
            thetas,
            cumulative,
        }
    }
}

impl Law for Geometric {
    const HAS_FACTORS: bool = true;

    #[inline]
    fn cost(&self, s: &[u32]) -> f64 {
        let (mut cost, mut inverse) = (0.0, raw::Scratch::new());
        if self.form == Form::Multistage {
            inverse.resize(s.len(), 0);
            raw::invert_into(s, &mut inverse);
        }
        raw::for_each_v(if inverse.is_empty() { s } else { &inverse }, |j, v| {
            cost += self.thetas[j] * f64::from(v)
        });
        cost
    }

    fn ln_normalizer(&self) -> f64 {
        self.cumulative[self.thetas.len()]
    }

    fn expected(&self) -> Vec<f64> {
        let n = self.thetas.len();
        summed_if(self.form == Form::Kendall, (0..n - 1).map(|j| moments(n - j, self.thetas[j]).0))
    }

    #[inline]
    fn ln_row(&self, row: Observation<'_>, center: &Center) -> Option<f64> {
        let (mut ln, row) = (0.0, row.without_last_tie());
        match (row.kind(), self.form) {
            (Kind::Complete, _) if row.n_items() > 64 => return None,
            (Kind::Complete | Kind::Top, Form::Kendall | Form::Multistage) => {
                for_each_choice(row.listed(), &center.places, |stage, _, passed| {
                    ln -= self.thetas[stage] * f64::from(passed as u32)
                });
                ln -= self.cumulative[row.listed().len()];
            }
            (Kind::Top | Kind::Tied, Form::Kendall | Form::GmmKendall) => {
                for_each_term(row, center.order.items(), &center.places, |j, beaten, open| {
                    ln += if open > 0 { ln_normalizer(open + 1, self.thetas[j]) } else { 0.0 }
                        - self.thetas[j] * beaten as f64;
                });
                ln -= self.ln_normalizer();
            }
            _ => return None,
        }
        Some(ln)
    }

    #[inline]
    fn factors(&self, center: &[u32], placed: &[bool], depth: usize, out: &mut [f64]) {
        if self.form == Form::GmmKendall {
            let mut above = depth as i32;
            for (&item, decay) in center.iter().zip(&self.decays) {
                above -= i32::from(placed[item as usize]);
                out[item as usize] = decay.powi(above);
            }
            return;
        }
        let (mut factor, steps) = (1.0, [self.decays[depth], 1.0]);
        for &item in center {
            out[item as usize] = factor;
            factor *= steps[usize::from(placed[item as usize])];
        }
    }

    #[inline]
    fn draw(&self, s: &mut [u32], rng: &mut Stream) {
        let n = s.len();
        for (j, (slot, (&theta, &rate))) in
            s.iter_mut().zip(self.thetas.iter().zip(&self.rates)).enumerate()
        {
            *slot = if (0.0..=FASTEST_RATE).contains(&rate) {
                // An unbounded geometric number, taken modulo the size, is the bounded one.
                let turns = rng.sample::<f64, _>(rand_distr::Exp1) * rate;
                let fraction = (turns + MOST_TURNS).to_bits() & ((1 << FRACTION_BITS) - 1);
                ((fraction * (n - j) as u64) >> FRACTION_BITS) as u32
            } else {
                quantile(n - j, theta, rng.random()) as u32
            };
        }
        raw::decode_v(s);
        if self.form == Form::Multistage {
            raw::invert_into(&raw::Scratch::from(&*s), s);
        }
    }
}
