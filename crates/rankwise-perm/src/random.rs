use crate::Ranking;
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;
use std::convert::Infallible;

/// The generator behind every seeded result. It is also a generator for rand 0.10.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Stream(Pcg64Mcg);

impl Stream {
    /// The stream of one task. Giving each task its own makes parallel results independent of the
    /// number of threads.
    pub fn new(seed: u64, task: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(Pcg64Mcg::seed_from_u64(seed).next_u64() ^ task))
    }
}

impl rand::TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0.try_next_u32()
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        self.0.try_next_u64()
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        self.0.try_fill_bytes(bytes)
    }
}

impl Ranking {
    /// A uniform draw among all rankings.
    pub fn random(n_items: usize, rng: &mut Stream) -> Self {
        let mut ranking = Self::identity(n_items);
        ranking.0.shuffle(rng);
        ranking
    }
}
