//! The linear relaxation of one node, and its bound in exact arithmetic.
//!
//! A variable says that a is strictly above b. Without ties there is one for each a > b, and
//! "b above a" is its negation. Transitivity is a set of clauses: a above c implies a above b or
//! b above c. With ties, a pair also may not be above each other. Any multipliers y ≥ 0 on the
//! clauses give a lower bound, so they are found in floating point and then evaluated in integers.

use super::costs::Costs;

pub(super) const FREE: i8 = 0;
pub(super) const UNUSED: u32 = u32::MAX;
/// Multipliers are rounded down to this many binary places.
pub(super) const FRACTION_BITS: u32 = 24;

/// At least one of three literals holds. Slot 0 is a literal that never does.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clause {
    pub(super) slots: [u32; 3],
    pub(super) signs: [f32; 3],
    /// The multiplier's change for a unit of violation.
    pub(super) rate: f64,
    pub(super) multiplier: f64,
}

/// Only variables that occur in a clause, or are fixed against their cost, have a slot. The
/// others sit at their cheaper value.
#[derive(Debug, Clone)]
pub(super) struct Relaxation {
    /// By cell `a·n + b`: 1 or −1 if fixed to true or false.
    pub(super) fixed: Vec<i8>,
    /// By slot: the variable's cell, and its value from −1 (false) to 1 (true).
    pub(super) cells: Vec<u32>,
    pub(super) values: Vec<f64>,
    pub(super) clauses: Vec<Clause>,
    /// How far a value moves for a unit of reduced cost.
    pub(super) step: f64,
}

/// The cell and sign of the literal "a is above b".
#[inline]
pub(super) fn literal(costs: &Costs, a: usize, b: usize) -> (usize, i8) {
    if a > b || costs.allows_ties() { (a * costs.n + b, 1) } else { (b * costs.n + a, -1) }
}

/// The cells that hold a variable, as (a, b).
pub(super) fn variables(costs: &Costs) -> impl Iterator<Item = (usize, usize)> + use<> {
    let (n, ties) = (costs.n, costs.allows_ties());
    (0..n).flat_map(move |a| {
        (0..if ties { n } else { a }).filter(move |&b| b != a).map(move |b| (a, b))
    })
}

/// What making a variable true adds to the cost.
#[inline]
pub(super) fn price(costs: &Costs, a: usize, b: usize) -> i64 {
    if costs.allows_ties() { costs.above(a, b) - costs.tied(a, b) } else { costs.deltas(a)[b] }
}

pub(super) fn price_of(costs: &Costs, cell: u32) -> i64 {
    price(costs, cell as usize / costs.n, cell as usize % costs.n)
}

/// The excess with every variable at its cheaper value.
pub(super) fn floor(costs: &Costs) -> i64 {
    if !costs.allows_ties() {
        return 0;
    }
    variables(costs)
        .map(|(a, b)| price(costs, a, b).min(0) + if a > b { costs.tied(a, b) } else { 0 })
        .sum()
}

impl Relaxation {
    pub(super) fn new(costs: &Costs) -> Self {
        let (sum, count) = variables(costs)
            .map(|(a, b)| price(costs, a, b).abs())
            .fold((0.0, 0.0), |(sum, count), size| {
                (sum + size as f64, count + f64::from(u8::from(size > 0)))
            });
        // Cell 0 is on the diagonal, so it is free to stand for the literal that never holds.
        let mut fixed = vec![FREE; costs.n * costs.n];
        fixed[0] = -1;
        let step = if sum > 0.0 { 4.0 * count / sum } else { 1.0 };
        Self { fixed, cells: vec![0], values: vec![-1.0], clauses: Vec::new(), step }
    }

    pub(super) fn bytes(&self) -> usize {
        self.fixed.len() + 12 * self.cells.len() + size_of_val(&self.clauses[..])
    }

    /// Keeps only what is fixed. The clauses are found again when they are needed.
    pub(super) fn forget_clauses(&mut self) {
        (self.cells, self.values, self.clauses) = (vec![0], vec![-1.0], Vec::new());
    }

    /// Whether "a is above b" is fixed to true (1) or false (−1).
    #[inline]
    pub(super) fn truth(&self, costs: &Costs, a: usize, b: usize) -> i8 {
        let (cell, sign) = literal(costs, a, b);
        self.fixed[cell] * sign
    }

    /// Fixes "a is above b" and what follows from it by transitivity. False on a contradiction.
    pub(super) fn assume(&mut self, costs: &Costs, a: usize, b: usize, truth: i8) -> bool {
        let mut pending = vec![(a, b, truth)];
        while let Some((a, b, truth)) = pending.pop() {
            let (cell, sign) = literal(costs, a, b);
            match self.fixed[cell] * sign {
                FREE => self.fixed[cell] = truth * sign,
                known if known == truth => continue,
                _ => return false,
            }
            // `a ≻ b` when true, and `b ≽ a` when false.
            let (high, low, strict) = if truth > 0 { (a, b, true) } else { (b, a, false) };
            if strict {
                pending.push((b, a, -1));
            }
            let mut chain = |first: (usize, usize), (top, bottom)| {
                let link_strict = self.truth(costs, first.0, first.1) > 0;
                if link_strict || self.truth(costs, first.1, first.0) < 0 {
                    pending.push(if strict || link_strict {
                        (top, bottom, 1)
                    } else {
                        (bottom, top, -1)
                    });
                }
            };
            for c in (0..costs.n).filter(|&c| c != a && c != b) {
                chain((c, high), (c, low));
                chain((low, c), (high, c));
            }
        }
        true
    }

    /// The bound on the excess above the floor, and each slot's reduced cost, both scaled by
    /// 2^`FRACTION_BITS`.
    pub(super) fn evaluate(&self, prices: &[i64], reduced: &mut Vec<i128>) -> i128 {
        reduced.clear();
        reduced.extend(prices.iter().map(|&price| i128::from(price) << FRACTION_BITS));
        let mut bound = 0;
        for clause in &self.clauses {
            let scaled = clause.multiplier * f64::from(1 << FRACTION_BITS);
            // The narrow conversion is much faster, and the cap keeps the sums within 128 bits.
            let y =
                if scaled < 9e18 { i128::from(scaled as i64) } else { scaled.min(1e28) as i128 };
            let negated = clause.signs.iter().filter(|&&sign| sign < 0.0).count() as i128;
            bound += y * (1 - negated);
            for (&slot, &sign) in clause.slots.iter().zip(&clause.signs) {
                reduced[slot as usize] -= if sign < 0.0 { -y } else { y };
            }
        }
        for ((&cell, &reduced), &price) in self.cells.iter().zip(&*reduced).zip(prices) {
            let cheapest = match self.fixed[cell as usize] {
                FREE => reduced.min(0),
                1 => reduced,
                _ => 0,
            };
            bound += cheapest - (i128::from(price.min(0)) << FRACTION_BITS);
        }
        bound
    }
}
