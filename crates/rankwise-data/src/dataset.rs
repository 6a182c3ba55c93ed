use crate::error::same_length;
use crate::names::find;
use crate::{Column, DataError, DatasetBuilder, Panel, Weighted};
use rankwise_partial::{Rows, Unranked};
use rankwise_perm::Rankings;

/// One ranking question: its items, and one row for each distinct answer of the data set.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub(crate) name: String,
    pub(crate) items: Vec<String>,
    pub(crate) rows: Rows,
}

impl Block {
    /// The block's name; empty where a judge gives only one ranking.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the items.
    pub fn items(&self) -> &[String] {
        &self.items
    }

    /// This block's part of each distinct answer.
    pub fn rows(&self) -> &Rows {
        &self.rows
    }

    /// The index of the item with this name.
    pub fn item(&self, name: &str) -> Result<usize, DataError> {
        find("item", name, self.items.iter().map(String::as_str))
    }
}

/// One record of the input.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Judge {
    /// The index of the record's distinct answer.
    pub row: usize,
    /// The record's own weight.
    pub weight: f64,
    /// The line of the file, or the record's number, from 1.
    pub line: u64,
}

/// Weighted answers about named items. Equal answers are merged, and the input's order is kept in
/// [`judges`](Self::judges).
#[derive(Debug, Clone, PartialEq)]
pub struct Dataset {
    pub(crate) blocks: Vec<Block>,
    pub(crate) weights: Vec<f64>,
    pub(crate) judges: Vec<Judge>,
    pub(crate) columns: Vec<Column>,
    pub(crate) panel: Option<Panel>,
}

impl Dataset {
    /// From lists of names, best first, each with a weight.
    pub fn from_orderings<'a>(
        items: &[&str],
        answers: impl IntoIterator<Item = (&'a [&'a str], f64)>,
        unranked: Unranked,
    ) -> Result<Self, DataError> {
        let (mut rows, mut weights) = (Rows::new(items.len()), Vec::new());
        for (names, weight) in answers {
            let order = names
                .iter()
                .map(|name| find("item", name, items.iter().copied()).map(|item| item as u32));
            rows.push_ordering(&order.collect::<Result<Vec<_>, _>>()?, unranked)?;
            weights.push(weight);
        }
        Self::from_rows(items.iter().map(|&name| name.into()).collect(), &rows, &weights)
    }

    /// From complete rankings, each of weight 1.
    pub fn from_rankings(items: Vec<String>, rankings: &Rankings) -> Result<Self, DataError> {
        Self::from_rows(items, &rankings.into(), &vec![1.0; rankings.len()])
    }

    /// From rows of any kind, each with a weight.
    pub fn from_rows(items: Vec<String>, rows: &Rows, weights: &[f64]) -> Result<Self, DataError> {
        same_length("weights", rows.len(), weights.len())?;
        let mut builder = DatasetBuilder::new(vec![(String::new(), items)])?;
        for ((row, &weight), line) in rows.iter().zip(weights).zip(1..) {
            builder.push(&[row], weight, line)?;
        }
        Ok(builder.finish())
    }

    /// The ranking questions.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The total weight of each distinct answer.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The sum of the weights.
    pub fn total_weight(&self) -> f64 {
        self.weights.iter().sum()
    }

    /// The records, in the input's order.
    pub fn judges(&self) -> &[Judge] {
        &self.judges
    }

    /// Each record's line.
    pub fn lines(&self) -> Vec<u64> {
        self.judges.iter().map(|judge| judge.line).collect()
    }

    /// For each distinct answer, the line of the first record that gives it.
    pub fn first_lines(&self) -> Vec<u64> {
        let mut lines = vec![0; self.weights.len()];
        self.judges.iter().rev().for_each(|judge| lines[judge.row] = judge.line);
        lines
    }

    /// The number of records.
    pub fn n_judges(&self) -> usize {
        self.judges.len()
    }

    /// Which records came from one judge, if some judges gave several.
    pub fn panel(&self) -> Option<&Panel> {
        self.panel.as_ref()
    }

    /// Says who gave each record; records with equal ids are one judge's. There is no panel
    /// afterwards if the ids are all different, or all the same.
    ///
    /// # Errors
    /// [`DataError::Length`] unless there is one id for each record.
    pub fn set_panel(&mut self, ids: impl IntoIterator<Item = u64>) -> Result<(), DataError> {
        let ids: Vec<u64> = ids.into_iter().collect();
        same_length("ids", self.judges.len(), ids.len())?;
        let records: Vec<_> = self.judges.iter().map(|judge| (judge.row, judge.weight)).collect();
        self.panel = Panel::new(&ids, &records, self.weights.len());
        Ok(())
    }

    /// The other columns, with one cell for each record.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The column with this name.
    pub fn column(&self, name: &str) -> Result<&Column, DataError> {
        Column::find(&self.columns, name)
    }

    /// Adds a column with one cell for each record.
    pub fn add_column(&mut self, column: Column) -> Result<(), DataError> {
        same_length("cells", self.judges.len(), column.len())?;
        self.columns.push(column);
        Ok(())
    }

    /// All items' names; `block:item` where there are several blocks.
    pub fn item_labels(&self) -> Vec<String> {
        let label = |block: &Block, item: &String| match self.blocks.len() {
            1 => item.clone(),
            _ => format!("{}:{item}", block.name),
        };
        self.blocks
            .iter()
            .flat_map(|block| block.items.iter().map(move |item| label(block, item)))
            .collect()
    }

    /// Each block's rows with the weights.
    pub fn views(&self) -> Vec<Weighted<'_>> {
        let views = self
            .blocks
            .iter()
            .map(|block| Weighted::trusted(&block.rows, &self.weights, &block.items));
        views.map(|view| view.of_judges(self.panel())).collect()
    }

    /// The rows with the weights, where there is only one block.
    pub fn single(&self) -> Result<Weighted<'_>, DataError> {
        match self.views()[..] {
            [only] => Ok(only),
            _ => Err(DataError::SeveralBlocks(
                self.blocks.iter().map(|block| block.name.clone()).collect(),
            )),
        }
    }

    /// The data set with only the named block.
    pub fn select_block(&self, name: &str) -> Result<Self, DataError> {
        let block = &self.blocks[find("block", name, self.blocks.iter().map(Block::name))?];
        let mut builder = DatasetBuilder::new(vec![(block.name.clone(), block.items.clone())])?;
        for judge in &self.judges {
            builder.push(&[block.rows.row(judge.row)], judge.weight, judge.line)?;
        }
        let mut selected = Self { columns: self.columns.clone(), ..builder.finish() };
        if let Some(panel) = &self.panel {
            selected.set_panel(panel.judge_ids())?;
        }
        Ok(selected)
    }
}
