use crate::{Observation, Rows};
use hashbrown::HashTable;

/// Collects answers and adds up the weights of equal ones. An answer has one row in each block.
#[derive(Debug, Clone)]
pub struct Merger {
    /// The distinct answers.
    pub blocks: Vec<Rows>,
    /// Their total weights.
    pub weights: Vec<f64>,
    index: HashTable<(u32, u32)>,
}

impl Merger {
    /// An empty collection for blocks with these numbers of items.
    pub fn new(sizes: impl IntoIterator<Item = usize>) -> Self {
        Self {
            blocks: sizes.into_iter().map(Rows::new).collect(),
            weights: Vec::new(),
            index: HashTable::new(),
        }
    }

    /// Adds an answer and returns the index of its merged row.
    pub fn add(&mut self, answer: &[Observation<'_>], weight: f64) -> usize {
        let short = ahash::RandomState::with_seeds(1, 2, 3, 4).hash_one(answer) as u32;
        // The table keeps half of the hash, so that growing it does not read the rows again.
        let spread = |short: u32| u64::from(short) << 32 | u64::from(short);
        let same = |&(hash, row): &(u32, u32)| {
            hash == short
                && self.blocks.iter().zip(answer).all(|(rows, &new)| rows.row(row as usize) == new)
        };
        if let Some(&(_, row)) = self.index.find(spread(short), same) {
            self.weights[row as usize] += weight;
            return row as usize;
        }
        let row = self.weights.len();
        self.index.insert_unique(spread(short), (short, row as u32), |entry| spread(entry.0));
        self.blocks.iter_mut().zip(answer).for_each(|(rows, &new)| rows.copy(new));
        self.weights.push(weight);
        row
    }
}
