//! From results to the plain numbers that plots take.

use super::BlockAnalysis;
use crate::spell_row;
use rankwise_data::{Block, Rows, Weighted};
use rankwise_distance::kemeny_snell;
use rankwise_model::{Context, Model, Ranking, ln_probability_table};
use rankwise_report::{Answer, Plot};
use rankwise_stats::{Biplot, RankingMap};

pub(super) struct Plots<'a> {
    pub(super) block: &'a Block,
    pub(super) view: &'a Weighted<'a>,
    pub(super) found: &'a BlockAnalysis,
    pub(super) order: Vec<usize>,
    /// The best model's distribution for this block.
    pub(super) model: Option<&'a dyn Model>,
    /// Each cluster's likeliest ranking of this block; empty without clusters.
    pub(super) centers: Vec<Ranking>,
}

impl Plots<'_> {
    pub(super) fn names(&self) -> Vec<String> {
        self.order.iter().map(|&item| self.block.items()[item].clone()).collect()
    }

    pub(super) fn intervals(&self) -> Option<Plot> {
        let intervals = self.found.rank_intervals()?;
        let lines: Vec<_> = self
            .names()
            .into_iter()
            .zip(&self.order)
            .zip(1..)
            .map(|((name, &item), rank)| (name, rank, intervals[item]))
            .collect();
        Some(Plot::rank_intervals(&lines, super::LEVEL))
    }

    pub(super) fn pairs(&self) -> Plot {
        let table = &self.found.summary.pairs;
        Plot::pair_heat_map(&self.names(), |row, column| {
            let (a, b) = (self.order[row], self.order[column]);
            let compared = table.comparisons(a, b);
            (compared > 0.0).then(|| (table.wins(a, b) + table.ties(a, b) / 2.0) / compared)
        })
    }

    pub(super) fn positions(&self) -> Option<Plot> {
        let table = self.found.summary.positions.as_ref()?;
        Some(Plot::position_heat_map(&self.names(), |row, at| {
            table.of(self.order[row])[at] / table.total_weight()
        }))
    }

    pub(super) fn biplot(&self) -> Option<Plot> {
        let biplot = Biplot::new(self.view).ok().filter(|_| self.order.len() > 2)?;
        let items: Vec<_> = self
            .names()
            .into_iter()
            .zip(self.order.iter().map(|&item| biplot.items[item]))
            .collect();
        let judges: Vec<_> = biplot
            .judges
            .iter()
            .copied()
            .zip(biplot.rows.iter().map(|&row| self.view.weights()[row]))
            .collect();
        Some(Plot::biplot(&items, &judges, biplot.explained.iter().sum()))
    }

    /// Each row's expected frequency among the judges who answered in the same way: to the same
    /// depth, or about the same items.
    fn answers(&self, rows: &Rows, observed: &[f64]) -> Vec<Answer> {
        let design = |row: rankwise_data::Observation<'_>| {
            let (mut own, identity) = (Rows::new(row.n_items()), Ranking::identity(row.n_items()));
            own.push_observed_like(identity.view(), row).ok().map(|()| own)
        };
        let designs: Vec<_> = self.view.iter().map(|(row, weight)| (design(row), weight)).collect();
        let alike = |own: Option<Rows>| {
            designs.iter().filter(|other| other.0 == own).map(|other| other.1).sum::<f64>()
        };
        let ln = self
            .model
            .and_then(|model| {
                ln_probability_table(&[model], rows, 300_000_000, &Context::default()).ok()
            })
            .map(|table| table.concat());
        let fitted = |index: usize| {
            ln.as_ref().map(|ln| ln[index].value.exp() * alike(design(rows.row(index))))
        };
        (0..rows.len())
            .map(|index| {
                Answer::new(
                    spell_row(self.block.items(), rows.row(index)),
                    observed[index],
                    fitted(index),
                )
            })
            .collect()
    }

    pub(super) fn map(&self) -> Option<Plot> {
        let map = RankingMap::new(self.view).ok().filter(|map| map.rows.len() > 2)?;
        let observed: Vec<f64> = map.rows.iter().map(|&row| self.view.weights()[row]).collect();
        let answers = self.answers(&self.view.rows().select(map.rows.iter().copied()), &observed);
        let nearest = |center: &Ranking| {
            let mut own = Rows::new(self.order.len());
            own.push_complete(center.to_ordering().items());
            let apart = |&index: &usize| {
                kemeny_snell(self.view.rows().row(map.rows[index]), own.row(0)).unwrap_or(f64::MAX)
            };
            // An incomplete answer can be close only because it says little, so longer ones win ties.
            let said = |&index: &usize| self.view.rows().row(map.rows[index]).listed().len();
            (0..map.rows.len())
                .min_by(|a, b| apart(a).total_cmp(&apart(b)).then(said(b).cmp(&said(a))))
        };
        let centers: Vec<_> = self.centers.iter().filter_map(nearest).collect();
        Some(Plot::ranking_map(&map.points.into_iter().zip(answers).collect::<Vec<_>>(), &centers))
    }

    /// An incomplete row is spread evenly over its corners.
    pub(super) fn polytope(&self) -> Option<Plot> {
        let n = Some(self.order.len()).filter(|n| (3..=4).contains(n))?;
        let corner = |ranking: Ranking| {
            let share = |(row, weight): (rankwise_data::Observation<'_>, f64)| {
                row.ln_completions()
                    .filter(|_| row.agrees_with(ranking.view()))
                    .map(|ln| weight / ln.exp())
            };
            let fitted = self
                .model
                .map(|model| model.ln_pmf(ranking.view()).exp() * self.view.total_weight());
            (
                ranking.ranks().to_vec(),
                Answer::new(
                    crate::spell_ranks(self.block.items(), ranking.ranks()),
                    self.view.iter().filter_map(share).sum(),
                    fitted,
                ),
            )
        };
        Plot::polytope(self.block.items(), &Ranking::all(n).map(corner).collect::<Vec<_>>())
    }
}
