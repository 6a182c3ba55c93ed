//! The generalised Hamming model.

use super::{At, Informed, Uncertainty};
use crate::laws::{Derangements, Law, Quadrature};
use rankwise_consensus::search::{Found, assign};
use rankwise_data::PositionTable;
use rankwise_model::centers::Profile;
use rankwise_model::matrix::{self, DMatrix};
use rankwise_model::newton::{self, Objective, Optimum};
use rankwise_model::{Context, ModelError, Weighted};

/// With the other parameters fixed, a cost for each item and place makes the centre an assignment.
pub(super) fn reassign(center: &mut Vec<u32>, ctx: &Context, cost: impl Fn(usize, usize) -> f64) {
    let costs: Vec<Vec<f64>> = (0..center.len())
        .map(|item| (0..center.len()).map(|place| cost(item, place)).collect())
        .collect();
    let total = |order: &[u32]| {
        order.iter().enumerate().map(|(place, &item)| costs[item as usize][place]).sum()
    };
    *center = assign(&costs, ctx)
        .iter()
        .fold(Found::at(center, total), |best, order| best.or_better(Found::at(order, total)))
        .order;
}

pub(super) struct Places {
    table: PositionTable,
    quadrature: Quadrature,
    bounds: (f64, f64),
}

impl Places {
    pub(super) fn new(data: &Weighted<'_>, bounds: (f64, f64)) -> Result<Self, ModelError> {
        Ok(Self {
            bounds,
            table: PositionTable::new(data)?,
            quadrature: Quadrature::new(data.n_items()),
        })
    }

    fn moved(&self, item: usize, place: usize) -> f64 {
        (1.0 - self.table.of(item)[place] / self.table.total_weight()).max(0.0)
    }
}

impl Objective for At<'_, Places> {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let mut value = if self.0.bounds.0 < 0.0 {
            let law = Derangements::new(x);
            gradient.iter_mut().zip(law.expected()).for_each(|(fixed, moved)| *fixed = 1.0 - moved);
            -law.ln_normalizer()
        } else {
            -self.0.quadrature.integrate(x, gradient, None)
        };
        for (place, &item) in self.1.iter().enumerate() {
            let moved = self.0.moved(item as usize, place);
            (value, gradient[place]) = (value - x[place] * moved, 1.0 - gradient[place] - moved);
        }
        value
    }

    fn curvature(&self, x: &[f64]) -> Option<DMatrix<f64>> {
        let mut covariance = (self.0.bounds.0 == 0.0).then(|| DMatrix::zeros(0, 0))?;
        self.0.quadrature.integrate(x, &mut vec![0.0; x.len()], Some(&mut covariance));
        Some(covariance)
    }
}

impl Profile for Places {
    fn fit_at(&self, center: &[u32], warm: Option<&[f64]>, ctx: &Context) -> Optimum {
        // Roughly, a place is fixed with odds exp(θ) against the number of items that move.
        let moved =
            || center.iter().enumerate().map(|(place, &item)| self.moved(item as usize, place));
        let movers = moved().sum::<f64>().max(1.0);
        let start = warm.map_or_else(
            || moved().map(|share| (movers * (1.0 - share) / share).ln()).collect(),
            <[f64]>::to_vec,
        );
        newton::maximize(&At(self, center), &start, |_| self.bounds, 100, ctx)
    }

    fn step_at(&self, center: &[u32], warm: &[f64], ctx: &Context) -> Optimum {
        newton::maximize(&At(self, center), warm, |_| self.bounds, 1, ctx)
    }

    fn fit_steps(&self) -> f64 {
        let n = self.table.n_items() as f64;
        30_000.0 + n * (5000.0 + n * (100.0 + n))
    }

    fn improve(&self, center: &mut Vec<u32>, values: &[f64], _: u64, ctx: &Context) {
        reassign(center, ctx, |item, place| values[place] * self.moved(item, place));
    }

    fn starts(&self, ctx: &Context) -> Vec<Vec<u32>> {
        let mut center = rankwise_perm::raw::identity(self.table.n_items());
        reassign(&mut center, ctx, |item, place| self.moved(item, place));
        vec![center]
    }
}

impl Informed for Places {
    fn uncertainty(&self, center: &[u32], values: &[f64]) -> Uncertainty {
        let held = |j: usize| values[j] <= self.bounds.0 || values[j] >= self.bounds.1;
        let curvature = newton::curvature_of(&At(self, center), values, |_| self.bounds);
        Uncertainty::Joint(matrix::covariance(&curvature, held))
    }
}
