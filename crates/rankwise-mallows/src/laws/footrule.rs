use super::Law;
use rankwise_count::motzkin::Paths;
use rankwise_distance::{Distance, Metric};
use rankwise_perm::{Stream, raw};

#[derive(Debug)]
pub(crate) struct Footrule {
    theta: f64,
    paths: Paths,
    /// The factor for each shift.
    decays: Vec<f64>,
}

impl Footrule {
    pub(crate) fn new(n: usize, theta: f64) -> Self {
        Self {
            theta,
            paths: Paths::new(n, theta),
            decays: (0..n).map(|shift| (-theta * shift as f64).exp()).collect(),
        }
    }
}

impl Law for Footrule {
    const HAS_FACTORS: bool = true;

    #[inline]
    fn cost(&self, s: &[u32]) -> f64 {
        self.theta * Metric::Footrule.to_identity(raw::ranking_ref(s))
    }

    fn ln_normalizer(&self) -> f64 {
        self.paths.ln_normalizer
    }

    fn expected(&self) -> Vec<f64> {
        vec![self.paths.mean]
    }

    /// Charges each item left behind as it waits, rather than when it is placed. The products are
    /// the same, and a draw of one position at a time then sees what it is running up.
    fn factors(&self, center: &[u32], placed: &[bool], depth: usize, out: &mut [f64]) {
        let waiting = center[..=depth].iter().filter(|&&item| !placed[item as usize]).count();
        for (j, &item) in center.iter().enumerate().filter(|entry| !placed[*entry.1 as usize]) {
            out[item as usize] = self.decays[waiting - usize::from(j <= depth)].powi(2);
        }
    }

    fn draw(&self, s: &mut [u32], rng: &mut Stream) {
        self.paths.draw(s, rng);
    }
}
