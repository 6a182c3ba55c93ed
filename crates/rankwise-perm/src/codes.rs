use crate::Stream;
use crate::{PermError, Ranking, error::below, raw};

impl Ranking {
    /// The n − 1 terms of the Kendall distance to the identity: `V[j]` counts the i > j with a
    /// smaller rank than j.
    pub fn v_code(&self) -> Vec<u32> {
        let mut code = vec![0; self.n_items()];
        raw::for_each_v(&self.0, |j, v| code[j] = v);
        code.pop();
        code
    }

    /// The one ranking of `code.len() + 1` items with this V code.
    pub fn from_v_code(code: &[u32]) -> Result<Self, PermError> {
        for (j, &v) in code.iter().enumerate() {
            below(v as usize, code.len() + 1 - j)?;
        }
        let mut ranks = [code, &[0]].concat();
        raw::decode_v(&mut ranks);
        Ok(raw::ranking(&ranks))
    }

    /// The n − 1 terms of the Cayley distance to the identity: `X[j]` is true unless j is the
    /// largest in its cycle.
    pub fn x_code(&self) -> Vec<bool> {
        let mut code = vec![true; self.n_items()];
        raw::for_each_cycle_top(&self.0, |top| code[top] = false);
        code.pop();
        code
    }

    /// A uniform draw among the rankings of `code.len() + 1` items with this X code.
    pub fn from_x_code(code: &[bool], rng: &mut Stream) -> Self {
        let mut ranking = Self::identity(code.len() + 1);
        raw::decode_x(&mut ranking.0, |j| code[j], rng);
        ranking
    }
}
