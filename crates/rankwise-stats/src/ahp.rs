use crate::error::{StatsError, undefined};
use nalgebra::DMatrix;

const MAX_ITEMS: usize = 500;
/// Saaty's mean consistency index of random matrices, from 3 items on.
const RANDOM_INDEX: [f64; 13] =
    [0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59];

/// Weights from a matrix of how many times one item is preferred to another: the analytic
/// hierarchy process.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Ahp {
    /// The principal eigenvector, scaled to sum to 1.
    pub weights: Vec<f64>,
    /// The principal eigenvalue; n if the matrix is consistent.
    pub lambda_max: f64,
    /// (λ − n) / (n − 1).
    pub consistency_index: f64,
    /// Saaty's index: that over its mean for random matrices, which is tabulated for 3 to 15 items.
    pub saaty: Option<f64>,
    /// Koczkodaj's index: the largest relative inconsistency of any three items.
    pub koczkodaj: f64,
    /// Those three items, unless all are consistent.
    pub worst_triad: Option<[usize; 3]>,
}

impl Ahp {
    /// From a square matrix, row after row. The diagonal is ignored, and a NaN is taken as the
    /// reciprocal of the opposite cell. Two given cells must be reciprocal within 15%, which allows
    /// for 1/9 written as 0.1, and their geometric mean is used.
    pub fn new(items: &[String], cells: &[f64]) -> Result<Self, StatsError> {
        let n = items.len();
        if !(2..=MAX_ITEMS).contains(&n) || cells.len() != n * n {
            return undefined(format!("the matrix must be square, with 2 to {MAX_ITEMS} items"));
        }
        let mut matrix = DMatrix::from_element(n, n, 1.0);
        for (a, b) in (0..n).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let (upper, lower) = (cells[a * n + b], cells[b * n + a]);
            let (upper, lower) = (
                if upper.is_nan() { 1.0 / lower } else { upper },
                if lower.is_nan() { 1.0 / upper } else { lower },
            );
            let pair = format!("\"{}\" and \"{}\"", items[a], items[b]);
            if ![upper, lower].iter().all(|cell| (1e-9..=1e9).contains(cell)) {
                return undefined(format!(
                    "{pair} need a positive ratio, such as 3 or 1/3, in at least one of their two cells"
                ));
            } else if (upper * lower - 1.0).abs() > 0.15 {
                return undefined(format!(
                    "{pair} have the ratios {upper} and {lower}, which are not reciprocal; correct one or leave it empty"
                ));
            }
            let ratio = (upper / lower).sqrt();
            (matrix[(a, b)], matrix[(b, a)]) = (ratio, 1.0 / ratio);
        }
        // Repeated squaring converges even where the power method would crawl.
        let mut power = matrix.clone();
        for _ in 0..40 {
            power = &power * &power;
            power /= power.sum();
        }
        let weights = power.column_sum();
        let lambda_max = (&matrix * &weights).sum();
        let consistency_index = ((lambda_max - n as f64) / (n as f64 - 1.0)).max(0.0);
        let triads = (0..n).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])));
        let inconsistency = |[a, b, c]: [usize; 3]| {
            let ratio = matrix[(a, b)] * matrix[(b, c)] / matrix[(a, c)];
            1.0 - ratio.min(1.0 / ratio)
        };
        let worst_triad = triads
            .max_by(|&x, &y| inconsistency(x).total_cmp(&inconsistency(y)))
            .filter(|&triad| inconsistency(triad) > 1e-12);
        let saaty = RANDOM_INDEX.get(n.wrapping_sub(3)).map(|random| consistency_index / random);
        Ok(Self {
            weights: weights.data.into(),
            lambda_max,
            consistency_index,
            saaty,
            koczkodaj: worst_triad.map_or(0.0, inconsistency),
            worst_triad,
        })
    }
}
