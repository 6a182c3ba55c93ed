//! Branch and bound over pairs of items.

use super::costs::{Candidate, Costs};
use super::exact::Prospect;
use super::node::{Ending, Goal, Node};
use super::relaxation::floor;
use crate::Context;
use rayon::prelude::*;

/// Nodes are taken in batches of a fixed size, so that the tree is the same on any number of threads.
const BATCH: usize = 32;
/// Past this, the newest nodes go first, which keeps the list from growing.
const MEMORY: usize = 200 << 20;

#[derive(Debug)]
pub(super) struct Tree {
    open: Vec<Node>,
    floor: i64,
    slack: i64,
    /// When listing: how many optima to stop at, and those found.
    cap: Option<usize>,
    listed: Vec<Vec<u32>>,
    branched: bool,
    work: u64,
}

impl Tree {
    /// Looks for anything better than the best known.
    pub(super) fn proving(costs: &Costs, slack: i64) -> Self {
        let floor = floor(costs);
        Self {
            open: vec![Node::root(costs, floor)],
            floor,
            slack,
            cap: None,
            listed: Vec::new(),
            branched: false,
            work: 0,
        }
    }

    /// Looks for everything as good as the optimum.
    pub(super) fn listing(costs: &Costs, slack: i64, cap: usize) -> Self {
        Self { cap: Some(cap), ..Self::proving(costs, slack) }
    }

    pub(super) fn is_closed(&self) -> bool {
        self.open.is_empty()
    }

    pub(super) fn into_listed(self) -> Vec<Vec<u32>> {
        self.listed
    }

    pub(super) fn bound(&self, best: &Candidate) -> i64 {
        self.open.iter().map(|node| node.bound).fold(best.excess, i64::min)
    }

    pub(super) fn prospect(&self, best: &Candidate) -> Prospect {
        let gap =
            (best.excess - self.bound(best)) as f64 / (best.excess - self.floor).max(1) as f64;
        match self.branched {
            _ if (self.branched || self.work > 300_000_000)
                && gap * best.ranks.len() as f64 > 5.0 =>
            {
                Prospect::Poor
            }
            false => Prospect::Unknown,
            true => Prospect::Good,
        }
    }

    fn next_batch(&mut self) -> Vec<Node> {
        let bytes: usize = self.open.iter().map(Node::bytes).sum();
        let size = if self.cap.is_some() {
            2
        } else {
            (MEMORY / 8 * self.open.len() / bytes.max(1)).clamp(2, BATCH)
        };
        if self.cap.is_none() && bytes < MEMORY {
            self.open.sort_by_key(|node| std::cmp::Reverse(node.bound));
        }
        self.open.split_off(self.open.len().saturating_sub(size))
    }

    /// Works for about `quantum` steps, and returns how many it took.
    pub(super) fn advance(
        &mut self,
        costs: &Costs,
        best: &mut Candidate,
        quantum: u64,
        ctx: &Context,
    ) -> u64 {
        let mut work = 0;
        while !self.is_closed() && work < quantum && ctx.cut_short().is_none() {
            if self.cap.is_some_and(|cap| self.listed.len() >= cap) {
                break;
            }
            let goal = Goal {
                best: best.excess,
                slack: self.slack,
                listing: self.cap.is_some(),
                floor: self.floor,
            };
            let batch = self.next_batch();
            let pause_at =
                if self.branched { (quantum - work).max(100_000_000) } else { quantum - work };
            let visit = |node: Node| node.visit(costs, goal, pause_at, ctx);
            let visits: Vec<_> = if batch.len() == 1 || costs.n < 20 {
                batch.into_iter().map(visit).collect()
            } else {
                batch.into_par_iter().with_max_len(1).map(visit).collect()
            };
            for visit in visits {
                work += visit.work;

                if let Some(found) = visit.found {
                    if goal.listing {
                        self.listed.push(found.ranks);
                    } else if found.excess < best.excess {
                        *best = found;
                    }
                }
                match visit.ending {
                    Ending::Closed => {}
                    Ending::Paused(node) => self.open.push(node),
                    Ending::Split(children) => {
                        self.branched = true;
                        self.open.extend(children);
                    }
                }
            }
            let limit = Goal { best: best.excess, ..goal }.limit();
            self.open.retain(|node| node.bound <= limit);
        }

        self.work += work;
        work
    }
}
