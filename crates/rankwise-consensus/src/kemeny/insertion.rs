//! Local search that moves one item at a time.

use super::buckets;
use super::costs::{Candidate, Costs, LANES};
use crate::Context;
use rankwise_perm::raw;

/// Improves `order` to a local optimum, with ties where they are allowed, and adds to `work`.
pub(super) fn polish(
    costs: &Costs,
    mut order: Vec<u32>,
    work: &mut u64,
    ctx: &Context,
) -> Candidate {
    if costs.allows_ties() {
        return buckets::polish(costs, &order, work, ctx);
    }
    let (n, mut ranks) = (order.len(), raw::inverse(&order));
    let groups = n.div_ceil(LANES);
    let (mut group, mut unmoved) = (0, 0);
    while unmoved < groups && (group > 0 || ctx.cut_short().is_none()) {
        let items = group * LANES..n.min((group + 1) * LANES);
        let hopeful = costs
            .narrow_columns(group)
            .map_or(u32::MAX, |columns| can_gain(columns, &order, &ranks[items.clone()]));
        unmoved += 1;
        for item in items.filter(|item| hopeful >> (item % LANES) & 1 == 1) {
            let from = ranks[item] as usize;
            let (change, to) = best_move(costs.deltas(item), &order, from);
            if change < 0 {
                raw::shift(&mut order, from, to);
                (from.min(to)..=from.max(to)).for_each(|at| ranks[order[at] as usize] = at as u32);
                unmoved = 0;
            }
            *work += n as u64 / 2 + 30;
        }
        group = (group + 1) % groups;
        *work += n as u64 + 30;
    }
    *work += (n * n / 8) as u64;
    costs.candidate(ranks)
}

/// Which of a group of items have a better place, as bits. One pass down the order prices every
/// place for all of them, so that only the few that can gain are looked at one by one.
#[multiversion::multiversion(targets = "simd")]
fn can_gain(columns: &[[i32; LANES]], order: &[u32], ranks: &[u32]) -> u32 {
    let own: [u32; LANES] = std::array::from_fn(|lane| ranks.get(lane).copied().unwrap_or(0));
    let (mut cost, mut lowest, mut current) = ([0i32; LANES], [0i32; LANES], [0i32; LANES]);
    for (&passed, at) in order.iter().zip(0..) {
        let deltas = &columns[passed as usize];
        for lane in 0..LANES {
            cost[lane] = cost[lane].wrapping_add(deltas[lane]);
            lowest[lane] = lowest[lane].min(cost[lane]);
            current[lane] |= cost[lane] & -i32::from(own[lane] == at);
        }
    }
    (0..LANES).fold(0, |bits, lane| bits | u32::from(lowest[lane] < current[lane]) << lane)
}

/// The best change in cost for the item at `from`, whose row is `deltas`, and where it goes.
#[inline]
fn best_move(deltas: &[i64], order: &[u32], from: usize) -> (i64, usize) {
    let up = lowest_sum(order[..from].iter().rev().map(|&other| deltas[other as usize]));
    let down = lowest_sum(order[from + 1..].iter().map(|&other| -deltas[other as usize]));
    if up.0 <= down.0 { (up.0, from - up.1) } else { (down.0, from + down.1) }
}

/// The lowest sum of the first few terms, and how many they are.
#[inline]
fn lowest_sum(terms: impl Iterator<Item = i64>) -> (i64, usize) {
    let (mut sum, mut lowest, mut steps) = (0, 0, 0);
    for (term, count) in terms.zip(1..) {
        sum += term;
        steps = std::hint::select_unpredictable(sum < lowest, count, steps);
        lowest = lowest.min(sum);
    }
    (lowest, steps)
}
