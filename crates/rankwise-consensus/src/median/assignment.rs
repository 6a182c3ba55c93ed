//! Distances that sum over items make an assignment of items to positions.

use super::Answer;
use crate::Context;
use crate::search::Found;
use crate::solver::TOLERANCE;
use rankwise_data::PositionTable;
use rankwise_distance::Metric;
use rankwise_partial::graph::strong_components;

/// The cost of putting an item at each position, from its weight at each.
fn costs_of(metric: Metric, weights: &[f64]) -> Vec<f64> {
    let n = weights.len();
    let mut costs = vec![0.0; n];
    for downward in [true, false] {
        // The weight passed so far, and its total first and second power of distance.
        let (mut passed, mut linear, mut square) = (0.0, 0.0, 0.0);
        for at in (0..n).map(|step| if downward { step } else { n - 1 - step }) {
            square += 2.0 * linear + passed;
            linear += passed;
            costs[at] += match metric {
                Metric::Hamming => passed,
                Metric::Footrule => linear,
                _ => square,
            };
            passed += weights[at];
        }
    }
    costs
}

pub(super) fn median(
    metric: Metric,
    positions: &PositionTable,
    means: &[f64],
    borda: Vec<u32>,
    budget: u64,
    ctx: &Context,
) -> Answer {
    let n = positions.n_items();
    let costs: Vec<Vec<f64>> = (0..n).map(|item| costs_of(metric, positions.of(item))).collect();
    let total =
        |order: &[u32]| order.iter().enumerate().map(|(at, &item)| costs[item as usize][at]).sum();
    let (borda, noise) = (Found::at(&borda, total), TOLERANCE * positions.total_weight());
    if metric == Metric::Spearman {
        let distinct = borda
            .order
            .windows(2)
            .all(|pair| means[pair[1] as usize] - means[pair[0] as usize] > noise);
        return Answer::proved(borda, Some(distinct));
    }
    let mut solver = Hungarian::new(&costs);
    let mut work = 0;
    for item in 0..n {
        if work >= budget || ctx.cut_short().is_some() {
            let bound = solver.item_price.iter().chain(&solver.position_price).sum();
            return Answer { found: borda, bound, unique: None };
        }
        work += solver.assign(item);
    }
    // Another optimum is a cycle of items that can each take the next one's position for free.
    let holder = &solver.holder;
    let free_moves = |item: usize| {
        let solver = &solver;
        (0..n).filter(move |&at| solver.reduced(item, at) <= noise).map(|at| holder[at] as usize)
    };
    let unique = strong_components(n, free_moves).len() == n;
    Answer::proved(Found::at(holder, total), Some(unique))
}

/// The cheapest ordering, given each item's cost at each position; `None` if cut short.
pub fn assign(costs: &[Vec<f64>], ctx: &Context) -> Option<Vec<u32>> {
    let mut solver = Hungarian::new(costs);
    (0..costs.len())
        .all(|item| solver.assign(item) < 10_000 || ctx.cut_short().is_none())
        .then_some(solver.holder)
}

const VACANT: u32 = u32::MAX;

/// Shortest augmenting paths. Written here because the prices are needed: they bound an
/// interrupted run and show whether the optimum is unique.
struct Hungarian<'a> {
    costs: &'a [Vec<f64>],
    item_price: Vec<f64>,
    position_price: Vec<f64>,
    holder: Vec<u32>,
}

impl<'a> Hungarian<'a> {
    fn new(costs: &'a [Vec<f64>]) -> Self {
        let item_price =
            costs.iter().map(|row| row.iter().copied().fold(f64::INFINITY, f64::min)).collect();
        Self {
            costs,
            item_price,
            position_price: vec![0.0; costs.len()],
            holder: vec![VACANT; costs.len()],
        }
    }

    #[inline]
    fn reduced(&self, item: usize, at: usize) -> f64 {
        self.costs[item][at] - self.item_price[item] - self.position_price[at]
    }

    /// Gives `new` a position, moving others as needed. Returns the work done.
    fn assign(&mut self, new: usize) -> u64 {
        let n = self.costs.len();
        let (mut distance, mut through) = (vec![f64::INFINITY; n], vec![None; n]);
        let (mut unreached, mut reached): (Vec<usize>, Vec<usize>) = ((0..n).collect(), Vec::new());
        let (mut item, mut length) = (new, 0.0);
        while item != VACANT as usize {
            let mut nearest = (f64::INFINITY, true, 0);
            for (index, &at) in unreached.iter().enumerate() {
                let via = length + self.reduced(item, at);
                if via < distance[at] {
                    (distance[at], through[at]) = (via, reached.last().copied());
                }
                // Among equals a vacant position ends the search at once.
                let taken = self.holder[at] != VACANT;
                if distance[at] < nearest.0 || distance[at] == nearest.0 && nearest.1 && !taken {
                    nearest = (distance[at], taken, index);
                }
            }
            reached.push(unreached.swap_remove(nearest.2));
            (item, length) = (self.holder[reached[reached.len() - 1]] as usize, nearest.0);
        }
        self.item_price[new] += length;
        for &at in &reached[..reached.len() - 1] {
            self.item_price[self.holder[at] as usize] += length - distance[at];
            self.position_price[at] -= length - distance[at];
        }
        let mut at = reached.last().copied();
        while let Some(here) = at {
            at = through[here];
            self.holder[here] = at.map_or(new as u32, |before| self.holder[before]);
        }
        (2 * n * reached.len()) as u64
    }
}
