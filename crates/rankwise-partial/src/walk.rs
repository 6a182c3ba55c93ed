//! An observation as a rule for which item may come next. Not part of the public API.

use crate::Observation;

/// Builds completions from the best position down.
#[derive(Debug, Clone)]
pub enum Rule {
    /// Each position takes any unplaced member of one class.
    Classes { members: Vec<Vec<u32>>, class_at: Vec<u32> },
    /// An item may come once the items above it are placed. `bottom_up` lists the items that have
    /// any above them, each before those.
    Above { above: Vec<Vec<u32>>, bottom_up: Vec<u32> },
}

impl Rule {
    pub fn new(row: Observation<'_>) -> Self {
        let n = row.n_items();
        if row.kind().fixes_positions() {
            let mut members = vec![row.unlisted()];
            let mut class_at = vec![0; n];
            for (position, group) in row.groups() {
                class_at[position..][..group.len()].fill(members.len() as u32);
                members.push(group.to_vec());
            }
            return Self::Classes { members, class_at };
        }
        let mut above = vec![Vec::new(); n];
        for ((_, upper), (_, lower)) in row.groups().zip(row.groups().skip(1)) {
            lower.iter().for_each(|&item| above[item as usize] = upper.to_vec());
        }
        row.pairs().for_each(|(winner, loser)| above[loser as usize].push(winner));
        let upward = |item: usize| above[item].iter().map(|&other| other as usize);
        let mut bottom_up = crate::graph::strong_components(n, upward).concat();
        bottom_up.retain(|&item| !above[item as usize].is_empty());
        Self::Above { above, bottom_up }
    }

    /// Replaces `out` with the items that may take position `depth`.
    #[inline]
    pub fn allowed(&self, depth: usize, placed: &[bool], out: &mut Vec<u32>) {
        out.clear();
        let is_placed = |item: &u32| placed[*item as usize];
        match self {
            Self::Classes { members, class_at } => {
                out.extend(
                    members[class_at[depth] as usize].iter().filter(|item| !is_placed(item)),
                );
            }
            Self::Above { above, .. } => out
                .extend((0..placed.len() as u32).filter(|item| {
                    !is_placed(item) && above[*item as usize].iter().all(is_placed)
                })),
        }
    }

    /// Passes the weight of each item that must wait up to the items it waits for. Drawing by the
    /// result gives an item that holds others back its due share of the early positions.
    #[inline]
    pub fn lift(&self, placed: &[bool], weights: &mut [f64]) {
        let Self::Above { above, bottom_up } = self else { return };
        for &item in bottom_up.iter().filter(|&&item| !placed[item as usize]) {
            let waiting = above[item as usize].iter().filter(|&&other| !placed[other as usize]);
            let share = weights[item as usize] / waiting.clone().count().max(1) as f64;
            waiting.for_each(|&other| weights[other as usize] += share);
        }
    }
}
