//! The Kemeny consensus: least pairwise disagreement.

mod buckets;
mod costs;
mod exact;
mod heuristics;
mod insertion;
mod memetic;
mod node;
mod optima;
mod relaxation;
mod separation;
mod sweep;
mod tree;
mod unmet;

use crate::{Consensus, ConsensusError, Context, Input, Method, Solver, Stop};
use costs::Costs;
use rankwise_data::PairTable;

/// Minimises the weight of disagreeing pairs: 1 where a row has a pair the other way round, and ½
/// where exactly one side ties it.
#[derive(Debug, Clone, Default)]
pub struct Kemeny {
    method: Method,
    ties: bool,
    cap: Option<usize>,
    budget: Option<u64>,
    skip_uniqueness: bool,
    prefers_net_wins: bool,
}

impl Kemeny {
    /// Chooses the method; the default is [`Method::Exact`].
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Lets the consensus tie items.
    pub fn ties(self, ties: bool) -> Self {
        Self { ties, ..self }
    }

    /// Lists every optimum, up to `cap` of them.
    pub fn all_optima(self, cap: usize) -> Self {
        Self { cap: Some(cap.clamp(1, usize::MAX - 1)), ..self }
    }

    /// The budget of a method where neither a budget nor a deadline is given.
    pub fn default_budget(method: Method) -> u64 {
        if method == Method::Search { 2_000_000_000 } else { 20_000_000_000 }
    }

    /// Limits the work, in steps of roughly a nanosecond on one core. Without this the solver
    /// runs to the context's deadline, if there is one.
    pub fn budget(self, steps: u64) -> Self {
        Self { budget: Some(steps), ..self }
    }

    /// Whether to spend a little more on learning if the optimum is unique; the default is yes.
    pub fn check_uniqueness(self, check: bool) -> Self {
        Self { skip_uniqueness: !check, ..self }
    }

    /// Where some items never met, and so leave their order open at no cost, puts those with more
    /// net wins first. It applies to the one strict solution of [`Method::Exact`] and
    /// [`Method::Search`]. The default is no, which leaves that order to the search.
    ///
    /// ```
    /// use rankwise_consensus::{Context, Kemeny, PairTable, Solver};
    ///
    /// // Item 0 beat item 2 once, and item 1 beat it nine times.
    /// let table = PairTable::from_wins(3, vec![0., 0., 1., 0., 0., 9., 0., 0., 0.])?;
    /// let solver = Kemeny::default().prefer_net_wins(true);
    /// assert_eq!(solver.solve((&table).into(), &Context::default())?.ordering().items(), [1, 0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn prefer_net_wins(self, prefers_net_wins: bool) -> Self {
        Self { prefers_net_wins, ..self }
    }

    fn solve_table(&self, table: &PairTable, ctx: &Context) -> Consensus {
        let (costs, scale) = Costs::new(table, self.ties);

        let budget = self.budget.unwrap_or(if ctx.has_deadline() {
            u64::MAX
        } else {
            Self::default_budget(self.method)
        });
        let outcome = match self.method {
            Method::Exact | Method::Search => {
                exact::solve(&costs, scale, self.method == Method::Exact, budget, ctx)
            }
            simple => heuristics::solve(&costs, simple, ctx),
        };
        let (cost, tau_x) = assess(table, &outcome.best.ranks);
        let gap = (outcome.best.excess - outcome.bound).max(0);
        let mut result =
            Consensus::new(outcome.best.ranks.clone(), cost, cost - gap as f64 * scale.unit, tau_x);
        (result.optimal, result.tolerance) = (gap == 0, scale.tolerance);
        if gap > 0 {
            // A gap too small to show in the cost's last digit must still show in the bound.
            result.lower_bound = result.lower_bound.min(cost.next_down()).max(0.0);
            let searching = matches!(self.method, Method::Exact | Method::Search);
            result.stop =
                ctx.cut_short().unwrap_or(if searching { Stop::Budget } else { Stop::Finished });
        } else if let Some(cap) = self.cap {
            let list = optima::list(&costs, scale, &outcome.best, cap + 1, budget, ctx);
            result.all_listed = list.whole;
            result.unique = (list.whole || list.found.len() > 1).then_some(list.found.len() == 1);
            if !list.whole && list.found.len() <= cap {
                result.stop = ctx.cut_short().unwrap_or(Stop::Budget);
            }
            result.solutions = list.found.into_iter().take(cap).collect();
        } else if !self.skip_uniqueness {
            result.unique = optima::is_unique(
                &costs,
                scale,
                &outcome.best,
                (outcome.work / 4).max(20_000_000),
                ctx,
            );
            result.all_listed = result.unique == Some(true);
        }
        let is_searched = matches!(self.method, Method::Exact | Method::Search);
        if self.prefers_net_wins && is_searched && !self.ties && self.cap.is_none() {
            result.solutions[0] = unmet::by_net_wins(table, &result.solutions[0]);
        }
        result
    }
}

impl Solver for Kemeny {
    fn solve(&self, input: Input<'_>, ctx: &Context) -> Result<Consensus, ConsensusError> {
        if self.cap.is_some() && self.method != Method::Exact {
            return Err(ConsensusError::Unsupported(
                "only the exact method can list all optima".into(),
            ));
        }
        Ok(match input {
            Input::Rows(rows) => self.solve_table(&PairTable::new(&rows)?, ctx),
            Input::Pairs(table) => self.solve_table(table, ctx),
        })
    }
}

/// A solution with a lower bound on the excess, and the work that they took.
struct Outcome {
    best: costs::Candidate,
    bound: i64,
    work: u64,
}

/// The cost and τx of a rank vector.
pub(crate) fn assess(table: &PairTable, ranks: &[u32]) -> (f64, f64) {
    let (n, mut cost, mut spoken) = (ranks.len(), 0.0, 0.0);
    for a in 0..n {
        // Row by row, which keeps both the cache and the rounding in check.
        let (mut row_cost, mut row_spoken) = (0.0, 0.0);
        for b in 0..n {
            let (wins, ties) = (table.wins(a, b), table.ties(a, b) / 2.0);
            row_spoken += wins + ties;
            row_cost += match ranks[a].cmp(&ranks[b]) {
                std::cmp::Ordering::Greater => wins + ties,
                std::cmp::Ordering::Equal => wins / 2.0,
                std::cmp::Ordering::Less => 0.0,
            };
        }
        (cost, spoken) = (cost + row_cost, spoken + row_spoken);
    }
    let pairs = table.answer_weight() * (n * n.saturating_sub(1) / 2) as f64;
    (cost, if pairs > 0.0 { (spoken - 2.0 * cost) / pairs } else { 0.0 })
}
