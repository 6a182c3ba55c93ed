//! The rank-ordered logit.

use crate::Coefficient;
use crate::choices::Sums;
use crate::connectivity::compared_items;
use crate::curvature::curvature;
use crate::law::{Luce, has_formula, worths_of};
use rankwise_data::{Dataset, Design, Encoding};
use rankwise_model::matrix::{self, DMatrix};
use rankwise_model::newton::{self, Objective};
use rankwise_model::{Context, Criteria, Estimate, Model, ModelError, Observation, Rankings, Stop};
use std::collections::BTreeMap;
use std::sync::Arc;

const MAX_COEFFICIENTS: usize = 1_500;
/// On standardised covariates, a coefficient this large is on its way to infinity.
const RUNAWAY: f64 = 30.0;

/// A Plackett-Luce model whose log-worths are linear in a judge's covariates.
#[derive(Debug, Clone, PartialEq)]
pub struct RankOrderedLogit {
    encoding: Encoding,
    coefficients: Vec<Vec<f64>>,
}

/// A fitted [`RankOrderedLogit`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LogitFit {
    /// The model.
    pub model: RankOrderedLogit,
    /// For each item, its intercept and then one for each feature; all 0 for the reference item.
    pub coefficients: Vec<Vec<Coefficient>>,
    /// The covariance of all the coefficients in that order, row after row.
    pub covariance: Vec<f64>,
    /// The log-likelihood.
    pub log_likelihood: Estimate,
    /// AIC and BIC.
    pub criteria: Criteria,
    /// The number of free coefficients.
    pub n_parameters: usize,
    /// Why the fit ended.
    pub stop: Stop,
}

type WeightedRows<'a> = Vec<(Observation<'a>, f64)>;

/// Judges with the same covariates share their worths.
struct Problem<'a> {
    n: usize,
    total: f64,
    /// A 1 and then the standardised features, with the judges' rows.
    groups: Vec<(Vec<f64>, WeightedRows<'a>)>,
}

fn worths<'a>(coefficients: impl Iterator<Item = &'a [f64]>, terms: &[f64]) -> Vec<f64> {
    worths_of(
        &coefficients
            .map(|own| own.iter().zip(terms).map(|(c, x)| c * x).sum())
            .collect::<Vec<_>>(),
    )
}

impl Objective for Problem<'_> {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let (width, mut ln) = (x.len() / self.n, 0.0);
        gradient.fill(0.0);
        for (terms, rows) in &self.groups {
            let worths = worths(x.chunks(width), terms);
            let sums = Sums::new(rows.iter().copied(), &worths);
            ln += sums.ln / self.total;
            gradient.iter_mut().enumerate().for_each(|(cell, slope)| {
                *slope += sums.slope(cell / width, &worths) * terms[cell % width] / self.total
            });
        }
        ln
    }

    fn curvature(&self, x: &[f64]) -> Option<DMatrix<f64>> {
        let (width, mut matrix) = (x.len() / self.n, DMatrix::zeros(x.len(), x.len()));
        for (terms, rows) in &self.groups {
            let own = curvature(rows.iter().copied(), &worths(x.chunks(width), terms));
            for (cell, column) in matrix.as_mut_slice().chunks_mut(x.len()).enumerate() {
                for (item, part) in column.chunks_mut(width).enumerate() {
                    let scale = own[(item, cell / width)] * terms[cell % width] / self.total;
                    part.iter_mut().zip(terms).for_each(|(sum, term)| *sum += scale * term);
                }
            }
        }
        Some(matrix)
    }
}

impl<'a> Problem<'a> {
    fn new(data: &'a Dataset, design: &Design, spread: &[(f64, f64)]) -> Self {
        let (rows, mut groups) = (data.blocks()[0].rows(), BTreeMap::new());
        for (judge, features) in
            data.judges().iter().zip(design.rows()).filter(|judge| judge.0.weight > 0.0)
        {
            let standardised = features
                .iter()
                .zip(spread)
                .map(|(value, (mean, deviation))| (value - mean) / deviation);
            let group =
                groups.entry(features.iter().map(|value| value.to_bits()).collect::<Vec<_>>());
            group
                .or_insert_with(|| (std::iter::once(1.0).chain(standardised).collect(), Vec::new()))
                .1
                .push((rows.row(judge.row).without_last_tie(), judge.weight));
        }
        Self {
            n: rows.n_items(),
            total: data.total_weight(),
            groups: groups.into_values().collect(),
        }
    }

    /// Names the first feature that the earlier ones determine.
    fn check_rank(&self, names: &[String]) -> Result<(), ModelError> {
        let width = names.len() + 1;
        let gram = DMatrix::from_fn(width, width, |a, b| {
            self.groups.iter().map(|group| group.0[a] * group.0[b]).sum()
        });
        let Some(size) = (2..=width)
            .find(|&size| matrix::invert(&gram.view((0, 0), (size, size)).into()).is_none())
        else {
            return Ok(());
        };
        let cause = if size == 2 {
            "is constant".into()
        } else {
            format!("is collinear with {}", names[..size - 2].join(", "))
        };
        Err(ModelError::NotEstimable(format!(
            "covariate {} {cause}, so its effect cannot be told apart; leave it out",
            names[size - 2]
        )))
    }
}

/// The level with the fewest records, which is often a misspelling.
fn rarest_level(data: &Dataset, encoding: &Encoding) -> Option<String> {
    let levels = encoding
        .terms()
        .iter()
        .flat_map(|term| term.levels.iter().map(move |level| (&term.name, level)));
    let count = |&(name, level): &(&String, &String)| {
        data.column(name)
            .map_or(0, |column| column.values().filter(|&cell| cell == Some(level)).count())
    };
    levels.min_by_key(count).map(|(name, level)| format!("{name}=\"{level}\""))
}

impl RankOrderedLogit {
    /// From each item's intercept and its coefficients for the encoding's features.
    pub fn new(encoding: Encoding, coefficients: Vec<Vec<f64>>) -> Result<Self, ModelError> {
        let width = encoding.feature_names().len() + 1;
        if width < 2
            || coefficients.len() < 2
            || !coefficients
                .iter()
                .all(|own| own.len() == width && own.iter().all(|c| c.abs() < 1e100))
        {
            return Err(ModelError::Parameters(format!(
                "each of at least 2 items needs {width} finite coefficients, for at least one feature"
            )));
        }
        Ok(Self { encoding, coefficients })
    }

    /// Fits by maximum likelihood, with the `reference` item's coefficients held at 0.
    pub fn fit(
        data: &Dataset,
        covariates: &[String],
        reference: usize,
        ctx: &Context,
    ) -> Result<LogitFit, ModelError> {
        let (view, encoding) = (data.single()?, Encoding::infer(data.columns(), covariates)?);
        let (n, names) = (view.n_items(), encoding.feature_names());
        let width = names.len() + 1;
        let refuse = |reason: String| Err(ModelError::Unsupported(reason));
        if !view.rows().iter().all(|row| has_formula(row.without_last_tie().kind())) {
            return refuse("the rank-ordered logit takes complete, top-k and subset rows; remove rows with ties, or for gaps pass --unranked unknown".into());
        } else if n * width > MAX_COEFFICIENTS {
            return refuse(format!(
                "{n} items with {width} terms each are more than {MAX_COEFFICIENTS} coefficients; use fewer covariates or items"
            ));
        } else if reference >= n {
            return refuse(format!("the reference must be one of the {n} items"));
        } else if let Some(idle) =
            compared_items(&view, true)?.iter().position(|compared| !compared)
        {
            return Err(ModelError::NotEstimable(format!(
                "{} is never compared, so it is not estimable; leave it out with --ignore",
                view.item_name(idle)
            )));
        }
        let design = encoding.apply(data.columns(), &data.lines())?;
        let spread = design.spread();
        let problem = Problem::new(data, &design, &spread);
        problem.check_rank(&names)?;
        let is_reference = |cell: usize| cell / width == reference;
        let found = newton::maximize(
            &problem,
            &vec![0.0; n * width],
            |cell| if is_reference(cell) { (0.0, 0.0) } else { (-RUNAWAY, RUNAWAY) },
            100,
            ctx,
        );
        let information = problem.curvature(&found.x).ok_or(ModelError::NoData)?;
        // Where the covariates separate the judges, the likelihood flattens out instead of peaking.
        let covariance = matrix::covariance(&information, is_reference);
        let is_flat = |cell: &usize| {
            found.x[*cell].abs() >= RUNAWAY * (1.0 - 1e-9)
                || covariance
                    .as_ref()
                    .map_or(found.x[*cell].abs() > 5.0, |matrix| matrix[(*cell, *cell)] > 1e8)
        };
        let mut runaway: Vec<String> =
            (0..n * width).filter(is_flat).map(|cell| view.item_name(cell / width)).collect();
        runaway.dedup();
        let Some(covariance) = covariance.filter(|_| runaway.is_empty()) else {
            let reason = format!(
                "the covariates predict the place of {} perfectly for some judges; merge rare levels{} or drop a covariate",
                if runaway.is_empty() { "an item".into() } else { runaway.join(", ") },
                rarest_level(data, &encoding)
                    .map_or(String::new(), |level| format!(", such as {level},"))
            );
            return Err(ModelError::no_maximum(runaway, reason));
        };
        // Back from standardised features to the original ones.
        let back = DMatrix::from_fn(width, width, |to, from| match (to, from) {
            (0, 0) => 1.0,
            (0, _) => -spread[from - 1].0 / spread[from - 1].1,
            _ => f64::from(to == from) / spread[to - 1].1,
        });
        let back = DMatrix::identity(n, n).kronecker(&back);
        let estimates = &back * DMatrix::from_column_slice(n * width, 1, &found.x);
        let covariance = &back * covariance * back.transpose() / problem.total;
        let coefficient = |k: usize| Coefficient::new(estimates[k] + 0.0, Some(covariance[(k, k)]));
        let of_item = |item: usize| (item * width..(item + 1) * width).map(coefficient).collect();
        let coefficients: Vec<Vec<_>> = (0..n).map(of_item).collect();
        let (ln, n_parameters) = (found.value * problem.total, (n - 1) * width);
        Ok(LogitFit {
            model: Self::new(
                encoding,
                coefficients.iter().map(|own| own.iter().map(|c| c.estimate).collect()).collect(),
            )?,
            coefficients,
            covariance: covariance.data.into(),
            log_likelihood: Estimate::exact(ln),
            criteria: Criteria::new(ln, n_parameters, problem.total),
            n_parameters,
            stop: if found.converged {
                Stop::Finished
            } else {
                ctx.cut_short().unwrap_or(Stop::Budget)
            },
        })
    }

    /// How covariates become features.
    pub fn encoding(&self) -> &Encoding {
        &self.encoding
    }

    /// For each item, its intercept and then one coefficient for each feature.
    pub fn coefficients(&self) -> &[Vec<f64>] {
        &self.coefficients
    }

    /// Draws one ranking for each judge of the design.
    pub fn sample(&self, design: &Design, ctx: &Context) -> Result<Rankings, ModelError> {
        let (mut rng, mut ranks) =
            (ctx.stream(0), vec![0; design.rows().len() * self.coefficients.len()]);
        for (features, ranks) in design.rows().zip(ranks.chunks_mut(self.coefficients.len())) {
            self.luce(features)?.draw(ranks, &mut rng);
        }
        Ok(rankwise_perm::raw::rankings(self.coefficients.len(), ranks))
    }

    /// The Plackett-Luce model of a judge with these features. Its values are the worths, and the
    /// likeliest ranking sorts by them.
    pub fn model_for(&self, features: &[f64]) -> Result<Arc<dyn Model>, ModelError> {
        Ok(Arc::new(self.luce(features)?))
    }

    fn luce(&self, features: &[f64]) -> Result<Luce, ModelError> {
        let terms = [&[1.0], features].concat();
        if terms.len() != self.coefficients[0].len()
            || !features.iter().all(|feature| feature.abs() < 1e100)
        {
            return Err(ModelError::Parameters(format!(
                "the model takes {} features of moderate size",
                self.coefficients[0].len() - 1
            )));
        }
        Ok(Luce::new(worths(self.coefficients.iter().map(Vec::as_slice), &terms)))
    }
}
