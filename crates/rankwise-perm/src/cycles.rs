use crate::{PermError, Ranking, raw};

impl Ranking {
    /// The cycles of i → rank of i, fixed points included. Each starts at its smallest member,
    /// and they come in the order of those.
    pub fn cycles(&self) -> Vec<Vec<u32>> {
        let mut seen = vec![false; self.n_items()];
        let mut cycles = Vec::new();
        for first in 0..self.n_items() {
            let (mut cycle, mut at) = (Vec::new(), first);
            while !seen[at] {
                seen[at] = true;
                cycle.push(at as u32);
                at = self.0[at] as usize;
            }
            if !cycle.is_empty() {
                cycles.push(cycle);
            }
        }
        cycles
    }

    /// The permutation with these disjoint cycles. Items in none of them stay fixed.
    pub fn from_cycles(n_items: usize, cycles: &[Vec<u32>]) -> Result<Self, PermError> {
        raw::check_distinct(&cycles.concat(), n_items)?;
        let mut ranking = Self::identity(n_items);
        for cycle in cycles {
            for (&from, &to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                ranking.0[from as usize] = to;
            }
        }
        Ok(ranking)
    }
}
