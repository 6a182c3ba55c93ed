use crate::error::same_length;
use crate::{DataError, Kind, PairTable, Weighted};

/// For each item and position, the weight of the rows that put the item there. An incomplete row
/// is spread evenly over its completions.
#[derive(Debug, Clone, PartialEq)]
pub struct PositionTable {
    n: usize,
    weights: Vec<f64>,
    total_weight: f64,
}

impl PositionTable {
    /// Counts the rows, none of which may be [`Kind::Pairs`].
    pub fn new(data: &Weighted<'_>) -> Result<Self, DataError> {
        let n = PairTable::check_size(data.n_items())?;
        let mut weights = vec![0.0; n * n];
        for (row, weight) in data.iter() {
            if let Some(ranking) = row.ranking() {
                weights
                    .chunks_mut(n.max(1))
                    .zip(ranking.ranks())
                    .for_each(|(cells, &rank)| cells[rank as usize] += weight);
            } else if row.kind() == Kind::Pairs {
                return Err(DataError::NoPositions);
            } else {
                row.for_each_position(|items, first, shares| {
                    for &item in items {
                        let cells = &mut weights[item as usize * n + first..];
                        cells
                            .iter_mut()
                            .zip(shares)
                            .for_each(|(cell, share)| *cell += weight * share);
                    }
                });
            }
        }
        Ok(Self { n, weights, total_weight: data.total_weight() })
    }

    /// Adds the table of more rows about the same items.
    pub fn merge(&mut self, other: &Self) -> Result<(), DataError> {
        same_length("items", self.n, other.n)?;
        crate::pairs::add(&mut self.weights, &other.weights);
        self.total_weight += other.total_weight;
        Ok(())
    }

    /// The number of items.
    pub fn n_items(&self) -> usize {
        self.n
    }

    /// The total weight of the rows.
    pub fn total_weight(&self) -> f64 {
        self.total_weight
    }

    /// The weight of `item` at each position, best first.
    ///
    /// # Panics
    /// Like a slice, if the item is out of range.
    #[inline]
    pub fn of(&self, item: usize) -> &[f64] {
        &self.weights[item * self.n..][..self.n]
    }
}
