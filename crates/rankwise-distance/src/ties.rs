//! Distance and correlation between rows that may have ties or leave items out.

use crate::{DistanceError, distance::same_items};
use rankwise_partial::Observation;

/// For the pairs that both rows speak of: their number, and the Kemeny-Snell distance over them.
fn compare(a: Observation<'_>, b: Observation<'_>) -> Result<(f64, f64), DistanceError> {
    const SILENT: i8 = i8::MIN;
    let n = a.n_items();
    same_items(n, b.n_items())?;
    let signs = |row: Observation<'_>| {
        let mut signs = vec![SILENT; n * n.saturating_sub(1) / 2];
        let cell =
            |x: u32, y: u32| x.max(y) as usize * (x.max(y) as usize - 1) / 2 + x.min(y) as usize;
        row.for_each_win(|x, y| {
            let (sign, slot) = (if x < y { 1 } else { -1 }, &mut signs[cell(x, y)]);
            // A judge who compares two items both ways has no preference between them.
            *slot = if *slot == SILENT || *slot == sign { sign } else { 0 };
        });
        row.for_each_tie(|x, y| signs[cell(x, y)] = 0);
        signs
    };
    let shared = signs(a).into_iter().zip(signs(b)).filter(|&(x, y)| x != SILENT && y != SILENT);
    Ok(shared.fold((0.0, 0.0), |(pairs, distance), (x, y)| {
        (pairs + 1.0, distance + f64::from(x.abs_diff(y)))
    }))
}

/// The Kemeny-Snell distance: 2 for each pair in opposite order, and 1 for each pair that exactly
/// one row ties. A pair that either row is silent on adds nothing.
pub fn kemeny_snell(a: Observation<'_>, b: Observation<'_>) -> Result<f64, DistanceError> {
    Ok(compare(a, b)?.1)
}

/// Emond and Mason's τx, which equals Kendall's τ for complete rows without ties.
pub fn tau_x(a: Observation<'_>, b: Observation<'_>) -> Result<f64, DistanceError> {
    let ((pairs, distance), n) = (compare(a, b)?, a.n_items() as f64);
    Ok(if n < 2.0 { 1.0 } else { 2.0 * (pairs - distance) / (n * (n - 1.0)) })
}
