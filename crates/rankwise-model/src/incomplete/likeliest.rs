use super::probability::{Allowance, pmf_steps};
use super::{flows::Flows, importance};
use crate::{Context, Model, ModelError, Observation, Ranking};
use rankwise_partial::lattice::Lattice;
use rankwise_perm::raw;

/// One complete ranking that agrees with a row.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Completion {
    /// The ranking.
    pub ranking: Ranking,
    /// The logarithm of its probability under the model. Less that of the row, this gives its
    /// probability among the row's completions.
    pub ln_pmf: f64,
    /// Whether no other completion is likelier; if not, it is the best of some draws.
    pub proved: bool,
}

/// The likeliest completion of a row, within `budget` steps of work.
pub fn most_likely_completion(
    model: &dyn Model,
    row: Observation<'_>,
    budget: u64,
    ctx: &Context,
) -> Result<Completion, ModelError> {
    let (n, allowance) = (row.n_items(), Allowance { steps: budget as f64, all_lattices: false });
    crate::error::same_items(model.n_items(), n)?;
    if let Some(circle) = row.contradiction() {
        let items = circle.iter().map(|item| (item + 1).to_string()).collect();
        return Err(ModelError::Contradiction { items });
    }
    let by_lattice = || {
        let (stages, lattice) = (model.stages()?, Lattice::new(row, allowance.edges(row))?);
        Some(raw::inverse(&Flows::new(&lattice, n, stages, true)?.heaviest_path()))
    };
    let limit = allowance.completions(n, pmf_steps(model));
    let exact = by_lattice().or_else(|| row.completions(limit).map(|all| all.as_flat().to_vec()));
    let proved = exact.is_some();
    let drawn = || {
        importance::draw(
            model,
            row,
            allowance.draws(n).min(limit).min(200),
            true,
            &mut ctx.stream(0),
        )
        .orders
    };
    let candidates = exact.unwrap_or_else(|| drawn().chunks(n).flat_map(raw::inverse).collect());
    let scored = candidates.chunks(n).map(|ranks| Completion {
        ranking: raw::ranking(ranks),
        ln_pmf: model.ln_pmf(raw::ranking_ref(ranks)),
        proved,
    });
    scored.max_by(|a, b| a.ln_pmf.total_cmp(&b.ln_pmf)).ok_or(ModelError::NoData)
}
