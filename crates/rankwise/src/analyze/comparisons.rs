//! What a report says of matches and votes between two items, where mean ranks say nothing.

use rankwise_data::{Kind, Observation, PairTable, Weighted};

/// Whether each row sets just two items against each other, among more than two.
pub(super) fn are_single_comparisons(view: &Weighted<'_>) -> bool {
    let is_single = |row: Observation<'_>| {
        matches!(row.kind(), Kind::Subset | Kind::TiedSubset) && row.listed().len() <= 2
    };
    view.rows().iter().all(is_single)
}

/// Whether each row holds only comparisons, one or several.
pub(super) fn are_comparisons(view: &Weighted<'_>) -> bool {
    let is_compared = |row: Observation<'_>| match row.kind() {
        Kind::Pairs => true,
        kind => !kind.fixes_positions() && row.listed().len() <= 2,
    };
    view.rows().iter().all(is_compared)
}

/// One item's comparisons.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tally {
    pub(super) won: f64,
    pub(super) drawn: f64,
    pub(super) lost: f64,
}

impl Tally {
    pub(super) fn of(table: &PairTable, item: usize) -> Self {
        let others = || 0..table.n_items();
        Self {
            won: others().map(|other| table.wins(item, other)).sum(),
            drawn: others().map(|other| table.ties(item, other)).sum(),
            lost: others().map(|other| table.wins(other, item)).sum(),
        }
    }

    pub(super) fn total(self) -> f64 {
        self.won + self.drawn + self.lost
    }
}

/// The weight of the comparisons with a winner, and of those whose winner has the better rank.
pub(super) fn decided_and_upheld(table: &PairTable, ranks: &[u32]) -> (f64, f64) {
    let mut decided = 0.0;
    let mut upheld = 0.0;
    for winner in 0..table.n_items() {
        for loser in 0..table.n_items() {
            decided += table.wins(winner, loser);
            if ranks[winner] < ranks[loser] {
                upheld += table.wins(winner, loser);
            }
        }
    }
    (decided, upheld)
}

/// The share of the pairs of items that no row compares.
pub(super) fn unmet_share(table: &PairTable) -> f64 {
    let n = table.n_items();
    let unmet: usize =
        (0..n).map(|a| (0..a).filter(|&b| table.comparisons(a, b) == 0.0).count()).sum();
    unmet as f64 / (n * (n - 1) / 2) as f64
}
