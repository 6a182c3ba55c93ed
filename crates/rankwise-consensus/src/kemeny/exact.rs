//! Runs the search and the proof side by side on each component, in rounds of growing work.

use super::costs::{Candidate, Costs, Scale};
use super::insertion::polish;
use super::memetic::Population;
use super::{Outcome, tree::Tree};
use crate::Context;
use rankwise_perm::raw;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};

/// Keeps the status line fresh, and the two threads sharing what they find.
const LARGEST_QUANTUM: u64 = 200_000_000;

struct Part {
    /// The component's items, in the order of a good ranking, which the relaxation relies on.
    items: Vec<u32>,
    costs: Costs,
    population: Population,
    tree: Option<Tree>,
    bound: i64,
    work: u64,
}

impl Part {
    fn new(all: &Costs, items: &[u32], slack: Option<i64>, ctx: &Context) -> Self {
        let (unsorted, mut work) = (all.restricted(items), 0);
        let start = polish(&unsorted, raw::sorted_by_key(&unsorted.borda_scores()), &mut work, ctx);
        drop(unsorted);
        let order = start.order();
        let items = raw::compose(items, &order).to_vec();
        let costs = all.restricted(&items);
        let start =
            Candidate { ranks: raw::compose(&start.ranks, &order).to_vec(), excess: start.excess };
        let bound = costs.pairwise_bound();
        let tree = slack.filter(|_| bound < start.excess).map(|slack| Tree::proving(&costs, slack));
        Self {
            population: Population::new(start, ctx.fork(items[0].into()).seed()),
            items,
            costs,
            tree,
            bound,
            work,
        }
    }

    fn is_open(&self) -> bool {
        // Without a proof to wait for, a search that keeps converging has nothing more to give.
        self.bound < self.population.best.excess
            && (self.tree.is_some() || self.population.epoch <= self.costs.n as u32 / 8)
    }

    fn advance(&mut self, quantum: u64, ctx: &Context) {
        let Self { costs, population, .. } = self;
        let proved = AtomicBool::new(false);
        let Some(tree) = &mut self.tree else {
            self.work += population.advance(costs, quantum, &proved, ctx);
            return;
        };
        let mut best = population.best.clone();
        let (proof_share, search_share) = match tree.prospect(&best) {
            Prospect::Unknown => (quantum, quantum),
            Prospect::Good => (quantum, if population.epoch > 6 { 0 } else { quantum / 4 }),
            Prospect::Poor => (quantum / 8, quantum),
        };
        let mut prove = || {
            let work = tree.advance(costs, &mut best, proof_share, ctx);
            proved.store(tree.is_closed(), Ordering::Relaxed);
            work
        };
        let mut search = || population.advance(costs, search_share, &proved, ctx);
        let (proof_work, search_work) =
            if costs.n < 30 { (prove(), search()) } else { rayon::join(prove, search) };
        // A cancelled search got an arbitrary way, so nothing of it may reach the result.
        self.work += proof_work + if tree.is_closed() { 0 } else { search_work };
        if tree.is_closed() || best.excess < population.best.excess {
            population.best = best;
        }
        self.bound = self.bound.max(tree.bound(&population.best));
        self.tree.take_if(|tree| tree.is_full);
    }
}

/// Whether a proof looks within reach.
pub(super) enum Prospect {
    Unknown,
    Good,
    Poor,
}

pub(super) fn solve(
    costs: &Costs,
    scale: Scale,
    prove: bool,
    budget: u64,
    ctx: &Context,
) -> Outcome {
    let components = costs.components(0);
    let slack = prove.then_some(scale.slack);
    let mut parts: Vec<Part> = components
        .iter()
        .filter(|items| items.len() > 1)
        .map(|items| Part::new(costs, items, slack, ctx))
        .collect();
    let work = |parts: &[Part]| parts.iter().map(|part| part.work).sum::<u64>();
    let mut quantum = 2_000_000;
    while work(&parts) < budget && ctx.cut_short().is_none() {
        let left = budget - work(&parts);
        let mut open: Vec<&mut Part> = parts.iter_mut().filter(|part| part.is_open()).collect();
        let share = left.div_ceil(open.len().max(1) as u64).min(quantum);
        if open.is_empty() {
            break;
        } else if open.iter().filter(|part| part.costs.n >= 30).count() < 2 {
            open.iter_mut().for_each(|part| part.advance(share, ctx));
        } else {
            open.par_iter_mut().for_each(|part| part.advance(share, ctx));
        }
        quantum = (quantum + quantum / 2).min(LARGEST_QUANTUM);
        let gap: i64 = parts.iter().map(|part| part.population.best.excess - part.bound).sum();
        ctx.report(format_args!(
            "consensus: within {:.1} of the best possible cost",
            gap as f64 * scale.unit
        ));
    }
    let (mut ranks, mut above) = (vec![0; costs.n], 0);
    for items in &components {
        items.iter().for_each(|&item| ranks[item as usize] = above);
        above += items.len() as u32;
    }
    for part in &parts {
        part.items
            .iter()
            .zip(&part.population.best.ranks)
            .for_each(|(&item, rank)| ranks[item as usize] += rank);
    }
    let excess = parts.iter().map(|part| part.population.best.excess).sum();
    Outcome {
        best: Candidate { ranks, excess },
        bound: parts.iter().map(|part| part.bound).sum(),
        work: work(&parts),
    }
}
