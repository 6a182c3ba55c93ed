//! Branch and bound for the Cayley median, which has the most cycles against the rows.
//!
//! With some items placed, following a row from a free item through the placed ones ends at a free
//! position, and putting the item there closes a cycle. So what is left is the same problem on
//! fewer items, held as one set of rows for each item and position. Of m free items, those that
//! do not close a cycle alone need at least one other, which bounds the cycles by (m + alone) / 2.

use super::total_distance;
use crate::Context;
use crate::search::Found;
use rankwise_data::Weighted;
use rankwise_distance::Metric;
use rayon::prelude::*;

/// No budget reaches further.
const MAX_ITEMS: usize = 30;
const MAX_WORDS: usize = 1024;

/// Replaces `best` by an optimum and returns true, or improves it as far as the budget allows.
pub(super) fn prove(data: &Weighted<'_>, best: &mut Found, budget: u64, ctx: &Context) -> bool {
    let n = data.n_items();
    // Repeating rows turns weighing a set into counting its bits.
    let counted = data.iter().all(|row| row.1.fract() == 0.0)
        && data.total_weight() <= (8 * data.rows().len()).max(64) as f64;
    let copies = |weight: f64| if counted { (1.0, weight as usize) } else { (weight, 1) };
    let rows: Vec<_> = data
        .iter()
        .flat_map(|(row, w)| std::iter::repeat_n((row.listed(), copies(w).0), copies(w).1))
        .collect();
    let words = rows.len().div_ceil(64);
    if n > MAX_ITEMS || !(1..=MAX_WORDS).contains(&words) {
        return false;
    }
    let (mut sets, mut byte_weights) =
        (vec![0u64; n * n * words], vec![[0.0; 256]; if counted { 0 } else { 8 * words }]);
    for (index, &(order, weight)) in rows.iter().enumerate() {
        for (at, &item) in order.iter().enumerate() {
            sets[(item as usize * n + at) * words + index / 64] |= 1 << (index % 64);
        }
        if let Some(table) = byte_weights.get_mut(index / 8) {
            (0..256)
                .filter(|byte| byte >> (index % 8) & 1 == 1)
                .for_each(|byte| table[byte] += weight);
        }
    }
    let (total, cycles) = (data.total_weight(), n as f64 * data.total_weight() - best.cost);
    // Whole weights allow only whole gains.
    let gain = if data.iter().all(|row| row.1.fract() == 0.0) { 1.0 } else { 1e-13 * cycles };
    let branch = |at: usize| {
        let mut levels: Vec<Vec<u64>> = (0..n).map(|m| vec![0; m * m * words]).collect();
        levels.push(sets.clone());
        let (items, positions, order) =
            (best.order.clone(), (0..n as u32).collect(), best.order.clone());
        let mut tree = Tree {
            words,
            byte_weights: &byte_weights,
            total,
            gain,
            wanted: cycles + gain,
            items,
            positions,
            order,
            best: None,
            steps_left: (budget / n as u64).saturating_mul(2),
            nodes: 0,
            ctx,
        };
        tree.items.sort_unstable();
        let whole = place(&mut tree, &mut levels, n - 1, at, 0.0);
        (whole, tree.best)
    };
    let branches: Vec<_> = (0..n).into_par_iter().with_max_len(1).map(branch).collect();
    for order in branches.iter().filter_map(|branch| branch.1.as_ref()) {
        *best = best
            .clone()
            .or_better(Found::at(order, |order| total_distance(Metric::Cayley, data, order)));
    }
    branches.iter().all(|branch| branch.0)
}

struct Tree<'a> {
    words: usize,
    /// The weight of each byte of a set; empty where every row weighs 1.
    byte_weights: &'a [[f64; 256]],
    total: f64,
    gain: f64,
    /// The fewest cycles worth finding.
    wanted: f64,
    /// The free items and positions come first, in the order of the current level's table.
    items: Vec<u32>,
    positions: Vec<u32>,
    order: Vec<u32>,
    best: Option<Vec<u32>>,
    steps_left: u64,
    nodes: u64,
    ctx: &'a Context,
}

impl Tree<'_> {
    #[inline(always)]
    fn weigh(&self, set: &[u64]) -> f64 {
        if self.byte_weights.is_empty() {
            return set.iter().map(|word| word.count_ones()).sum::<u32>().into();
        }
        set.iter()
            .flat_map(|word| word.to_le_bytes())
            .zip(self.byte_weights)
            .map(|(byte, table)| table[byte as usize])
            .sum()
    }
}

/// Puts free item `item` at free position `at` and explores what follows. `levels[m]` is the table
/// for m free items. False if the budget ran out.
#[multiversion::multiversion(targets("x86_64+popcnt+bmi2+avx2"))]
fn place(
    tree: &mut Tree<'_>,
    levels: &mut [Vec<u64>],
    item: usize,
    at: usize,
    mut closed: f64,
) -> bool {
    let Some((parent, levels)) = levels.split_last_mut() else { return true };
    let (m, words) = (levels.len() - 1, tree.words);
    let cell = |item: usize, at: usize| &parent[(item * (m + 1) + at) * words..][..words];
    closed += tree.weigh(cell(item, at));
    tree.order[tree.positions[at] as usize] = tree.items[item];
    if m == 0 {
        if closed >= tree.wanted {
            (tree.wanted, tree.best) = (closed + tree.gain, Some(tree.order.clone()));
        }
        return true;
    }
    tree.nodes += 1;
    let per_set =
        if tree.byte_weights.is_empty() { words + 4 * usize::from(words > 1) } else { 8 * words };
    let steps = (20 + m * m * per_set) as u64;
    if tree.steps_left < steps || tree.nodes.is_multiple_of(1024) && tree.ctx.cut_short().is_some()
    {
        return false;
    }
    tree.steps_left -= steps;
    // The last free item and position take the places of those used.
    let (mut alone, mut surest) = (0.0, (-1.0, 0));
    for (row, child) in levels[m].chunks_exact_mut(m * words).enumerate() {
        let from = if row == item { m } else { row };
        let (own, used) = (
            &parent[from * (m + 1) * words..][..(m + 1) * words],
            &parent[item * (m + 1) * words..][..(m + 1) * words],
        );
        let heaviest = if words == 1 && tree.byte_weights.is_empty() {
            child
                .iter_mut()
                .zip(own.iter().zip(used))
                .for_each(|(set, (mine, theirs))| *set = mine | own[at] & theirs);
            if at < m {
                child[at] = own[m] | own[at] & used[m];
            }
            child.iter().map(|set| set.count_ones()).fold(0, u32::max).into()
        } else {
            // A plain loop: a closure here is compiled without the popcount instruction.
            let (mut heaviest, through) = (0.0, &own[at * words..][..words]);
            for (column, set) in child.chunks_exact_mut(words).enumerate() {
                let source = words * if column == at { m } else { column };
                let (mine, theirs) = (&own[source..][..words], &used[source..][..words]);
                for w in 0..words {
                    set[w] = mine[w] | through[w] & theirs[w];
                }
                let weight = tree.weigh(set);
                heaviest = if weight > heaviest { weight } else { heaviest };
            }
            heaviest
        };
        alone += heaviest;
        if heaviest > surest.0 {
            surest = (heaviest, row);
        }
    }
    let most = m as f64 * tree.total;
    if closed + (most + alone.min(most)) / 2.0 < tree.wanted {
        return true;
    }
    tree.items.swap(item, m);
    tree.positions.swap(at, m);
    let whole = (0..m).all(|next| place(tree, levels, surest.1, next, closed));
    tree.items.swap(item, m);
    tree.positions.swap(at, m);
    whole
}
