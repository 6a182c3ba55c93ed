//! All optima, once the optimal cost is known.

use super::costs::{Candidate, Costs, Scale};
use super::tree::Tree;
use crate::Context;
use rankwise_perm::raw;

pub(super) struct List {
    /// Sorted, and never empty.
    pub(super) found: Vec<Vec<u32>>,
    pub(super) whole: bool,
}

/// Lists each component's optima and combines them, stopping at `cap`.
pub(super) fn list(
    costs: &Costs,
    scale: Scale,
    optimum: &Candidate,
    cap: usize,
    mut budget: u64,
    ctx: &Context,
) -> List {
    let (mut found, mut whole, mut above) = (vec![optimum.ranks.clone()], true, 0);
    for mut items in costs.components(1 + scale.slack) {
        if items.len() > 1 && found.len() < cap {
            items.sort_by_key(|&item| optimum.ranks[item as usize]);
            let part = costs.restricted(&items);
            let own = raw::compose(&optimum.ranks, &items);
            let mut known = part.candidate(
                own.iter().map(|&rank| own.iter().filter(|&&r| r < rank).count() as u32).collect(),
            );
            let mut tree = Tree::listing(&part, scale.slack, cap.div_ceil(found.len()));
            budget = budget.saturating_sub(tree.advance(&part, &mut known, budget, ctx));
            whole &= tree.is_closed();
            let mut others = tree.into_listed();
            others.retain(|ranks| *ranks != known.ranks);
            let combinations =
                others.iter().flat_map(|other| found.iter().map(move |ranks| (other, ranks)));
            let combine = |(other, ranks): (&Vec<u32>, &Vec<u32>)| {
                let mut ranks = ranks.clone();
                items
                    .iter()
                    .zip(other)
                    .for_each(|(&item, rank)| ranks[item as usize] = above + rank);
                ranks
            };
            let more: Vec<_> = combinations.take(cap - found.len()).map(combine).collect();
            found.extend(more);
        }
        above += items.len() as u32;
    }
    found.sort();
    List { whole: whole && found.len() < cap, found }
}

pub(super) fn is_unique(
    costs: &Costs,
    scale: Scale,
    optimum: &Candidate,
    budget: u64,
    ctx: &Context,
) -> Option<bool> {
    if has_free_move(costs, optimum) {
        return Some(false);
    }
    // Beyond this size, setting up the relaxation alone would not be cheap.
    if (costs.n * costs.n) as u64 > budget / 20 {
        return None;
    }
    let list = list(costs, scale, optimum, 2, budget, ctx);
    (list.whole || list.found.len() > 1).then_some(list.whole)
}

/// Whether one item of a strict ranking can move down or up at no cost.
fn has_free_move(costs: &Costs, optimum: &Candidate) -> bool {
    let order = optimum.order();
    let free = |item: u32, passed: &mut dyn Iterator<Item = &u32>| {
        let mut change = 0;
        passed.map(|&other| costs.deltas(item as usize)[other as usize]).any(|delta| {
            change += delta;
            change == 0
        })
    };
    let strict = order.iter().zip(0..).all(|(&item, rank)| optimum.ranks[item as usize] == rank);
    strict
        && (0..order.len()).any(|at| {
            free(order[at], &mut order[at + 1..].iter())
                || free(order[at], &mut order[..at].iter().rev())
        })
}
