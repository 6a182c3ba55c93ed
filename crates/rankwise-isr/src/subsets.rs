//! The sum over arrival orders as a sum over subsets, in O(2ⁿn).
//!
//! `x` lists the observed items, best first, by their places in the centre. Inserting position j
//! into a set costs a comparison with each member before it and with the first after it. The first
//! factor depends only on the bits below j and the second only on those above, so the sets that
//! share their high bits are updated together by one vector operation.

use crate::Odds;
use rankwise_perm::raw;

/// At `2^j + low`: the chance that j loses to every position in `low`.
fn losses(x: &[u32], odds: Odds) -> Vec<f64> {
    let mut table = vec![1.0; 1 << x.len()];
    for j in 0..x.len() {
        for i in 0..j {
            let (without, with) = table[1 << j..].split_at_mut(1 << i);
            with.iter_mut()
                .zip(&*without)
                .for_each(|(with, without)| *with = without * odds.of(x[i], x[j]));
        }
    }
    table
}

/// For the block of sets from `start`: the position that they have gained, and the first after it.
#[inline]
fn block(start: usize) -> (usize, Option<usize>) {
    let higher = start & (start - 1);
    (start.trailing_zeros() as usize, (higher > 0).then(|| higher.trailing_zeros() as usize))
}

#[multiversion::multiversion(targets = "simd")]
fn forward(x: &[u32], odds: Odds, losses: &[f64]) -> Vec<f64> {
    let mut reach = vec![0.0; losses.len()];
    reach[0] = 1.0;
    for start in 1..reach.len() {
        let (j, next) = block(start);
        let (win, (from, to)) = (
            next.map_or(1.0, |next| odds.of(x[j], x[next])),
            reach[start - (1 << j)..].split_at_mut(1 << j),
        );
        to.iter_mut()
            .zip(&*from)
            .zip(&losses[1 << j..])
            .for_each(|((to, from), loss)| *to += from * loss * win);
    }
    reach
}

pub(crate) fn ln_probability(x: &[u32], odds: Odds) -> f64 {
    (forward(x, odds, &losses(x, odds))[(1 << x.len()) - 1] / raw::factorial(x.len())).ln()
}

/// The log-probability, and at `i·n + j` for positions i < j the chance that they were compared.
#[multiversion::multiversion(targets = "simd")]
pub(crate) fn comparisons(x: &[u32], odds: Odds) -> (f64, Vec<f64>) {
    let (n, losses) = (x.len(), losses(x, odds));
    let reach = forward(x, odds, &losses);
    let (all, mut compared) = (reach.len() - 1, vec![0.0; n * n]);
    let (mut onward, mut flows) = (vec![0.0; all + 1], vec![0.0; all + 1]);
    onward[all] = 1.0 / reach[all];
    for start in (1..=all).rev() {
        let (j, next) = block(start);
        let (size, win) = (1 << j, next.map_or(1.0, |next| odds.of(x[j], x[next])));
        let (from, to) = onward[start - size..].split_at_mut(size);
        let (to, losses, reach, flows) = (
            &to[..size],
            &losses[size..2 * size],
            &reach[start - size..start],
            &mut flows[size..2 * size],
        );
        let mut total = 0.0;
        for low in 0..size {
            let through = to[low] * losses[low] * win;
            from[low] += through;
            flows[low] += reach[low] * through;
            total += reach[low] * through;
        }
        next.into_iter().for_each(|next| compared[j * n + next] += total);
    }
    for j in 0..n {
        for i in (0..j).rev() {
            let (without, with) = flows[1 << j..][..2 << i].split_at_mut(1 << i);
            compared[i * n + j] += with.iter().sum::<f64>();
            without.iter_mut().zip(&*with).for_each(|(without, with)| *without += with);
        }
    }
    ((reach[all] / raw::factorial(n)).ln(), compared)
}
