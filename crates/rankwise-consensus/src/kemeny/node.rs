//! One node of the tree: raise its bound until it closes or stalls, then fix and branch.

use super::costs::{Candidate, Costs};
use super::insertion::polish;
use super::relaxation::{FRACTION_BITS, FREE, Relaxation, price, variables};
use super::sweep::Sweeper;

use crate::Context;
use rankwise_perm::raw;

#[derive(Debug, Clone, Copy)]
pub(super) struct Goal {
    pub(super) best: i64,
    pub(super) slack: i64,
    pub(super) listing: bool,
    pub(super) floor: i64,
}

impl Goal {
    /// The largest excess that is still wanted.
    pub(super) fn limit(self) -> i64 {
        if self.listing { self.best + self.slack } else { self.best - self.slack - 1 }
    }

    /// How far a scaled bound may rise before the node closes.
    fn room(self, bound: i128) -> i128 {
        (i128::from(self.limit() - self.floor) << FRACTION_BITS) - bound
    }
}

#[derive(Debug)]
enum State {
    Waiting(Relaxation),
    Running(Box<Sweeper>),
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) bound: i64,
    state: State,
    /// The best scaled bound so far, at each check.
    history: Vec<i128>,
    is_root: bool,
}

pub(super) enum Ending {
    Closed,
    Paused(Node),
    Split(Vec<Node>),
}

pub(super) struct Visit {
    pub(super) ending: Ending,
    /// A wanted solution.
    pub(super) found: Option<Candidate>,
    pub(super) work: u64,
}

impl Node {
    pub(super) fn root(costs: &Costs, floor: i64) -> Self {
        Self {
            bound: floor,
            state: State::Waiting(Relaxation::new(costs)),
            history: Vec::new(),
            is_root: true,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match &self.state {
            State::Waiting(lp) => lp.bytes(),
            State::Running(sweeper) => sweeper.lp.bytes() + 8 * sweeper.lp.fixed.len(),
        }
    }

    /// Trades the time to rebuild a waiting node for its memory. Returns the bytes freed.
    pub(super) fn shrink(&mut self) -> usize {
        let before = self.bytes();
        if let State::Waiting(lp) = &mut self.state {
            lp.forget_clauses();
        }
        before - self.bytes()
    }

    pub(super) fn visit(
        self,
        costs: &Costs,
        mut goal: Goal,
        pause_at: u64,
        ctx: &Context,
    ) -> Visit {
        let Self { mut bound, state, mut history, is_root } = self;
        let mut sweeper = match state {
            State::Waiting(lp) if is_decided(costs, &lp) => {
                let found = decided(costs, &lp).filter(|found| found.excess <= goal.limit());
                return Visit { ending: Ending::Closed, found, work: 5 * lp.fixed.len() as u64 };
            }
            State::Waiting(lp) => Box::new(Sweeper::new(costs, lp)),
            State::Running(sweeper) => sweeper,
        };
        let (mut reduced, mut found) = (Vec::new(), None);
        loop {
            sweeper.renew_clauses(costs);
            let rounds = if is_root { (2 + history.len() / 4).min(8) } else { 6 };
            (0..rounds).for_each(|_| sweeper.round());
            let scaled = sweeper.lp.evaluate(&sweeper.prices, &mut reduced);
            sweeper.work += (8 * sweeper.lp.clauses.len() + 6 * reduced.len() + 500) as u64;
            let whole = (scaled + (1 << FRACTION_BITS) - 1) >> FRACTION_BITS;
            bound = bound
                .max((whole + i128::from(goal.floor)).clamp(bound.into(), i64::MAX.into()) as i64);
            history.push(history.last().map_or(scaled, |&last| last.max(scaled)));
            let stalled = has_stalled(&history, goal, is_root);

            if !goal.listing
                && bound <= goal.limit()
                && (stalled || is_root && history.len().is_multiple_of(4))
            {
                let rounded = polish(
                    costs,
                    raw::sorted_by_key(&sweeper.separator.depths()),
                    &mut sweeper.work,
                    ctx,
                );
                if rounded.excess < goal.best {
                    goal.best = rounded.excess;
                    found = Some(rounded);
                }
            }
            let work = sweeper.work;
            let ending = if bound > goal.limit() {
                Ending::Closed
            } else if stalled && has_stalled(&history, goal, is_root) {
                fix_by_reduced_cost(costs, &mut sweeper, &reduced, goal.room(scaled));
                let child = |lp| Self {
                    bound,
                    state: State::Waiting(lp),
                    history: Vec::new(),
                    is_root: false,
                };
                let mut lp = sweeper.lp;
                lp.step *= if is_root { 0.5 } else { 1.0 };
                Ending::Split(branch(costs, lp).into_iter().map(child).collect())
            } else if work >= pause_at || ctx.cut_short().is_some() {
                sweeper.work = 0;
                Ending::Paused(Self { bound, state: State::Running(sweeper), history, is_root })
            } else {
                // Short steps find the right triangles, and long ones then settle the small costs.
                if is_root && history.len().is_multiple_of(8) && history.len() <= 64 {
                    sweeper.lp.step *= 1.4;
                    sweeper.refresh();
                }
                continue;
            };
            return Visit { ending, found, work };
        }
    }
}

/// Whether the bound's recent gain is small beside what is still missing.
fn has_stalled(history: &[i128], goal: Goal, is_root: bool) -> bool {
    let checks = history.len();
    let (window, share) = match is_root {
        true if !goal.listing => ((checks / 3).max(8), 0.1),
        true => ((checks / 3).max(4), 0.1),
        false => ((checks / 3).max(2), 0.2),
    };
    let Some(earlier) = checks.checked_sub(window + 1) else { return false };
    let missing =
        goal.room(history[checks - 1]) + (i128::from(goal.slack + 1) << (FRACTION_BITS - 1));
    ((history[checks - 1] - history[earlier]) as f64) < share * missing as f64
}

/// Fixes each variable whose other value alone would close the node.
fn fix_by_reduced_cost(costs: &Costs, sweeper: &mut Sweeper, reduced: &[i128], room: i128) {
    let fix = |fixed: &mut i8, reduced: i128| {
        if *fixed == FREE && reduced.abs() > room {
            *fixed = if reduced < 0 { 1 } else { -1 };
        }
    };
    for (a, b) in variables(costs) {
        if !sweeper.has_slot(a * costs.n + b) {
            fix(
                &mut sweeper.lp.fixed[a * costs.n + b],
                i128::from(price(costs, a, b)) << FRACTION_BITS,
            );
        }
    }
    sweeper
        .lp
        .cells
        .iter()
        .zip(reduced)
        .for_each(|(&cell, &reduced)| fix(&mut sweeper.lp.fixed[cell as usize], reduced));
}

/// Splits on the free variable that is most in doubt and carries the most weight.
fn branch(costs: &Costs, lp: Relaxation) -> Vec<Relaxation> {
    let n = costs.n;
    let mut load = vec![0.0; lp.cells.len()];

    for clause in &lp.clauses {
        clause.slots.iter().for_each(|&slot| load[slot as usize] += clause.multiplier);
    }
    let score = |slot: usize| (1.001 - lp.values[slot].abs()) * (load[slot] + 1e-9);
    let free = (1..lp.cells.len()).filter(|&slot| lp.fixed[lp.cells[slot] as usize] == FREE);
    let chosen =
        free.map(|slot| (score(slot), lp.cells[slot] as usize)).max_by(|a, b| a.0.total_cmp(&b.0));
    let any_free = || variables(costs).find(|(a, b)| lp.fixed[a * n + b] == FREE);
    let Some((a, b)) = chosen.map(|(_, cell)| (cell / n, cell % n)).or_else(any_free) else {
        return vec![lp];
    };
    let children = [(lp.clone(), 1), (lp, -1)].into_iter();
    children.filter_map(|(mut lp, truth)| lp.assume(costs, a, b, truth).then_some(lp)).collect()
}

fn is_decided(costs: &Costs, lp: &Relaxation) -> bool {
    variables(costs).all(|(a, b)| lp.fixed[a * costs.n + b] != FREE)
}

/// The ranking that the fixed variables spell, if they are transitive.
fn decided(costs: &Costs, lp: &Relaxation) -> Option<Candidate> {
    let is_above = |a, b| a != b && lp.truth(costs, a, b) > 0;
    let ranks: Vec<u32> =
        (0..costs.n).map(|b| (0..costs.n).filter(|&a| is_above(a, b)).count() as u32).collect();
    let transitive =
        (0..costs.n).all(|a| (0..costs.n).all(|b| is_above(a, b) == (ranks[a] < ranks[b])));
    transitive.then(|| costs.candidate(ranks))
}
