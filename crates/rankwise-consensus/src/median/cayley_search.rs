//! The greedy start and the swap and insert search of Irurozki, Calvo and Lozano.

use super::total_distance;
use crate::Context;
use crate::search::{Found, Moves, descend, is_lower};
use rankwise_data::{PositionTable, Weighted};
use rankwise_distance::Metric;

pub(super) fn search(
    data: &Weighted<'_>,
    positions: &PositionTable,
    start: Found,
    budget: u64,
    ctx: &Context,
) -> Found {
    let cost = |order: &[u32]| total_distance(Metric::Cayley, data, order);
    let (mut found, mut work) = (start.or_better(Found::at(&greedy(positions), cost)), 0);
    while work < budget / 2 && ctx.cut_short().is_none() {
        let swapped = Found::at(&best_swaps(data, &found.order, &mut work), cost);
        if !is_lower(swapped.cost, found.cost) {
            break;
        }
        found = swapped;
    }
    let mut evaluations = budget / 2 / (4 * data.n_items() * data.rows().len()).max(1) as u64;
    descend(&mut found, Moves::InsertAndSwap, &mut evaluations, ctx, cost);
    found
}

/// Takes the heaviest cells of the position table first.
fn greedy(positions: &PositionTable) -> Vec<u32> {
    let n = positions.n_items();
    let cells = (0..n).flat_map(|item| {
        positions.of(item).iter().enumerate().map(move |(at, &weight)| (weight, item, at))
    });
    let mut cells: Vec<_> = cells.filter(|cell| cell.0 > 0.0).collect();
    cells.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut holder, mut placed) = (vec![None; n], vec![false; n]);
    for (_, item, at) in cells {
        if holder[at].is_none() && !placed[item] {
            (holder[at], placed[item]) = (Some(item), true);
        }
    }
    let mut rest = (0..n).filter(|&item| !placed[item]);
    holder
        .into_iter()
        .filter_map(|item| item.or_else(|| rest.next()))
        .map(|item| item as u32)
        .collect()
}

/// A swap splits a cycle in the rows where both places share one, and joins two in the others, so
/// the best swap is the pair that shares a cycle most often.
fn best_swaps(data: &Weighted<'_>, order: &[u32], work: &mut u64) -> Vec<u32> {
    let n = order.len();
    let (mut shared, mut seen, mut cycle) = (vec![0.0; n * n], vec![false; n], Vec::new());
    for (ranking, weight) in data.iter().filter_map(|(row, weight)| Some((row.ranking()?, weight)))
    {
        seen.fill(false);
        for first in 0..n {
            let mut at = first;
            cycle.clear();
            while !std::mem::replace(&mut seen[at], true) {
                cycle.iter().for_each(|&other: &usize| shared[at * n + other] += weight);
                cycle.push(at);
                at = ranking.ranks()[order[at] as usize] as usize;
            }
            *work += (4 + cycle.len() * cycle.len()) as u64;
        }
    }
    *work += 2 * shared.len() as u64;
    let pairs = (0..n).flat_map(|a| (0..a).map(move |b| (a, b)));
    let together = |&(a, b): &(usize, usize)| shared[a * n + b] + shared[b * n + a];
    let mut swapped = order.to_vec();
    if let Some((a, b)) = pairs.max_by(|x, y| together(x).total_cmp(&together(y))) {
        swapped.swap(a, b);
    }
    swapped
}
