use crate::error::{check_weight, same_length};
use crate::{Block, DataError, Dataset, Judge};
use rankwise_partial::{Merger, Observation};
use std::collections::HashSet;

/// Builds a [`Dataset`] record by record.
#[derive(Debug, Clone)]
pub struct DatasetBuilder {
    names: Vec<(String, Vec<String>)>,
    merger: Merger,
    judges: Vec<Judge>,
    total: f64,
}

fn check_distinct<'a>(mut names: impl Iterator<Item = &'a String>) -> Result<(), DataError> {
    let mut seen = HashSet::new();
    let repeated = names.find(|&name| !seen.insert(name));
    repeated.map_or(Ok(()), |name| Err(DataError::RepeatedName(name.clone())))
}

impl DatasetBuilder {
    /// Takes each block's name and item names.
    pub fn new(blocks: Vec<(String, Vec<String>)>) -> Result<Self, DataError> {
        same_length("or more blocks", 1, blocks.len().min(1))?;
        check_distinct(blocks.iter().map(|block| &block.0))?;
        for (_, items) in &blocks {
            same_length("or more items", 1, items.len().min(1))?;
            check_distinct(items.iter())?;
        }
        let merger = Merger::new(blocks.iter().map(|block| block.1.len()));
        Ok(Self { names: blocks, merger, judges: Vec::new(), total: 0.0 })
    }

    /// Adds a record: one observation for each block, its weight, and the line it came from.
    pub fn push(
        &mut self,
        answer: &[Observation<'_>],
        weight: f64,
        line: u64,
    ) -> Result<(), DataError> {
        same_length("blocks", self.names.len(), answer.len())?;
        for (row, (_, items)) in answer.iter().zip(&self.names) {
            same_length("items", items.len(), row.n_items())?;
        }
        check_weight(weight)?;
        check_weight(self.total + weight)?;
        self.total += weight;
        self.judges.push(Judge { row: self.merger.add(answer, weight), weight, line });
        Ok(())
    }

    /// The data set.
    pub fn finish(self) -> Dataset {
        let blocks = self.names.into_iter().zip(self.merger.blocks);
        Dataset {
            blocks: blocks.map(|((name, items), rows)| Block { name, items, rows }).collect(),
            weights: self.merger.weights,
            judges: self.judges,
            columns: Vec::new(),
            panel: None,
        }
    }
}
