//! A population of local optima that is kept apart at first and allowed to converge later.

use super::costs::{Candidate, Costs};
use super::insertion::polish;

use crate::{Context, search::kick};
use rand::RngExt;
use rand::seq::SliceRandom;
use rankwise_perm::{Stream, raw};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};

const SIZE: usize = 8;

/// The search runs in epochs, each from a fresh population and longer than the last, so that it
/// needs no advance knowledge of its budget.
#[derive(Debug)]
pub(super) struct Population {
    members: Vec<Candidate>,
    children: Vec<Candidate>,
    /// Each earlier epoch's best. They rejoin halfway, when they no longer crowd the others out.
    champions: Vec<Candidate>,
    seed: u64,
    born: u64,
    generation: u64,
    /// The distance between members at the epoch's start.
    spacing: u64,
    pub(super) epoch: u32,
    pub(super) best: Candidate,
}

fn footrule(a: &Candidate, b: &Candidate) -> u64 {
    a.ranks.iter().zip(&b.ranks).map(|(x, y)| u64::from(x.abs_diff(*y))).sum()
}

impl Population {
    pub(super) fn new(start: Candidate, seed: u64) -> Self {
        Self {
            members: Vec::new(),
            children: vec![start.clone()],
            champions: Vec::new(),
            seed,
            born: 0,
            generation: 0,
            spacing: 0,
            epoch: 0,
            best: start,
        }
    }

    fn generations(&self) -> u64 {
        8 << self.epoch.min(16)
    }

    /// Breeds for about `quantum` steps, or until `cancelled`. Returns the work done.
    pub(super) fn advance(
        &mut self,
        costs: &Costs,
        quantum: u64,
        cancelled: &AtomicBool,
        ctx: &Context,
    ) -> u64 {
        let mut work = 0;
        let going = || !cancelled.load(Ordering::Relaxed) && ctx.cut_short().is_none();
        while work < quantum && going() {
            let tasks = self.born..self.born + SIZE as u64;
            let child = |task| going().then(|| self.child(costs, task, ctx));
            let brood: Vec<_> = if costs.n < 60 {
                tasks.map(child).collect()
            } else {
                tasks.into_par_iter().map(child).collect()
            };
            self.born += SIZE as u64;
            for (child, spent) in brood.into_iter().flatten() {
                work += spent;
                if child.excess < self.best.excess {
                    self.best = child.clone();
                }
                self.children.push(child);
            }
            work += (SIZE * SIZE * costs.n / 2) as u64;
            self.next_generation();
        }
        work
    }

    fn child(&self, costs: &Costs, task: u64, ctx: &Context) -> (Candidate, u64) {
        let (mut rng, mut order, mut work) =
            (Stream::new(self.seed, task), raw::identity(costs.n), 500 + 50 * costs.n as u64);
        if self.members.is_empty() {
            order.shuffle(&mut rng);
        } else {
            // Order-based crossover: some places of one parent take the other's order.
            let [first, second] =
                [(); 2].map(|()| &self.members[rng.random_range(0..self.members.len())]);
            order = first.order();
            // A stretch of the ranking is a problem of its own, so often only one is touched.
            let length = if rng.random_bool(0.7) {
                rng.random_range(costs.n / 8..=costs.n / 2).max(2)
            } else {
                costs.n
            };
            let start =
                rng.random_range(0..costs.n).saturating_sub(length / 2).min(costs.n - length);
            let share = if length < costs.n { 0.8 } else { 0.5 };
            let places: Vec<usize> =
                (start..start + length).filter(|_| rng.random_bool(share)).collect();
            let mut items: Vec<u32> = places.iter().map(|&place| order[place]).collect();
            items.sort_by_key(|&item| second.ranks[item as usize]);
            places.into_iter().zip(items).for_each(|(place, item)| order[place] = item);
            kick(&mut order[start..start + length], rng.random_range(0..3), &mut rng);
        }
        (polish(costs, order, &mut work, ctx), work)
    }

    /// Keeps the best that are far enough from those kept so far, or else the farthest.
    fn next_generation(&mut self) {
        let mut pool: Vec<_> = self
            .members
            .drain(..)
            .chain(self.children.drain(..))
            .map(|one| (one, u64::MAX))
            .collect();
        pool.sort_by_key(|entry| entry.0.excess);
        if self.generation == 0 {
            let distances = pool.windows(2).map(|pair| footrule(&pair[0].0, &pair[1].0));
            self.spacing = distances.sum::<u64>() / (5 * pool.len().max(1)) as u64;
        }
        self.generation += 1;
        if self.generation == self.generations() / 2 {
            self.children.extend_from_slice(&self.champions);
        }
        let least = 1 + self.spacing * self.generations().saturating_sub(self.generation * 11 / 10)
            / self.generations();
        while self.members.len() < SIZE {
            let farthest = || (0..pool.len()).rev().max_by_key(|&index| pool[index].1);
            let Some(index) = pool.iter().position(|entry| entry.1 >= least).or_else(farthest)
            else {
                break;
            };
            let kept = pool.remove(index).0;
            pool.iter_mut()
                .for_each(|(other, nearest)| *nearest = footrule(other, &kept).min(*nearest));
            self.members.push(kept);
        }
        if self.generation == self.generations() {
            self.champions.extend(self.members.drain(..).take(1));
            (self.generation, self.epoch) = (0, self.epoch + 1);
        }
    }
}
