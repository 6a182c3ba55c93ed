//! How far one saved model is from another.

use crate::{Fitted, SavedModel};
use rankwise_data::{Rows, Weighted};
use rankwise_mixture::{Component, Mixture};
use rankwise_model::{Context, Estimate, Sampler};
use rankwise_perm::raw;
use rankwise_stats::{DIVERGENCE_OUTCOMES, StatsError, divergence_of};

/// Kullback-Leibler divergences, in nats.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Divergence {
    /// Of a judge's answers to all blocks together.
    pub joint: Estimate,
    /// Of each block on its own.
    pub blocks: Vec<Estimate>,
}

/// A block of the first model, the same block in the second, and the second's number for each item.
type Match = (usize, usize, Vec<u32>);

fn over(
    mixture: &Mixture,
    blocks: impl Iterator<Item = usize> + Clone,
) -> Result<Mixture, StatsError> {
    let part = |own: &Component| {
        Component::new(own.weight, blocks.clone().map(|block| own.models[block].clone()).collect())
    };
    Ok(Mixture::new(mixture.components().iter().map(part).collect())?)
}

/// Every combination of one ranking from each block, by block.
fn all_answers(sizes: &[usize]) -> Vec<Rows> {
    let (count, mut run) =
        (sizes.iter().map(|&n| raw::factorial(n) as usize).product::<usize>(), 1);
    let of_block = |&n: &usize| {
        let mut all = Rows::new(n);
        raw::for_each_permutation(n, |order| all.push_complete(order));
        let rows = all.select((0..count).map(|answer| answer / run % all.len()));
        run *= all.len();
        rows
    };
    sizes.iter().map(of_block).collect()
}

fn between(
    [from, to]: [&Mixture; 2],
    matches: &[Match],
    draws: usize,
    ctx: &Context,
) -> Result<Estimate, StatsError> {
    let from = over(from, matches.iter().map(|own| own.0))?;
    let to = over(to, matches.iter().map(|own| own.1))?;
    let sizes: Vec<usize> = matches.iter().map(|own| own.2.len()).collect();
    let enumerated =
        sizes.iter().map(|&n| raw::factorial(n)).product::<f64>() <= DIVERGENCE_OUTCOMES;
    let answers = if enumerated {
        all_answers(&sizes)
    } else {
        from.sample(draws, Sampler::Auto, ctx)?.blocks.iter().map(Rows::from).collect()
    };
    let mut renamed: Vec<Rows> = sizes.iter().map(|&n| Rows::new(n)).collect();
    for ((renamed, rows), (.., numbers)) in renamed.iter_mut().zip(&answers).zip(matches) {
        rows.iter().try_for_each(|row| renamed.push_renamed(row, |item| numbers[item as usize]))?;
    }
    let ones = vec![1.0; answers[0].len()];
    let score = |mixture: &Mixture, blocks: &[Rows]| {
        let views: Vec<_> = blocks.iter().map(|rows| Weighted::trusted(rows, &ones, &[])).collect();
        mixture.classify(&views, ctx).map(|scored| scored.ln_probabilities)
    };
    let marginals: Vec<_> = (0..sizes.len())
        .flat_map(|block| [from.marginal(block), to.marginal(block)])
        .flatten()
        .collect();
    let models = marginals.iter().map(|model| &**model);
    divergence_of(&score(&from, &answers)?, &score(&to, &renamed)?, enumerated, models)
}

impl SavedModel {
    /// The Kullback-Leibler divergence of `other` from this model, with blocks and items matched by
    /// name. It is exact up to 8! possible answers, and otherwise a mean over `draws` of them.
    pub fn divergence(
        &self,
        other: &Self,
        draws: usize,
        ctx: &Context,
    ) -> Result<Divergence, StatsError> {
        let (Fitted::Mixture(from), Fitted::Mixture(to)) = (self.fitted(), other.fitted()) else {
            return Err(StatsError::Undefined("a model with covariates is a different distribution for each judge; compare models without".into()));
        };
        let theirs = other.builder()?.finish();
        let single = self.blocks().len() == 1 && other.blocks().len() == 1;
        let matched = |(index, (name, items)): (usize, &(String, Vec<String>))| {
            let found = || {
                let at = theirs.blocks().iter().position(|block| single || block.name() == name)?;
                let block = &theirs.blocks()[at];
                let number = |item: &String| block.item(item).ok().map(|item| item as u32);
                let numbers = items.iter().map(number).collect::<Option<Vec<_>>>()?;
                raw::check_distinct(&numbers, items.len()).ok()?;
                (block.items().len() == items.len()).then_some((index, at, numbers))
            };
            found().ok_or_else(|| {
                StatsError::Undefined(format!(
                    "the two models must have the same blocks and items; the first has {}",
                    items.join(", ")
                ))
            })
        };
        let matches =
            self.blocks().iter().enumerate().map(matched).collect::<Result<Vec<_>, _>>()?;
        let of = |matches: &[Match]| between([from, to], matches, draws, ctx);
        let blocks = matches.chunks(1).map(of).collect::<Result<Vec<_>, _>>()?;
        Ok(Divergence { joint: if let [only] = blocks[..] { only } else { of(&matches)? }, blocks })
    }
}
