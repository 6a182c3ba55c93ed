//! The methods that give one quick answer.

use super::buckets::Buckets;
use super::costs::{Candidate, Costs};
use super::{Outcome, insertion};
use crate::{Context, Method};
use rankwise_perm::{Ranking, ranks_from_ratings, raw};
use rayon::prelude::*;

const FAST_STARTS: u64 = 100;

pub(super) fn solve(costs: &Costs, method: Method, ctx: &Context) -> Outcome {
    let borda = costs.borda_scores();
    let best = match method {
        Method::Copeland => {
            let majorities = |a| costs.deltas(a).iter().map(|delta| delta.signum() as f64).sum();
            by_score(costs, &(0..costs.n).map(majorities).collect::<Vec<_>>())
        }
        Method::Insertion => insertion::polish(costs, raw::sorted_by_key(&borda), &mut 0, ctx),
        Method::Quick => quick(costs, raw::sorted_by_key(&borda), ctx),
        Method::Fast => {
            let start = |task| Ranking::random(costs.n, &mut ctx.stream(task)).ranks().to_vec();
            let starts = (0..FAST_STARTS).into_par_iter().filter(|_| ctx.cut_short().is_none());
            let found: Vec<_> = starts.map(|task| quick(costs, start(task), ctx)).collect();
            found.into_iter().fold(quick(costs, raw::sorted_by_key(&borda), ctx), better)
        }
        _ => by_score(costs, &borda),
    };
    Outcome { best, bound: costs.pairwise_bound(), work: 0 }
}

fn better(first: Candidate, second: Candidate) -> Candidate {
    if second.excess < first.excess { second } else { first }
}

/// Lowest score first; equal scores tie where ties are allowed.
fn by_score(costs: &Costs, scores: &[f64]) -> Candidate {
    costs.candidate(if costs.allows_ties() {
        ranks_from_ratings(&scores.iter().map(|score| -score).collect::<Vec<_>>())
            .unwrap_or_default()
    } else {
        raw::inverse(&raw::sorted_by_key(scores))
    })
}

/// Takes the items in a given order and puts each at its best place among those before it, then
/// repeats on the result. Runs from `start` and from its reverse.
fn quick(costs: &Costs, start: Vec<u32>, ctx: &Context) -> Candidate {
    let rebuild = |order: &[u32]| {
        let mut buckets = Buckets::default();
        order.iter().for_each(|&item| _ = buckets.place(costs, item));
        buckets.candidate(costs)
    };
    let run = |start: &[u32]| {
        let mut best = rebuild(start);
        loop {
            let next = rebuild(&best.order());
            if next.excess >= best.excess || ctx.cut_short().is_some() {
                return better(best, next);
            }
            best = next;
        }
    };
    better(run(&start), run(&start.iter().rev().copied().collect::<Vec<_>>()))
}
