//! From information matrices to covariances. Not part of the public API.

use crate::{Fit, Precision};
pub use nalgebra::DMatrix;

/// The inverse of a positive definite matrix, or `None` if it is singular within rounding.
pub fn invert(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let inverse = blocked_inverse(matrix)?;
    (0..matrix.nrows())
        .all(|i| (0.0..1e9).contains(&(inverse[(i, i)] * matrix[(i, i)])))
        .then_some(inverse)
}

/// By Schur complements, which puts the work into fast matrix products.
fn blocked_inverse(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let (n, h) = (matrix.nrows(), matrix.nrows() / 2);
    if n <= 96 {
        return Some(matrix.clone().cholesky()?.inverse());
    }
    let first = blocked_inverse(&matrix.view((0, 0), (h, h)).into())?;
    let link = &first * matrix.view((0, h), (h, n - h));
    let second = blocked_inverse(
        &(matrix.view((h, h), (n - h, n - h)) - matrix.view((h, 0), (n - h, h)) * &link),
    )?;
    let corner = -(&link * &second);
    let mut inverse = DMatrix::zeros(n, n);
    inverse.view_mut((0, 0), (h, h)).copy_from(&(first - &corner * link.transpose()));
    inverse.view_mut((h, 0), (n - h, h)).copy_from(&corner.transpose());
    inverse.view_mut((0, h), (h, n - h)).copy_from(&corner);
    inverse.view_mut((h, h), (n - h, n - h)).copy_from(&second);
    Some(inverse)
}

/// The covariance of the variables that are not `held`, with zeros for those that are.
pub fn covariance(
    information: &DMatrix<f64>,
    held: impl Fn(usize) -> bool,
) -> Option<DMatrix<f64>> {
    let n = information.nrows();
    let free: Vec<usize> = (0..n).filter(|&i| !held(i)).collect();
    let inverse = invert(&information.select_rows(&free).select_columns(&free))?;
    let mut full = DMatrix::zeros(n, n);
    for (a, &i) in free.iter().enumerate() {
        free.iter().enumerate().for_each(|(b, &j)| full[(j, i)] = inverse[(b, a)]);
    }
    Some(full)
}

impl Fit {
    /// Sets the covariance and the standard errors.
    #[doc(hidden)]
    pub fn with_covariance(
        self,
        count: usize,
        covariance: Option<DMatrix<f64>>,
        at_limit: impl Fn(usize) -> bool,
    ) -> Self {
        let precision = |i: usize| match covariance.as_ref().map(|covariance| covariance[(i, i)]) {
            _ if at_limit(i) => Precision::AtLimit,
            Some(variance) if variance > 0.0 && variance.is_finite() => {
                Precision::StandardError(variance.sqrt())
            }
            _ => Precision::Unknown,
        };
        let precision = (0..count).map(precision).collect();
        Self {
            precision,
            covariance: covariance.map_or_else(Vec::new, |matrix| matrix.data.into()),
            ..self
        }
    }
}
