use crate::counts::check_size;
use crate::{CountError, Metric, geometric, motzkin::Paths, spearman::Splits, young::Shapes};
use rand::RngExt;
use rand::seq::{SliceRandom, index};
use rankwise_perm::Stream;
use rankwise_perm::{Ranking, raw};

/// The rankings at one distance from the identity, ready for exactly uniform draws.
///
/// Compose a draw with a centre to move it there. Kendall, Cayley and footrule draws need no table
/// of counts: they draw from the Mallows model whose mean is the distance, until one lands on it.
#[derive(Debug, Clone)]
pub struct Shell {
    n: usize,
    distance: usize,
    method: Method,
}

#[derive(Debug, Clone)]
enum Method {
    Kendall { theta: f64, reversed: bool },
    Cayley { odds: f64 },
    Hamming,
    Ulam(Shapes),
    Footrule(Paths),
    Spearman(Splits),
}

/// The θ at which a falling `mean` meets `target`. Only the speed of the draws depends on it.
fn tilt(mut low: f64, target: f64, mean: impl Fn(f64) -> f64) -> f64 {
    let mut high = 30.0;
    for _ in 0..26 {
        let middle = (low + high) / 2.0;
        if mean(middle) > target { low = middle } else { high = middle }
    }
    low
}

impl Shell {
    /// Prepares draws at `distance`.
    pub fn new(metric: Metric, n_items: usize, distance: u64) -> Result<Self, CountError> {
        check_size(metric, n_items)?;
        let empty = CountError::Empty { metric, n_items, distance };
        let (n, max, mut d) = (n_items, metric.max_distance(n_items), distance as usize);
        let even_only = matches!(metric, Metric::Footrule | Metric::Spearman);
        if distance > max || even_only && d % 2 == 1 || metric == Metric::Hamming && d == 1 {
            return Err(empty);
        }
        let inside = |d: usize| (d as f64).min(max as f64 - 0.1).max(0.1);
        let method = match metric {
            Metric::Kendall => {
                let reversed = 2 * distance > max;
                d = d.min(max as usize - d);
                let mean = |theta| (2..=n).map(|size| geometric::moments(size, theta).0).sum();
                Method::Kendall { theta: tilt(0.0, inside(d), mean), reversed }
            }
            Metric::Cayley => {
                let mean = |theta: f64| (1..n).map(|m| m as f64 / (m as f64 + theta.exp())).sum();
                Method::Cayley { odds: tilt(-30.0, inside(d), mean).exp() }
            }
            Metric::Hamming => Method::Hamming,
            Metric::Ulam => Method::Ulam(Shapes::new(n, d)),
            Metric::Footrule => {
                Method::Footrule(Paths::new(n, tilt(-30.0, inside(d), |t| Paths::new(n, t).mean)))
            }
            Metric::Spearman => Method::Spearman(Splits::new(n, d).ok_or(empty)?),
        };
        Ok(Self { n, distance: d, method })
    }

    /// One uniform draw.
    pub fn draw(&self, rng: &mut Stream) -> Ranking {
        let mut ranks = raw::identity(self.n);
        while !self.attempt(&mut ranks, rng) {}
        raw::ranking(&ranks)
    }

    fn attempt(&self, ranks: &mut [u32], rng: &mut Stream) -> bool {
        let n = self.n;
        match &self.method {
            &Method::Kendall { theta, reversed } => {
                // The widest stage takes what is left, and is accepted by its own probability.
                (1..n).for_each(|j| {
                    ranks[j] = geometric::quantile(n - j, theta, rng.random()) as u32
                });
                let left = self.distance.wrapping_sub(ranks[1..].iter().map(|&v| v as usize).sum());
                if left >= n || !rng.random_bool((-theta * left as f64).exp()) {
                    return false;
                }
                ranks[0] = left as u32;
                raw::decode_v(ranks);
                if reversed {
                    ranks.reverse();
                }
            }
            &Method::Cayley { odds } => {
                let joins: Vec<bool> =
                    (1..n).rev().map(|m| rng.random_bool(m as f64 / (m as f64 + odds))).collect();
                if joins.iter().filter(|&&joined| joined).count() != self.distance {
                    return false;
                }
                raw::decode_x(ranks, |j| joins[j], rng);
            }
            Method::Hamming => {
                let moved = index::sample(rng, n, self.distance).into_vec();
                let mut images = moved.clone();
                images.shuffle(rng);
                if moved.iter().zip(&images).any(|(from, to)| from == to) {
                    return false;
                }
                moved.iter().zip(images).for_each(|(&from, to)| ranks[from] = to as u32);
            }
            Method::Ulam(shapes) => shapes.draw(ranks, rng),
            Method::Footrule(paths) => return paths.draw(ranks, rng) == self.distance as u64,
            Method::Spearman(splits) => splits.draw(ranks, rng),
        }
        true
    }
}
