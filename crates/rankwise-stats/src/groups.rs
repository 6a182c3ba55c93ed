//! Whether groups of judges rank differently.

use crate::error::{StatsError, undefined};
use crate::scores::{centred_ranks, mean_ranks};
use crate::uniformity::ChiSquared;
use rand::seq::SliceRandom;
use rankwise_data::{Column, DataError, Dataset, PairTable, PositionTable, Weighted, position_of};
use rankwise_model::Context;
use rankwise_perm::raw;
use rayon::prelude::*;

const MAX_GROUPS: usize = 100;
const MAX_JUDGES: f64 = 2e7;
const PERMUTATIONS: f64 = 9_999.0;

/// The judges of one block, split by a column.
#[derive(Debug, Clone)]
pub struct Groups<'a> {
    view: Weighted<'a>,
    levels: Vec<String>,
    /// Each judge's group, row and weight.
    members: Vec<(u32, usize, f64)>,
    left_out: usize,
}

/// The judges with one value in the column.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// The value.
    pub name: String,
    /// Their total weight.
    pub weight: f64,
    /// Each item's mean rank among them, from 1.
    pub mean_ranks: Vec<f64>,
}

/// A permutation test.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct GroupComparison {
    /// The between-group sum of squares of the mean ranks.
    pub statistic: f64,
    /// The share of relabellings with a statistic at least as large.
    pub p_value: f64,
    /// The number of relabellings tried.
    pub permutations: usize,
    /// Whether those were all that exist.
    pub exact: bool,
}

impl<'a> Groups<'a> {
    /// Splits by the named column. Judges with an empty cell are left out.
    pub fn new(data: &'a Dataset, block: usize, column: &str) -> Result<Self, StatsError> {
        let (column, Some(&view)) = (data.column(column)?, data.views().get(block)) else {
            return undefined("there is no such block");
        };
        let counted = || column.values().zip(data.judges()).filter(|(_, judge)| judge.weight > 0.0);
        let levels = Column::new("", counted().filter_map(|judge| judge.0)).levels();
        if !(2..=MAX_GROUPS).contains(&levels.len()) {
            return undefined(format!(
                "the number of groups in column \"{}\" is {}; choose a column with 2 to {MAX_GROUPS}",
                column.name(),
                levels.len()
            ));
        }
        let group = |cell: Option<&str>| position_of(cell?, levels.iter().map(String::as_str));
        let members: Vec<_> = counted()
            .filter_map(|(cell, judge)| Some((group(cell)? as u32, judge.row, judge.weight)))
            .collect();
        Ok(Self { view, left_out: counted().count() - members.len(), levels, members })
    }

    /// The number of records with an empty cell.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    fn each<T>(&self, summarise: impl Fn(&Weighted<'_>) -> T) -> Vec<T> {
        let of_group = |group: usize| {
            let mut weights = vec![0.0; self.view.rows().len()];
            self.members
                .iter()
                .filter(|member| member.0 as usize == group)
                .for_each(|&(_, row, weight)| weights[row] += weight);
            summarise(&self.view.with(self.view.rows(), &weights))
        };
        (0..self.levels.len()).map(of_group).collect()
    }

    /// The groups, by name.
    pub fn summaries(&self) -> Vec<Group> {
        let named = |((weight, mean_ranks), name): (_, &String)| Group {
            name: name.clone(),
            weight,
            mean_ranks,
        };
        let each = self.each(|group| (group.total_weight(), mean_ranks(group)));
        each.into_iter().zip(&self.levels).map(named).collect()
    }

    /// One test of all groups at once, by relabelling the judges: all relabellings where they are
    /// few, and otherwise up to 9,999. Whole weights count as so many judges.
    pub fn permutation_test(&self, ctx: &Context) -> Result<GroupComparison, StatsError> {
        let (n, are_counts) =
            (self.view.n_items(), self.members.iter().all(|member| member.2.fract() == 0.0));
        if are_counts && self.view.total_weight() > MAX_JUDGES {
            return undefined("there are too many judges to relabel; use the chi-squared test");
        }
        let copies = |weight: f64| if are_counts { (1.0, weight as usize) } else { (weight, 1) };
        let judges: Vec<_> = self
            .members
            .iter()
            .flat_map(|&(group, row, w)| {
                std::iter::repeat_n((group, row, copies(w).0), copies(w).1)
            })
            .collect();
        let mut scores = vec![0.0; n * self.view.rows().len()];
        self.view
            .rows()
            .iter()
            .zip(scores.chunks_mut(n))
            .for_each(|(row, own)| centred_ranks(row, own));
        let between = |labels: &[u32]| {
            let (mut sums, mut weights) =
                (vec![0.0; n * self.levels.len()], vec![0.0; self.levels.len()]);
            for (&label, &(_, row, weight)) in labels.iter().zip(&judges) {
                weights[label as usize] += weight;
                sums[label as usize * n..][..n]
                    .iter_mut()
                    .zip(&scores[row * n..])
                    .for_each(|(sum, score)| *sum += weight * score);
            }
            sums.chunks(n)
                .zip(weights)
                .map(|(own, weight)| own.iter().map(|sum| sum * sum).sum::<f64>() / weight)
                .sum::<f64>()
        };
        let mut labels: Vec<u32> = judges.iter().map(|judge| judge.0).collect();
        let observed = between(&labels);
        let overall = (0..n)
            .map(|item| {
                judges.iter().map(|judge| judge.2 * scores[judge.1 * n + item]).sum::<f64>().powi(2)
            })
            .sum::<f64>();
        let statistic =
            (observed - overall / judges.iter().map(|judge| judge.2).sum::<f64>()).max(0.0);
        let is_extreme = |labels: &[u32]| between(labels) >= observed * (1.0 - 1e-12);
        labels.sort_unstable();
        let ln_count = raw::ln_factorial(labels.len())
            - labels
                .chunk_by(|a, b| a == b)
                .map(|group| raw::ln_factorial(group.len()))
                .sum::<f64>();
        let affordable = 4e9 / (judges.len() * (n + 10)) as f64;
        if ln_count <= affordable.min(200_000.0).ln() {
            let (mut extreme, mut permutations) = (usize::from(is_extreme(&labels)), 1);
            while raw::next_permutation(&mut labels) {
                (extreme, permutations) =
                    (extreme + usize::from(is_extreme(&labels)), permutations + 1);
            }
            return Ok(GroupComparison {
                statistic,
                p_value: extreme as f64 / permutations as f64,
                permutations,
                exact: true,
            });
        }
        let draw = |task: u64| {
            let mut labels = labels.clone();
            labels.shuffle(&mut ctx.stream(task));
            is_extreme(&labels)
        };
        let tasks = (0..affordable.clamp(199.0, PERMUTATIONS) as u64)
            .into_par_iter()
            .filter(|_| ctx.cut_short().is_none());
        let draws: Vec<bool> = tasks.map(draw).collect();
        if draws.is_empty() {
            return Err(StatsError::CutShort);
        }
        let extreme = draws.iter().filter(|&&extreme| extreme).count();
        Ok(GroupComparison {
            statistic,
            p_value: (extreme + 1) as f64 / (draws.len() + 1) as f64,
            permutations: draws.len(),
            exact: false,
        })
    }

    /// The pmr paper's test: Pearson's χ² on the groups' position tables. Their cells are not
    /// independent, so its p-value is only a rough guide.
    pub fn chi_squared(&self) -> Result<ChiSquared, StatsError> {
        let n = self.view.n_items();
        homogeneity(self.each(|group| {
            PositionTable::new(group)
                .map(|table| (0..n).flat_map(|item| table.of(item)).copied().collect())
        }))
    }

    /// The same on the groups' pair tables, and as rough.
    pub fn chi_squared_on_pairs(&self) -> Result<ChiSquared, StatsError> {
        let n = self.view.n_items();
        homogeneity(self.each(|group| {
            PairTable::new(group)
                .map(|table| (0..n * n).map(|cell| table.wins(cell / n, cell % n)).collect())
        }))
    }
}

/// Pearson's χ² that the groups spread over the cells alike. Cells that are empty in all do not count.
fn homogeneity(groups: Vec<Result<Vec<f64>, DataError>>) -> Result<ChiSquared, StatsError> {
    let groups = groups.into_iter().collect::<Result<Vec<_>, _>>()?;
    let sizes: Vec<f64> = groups.iter().map(|group| group.iter().sum()).collect();
    let (total, mut statistic, mut cells) = (sizes.iter().sum::<f64>(), 0.0, 0usize);
    for cell in 0..groups[0].len() {
        let share = groups.iter().map(|group| group[cell]).sum::<f64>() / total;
        cells += usize::from(share > 0.0);
        for (group, size) in groups.iter().zip(&sizes).filter(|own| share * own.1 > 0.0) {
            statistic += (group[cell] - share * size).powi(2) / (share * size);
        }
    }
    ChiSquared::new(statistic, (cells.saturating_sub(1) * (groups.len() - 1)) as f64)
        .map_or_else(|| undefined("the tables have too few cells"), Ok)
}
