//! Branch and bound over pairs of items.

use super::costs::{Candidate, Costs};
use super::exact::Prospect;
use super::node::{Ending, Goal, Node};
use super::relaxation::floor;
use crate::Context;
use rayon::prelude::*;

/// Nodes are taken in batches of a fixed size, so that the tree is the same on any number of threads.
const BATCH: usize = 32;
/// Past this, the newest nodes go first, which keeps the list from widening. Past twice this, the
/// oldest are shrunk, since a deep dive leaves a node behind at every level.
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
    memory: usize,
    /// Whether even the shrunken nodes outgrew twice `MEMORY`, which ends the work on the tree.
    pub(super) is_full: bool,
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
            memory: MEMORY,
            is_full: false,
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
            (self.memory / 8 * self.open.len() / bytes.max(1)).clamp(2, BATCH)
        };
        if self.cap.is_none() && bytes < self.memory {
            self.open.sort_by_key(|node| std::cmp::Reverse(node.bound));
        }
        let mut excess = bytes.saturating_sub(2 * self.memory);
        for node in &mut self.open {
            if excess == 0 {
                break;
            }
            excess = excess.saturating_sub(node.shrink());
        }
        self.is_full = excess > 0 && 2 * self.memory + excess > 2 * MEMORY;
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
        while !self.is_closed() && !self.is_full && work < quantum && ctx.cut_short().is_none() {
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

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;
    use rankwise_data::PairTable;
    use rankwise_perm::{Ranking, Stream};

    #[test]
    fn shrunken_nodes_lose_no_optimum() {
        let mut branched = 0;
        for seed in 0..20 {
            let mut rng = Stream::new(seed, 0);
            let wins = (0..49).map(|_| f64::from(rng.random_range(0..3))).collect();
            let (costs, scale) = Costs::new(&PairTable::from_wins(7, wins).unwrap(), false);
            let mut optima: Vec<_> =
                Ranking::all(7).map(|own| costs.candidate(own.ranks().into())).collect();
            let least = optima.iter().map(|own| own.excess).min().unwrap();
            optima.retain(|own| own.excess == least);
            let mut tree = Tree { memory: 0, ..Tree::listing(&costs, scale.slack, 10_000) };
            tree.advance(&costs, &mut optima[0].clone(), u64::MAX, &Context::default());
            branched += usize::from(tree.branched);
            let mut listed = tree.into_listed();
            listed.sort();
            assert!(listed.iter().eq(optima.iter().map(|own| &own.ranks)), "seed {seed}");
        }
        assert!(branched > 10);
    }
}
