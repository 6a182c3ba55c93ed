//! The E step: turns rows of any kind into weighted rows that a family accepts.

use super::probability::{Allowance, is_vacuous, leaves_unseen};
use super::{Uniform, flows::Flows, importance};
use crate::{Context, Family, Kind, Model, Observation, Rows};
use rankwise_partial::lattice::Lattice;
use rankwise_partial::{Merger, Unranked};
use rankwise_perm::raw;
use rayon::prelude::*;
use std::borrow::Cow;
use std::sync::OnceLock;

/// A row whose completions depend on the model.
#[derive(Debug)]
struct Open {
    index: usize,
    /// The items that the row mentions and the row over them alone, if the others do not matter.
    part: Option<(Vec<u32>, Rows)>,
    lattice: OnceLock<Option<Lattice>>,
}

/// The plan for one data set and family, made once and used at every step.
#[derive(Debug)]
pub struct Completer<'a> {
    rows: &'a Rows,
    /// The accepted rows and all listed completions, merged; `None` if every row is accepted.
    listed: Option<Rows>,
    /// Each row's range in `links`, which index `listed`.
    starts: Vec<usize>,
    links: Vec<u32>,
    open: Vec<Open>,
    allowance: Allowance,
}

/// The rows' probabilities under one model, with their completions.
#[derive(Debug, Clone)]
pub struct Posterior {
    /// Each row's log-probability.
    pub ln: Vec<f64>,
    /// Whether no completion was drawn at random.
    pub exact: bool,
    link_shares: Vec<f64>,
    /// The listed rows and then the open rows' completions, with the row and share of the latter.
    extended: Option<(Rows, Vec<(usize, f64)>)>,
}

fn push_order(rows: &mut Rows, order: &[u32], items: Option<&[u32]>) {
    match items {
        None => rows.push_complete(order),
        Some(items) => {
            let pushed = rows.push_ordering(&raw::compose(items, order), Unranked::Unknown);
            debug_assert!(pushed.is_ok());
        }
    }
}

impl<'a> Completer<'a> {
    /// `budget` is the work for one step over all rows, and `most` caps the completions that are
    /// listed for a row of many items. No row may contradict itself.
    fn new(rows: &'a Rows, accepts: impl Fn(Kind) -> bool, budget: f64, most: usize) -> Self {
        let (n, unaccepted) =
            (rows.n_items(), rows.iter().filter(|row| !accepts(row.kind())).count());
        let simplest =
            |row: Observation<'a>| if accepts(row.kind()) { row } else { row.without_last_tie() };
        let allowance = Allowance { steps: budget / unaccepted.max(1) as f64, all_lattices: false };
        let mut plan = Self {
            rows,
            listed: None,
            starts: vec![0],
            links: Vec::new(),
            open: Vec::new(),
            allowance,
        };
        if unaccepted == 0 {
            return plan;
        }
        let (mut merger, mut own) = (Merger::new([n]), Rows::new(n));
        for (index, row) in rows.iter().map(simplest).enumerate() {
            own.clear();
            if accepts(row.kind()) {
                own.copy(row);
            } else if !is_vacuous(row) {
                let items = (accepts(Kind::Subset) && leaves_unseen(row)).then(|| row.mentioned());
                let part = items
                    .map(|items| (row.restricted(&items), items))
                    .map(|(rows, items)| (items, rows));
                let inner = part.as_ref().map_or(row, |part| part.1.row(0));
                // Few items have few rankings in all, and the rows share them.
                let limit = if n <= 6 {
                    720
                } else {
                    allowance
                        .completions(inner.n_items(), 0.0)
                        .min(allowance.draws(inner.n_items()).max(720).min(most))
                };
                match inner.completions(limit) {
                    Some(all) => all.iter().for_each(|ranking| {
                        push_order(
                            &mut own,
                            ranking.to_ordering().items(),
                            part.as_ref().map(|part| &part.0[..]),
                        )
                    }),
                    None => plan.open.push(Open { index, part, lattice: OnceLock::new() }),
                }
            }
            plan.links.extend(own.iter().map(|row| merger.add(&[row], 0.0) as u32));
            plan.starts.push(plan.links.len());
        }
        plan.listed = merger.blocks.pop();
        plan
    }

    /// The plan for the kinds that `family` accepts.
    pub fn for_family(rows: &'a Rows, family: &dyn Family, budget: f64) -> Self {
        let row_work = family.step_work(rows.n_items(), 1) - family.step_work(rows.n_items(), 0);
        Self::new(
            rows,
            |kind| family.accepts(kind),
            budget,
            if row_work > 1e7 { 24 } else { usize::MAX },
        )
    }

    /// The rough work of one step, in rows.
    pub fn size(&self) -> usize {
        let open = |open: &Open| {
            open.lattice.get().and_then(Option::as_ref).map_or(
                self.allowance.draws(self.rows.n_items()) * (1 + self.rows.n_items() / 4),
                |lattice| lattice.edges.len(),
            )
        };
        self.listed.as_ref().unwrap_or(self.rows).len()
            + self.links.len() / 4
            + 2 * self.open.iter().map(open).sum::<usize>()
    }

    fn expand(&self, open: &Open, model: &dyn Model, ctx: &Context) -> (f64, bool, Rows, Vec<f64>) {
        let whole = self.rows.row(open.index);
        let smaller = open
            .part
            .as_ref()
            .and_then(|(items, rows)| Some((model.restricted(items)?, &items[..], rows.row(0))));
        let (model, items, row): (&dyn Model, _, Observation<'_>) = smaller
            .as_ref()
            .map_or((model, None, whole), |(model, items, row)| (&**model, Some(*items), *row));
        let (n, mut rows, mut shares) = (row.n_items(), Rows::new(whole.n_items()), Vec::new());
        // Each edge may become a path, which then costs the family a row.
        let lattice = || {
            open.lattice.get_or_init(|| Lattice::new(row, self.allowance.edges(row) / 10)).as_ref()
        };
        let stages = model.stages().filter(|_| open.part.is_some() == items.is_some());
        if let Some(flows) = stages.and_then(|stages| Flows::new(lattice()?, n, stages, false)) {
            flows.for_each_path(|order, share| {
                push_order(&mut rows, order, items);
                shares.push(share);
            });
            return (flows.ln_probability, true, rows, shares);
        }
        let draws = self
            .allowance
            .draws(n)
            .min(self.allowance.completions(n, super::probability::pmf_steps(model)))
            .min(2000);
        let sample = importance::draw(model, row, draws, false, &mut ctx.stream(open.index as u64));
        sample.orders.chunks(n).for_each(|order| push_order(&mut rows, order, items));
        (model.closed_form(row).unwrap_or(sample.ln_probability.value), false, rows, sample.shares)
    }

    /// The same context gives the same random numbers, so that models compare fairly.
    pub fn posterior(&self, model: &dyn Model, ctx: &Context) -> Posterior {
        let (fixed, mut ln) = (self.listed.as_ref().unwrap_or(self.rows), Vec::new());
        let (mut exact, rough) = (true, model.rough());
        let model = rough.as_deref().unwrap_or(model);
        model.ln_batch(fixed, 0..fixed.len(), &mut ln);
        // A model that simulates its probabilities, or that has no formula for an accepted kind.
        if ln.iter().any(|value| value.is_nan()) {
            let estimates = super::ln_probability_table(
                &[model],
                fixed,
                self.allowance.steps.min(1e8) as u64,
                ctx,
            )
            .unwrap_or_default()
            .concat();
            exact = estimates.iter().all(|estimate| estimate.is_exact());
            ln = estimates.iter().map(|estimate| estimate.value).collect();
        }
        let mut posterior = Posterior { ln, exact, link_shares: Vec::new(), extended: None };
        let Some(listed) = &self.listed else { return posterior };
        let of_listed = std::mem::take(&mut posterior.ln);
        for range in self.starts.windows(2) {
            let terms = self.links[range[0]..range[1]].iter().map(|&link| of_listed[link as usize]);
            let top = terms.clone().fold(f64::NEG_INFINITY, f64::max);
            posterior
                .link_shares
                .extend(terms.map(|term| if term == top { 1.0 } else { (term - top).exp() }));
            let shares = &mut posterior.link_shares[range[0]..];
            let sum: f64 = shares.iter().sum();
            shares.iter_mut().for_each(|share| *share /= sum);
            posterior.ln.push(if shares.is_empty() { 0.0 } else { top + sum.ln() });
        }
        if !self.open.is_empty() {
            let (mut all, mut owners) = (listed.clone(), Vec::new());
            let expanded: Vec<_> =
                self.open.par_iter().map(|open| self.expand(open, model, ctx)).collect();
            for (open, (ln, exact, rows, shares)) in self.open.iter().zip(expanded) {
                (posterior.ln[open.index], posterior.exact) = (ln, posterior.exact && exact);
                rows.iter().for_each(|row| all.copy(row));
                owners.extend(shares.into_iter().map(|share| (open.index, share)));
            }
            posterior.extended = Some((all, owners));
        }
        posterior
    }

    /// The rows to fit, and their weights, when the original rows have `weights`.
    pub fn completed<'b>(
        &'b self,
        posterior: &'b Posterior,
        weights: &'b [f64],
    ) -> (&'b Rows, Cow<'b, [f64]>) {
        let Some(listed) = &self.listed else { return (self.rows, weights.into()) };
        let mut spread = vec![0.0; listed.len()];
        for (range, weight) in self.starts.windows(2).zip(weights) {
            (range[0]..range[1]).for_each(|link| {
                spread[self.links[link] as usize] += weight * posterior.link_shares[link]
            });
        }
        let Some((rows, owners)) = &posterior.extended else { return (listed, spread.into()) };
        spread.extend(owners.iter().map(|&(row, share)| weights[row] * share));
        (rows, spread.into())
    }
}

/// Complete rows that share each row's weight evenly among its completions, or among some drawn
/// ones, and whether none was drawn.
pub fn spread_evenly(rows: &Rows, weights: &[f64], ctx: &Context) -> (Rows, Vec<f64>, bool) {
    let completer = Completer::new(rows, |kind| kind == Kind::Complete, 2e8, usize::MAX);
    let posterior = completer.posterior(&Uniform::new(rows.n_items()), ctx);
    let (complete, weights) = completer.completed(&posterior, weights);
    (complete.clone(), weights.into_owned(), completer.open.is_empty())
}
