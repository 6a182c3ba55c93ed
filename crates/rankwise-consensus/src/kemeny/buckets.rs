//! Rankings as ordered buckets of tied items.

use super::costs::{Candidate, Costs};
use crate::Context;

/// Some or all of the items, best bucket first.
#[derive(Debug, Default)]
pub(super) struct Buckets(Vec<Vec<u32>>);

impl Buckets {
    /// The cheapest way to cut `order` into buckets.
    fn cut(costs: &Costs, order: &[u32]) -> Self {
        let n = order.len();
        // `joined[first]` is the change from tying everything from `first` to the current end.
        let (mut best, mut joined) = (vec![(0, 0); n + 1], vec![0; n]);
        for last in 0..n {
            let (item, mut with_last) = (order[last] as usize, 0);
            best[last + 1] = (best[last].0, last);
            for first in (0..last).rev() {
                let other = order[first] as usize;
                with_last += costs.tied(item, other) - (-costs.deltas(item)[other]).max(0);
                joined[first] += with_last;
                if best[first].0 + joined[first] < best[last + 1].0 {
                    best[last + 1] = (best[first].0 + joined[first], first);
                }
            }
        }
        let (mut buckets, mut end) = (Vec::new(), n);
        while end > 0 {
            buckets.push(order[best[end].1..end].to_vec());
            end = best[end].1;
        }
        buckets.reverse();
        Self(buckets)
    }

    /// Puts `item`, which may be new, where it costs least. Returns whether that lowered the cost.
    pub(super) fn place(&mut self, costs: &Costs, item: u32) -> bool {
        // Place 2b is a new bucket above bucket b, and place 2b + 1 is inside it.
        let mut from = None;
        if let Some(index) = self.0.iter().position(|bucket| bucket.contains(&item)) {
            self.0[index].retain(|&other| other != item);
            from = Some(2 * index + usize::from(!self.0[index].is_empty()));
            self.0.retain(|bucket| !bucket.is_empty());
        }
        let (a, mut change, mut at_start) = (item as usize, 0, 0);
        let mut best = (0, 2 * self.0.len());
        for (index, bucket) in self.0.iter().enumerate().rev() {
            let others = bucket.iter().map(|&other| other as usize);
            let tying = |b| costs.tied(a, b) - (-costs.deltas(a)[b]).max(0);
            let inside =
                costs.allows_ties().then(|| change + others.clone().map(tying).sum::<i64>());
            change += others.map(|b| costs.deltas(a)[b]).sum::<i64>();
            for (cost, place) in
                inside.map(|cost| (cost, 2 * index + 1)).into_iter().chain([(change, 2 * index)])
            {
                if cost < best.0 {
                    best = (cost, place);
                }
                if from == Some(place) {
                    at_start = cost;
                }
            }
        }
        let improved = best.0 < at_start;
        match from.filter(|_| !improved).unwrap_or(best.1) {
            place if place % 2 == 1 => self.0[place / 2].push(item),
            place => self.0.insert(place / 2, vec![item]),
        }
        improved
    }

    pub(super) fn candidate(&self, costs: &Costs) -> Candidate {
        let (mut ranks, mut above) = (vec![0; costs.n], 0);
        for bucket in &self.0 {
            bucket.iter().for_each(|&item| ranks[item as usize] = above);
            above += bucket.len() as u32;
        }
        costs.candidate(ranks)
    }
}

/// Alternates between cutting into buckets and moving items, while either helps.
pub(super) fn polish(costs: &Costs, order: &[u32], work: &mut u64, ctx: &Context) -> Candidate {
    let mut buckets = Buckets::cut(costs, order);
    loop {
        *work += (8 * costs.n * costs.n + 50 * costs.n) as u64;
        let moved = (0..costs.n as u32).filter(|&item| buckets.place(costs, item)).count();
        if moved == 0 || ctx.cut_short().is_some() {
            return buckets.candidate(costs);
        }
        buckets = Buckets::cut(costs, &buckets.0.concat());
    }
}
