use crate::{PermError, Ranking, raw};
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

impl Ranking {
    /// All n! rankings in lexicographic order, made one at a time.
    pub fn all(n_items: usize) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(Self::identity(n_items)), |previous| {
            let mut next = previous.clone();
            raw::next_permutation(&mut next.0).then_some(next)
        })
    }

    /// This ranking's place in [`all`](Self::all), from 0.
    pub fn index(&self) -> BigUint {
        let n = self.n_items();
        self.v_code().iter().enumerate().fold(BigUint::zero(), |index, (j, &v)| index * (n - j) + v)
    }

    /// The ranking at this place in [`all`](Self::all).
    pub fn from_index(n_items: usize, index: &BigUint) -> Result<Self, PermError> {
        let (mut left, mut code) = (index.clone(), vec![0; n_items]);
        for j in (0..n_items).rev() {
            code[j] = (&left % (n_items - j)).to_u32().unwrap_or_default();
            left /= n_items - j;
        }
        if !left.is_zero() {
            return Err(PermError::Index(n_items));
        }
        raw::decode_v(&mut code);
        Ok(raw::ranking(&code))
    }
}
