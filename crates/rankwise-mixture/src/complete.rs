use crate::blend::Blend;
use crate::{Classification, Component, Mixture};
use rankwise_model::{Completion, Context, ModelError, Weighted, most_likely_completion};
use rankwise_perm::raw;
use rayon::prelude::*;

/// The likeliest whole ranking behind an incomplete answer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Imputed {
    /// The ranking.
    pub completion: Completion,
    /// The probability that it is the judge's, given all that the judge answered.
    pub probability: f64,
}

impl Mixture {
    /// For each row of one block, its likeliest completion; `None` for a complete row. `scored` must
    /// come from the same `blocks`.
    pub fn most_likely_completions(
        &self,
        blocks: &[Weighted<'_>],
        scored: &Classification,
        block: usize,
        ctx: &Context,
    ) -> Result<Vec<Option<Imputed>>, ModelError> {
        let fits = |view: &&Weighted<'_>| {
            scored.memberships.len() == view.rows().len()
                && scored.within.get(block).is_some_and(|own| own.len() == self.components.len())
        };
        let view =
            blocks.get(block).filter(fits).filter(|_| block < self.components[0].models.len());
        let rows = view
            .ok_or_else(|| {
                ModelError::Unsupported(
                    "the classification must be this mixture's, of these rows".into(),
                )
            })?
            .rows();
        let budget = 2_000_000_000 / (rows.len() * self.components.len()).max(100) as u64;
        let complete = |index: usize| {
            // Given the judge's other blocks, this block follows the clusters with these weights.
            let ln_weights: Vec<f64> = scored.memberships[index]
                .iter()
                .zip(&scored.within[block])
                .map(|(share, own)| share.ln() - own[index].value)
                .collect();
            let total = raw::ln_sum(&ln_weights);
            let weighted = |(own, ln): (&Component, &f64)| {
                Component::new((ln - total).exp(), vec![own.models[block].clone()])
            };
            let blend = Blend(Self {
                components: self.components.iter().zip(&ln_weights).map(weighted).collect(),
            });
            let (row, is_single) = (rows.row(index), self.components.len() == 1);
            let mut best = most_likely_completion(
                if is_single { &*self.components[0].models[block] } else { &blend },
                row,
                budget,
                ctx,
            )?;
            for own in
                self.components.iter().filter(|_| !is_single && !best.proved).collect::<Vec<_>>()
            {
                let ranking =
                    most_likely_completion(&*own.models[block], row, budget, ctx)?.ranking;
                let ln_pmf = rankwise_model::Model::ln_pmf(&blend, ranking.view());
                if ln_pmf > best.ln_pmf {
                    (best.ranking, best.ln_pmf) = (ranking, ln_pmf);
                }
            }
            let probability = (best.ln_pmf + total).exp().min(1.0);
            Ok(Imputed { completion: best, probability })
        };
        (0..rows.len())
            .into_par_iter()
            .map(|index| rows.row(index).ranking().is_none().then(|| complete(index)).transpose())
            .collect()
    }
}
