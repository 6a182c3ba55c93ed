//! Medians under the distances other than Kendall's.

pub(crate) mod assignment;
mod cayley_search;
mod cayley_tree;

use crate::kemeny::assess;
use crate::search::{self, Found};
use crate::solver::TOLERANCE;
use crate::{Consensus, ConsensusError, Context, Input, Kemeny, Method, Solver, Stop};
use rankwise_data::{PairTable, PositionTable, Weighted};
use rankwise_distance::{Distance, Metric};
use rankwise_perm::raw;

/// Minimises the weighted sum of distances to the rows.
///
/// Footrule, Hamming and Spearman are solved exactly, and take an incomplete row at its mean
/// distance over its completions. Cayley and Ulam need complete rows, and are proved where the
/// budget allows.
#[derive(Debug, Clone)]
pub struct Median {
    metric: Metric,
    method: Method,
    budget: Option<u64>,
}

/// An ordering with a bound on the cost.
struct Answer {
    found: Found,
    bound: f64,
    unique: Option<bool>,
}

impl Answer {
    fn proved(found: Found, unique: Option<bool>) -> Self {
        Self { bound: found.cost, found, unique }
    }
}

impl Median {
    /// The budget where neither a budget nor a deadline is given.
    pub const DEFAULT_BUDGET: u64 = 20_000_000_000;
    /// The exact method under `metric`.
    pub fn new(metric: Metric) -> Self {
        Self { metric, method: Method::Exact, budget: None }
    }

    /// Chooses among [`Method::Exact`], [`Method::Search`] and [`Method::Borda`].
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Limits the work, like [`Kemeny::budget`].
    pub fn budget(self, steps: u64) -> Self {
        Self { budget: Some(steps), ..self }
    }

    /// The best ordering alone, and whether it is proved, without the work that τx takes.
    #[doc(hidden)]
    pub fn center(
        &self,
        data: &Weighted<'_>,
        ctx: &Context,
    ) -> Result<(Vec<u32>, bool), ConsensusError> {
        self.answer(data, ctx).map(|answer| (answer.found.order, answer.bound >= answer.found.cost))
    }

    fn answer(&self, data: &Weighted<'_>, ctx: &Context) -> Result<Answer, ConsensusError> {
        let (metric, n) = (self.metric, data.n_items());
        if !matches!(self.method, Method::Exact | Method::Search | Method::Borda) {
            return Err(ConsensusError::Unsupported(format!(
                "the {metric} distance takes the methods exact, search and borda"
            )));
        }
        let by_rows = matches!(metric, Metric::Cayley | Metric::Ulam);
        if by_rows && !data.rows().all_complete() {
            return Err(ConsensusError::Unsupported(format!(
                "the {metric} distance needs complete rankings without ties; use kendall or footrule, or fit mallows-{metric}"
            )));
        }
        let budget =
            self.budget.unwrap_or(if ctx.has_deadline() { u64::MAX } else { Self::DEFAULT_BUDGET });
        let positions = PositionTable::new(data)?;
        let means: Vec<f64> = (0..n)
            .map(|item| positions.of(item).iter().zip(0..).map(|(w, at)| w * f64::from(at)).sum())
            .collect();
        let borda = raw::sorted_by_key(&means);
        if !by_rows {
            let budget = if self.method == Method::Borda { 0 } else { budget };
            return Ok(assignment::median(metric, &positions, &means, borda, budget, ctx));
        }
        let cost = |order: &[u32]| total_distance(metric, data, order);
        let steps = (4 * n * data.rows().len()).max(1) as u64;
        let mut answer = Answer {
            found: Found::at(&borda, cost),
            bound: paired_bound(metric, data),
            unique: None,
        };
        if self.method == Method::Borda {
            return Ok(answer);
        }
        let exact = self.method == Method::Exact;
        let share = (budget / 10).min(Self::DEFAULT_BUDGET / 10);
        if metric == Metric::Cayley {
            answer.found = cayley_search::search(data, &positions, answer.found, share, ctx);
            if exact
                && answer.bound < answer.found.cost
                && cayley_tree::prove(data, &mut answer.found, budget, ctx)
            {
                return Ok(Answer::proved(answer.found, None));
            }
        } else if exact
            && raw::factorial(n) * steps as f64 <= budget.min(Self::DEFAULT_BUDGET) as f64 / 4.0
            && let Some(found) = search::best_of_all(n, ctx, cost)
        {
            return Ok(Answer::proved(found, None));
        }
        let heaviest =
            data.iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(row, _)| row.listed().to_vec());
        let starts = [answer.found.order.clone(), heaviest.unwrap_or(borda)];
        answer.found = search::iterate(&starts, share / steps, ctx, cost);
        Ok(answer)
    }
}

fn total_distance(metric: Metric, data: &Weighted<'_>, order: &[u32]) -> f64 {
    let mut relative = raw::scratch(order.len());
    let distance = |(row, weight): (rankwise_data::Observation<'_>, f64)| {
        raw::compose_into(row.ranking()?.ranks(), order, &mut relative);
        Some(weight * metric.to_identity(raw::ranking_ref(&relative)))
    };
    data.iter().filter_map(distance).sum()
}

/// By the triangle inequality, two rows together are at least their own distance from any centre.
fn paired_bound(metric: Metric, data: &Weighted<'_>) -> f64 {
    let rows: Vec<_> =
        data.iter().filter_map(|(row, weight)| Some((row.ranking()?, weight))).collect();
    let (first, second) = rows.split_at(rows.len() / 2);
    first
        .iter()
        .zip(second)
        .map(|(a, b)| a.1.min(b.1) * metric.between(a.0, b.0).unwrap_or(0.0))
        .sum()
}

impl Solver for Median {
    fn solve(&self, input: Input<'_>, ctx: &Context) -> Result<Consensus, ConsensusError> {
        if self.metric == Metric::Kendall {
            let kemeny = Kemeny::default().method(self.method);
            return self.budget.into_iter().fold(kemeny, Kemeny::budget).solve(input, ctx);
        }
        let Input::Rows(data) = input else {
            let metric = self.metric;
            return Err(ConsensusError::Unsupported(format!(
                "the {metric} distance needs rankings; a table of pairs takes only kendall"
            )));
        };
        let answer = self.answer(&data, ctx)?;
        let (table, ranks) = (PairTable::new(&data)?, raw::inverse(&answer.found.order));
        let tau_x = assess(&table, &ranks).1;
        let mut result = Consensus::new(ranks, answer.found.cost, answer.bound, tau_x);
        let largest = data.total_weight() * self.metric.max_distance(data.n_items()) as f64;
        if !(table.is_exact() && data.rows().all_complete() && largest < 1e15) {
            result.tolerance = TOLERANCE * largest;
        }
        (result.unique, result.all_listed) = (answer.unique, answer.unique == Some(true));
        if !result.optimal && self.method != Method::Borda {
            result.stop = ctx.cut_short().unwrap_or(Stop::Budget);
        }
        Ok(result)
    }
}
