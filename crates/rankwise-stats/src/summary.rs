use crate::design::leaves_items_unseen;
use crate::error::{StatsError, undefined};
use crate::scores::{mean_ranks, score_sums};
use crate::uniformity::Uniformity;
use rankwise_data::{Kind, PairTable, PositionTable, Weighted};
use rankwise_partial::graph::strong_components;

/// The descriptive statistics of one ranking question.
///
/// For ranks and positions, a tied or incomplete row is spread evenly over its completions. For
/// pairs, a row counts only where it speaks.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Each item's mean rank, from 1.
    pub mean_ranks: Vec<f64>,
    /// Who beats whom.
    pub pairs: PairTable,
    /// Who stands where; `None` if some judges gave several comparisons, which fix no positions.
    pub positions: Option<PositionTable>,
    /// The item that beats every other by a majority of those who compare them.
    pub condorcet_winner: Option<usize>,
    /// Groups of items whose majorities run in circles.
    pub cycles: Vec<Vec<usize>>,
    /// Kendall's coefficient of concordance, corrected for ties: 1 if all judges agree. `None` if
    /// some judges saw only a part of the items, as it would then measure who saw what.
    pub kendall_w: Option<f64>,
    /// Tests of whether the judges answer at random.
    pub uniformity: Uniformity,
}

impl Summary {
    /// Summarises rows with a positive total weight.
    pub fn new(data: &Weighted<'_>) -> Result<Self, StatsError> {
        if data.total_weight() == 0.0 || data.n_items() < 2 {
            return undefined("a summary needs two items and a row with positive weight");
        }
        let (n, pairs, (sums, squares)) = (data.n_items(), PairTable::new(data)?, score_sums(data));
        let positions = data
            .rows()
            .kinds()
            .all(|kind| kind != Kind::Pairs)
            .then(|| PositionTable::new(data))
            .transpose()?;
        let beats = |a: usize, b: usize| pairs.wins(a, b) > pairs.wins(b, a) * (1.0 + 1e-12);
        let mut cycles = strong_components(n, |a| (0..n).filter(move |&b| beats(a, b)));
        cycles.retain(|group| group.len() > 1);
        let spread: f64 = sums.iter().map(|sum| sum * sum).sum();
        let answered: f64 = data.iter().filter(|row| !row.0.is_blank()).map(|row| row.1).sum();
        let concordance = if squares > 0.0 { spread / (answered * squares) } else { 0.0 };
        Ok(Self {
            mean_ranks: mean_ranks(data),
            condorcet_winner: (0..n).find(|&a| (0..n).all(|b| a == b || beats(a, b))),
            cycles: cycles
                .iter()
                .map(|own| own.iter().map(|&item| item as usize).collect())
                .collect(),
            kendall_w: (!leaves_items_unseen(data)).then_some(concordance),
            uniformity: Uniformity::new(data, (spread, squares), &pairs, positions.as_ref()),
            pairs,
            positions,
        })
    }

    /// The weight that puts each item first, where there are positions.
    pub fn first_choices(&self) -> Option<Vec<f64>> {
        self.positions
            .as_ref()
            .map(|table| (0..table.n_items()).map(|item| table.of(item)[0]).collect())
    }
}
