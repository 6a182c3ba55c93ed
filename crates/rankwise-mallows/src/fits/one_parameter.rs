//! With one θ, the best centre is a median and does not depend on θ.

use super::mean::{match_high_mean, match_mean};
use super::{Solution, Uncertainty, stage::Stage};
use crate::laws::{Counts, Law, Permanent, Subsets};
use crate::{Form, Mallows, THETA_LIMIT, form::SUBSET_LIMIT};
use rankwise_consensus::search::{self, Found, Moves};
use rankwise_consensus::{Kemeny, Median, Solver};
use rankwise_count::motzkin::Paths;
use rankwise_data::PairTable;
use rankwise_distance::{Distance, Metric};
use rankwise_model::centers::{Centered, borda, improve_by, improve_by_swaps};
use rankwise_model::newton::Optimum;
use rankwise_model::{
    CenterStatus, Context, Family, ModelError, Parameters, Request, Search, Weighted,
};
use rankwise_perm::raw;

struct Problem<'a> {
    form: Form,
    metric: Metric,
    data: &'a Weighted<'a>,
    /// For the Kendall distance.
    table: Option<PairTable>,
}

impl Problem<'_> {
    /// The mean statistic.
    fn cost(&self, center: &[u32]) -> f64 {
        let total: f64 = if let Some(table) = &self.table {
            center
                .iter()
                .enumerate()
                .map(|(j, &a)| {
                    center[..j].iter().map(|&b| table.wins(a as usize, b as usize)).sum::<f64>()
                })
                .sum()
        } else {
            let distance = |ranks: &[u32]| {
                self.metric.to_identity(raw::ranking_ref(&raw::compose(ranks, center)))
            };
            let statistic =
                |distance: f64| if self.form == Form::Rho { distance.sqrt() } else { distance };
            self.data
                .iter()
                .filter_map(|(row, weight)| {
                    Some(weight * statistic(distance(row.ranking()?.ranks())))
                })
                .sum()
        };
        total / self.data.total_weight()
    }

    fn steps(&self) -> usize {
        self.data.n_items()
            * if self.table.is_some() { self.data.n_items() } else { 4 * self.data.rows().len() }
    }

    fn best(&self, budget: u64, ctx: &Context) -> Result<(Vec<u32>, bool), ModelError> {
        let (n, cost, evaluations) =
            (self.data.n_items(), |center: &[u32]| self.cost(center), budget / self.steps() as u64);
        if let Some(table) = &self.table {
            let found = Kemeny::default()
                .budget(budget)
                .check_uniqueness(false)
                .solve(table.into(), ctx)?;
            return Ok((found.ordering().items().to_vec(), found.optimal));
        } else if self.form != Form::Rho {
            return Ok(Median::new(self.metric).budget(budget).center(self.data, ctx)?);
        }
        let exact = (raw::factorial(n) <= evaluations as f64)
            .then(|| search::best_of_all(n, ctx, cost))
            .flatten();
        Ok(exact.map_or_else(
            || (search::iterate(&[borda(self.data)], evaluations / 4, ctx, cost).order, false),
            |found| (found.order, true),
        ))
    }

    fn step(
        &self,
        mut center: Vec<u32>,
        budget: u64,
        ctx: &Context,
    ) -> Result<Vec<u32>, ModelError> {
        match (&self.table, self.form) {
            (Some(table), _) => improve_by_swaps(&mut center, budget, ctx, |_, a, b| {
                (table.wins(a, b) - table.wins(b, a)) / table.total_weight()
            }),
            (_, Form::Spearman) => center = borda(self.data),
            (_, Form::Hamming | Form::Footrule) => {
                center = self.no_worse(self.best(u64::MAX, ctx)?.0, Some(center))
            }
            _ => improve_by(&mut center, self.steps(), budget, ctx, |center| self.cost(center)),
        }
        Ok(center)
    }

    fn no_worse(&self, center: Vec<u32>, previous: Option<Vec<u32>>) -> Vec<u32> {
        previous
            .filter(|previous| *previous != center && self.cost(previous) <= self.cost(&center))
            .unwrap_or(center)
    }

    fn center(
        &self,
        request: &Request<'_>,
        previous: Option<Vec<u32>>,
        ctx: &Context,
    ) -> Result<(Vec<u32>, CenterStatus), ModelError> {
        let start = || previous.clone().unwrap_or_else(|| borda(self.data));
        let center = match (request.center, request.search) {
            (Some(center), _) => return Ok((center.items().to_vec(), CenterStatus::Given)),
            (_, Search::Borda) => start(),
            (_, Search::Step) => self.step(start(), request.budget, ctx)?,
            (_, Search::Adjacent) => {
                let mut found = Found::at(&start(), |center| self.cost(center));
                search::descend(
                    &mut found,
                    Moves::Adjacent,
                    &mut (request.budget / self.steps() as u64),
                    ctx,
                    |center| self.cost(center),
                );
                found.order
            }
            _ => {
                let (center, proved) = self.best(request.budget, ctx)?;
                return Ok((
                    self.no_worse(center, previous),
                    if proved { CenterStatus::Proved } else { CenterStatus::Searched },
                ));
            }
        };
        Ok((center, CenterStatus::Searched))
    }

    /// Every row has the stages of sizes 2 to n, less those within its ties and its unlisted tail.
    fn kendall_stages(&self, total: f64) -> Stage {
        let (n, mut within) = (self.data.n_items(), 0.0);
        let mut groups = raw::scratch::<f64>(n + 1);
        for (row, weight) in self.data.iter().filter(|row| row.0.ranking().is_none()) {
            groups[n - row.listed().len()] += weight;
            row.groups()
                .take_while(|_| row.kind() == rankwise_model::Kind::Tied)
                .for_each(|(_, group)| groups[group.len()] += weight);
        }
        let share = |size: usize| {
            within += groups[size];
            (size, 1.0 - within / self.data.total_weight())
        };
        Stage { total, sizes: (2..=n).rev().map(share).collect() }
    }
}

/// The θ at which the model's mean is `mean`, and the variance there.
fn dispersion(
    &Mallows { form, negative, .. }: &Mallows,
    n: usize,
    mean: f64,
    start: Option<f64>,
) -> Result<(f64, f64), ModelError> {
    if negative {
        let counts = Counts::of(form, n)?;
        if counts.moments(0.0).0 < mean {
            let theta = match_high_mean(mean, counts.top(), |theta| counts.moments(theta));
            return Ok((theta, counts.moments(theta).1));
        }
    }
    // For Spearman and footrule, each item shifts about 1/√(2θ) and 1/θ.
    let start = start.unwrap_or((n as f64 / (2.0 * mean)).min(1.0));
    let solve = |moments: &dyn Fn(f64) -> (f64, f64)| {
        let theta = match_mean(mean, start, THETA_LIMIT, moments);
        (theta, moments(theta).1)
    };
    Ok(match form {
        Form::Cayley => solve(&|theta| {
            let joins = (1..n).map(|later| later as f64 / (later as f64 + theta.exp()));
            (joins.clone().sum(), joins.map(|p| p * (1.0 - p)).sum())
        }),
        Form::Footrule => solve(&|theta| {
            let paths = Paths::new(n, theta);
            (paths.mean, paths.variance)
        }),
        Form::Spearman if n <= SUBSET_LIMIT => solve(&|theta| {
            let step = 1e-7 * theta.max(1e-2);
            let [here, beyond] =
                [theta, theta + step].map(|theta| Subsets::new(form, n, &[theta]).expected()[0]);
            (here, (here - beyond) / step)
        }),
        Form::Spearman => simulated_dispersion(n, mean, start),
        _ => {
            let counts = Counts::of(form, n)?;
            solve(&|theta| counts.moments(theta))
        }
    })
}

/// A fixed number of Newton steps, since a simulated mean never settles exactly.
fn simulated_dispersion(n: usize, target: f64, mut theta: f64) -> (f64, f64) {
    let mut variance = 0.0;
    if target == 0.0 {
        return (THETA_LIMIT, variance);
    }
    for _ in 0..7 {
        let mean;
        (mean, variance) = Permanent::new(n, theta).moments;
        let step =
            if variance > 0.0 { (mean / target).ln() * mean / variance } else { -theta / 2.0 };
        theta = (theta + step).clamp(0.0, THETA_LIMIT);
        if (mean / target - 1.0).abs() < 1e-3 {
            break;
        }
    }
    (theta, variance)
}

pub(super) fn solve(
    family @ &Mallows { form, negative, .. }: &Mallows,
    data: &Weighted<'_>,
    request: &Request<'_>,
    ctx: &Context,
) -> Result<Solution, ModelError> {
    let (n, table) =
        (data.n_items(), (form == Form::Kendall).then(|| PairTable::new(data)).transpose()?);
    let problem = Problem { form, metric: form.metric().unwrap_or(Metric::Kendall), data, table };
    let start = request.start.map(|model| model.parameters());
    let (warm, previous) =
        (start.as_ref().map(|start| start.values[0]), start.and_then(|start| start.center));
    let (center, status) =
        problem.center(request, previous.map(|center| center.items().to_vec()), ctx)?;
    let mean = problem.cost(&center);
    let (theta, information, value) = if form == Form::Kendall {
        let stages = problem.kendall_stages(mean);
        let (theta, value) = stages.solve(warm.unwrap_or(0.5), negative);
        (theta, stages.moments(theta).1, value)
    } else {
        let (theta, variance) = dispersion(family, n, mean, warm)?;
        let model = family.build(n, &Parameters::new(Some(raw::ordering(&center)), vec![theta]))?;
        (theta, variance, -theta * mean - model.ln_normalizer().unwrap_or(f64::NAN))
    };
    let found =
        Centered { center, optimum: Optimum { x: vec![theta], value, converged: true }, status };
    Ok(Solution {
        found,
        uncertainty: (request.search != Search::Step)
            .then(|| Uncertainty::Separate(vec![information])),
    })
}
