//! Samplers that serve any model. Not part of the public API.

use crate::{Context, Draws, Model, ModelError, Sampler};
use rand::RngExt;
use rankwise_perm::{Stream, raw};
use rayon::prelude::*;

/// The most ranks in one sample: 4 GB.
const MAX_CELLS: usize = 1 << 30;

pub fn check_count(n: usize, count: usize) -> Result<(), ModelError> {
    if count.saturating_mul(n) <= MAX_CELLS {
        return Ok(());
    }
    Err(ModelError::Unsupported(format!(
        "at most {} rankings of {n} items can be drawn at once; draw in parts with different seeds",
        MAX_CELLS / n
    )))
}

/// Fills the draws in blocks, each with its own stream, on threads.
pub fn in_blocks(
    n: usize,
    count: usize,
    ctx: &Context,
    fill: impl Fn(&mut [u32], &mut Stream) + Sync,
) -> Result<Draws, ModelError> {
    check_count(n, count)?;
    let per_block = (32_768 / n).clamp(16, 1024);
    let block = |(task, block): (usize, &mut [u32])| {
        ctx.cut_short().is_none().then(|| fill(block, &mut ctx.stream(task as u64)))
    };
    let fill =
        |ranks: &mut [u32]| ranks.par_chunks_mut(per_block * n).enumerate().try_for_each(block);
    Ok(Draws::new(crate::pages::filled(n, count, fill).ok_or(ModelError::CutShort)?, true))
}

/// For samplers that draw the ranks of the centre's items, in the centre's order.
pub fn around(
    center: &[u32],
    count: usize,
    ctx: &Context,
    draw: impl Fn(&mut [u32], &mut Stream) + Sync,
) -> Result<Draws, ModelError> {
    let (n, places) = (center.len(), raw::inverse(center));
    in_blocks(n, count, ctx, |block, rng| {
        // A copy of its own stays in registers.
        let (mut relative, mut rng) = (vec![0; n], rng.clone());
        for ranks in block.chunks_mut(n) {
            draw(&mut relative, &mut rng);
            raw::compose_into(&relative, &places, ranks);
        }
    })
}

pub fn generic(
    model: &(impl Model + ?Sized),
    count: usize,
    sampler: Sampler,
    ctx: &Context,
) -> Result<Draws, ModelError> {
    match sampler {
        Sampler::Auto if model.n_items() <= 9 => enumerated(model, count, ctx),
        Sampler::Auto | Sampler::Metropolis => metropolis(model, count, ctx),
        other => Err(ModelError::Unsupported(format!(
            "this model has no {} sampler; the default is exact where it can be",
            format!("{other:?}").to_lowercase()
        ))),
    }
}

fn enumerated(
    model: &(impl Model + ?Sized),
    count: usize,
    ctx: &Context,
) -> Result<Draws, ModelError> {
    let (n, mut all, mut cumulative, mut total) = (model.n_items(), Vec::new(), Vec::new(), 0.0);
    raw::for_each_permutation(n, |ranks| {
        total += model.ln_pmf(raw::ranking_ref(ranks)).exp();
        cumulative.push(total);
        all.extend_from_slice(ranks);
    });
    in_blocks(n, count, ctx, |block, rng| {
        for ranks in block.chunks_mut(n) {
            let target = rng.random::<f64>() * total;
            let index = cumulative.partition_point(|&sum| sum <= target).min(cumulative.len() - 1);
            ranks.copy_from_slice(&all[index * n..][..n]);
        }
    })
}

/// One chain for each block, from the centre, with a burn-in and thinning that grow with n.
fn metropolis(
    model: &(impl Model + ?Sized),
    count: usize,
    ctx: &Context,
) -> Result<Draws, ModelError> {
    let n = model.n_items();
    let start = model
        .parameters()
        .center
        .map_or_else(|| raw::identity(n), |center| center.items().to_vec());
    let (burn_in, thinning) =
        ((50 * n * n).min(100_000_000 / n), (3 * n * n).max(100).min(10_000_000 / n));
    let draws = in_blocks(n, count, ctx, |block, rng| {
        let (mut order, mut trial, mut ranks) =
            (start.clone(), start.clone(), raw::inverse(&start));
        let mut current = model.ln_pmf(raw::ranking_ref(&ranks));
        for (index, out) in block.chunks_mut(n).enumerate() {
            for _ in 0..if ctx.cut_short().is_some() {
                0
            } else if index == 0 {
                burn_in + thinning
            } else {
                thinning
            } {
                trial.copy_from_slice(&order);
                let (from, to) = (rng.random_range(0..n), rng.random_range(0..n));
                match rng.random_range(0..4) {
                    0 => trial.swap(from, to),
                    1 => raw::shift(&mut trial, from, to),
                    _ => trial.swap(from, (from + 1).min(n - 1)),
                }
                raw::invert_into(&trial, &mut ranks);
                let proposed = model.ln_pmf(raw::ranking_ref(&ranks));
                if proposed >= current || rng.random::<f64>() < (proposed - current).exp() {
                    std::mem::swap(&mut order, &mut trial);
                    current = proposed;
                }
            }
            raw::invert_into(&order, out);
        }
    })?;
    if ctx.cut_short().is_some() {
        Err(ModelError::CutShort)
    } else {
        Ok(Draws { exact: false, ..draws })
    }
}
