//! Raises a relaxation's bound by the proximal method of multipliers, one clause at a time.

use super::costs::Costs;
use super::relaxation::{Clause, FREE, Relaxation, UNUSED, literal, price, price_of, variables};
use super::separation::Separator;

/// A fixed variable's point is so far out that no update brings it back.
const PINNED: f64 = 1e200;

/// A relaxation with the working arrays that are not worth storing in waiting nodes.
#[derive(Debug)]
pub(super) struct Sweeper {
    pub(super) lp: Relaxation,
    slot_of: Vec<u32>,
    /// By slot: the price, and the value before clipping.
    pub(super) prices: Vec<i64>,
    points: Vec<f64>,
    pub(super) separator: Separator,
    pub(super) work: u64,
}

#[inline]
fn clip(point: f64) -> f64 {
    // Unlike `clamp`, these compile to one instruction each.
    let point = if point < 1.0 { point } else { 1.0 };
    if point > -1.0 { point } else { -1.0 }
}

impl Sweeper {
    pub(super) fn new(costs: &Costs, lp: Relaxation) -> Self {
        let mut slot_of = vec![UNUSED; costs.n * costs.n];
        lp.cells.iter().zip(0..).for_each(|(&cell, slot)| slot_of[cell as usize] = slot);
        let mut prices: Vec<_> = lp.cells.iter().map(|&cell| price_of(costs, cell)).collect();
        prices[0] = 0;
        let (separator, work) = (Separator::new(costs), 5 * slot_of.len() as u64);
        let mut sweeper =
            Self { points: vec![0.0; prices.len()], lp, slot_of, prices, separator, work };
        for (a, b) in variables(costs) {
            let cell = a * costs.n + b;
            if sweeper.lp.fixed[cell] != FREE
                && (sweeper.lp.fixed[cell] > 0) != (price(costs, a, b) < 0)
            {
                sweeper.slot(costs, cell);
            }
        }
        sweeper.refresh();
        sweeper
    }

    pub(super) fn has_slot(&self, cell: usize) -> bool {
        self.slot_of[cell] != UNUSED
    }

    fn slot(&mut self, costs: &Costs, cell: usize) -> u32 {
        if self.slot_of[cell] == UNUSED {
            let (price, fixed) = (price_of(costs, cell as u32), f64::from(self.lp.fixed[cell]));
            let value = if price < 0 { 1.0 } else { -1.0 };
            self.slot_of[cell] = self.lp.cells.len() as u32;
            self.lp.cells.push(cell as u32);
            self.lp.values.push(value);
            self.prices.push(price);
            self.points.push(if fixed == 0.0 {
                value - self.lp.step * price as f64
            } else {
                fixed * PINNED
            });
        }
        self.slot_of[cell]
    }

    /// The clause's rate, or `None` if a fixed literal satisfies it.
    fn rate(lp: &Relaxation, clause: &Clause) -> Option<f64> {
        let truths = [0, 1, 2].map(|k| {
            f32::from(lp.fixed[lp.cells[clause.slots[k] as usize] as usize]) * clause.signs[k]
        });
        let free = truths.iter().filter(|&&truth| truth == 0.0).count().max(1);
        truths.iter().all(|&truth| truth <= 0.0).then(|| 1.0 / (free as f64 * lp.step))
    }

    /// Recomputes the points and rates, after a change of step or of fixed variables.
    pub(super) fn refresh(&mut self) {
        let mut clauses = std::mem::take(&mut self.lp.clauses);
        clauses.retain_mut(|clause| {
            Self::rate(&self.lp, clause).map(|rate| clause.rate = rate).is_some()
        });
        let lp = &mut self.lp;
        for (slot, point) in self.points.iter_mut().enumerate() {
            let fixed = f64::from(lp.fixed[lp.cells[slot] as usize]);
            lp.values[slot] = if fixed == 0.0 { lp.values[slot] } else { fixed };
            *point = if fixed == 0.0 {
                lp.values[slot] - lp.step * self.prices[slot] as f64
            } else {
                fixed * PINNED
            };
        }
        for clause in &clauses {
            for k in 0..3 {
                self.points[clause.slots[k] as usize] +=
                    lp.step * clause.multiplier * f64::from(clause.signs[k]);
            }
        }
        self.work += 12 * clauses.len() as u64 + 2 * self.points.len() as u64;
        lp.clauses = clauses;
    }

    /// Sweeps the clauses, then moves the proximal centre to the result.
    pub(super) fn round(&mut self) {
        const SWEEPS: usize = 2;
        for _ in 0..SWEEPS {
            sweep(&mut self.lp.clauses, &mut self.points, self.lp.step);
        }
        for (point, value) in self.points.iter_mut().zip(&mut self.lp.values) {
            let clipped = clip(*point);
            (*point, *value) = (*point + (clipped - *value), clipped);
        }
        self.work += (3 * SWEEPS * self.lp.clauses.len() + self.points.len() / 2) as u64;
    }

    /// Drops idle clauses and adds violated ones.
    pub(super) fn renew_clauses(&mut self, costs: &Costs) {
        self.lp.clauses.retain(|clause| clause.multiplier > 0.0);
        let values = self
            .lp
            .cells
            .iter()
            .zip(&self.points)
            .skip(1)
            .map(|(&cell, &point)| (cell, clip(point)));
        self.separator.update(costs, values);
        let violated = self.separator.violated(costs, &mut self.work);
        let key = |clause: &Clause| {
            let literals = [0, 1, 2]
                .map(|k| u64::from(clause.slots[k]) * 2 + u64::from(clause.signs[k] < 0.0));
            // A collision only hides a clause; the bound stays valid.
            literals
                .iter()
                .map(|literal| (literal + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15))
                .fold(0u64, |key, h| key.wrapping_add(h ^ h >> 29))
        };
        let mut known = ahash::AHashSet::with_capacity_and_hasher(
            self.lp.clauses.len() + violated.len(),
            ahash::RandomState::with_seeds(1, 2, 3, 4),
        );
        known.extend(self.lp.clauses.iter().map(key));
        self.work += 10 * self.lp.clauses.len() as u64 + 40 * violated.len() as u64;
        for [a, b, c] in violated.into_iter().map(|triple| triple.map(|item| item as usize)) {
            let negated = |(cell, sign): (usize, i8)| (cell, -sign);
            let literals = if b == a {
                [negated(literal(costs, a, c)), negated(literal(costs, c, a)), (0, 1)]
            } else {
                [negated(literal(costs, a, c)), literal(costs, a, b), literal(costs, b, c)]
            };
            let slots = literals.map(|(cell, _)| self.slot(costs, cell));
            let clause = Clause {
                slots,
                signs: literals.map(|(_, sign)| sign.into()),
                rate: 0.0,
                multiplier: 0.0,
            };
            if let Some(rate) = Self::rate(&self.lp, &clause)
                && known.insert(key(&clause))
            {
                self.lp.clauses.push(Clause { rate, ..clause });
            }
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn sweep(clauses: &mut [Clause], points: &mut [f64], step: f64) {
    for clause in clauses {
        let (slots, signs) = (clause.slots.map(|slot| slot as usize), clause.signs.map(f64::from));
        let before = slots.map(|slot| points[slot]);
        let violation = -1.0
            - signs[0] * clip(before[0])
            - (signs[1] * clip(before[1]) + signs[2] * clip(before[2]));
        let wanted = violation * clause.rate;
        let change = if wanted > -clause.multiplier { wanted } else { -clause.multiplier };
        clause.multiplier += change;
        for k in 0..3 {
            points[slots[k]] = before[k] + change * (step * signs[k]);
        }
    }
}
