//! The generalised Hamming model for θ of either sign: a set of places that move, and a uniform
//! derangement of them. Unlike the expansion in `matches`, every term is positive.

use super::Law;
use rand::RngExt;
use rand::seq::SliceRandom;
use rankwise_perm::{Stream, raw};

#[derive(Debug)]
pub(crate) struct Derangements {
    thetas: Vec<f64>,
    /// By place and by the number of earlier places that move, the chance that this one does.
    moves: Vec<Vec<f64>>,
    ln_normalizer: f64,
}

impl Derangements {
    /// A fit takes time in the cube of the items.
    pub(crate) const MAX_ITEMS: usize = 200;

    pub(crate) fn new(thetas: &[f64]) -> Self {
        let n = thetas.len();
        // By the number of places that move so far, the log-weight of all ways to go on.
        let mut onward = vec![0.0, f64::NEG_INFINITY];
        for k in 2..=n {
            onward.push(((k - 1) as f64).ln() + raw::ln_add(onward[k - 1], onward[k - 2]));
        }
        let mut moves = vec![Vec::new(); n];
        for j in (0..n).rev() {
            for k in 0..=j {
                let moving = onward[k + 1] - thetas[j];
                onward[k] = raw::ln_add(onward[k], moving);
                moves[j].push((moving - onward[k]).exp());
            }
        }
        Self { thetas: thetas.to_vec(), moves, ln_normalizer: onward[0] }
    }
}

impl Law for Derangements {
    fn cost(&self, s: &[u32]) -> f64 {
        super::matches::cost(&self.thetas, s)
    }

    fn ln_normalizer(&self) -> f64 {
        self.ln_normalizer
    }

    fn expected(&self) -> Vec<f64> {
        let mut reached = vec![0.0; self.thetas.len() + 1];
        reached[0] = 1.0;
        let of_place = |moves: &Vec<f64>| {
            let mut total = 0.0;
            for (k, chance) in moves.iter().enumerate().rev() {
                let moving = reached[k] * chance;
                (reached[k], reached[k + 1]) = (reached[k] - moving, reached[k + 1] + moving);
                total += moving;
            }
            total
        };
        self.moves.iter().map(of_place).collect()
    }

    fn draw(&self, s: &mut [u32], rng: &mut Stream) {
        let mut moving = raw::Scratch::new();
        for ((slot, moves), j) in s.iter_mut().zip(&self.moves).zip(0..) {
            *slot = j;
            if rng.random::<f64>() < moves[moving.len()] {
                moving.push(j);
            }
        }
        let mut images = moving.clone();
        while images.iter().zip(&moving).any(|(image, j)| image == j) {
            images.shuffle(rng);
        }
        moving.iter().zip(images).for_each(|(&j, image)| s[j as usize] = image);
    }
}
