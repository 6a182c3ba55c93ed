//! Choosing among equally good rankings when some items never met.
//!
//! Two neighbours with no majority between them can swap at no cost. So every order that keeps the
//! direction of each pair with a majority costs the same. Where most pairs never met, that leaves
//! much open, and a search would put first any item that won its only match.

use rankwise_data::PairTable;
use rankwise_perm::raw;

/// Ranks of the same cost as the strict `ranks`, in which items with more net wins stand as high
/// as the majorities allow. Items outside the largest connected part follow it. It takes O(n²) steps.
pub(super) fn by_net_wins(table: &PairTable, ranks: &[u32]) -> Vec<u32> {
    let n = table.n_items();
    if (0..n).all(|a| (0..a).all(|b| table.comparisons(a, b) > 0.0)) {
        return ranks.to_vec();
    }
    let mut order = Vec::with_capacity(n);
    for mut part in table.connected_parts() {
        part.sort_by_key(|&item| ranks[item]);
        order.extend(reorder(table, &part).into_iter().map(|item| item as u32));
    }
    raw::inverse(&order).to_vec()
}

fn reorder(table: &PairTable, order: &[usize]) -> Vec<usize> {
    let margin = |above: usize, below: usize| {
        table.wins(order[above], order[below]) - table.wins(order[below], order[above])
    };
    // By position: the net wins, and how many later items must stay below.
    let mut net_wins = vec![0.0; order.len()];
    let mut holding_up = vec![0usize; order.len()];
    for above in 0..order.len() {
        for below in above + 1..order.len() {
            let margin = margin(above, below);
            net_wins[above] += margin;
            net_wins[below] -= margin;
            holding_up[above] += usize::from(margin != 0.0);
        }
    }

    // Filling from the bottom lifts a weak item just above those that it beat. Filling from the
    // top would instead sink those until the weak item's turn had come.
    let mut left: Vec<usize> = (0..order.len()).collect();
    let mut from_bottom = Vec::with_capacity(order.len());
    loop {
        let free = (0..left.len()).rev().filter(|&index| holding_up[left[index]] == 0);
        // The last item left holds nothing up, so this ends only when all are placed.
        let Some(weakest) = free.min_by(|&a, &b| net_wins[left[a]].total_cmp(&net_wins[left[b]]))
        else {
            from_bottom.reverse();
            return from_bottom;
        };
        let placed = left.remove(weakest);
        from_bottom.push(order[placed]);
        for &above in &left[..weakest] {
            holding_up[above] -= usize::from(margin(above, placed) != 0.0);
        }
    }
}
