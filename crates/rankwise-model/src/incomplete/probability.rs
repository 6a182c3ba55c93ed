//! The probability of each row: by formula, then by an exact sum, then by simulation.

use super::{flows::Flows, importance};
use crate::error::same_items;
use crate::{Context, Estimate, Kind, Model, ModelError, Observation, Rows, Weighted};
use rankwise_partial::lattice::{Lattice, fewest_edges};
use rankwise_perm::raw;
use rayon::prelude::*;
use std::cell::LazyCell;

const DEFAULT_BUDGET: u64 = 2_500_000_000;
/// The steps of work for one edge of a lattice.
const EDGE_STEPS: f64 = 40.0;
const MAX_EDGES: f64 = 6e6;

/// What one row may use.
#[derive(Debug, Clone, Copy)]
pub(super) struct Allowance {
    pub(super) steps: f64,
    /// Whether the whole data set's lattices are within the budget, however uneven they are.
    pub(super) all_lattices: bool,
}

impl Allowance {
    pub(super) fn edges(self, row: Observation<'_>) -> usize {
        (self.steps / EDGE_STEPS)
            .max(if self.all_lattices { fewest_edges(row) + row.n_items() as f64 } else { 0.0 })
            .min(MAX_EDGES) as usize
    }

    pub(super) fn completions(self, n: usize, pmf_steps: f64) -> usize {
        (self.steps / (pmf_steps + 20.0 * n as f64)).clamp(24.0, 5e5) as usize
    }

    pub(super) fn draws(self, n: usize) -> usize {
        (self.steps / (8 * n * n + 300) as f64).clamp(4.0, 20_000.0) as usize
    }
}

/// The cost of one complete ranking: a model without stages or a normaliser sums over subsets.
pub(super) fn pmf_steps(model: &dyn Model) -> f64 {
    let n = model.n_items() as f64;
    if model.stages().is_some() || model.ln_normalizer().is_some() {
        5.0 * n
    } else {
        n * n.min(22.0).exp2()
    }
}

pub(super) fn is_vacuous(row: Observation<'_>) -> bool {
    let one_group = row.groups().next().is_none_or(|(_, group)| group.len() == row.listed().len());
    row.kind() != Kind::Pairs
        && one_group
        && (!row.kind().fixes_positions() || row.listed().len() == row.n_items())
}

/// Whether the row says nothing about the items that it leaves out, and there are some.
pub(super) fn leaves_unseen(row: Observation<'_>) -> bool {
    !row.kind().fixes_positions() && row.mentioned().len() < row.n_items()
}

/// One row under each model, sharing the lattice or the list of completions.
fn row_probabilities(
    models: &[&dyn Model],
    row: Observation<'_>,
    allowance: Allowance,
    task: u64,
    ctx: &Context,
) -> Vec<Estimate> {
    let n = row.n_items();
    if is_vacuous(row) || row.contradiction().is_some() {
        return vec![
            Estimate::exact(if is_vacuous(row) { 0.0 } else { f64::NEG_INFINITY });
            models.len()
        ];
    }
    if leaves_unseen(row) {
        let items = row.mentioned();
        if let Some(smaller) =
            models.iter().map(|model| model.restricted(&items)).collect::<Option<Vec<_>>>()
        {
            return row_probabilities(
                &smaller.iter().map(|model| &**model).collect::<Vec<_>>(),
                row.restricted(&items).row(0),
                allowance,
                task,
                ctx,
            );
        }
    }
    // A run that is cut short still needs its likelihood, so it gets a rough one quickly.
    let (mut allowance, mut rough) = (allowance, Vec::new());
    if ctx.cut_short().is_some() {
        allowance = Allowance { steps: allowance.steps.min(1e5), all_lattices: false };
        rough.extend(models.iter().map(|model| model.rough()));
    }
    let quickest =
        |index: usize| rough.get(index).and_then(Option::as_deref).unwrap_or(models[index]);
    let models: raw::Scratch<&dyn Model> = (0..models.len()).map(quickest).collect();
    let dearest = models.iter().map(|&model| pmf_steps(model)).fold(0.0, f64::max);
    let lattice = LazyCell::new(|| Lattice::new(row, allowance.edges(row)));
    let completions = LazyCell::new(|| row.completions(allowance.completions(n, dearest)));
    let probability = |&model: &&dyn Model| {
        let by_lattice = || {
            model
                .stages()
                .and_then(|stages| Flows::new(lattice.as_ref()?, n, stages, false))
                .map(|flows| flows.ln_probability)
        };
        let by_listing = || {
            let pmf = |ranking| {
                model
                    .estimated_ln_pmf(ranking)
                    .unwrap_or_else(|| Estimate::exact(model.ln_pmf(ranking)))
            };
            let terms: Vec<Estimate> = completions.as_ref()?.iter().map(pmf).collect();
            let value = raw::ln_sum(&terms.iter().map(|term| term.value).collect::<Vec<_>>());
            Some(Estimate {
                value,
                ..Estimate::weighted_sum(
                    terms.iter().map(|&term| (term, (term.value - value).exp())),
                )
            })
        };
        let draws = allowance.draws(n).min(allowance.completions(n, pmf_steps(model)));
        let by_formula =
            model.closed_form(row).or_else(|| (row.kind() != Kind::Complete).then(by_lattice)?);
        by_formula.map(Estimate::exact).or_else(by_listing).unwrap_or_else(|| {
            importance::draw(model, row, draws, false, &mut ctx.stream(task)).ln_probability
        })
    };
    models.iter().map(probability).collect()
}

/// By model, then by row. A simulated normaliser's error is left out.
pub fn ln_probability_table(
    models: &[&dyn Model],
    rows: &Rows,
    budget: u64,
    ctx: &Context,
) -> Result<Vec<Vec<Estimate>>, ModelError> {
    models.iter().try_for_each(|model| same_items(model.n_items(), rows.n_items()))?;
    let direct = |&model: &&dyn Model| {
        let size = (1e6 / pmf_steps(model)).max(1.0) as usize;
        let chunk = |first: usize| {
            let mut values = Vec::new();
            model.ln_batch(rows, first..rows.len().min(first + size), &mut values);
            values
        };
        let chunks: Vec<_> = (0..rows.len()).into_par_iter().step_by(size).map(chunk).collect();
        chunks.into_iter().flatten().map(Estimate::exact).collect::<Vec<_>>()
    };
    let mut table: Vec<Vec<Estimate>> = models.iter().map(direct).collect();
    let open: Vec<usize> = (0..rows.len())
        .filter(|&row| table.iter().any(|column| column[row].value.is_nan()))
        .collect();
    let edges: f64 = open.iter().map(|&row| fewest_edges(rows.row(row))).sum();
    let allowance = Allowance {
        steps: budget as f64 / open.len().max(1) as f64,
        all_lattices: edges * EDGE_STEPS <= budget as f64,
    };
    let summed: Vec<_> = open
        .par_iter()
        .with_max_len(1)
        .map(|&row| row_probabilities(models, rows.row(row), allowance, row as u64, ctx))
        .collect();
    for (&row, estimates) in open.iter().zip(summed) {
        table.iter_mut().zip(estimates).for_each(|(column, estimate)| column[row] = estimate);
    }
    Ok(table)
}

/// The logarithm of each row's probability, which is the sum over its completions.
///
/// It comes from a formula where the model has one, from an exact sum where that is affordable,
/// and otherwise from importance sampling with a standard error.
pub fn ln_probabilities(
    model: &dyn Model,
    rows: &Rows,
    ctx: &Context,
) -> Result<Vec<Estimate>, ModelError> {
    let mut estimates = ln_probability_table(&[model], rows, DEFAULT_BUDGET, ctx)?.concat();
    if let Some(shared) = model.normalizer_error() {
        estimates.iter_mut().for_each(|estimate| {
            estimate.standard_error = Some(shared.hypot(estimate.standard_error.unwrap_or(0.0)))
        });
    }
    Ok(estimates)
}

/// The weighted sum of [`ln_probabilities`].
pub fn log_likelihood(
    model: &dyn Model,
    data: &Weighted<'_>,
    ctx: &Context,
) -> Result<Estimate, ModelError> {
    log_likelihood_within(model, data, DEFAULT_BUDGET, ctx)
}

pub(crate) fn log_likelihood_within(
    model: &dyn Model,
    data: &Weighted<'_>,
    budget: u64,
    ctx: &Context,
) -> Result<Estimate, ModelError> {
    let rows = ln_probability_table(&[model], data.rows(), budget, ctx)?
        .concat()
        .into_iter()
        .zip(data.weights().iter().copied());
    let shared = model
        .normalizer_error()
        .map(|error| (Estimate::simulated(0.0, error), data.total_weight()));
    Ok(Estimate::weighted_sum(rows.chain(shared)))
}
