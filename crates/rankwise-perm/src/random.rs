use crate::Ranking;
use rand::{Rng, SeedableRng, seq::SliceRandom};

/// The generator behind every seeded result.
pub type Stream = rand_pcg::Pcg64Mcg;

/// The random stream of one task. Giving each task its own makes parallel results independent of
/// the number of threads.
pub fn stream(seed: u64, task: u64) -> Stream {
    Stream::seed_from_u64(Stream::seed_from_u64(seed).next_u64() ^ task)
}

impl Ranking {
    /// A uniform draw among all rankings.
    pub fn random(n_items: usize, rng: &mut (impl Rng + ?Sized)) -> Self {
        let mut ranking = Self::identity(n_items);
        ranking.0.shuffle(rng);
        ranking
    }
}
