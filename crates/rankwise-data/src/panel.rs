//! Judges who gave several answers each.

use std::collections::HashMap;
use std::sync::Arc;

/// Which records of a [`Dataset`](crate::Dataset) came from the same judge.
///
/// A judge's answers are not independent of each other. So a bootstrap draws whole judges, and a
/// mixture puts all of a judge's answers into one cluster.
///
/// ```
/// use rankwise_data::{Dataset, Unranked};
///
/// let answers = [(&["A", "B"][..], 1.0), (&["B", "A"][..], 1.0), (&["A", "B"][..], 1.0)];
/// let mut data = Dataset::from_orderings(&["A", "B"], answers, Unranked::Last)?;
/// data.set_panel([7, 7, 9])?;
/// let panel = data.panel().expect("judge 7 answers twice");
/// assert_eq!((panel.n_judges(), panel.judge_of(2)), (2, 1));
/// assert_eq!(panel.row_weights(&[0.0, 3.0]), [3.0, 0.0]);
/// # Ok::<(), rankwise_data::DataError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Panel {
    /// Shared with every resample.
    answers: Arc<Answers>,
    counts: Vec<f64>,
}

#[derive(Debug, PartialEq)]
struct Answers {
    judge_of_record: Vec<usize>,
    /// Each record's distinct row and weight, judge after judge.
    by_judge: Vec<(usize, f64)>,
    /// Where each judge begins in `by_judge`, and then its length.
    starts: Vec<usize>,
    n_rows: usize,
}

impl Panel {
    /// Takes each record's judge, and its distinct row and weight. `None` if no judge has two
    /// records, or if one judge has them all: the records are then the only units there are.
    pub(crate) fn new(ids: &[u64], records: &[(usize, f64)], n_rows: usize) -> Option<Self> {
        let mut numbers = HashMap::new();
        let number_of = |&id: &u64| {
            let next = numbers.len();
            *numbers.entry(id).or_insert(next)
        };
        let judge_of_record: Vec<usize> = ids.iter().map(number_of).collect();
        let n_judges = numbers.len();
        if n_judges == records.len() || n_judges < 2 {
            return None;
        }

        let mut starts = vec![0; n_judges + 1];
        for &judge in &judge_of_record {
            starts[judge + 1] += 1;
        }
        for judge in 0..n_judges {
            starts[judge + 1] += starts[judge];
        }
        let mut next_free = starts.clone();
        let mut by_judge = vec![(0, 0.0); records.len()];
        for (&judge, &record) in judge_of_record.iter().zip(records) {
            by_judge[next_free[judge]] = record;
            next_free[judge] += 1;
        }
        let answers = Answers { judge_of_record, by_judge, starts, n_rows };
        Some(Self { answers: Arc::new(answers), counts: vec![1.0; n_judges] })
    }

    /// The number of judges.
    pub fn n_judges(&self) -> usize {
        self.counts.len()
    }

    /// The judge of a record. Judges count from 0, in the order of their first records.
    ///
    /// # Panics
    /// Like a slice, if there is no such record.
    pub fn judge_of(&self, record: usize) -> usize {
        self.answers.judge_of_record[record]
    }

    /// The distinct row and the weight of each of a judge's records.
    ///
    /// # Panics
    /// Like a slice, if there is no such judge.
    pub fn answers(&self, judge: usize) -> &[(usize, f64)] {
        let starts = &self.answers.starts;
        &self.answers.by_judge[starts[judge]..starts[judge + 1]]
    }

    /// How often each judge counts: once, except in a resample.
    pub fn counts(&self) -> &[f64] {
        &self.counts
    }

    /// The same judges, each counted as often as `count` says.
    pub fn recounted(&self, count: impl FnMut(usize) -> f64) -> Self {
        Self { answers: self.answers.clone(), counts: (0..self.n_judges()).map(count).collect() }
    }

    /// The weight of each distinct row, if each judge counts as often as `counts` says.
    pub fn row_weights(&self, counts: &[f64]) -> Vec<f64> {
        let mut weights = vec![0.0; self.answers.n_rows];
        for (judge, count) in (0..self.n_judges()).zip(counts) {
            for &(row, weight) in self.answers(judge) {
                weights[row] += count * weight;
            }
        }
        weights
    }

    pub(crate) fn n_rows(&self) -> usize {
        self.answers.n_rows
    }

    pub(crate) fn judge_ids(&self) -> impl Iterator<Item = u64> {
        self.answers.judge_of_record.iter().map(|&judge| judge as u64)
    }
}
